use serde_json::Value;

/// Whether `answer` is the one that `case` expects.
pub fn is_right(case: &Value, answer: &Value) -> bool {
    if let Some(error) = case.get("error") {
        return answer.get("error") == Some(error);
    }
    match (case.get("result"), answer.get("result")) {
        (Some(Value::Array(wanted)), Some(Value::Array(got))) if case["partial"] == true => {
            if case["op"] != "find_all" {
                return got.starts_with(wanted);
            }
            let leads = |(wanted, got): (&Value, &Value)| {
                got.as_array()
                    .zip(wanted.as_array())
                    .is_some_and(|(got, wanted)| got.starts_with(wanted))
            };
            wanted.len() == got.len() && wanted.iter().zip(got).all(leads)
        }
        (wanted, got) => wanted.is_some() && wanted == got,
    }
}
