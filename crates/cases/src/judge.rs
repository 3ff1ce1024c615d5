use serde_json::Value;

/// Whether `answer` is the one that `case` expects.
pub fn is_right(case: &Value, answer: &Value) -> bool {
    if let Some(error) = case.get("error") {
        return answer.get("error") == Some(error);
    }
    match (case.get("result").map(with_whole_numbers).as_ref(), answer.get("result")) {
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

/// Some JSON writers spell the offset 3 as `3.0`.
fn with_whole_numbers(value: &Value) -> Value {
    match (value, value.as_f64()) {
        (Value::Array(items), _) => items.iter().map(with_whole_numbers).collect(),
        (_, Some(number)) if number >= 0.0 && number.fract() == 0.0 => (number as u64).into(),
        _ => value.clone(),
    }
}
