use std::fmt;

use arrow_schema::ArrowError;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A message shows this many characters of a pattern.
const SHOWN_CHARS: usize = 200;

/// Why a kernel failed. Its [`source`](std::error::Error::source), if any, is a [`polyrex::Error`].
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    reason: Reason,
    pattern: Option<String>,
    row: Option<usize>,
    spark_class: Option<&'static str>,
}

#[derive(Clone, Debug)]
enum Reason {
    Library(polyrex::Error),
    Message(String),
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument has the wrong type, length or value.
    Argument,
    /// The flavor rejects the pattern, or cannot run it on this text.
    Pattern,
    /// The pattern has no such group.
    Group,
    /// The flavor rejects the template.
    Template,
    /// Compiling or searching passed a limit.
    Limit,
    /// The result does not fit its Arrow type.
    Overflow,
}

impl Error {
    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The problem in plain words, without its row and its pattern. The wording may change.
    pub fn message(&self) -> &str {
        match &self.0.reason {
            Reason::Library(error) => error.message(),
            Reason::Message(message) => message,
        }
    }

    /// The pattern that was being compiled or run.
    pub fn pattern(&self) -> Option<&str> {
        self.0.pattern.as_deref()
    }

    /// The row at fault, counted from 0 in the arrays that were passed. A scalar that is wrong in itself
    /// has none.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// For an error of [`Spark`](crate::Spark), the error class that Spark raises in its place.
    pub fn spark_class(&self) -> Option<&str> {
        self.0.spark_class
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error::because(kind, Reason::Message(message.into()))
    }

    pub(crate) fn overflow(what: &str) -> Error {
        Error::new(ErrorKind::Overflow, format!("{what} does not fit in 32 bits"))
    }

    fn because(kind: ErrorKind, reason: Reason) -> Error {
        Error(Box::new(Details { kind, reason, pattern: None, row: None, spark_class: None }))
    }

    pub(crate) fn with_pattern(mut self, pattern: &str) -> Error {
        self.0.pattern.get_or_insert_with(|| pattern.to_owned());
        self
    }

    pub(crate) fn with_row(mut self, row: Option<usize>) -> Error {
        self.0.row = row;
        self
    }

    pub(crate) fn with_spark_class(mut self, class: &'static str) -> Error {
        self.0.spark_class = Some(class);
        self
    }
}

impl From<polyrex::Error> for Error {
    fn from(error: polyrex::Error) -> Error {
        let kind = match error.kind() {
            polyrex::ErrorKind::Limit(_) => ErrorKind::Limit,
            polyrex::ErrorKind::Template => ErrorKind::Template,
            polyrex::ErrorKind::Flags | polyrex::ErrorKind::Input => ErrorKind::Argument,
            _ => ErrorKind::Pattern,
        };
        Error::because(kind, Reason::Library(error))
    }
}

impl From<Error> for ArrowError {
    fn from(error: Error) -> ArrowError {
        ArrowError::ExternalError(Box::new(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(class) = self.spark_class() {
            write!(f, "[{class}] ")?;
        }
        if let Some(row) = self.row() {
            write!(f, "row {row}: ")?;
        }
        if let Some(pattern) = self.pattern() {
            let ellipsis = if pattern.chars().nth(SHOWN_CHARS).is_some() { "..." } else { "" };
            write!(f, "pattern `{pattern:.SHOWN_CHARS$}{ellipsis}`: ")?;
        }
        if self.kind() == ErrorKind::Template {
            f.write_str("in the template, ")?;
        }
        match &self.0.reason {
            Reason::Library(error) => error.fmt(f),
            Reason::Message(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.reason {
            Reason::Library(error) => Some(error),
            Reason::Message(_) => None,
        }
    }
}
