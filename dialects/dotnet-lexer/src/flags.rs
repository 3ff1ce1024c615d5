//! The one flag.

use polyrex_ir::Error;
use polyrex_syntax::{Flag, Switch};

pub(crate) const FLAGS: &[Flag] =
    &[Flag::with_switch("i", "letters match in either case", Switch::CaseInsensitive)];

#[derive(Clone, Copy)]
pub(crate) struct Flags {
    pub ignore_case: bool,
}

impl Flags {
    pub fn from_letters(letters: &str) -> Result<Flags, Error> {
        match letters.chars().find(|&letter| letter != 'i') {
            Some(letter) => Err(Error::unknown_flag(letter)),
            None => Ok(Flags { ignore_case: !letters.is_empty() }),
        }
    }
}
