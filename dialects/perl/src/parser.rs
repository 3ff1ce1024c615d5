//! The parser's state, and the rules from a whole pattern down to a sequence.
//!
//! Rules push what they read on a stack of [`Item`]s, and a stretch of the stack becomes a node
//! only when a quantifier, a `|` or a group needs one. Until then letters stay letters, because
//! case folding sees through plain groups: `s(?:s)` matches `ß`.

use nom::Parser as _;
use polyrex_ir::{
    Assertion, Error, Features, Groups, Node, Pattern, Rules, Span, SplitRules, Stepping,
};
use polyrex_syntax::perl::{LINE_START, Marks};
use polyrex_syntax::{Checked, Context, Options, Parsed, References, char, forbidden};

use crate::case::{Case, Run};
use crate::flags::Flags;
use crate::lookbehind;

const RULES: Rules = Rules {
    stepping: Stepping::RetryLonger,
    split: SplitRules {
        separator_must_advance: true,
        skips_leading_empty_match: true,
        drops_trailing_empty: true,
        inserts_groups: true,
        pieces_of_empty_text: Some(0),
        ..SplitRules::KEEP_ALL
    },
    ..Rules::BACKTRACKING
};

/// One reading of a pattern.
pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub items: Vec<Item>,
    /// The groups so far.
    pub groups: Groups,
    /// The number of the group opened last. Each branch of `(?|...)` winds it back.
    pub last_group: u32,
    pub references: &'a References<'a>,
    pub in_lookaround: bool,
    pub purpose: Purpose,
    pub marks: Marks,
    /// The first construct that cannot be served. A syntax error anywhere comes before it.
    unsupported: Option<Error>,
}

/// A part of a sequence.
pub(crate) enum Item {
    Node(Node),
    /// A character under `i`, which may fold together with its neighbours.
    Letter(char, Case, Span),
    /// A `^` without `m`, which `split` treats specially.
    Caret(Span),
}

/// What a reading of the pattern is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Match,
    Split,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let mut unsupported = None;
    let mut read = |references: &References<'_>, purpose| {
        let cx = &Context::new(source, options.limits);
        let mut parser = Parser::new(cx, flags, references, purpose);
        let (root, separator) = cx.finish(parser.pattern(source))?;
        unsupported = parser.unsupported;
        Ok(Pattern { root, groups: parser.groups, rules: RULES, separator })
    };
    let mut pattern = References::resolve(|references| read(references, Purpose::Match))?;
    lookbehind::check_lengths(&pattern.root)?;
    // `split` never moves `pos`, so there `\G` stays at the start of the text.
    if pattern.root.properties().has(Features::SEARCH_START) {
        pattern.separator = Some(read(&References::to(&pattern.groups), Purpose::Split)?.root);
    }
    unsupported.map_or(Ok(pattern), Err)
}

