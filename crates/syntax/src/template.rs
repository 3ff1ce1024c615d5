//! Replacements in which one character, `$` or `\`, begins everything but fixed text.

use nom::Parser as _;
use nom::bytes::complete::take_till1;
use polyrex_ir::{Error, GroupList, Piece, Template};

use crate::{Context, Options, Parsed};

/// Reads `source`. Where it has the character `special`, `rule` reads on from that character.
pub fn parse<'a>(
    source: &'a str,
    options: &Options,
    special: char,
    rule: impl Fn(&Context<'a>, &'a str) -> Parsed<'a, Piece>,
) -> Result<Template, Error> {
    let cx = &Context::new(source, options.limits);
    let pieces = |mut input: &'a str| {
        let mut pieces = Vec::new();
        while !input.is_empty() {
            let (rest, piece) = match input.starts_with(special) {
                true => rule(cx, input)?,
                false => take_till1(|c| c == special).map(literal).parse(input)?,
            };
            if let Piece::Group(groups) = &piece {
                cx.charge(size_of_val(&groups[..]), cx.span(input, rest))?;
            }
            pieces.push(piece);
            input = rest;
        }
        Ok((input, pieces.into_iter().collect()))
    };
    cx.finish(pieces(source))
}

/// Fixed text.
pub fn literal(text: impl Into<String>) -> Piece {
    Piece::Literal(text.into())
}

/// One group, or for 0 the match.
pub fn group(index: u32) -> Piece {
    Piece::Group(GroupList::from_elem(index, 1))
}

/// Writes a template that expands to exactly `text`, where `$$` is a dollar sign.
pub fn double_dollars(text: &str) -> String {
    text.replace('$', "$$")
}

/// The same, where `\\` is a backslash.
pub fn double_backslashes(text: &str) -> String {
    text.replace('\\', r"\\")
}
