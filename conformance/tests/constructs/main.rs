//! Writes docs/constructs.md by running the engine, and fails if the page is stale.
//!
//! `INSTA_UPDATE=always cargo test -p polyrex-conformance --test constructs` rewrites it.

mod rows;

use std::{env, fs};

use polyrex::{Flavor, Regex};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/constructs.md");
const REJECTED: &str = "–";

const OPENING: &str = "\
# Constructs by flavor

Every cell comes from running polyrex with no flags; `–` means that the flavor rejects the pattern. For a
pattern of your own, use [`polyrex compare`](compare.md). A test writes this page and fails when it is stale:
`INSTA_UPDATE=always cargo test -p polyrex-conformance --test constructs` brings it up to date.
";
const SYNTAX: &str = "\
`yes`: the example matches the whole of a text that it should, and not of one that it should not.
**other**: the flavor accepts the example and reads it as something else.";

/// A table with a column for each flavor, which `cell` fills from the row and its compiled pattern.
fn table<const N: usize>(
    headings: &[&str],
    rows: &[[&str; N]],
    pattern_column: usize,
    cell: impl Fn(&[&str; N], &Regex) -> String,
) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let names = headings.iter().copied().chain(Flavor::ALL.iter().map(|flavor| flavor.name()));
    let mut text = line(names.clone().map(String::from).collect());
    text += &line(names.map(|_| "---".into()).collect());
    for row in rows {
        let label = |column: usize| match column.cmp(&pattern_column) {
            std::cmp::Ordering::Less => row[column].to_owned(),
            std::cmp::Ordering::Equal => format!("`{}`", row[column].replace('|', r"\|")),
            std::cmp::Ordering::Greater => quoted(row[column]),
        };
        let answer = |&flavor: &Flavor| match Regex::new(flavor, row[pattern_column]) {
            Ok(regex) => cell(row, &regex),
            Err(_) => REJECTED.into(),
        };
        text +=
            &line((0..headings.len()).map(label).chain(Flavor::ALL.iter().map(answer)).collect());
    }
    text
}

fn quoted(text: &str) -> String {
    format!("`{text:?}`")
}

fn page() -> String {
    let whole = |regex: &Regex, text: &str| regex.full_match(text).unwrap().is_some();
    let syntax = table(&["construct", "example"], rows::SYNTAX, 1, |[.., good, bad], regex| {
        if whole(regex, good) && !whole(regex, bad) { "yes" } else { "**other**" }.into()
    });
    let characters = table(&["pattern", "text"], rows::CHARACTERS, 0, |[_, text], regex| {
        if whole(regex, text) { "yes" } else { "no" }.into()
    });
    let matches = table(&["pattern", "text"], rows::MATCHES, 0, |[_, text], regex| {
        let Some(groups) = regex.captures(text).unwrap() else { return "no".into() };
        let spans = groups
            .iter()
            .map(|group| group.map_or("unset".into(), |it| format!("{:?}", it.range())));
        spans.collect::<Vec<_>>().join(", ")
    });
    format!(
        "{OPENING}\n## Syntax\n\n{SYNTAX}\n\n{syntax}\n\
         ## Characters\n\nWhether the pattern matches the whole text.\n\n{characters}\n\
         ## Matches\n\nThe bytes of the first match, and then of each group.\n\n{matches}"
    )
}

#[test]
fn the_page_of_constructs_is_current() {
    let page = page();
    if env::var("INSTA_UPDATE").is_ok_and(|when| when == "always") {
        fs::write(PAGE, &page).unwrap();
    }
    let written = fs::read_to_string(PAGE).unwrap();
    let stale = page.lines().zip(written.lines()).find(|(fresh, written)| fresh != written);
    assert_eq!(stale, None, "docs/constructs.md is stale; INSTA_UPDATE=always rewrites it");
    assert_eq!(page.lines().count(), written.lines().count());
}
