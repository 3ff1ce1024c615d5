//! The parser's state, and the rules from a whole pattern down to a sequence.

use nom::Parser as _;
use polyrex_ir::{EmptyIteration, Error, Groups, Node, Pattern, Rules, SplitRules};
use polyrex_syntax::{Context, Options, Parsed, References, char, forbidden, text};

use crate::case;
use crate::flags::Flags;
use crate::lookbehind::Ruler;
use crate::source::Source;

const RULES: Rules = Rules {
    empty_iteration: EmptyIteration::EndsLoop,
    split: SplitRules {
        skips_leading_empty_match: true,
        drops_trailing_empty: true,
        pieces_of_empty_text: Some(1),
        ..SplitRules::KEEP_ALL
    },
    checks_template_on_match: true,
    ..Rules::BACKTRACKING
};

pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub groups: Groups,
    pub references: &'a References<'a>,
    pub ruler: Ruler,
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let source = Source::new(source, flags);
    References::resolve(|references| {
        let cx = &Context::rewritten(&source.text, &source.origins, options.limits);
        let (groups, ruler) = Default::default();
        let mut parser = Parser { cx, flags, groups, references, ruler };
        let root = cx.finish(parser.pattern(&source.text))?;
        Ok(Pattern::new(root, parser.groups, RULES))
    })
}

impl<'a> Parser<'a> {
    fn pattern(&mut self, input: &'a str) -> Parsed<'a, Node> {
        // Under `L`, only `i` and `u` still count.
        if self.flags.literal {
            let literal = |c: char, span| Node::set(case::character(c.into(), self.flags), span);
            return Ok(("", text::plain(input, literal)));
        }
        let (rest, root) = self.alternation(input)?;
        forbidden(char(')'), |at, after| self.cx.syntax_error(at, after, "unmatched )"))
            .parse(rest)?;
        Ok((rest, root))
    }

    /// Sequences between bars, up to a `)` or the end.
    pub fn alternation(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let mut choice = self.ruler.start_choice();
        let (mut branches, mut items, mut next) = (Vec::new(), Vec::new(), input);
        let rest = loop {
            let (rest, ()) = self.sequence(next, &mut items)?;
            let Some(after) = rest.strip_prefix('|') else { break rest };
            self.ruler.end_branch(&mut choice);
            self.end_branch(next, rest, &mut items, &mut branches);
            next = after;
        };
        if branches.is_empty() {
            return Ok((rest, Node::concat(items, self.cx.span(input, rest))));
        }
        self.ruler.end_choice(choice);
        self.end_branch(next, rest, &mut items, &mut branches);
        Ok((rest, Node::alternation(branches, self.cx.span(input, rest))))
    }

    /// Groups and terms in a row, which are added to `items`.
    #[inline]
    fn sequence(&mut self, mut input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        loop {
            input = self.skip(input);
            input = match input.as_bytes().first() {
                None | Some(b'|' | b')') => return Ok((input, ())),
                Some(b'(') => self.group(input, items)?.0,
                Some(_) => self.term(input, items)?.0,
            };
        }
    }

    #[inline(never)]
    fn end_branch(&self, start: &str, end: &str, items: &mut Vec<Node>, branches: &mut Vec<Node>) {
        branches.push(Node::concat(std::mem::take(items), self.cx.span(start, end)));
    }
}
