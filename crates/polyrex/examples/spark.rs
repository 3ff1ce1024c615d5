//! Spark SQL's `rlike`, `regexp_extract` and `regexp_replace`, whose patterns are Java's.
//!
//! ```text
//! cargo run --example spark
//! ```
//!
//! As in a query engine, a pattern is compiled once and run on each row. `None` is SQL's `NULL`.

use std::error::Error;

use polyrex::{Flavor, Regex};

type Cell<T> = Result<Option<T>, Box<dyn Error>>;

/// Whether the pattern matches any part of the value.
fn rlike(value: Option<&str>, regex: &Regex) -> Cell<bool> {
    Ok(value.map(|value| regex.is_match(value)).transpose()?)
}

/// A group of the first match. It is empty if there is no match or the group took no part.
fn regexp_extract<'v>(value: Option<&'v str>, regex: &Regex, group: usize) -> Cell<&'v str> {
    let Some(value) = value else { return Ok(None) };
    match regex.captures(value)? {
        Some(groups) if group >= groups.len() => {
            Err(format!("{regex} has no group {group}").into())
        }
        groups => Ok(Some(groups.and_then(|it| it.get(group)).map_or("", |it| it.as_str()))),
    }
}

/// The value with every match replaced by a Java template.
fn regexp_replace(value: Option<&str>, regex: &Regex, template: &str) -> Cell<String> {
    Ok(value.map(|value| regex.replace_all(value, template)).transpose()?.map(String::from))
}

fn main() -> Result<(), Box<dyn Error>> {
    let range = Regex::new(Flavor::Java, r"(?<from>\d++)-(\d++)")?;
    println!("{:20}{:13}{:16}regexp_replace", "value", "rlike", "regexp_extract");
    for value in [Some("100-200"), Some("1-2 and 3-4"), Some("none"), None] {
        let matches = format!("{:?}", rlike(value, &range)?);
        let end = format!("{:?}", regexp_extract(value, &range, 2)?);
        let swapped = regexp_replace(value, &range, "$2-${from}")?;
        println!("{:20}{matches:13}{end:16}{swapped:?}", format!("{value:?}"));
    }
    Ok(())
}

#[test]
fn extracting_nothing_gives_the_empty_string() {
    let regex = Regex::new(Flavor::Java, "(a+)(b)?(c)").unwrap();
    let extract = |value, group| regexp_extract(value, &regex, group);
    assert_eq!(extract(Some("xaac"), 1).unwrap(), Some("aa"));
    assert_eq!(extract(Some("xaac"), 2).unwrap(), Some(""));
    assert_eq!(extract(Some("x"), 1).unwrap(), Some(""));
    assert_eq!(extract(None, 1).unwrap(), None);
    assert!(extract(Some("ac"), 4).is_err());
}

#[test]
fn classes_and_templates_are_javas() {
    let digits = Regex::new(Flavor::Java, r"(\d+)").unwrap();
    assert_eq!(rlike(Some("٣"), &digits).unwrap(), Some(false));
    assert_eq!(regexp_replace(Some("1 or 20"), &digits, r"\$$1").unwrap().unwrap(), "$1 or $20");
}
