//! Everything that starts with `(`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_a, tag, take_while, take_while1};
use nom::character::complete::one_of;
use nom::combinator::{not, opt};
use nom::sequence::{preceded, terminated};
use polyrex_syntax::foreign::unknown_group;
use polyrex_syntax::group::negation;
use polyrex_syntax::sets::unicode;
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Parsed, cached, char, required};

use crate::flags::{Flags, LETTERS};
use crate::parser::Parser;

/// A group whose body is being read.
pub(crate) struct Open {
    /// Its number, if it captures.
    pub index: Option<u32>,
    /// The flags outside it.
    pub flags: Flags,
}

fn name_opening(input: &str) -> Parsed<'_, &str> {
    alt((tag("P<"), terminated(tag("<"), not(negation)))).parse(input)
}

impl<'a> Parser<'a> {
    /// The start of a group, or all of `(?i)`.
    pub fn opening(&mut self, start: &'a str) -> Parsed<'a, Option<Open>> {
        let flags = self.flags;
        let Some(input) = start.strip_prefix("(?") else {
            return Ok((past_next(start), Some(Open { index: Some(self.groups.open()), flags })));
        };
        if let Ok((input, _)) = name_opening(input) {
            let (rest, name) = self.group_name(input)?;
            let index = self.groups.open();
            self.groups.add_name(name, index);
            return Ok((rest, Some(Open { index: Some(index), flags })));
        }
        let unknown = |at| unknown_group(self.cx, start, at, "the inline flags are i m s U");
        let (rest, (on, off, end)) = (
            take_while(|c| LETTERS.contains(c)),
            opt(preceded(char('-'), is_a(LETTERS))),
            required(one_of(":)"), unknown),
        )
            .parse(input)?;
        self.flags.switch(on, true);
        self.flags.switch(off.unwrap_or(""), false);
        Ok((rest, (end == ':').then_some(Open { index: None, flags })))
    }

    fn group_name(&self, input: &'a str) -> Parsed<'a, &'a str> {
        let allowed = cached!(unicode(&["L", "Nl", "Mn", "Mc", "Nd", "Pc"]));
        let error = |at| {
            let hint = "a name has letters, digits and _, and ends with >";
            self.cx.hinted_error(at, past_next(at), "bad character in a group name", hint)
        };
        let name = required(take_while1(|c| allowed.contains(c)), error);
        terminated(name, required(char('>'), error)).parse(input)
    }
}
