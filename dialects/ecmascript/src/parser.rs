//! The parser's state, and how it fits the shared spine.

use std::ops::Range;

use polyrex_ir::{
    Assertion, EmptyIteration, Error, Groups, Node, Pattern, Rules, Span, SplitRules, Stepping,
};
use polyrex_syntax::spine::{self, Grammar, Role, Sequence};
use polyrex_syntax::utf16::{self, Units};
use polyrex_syntax::{Checked, Context, Options, Parsed, References};

use crate::flags::{Flags, Syntax};
use crate::group::Open;

const RULES: Rules = Rules {
    empty_iteration: EmptyIteration::FailsIfOptional,
    clears_groups: true,
    stepping: Stepping::SkipCharacterAfresh,
    split: SplitRules {
        skips_empty_match_at_edge: true,
        inserts_groups: true,
        ..SplitRules::KEEP_ALL
    },
    ..Rules::BACKTRACKING
};

/// One reading of a pattern.
pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub groups: Groups,
    pub references: &'a References<'a>,
    /// For the whole pattern and each open group, the groups of its earlier branches. Only their
    /// names may be used again.
    pub earlier_branches: Vec<Range<u32>>,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let units = (flags.syntax == Syntax::Legacy).then(|| Units::new(source));
    let mut pattern = References::resolve(|references| {
        let whole = || Context::new(source, options.limits);
        let cx = &units.as_ref().map_or_else(whole, |units| units.context(options.limits));
        let (groups, earlier_branches) = (Groups::default(), vec![Range { start: 1, end: 1 }]);
        let mut parser = Parser { cx, flags, groups, references, earlier_branches };
        let root = spine::parse(&mut parser, cx, cx.source())?;
        Ok(Pattern::new(root, parser.groups, Rules { counts_code_units: units.is_some(), ..RULES }))
    })?;
    if flags.sticky {
        // `split` ignores the flag.
        let (root, start) =
            (pattern.root, Node::assertion(Assertion::SearchStart, Span::new(0, 0)));
        pattern.root = Node::concat(vec![start, root.clone()], root.span());
        pattern.separator = Some(root);
    }
    // After an empty match the search moves on by one unit, and a sticky one can end inside a pair.
    let steps_by_units = flags.sticky && pattern.root.properties().can_be_empty();
    Ok(if units.is_some() && !steps_by_units { utf16::simplified(pattern) } else { pattern })
}

impl<'a> Grammar<'a> for Parser<'a> {
    type Group = Open;

    fn term(&mut self, input: &'a str, sequence: &mut Sequence<'a>) -> Parsed<'a, ()> {
        self.atom_or_quantifier(input, sequence)
    }

    fn open_group(&mut self, start: &'a str, _: &mut Sequence<'a>) -> Parsed<'a, Option<Open>> {
        let (rest, open) = self.opening(start)?;
        let next = self.groups.count() + 1;
        self.earlier_branches.push(next..next);
        Ok((rest, Some(open)))
    }

    fn next_branch(&mut self, _: Option<&mut Open>) {
        if let Some(earlier) = self.earlier_branches.last_mut() {
            earlier.end = self.groups.count() + 1;
        }
    }

    fn close_group(
        &mut self,
        open: Open,
        branches: Vec<Node>,
        span: Span,
        _: Option<&mut Open>,
    ) -> Checked<Option<(Node, Role)>> {
        self.earlier_branches.pop();
        Ok(Some(self.closing(open, Node::alternation(branches, span), span)))
    }
}
