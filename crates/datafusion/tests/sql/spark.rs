//! Spark's recorded answers.

use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::DataType;
use datafusion::common::{Result, ScalarValue};
use datafusion::prelude::SessionContext;
use serde_json::{Value, json};

use crate::rows::{self, Row};
use crate::{context, query};

fn literal(argument: &Value) -> String {
    match argument {
        Value::String(text) => format!("'{}'", text.replace('\'', "''")),
        number_or_null => number_or_null.to_string(),
    }
}

/// Calls the function with its first `columns` arguments from a table, and the rest as literals.
async fn call(
    context: &SessionContext,
    row: &Row,
    columns: usize,
    strings: &DataType,
) -> Result<Value> {
    let mut table = Vec::new();
    for (index, argument) in row.args.iter().enumerate() {
        let value = if row.is_string(index) {
            ScalarValue::from(argument.as_str()).cast_to(strings)?
        } else {
            ScalarValue::Int64(argument.as_i64())
        };
        table.push((format!("c{index}"), value.to_array()?));
    }
    context.deregister_table("t")?;
    context.register_batch("t", RecordBatch::try_from_iter(table)?)?;

    let argument = |(index, it)| if index < columns { format!("c{index}") } else { literal(it) };
    let arguments: Vec<_> = row.args.iter().enumerate().map(argument).collect();
    let sql = format!("SELECT {}({}) FROM t", row.function, arguments.join(", "));
    Ok(query(context, &sql).await?[0].take())
}

async fn check(rows: &[Row]) {
    let dictionary = DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into());
    let types = [DataType::Utf8, DataType::LargeUtf8, DataType::Utf8View, dictionary];
    let (context, mut wrong) = (context(), Vec::new());
    for (row, strings) in rows.iter().zip(types.iter().cycle()) {
        // A bad literal pattern fails at planning, before it is known that a column is all NULL.
        let shapes: &[_] = if row.args[0].is_null() { &[0, 3] } else { &[0, 1, 3] };
        for &columns in shapes {
            match (call(&context, row, columns, strings).await, &row.answer) {
                (Ok(found), Ok(expected)) if found == *expected => {}
                (Err(error), Err(class)) if error.to_string().contains(&format!("[{class}]")) => {}
                (found, _) => wrong.push(format!("{row:?}, {columns} of {strings}: {found:?}")),
            }
        }
    }
    assert!(wrong.is_empty(), "{} calls are wrong:\n{}", wrong.len(), wrong.join("\n"));
}

#[tokio::test]
async fn own_rows() {
    check(&rows::own()).await;
}

#[tokio::test]
#[ignore = "needs POLYREX_SPARK_ROWS"]
async fn external_rows() {
    check(&rows::external()).await;
}

#[tokio::test]
async fn rlike_has_synonyms_and_takes_integers_as_text() {
    let sql = r"SELECT regexp_like('aa', '(.)\1') AND regexp(1223, '(.)\1')";
    assert_eq!(query(&context(), sql).await.unwrap(), json!([true]));
}
