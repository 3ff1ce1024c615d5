use std::collections::BTreeMap;

use polyrex::{Alphabet, Error, Regex, RegexBuilder};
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
    /// TRegExpr's settings.
    #[serde(flatten)]
    pub settings: Settings,
}

/// TRegExpr's sets of characters, each named after its method of [`RegexBuilder`].
#[derive(Clone, Debug, Default, Deserialize)]
#[expect(missing_docs, reason = "the builder describes each")]
pub struct Settings {
    pub word_chars: Option<String>,
    pub space_chars: Option<String>,
    pub line_separators: Option<String>,
    pub line_paired_separator: Option<String>,
}

impl Settings {
    /// Sets those that are given.
    pub fn apply(&self, builder: &mut RegexBuilder) {
        if let Some(chars) = &self.word_chars {
            builder.word_chars(chars);
        }
        if let Some(chars) = &self.space_chars {
            builder.space_chars(chars);
        }
        if let Some(chars) = &self.line_separators {
            builder.line_separators(chars);
        }
        if let Some(pair) = &self.line_paired_separator {
            builder.line_paired_separator(pair);
        }
    }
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
    Fuzzy { text: String, max_edits: u32 },
    Relate { other: PatternSpec, alphabet: Option<AlphabetName> },
    Backtracking,
    Translate { to: String, match_only: Option<bool>, alphabet: Option<AlphabetName> },
}

/// The characters that a question about all texts is limited to.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AlphabetName {
    /// U+0000 to U+FFFF.
    Bmp,
    /// U+0000 to U+007F.
    Ascii,
    /// U+0020 to U+007E.
    Printable,
}

impl AlphabetName {
    /// The alphabet that a request names, or all of Unicode.
    pub fn chars(name: Option<AlphabetName>) -> Alphabet {
        match name {
            Some(AlphabetName::Bmp) => Alphabet::BMP,
            Some(AlphabetName::Ascii) => Alphabet::ASCII,
            Some(AlphabetName::Printable) => Alphabet::PRINTABLE,
            None => Alphabet::UNICODE,
        }
    }
}

impl PatternSpec {
    /// Compiles the pattern, with the default limits.
    pub fn compile(&self) -> Result<Regex, Error> {
        self.builder()?.build()
    }

    pub(crate) fn builder(&self) -> Result<RegexBuilder, Error> {
        let mut builder = Regex::builder(self.flavor.parse()?, &self.pattern);
        builder.flags(self.flags.as_deref().unwrap_or(""));
        for (name, pattern) in self.macros.iter().flatten() {
            builder.define_macro(name, pattern);
        }
        self.settings.apply(&mut builder);
        Ok(builder)
    }
}
