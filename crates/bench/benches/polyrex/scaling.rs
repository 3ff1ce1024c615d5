//! The time on ten times the text, for patterns that take other engines quadratic time or worse.

use anyhow::{Result, ensure};
use polyrex::{Flavor, Regex};

use crate::timing::{Clock, shown};

/// A flavor, a pattern, a text as its start, the part that is repeated and its end, the larger count
/// of repeats, and the number of matches, where `None` is one for each repeat.
type Row = (Flavor, &'static str, [&'static str; 3], usize, Option<usize>);

const MILLION: usize = 1_000_000;
const ROWS: [Row; 14] = [
    (Flavor::Java, r#""((?:[^"\\]|\\.)*)""#, ["\"", r#"some \"x\""#, "\""], MILLION, Some(1)),
    (Flavor::Java, "(a|aa)*b", ["", "a", ""], MILLION, Some(0)),
    (Flavor::Java, "(a|aa)*b", ["", "a", "b"], MILLION, Some(1)),
    (Flavor::Ere, "((a|aa)*)(b?)", ["", "a", ""], MILLION, Some(1)),
    (Flavor::Java, ".*[^A-Z]|[A-Z]", ["", "A", ""], MILLION, None),
    (Flavor::Java, "(a|b|ab)*(?=c)", ["", "ab", "c"], MILLION, Some(2)),
    (Flavor::Java, r"(?<=\b[lL]a\s{1,9})x", ["", "la  x ", ""], MILLION, None),
    (Flavor::Java, "^(?:(?=a)a|a)*$", ["", "a", "!"], MILLION, Some(0)),
    (Flavor::Perl, "(?>a+|b)*c", ["", "a", "!c"], MILLION, Some(1)),
    (Flavor::Perl, "(x+x+)+y", ["", "x", "!y"], MILLION, Some(0)),
    (Flavor::Perl, "a(?=.*z)", ["", "a", "z"], MILLION, None),
    (Flavor::Java, "(?<=z.*)a", ["z", "a", ""], MILLION, None),
    (Flavor::Java, r"\B\p{Mn}", ["a", "\u{301}", ""], MILLION, None),
    (Flavor::Xsd, "(a*b?)*c", ["", "a", ""], MILLION, Some(0)),
];

pub fn run(clock: Clock) -> Result<()> {
    println!(
        "| every match with its groups | text | time | ten times the text | ratio |\n|{}",
        " --- |".repeat(5)
    );
    for (flavor, pattern, [start, part, end], repeats, matches) in ROWS {
        let re = Regex::builder(flavor, pattern).require_linear_time(true).build()?;
        let mut times = Vec::new();
        for repeats in [repeats / 10, repeats] {
            let text = [start, &part.repeat(repeats), end].concat();
            let count =
                || re.captures_iter(&text).try_fold(0, |count, groups| groups.map(|_| count + 1));
            ensure!(count()? == matches.unwrap_or(repeats), "{pattern} has the wrong count");
            times.push(clock.best(count));
        }
        let (pattern, text) = (
            pattern.replace('|', r"\|"),
            format!("{start}({}){{{}}}{end}", part.replace('\u{301}', "U+0301"), repeats / 10),
        );
        println!(
            "| {flavor} `{pattern}` | `{text}` | {} | {} | {:.1} |",
            shown(times[0]),
            shown(times[1]),
            times[1] / times[0]
        );
    }
    Ok(())
}
