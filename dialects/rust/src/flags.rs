//! Flags, given with the pattern or inline.

use polyrex_ir::{CharSet, Error, LineBreaks};
use polyrex_syntax::case::Case;
use polyrex_syntax::{Flag, Switch};
use regex_syntax::ast;

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("i", "ignore case, with simple case folding", Switch::CaseInsensitive),
    Flag::with_switch("m", "^ and $ match at line breaks", Switch::MultiLine),
    Flag::with_switch("s", ". matches a line break", Switch::DotMatchesNewLine),
    Flag::with_switch("x", "ignore whitespace and # comments", Switch::IgnoreWhitespace),
    Flag::new("R", "CR, LF and CR LF each end a line"),
    Flag::new("U", "swap greedy and lazy"),
    Flag::with_switch("u", "Unicode rules, which are the default", Switch::Unicode),
];

/// The flags in force at one place in a pattern, but for `x`, which only the parser needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flags {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub ungreedy: bool,
    pub unicode: bool,
    crlf: bool,
}

impl Flags {
    /// The flags that are given with a pattern.
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        if let Some(unknown) = letters.chars().find(|&c| !"imsxRUu".contains(c)) {
            return Err(Error::unknown_flag(unknown));
        }
        Ok(Flags {
            ignore_case: letters.contains('i'),
            multi_line: letters.contains('m'),
            dot_all: letters.contains('s'),
            ungreedy: letters.contains('U'),
            unicode: true,
            crlf: letters.contains('R'),
        })
    }

    pub fn apply(&mut self, inline: &ast::Flags) {
        let flags = [
            (ast::Flag::CaseInsensitive, &mut self.ignore_case),
            (ast::Flag::MultiLine, &mut self.multi_line),
            (ast::Flag::DotMatchesNewLine, &mut self.dot_all),
            (ast::Flag::SwapGreed, &mut self.ungreedy),
            (ast::Flag::Unicode, &mut self.unicode),
            (ast::Flag::CRLF, &mut self.crlf),
        ];
        for (flag, state) in flags {
            *state = inline.flag_state(flag).unwrap_or(*state);
        }
    }

    pub fn case(self) -> Case {
        match (self.ignore_case, self.unicode) {
            (false, _) => Case::EXACT,
            (true, false) => Case::ASCII,
            (true, true) => Case::SIMPLE,
        }
    }

    pub fn line_breaks(self) -> LineBreaks {
        match self.crlf {
            true => LineBreaks { singles: CharSet::of("\n\r"), pair: Some(('\r', '\n')) },
            false => LineBreaks::LINE_FEED,
        }
    }
}
