//! The names inside `\p{..}`.
//!
//! Java has three lists besides scripts and blocks, and the form of the name decides which are
//! searched. That is why `\p{Alpha}` is ASCII while `\p{IsAlpha}` is not.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{opt, recognize};
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error, Span};
use polyrex_syntax::sets::{NO_BREAK_SPACE, unicode, unicode_word};
use polyrex_syntax::{Parsed, cached, char, fail};
use polyrex_unicode::general_categories;

use crate::atom::Atom;
use crate::flags::Flags;
use crate::names;
use crate::parser::Parser;
use crate::sets;

impl<'a> Parser<'a> {
    /// `{name}` or one letter, after the `\p` or `\P` at `start`.
    pub fn property(&self, start: &str, input: &'a str, negated: bool) -> Parsed<'a, Atom> {
        let braced = preceded(char('{'), self.token(self.braced_name(start)));
        let (rest, name) = self.token(alt((braced, recognize(opt(anychar))))).parse(input)?;
        let span = self.cx.span(start, rest);
        let set = lookup(name, self.flags).ok_or_else(|| fail(unknown(name, self.flags, span)))?;
        self.cx.charge_set(&set, span)?;
        Ok((rest, Atom::Class(set.negated_if(negated))))
    }
}

fn lookup(name: &str, flags: Flags) -> Option<CharSet> {
    let any_case = flags.ignore_case;
    if let Some((key, value)) = name.split_once('=') {
        return match key.to_lowercase().as_str() {
            "sc" | "script" => names::script(value),
            "blk" | "block" => names::block(value),
            "gc" | "general_category" => plain(value, any_case),
            _ => None,
        };
    }
    if let Some(name) = name.strip_prefix("In") {
        return names::block(name);
    }
    if let Some(name) = name.strip_prefix("Is") {
        let upper = name.to_uppercase();
        return (binary(&upper, any_case).or_else(|| unicode_posix(&upper, any_case)))
            .or_else(|| plain(name, any_case))
            .or_else(|| names::script(name));
    }
    let widened = flags.unicode_classes.then(|| unicode_posix(&name.to_uppercase(), any_case));
    widened.flatten().or_else(|| plain(name, any_case))
}

/// The error for a name that [`lookup`] does not know.
#[cold]
fn unknown(name: &str, flags: Flags, span: Span) -> Error {
    let error = Error::syntax(span, "unknown property");
    if name.starts_with('^') {
        return error.with_hint(r"Java negates a property with \P");
    }
    let category = general_categories()
        .iter()
        .find(|category| category.names().iter().any(|alias| alias.eq_ignore_ascii_case(name)));
    let bare = name.strip_prefix("Is").unwrap_or(name);
    let candidates = category.map(|category| category.short_name().to_owned()).into_iter();
    let mut candidates = candidates.chain([format!("Is{bare}"), format!("In{bare}")]);
    match candidates.find(|candidate| lookup(candidate, flags).is_some()) {
        Some(known) => error.with_hint(format!(r"Java writes \p{{{known}}}")),
        None => error,
    }
}

/// The names that need no prefix. They are case-sensitive.
fn plain(name: &str, any_case: bool) -> Option<CharSet> {
    if let Some(method) = name.strip_prefix("java") {
        return character_method(method, any_case);
    }
    Some(match name {
        "Lu" | "Ll" | "Lt" if any_case => unicode(&["LC"]),
        "LD" => letter_or_digit(),
        "L1" => CharSet::range('\0', 'ÿ'),
        "all" => CharSet::all(),
        _ => match general_categories().iter().find(|category| category.short_name() == name) {
            Some(category) => category.set(),
            None => ascii_posix(name, any_case)?,
        },
    })
}

fn ascii_posix(name: &str, any_case: bool) -> Option<CharSet> {
    Some(CharSet::from_table(match name {
        "Lower" if !any_case => &[('a', 'z')],
        "Upper" if !any_case => &[('A', 'Z')],
        "Alpha" | "Lower" | "Upper" => &[('A', 'Z'), ('a', 'z')],
        "Alnum" => return Some(sets::ASCII_ALNUM),
        "ASCII" => &[('\0', '\x7F')],
        "Blank" => &[('\t', '\t'), (' ', ' ')],
        "Cntrl" => &[('\0', '\x1F'), ('\x7F', '\x7F')],
        "Digit" => return Some(sets::ASCII_DIGIT),
        "Graph" => &[('!', '~')],
        "Print" => &[(' ', '~')],
        "Punct" => &[('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
        "Space" => return Some(sets::ASCII_SPACE),
        "XDigit" => &[('0', '9'), ('A', 'F'), ('a', 'f')],
        _ => return None,
    }))
}

/// The POSIX names as they are after `Is` or under `U`.
fn unicode_posix(upper_name: &str, any_case: bool) -> Option<CharSet> {
    Some(match upper_name {
        "ALNUM" => cached!(unicode(&["Alphabetic", "Nd"])),
        "ALPHA" => unicode(&["Alphabetic"]),
        "BLANK" => unicode(&["Zs"]).union(&CharSet::single('\t')),
        "CNTRL" => unicode(&["Cc"]),
        "DIGIT" => unicode(&["Nd"]),
        "GRAPH" => cached!(unicode(&["Z", "Cc", "Cn"]).complement()),
        "LOWER" => cased("Lowercase", any_case),
        "PRINT" => cached!(unicode(&["Zl", "Zp", "Cc", "Cn"]).complement()),
        "PUNCT" => unicode(&["P"]),
        "SPACE" => unicode(&["White_Space"]),
        "UPPER" => cased("Uppercase", any_case),
        "XDIGIT" => cached!(unicode(&["Nd", "Hex_Digit"])),
        _ => return None,
    })
}

/// The binary properties, which need `Is`.
fn binary(upper_name: &str, any_case: bool) -> Option<CharSet> {
    Some(unicode(&[match upper_name {
        "ALPHABETIC" => "Alphabetic",
        "ASSIGNED" => return Some(assigned()),
        "CONTROL" => "Cc",
        "EMOJI" => "Emoji",
        "EMOJI_COMPONENT" => "Emoji_Component",
        "EMOJI_MODIFIER" => "Emoji_Modifier",
        "EMOJI_MODIFIER_BASE" => "Emoji_Modifier_Base",
        "EMOJI_PRESENTATION" => "Emoji_Presentation",
        "EXTENDED_PICTOGRAPHIC" => "Extended_Pictographic",
        // Unlike Unicode's property, it has every decimal digit.
        "HEX_DIGIT" | "HEXDIGIT" => return unicode_posix("XDIGIT", any_case),
        "IDEOGRAPHIC" => "Ideographic",
        "JOIN_CONTROL" | "JOINCONTROL" => "Join_Control",
        "LETTER" => "L",
        "LOWERCASE" => return Some(cased("Lowercase", any_case)),
        "NONCHARACTER_CODE_POINT" | "NONCHARACTERCODEPOINT" => "Noncharacter_Code_Point",
        "PUNCTUATION" => "P",
        "TITLECASE" => return Some(cased("Lt", any_case)),
        "UPPERCASE" => return Some(cased("Uppercase", any_case)),
        "WHITE_SPACE" | "WHITESPACE" => "White_Space",
        "WORD" => return Some(unicode_word()),
        _ => return None,
    }]))
}

/// The characters for which `Character.is` + `method` is true.
fn character_method(method: &str, any_case: bool) -> Option<CharSet> {
    // A letter that Unicode keeps out of identifiers, being pattern syntax, and Java does not.
    const VERTICAL_TILDE: CharSet = CharSet::single('\u{2E2F}');
    Some(match method {
        "Alphabetic" => unicode(&["Alphabetic"]),
        "Defined" => assigned(),
        "Digit" => unicode(&["Nd"]),
        "ISOControl" => unicode(&["Cc"]),
        "IdentifierIgnorable" => ignorable(),
        "Ideographic" => unicode(&["Ideographic"]),
        "JavaIdentifierPart" => {
            cached!(unicode(&["L", "Nl", "Sc", "Pc", "Nd", "Mc", "Mn"]).union(&ignorable()))
        }
        "JavaIdentifierStart" => cached!(unicode(&["L", "Nl", "Sc", "Pc"])),
        "Letter" => unicode(&["L"]),
        "LetterOrDigit" => letter_or_digit(),
        "LowerCase" => cased("Lowercase", any_case),
        "Mirrored" => unicode(&["Bidi_Mirrored"]),
        "SpaceChar" => unicode(&["Z"]),
        "TitleCase" => cased("Lt", any_case),
        "UnicodeIdentifierPart" => {
            cached!(unicode(&["ID_Continue"]).union(&VERTICAL_TILDE).union(&ignorable()))
        }
        "UnicodeIdentifierStart" => cached!(unicode(&["ID_Start"]).union(&VERTICAL_TILDE)),
        "UpperCase" => cased("Uppercase", any_case),
        "Whitespace" => {
            let breaking = unicode(&["Z"]).difference(&NO_BREAK_SPACE);
            breaking.union(&CharSet::from_table(&[('\t', '\r'), ('\x1C', '\x1F')]))
        }
        _ => return None,
    })
}

/// Under `i`, even without `u`, a property that names one case means any.
fn cased(name: &str, any_case: bool) -> CharSet {
    unicode(&[if any_case { "Cased" } else { name }])
}

fn assigned() -> CharSet {
    cached!(unicode(&["Cn"]).complement())
}

fn letter_or_digit() -> CharSet {
    cached!(unicode(&["L", "Nd"]))
}

fn ignorable() -> CharSet {
    let controls = CharSet::from_table(&[('\0', '\x08'), ('\x0E', '\x1B'), ('\x7F', '\u{9F}')]);
    unicode(&["Cf"]).union(&controls)
}
