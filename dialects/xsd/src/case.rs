//! XPath's `i` flag, which widens characters and ranges but no class escape.

use polyrex_ir::{CharSet, Folding, Node, Span};
use polyrex_unicode::{full_lower, full_upper, widen};

use crate::parser::Parser;

pub(crate) const FOLDING: Folding = Folding::Pairwise { name: "xpath", alike: are_case_variants };

/// The relation is not transitive: `ϑ` and `ϴ` are each a variant of `θ`, but not of one another.
fn are_case_variants(a: char, b: char) -> bool {
    full_lower(a) == full_lower(b) || full_upper(a) == full_upper(b)
}

impl Parser<'_> {
    pub fn with_case_variants(&self, set: CharSet) -> CharSet {
        if self.flags.ignore_case { widen(&set, are_case_variants) } else { set }
    }

    pub fn literal(&self, c: char, span: Span) -> Node {
        Node::set(self.with_case_variants(CharSet::single(c)), span)
    }
}
