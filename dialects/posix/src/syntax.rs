//! The four flavors, and how each spells its operators.

use nom::Parser as _;
use nom::combinator::cond;
use nom::sequence::preceded;
use polyrex_syntax::{Rule, char};

/// One flavor of the family.
#[derive(Clone, Copy)]
pub(crate) struct Syntax {
    pub extended: bool,
    pub gnu: bool,
}

impl Syntax {
    pub const BRE: Syntax = Syntax { extended: false, gnu: false };
    pub const ERE: Syntax = Syntax { extended: true, gnu: false };

    /// The same grammar with GNU's additions.
    pub const fn gnu(self) -> Syntax {
        Syntax { gnu: true, ..self }
    }

    pub const fn name(self) -> &'static str {
        match (self.gnu, self.extended) {
            (false, false) => "bre",
            (false, true) => "ere",
            (true, false) => "gnu-bre",
            (true, true) => "gnu-ere",
        }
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
        if self.extended { r".[\*^$(){}|+?" } else { r".[\*^$" }
    }

    fn takes_backslash(self, symbol: char) -> bool {
        !self.extended && symbol != '*'
    }
}