impl<'a> Parser<'a> {
    fn new(
        cx: &'a Context<'a>,
        flags: Flags,
        references: &'a References<'a>,
        purpose: Purpose,
    ) -> Parser<'a> {
        Parser {
            cx,
            flags,
            items: Vec::new(),
            groups: Groups::default(),
            last_group: 0,
            references,
            in_lookaround: false,
            purpose,
            marks: Marks::default(),
            unsupported: None,
        }
    }

    /// The tree of the whole pattern, and another if `split` reads it differently.
    fn pattern(&mut self, input: &'a str) -> Parsed<'a, (Node, Option<Node>)> {
        let (rest, earlier) = self.alternation(input, false)?;
        let hint = r"write \) for a parenthesis";
        forbidden(char(')'), |at, after| self.cx.hinted_error(at, after, "unmatched )", hint))
            .parse(rest)?;
        // `split /^/` is `split /^/m`.
        let separator = match (&earlier[..], &self.items[..]) {
            ([], [Item::Caret(span)]) => Some(Node::assertion(LINE_START, *span)),
            _ => None,
        };
        let root = self.take_alternation(earlier, 0, self.cx.span(input, rest))?;
        self.cx.check_depth(&root)?;
        Ok((rest, (root, separator)))
    }

    /// Sequences between bars, up to a `)` or the end. The last stays on the stack, and the others
    /// are returned. If it `resets`, each numbers its groups from the same start.
    pub fn alternation(&mut self, mut input: &'a str, resets: bool) -> Parsed<'a, Vec<Node>> {
        let (base, first_group) = (self.items.len(), self.last_group);
        let (mut earlier, mut highest_group) = (Vec::new(), first_group);
        loop {
            let (rest, ()) = self.sequence(input)?;
            highest_group = highest_group.max(self.last_group);
            let Some(next) = rest.strip_prefix('|') else {
                self.last_group = highest_group;
                return Ok((rest, earlier));
            };
            self.end_branch(base, self.cx.span(input, rest), &mut earlier)?;
            if resets {
                self.last_group = first_group;
            }
            input = next;
        }
    }

    /// Groups and atoms in a row, each with its quantifier. They are pushed on the stack.
    #[inline]
    fn sequence(&mut self, mut input: &'a str) -> Parsed<'a, ()> {
        loop {
            (input, ()) = self.ignored(input)?;
            let base = self.items.len();
            let (rest, ()) = match input.as_bytes().first() {
                None | Some(b'|' | b')') => return Ok((input, ())),
                Some(b'(') => self.group(input)?,
                Some(_) => self.atom(input)?,
            };
            // `(?i)` leaves nothing to repeat.
            let is_atom = self.items.len() > base;
            input = if is_atom { self.quantified(input, rest, base)?.0 } else { rest };
        }
    }

    #[inline(never)]
    fn end_branch(&mut self, base: usize, span: Span, branches: &mut Vec<Node>) -> Checked<()> {
        branches.push(self.take_sequence(base, span)?);
        Ok(())
    }

    pub fn push(&mut self, node: Node) {
        self.items.push(Item::Node(node));
    }

    /// Perl's code points go beyond Unicode's characters; no text holds one of those.
    pub fn push_code_point(&mut self, code: u64, span: Span) {
        let c = u32::try_from(code).ok().and_then(char::from_u32);
        self.items.push(match (c, self.flags.case()) {
            (Some(c), Some(case)) => Item::Letter(c, case, span),
            (Some(c), None) => Item::Node(Node::char(c, span)),
            (None, _) => Item::Node(Node::fail(span)),
        });
    }

    /// Pops the items from `base` up, as one node.
    #[inline(never)]
    pub fn take_sequence(&mut self, base: usize, span: Span) -> Checked<Node> {
        let mut nodes = Vec::with_capacity(self.items.len() - base);
        let mut run = Run::new(self.cx);
        for item in self.items.drain(base..) {
            let node = match item {
                Item::Letter(c, case, span) => {
                    run.push(c, case, span, &mut nodes)?;
                    continue;
                }
                Item::Node(node) if node.items().is_empty() => continue,
                Item::Node(node) => node,
                Item::Caret(span) => Node::assertion(Assertion::TextStart, span),
            };
            run.finish(&mut nodes)?;
            nodes.push(node);
        }
        run.finish(&mut nodes)?;
        Ok(Node::concat(nodes, span))
    }

    /// Pops the last branch, and joins it to the `earlier` ones.
    pub fn take_alternation(
        &mut self,
        mut earlier: Vec<Node>,
        base: usize,
        span: Span,
    ) -> Checked<Node> {
        earlier.push(self.take_sequence(base, span)?);
        Ok(Node::alternation(earlier, span))
    }

    /// Notes a valid construct that cannot be served, and lets the reading go on.
    pub fn refuse(&mut self, before: &str, after: &str, message: impl Into<String>) {
        let span = self.cx.span(before, after);
        self.unsupported.get_or_insert_with(|| Error::unsupported(span, message));
    }
}
