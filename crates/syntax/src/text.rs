//! Places in pattern text, and text that stands for itself.

use polyrex_ir::{Node, Span};

/// The input without its first character, so that an error can cover the one at fault.
pub fn past_next(input: &str) -> &str {
    let mut chars = input.chars();
    chars.next();
    chars.as_str()
}

/// The text between two inputs.
pub fn between<'a>(before: &'a str, after: &str) -> &'a str {
    &before[..before.len() - after.len()]
}

/// A whole pattern in which every character is a `literal`.
pub fn plain(pattern: &str, literal: impl Fn(char, Span) -> Node) -> Node {
    let chars = pattern.char_indices().map(|(at, c)| literal(c, Span::new(at, at + c.len_utf8())));
    Node::concat(chars.collect(), Span::new(0, pattern.len()))
}
