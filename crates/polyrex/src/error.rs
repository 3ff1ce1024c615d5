use std::fmt;
use std::ops::Range;

use polyrex_ir as ir;

#[cfg(feature = "serde")]
mod record;

/// Why a pattern did not compile, or a search did not finish.
///
/// ```
/// use polyrex::{ErrorKind, Flavor, Regex};
///
/// let error = Regex::new(Flavor::Xsd, "a*?").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!(error.span().map(|span| span.end), Some(3));
/// assert!(error.hint().is_some());
/// ```
///
/// With the `serde` feature it is a record of `kind`, `message`, `span` (start and end), `hint`,
/// `code` and `pattern_index`.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "record::Record", try_from = "record::Record"))]
pub struct Error(pub(crate) ir::Error);

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ErrorKind {
    /// The flavor rejects the pattern.
    Syntax,
    /// The flavor lacks a flag or a builder option that was set.
    Flags,
    /// The flavor rejects the replacement template.
    Template,
    /// The request is valid, but polyrex cannot answer it exactly.
    Unsupported,
    /// An argument other than the pattern is wrong: a name, a text, or an offset into the text.
    Input,
    /// Linear time was required, and the pattern does not allow it.
    NotLinear,
    /// A resource ran out.
    Limit(Limit),
}

/// A resource that can run out. Each names the option that raises it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Limit {
    /// [`RegexBuilder::pattern_length_limit`](crate::RegexBuilder::pattern_length_limit).
    PatternLength,
    /// [`RegexBuilder::nest_limit`](crate::RegexBuilder::nest_limit).
    Nesting,
    /// [`RegexBuilder::size_limit`](crate::RegexBuilder::size_limit).
    Size,
    /// [`RegexBuilder::backtrack_memory_limit`](crate::RegexBuilder::backtrack_memory_limit).
    BacktrackMemory,
    /// [`RegexBuilder::step_limit`](crate::RegexBuilder::step_limit).
    Steps,
    /// [`Analyzer::state_limit`](crate::Analyzer::state_limit).
    States,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind().into()
    }

    /// The problem in plain words, without its place. The wording may change between releases.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// The bytes at fault: of the template for [`ErrorKind::Template`], otherwise of the pattern.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span().map(ir::Span::range)
    }

    /// What was probably meant, often because the pattern was written for another flavor.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint()
    }

    /// The original engine's name for the error, where it has one: `REG_EBRACK`, `FORX0003`.
    pub fn code(&self) -> Option<&str> {
        self.0.code()
    }

    /// Which pattern of a [`RegexSet`](crate::RegexSet) is at fault, counted from 0.
    pub fn pattern_index(&self) -> Option<usize> {
        self.0.pattern_index()
    }

    #[cold]
    pub(crate) fn input(message: impl Into<String>) -> Error {
        Error(ir::Error::new(ir::ErrorKind::Input, message))
    }
}

#[doc(hidden)]
impl From<ir::Error> for Error {
    #[inline]
    fn from(error: ir::Error) -> Error {
        Error(error)
    }
}

#[doc(hidden)]
impl From<ir::ErrorKind> for ErrorKind {
    fn from(kind: ir::ErrorKind) -> ErrorKind {
        match kind {
            ir::ErrorKind::Syntax => ErrorKind::Syntax,
            ir::ErrorKind::Flags => ErrorKind::Flags,
            ir::ErrorKind::Template => ErrorKind::Template,
            ir::ErrorKind::Unsupported => ErrorKind::Unsupported,
            ir::ErrorKind::Input => ErrorKind::Input,
            ir::ErrorKind::NotLinear => ErrorKind::NotLinear,
            ir::ErrorKind::Limit(limit) => ErrorKind::Limit(match limit {
                ir::Limit::PatternLength => Limit::PatternLength,
                ir::Limit::Nesting => Limit::Nesting,
                ir::Limit::Size => Limit::Size,
                ir::Limit::BacktrackMemory => Limit::BacktrackMemory,
                ir::Limit::Steps => Limit::Steps,
                ir::Limit::States => Limit::States,
            }),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("message", &self.message())
            .field("span", &self.span())
            .field("hint", &self.hint())
            .field("code", &self.code())
            .field("pattern_index", &self.pattern_index())
            .finish()
    }
}

impl std::error::Error for Error {}
