//! The parser's state, and how it fits the shared spine.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{is_a, take_till};
use nom::combinator::{cond, map_opt, recognize};
use nom::multi::many0_count;
use polyrex_ir::{Error, Node, Pattern, Rules, Span, SplitRules};
use polyrex_syntax::group::comment;
use polyrex_syntax::spine::{self, Grammar, Role, Sequence};
use polyrex_syntax::utf16::{self, Units};
use polyrex_syntax::{Checked, Context, Options, Parsed, char};

use crate::flags::Flags;
use crate::group::Open;
use crate::numbering::{Census, Numbering};

const RULES: Rules = Rules {
    counts_code_units: true,
    split: SplitRules { inserts_groups: true, omits_unset_groups: true, ..SplitRules::KEEP_ALL },
    ..Rules::BACKTRACKING
};

/// What `x` skips.
pub(crate) const WHITESPACE: &str = " \t\n\x0C\r";

/// One reading of a pattern.
pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    /// The groups so far.
    pub census: Census,
    /// All groups, unless this is the first reading.
    pub numbering: Option<&'a Numbering>,
    /// Whether the next group is the test of a conditional.
    pub expects_test: bool,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let (flags, units) = (Flags::from_letters(&options.flags)?, Units::new(source));
    let read = |numbering: Option<&Numbering>| {
        let cx = &units.context(options.limits);
        let mut parser =
            Parser { cx, flags, census: Census::default(), numbering, expects_test: false };
        spine::parse(&mut parser, cx, cx.source()).map(|root| (root, parser.census))
    };
    let (mut root, census) = read(None)?;
    let numbering = Numbering::new(&census);
    if census.needs_second_reading {
        drop(root);
        root = read(Some(&numbering))?.0;
    }
    let rules = Rules { is_right_to_left: flags.right_to_left, ..RULES };
    Ok(utf16::simplified(Pattern::new(root, numbering.groups, rules)))
}

impl<'a> Grammar<'a> for Parser<'a> {
    type Group = Open;

    fn ignored(&mut self, input: &'a str) -> Parsed<'a, ()> {
        if !self.flags.extended && !input.starts_with("(?#") {
            return Ok((input, ()));
        }
        let blank = alt((is_a(WHITESPACE), recognize((char('#'), take_till(|c| c == '\n')))));
        let blank = map_opt(cond(self.flags.extended, blank), |blank| blank);
        many0_count(alt((|input| comment(self.cx, input), blank))).map(drop).parse(input)
    }

    fn term(&mut self, input: &'a str, sequence: &mut Sequence<'a>) -> Parsed<'a, ()> {
        self.atom_or_quantifier(input, sequence)
    }

    fn open_group(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Open>> {
        // `(?i)` leaves nothing to repeat.
        sequence.set_role(Role::Nothing);
        self.opening(start)
    }

    fn close_group(
        &mut self,
        open: Open,
        branches: Vec<Node>,
        span: Span,
        enclosing: Option<&mut Open>,
    ) -> Checked<Option<(Node, Role)>> {
        Ok(self.closing(open, branches, span, enclosing)?.map(|node| (node, Role::Atom)))
    }
}
