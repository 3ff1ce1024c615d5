//! XPath's flags. XML Schema has none.

use polyrex_ir::Error;
use polyrex_syntax::{Flag, Switch};

use crate::parser::Language;

pub(crate) const FLAGS: &[Flag] = &[
    Flag::with_switch("s", "`.` matches LF and CR", Switch::DotMatchesNewLine),
    Flag::with_switch("m", "`^` and `$` match at each LF", Switch::MultiLine),
    Flag::with_switch("i", "characters and ranges match in either case", Switch::CaseInsensitive),
    Flag::with_switch("x", "whitespace outside classes is ignored", Switch::IgnoreWhitespace),
    Flag::with_switch("q", "the pattern and the template are plain text", Switch::Literal),
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Flags {
    pub dot_all: bool,
    pub multi_line: bool,
    pub ignore_case: bool,
    pub extended: bool,
    pub literal: bool,
}

impl Flags {
    pub fn from_letters(language: Language, letters: &str) -> Result<Flags, Error> {
        let mut flags = Flags::default();
        for letter in letters.chars() {
            match letter {
                _ if language != Language::XPath => {
                    let hint = "XML Schema has no flags; the xpath flavor does";
                    return Err(Error::unknown_flag(letter).with_hint(hint));
                }
                's' => flags.dot_all = true,
                'm' => flags.multi_line = true,
                'i' => flags.ignore_case = true,
                'x' => flags.extended = true,
                'q' => flags.literal = true,
                _ => return Err(Error::unknown_flag(letter)),
            }
        }
        Ok(flags)
    }
}
