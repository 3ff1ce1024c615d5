//! The `STRING : REGEX` operator of `expr`.
//!
//! ```text
//! cargo run --example expr
//! cargo run --example expr -- archive.tar.gz : '.*\.\(.*\)'
//! ```

use std::process::ExitCode;

use polyrex::{Error, Flavor, Regex};

/// Matches a basic regular expression at the start of `text`. The value is the text of the first
/// group or, if the pattern has none, the number of characters matched.
fn colon(text: &str, pattern: &str) -> Result<String, Error> {
    let regex = Regex::builder(Flavor::GnuBre, pattern).flags("x").build()?;
    let groups = regex.captures(text)?;
    Ok(match regex.captures_len() {
        1 => groups.map_or(0, |groups| groups[0].chars().count()).to_string(),
        _ => groups.and_then(|groups| groups.get(1)).map_or("", |it| it.as_str()).to_owned(),
    })
}

/// Whether the value is neither empty nor zero.
fn run(arguments: &[String]) -> Result<bool, Box<dyn std::error::Error>> {
    match arguments {
        [text, operator, pattern] if operator == ":" => {
            let value = colon(text, pattern)?;
            println!("{value}");
            Ok(!value.is_empty() && value.parse() != Ok(0))
        }
        [] => {
            for (text, pattern) in [("archive.tar.gz", r".*\.\(.*\)"), ("crème brûlée", "[^ ]*")]
            {
                println!("expr '{text}' : '{pattern}' gives {}", colon(text, pattern)?);
            }
            Ok(true)
        }
        _ => Err("usage: expr STRING : REGEX".into()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = run(&arguments).inspect_err(|error| eprintln!("expr: {error}"));
    outcome.map_or(2, |is_true| u8::from(!is_true)).into()
}

#[test]
fn counts_characters_from_the_start() -> Result<(), Error> {
    assert_eq!(colon("crème brûlée", "[^ ]*")?, "5");
    assert_eq!(colon("abc", r"a\|ab")?, "2");
    assert_eq!(colon("abc", "b")?, "0");
    Ok(())
}

#[test]
fn gives_the_first_group() -> Result<(), Error> {
    assert_eq!(colon("archive.tar.gz", r".*\.\(.*\)")?, "gz");
    assert_eq!(colon("abc", r"\(b\)")?, "");
    Ok(())
}

#[test]
fn reads_stray_operators_as_expr_does() -> Result<(), Error> {
    assert_eq!(colon("aa", "a**")?, "2");
    assert_eq!(colon("{1}a", r"\{1\}a")?, "4");
    Ok(())
}
