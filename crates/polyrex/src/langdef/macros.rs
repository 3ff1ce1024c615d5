//! Gives each pattern only the macros that it may call, since a builder copies those that it gets.

use std::collections::{HashMap, HashSet};

use crate::RegexBuilder;

/// The macros of one file, by name.
pub(super) struct Macros<'a>(HashMap<&'a str, &'a str>);

impl<'a> Macros<'a> {
    pub(super) fn new(definitions: &'a [(String, String)]) -> Macros<'a> {
        Macros(definitions.iter().map(|(name, pattern)| (&**name, &**pattern)).collect())
    }

    /// Defines all of them, so that the error for an unknown one can suggest another.
    pub(super) fn define_all(&self, builder: &mut RegexBuilder) {
        for (name, pattern) in &self.0 {
            builder.define_macro(name, pattern);
        }
    }

    /// Defines those that `source` names, directly or through others, and returns their length.
    pub(super) fn define_reachable(&self, source: &str, builder: &mut RegexBuilder) -> usize {
        let (mut unread, mut defined, mut length) = (vec![source], HashSet::new(), 0);
        while let Some(text) = unread.pop() {
            // Any word will do, in braces or not: a macro that is not called does no harm.
            for word in text.split(|c: char| !c.is_alphanumeric() && !"_-.".contains(c)) {
                if let Some(&pattern) = self.0.get(word)
                    && defined.insert(word)
                {
                    builder.define_macro(word, pattern);
                    unread.push(pattern);
                    length += word.len() + pattern.len();
                }
            }
        }
        length
    }
}
