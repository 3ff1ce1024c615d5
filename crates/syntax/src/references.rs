//! References to groups that come later in the pattern, or not at all.
//!
//! When a parser meets `\2` in `(a)\2(b)`, it cannot yet know whether there is a second group. So
//! the first reading takes every reference on trust. If the end of the pattern shows that a number
//! was too high, or if a name had to be looked up, the pattern is read again with all of its groups
//! known. Most patterns are read once, and none more than twice.

use std::cell::Cell;

use polyrex_ir::{Error, Groups, Pattern};

/// What one reading of a pattern knows of the groups of the whole pattern.
#[derive(Debug, Default)]
pub struct References<'a> {
    /// All groups, unless this is the first reading.
    known: Option<&'a Groups>,
    highest_trusted: Cell<u32>,
    has_trusted_name: Cell<bool>,
}

impl<'a> References<'a> {
    /// Parses a pattern with `read`, and does so again if a reference could not be settled.
    pub fn resolve(
        mut read: impl FnMut(&References<'_>) -> Result<Pattern, Error>,
    ) -> Result<Pattern, Error> {
        let first = References::default();
        let pattern = read(&first)?;
        if first.highest_trusted.get() <= pattern.groups.count() && !first.has_trusted_name.get() {
            return Ok(pattern);
        }
        // The first tree is freed before the second is built.
        drop(pattern.root);
        read(&References::to(&pattern.groups))
    }

    /// For a further reading of a pattern that is known to have these `groups`.
    pub fn to(groups: &'a Groups) -> References<'a> {
        References { known: Some(groups), ..References::default() }
    }

    /// Whether the pattern has this group. The first reading assumes that it has.
    pub fn has_group(&self, index: u32) -> bool {
        self.highest_trusted.set(self.highest_trusted.get().max(index));
        self.known.is_none_or(|groups| index <= groups.count())
    }

    /// The groups with this name, or `None` on the first reading, whose result is then discarded.
    pub fn named(&self, name: &str) -> Option<&'a [u32]> {
        self.all().map(|groups| groups.named(name))
    }

    /// All groups, or `None` on the first reading, whose result is then discarded.
    pub fn all(&self) -> Option<&'a Groups> {
        self.has_trusted_name.set(true);
        self.known
    }
}
