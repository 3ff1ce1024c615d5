//! Lexes a text as the editor would store it, and reports on the text as it is.

use std::ops::Range;

use anyhow::{Context, Result};

use super::{Kind, Language};

/// Takes the place of a byte that is not UTF-8, so that `.` and `[^"]` match it. It is one byte too.
const SUBSTITUTE: char = '\x1A';

/// A token of a [`Language`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'l> {
    /// What the definition says of it.
    pub kind: &'l Kind,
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
    /// Calls `visit` with each token of `text`. Patterns see CRLF and a lone CR as LF, and the spans
    /// cover `text` itself without gaps.
    pub fn lex<'l>(
        &'l self,
        text: &[u8],
        mut visit: impl FnMut(Token<'l>) -> Result<()>,
    ) -> Result<()> {
        let stored = as_stored(text);
        let mut tokens = self.lexer.tokens(&stored).peekable();
        let (mut at, mut line, mut column) = (0, 1, 1);
        while let Some(token) = tokens.next() {
            let token = token.with_context(|| format!("line {line}, column {column}"))?;
            let (kind, mut range) = (&self.kinds[*token.kind()], token.range());
            // A missing language has no rules, and gives a token a line rather than a character.
            while kind.is_plain
                && !stored[..range.end].ends_with('\n')
                && let Some(Ok(next)) =
                    tokens.next_if(|next| next.as_ref().is_ok_and(|it| it.kind() == token.kind()))
            {
                range.end = next.range().end;
            }
            let mut token = Token { kind, span: at..at, line, column, depth: token.depth() };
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
