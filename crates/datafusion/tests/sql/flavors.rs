//! The functions that take a flavor.

use serde_json::json;

use crate::{context, query};

#[tokio::test]
async fn each_function_follows_its_flavor() {
    let cases = [
        (r"polyrex_like(t, '\w+', 'xsd')", json!([false, true, null])),
        (r"polyrex_like(t, 'AB', 'java', 'i')", json!([true, false, null])),
        (r"polyrex_like('c', t, 'ere')", json!([false, true, null])),
        (r"polyrex_count(t, '[[:digit:]]', 'ere')", json!([2, 0, null])),
        (r"polyrex_position(t, '=\K', 'perl')", json!([4, 0, null])),
        (r"polyrex_extract(t, '(a|ab)', 1, 'ere')", json!(["ab", null, null])),
        (r"polyrex_extract_all(t, '(é)?=', 1, 'java')", json!([[null, "é"], [], null])),
        (r"polyrex_groups(t, '(?<key>\w+)=(.)', 'java')['key']", json!(["ab", null, null])),
        (r"polyrex_groups(t, '(?<key>\w+)=(.)', 'java')['2']", json!(["1", null, null])),
        (r"polyrex_replace(t, '[0-9]', '<&>', 'bre')", json!(["ab=<1>,é=<2>", "c", null])),
        (r"polyrex_split(t, '(,)', 'perl')", json!([["ab=1", ",", "é=2"], ["c"], null])),
        (r"polyrex_replace(t, '\d', '<$0>', 'dotnet', 'r')", json!(["ab=<1>,é=<2>", "c", null])),
    ];
    let context = context();
    for (call, expected) in cases {
        let sql = format!("SELECT {call} FROM (VALUES ('ab=1,é=2'), ('c'), (NULL)) AS v(t)");
        assert_eq!(query(&context, &sql).await.unwrap(), expected, "{call}");
    }
}

#[tokio::test]
async fn a_flavor_cannot_be_a_column() {
    let sql = "SELECT polyrex_like('a', 'a', f) FROM (VALUES ('java'), ('perl')) AS v(f)";
    let error = query(&context(), sql).await.unwrap_err().to_string();
    assert!(error.contains("must be constant"), "{error}");
}
