//! The form in which serde sees an [`Error`].

use polyrex_ir as ir;

use super::{Error, ErrorKind, Limit};

#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename = "Error")]
pub(super) struct Record {
    kind: ErrorKind,
    message: String,
    span: Option<[usize; 2]>,
    hint: Option<String>,
    code: Option<String>,
    pattern_index: Option<usize>,
}

impl From<Error> for Record {
    fn from(error: Error) -> Record {
        Record {
            kind: error.kind(),
            message: error.message().to_owned(),
            span: error.span().map(|span| [span.start, span.end]),
            hint: error.hint().map(String::from),
            code: error.code().map(String::from),
            pattern_index: error.pattern_index(),
        }
    }
}

impl TryFrom<Record> for Error {
    type Error = &'static str;

    fn try_from(record: Record) -> Result<Error, &'static str> {
        let mut error = ir::Error::new(inner_kind(record.kind), record.message);
        if let Some([start, end]) = record.span {
            let span = ir::Span::new(start, end);
            if start > end || span.range() != (start..end) {
                return Err("the span is reversed or too large");
            }
            error = error.at(span);
        }
        error = record.hint.into_iter().fold(error, ir::Error::with_hint);
        error = record.code.into_iter().fold(error, ir::Error::with_code);
        error = record.pattern_index.into_iter().fold(error, ir::Error::in_pattern);
        Ok(error.into())
    }
}

fn inner_kind(kind: ErrorKind) -> ir::ErrorKind {
    match kind {
        ErrorKind::Syntax => ir::ErrorKind::Syntax,
        ErrorKind::Flags => ir::ErrorKind::Flags,
        ErrorKind::Template => ir::ErrorKind::Template,
        ErrorKind::Unsupported => ir::ErrorKind::Unsupported,
        ErrorKind::Input => ir::ErrorKind::Input,
        ErrorKind::NotLinear => ir::ErrorKind::NotLinear,
        ErrorKind::Limit(limit) => ir::ErrorKind::Limit(match limit {
            Limit::PatternLength => ir::Limit::PatternLength,
            Limit::Nesting => ir::Limit::Nesting,
            Limit::Size => ir::Limit::Size,
            Limit::BacktrackMemory => ir::Limit::BacktrackMemory,
            Limit::Steps => ir::Limit::Steps,
            Limit::States => ir::Limit::States,
        }),
    }
}
