//! The parser's state, and how it fits the shared spine.

use std::collections::HashMap;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::is_a;
use nom::combinator::recognize;
use nom::multi::many0_count;
use polyrex_ir::{EmptyIteration, Error, Groups, Node, Pattern, Rules, Span, SplitRules, Stepping};
use polyrex_syntax::spine::{self, Grammar, Role, Sequence};
use polyrex_syntax::{Checked, Context, Options, Parsed, References, char};

use crate::flags::Flags;
use crate::group::{Open, comment_text};
use crate::lookbehind::Width;

const RULES: Rules = Rules {
    empty_iteration: EmptyIteration::EndsLoopIfOptional,
    stepping: Stepping::RetryLonger,
    split: SplitRules { inserts_groups: true, ..SplitRules::KEEP_ALL },
    ..Rules::BACKTRACKING
};

/// What `x` skips.
pub(crate) const WHITESPACE: &str = " \t\n\r\x0B\x0C";

/// One reading of a pattern.
pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub groups: Groups,
    pub references: &'a References<'a>,
    /// The width of each group that has closed.
    pub closed: HashMap<u32, Width>,
    /// Inside a lookbehind, how many groups had opened before the outermost one.
    pub groups_before_lookbehind: Option<u32>,
    /// Whether nothing but global flags and comments has been read.
    pub is_at_start: bool,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    References::resolve(|references| {
        let cx = &Context::new(source, options.limits);
        let mut parser = Parser {
            cx,
            flags,
            groups: Groups::default(),
            references,
            closed: HashMap::new(),
            groups_before_lookbehind: None,
            is_at_start: true,
        };
        let root = spine::parse(&mut parser, cx, source)?;
        Ok(Pattern::new(root, parser.groups, RULES))
    })
}

impl<'a> Grammar<'a> for Parser<'a> {
    type Group = Open;

    fn ignored(&mut self, input: &'a str) -> Parsed<'a, ()> {
        if !self.flags.verbose {
            return Ok((input, ()));
        }
        let comment = recognize((char('#'), comment_text('\n')));
        many0_count(alt((is_a(WHITESPACE), comment))).map(drop).parse(input)
    }

    fn term(&mut self, input: &'a str, sequence: &mut Sequence<'a>) -> Parsed<'a, ()> {
        self.is_at_start = false;
        self.atom_or_quantifier(input, sequence)
    }

    fn open_group(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Open>> {
        let (rest, open) = self.opening(start, sequence)?;
        self.is_at_start &= open.is_none() && sequence.last().is_none();
        Ok((rest, open))
    }

    fn next_branch(&mut self, _: Option<&mut Open>) {
        self.is_at_start = false;
    }

    fn close_group(
        &mut self,
        open: Open,
        branches: Vec<Node>,
        span: Span,
        _: Option<&mut Open>,
    ) -> Checked<Option<(Node, Role)>> {
        Ok(Some((self.closing(open, branches, span)?, Role::Atom)))
    }
}
