//! The names of characters, in `\N{...}` and `\p{Name=...}`.

use polyrex_ir::Error;
use polyrex_syntax::perl::BLANKS;
use polyrex_syntax::{Checked, fail};
use polyrex_unicode::{char_by_name, listed_names, name_aliases, named_sequence};

use crate::parser::Parser;
use crate::property::is_loosely;

/// What to charge, in bytes, for the time that finding a name takes.
const LOOKUP_COST: usize = 1 << 10;

impl Parser<'_> {
    /// The code points of a name, an alias, a named sequence, or a short form like `greek:alpha`.
    pub fn characters_named(&self, name: &str, start: &str, rest: &str) -> Checked<Vec<u64>> {
        let span = self.cx.span(start, rest);
        self.cx.charge(LOOKUP_COST, span)?;
        let single = by_name(name).or_else(|| by_short_form(name));
        match single.as_ref().map(std::slice::from_ref).or_else(|| named_sequence(name)) {
            Some(chars) => Ok(chars.iter().map(|&c| c.into()).collect()),
            None => Err(fail(Error::syntax(span, "unknown character name").with_hint(
                r"names are in upper case, as in \N{DIGIT ONE}; a code point is \N{U+31}",
            ))),
        }
    }
}

/// The character with exactly this name or alias.
pub(crate) fn by_name(name: &str) -> Option<char> {
    // Perl also has Unicode 1's names for four controls.
    let name = match name {
        "LINE FEED (LF)" => "LF",
        "FORM FEED (FF)" => "FF",
        "CARRIAGE RETURN (CR)" => "CR",
        "NEXT LINE (NEL)" => "NEL",
        _ => name,
    };
    let alias = || name_aliases().iter().find(|alias| alias.name == name);
    char_by_name(name).or_else(|| Some(alias()?.character))
}

/// `script:letter`, where any capital in the letter's name asks for the capital letter.
fn by_short_form(name: &str) -> Option<char> {
    let (script, letter) = name.split_once(':')?;
    let has_capital = letter.contains(|c: char| c.is_ascii_uppercase());
    let size = if has_capital { "CAPITAL" } else { "SMALL" };
    let [script, letter] = [script, letter].map(|s| s.trim_matches(BLANKS).to_ascii_uppercase());
    by_name(&format!("{script} {size} LETTER {letter}"))
        .or_else(|| by_name(&format!("{script} LETTER {letter}")))
}

/// The character whose name or alias has the loose form `key`. This reads every name.
pub(crate) fn by_loose_name(key: &str) -> Option<char> {
    let computed = ["HANGUL SYLLABLE ", "CJK UNIFIED IDEOGRAPH-", "TANGUT IDEOGRAPH-"];
    let by_prefix = |prefix: &str| {
        let (head, tail) = key.split_at_checked(prefix.matches(char::is_alphabetic).count())?;
        is_loosely(prefix, head)
            .then(|| char_by_name(&(prefix.to_owned() + &tail.to_uppercase())))?
    };
    let aliases = name_aliases().iter().map(|alias| (alias.name.to_owned(), alias.character));
    computed.into_iter().find_map(by_prefix).or_else(|| {
        aliases.chain(listed_names()).find(|(name, _)| is_loosely(name, key)).map(|(_, c)| c)
    })
}
