//! `\p{...}` and `\P{...}`, with Perl's loose names.

use nom::Parser as _;
use nom::branch::alt;
use nom::character::complete::satisfy;
use nom::combinator::recognize;
use nom::sequence::preceded;
use polyrex_ir::{CharSet, Error, Span};
use polyrex_syntax::sets::VERTICAL_SPACE;
use polyrex_syntax::{Checked, Parsed, char, fail, required};
use polyrex_unicode as unicode;
use polyrex_unicode::{Block, NamedSet};

use crate::flags::Charset;
use crate::parser::Parser;
use crate::{names, numeric, sets};

/// What to charge, in bytes, for the time that finding a property takes.
const LOOKUP_COST: usize = 1 << 10;

/// The same for reading all the names of characters.
const NAME_SEARCH_COST: usize = 2 << 20;

/// What a property's name turns out to be.
enum Found {
    Set(CharSet),
    /// Perl knows it; polyrex does not.
    Unsupported(&'static str),
}

impl<'a> Parser<'a> {
    /// `L`, `{Name}`, `{^Name}` or `{Name=Value}`, after the `\p` or `\P` at `start`.
    pub fn property(
        &mut self,
        start: &'a str,
        input: &'a str,
        negated: bool,
    ) -> Parsed<'a, CharSet> {
        let braced = preceded(char('{'), self.up_to_brace(start));
        let letter = recognize(satisfy(|c| c.is_ascii_alphabetic()));
        let malformed = |at| self.cx.syntax_error(start, at, r"\p needs a letter or {name}");
        let (rest, text) = required(alt((braced, letter)), malformed).parse(input)?;
        let span = self.cx.span(start, rest);
        let text = text.trim_matches(is_space);
        let negated = negated != text.starts_with('^');
        let text = text.strip_prefix('^').unwrap_or(text).trim_matches(is_space);
        self.cx.charge(LOOKUP_COST, span)?;
        let set = match self.find_property(text.strip_prefix("utf8::").unwrap_or(text), span)? {
            Some(Found::Set(set)) => set.negated_if(negated),
            Some(Found::Unsupported(what)) => {
                self.refuse(start, rest, format!("{what} is not supported"));
                CharSet::empty()
            }
            None => return Err(fail(unknown(text, span))),
        };
        self.cx.charge(set.heap_size(), span)?;
        Ok((rest, set))
    }

    fn find_property(&self, text: &str, span: Span) -> Checked<Option<Found>> {
        let ignore_case = self.flags.ignore_case;
        let Some((property, value)) = text.split_once(['=', ':']) else {
            return Ok(single_form(&loose(text), ignore_case).map(Found::Set));
        };
        // Here, unlike in the single form, the case of `Is` counts.
        let property = loose(property.strip_prefix("Is").unwrap_or(property));
        let value = value.trim_matches(is_space);
        Ok(match property.as_str() {
            _ if is_wildcard(value) => Some(Found::Unsupported("a wildcard in a property value")),
            "identifierstatus" => Some(Found::Unsupported("the property Identifier_Status")),
            "identifiertype" => Some(Found::Unsupported("the property Identifier_Type")),
            "na" | "name" => self.by_character_name(value, span)?,
            _ => compound_form(&property, value, ignore_case).map(Found::Set),
        })
    }

    fn by_character_name(&self, value: &str, span: Span) -> Checked<Option<Found>> {
        let upper = value.to_ascii_uppercase().replace('_', " ");
        if unicode::named_sequence(&upper).is_some() {
            return Ok(Some(Found::Unsupported(r"a named sequence in \p{Name=...}")));
        }
        let mut found = names::by_name(&upper);
        if found.is_none() {
            self.cx.charge(NAME_SEARCH_COST, span)?;
            found = names::by_loose_name(&loose(value));
        }
        // Unlike other properties, a name stands for a character, which `i` folds.
        found.map(|c| self.with_other_cases(CharSet::single(c), span).map(Found::Set)).transpose()
    }
}

fn unknown(text: &str, span: Span) -> Error {
    let error = Error::syntax(span, "unknown property");
    if text.starts_with("java") {
        error.with_hint(r"that is Java's; Perl has \p{Lower}, \p{Alpha} and the like")
    } else if text.starts_with("Is") || text.starts_with("In") {
        error.with_hint("properties that Perl code defines are not available")
    } else {
        error
    }
}

fn is_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ')
}

fn loose_chars(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|&c| !is_space(c) && c != '_' && c != '-').map(|c| c.to_ascii_lowercase())
}

/// A name without its case, spaces, underscores and hyphens. `L_` and `L&` are `LC`, not `L`.
fn loose(name: &str) -> String {
    let key: String = loose_chars(name).collect();
    match key.as_str() {
        "l" if name.ends_with('_') => "lc".to_owned(),
        "l&" | "isl&" => "lc".to_owned(),
        _ => key,
    }
}

/// Whether `key` is the loose form of `name`.
pub(crate) fn is_loosely(name: &str, key: &str) -> bool {
    loose_chars(name).eq(key.chars())
}

fn has_name(names: &[&str], key: &str) -> bool {
    names.iter().any(|name| is_loosely(name, key))
}

fn find<'s>(sets: &'s [NamedSet], key: &str) -> Option<&'s NamedSet> {
    sets.iter().find(|set| has_name(set.names(), key))
}

