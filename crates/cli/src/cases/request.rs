use std::collections::BTreeMap;

use polyrex::{Alphabet, Error, Regex};
use serde::Deserialize;

/// One question to an engine. Fields that it does not know are ignored.
#[derive(Debug, Deserialize)]
pub struct Request {
    /// The pattern that it is about.
    #[serde(flatten)]
    pub spec: PatternSpec,
    /// What it asks.
    #[serde(flatten)]
    pub operation: Operation,
}

/// A pattern with all that is needed to compile it.
#[derive(Debug, Deserialize)]
pub struct PatternSpec {
    /// The name of the flavor.
    pub flavor: String,
    /// The pattern text.
    pub pattern: String,
    /// The flavor's own letters.
    pub flags: Option<String>,
    /// Patterns by name.
    pub macros: Option<BTreeMap<String, String>>,
}

/// What a request asks, with the fields that the question needs.
#[derive(Debug, Deserialize)]
#[serde(tag = "op", rename_all = "snake_case")]
#[expect(missing_docs, reason = "docs/case-format.md describes each")]
pub enum Operation {
    Compile,
    IsMatch { text: String },
    Find { text: String },
    Full { text: String },
    FindAll { text: String },
    Replace { text: String, template: String },
    Split { text: String },
    Relate { other: PatternSpec, alphabet: Option<AlphabetName> },
    Translate { to: String, match_only: Option<bool>, alphabet: Option<AlphabetName> },
}

/// The characters that a question about all texts is limited to.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AlphabetName {
    /// U+0000 to U+007F.
    Ascii,
    /// U+0020 to U+007E.
    Printable,
}

impl AlphabetName {
    /// The alphabet that a request names, or all of Unicode.
    pub fn chars(name: Option<AlphabetName>) -> Alphabet {
        match name {
            Some(AlphabetName::Ascii) => Alphabet::ASCII,
            Some(AlphabetName::Printable) => Alphabet::PRINTABLE,
            None => Alphabet::UNICODE,
        }
    }
}

impl PatternSpec {
    /// Compiles the pattern.
    pub fn compile(&self) -> Result<Regex, Error> {
        let mut builder = Regex::builder(self.flavor.parse()?, &self.pattern);
        for (name, pattern) in self.macros.iter().flatten() {
            builder.define_macro(name, pattern);
        }
        builder.flags(self.flags.as_deref().unwrap_or("")).build()
    }
}
