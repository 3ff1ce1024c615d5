//! What fails when a query is planned, and what fails only when it runs.

use datafusion::common::{DataFusionError, ScalarValue};
use polyrex_arrow::ErrorKind;
use serde_json::json;

use crate::{context, first_column, query};

#[tokio::test]
async fn mistakes_in_literals_fail_at_planning() {
    let cases = [
        ("rlike(t, 'ab)')", "rlike: [INVALID_PARAMETER_VALUE.PATTERN] pattern `ab)`"),
        ("split(t, 'ab' || ')')", "at 2..3"),
        ("polyrex_like(t, 'ab)', 'xsd')", "at 2..3"),
        ("polyrex_like(t, t, 'cobol')", "unknown flavor"),
        ("polyrex_like(t, 'a', 'java', '?')", "flag"),
        ("polyrex_groups(t, t, 'java')", "the pattern must be a literal"),
        ("regexp_replace(t, 'a')", "takes 3 or 4 arguments, not 2"),
        ("rlike(1.5, t)", "cannot take an argument of type Float64"),
    ];
    let context = context();
    for (call, expected) in cases {
        let sql = format!("SELECT {call} FROM (VALUES ('a')) AS v(t)");
        let plan = async { context.sql(&sql).await?.create_physical_plan().await };
        let error = plan.await.unwrap_err().to_string();
        assert!(error.contains(expected), "{call}: {error}");
    }
}

#[tokio::test]
async fn a_bad_pattern_in_a_column_fails_with_its_row() {
    let sql = "SELECT rlike('a', p) FROM (VALUES ('a'), ('ab)')) AS v(p)";
    let error = query(&context(), sql).await.unwrap_err();
    let DataFusionError::External(error) = error else { panic!("{error:?}") };
    let error = error.downcast_ref::<polyrex_arrow::Error>().unwrap();
    let expected = (ErrorKind::Pattern, Some(1), Some("ab)"));
    assert_eq!((error.kind(), error.row(), error.pattern()), expected);
}

#[tokio::test]
async fn a_pattern_can_be_a_parameter() {
    let sql = "SELECT regexp_count(t, $1) FROM (VALUES ('a''a''')) AS v(t)";
    let frame = context().sql(sql).await.unwrap();
    let frame = frame.with_param_values(vec![ScalarValue::from("(?<=a)'")]).unwrap();
    assert_eq!(first_column(frame).await.unwrap(), json!([2]));
}

#[tokio::test]
async fn calls_that_differ_only_in_their_pattern_stay_apart() {
    let sql = "SELECT regexp_substr(t, '.') || regexp_substr(t, '.$') || regexp_substr(t, '.')
               FROM (VALUES ('ab'), ('axb')) AS v(t)
               GROUP BY regexp_substr(t, '.'), regexp_substr(t, '.$')";
    assert_eq!(query(&context(), sql).await.unwrap(), json!(["aba"]));
}
