//! In single-byte mode a dialect sees each byte of a pattern or a template as one character.

use polyrex_ir::{Error, Span};

/// Runs `parse` on `bytes` as characters, and points its error back at the bytes.
pub(crate) fn parse<T>(
    bytes: &[u8],
    parse: impl FnOnce(&str) -> Result<T, Error>,
) -> Result<T, Error> {
    let widened: String = bytes.iter().copied().map(char::from).collect();
    parse(&widened).map_err(|error| {
        let Some(span) = error.span().map(Span::range) else { return error };
        let narrow = |offset| widened.char_indices().take_while(|&(at, _)| at < offset).count();
        error.at(Span::new(narrow(span.start), narrow(span.end)))
    })
}
