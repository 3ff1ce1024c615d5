//! Validates values against the pattern facets of an XML Schema type.
//!
//! ```text
//! cargo run --example xsd_facet
//! cargo run --example xsd_facet -- '\d{3}-[A-Z]{2}' 123-AB 'no. 123-AB'
//! ```

use std::process::ExitCode;

use polyrex::{Error, Flavor, RegexSet};

/// A simple type, with the patterns of each step by which it was derived.
#[derive(Default)]
struct SimpleType {
    steps: Vec<RegexSet>,
}

impl SimpleType {
    fn restricted_by(mut self, patterns: &[&str]) -> Result<SimpleType, Error> {
        self.steps.push(RegexSet::new(Flavor::Xsd, patterns)?);
        Ok(self)
    }

    /// A value must match one of the patterns of every step, each time as a whole.
    fn accepts(&self, value: &str) -> Result<bool, Error> {
        self.steps.iter().try_fold(true, |valid, step| Ok(valid && step.is_match(value)?))
    }
}

/// Part numbers of two forms, and of those the ones that do not start with a zero.
fn part_number() -> Result<SimpleType, Error> {
    let any = SimpleType::default().restricted_by(&[r"\d{3}-[A-Z-[IO]]{2}", r"\d{7}"])?;
    any.restricted_by(&["[^0].*"])
}

fn run(arguments: &[&str]) -> Result<(), Error> {
    let (simple_type, values) = match arguments {
        [pattern, values @ ..] => (SimpleType::default().restricted_by(&[pattern])?, values),
        [] => (part_number()?, &["123-AB", "1234567", "123-IO", "0234567", "no. 123-AB"][..]),
    };
    for value in values {
        println!("{value:?} is {}", if simple_type.accepts(value)? { "valid" } else { "invalid" });
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = run(&arguments).inspect_err(|error| eprintln!("{error}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[test]
fn a_value_must_pass_every_step() -> Result<(), Error> {
    let part = part_number()?;
    assert!(part.accepts("123-AB")? && part.accepts("1234567")?);
    assert!(!part.accepts("123-IO")? && !part.accepts("0234567")? && !part.accepts("123-ABC")?);
    Ok(())
}

#[test]
fn anchors_are_ordinary_characters() -> Result<(), Error> {
    let mistaken = SimpleType::default().restricted_by(&["^a$"])?;
    assert!(mistaken.accepts("^a$")? && !mistaken.accepts("a")?);
    Ok(())
}
