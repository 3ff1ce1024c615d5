//! Lexers from the language definitions of Actipro's SyntaxEditor: `.langdef` and `.langproj` files.
//!
//! This module needs the cargo feature `langdef`. It opens no file itself.
//!
//! ```
//! use polyrex::langdef::Language;
//!
//! let xml = r#"
//!     <LanguageDefinition LanguageKey="Sums">
//!       <LanguageDefinition.Lexer><DynamicLexer>
//!         <State Key="Default" DefaultTokenKey="Sign">
//!           <RegexPatternGroup TokenKey="Number" Pattern="{Digit}+"/>
//!         </State>
//!       </DynamicLexer></LanguageDefinition.Lexer>
//!     </LanguageDefinition>"#;
//! let tokens = Language::parse("Sums.langdef", xml)?.tokens("12+3")?;
//! let keys: Vec<_> = tokens.iter().filter_map(|token| token.kind.key()).collect();
//! assert_eq!(keys, ["Number", "Sign", "Number"]);
//! # Ok::<(), polyrex::langdef::Error>(())
//! ```

mod error;
mod load;
mod macros;
mod tokens;

use std::sync::Arc;
use std::{fmt, io};

use polyrex_ir::Limits;
use polyrex_langdef::Labels;

pub use self::error::Error;
pub use self::tokens::Token;
use crate::{Lexer, RegexBuilder};

/// A loaded definition, with its child languages. Threads can share one.
#[derive(Clone, Debug)]
pub struct Language {
    /// A token's kind is an index into `kinds`.
    lexer: Lexer<usize>,
    kinds: Vec<Kind>,
    example: Option<String>,
    warnings: Vec<String>,
}

impl Language {
    /// Loads the definition `xml`, which messages call `name`. Any child languages count as missing;
    /// [`Loader`] can supply them.
    pub fn parse(name: &str, xml: &str) -> Result<Language, Error> {
        Loader::new().load(name, xml, |_| Ok(None))
    }

    /// The definition's own sample of the language.
    pub fn example(&self) -> Option<&str> {
        self.example.as_deref()
    }

    /// A message for each child language that is missing, and for parts that were not understood.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Loads a [`Language`] with its child languages, and with limits of your choice.
#[derive(Clone)]
pub struct Loader {
    size_limit: usize,
    configure: Arc<dyn Fn(&mut RegexBuilder) + Send + Sync>,
}

impl Loader {
    /// A loader with the default limits.
    pub fn new() -> Loader {
        Loader { size_limit: Limits::default().size, configure: Arc::new(|_| {}) }
    }

    /// Bounds the memory and the time that loading takes. The parsed patterns may take this many
    /// bytes together, and the files about an eighth of it. The default is 128 MiB.
    pub fn size_limit(&mut self, bytes: usize) -> &mut Loader {
        self.size_limit = bytes;
        self
    }

    /// Has `configure` set the limits of each pattern before it is parsed.
    pub fn configure(
        &mut self,
        configure: impl Fn(&mut RegexBuilder) + Send + Sync + 'static,
    ) -> &mut Loader {
        self.configure = Arc::new(configure);
        self
    }

    /// Loads the definition `xml`, which messages call `name`.
    ///
    /// `read_child` is given the file name of each child language, such as `Css.langdef`, and returns
    /// its text. If it returns `None` it is asked for `Css.langproj`, and after that the language
    /// counts as missing. A name never has a folder in it.
    pub fn load(
        &self,
        name: &str,
        xml: &str,
        mut read_child: impl FnMut(&str) -> io::Result<Option<String>>,
    ) -> Result<Language, Error> {
        load::load(self, name, xml, &mut read_child)
    }
}

impl Default for Loader {
    fn default() -> Loader {
        Loader::new()
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("size_limit", &self.size_limit).finish_non_exhaustive()
    }
}

/// What a definition says of a token. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kind(Arc<Description>);

#[derive(Debug, Default, PartialEq, Eq)]
struct Description {
    language: Arc<str>,
    state: Arc<str>,
    labels: Labels,
    /// Whether it is text of a child language that is missing.
    is_plain: bool,
}

impl Kind {
    /// The `LanguageKey` of the definition that it belongs to, or else the name of that file.
    pub fn language(&self) -> &str {
        &self.0.language
    }

    /// The key of its state. The delimiters of a scope belong to the state inside.
    pub fn state(&self) -> &str {
        &self.0.state
    }

    /// Its `TokenKey`.
    pub fn key(&self) -> Option<&str> {
        self.0.labels.key.as_deref()
    }

    /// Its `TokenId`.
    pub fn id(&self) -> Option<i32> {
        self.0.labels.id
    }

    /// Its `ClassificationTypeKey`.
    pub fn class(&self) -> Option<&str> {
        self.0.labels.class.as_deref()
    }

    /// The `DefaultStyle` of its class, as it is written: foreground, bold, italic and background,
    /// with commas between them.
    pub fn style(&self) -> Option<&str> {
        self.0.labels.style.as_deref()
    }
}
