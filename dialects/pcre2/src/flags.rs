//! Options: given with the pattern, at its very start as `(*UCP)`, or inline as `(?i-s)`.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{opt, recognize, success, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use polyrex_ir::Error;
use polyrex_syntax::case::Case;
use polyrex_syntax::foreign::unknown_group;
use polyrex_syntax::{Flag, Parsed, Switch, char, required};
use polyrex_unicode::simple_fold;

use crate::parser::Parser;

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ignore case, with simple case folding", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line feeds", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line feed", Switch::DotMatchesNewLine),
    Flag::with_switch("x", "ignore whitespace and # comments", Switch::IgnoreWhitespace),
    Flag::new("n", "only named groups capture"),
    Flag::new("J", "groups may share a name"),
    Flag::new("U", "swap greedy and lazy"),
    Flag::new("D", "$ matches only at the very end"),
    Flag::with_switch("u", r"\d, \s, \w, \b and POSIX classes are Unicode", Switch::Unicode),
];

/// Under `(?r)`, no ASCII character matches one beyond ASCII.
const RESTRICTED_CASE: Case = Case::new("simple, ASCII apart", |a, b| {
    a.is_ascii() == b.is_ascii() && simple_fold(a) == simple_fold(b)
});

/// The options in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    restricts_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub extended: bool,
    pub extended_classes: bool,
    pub named_only: bool,
    pub shares_names: bool,
    pub ungreedy: bool,
    pub dollar_end_only: bool,
    pub unicode: bool,
    pub ascii: Ascii,
    /// Whether `\R` is only CR, LF and CR LF.
    pub has_few_breaks: bool,
}

/// What stays ASCII in spite of `u`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ascii {
    pub digit: bool,
    pub space: bool,
    pub word: bool,
    pub posix: bool,
    pub posix_digit: bool,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        if let Some(unknown) = letters.chars().find(|&c| !"imsxnJUDu".contains(c)) {
            return Err(Error::unknown_flag(unknown));
        }
        let (unicode, dollar_end_only) = (letters.contains('u'), letters.contains('D'));
        let mut flags = Flags { unicode, dollar_end_only, ..Flags::default() };
        (0..letters.len()).for_each(|at| flags.switch(&letters[at..=at], true));
        Ok(flags)
    }

    pub fn case(self) -> Case {
        match (self.ignore_case, self.restricts_case) {
            (false, _) => Case::EXACT,
            (true, false) => Case::SIMPLE,
            (true, true) => RESTRICTED_CASE,
        }
    }

    fn switch(&mut self, option: &str, on: bool) {
        let ascii = &mut self.ascii;
        match option {
            "i" => self.ignore_case = on,
            "r" => self.restricts_case = on,
            "m" => self.multi_line = on,
            "s" => self.dot_all = on,
            "n" => self.named_only = on,
            "J" => self.shares_names = on,
            "U" => self.ungreedy = on,
            // A single `x` turns `xx` off.
            "x" | "xx" => (self.extended, self.extended_classes) = (on, on && option == "xx"),
            "aD" => ascii.digit = on,
            "aS" => ascii.space = on,
            "aW" => ascii.word = on,
            "aT" => ascii.posix_digit = on,
            "aP" => (ascii.posix, ascii.posix_digit) = (on, on),
            "a" => ["aD", "aS", "aW", "aP"].into_iter().for_each(|option| self.switch(option, on)),
            _ => {}
        }
    }
}

fn options(input: &str) -> Parsed<'_, Vec<&str>> {
    let ascii = recognize((char('a'), opt(one_of("DSWPT"))));
    many0(alt((ascii, tag("xx"), recognize(one_of("imnrsxJU"))))).parse(input)
}

impl<'a> Parser<'a> {
    /// Applies the options after the `(?` at `start`. It gives whether a `:` ends them, and not a `)`.
    pub fn inline_flags(&mut self, start: &'a str, input: &'a str) -> Parsed<'a, bool> {
        let advice = "the inline options are a i m n r s x xx J U";
        let end = required(one_of(":)"), |at| unknown_group(self.cx, start, at, advice));
        let changes = alt((
            (value(true, char('^')), options, success(None)),
            (success(false), options, opt(preceded(char('-'), options))),
        ));
        let (rest, ((resets, on, off), end)) = (changes, end).parse(input)?;
        if resets {
            ["i", "m", "n", "r", "s", "x"].into_iter().for_each(|it| self.flags.switch(it, false));
        }
        on.iter().for_each(|option| self.flags.switch(option, true));
        self.flags.extended_classes |= on.contains(&"xx");
        off.iter().flatten().for_each(|option| self.flags.switch(option, false));
        Ok((rest, end == ':'))
    }

    /// The settings that only the very start of a pattern can hold.
    pub fn leading_options(&mut self, mut input: &'a str) -> Parsed<'a, ()> {
        let word = |input| take_while1(|c: char| c.is_ascii_uppercase() || c == '_').parse(input);
        let mut setting = delimited(tag("(*"), (word, opt(preceded(char('='), digit1))), char(')'));
        while let Ok::<_, polyrex_syntax::Rejection>((rest, setting)) = setting.parse(input) {
            match setting {
                ("UCP", None) => self.flags.unicode = true,
                ("CASELESS_RESTRICT", None) => self.flags.restricts_case = true,
                ("BSR_ANYCRLF", None) => self.flags.has_few_breaks = true,
                ("BSR_UNICODE", None) => self.flags.has_few_breaks = false,
                // These state what holds anyway, or turn off what changes no answer here.
                (
                    "UTF" | "LF" | "NO_AUTO_POSSESS" | "NO_DOTSTAR_ANCHOR" | "NO_JIT"
                    | "NO_START_OPT",
                    None,
                ) => {}
                ("CR" | "CRLF" | "ANY" | "ANYCRLF" | "NUL", None) => {
                    return Err(self.unsupported(input, rest, "newlines other than the line feed"));
                }
                ("NOTEMPTY" | "NOTEMPTY_ATSTART" | "TURKISH_CASING", None)
                | ("LIMIT_DEPTH" | "LIMIT_HEAP" | "LIMIT_MATCH" | "LIMIT_RECURSION", Some(_)) => {
                    return Err(self.unsupported(input, rest, "this setting"));
                }
                _ => break,
            }
            input = rest;
        }
        Ok((input, ()))
    }
}
