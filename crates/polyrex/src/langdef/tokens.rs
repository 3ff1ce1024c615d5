//! Lexes a text as the editor would store it, and reports on the text as it is.

use std::ops::Range;

use super::{Error, Kind, Language};

/// Takes the place of a byte that is not UTF-8, so that `.` and `[^"]` match it. It is one byte too.
const SUBSTITUTE: char = '\x1A';

/// A token of a [`Language`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// What the definition says of it.
    pub kind: Kind,
    /// Its bytes in the text as it was given.
    pub span: Range<usize>,
    /// The line where it starts, from 1.
    pub line: usize,
    /// The character of that line where it starts, from 1.
    pub column: usize,
    /// How many scopes it lies in.
    pub depth: usize,
}

impl Language {
    /// The tokens of a `str` or of bytes, which cover it without gaps.
    ///
    /// Patterns see the text as the editor would store it: CRLF and a lone CR are LF, and a byte that
    /// is not UTF-8 is U+001A. The spans are in the text as it was given.
    pub fn tokens(&self, text: impl AsRef<[u8]>) -> Result<Vec<Token>, Error> {
        let mut tokens = Vec::new();
        self.try_for_each_token(text, |token| {
            tokens.push(token);
            Ok::<(), Error>(())
        })?;
        Ok(tokens)
    }

    /// Calls `visit` with each of the [`tokens`](Self::tokens) as it is found, until the first error.
    pub fn try_for_each_token<E: From<Error>>(
        &self,
        text: impl AsRef<[u8]>,
        mut visit: impl FnMut(Token) -> Result<(), E>,
    ) -> Result<(), E> {
        let text = text.as_ref();
        let stored = as_stored(text);
        let mut tokens = self.lexer.tokens(&stored).peekable();
        let (mut at, mut line, mut column) = (0, 1, 1);
        while let Some(token) = tokens.next() {
            let token = token.map_err(|error| {
                Error::in_regex(format!("line {line}, column {column}"), error, None)
            })?;
            let (kind, mut range) = (&self.kinds[*token.kind()], token.range());
            // A missing language has no rules, and gives a token a line rather than a character.
            while kind.0.is_plain
                && !stored[..range.end].ends_with('\n')
                && let Some(Ok(next)) =
                    tokens.next_if(|next| next.as_ref().is_ok_and(|it| it.kind() == token.kind()))
            {
                range.end = next.range().end;
            }
            let mut token =
                Token { kind: kind.clone(), span: at..at, line, column, depth: token.depth() };
            for c in stored[range].chars() {
                at += c.len_utf8() + usize::from(text[at..].starts_with(b"\r\n"));
                (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            token.span.end = at;
            visit(token)?;
        }
        Ok(())
    }
}

fn as_stored(text: &[u8]) -> String {
    let mut stored = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        stored.push_str(&chunk.valid().replace("\r\n", "\n").replace('\r', "\n"));
        stored.extend(chunk.invalid().iter().map(|_| SUBSTITUTE));
    }
    stored
}
