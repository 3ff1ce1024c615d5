//! The functions, through SQL.

mod flavors;
mod planning;
#[path = "../../../arrow/tests/spark/rows.rs"]
mod rows;
mod spark;

use datafusion::arrow::array::{ArrayRef, AsArray};
use datafusion::common::{Result, ScalarValue};
use datafusion::prelude::{DataFrame, SessionContext};
use serde_json::Value;

fn context() -> SessionContext {
    let mut context = SessionContext::new();
    polyrex_datafusion::register_spark(&mut context).unwrap();
    polyrex_datafusion::register_flavors(&mut context).unwrap();
    context
}

/// The values of a query's first column.
async fn query(context: &SessionContext, sql: &str) -> Result<Value> {
    first_column(context.sql(sql).await?).await
}

async fn first_column(frame: DataFrame) -> Result<Value> {
    let batches = frame.collect().await?;
    Ok(batches.iter().flat_map(|batch| values(batch.column(0))).collect())
}

fn values(array: &ArrayRef) -> Vec<Value> {
    let value = |row| match ScalarValue::try_from_array(array, row).unwrap() {
        value if value.is_null() => Value::Null,
        ScalarValue::Boolean(value) => value.into(),
        ScalarValue::Int32(value) => value.into(),
        ScalarValue::List(_) => values(&array.as_list::<i32>().value(row)).into(),
        value => value.try_as_str().expect("a string").into(),
    };
    (0..array.len()).map(value).collect()
}