/// A pattern between delimiters, as in `\p{nv=/\A[0-5]\z/}`.
fn is_wildcard(value: &str) -> bool {
    let close = match value.strip_prefix('\\').unwrap_or(value).chars().next() {
        Some('(') => ')',
        Some('[') => ']',
        Some('<') => '>',
        Some(c) if c.is_ascii_punctuation() && !"+-_{".contains(c) => c,
        _ => return false,
    };
    value.len() > 1 && value.ends_with(close)
}

/// `\p{Name}`. A block has the last claim on a name, and a script means its extensions.
fn single_form(key: &str, ignore_case: bool) -> Option<CharSet> {
    let by_key = |key: &str| {
        category(key, ignore_case)
            .or_else(|| binary(key, ignore_case))
            .or_else(|| perl_extension(key, ignore_case))
            .or_else(|| script(unicode::scripts_with_extensions(), key))
            .or_else(|| block(key))
    };
    by_key(key)
        .or_else(|| by_key(key.strip_prefix("is")?))
        .or_else(|| block(key.strip_prefix("in")?))
}

/// `\p{Property=Value}`.
fn compound_form(property: &str, value: &str, ignore_case: bool) -> Option<CharSet> {
    let key = &loose(value);
    match (property, key.as_str()) {
        ("gc" | "generalcategory" | "category", _) => category(key, ignore_case),
        ("sc" | "script", _) => script(unicode::scripts(), key),
        ("scx" | "scriptextensions", _) => script(unicode::scripts_with_extensions(), key),
        ("blk" | "block", _) => block(key),
        ("in" | "presentin", _) => {
            let age = enumerated("age", value)?;
            unicode::present_in(age.short_name()).or_else(|| Some(age.set()))
        }
        ("nv" | "numericvalue", "nan") => Some(enumerated("nt", "None")?.set()),
        ("nv" | "numericvalue", _) => numeric::with_value(value),
        ("dt" | "decompositiontype", "noncanon" | "noncanonical") => {
            let [none, canonical] = ["None", "Canonical"].map(|value| enumerated("dt", value));
            Some(none?.set().union(&canonical?.set()).complement())
        }
        _ => match binary(property, ignore_case) {
            Some(set) if has_name(&["y", "yes", "t", "true"], key) => Some(set),
            Some(set) => has_name(&["n", "no", "f", "false"], key).then(|| set.complement()),
            None => enumerated(property, value).map(NamedSet::set),
        },
    }
}

fn enumerated(property: &str, value: &str) -> Option<&'static NamedSet> {
    let mut properties = unicode::enumerated_properties().iter();
    let property = properties.find(|known| has_name(known.names(), property))?;
    let is_number = value.starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '-');
    let key = match property.names()[0] {
        name @ ("age" | "ccc") if is_number => numeric::canonical(value, name == "age")?,
        _ => loose(value),
    };
    find(property.values(), &key)
}

/// Under `i`, the properties of case take either case.
fn category(key: &str, ignore_case: bool) -> Option<CharSet> {
    let category = find(unicode::general_categories(), key)?;
    match category.short_name() {
        "Lu" | "Ll" if ignore_case => unicode::general_category("LC"),
        "Lt" if ignore_case => unicode::binary_property("Cased"),
        _ => Some(category.set()),
    }
}

fn binary(key: &str, ignore_case: bool) -> Option<CharSet> {
    let property = find(unicode::binary_properties(), key)?;
    match property.long_name() {
        "Uppercase" | "Lowercase" if ignore_case => unicode::binary_property("Cased"),
        // Perl hides the properties that only serve to derive others, and the obsolete ones.
        "Grapheme_Link" => None,
        name if name.starts_with("Other_") || name.starts_with("Expands_On_") => None,
        _ => Some(property.set()),
    }
}

fn script(scripts: &[NamedSet], key: &str) -> Option<CharSet> {
    find(scripts, key).map(NamedSet::set).filter(|set| !set.is_empty())
}

fn block(key: &str) -> Option<CharSet> {
    let blocks = unicode::blocks().iter();
    match key {
        "nb" | "noblock" => Some(blocks.map(Block::set).collect::<CharSet>().complement()),
        _ => blocks.into_iter().find(|block| has_name(block.aliases, key)).map(Block::set),
    }
}

/// The names that Perl adds to Unicode's.
fn perl_extension(key: &str, ignore_case: bool) -> Option<CharSet> {
    let class = |name, charset| sets::by_name(name, charset, ignore_case);
    match key {
        "all" | "any" | "unicode" => Some(CharSet::all()),
        "assigned" => Some(unicode::general_category("Cn")?.complement()),
        "title" | "titlecase" => category("lt", ignore_case),
        "horizspace" => class("blank", Charset::Unicode),
        "vertspace" => Some(VERTICAL_SPACE),
        "perlspace" => class("space", Charset::Ascii),
        "perlword" => class("word", Charset::Ascii),
        "spaceperl" | "xperlspace" => class("space", Charset::Unicode),
        "posixascii" | "xposixascii" => None,
        _ => match key.strip_prefix("posix") {
            Some(name) => class(name, Charset::Ascii),
            None => class(key.strip_prefix("xposix").unwrap_or(key), Charset::Unicode),
        },
    }
}
