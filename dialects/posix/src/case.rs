//! REG_ICASE and sed's case escapes, in terms of `towupper` and `towlower`.

use polyrex_ir::{CaseChange, CharSet, Folding};
use polyrex_syntax::case::{ASCII_FOLDING, ascii_variants};
use polyrex_unicode::{case_orbit, simple_lower, simple_upper, widen};

use crate::locale::{Class, ClassCache, Locale};

impl Locale {
    /// The characters with the same upper case as `c`: `ſ` is an `s`, but the Kelvin sign no `k`.
    pub fn equal_ignoring_case(self, c: char) -> CharSet {
        match self {
            Locale::C => ascii_variants(c),
            Locale::Utf8 => {
                let equals = case_orbit(c).iter().copied().filter(|&other| same_upper(c, other));
                equals.chain([c]).collect()
            }
        }
    }

    /// `set` and the characters whose upper or lower case is in it.
    pub fn with_a_case_in(self, set: &CharSet) -> CharSet {
        let widened = widen(&self.classified(set.clone()), |member, candidate| {
            simple_upper(candidate) == member || simple_lower(candidate) == member
        });
        set.union(&self.classified(widened))
    }

    pub fn class_ignoring_case(self, class: Class) -> CharSet {
        static CLASSES: ClassCache = ClassCache::new();
        let widened = || Locale::Utf8.with_a_case_in(&Locale::Utf8.class(class));
        self.classified(CLASSES.get(class, widened))
    }

    /// How a back-reference compares texts under REG_ICASE.
    pub fn folding(self) -> Folding {
        match self {
            Locale::C => ASCII_FOLDING,
            Locale::Utf8 => Folding::Pairwise { name: "same-upper", alike: same_upper },
        }
    }

    pub fn upper_casing(self) -> CaseChange {
        match self {
            Locale::C => {
                CaseChange { name: "ascii-upper", apply: |c, out| out.push(c.to_ascii_uppercase()) }
            }
            Locale::Utf8 => {
                CaseChange { name: "simple-upper", apply: |c, out| out.push(simple_upper(c)) }
            }
        }
    }

    pub fn lower_casing(self) -> CaseChange {
        match self {
            Locale::C => {
                CaseChange { name: "ascii-lower", apply: |c, out| out.push(c.to_ascii_lowercase()) }
            }
            Locale::Utf8 => {
                CaseChange { name: "simple-lower", apply: |c, out| out.push(simple_lower(c)) }
            }
        }
    }
}

fn same_upper(a: char, b: char) -> bool {
    simple_upper(a) == simple_upper(b)
}
