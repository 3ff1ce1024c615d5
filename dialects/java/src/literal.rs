//! Plain text: the `LITERAL` flag, and the pattern for a given text.

use polyrex_ir::{Node, Span};

use crate::case;
use crate::parser::Parser;

impl Parser<'_> {
    /// A pattern under `L`, where only `i` and `u` still count.
    pub fn plain_text(&self, text: &str) -> Node {
        let characters = text.char_indices().map(|(at, c)| {
            Node::set(case::character(c.into(), self.flags), Span::new(at, at + c.len_utf8()))
        });
        Node::concat(characters.collect(), Span::new(0, text.len()))
    }
}

/// A pattern for `text` that also holds under `x` and inside a class.
pub(crate) fn escape(text: &str) -> String {
    let mut pattern = String::with_capacity(text.len());
    for c in text.chars() {
        if "\\.[]{}()*+?^$|&-# \t\n\x0B\x0C\r".contains(c) {
            pattern.push('\\');
        }
        pattern.push(c);
    }
    pattern
}
