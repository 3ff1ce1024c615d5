//! Flags, given with the pattern or inline as `(?i-s)` and `(?^x:...)`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::take_while;
use nom::combinator::{opt, success, value};
use nom::sequence::preceded;
use polyrex_ir::{Error, ErrorKind};
use polyrex_syntax::perl::Group;
use polyrex_syntax::{Flag, Parsed, Rejection, Switch, char, fail, required};

use crate::case::Case;
use crate::group::Opening;
use crate::parser::Parser;

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ignore case, with full case folding", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line feeds", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line feed", Switch::DotMatchesNewLine),
    Flag::with_switch("x", "ignore whitespace and # comments", Switch::IgnoreWhitespace),
    Flag::new("xx", "as x, and ignore blanks in classes"),
    Flag::new("n", "only named groups capture"),
    Flag::new("a", r"\d, \s, \w, \b and POSIX classes are ASCII"),
    Flag::new("aa", "as a, and no ASCII character matches another by case"),
    Flag::with_switch("u", "Unicode rules, which are the default", Switch::Unicode),
];

const LOCALE: &str = "locale rules (the flag l) are not supported";

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub extended: bool,
    pub extended_classes: bool,
    pub named_only: bool,
    pub charset: Charset,
    /// Inside `(?[ ])`, where doubtful escapes and ranges are errors.
    pub strict: bool,
}

/// How much of Unicode the classes and case folding cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Charset {
    /// `u`, and also `d`, which means the same for decoded strings.
    #[default]
    Unicode,
    /// `a`.
    Ascii,
    /// `aa`.
    AsciiApart,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        if let Some(unknown) = letters.chars().find(|&c| !"imsxnaul".contains(c)) {
            let error = Error::unknown_flag(unknown);
            return Err(match unknown {
                'g' => error.with_hint("ask for all matches instead"),
                _ => error,
            });
        }
        let mut flags = Flags::default();
        flags.turn_on(letters).map_err(|message| Error::new(ErrorKind::Flags, message))?;
        if letters.contains('l') {
            return Err(Error::new(ErrorKind::Unsupported, LOCALE));
        }
        Ok(flags)
    }

    /// How letters are compared, unless it is exactly.
    pub fn case(self) -> Option<Case> {
        self.ignore_case.then_some(match self.charset {
            Charset::AsciiApart => Case::AsciiApart,
            Charset::Unicode | Charset::Ascii => Case::Unicode,
        })
    }

    fn turn_on(&mut self, letters: &str) -> Result<(), &'static str> {
        let mut charsets = letters.chars().filter(|&c| "adlu".contains(c));
        self.charset = match (charsets.next(), charsets.next(), charsets.next()) {
            (None, ..) => self.charset,
            (Some('a'), None, _) => Charset::Ascii,
            (Some('a'), Some('a'), None) => Charset::AsciiApart,
            (Some(_), None, _) => Charset::Unicode,
            _ => return Err("only one of the flags a, aa, d, l and u may be given"),
        };
        self.switch(letters, true);
        Ok(())
    }

    fn switch(&mut self, letters: &str, on: bool) {
        let mut seen_x = false;
        for letter in letters.chars() {
            match letter {
                'i' => self.ignore_case = on,
                'm' => self.multi_line = on,
                's' => self.dot_all = on,
                'n' => self.named_only = on,
                // A single `x` turns `xx` off.
                'x' => (self.extended, self.extended_classes, seen_x) = (on, on && seen_x, true),
                _ => {}
            }
        }
    }
}

impl<'a> Parser<'a> {
    /// Applies the flags after `(?`, and reads the `:` or `)` that ends them.
    pub fn inline_flags(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, Opening> {
        // Perl accepts `c`, `g`, `o` and `p` here, though they do nothing.
        let letters = |allowed: &'static str| take_while(move |c| allowed.contains(c));
        let (rest, (resets, on, off)) = alt((
            (value(true, char('^')), letters("imsxnalucgop"), success(None)),
            (
                success(false),
                letters("imsxnadlucgop"),
                opt(preceded(char('-'), letters("imsxncgop"))),
            ),
        ))
        .parse(input)?;
        let end = alt((
            value(Opening::Group(Group::Plain), char(':')),
            value(Opening::Complete, char(')')),
        ));
        let ending = required(end, |at| self.bad_flag(start, at)).parse(rest)?;
        if resets {
            self.flags = Flags::default();
        }
        self.flags.turn_on(on).map_err(|message| self.cx.syntax_error(input, rest, message))?;
        self.flags.switch(off.unwrap_or(""), false);
        if on.contains('l') {
            self.refuse(input, rest, LOCALE);
        }
        Ok(ending)
    }

    fn bad_flag(&self, start: &str, rest: &str) -> Rejection {
        let Some(c) = rest.chars().next() else { return self.cx.unclosed_group(start) };
        let error = |message| Error::syntax(self.cx.span_of_next(rest), message);
        fail(match c {
            'a' | 'd' | 'l' | 'u' => error(format!("the flag {c} cannot be turned off or reset"))
                .with_hint("turn on another of a, aa and u instead"),
            'U' => error("unknown flag 'U'".to_owned())
                .with_hint("Unicode classes are the default, and *? is the lazy form of *"),
            _ if c.is_alphabetic() => error(format!("unknown flag {c:?}")),
            _ => error(format!("unexpected {c:?} after (?")),
        })
    }
}
