//! Actipro SyntaxEditor's language definitions: XML files that describe a lexer.
//!
//! | file | job |
//! | --- | --- |
//! | `file` | reading a definition and its child languages from a folder |
//! | `xml` | parsing it safely, and pointing at its elements |
//! | `load`, `group` | turning its states, scopes and pattern groups into a [`Lexer`] |
//! | `colour` | its styles, for a terminal |
//! | `tokens` | lexing a text as the editor would see it |

mod colour;
mod file;
mod group;
mod load;
mod tokens;
mod xml;

use anstyle::Style;
use anyhow::Result;
use polyrex::Lexer;

pub use tokens::Token;

/// A loaded definition, with its child languages.
#[derive(Debug)]
pub struct Language {
    /// A token's kind is an index into `kinds`.
    lexer: Lexer<usize>,
    kinds: Vec<Kind>,
    /// The definition's own sample of the language.
    pub example: Option<String>,
    /// What was missing or ignored.
    pub warnings: Vec<String>,
}

/// What a definition says of a token.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Kind {
    /// The `LanguageKey` of the definition that it belongs to.
    pub language: String,
    /// The key of its state. The delimiters of a scope belong to the state inside.
    pub state: String,
    /// Its `TokenKey`.
    pub key: Option<String>,
    /// Its `TokenId`.
    pub id: Option<i32>,
    /// Its `ClassificationTypeKey`.
    pub class: Option<String>,
    /// How to show it.
    pub style: Style,
    /// Whether it is text of a child language whose file is missing.
    is_plain: bool,
}

impl Language {
    /// Loads the definition `xml`, which messages call `name`.
    ///
    /// `child` is given the file name of each child language, once, and returns that definition, or
    /// `None` if there is none. Nothing else is read.
    pub fn parse(
        name: &str,
        xml: &str,
        child: impl FnMut(&str) -> Result<Option<String>>,
    ) -> Result<Language> {
        load::load(name, xml, child)
    }
}
