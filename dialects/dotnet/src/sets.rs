//! The sets behind `\d`, `\s`, `\w` and `\p{...}`, and what it means to ignore case.
//!
//! A character above U+FFFF is two surrogates, whose category is `Cs`.

use std::collections::HashMap;
use std::sync::LazyLock;

use polyrex_ir::CharSet;
use polyrex_ir::utf16::{self, BMP, PAIRED};
use polyrex_syntax::cached;
use polyrex_syntax::case::Case;
use polyrex_syntax::sets::{ASCII_DIGIT, ASCII_SPACE, ASCII_WORD, unicode};
use polyrex_unicode::{blocks, general_categories, present_in, simple_lower};

use crate::flags::Flags;

const DOTTED_I: char = '\u{130}';

/// The same lower case. In the invariant culture `İ` has none.
const LOWER_CASE: Case = Case::new("invariant lower", |a, b| {
    let key = |c: char| if c == DOTTED_I || c.len_utf16() == 2 { c } else { simple_lower(c) };
    key(a) == key(b)
});

fn categories(names: &[&str]) -> CharSet {
    unicode(names).intersection(&BMP)
}

fn word_chars() -> CharSet {
    cached!(categories(&["L", "Mn", "Nd", "Pc"]))
}

/// What `\b` counts as part of a word, and what a name is made of.
fn boundary_chars() -> CharSet {
    cached!(word_chars().union(&unicode(&["Join_Control"])))
}

pub(crate) fn is_boundary_word(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { boundary_chars().contains(c) }
}

impl Flags {
    pub fn case(self) -> Case {
        if self.ignore_case { LOWER_CASE } else { Case::EXACT }
    }

    /// `\d`, `\s`, `\w`, or in upper case its complement.
    pub fn shorthand(self, letter: char) -> Option<CharSet> {
        let set = match (letter.to_ascii_lowercase(), self.ecmascript) {
            ('d', true) => ASCII_DIGIT,
            ('s', true) => ASCII_SPACE,
            ('w', true) => self.boundary_chars(),
            ('d', false) => cached!(categories(&["Nd"])),
            ('s', false) => cached!(categories(&["White_Space"])),
            ('w', false) => word_chars(),
            _ => return None,
        };
        Some(set.negated_if(letter.is_ascii_uppercase()))
    }

    pub fn boundary_chars(self) -> CharSet {
        match self.ecmascript {
            true => cached!(ASCII_WORD.union(&CharSet::single(DOTTED_I))),
            false => boundary_chars(),
        }
    }
}

/// A category by its short name. If case is ignored, each of `Lu`, `Ll` and `Lt` is all three.
pub(crate) fn category(name: &str, ignore_case: bool) -> Option<CharSet> {
    static CATEGORIES: LazyLock<HashMap<&str, CharSet>> = LazyLock::new(|| {
        let in_units = general_categories().iter().map(|category| {
            let (name, set) = (category.short_name(), category.set().intersection(&BMP));
            (name, if matches!(name, "C" | "Cs") { set.union(&PAIRED) } else { set })
        });
        in_units.collect()
    });
    match name {
        "LC" => None,
        "Lu" | "Ll" | "Lt" if ignore_case => CATEGORIES.get("LC").cloned(),
        _ => CATEGORIES.get(name).cloned(),
    }
}

/// `Is` and the name, without spaces, of a block that Unicode 4.0 had below U+10000.
pub(crate) fn block(name: &str) -> Option<CharSet> {
    static BLOCKS: LazyLock<HashMap<String, CharSet>> = LazyLock::new(|| {
        let known = present_in("4.0").unwrap_or_default();
        let old = blocks().iter().filter(|block| {
            block.last <= 0xFFFF && (block.set().is_empty() || !block.set().is_disjoint(&known))
        });
        old.map(|block| (block.name.replace(' ', ""), utf16::units(block.first, block.last)))
            .collect()
    });
    let name = match name.strip_prefix("Is")? {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => "PrivateUseArea",
        name => name,
    };
    BLOCKS.get(name).cloned()
}
