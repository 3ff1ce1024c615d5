use std::borrow::Cow;
use std::fmt;

use crate::{Limit, Span};

/// What went wrong, in the terms that callers act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    /// The flavor rejects the pattern.
    Syntax,
    /// The flavor lacks a flag or an option.
    Flags,
    /// The flavor rejects the replacement template.
    Template,
    /// Valid in the flavor, but not something that polyrex can do.
    Unsupported,
    /// The text, or an offset into it, cannot be searched.
    Input,
    /// Linear time was required, and the pattern does not allow it.
    NotLinear,
    /// A resource ran out.
    Limit(Limit),
}

/// An error from parsing, compiling or searching. It is one pointer wide, to keep results small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Option<Span>,
    hint: Option<String>,
    code: Option<Cow<'static, str>>,
    pattern_index: Option<usize>,
}

impl Error {
    /// An error without a place. The message starts in lower case and has no full stop.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            kind,
            message: message.into(),
            span: None,
            hint: None,
            code: None,
            pattern_index: None,
        }))
    }

    /// The flavor rejects the pattern at `span`.
    pub fn syntax(span: Span, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(span)
    }

    /// The flavor rejects the template at `span`.
    pub fn template(span: Span, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Template, message).at(span)
    }

    /// The construct at `span` is valid, but cannot be served.
    pub fn unsupported(span: Span, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Unsupported, message).at(span)
    }

    /// The flavor has no flag `letter`.
    pub fn unknown_flag(letter: char) -> Error {
        Error::new(ErrorKind::Flags, format!("unknown flag {letter:?}"))
    }

    /// `limit`, which stood at `allowed`, was passed.
    #[cold]
    pub fn limit(limit: Limit, allowed: impl fmt::Display) -> Error {
        let unit = match limit {
            Limit::PatternLength | Limit::Size | Limit::BacktrackMemory => " bytes",
            Limit::Nesting => " levels",
            Limit::Steps | Limit::States => "",
        };
        let message = format!("exceeded the {limit} limit of {allowed}{unit}");
        Error::new(ErrorKind::Limit(limit), message)
            .with_hint(format!("`{}` raises it", limit.option()))
    }

    /// Points the error at `span`.
    pub fn at(mut self, span: Span) -> Error {
        self.0.span = Some(span);
        self
    }

    /// Adds what the user probably meant.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Error {
        self.0.hint = Some(hint.into());
        self
    }

    /// Adds the original engine's name for the error, such as `REG_EBRACK`.
    pub fn with_code(mut self, code: impl Into<Cow<'static, str>>) -> Error {
        self.0.code = Some(code.into());
        self
    }

    /// Says which of several patterns is at fault.
    pub fn in_pattern(mut self, index: usize) -> Error {
        self.0.pattern_index = Some(index);
        self
    }

    /// Names no pattern, where there is only one.
    pub fn in_only_pattern(mut self) -> Error {
        self.0.pattern_index = None;
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The problem in plain words.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where the problem lies in the pattern or the template.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// What the user probably meant.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The original engine's name for the error.
    pub fn code(&self) -> Option<&str> {
        self.0.code.as_deref()
    }

    /// Which of several patterns is at fault.
    pub fn pattern_index(&self) -> Option<usize> {
        self.0.pattern_index
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.pattern_index() {
            write!(f, "pattern {index}: ")?;
        }
        f.write_str(self.message())?;
        if let Some(code) = self.code() {
            write!(f, " ({code})")?;
        }
        if let Some(span) = self.span() {
            write!(f, " at {:?}", span.range())?;
        }
        self.hint().map_or(Ok(()), |hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for Error {}
