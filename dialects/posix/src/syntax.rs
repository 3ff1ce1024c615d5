//! The flavors of the family, and how each spells its operators.

use nom::Parser as _;
use nom::combinator::cond;
use nom::sequence::preceded;
use polyrex_syntax::{Rule, char};

/// One flavor of the family.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    Bre,
    Ere,
    GnuBre,
    GnuEre,
    /// glibc's `RE_SYNTAX_EMACS`: a GNU BRE with plain `+` and `?`, and no intervals or classes.
    Emacs,
    /// The forerunner of the BRE, without its classes, and with anchors only at the very ends.
    Sre,
}

impl Syntax {
    pub const fn name(self) -> &'static str {
        match self {
            Syntax::Bre => "bre",
            Syntax::Ere => "ere",
            Syntax::GnuBre => "gnu-bre",
            Syntax::GnuEre => "gnu-ere",
            Syntax::Emacs => "emacs",
            Syntax::Sre => "sre",
        }
    }

    /// Whether parentheses need no backslash, and `^` and `$` are anchors anywhere.
    pub const fn is_extended(self) -> bool {
        matches!(self, Syntax::Ere | Syntax::GnuEre)
    }

    /// Whether it has GNU's operators.
    pub const fn is_gnu(self) -> bool {
        matches!(self, Syntax::GnuBre | Syntax::GnuEre | Syntax::Emacs)
    }

    /// Whether it has `|`, `+` and `?`, however it spells them.
    pub const fn has_alternation(self) -> bool {
        self.is_extended() || self.is_gnu()
    }

    /// The nearest of the two flavors of GNU's `regcomp`.
    pub const fn gnu(self) -> Syntax {
        if self.is_extended() { Syntax::GnuEre } else { Syntax::GnuBre }
    }

    /// The operator that an ERE spells `symbol`. In a BRE all but `*` take a backslash.
    #[inline]
    pub fn operator<'a>(self, symbol: char) -> impl Rule<'a, char> {
        preceded(cond(self.takes_backslash(symbol), char('\\')), char(symbol))
    }

    /// Whether `input` starts with that operator.
    pub fn sees(self, symbol: char, input: &str) -> bool {
        self.operator(symbol).parse(input).is_ok()
    }

    /// How an operator is written, for messages.
    pub fn spell(self, symbol: char) -> String {
        if self.takes_backslash(symbol) { format!("\\{symbol}") } else { symbol.into() }
    }

    /// The characters that need a backslash to stand for themselves.
    pub const fn special_characters(self) -> &'static str {
        match self {
            Syntax::Ere | Syntax::GnuEre => r".[\*^$(){}|+?",
            Syntax::Emacs => r".[\*^$+?",
            Syntax::Bre | Syntax::GnuBre | Syntax::Sre => r".[\*^$",
        }
    }

    fn takes_backslash(self, symbol: char) -> bool {
        match self {
            Syntax::Ere | Syntax::GnuEre => false,
            Syntax::Emacs => !matches!(symbol, '*' | '+' | '?'),
            Syntax::Bre | Syntax::GnuBre | Syntax::Sre => symbol != '*',
        }
    }
}
