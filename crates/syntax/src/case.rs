//! Ways of ignoring case in which one character matches one other.

use polyrex_ir::{CharSet, Folding, Span};
use polyrex_unicode::{case_orbit, simple_fold, widen, widening_cost};

use crate::{Checked, Context};

/// How a backreference compares.
pub const ASCII_FOLDING: Folding =
    Folding::Pairwise { name: "ascii", alike: |a, b| a.eq_ignore_ascii_case(&b) };

/// `c`, and its other case if it is an ASCII letter.
#[inline]
pub fn ascii_variants(c: char) -> CharSet {
    CharSet::from_iter([c.to_ascii_uppercase(), c.to_ascii_lowercase()])
}

/// Which characters count as the same. Those that do must share a [`case_orbit`].
#[derive(Clone, Copy, Debug)]
pub struct Case(Folding);

impl Case {
    /// Case is not ignored.
    pub const EXACT: Case = Case(Folding::Exact);
    /// Only that of ASCII letters is.
    pub const ASCII: Case = Case(ASCII_FOLDING);
    /// Unicode's simple case folding.
    pub const SIMPLE: Case = Case::new("simple", |a, b| simple_fold(a) == simple_fold(b));

    /// A flavor's own rule. The name stands for it in comparisons.
    pub const fn new(name: &'static str, alike: fn(char, char) -> bool) -> Case {
        Case(Folding::Pairwise { name, alike })
    }

    /// The same rule, for a backreference.
    pub fn folding(self) -> Folding {
        self.0
    }

    /// What `c` matches.
    #[inline]
    pub fn variants(self, c: char) -> CharSet {
        let Folding::Pairwise { alike, .. } = self.0 else { return CharSet::single(c) };
        case_orbit(c).iter().copied().filter(|&other| alike(c, other)).chain([c]).collect()
    }

    /// What a code point matches. No text holds a surrogate.
    #[inline]
    pub fn variants_of_code(self, code: u32) -> CharSet {
        char::from_u32(code).map_or_else(CharSet::empty, |c| self.variants(c))
    }

    /// What the members of `set` match.
    pub fn widen(self, set: CharSet, cx: &Context<'_>, span: Span) -> Checked<CharSet> {
        let Folding::Pairwise { alike, .. } = self.0 else { return Ok(set) };
        cx.charge(widening_cost(&set), span)?;
        Ok(widen(&set, alike))
    }
}
