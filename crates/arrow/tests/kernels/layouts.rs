//! Whatever the layout, a kernel gives what the library gives for each row alone.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arrow_array::cast::AsArray;
use arrow_array::{
    Array, ArrayRef, Datum, Int64Array, NullArray, Scalar, StringArray, StringViewArray,
};
use arrow_schema::DataType;
use polyrex::{Flavor, Regex};
use polyrex_arrow::Kernels;
use serde_json::{Value, json};

use crate::arrays::{LAYOUTS, json, strings};

/// Stretches in which most rows match alternate with stretches in which few do.
fn texts(with_nulls: bool) -> Vec<Option<String>> {
    let text = |row: usize| match (row / 1100 % 2, row % 23) {
        (_, 0) if with_nulls => None,
        (_, 1) => Some(String::new()),
        (0, _) | (_, 2) => Some(format!("é={}, averyveryverylongkey={row},", row % 7)),
        _ => Some("no pairs. ".repeat(row % 17)),
    };
    (0..2800).map(text).collect()
}

fn by_kernels(kernels: &Kernels, text: &dyn Datum, pattern: &dyn Datum) -> [Value; 6] {
    let (group, template) = (Int64Array::new_scalar(1), StringArray::new_scalar("<$1>"));
    [
        kernels.is_match(text, pattern),
        kernels.count(text, pattern),
        kernels.position(text, pattern),
        kernels.extract(text, pattern, &group),
        kernels.extract_all(text, pattern, &group),
        kernels.replace(text, pattern, &template),
    ]
    .map(|result| json(&result.unwrap()))
}

fn by_library(regex: &Regex, text: &str) -> [Value; 6] {
    let all: Vec<_> = regex.captures_iter(text).map(Result::unwrap).collect();
    let groups: Vec<_> = all.iter().map(|groups| groups.get(1).map(|it| it.as_str())).collect();
    [
        json!(regex.is_match(text).unwrap()),
        json!(all.len()),
        json!(all.first().map_or(0, |groups| groups.get_match().char_range().start + 1)),
        json!(groups.first()),
        json!(groups),
        json!(regex.replace_all(text, "<$1>").unwrap()),
    ]
}

/// Each row has the pattern that `pattern_of` gives, and `scalar` says that it is always the same.
fn check(flavor: Flavor, pattern_of: impl Fn(usize) -> Option<&'static str>, scalar: bool) {
    let kernels = Kernels::new(flavor);
    for texts in [texts(false), texts(true)] {
        let texts: Vec<_> = texts.iter().map(Option::as_deref).collect();
        let patterns: Vec<_> = (0..texts.len()).map(&pattern_of).collect();
        let expected: Vec<_> = (texts.iter().zip(&patterns))
            .map(|(text, pattern)| {
                Some(by_library(&kernels.compile((*pattern)?).unwrap(), (*text)?))
            })
            .map(Option::unwrap_or_default)
            .collect();
        for layout in 0..LAYOUTS {
            let pattern: Box<dyn Datum> = if scalar {
                Box::new(Scalar::new(strings(layout, &patterns[..1])))
            } else {
                Box::new(strings(LAYOUTS - 1 - layout, &patterns))
            };
            let results = by_kernels(&kernels, &strings(layout, &texts), &*pattern);
            for (row, expected) in expected.iter().enumerate() {
                let found = results.each_ref().map(|result| &result[row]);
                assert_eq!(found, expected.each_ref(), "{flavor}, layout {layout}, row {row}");
            }
        }
    }
}

#[test]
fn a_scalar_pattern() {
    check(Flavor::Java, |_| Some(r"([a-z]+)?=\d"), true);
    check(Flavor::Perl, |_| Some(r"key=\K(\d)\1*"), true);
    check(Flavor::XPath, |_| Some(r"^(\p{L})="), true);
}

#[test]
fn a_column_of_patterns() {
    let patterns = [Some(r"(\w+)=(\d)"), None, Some("^(é)"), Some("(x)?$")];
    check(Flavor::Java, |row| patterns[row % 4], false);
    check(Flavor::Java, |row| patterns[row / 700], false);
}

#[test]
fn groups_are_a_struct_and_split_follows_the_flavor() {
    let perl = Kernels::new(Flavor::Perl);
    for layout in 0..LAYOUTS {
        let texts = strings(layout, &[Some("-"), Some("a=1;b"), None, Some("a=1;b")]);
        let pair = json!({"0": "a=1", "key": "a", "2": null, "3": "1"});
        let groups = perl.groups(&texts, r"(?<key>\w)(x)?=(?<key>\d)").unwrap();
        assert_eq!(json(&groups), json!([null, pair, null, pair]));

        let pieces = json!(["a", "=", "1", null, "b"]);
        let split = perl.split(&texts, &StringArray::new_scalar("(=)|;")).unwrap();
        assert_eq!(json(&split), json!([["-"], pieces, null, pieces]));
    }
}

#[test]
fn strings_keep_their_type() {
    let (java, pattern) = (Kernels::new(Flavor::Java), StringArray::new_scalar("a"));
    let types = [DataType::Utf8, DataType::LargeUtf8, DataType::Utf8View];
    for layout in 0..LAYOUTS {
        for texts in [&[Some("a")][..], &[Some("b")], &[None], &[]] {
            let result = java.replace(&strings(layout, texts), &pattern, &pattern).unwrap();
            assert_eq!((result.data_type(), result.len()), (&types[layout % 3], texts.len()));
        }
    }
}

#[test]
fn a_null_argument_of_any_type_gives_null() {
    let (java, texts) = (Kernels::new(Flavor::Java), strings(0, &[Some("a"), Some("b")]));
    let (nulls, pattern) = (NullArray::new(2), StringArray::new_scalar("x"));
    let results = [
        java.is_match(&nulls, &pattern),
        java.split(&texts, &Scalar::new(NullArray::new(1))),
        java.extract(&texts, &pattern, &nulls),
        java.replace(&texts, &pattern, &nulls),
    ];
    for result in results {
        assert_eq!(json(&result.unwrap()), json!([null, null]));
    }
}

#[test]
fn views_are_not_copied() {
    let texts = StringViewArray::from(vec!["id: 0123456789abcdef and more"]);
    let (java, pattern) = (Kernels::new(Flavor::Java), StringArray::new_scalar(r"\w{16}"));
    let group = Int64Array::new_scalar(0);
    let start = |array: &ArrayRef| array.as_string_view().value(0).as_ptr();
    let id = texts.value(0)[4..].as_ptr();
    assert_eq!(start(&java.extract(&texts, &pattern, &group).unwrap()), id);
    let lists = java.extract_all(&texts, &pattern, &group).unwrap();
    assert_eq!(start(lists.as_list::<i32>().values()), id);
}

#[test]
fn the_cache_keeps_recent_patterns_and_drops_others() {
    let compiled = Arc::new(AtomicUsize::new(0));
    let counter = compiled.clone();
    let kernels = Kernels::with_compiler(move |pattern| {
        counter.fetch_add(1, Ordering::Relaxed);
        Regex::new(Flavor::Java, pattern)
    });
    let compilations = |patterns: Vec<String>| {
        kernels.is_match(&StringArray::new_scalar("7"), &StringArray::from(patterns)).unwrap();
        compiled.swap(0, Ordering::Relaxed)
    };
    let with_a_frequent_one = (0..500).flat_map(|n| [n.to_string(), "often".into()]).collect();
    assert_eq!(compilations(with_a_frequent_one), 501);
    assert_eq!(compilations(vec!["often".into(), "499".into()]), 0);
    assert_eq!(compilations(vec!["0".into()]), 1);
}
