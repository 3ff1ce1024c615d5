//! How to write a Python pattern. It keeps to what every release from 3.11.5 on reads alike.

use polyrex_syntax::notation::{
    Characters, Flags, Lookaround, Lookbehind, Mode, Names, Notation, Operators, Possessive,
    References,
};
use polyrex_syntax::spelling::{escapes, inline_flags, without_escapes};

use crate::atom::MAX_COUNT;

pub(crate) const NOTATION: Notation = Notation {
    operators: Operators {
        names: Some(Names { open: "(?P<", reference: ("(?P=", ")"), ..Names::ANGLED }),
        atomic: true,
        // In `(?:(a)|b)*+` on `ab`, 3.11 moves the start of the group to the `b`.
        possessive: Some(Possessive {
            backtracks_between_iterations: false,
            restores_groups: false,
        }),
        max_count: MAX_COUNT,
        ..Operators::COMMON
    },
    characters: Characters {
        by_number: |c| {
            Some(match u32::from(c) {
                code @ ..=0xFF => format!(r"\x{code:02X}"),
                code @ ..=0xFFFF => format!(r"\u{code:04X}"),
                code => format!(r"\U{code:08X}"),
            })
        },
        ..Characters::COMMON
    },
    // Before 3.14 there is no `\z`, and `\B` does not match in an empty text.
    assertions: &[r"\A", "^", r"\Z", "$", "(?m:^)", "(?m:$)", r"\b", r"(?a:\b)"],
    modes: &[Mode::PLAIN, Mode::prefix("(?i)")],
    flags: Flags::Inline("aimsx"),
    ascii_caseless: Some("(?ai:"),
    lookaround: Lookaround::Fixed,
    lookbehind: Lookbehind {
        longest: MAX_COUNT as usize,
        refers_to_own_groups: false,
        ..Lookbehind::UNLIMITED
    },
    references: References {
        caseless: &["(?i:", "(?ai:"],
        conditionals: true,
        ..References::up_to(99)
    },
    has_older_releases: true,
    is_portable,
    ..Notation::COMMON
};

fn is_portable(text: &str, _: bool) -> bool {
    let bare = without_escapes(text);
    // The names in `\N{..}` depend on the release.
    let is_new = escapes(text).any(|escape| escape.starts_with(['z', 'N']));
    // These draw a warning that their meaning will change.
    let is_reserved =
        bare.contains('[') && ["[[", "&&", "--", "~~", "||"].iter().any(|pair| bare.contains(pair));
    // A search for `(?a:\W)` picks its starts by the outer flags, and so misses `é`.
    let switches_shorthands = inline_flags(text).any(|(letters, after)| {
        letters.contains(['a', 'u']) && after.starts_with(':') && !after.starts_with(r":\b)")
    }) && escapes(text)
        .any(|escape| escape.starts_with(['d', 'D', 's', 'S', 'w', 'W']));
    !is_new && !is_reserved && !switches_shorthands
}
