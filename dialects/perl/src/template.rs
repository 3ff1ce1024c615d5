//! Replacements: the part of Perl's double-quoted strings that needs no Perl to evaluate.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while};
use nom::character::complete::{anychar, one_of, satisfy};
use nom::combinator::{map_opt, opt, recognize, value};
use nom::sequence::{delimited, preceded};
use polyrex_ir::{CaseChange, CaseReach, Error, GroupList, Groups, Piece, Template};
use polyrex_syntax::escape::{backslashed, control_character};
use polyrex_syntax::{Context, Options, Parsed, char, fail, required};
use polyrex_unicode::{full_lower, full_title, full_upper};

use crate::reference::positive;

const UPPER: CaseChange = CaseChange { name: "upper", apply: |c, out| out.extend(full_upper(c)) };
const LOWER: CaseChange = CaseChange { name: "lower", apply: |c, out| out.extend(full_lower(c)) };
const TITLE: CaseChange = CaseChange { name: "title", apply: |c, out| out.extend(full_title(c)) };

const ALL_UPPER: Piece = Piece::Case(UPPER, CaseReach::UntilEnd);
const ALL_LOWER: Piece = Piece::Case(LOWER, CaseReach::UntilEnd);
const NEXT_TITLE: Piece = Piece::Case(TITLE, CaseReach::NestedCharacter);
const NEXT_LOWER: Piece = Piece::Case(LOWER, CaseReach::NestedCharacter);

pub(crate) fn parse(source: &str, groups: &Groups, options: &Options) -> Result<Template, Error> {
    let cx = Context::new(source, options.limits);
    cx.finish(template(&cx, groups, source))
}

fn template<'a>(cx: &Context, groups: &Groups, mut input: &'a str) -> Parsed<'a, Template> {
    let mut pieces = Vec::new();
    while !input.is_empty() {
        let variable = |input| variable(groups, input);
        let item = alt((case_pair, alt((variable, case, text)).map(|piece| vec![piece])));
        let (rest, item) = required(item, |at| fail(stray(cx, at))).parse(input)?;
        if let [Piece::Group(groups)] = &item[..] {
            cx.charge(size_of_val(&groups[..]), cx.span(input, rest))?;
        }
        pieces.extend(item);
        input = rest;
    }
    Ok((input, pieces.into_iter().collect()))
}

/// `$1`, `${1}`, `${name}`, `$+{name}`, `$&`, `` $` `` or `$'`. A missing group is empty.
fn variable<'a>(groups: &Groups, input: &'a str) -> Parsed<'a, Piece> {
    let numbered = |index| GroupList::from_iter((index <= groups.count()).then_some(index));
    let name = recognize((
        satisfy(|c| c.is_ascii_alphabetic() || c == '_'),
        take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'),
    ));
    let group = alt((
        alt((positive, delimited(char('{'), positive, char('}')), value(0, char('&'))))
            .map(numbered),
        delimited((opt(char('+')), char('{')), name, char('}'))
            .map(|name| GroupList::from_slice(groups.named(name))),
    ));
    let around = alt((value(Piece::Before, char('`')), value(Piece::After, char('\''))));
    preceded(char('$'), alt((group.map(Piece::Group), around))).parse(input)
}

/// Perl reads `\L\u` as `\u\L` and `\U\l` as `\l\U`, and drops a change that ends at once.
fn case_pair(input: &str) -> Parsed<'_, Vec<Piece>> {
    alt((
        tag(r"\L\u").map(|_| vec![NEXT_TITLE, ALL_LOWER]),
        tag(r"\U\l").map(|_| vec![NEXT_LOWER, ALL_UPPER]),
        (char('\\'), one_of("ULul"), tag(r"\E")).map(|_| Vec::new()),
    ))
    .parse(input)
}

fn case(input: &str) -> Parsed<'_, Piece> {
    alt((
        value(ALL_UPPER, tag(r"\U")),
        value(ALL_LOWER, tag(r"\L")),
        value(NEXT_TITLE, tag(r"\u")),
        value(NEXT_LOWER, tag(r"\l")),
        value(Piece::CaseEnd, tag(r"\E")),
    ))
    .parse(input)
}

fn text(input: &str) -> Parsed<'_, Piece> {
    let escaped = map_opt(anychar, |c| match c {
        'n' | 't' => control_character(c),
        _ => (!c.is_ascii_alphanumeric()).then_some(c),
    });
    alt((is_not(r"\$").map(String::from), preceded(char('\\'), escaped).map(String::from)))
        .map(Piece::Literal)
        .parse(input)
}

/// The error for a `$` or a `\` that starts nothing.
fn stray(cx: &Context, input: &str) -> Error {
    let span = cx.span_of_next(input).cover(cx.span_of_next(&input[1..]));
    let (message, hint) = match input.as_bytes() {
        [b'$', b'0', ..] => ("$0 is not a group", "the whole match is $&"),
        [b'$', ..] => {
            ("unknown variable", r"write $1 or $+{name} for a group, and \$ for a dollar sign")
        }
        [_, b'0'..=b'9', ..] => ("unknown escape", "write $1 for a group"),
        _ => ("unknown escape", r"write \\ for a backslash"),
    };
    Error::template(span, message).with_hint(hint)
}

/// Writes a template that expands to exactly `text`.
pub(crate) fn quote(text: &str) -> String {
    backslashed(text, |c| matches!(c, '\\' | '$' | '@'))
}
