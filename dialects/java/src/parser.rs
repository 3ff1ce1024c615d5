//! The parser's state, and the rules from a whole pattern down to a sequence.

use nom::Parser as _;
use nom::character::complete::char;
use polyrex_ir::{EmptyIteration, Error, Groups, Node, Pattern, Preference, Rules, SplitRules};
use polyrex_syntax::{Context, Options, Parsed, References, forbidden, text};

use crate::case;
use crate::flags::Flags;
use crate::lookbehind::Ruler;
use crate::source::Source;

const RULES: Rules = Rules {
    preference: Preference::First(EmptyIteration::EndsLoop),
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
        let (mut branches, mut next) = (Vec::new(), input);
        loop {
            let (rest, ()) = self.sequence(next, &mut branches)?;
            let Some(after) = rest.strip_prefix('|') else {
                if branches.len() > 1 {
                    self.ruler.end_choice(choice);
                }
                return Ok((rest, Node::alternation(branches, self.cx.span(input, rest))));
            };
            self.ruler.end_branch(&mut choice);
            next = after;
        }
    }

    /// Groups and terms in a row, which are added to `branches` as one.
    fn sequence(&mut self, input: &'a str, branches: &mut Vec<Node>) -> Parsed<'a, ()> {
        let (mut items, mut rest) = (Vec::new(), input);
        loop {
            rest = self.skip(rest);
            (rest, ()) = match rest.as_bytes().first() {
                None | Some(b'|' | b')') => break,
                Some(b'(') => self.group(rest, &mut items),
                Some(_) => self.term(rest, &mut items),
            }?;
        }
        branches.push(Node::concat(items, self.cx.span(input, rest)));
        Ok((rest, ()))
    }
}
