//! What fails, and what the error says.

use std::error::Error as _;

use arrow_array::{Array, BooleanArray, Int32Array, StringArray, StringViewArray};
use arrow_buffer::NullBuffer;
use polyrex::{Flavor, Regex};
use polyrex_arrow::{ErrorKind, Kernels, Spark};
use serde_json::json;

use crate::arrays::{LAYOUTS, json, strings};

const COSTLY_PATTERN: &str = r"(a*)*x\1b";
const COSTLY_TEXT: &str = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaxcb xab";

fn impatient() -> Kernels {
    Kernels::with_compiler(|it| Regex::builder(Flavor::Java, it).step_limit(500, 0).build())
}

#[test]
fn a_bad_pattern_is_named_with_its_row_and_span() {
    let patterns = StringArray::from(vec!["a", "a", "ab)"]);
    let error = Spark::new().rlike(&StringArray::new_scalar("a"), &patterns).unwrap_err();
    assert_eq!((error.kind(), error.row()), (ErrorKind::Pattern, Some(2)));
    let source = error.source().unwrap().downcast_ref::<polyrex::Error>().unwrap();
    assert_eq!(source.span(), Some(2..3));
    let expected = format!("[INVALID_PARAMETER_VALUE.PATTERN] row 2: pattern `ab)`: {source}");
    assert_eq!(error.to_string(), expected);
}

#[test]
fn a_limit_fails_every_kernel_and_names_its_row() {
    let (kernels, pattern) = (impatient(), StringArray::new_scalar(COSTLY_PATTERN));
    let (group, template) = (Int32Array::new_scalar(1), StringArray::new_scalar(""));
    for (layout, first) in (0..LAYOUTS).flat_map(|layout| [(layout, None), (layout, Some(""))]) {
        let texts = strings(layout, &[first, Some("xb"), Some("xb"), Some(COSTLY_TEXT)]);
        let results = [
            kernels.is_match(&texts, &pattern),
            kernels.count(&texts, &pattern),
            kernels.position(&texts, &pattern),
            kernels.extract(&texts, &pattern, &group),
            kernels.extract_all(&texts, &pattern, &group),
            kernels.groups(&texts, COSTLY_PATTERN),
            kernels.replace(&texts, &pattern, &template),
            kernels.split(&texts, &pattern),
        ];
        for error in results.map(Result::unwrap_err) {
            let expected = (ErrorKind::Limit, Some(3), Some(COSTLY_PATTERN));
            assert_eq!((error.kind(), error.row(), error.pattern()), expected);
        }
    }
}

#[test]
fn text_that_no_row_has_is_not_searched() {
    let (offsets, bytes, _) = StringArray::from(vec![COSTLY_TEXT, "xb"]).into_parts();
    let under_a_null = StringArray::new(offsets, bytes, Some(NullBuffer::from(vec![false, true])));
    let pattern = StringArray::new_scalar(COSTLY_PATTERN);
    assert_eq!(json(&impatient().count(&under_a_null, &pattern).unwrap()), json!([null, 1]));

    let unused_value = strings(3, &[Some(COSTLY_TEXT), Some("xb")]).slice(1, 1);
    assert_eq!(json(&impatient().count(&unused_value, &pattern).unwrap()), json!([1]));
}

#[test]
fn wrong_types_and_lengths_are_errors() {
    let (java, two) = (Kernels::new(Flavor::Java), StringArray::from(vec!["a", "b"]));
    let results = [
        java.is_match(&two, &StringArray::from(vec!["a"])),
        java.is_match(&BooleanArray::from(vec![true, false]), &two),
        java.extract(&two, &two, &two),
    ];
    assert_eq!(results.map(|result| result.unwrap_err().kind()), [ErrorKind::Argument; 3]);
}

#[test]
fn a_list_that_is_quadratic_in_its_text_meets_a_limit() {
    let text = StringViewArray::from(vec!["a".repeat(20_000)]);
    let suffixes =
        Spark::new().regexp_extract_all(&text, &StringArray::new_scalar("(?=(.*))"), None);
    assert_eq!(suffixes.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
#[ignore = "takes 2 GiB of memory"]
fn offsets_that_overflow_are_an_error() {
    let text = StringArray::new_scalar("a".repeat(1 << 20));
    let patterns = StringArray::from(vec!["b"; 2049]);
    let result = Kernels::new(Flavor::Java).replace(&text, &patterns, &text);
    assert_eq!(result.map(|it| it.len()).unwrap_err().kind(), ErrorKind::Overflow);
}
