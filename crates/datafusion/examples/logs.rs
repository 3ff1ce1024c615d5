//! Cuts generated log lines in Parquet files into fields, and sums them up: `logs [SCHEDULER_URL]`.
//!
//! The query runs in this process, or on the Ballista cluster whose URL is given.

use std::error::Error;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use datafusion::arrow::array::{ArrayRef, RecordBatch, StringArray};
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::prelude::{ParquetReadOptions, SessionContext};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FILES: usize = 8;
const LINES_IN_A_FILE: usize = 20_000;

/// DataFusion's own functions can run none of these patterns.
const QUERY: &str = r#"
    SELECT request['method'] AS method,
           regexp_replace(request['path'], '(?<=/)\d++', ':id') AS route,
           count(*) AS requests,
           sum(CAST(bytes AS BIGINT)) AS bytes
    FROM (
        SELECT polyrex_groups(line, '"(?<method>\p{Upper}++) (?<path>[^"?]++)', 'java') AS request,
               regexp_extract(line, '(?<= )(\d++)$') AS bytes
        FROM logs
        WHERE rlike(line, '" (?!404)\d{3} ')
    )
    GROUP BY method, route
    ORDER BY method, route
"#;

#[tokio::main]
async fn main() -> Result<()> {
    let context = match std::env::args().nth(1) {
        None => in_process()?,
        #[cfg(feature = "ballista")]
        Some(url) => polyrex_datafusion::ballista::connect(&url).await?,
        #[cfg(not(feature = "ballista"))]
        Some(_) => return Err("a cluster needs the feature `ballista`".into()),
    };
    let folder = tempfile::tempdir()?;
    (0..FILES).try_for_each(|number| write_file(folder.path(), number))?;
    let path = folder.path().to_str().ok_or("the temporary folder's name is not UTF-8")?;
    context.register_parquet("logs", path, ParquetReadOptions::default()).await?;
    Ok(context.sql(QUERY).await?.show().await?)
}

fn in_process() -> Result<SessionContext> {
    let mut context = SessionContext::new();
    polyrex_datafusion::register_spark(&mut context)?;
    polyrex_datafusion::register_flavors(&mut context)?;
    Ok(context)
}

fn write_file(folder: &Path, number: usize) -> Result<()> {
    let lines = (number * LINES_IN_A_FILE..).take(LINES_IN_A_FILE).map(line);
    let lines: ArrayRef = Arc::new(StringArray::from_iter_values(lines));
    let batch = RecordBatch::try_from_iter([("line", lines)])?;
    let file = File::create(folder.join(format!("{number}.parquet")))?;
    let mut writer = ArrowWriter::try_new(file, batch.schema(), None)?;
    writer.write(&batch)?;
    writer.close()?;
    Ok(())
}

fn line(n: usize) -> String {
    let method = ["GET", "GET", "POST"][n % 3];
    let path = match n % 7 {
        0..4 => format!("/items/{}?page={}", n % 1009, n % 5),
        4 | 5 => format!("/users/{}/orders/{n}", n % 211),
        _ => "/v2/health".to_owned(),
    };
    let status = [200, 200, 200, 304, 404][n % 5];
    format!(r#"192.0.2.{} [{n}] "{method} {path}" {status} {}"#, n % 251, n * 31 % 4999)
}
