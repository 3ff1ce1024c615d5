use nom::error::ParseError;
use polyrex_ir::Error;

/// The result of a grammar rule: the rest of the input and a value.
pub type Parsed<'a, T> = nom::IResult<&'a str, T, Failure>;

/// The result of a step that consumes no input.
pub type Checked<T> = Result<T, Rejection>;

/// A [`Failure`] as nom passes it on.
pub type Rejection = nom::Err<Failure>;

/// Why a grammar rule gave no value.
#[derive(Debug)]
pub enum Failure {
    /// The rule does not apply here; another may.
    Mismatch {
        /// The bytes of input that were left.
        remaining: usize,
    },
    /// The pattern is wrong.
    Fatal(Error),
}

impl ParseError<&str> for Failure {
    #[inline]
    fn from_error_kind(input: &str, _: nom::error::ErrorKind) -> Failure {
        Failure::Mismatch { remaining: input.len() }
    }

    #[inline]
    fn append(_: &str, _: nom::error::ErrorKind, other: Failure) -> Failure {
        other
    }
}

/// Stops the parse: no alternative is tried after this. It suits `Err(..)` and `map_err` alike.
pub fn fail(error: Error) -> Rejection {
    nom::Err::Failure(Failure::Fatal(error))
}

/// Says that a rule does not apply at `input`, so that the next alternative is tried.
#[inline]
pub(crate) fn mismatch(input: &str) -> Rejection {
    nom::Err::Error(Failure::Mismatch { remaining: input.len() })
}
