//! Spark's recorded answers.

use std::sync::Arc;

use arrow_array::{ArrayRef, Datum, Int32Array, Scalar};
use polyrex_arrow::{Error, Spark};

use crate::arrays::{LAYOUTS, json, strings};
use crate::rows::{self, Row};

/// Bit `n` of `scalars` says that argument `n` is a scalar.
fn call(spark: &Spark, row: &Row, layout: usize, scalars: u8) -> Result<ArrayRef, Error> {
    let argument = |index: usize| -> Box<dyn Datum> {
        let array = if row.is_string(index) {
            strings(layout, &[row.args[index].as_str()])
        } else {
            Arc::new(Int32Array::from(vec![row.args[index].as_i64().map(|it| it as i32)]))
        };
        if scalars >> index & 1 == 1 { Box::new(Scalar::new(array)) } else { Box::new(array) }
    };
    let args: Vec<_> = (0..row.args.len()).map(argument).collect();
    let (text, pattern, more) = (&*args[0], &*args[1], |at: usize| args.get(at).map(|it| &**it));
    match row.function.as_str() {
        "rlike" => spark.rlike(text, pattern),
        "regexp_count" => spark.regexp_count(text, pattern),
        "regexp_substr" => spark.regexp_substr(text, pattern),
        "regexp_instr" => spark.regexp_instr(text, pattern, more(2)),
        "regexp_extract" => spark.regexp_extract(text, pattern, more(2)),
        "regexp_extract_all" => spark.regexp_extract_all(text, pattern, more(2)),
        "regexp_replace" => spark.regexp_replace(text, pattern, &*args[2], more(3)),
        "split" => spark.split(text, pattern, more(2)),
        other => panic!("no function {other}"),
    }
}

fn check(rows: &[Row]) {
    let spark = Spark::new();
    let wrong_answer = |row: &Row| {
        // The fourth argument is a position, which Spark takes only as a constant.
        let shapes = [0b1111, 0b1110, 0b1001, 0b1000];
        let mut ways = (0..LAYOUTS).flat_map(|layout| shapes.map(|scalars| (layout, scalars)));
        ways.find_map(|(layout, scalars)| {
            let answer = call(&spark, row, layout, scalars)
                .map(|result| json(&result)[0].take())
                .map_err(|error| error.spark_class().map_or(error.to_string(), str::to_owned));
            (answer != row.answer).then(|| format!("{row:?}, {layout} {scalars:b}: {answer:?}"))
        })
    };
    let wrong: Vec<String> = rows.iter().filter_map(wrong_answer).collect();
    assert!(wrong.is_empty(), "{} of {} are wrong:\n{}", wrong.len(), rows.len(), wrong.join("\n"));
}

#[test]
fn own_rows() {
    check(&rows::own());
}

#[test]
#[ignore = "needs POLYREX_SPARK_ROWS"]
fn external_rows() {
    check(&rows::external());
}
