//! How likely a text is to turn up.

use std::sync::LazyLock;

use polyrex_ir::CharSet;
use polyrex_unicode::general_category;

use super::Plainness;

/// Printable ASCII, tabs, line breaks, and the accented letters of Latin-1.
const EVERYDAY: CharSet = CharSet::from_table(&[
    ('\t', '\n'),
    ('\r', '\r'),
    (' ', '~'),
    ('À', 'Ö'),
    ('Ø', 'ö'),
    ('ø', 'ÿ'),
]);

static UNCOMMON: LazyLock<CharSet> = LazyLock::new(|| {
    let visible = ["L", "N", "P", "S"].into_iter().filter_map(general_category);
    visible.chain([CharSet::single('\u{A0}')]).collect()
});

/// By the rarest character of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rarity {
    Printable,
    Everyday,
    /// Another letter, digit or symbol, or a no-break space.
    Uncommon,
    Rare,
}

/// The characters that are no surprise in the texts of a pattern, which include its own.
pub(super) fn everyday(source: &str) -> CharSet {
    EVERYDAY.union(&CharSet::of(source))
}

pub(super) fn of(text: &str, everyday: &CharSet) -> Rarity {
    let rarity = |c| match c {
        _ if Plainness::Printable.chars().contains(c) => Rarity::Printable,
        _ if everyday.contains(c) => Rarity::Everyday,
        _ if UNCOMMON.contains(c) => Rarity::Uncommon,
        _ => Rarity::Rare,
    };
    text.chars().map(rarity).max().unwrap_or(Rarity::Printable)
}
