use std::fmt;

/// Why a definition did not load, or a text was not lexed to its end.
#[derive(Clone, Debug)]
pub struct Error {
    place: String,
    cause: Cause,
}

#[derive(Clone, Debug)]
enum Cause {
    File(String),
    /// With the pattern, if there is one that it is about.
    Regex(crate::Error, Option<String>),
}

impl Error {
    pub(super) fn in_file(place: String, message: impl Into<String>) -> Error {
        Error { place, cause: Cause::File(message.into()) }
    }

    pub(super) fn in_regex(place: String, error: crate::Error, pattern: Option<&str>) -> Error {
        Error { place, cause: Cause::Regex(error, pattern.map(String::from)) }
    }

    /// Where it arose, in words: a file and most often a line of it, or a place in the text.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// The error behind it, if a pattern is bad or a limit was met.
    pub fn regex_error(&self) -> Option<&crate::Error> {
        match &self.cause {
            Cause::Regex(error, _) => Some(error),
            Cause::File(_) => None,
        }
    }

    /// The pattern that the span of [`regex_error`](Error::regex_error) points into.
    pub fn pattern(&self) -> Option<&str> {
        match &self.cause {
            Cause::Regex(_, pattern) => pattern.as_deref(),
            Cause::File(_) => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::File(message) => write!(f, "{}: {message}", self.place),
            Cause::Regex(error, _) => write!(f, "{}: {error}", self.place),
        }
    }
}

impl std::error::Error for Error {}
