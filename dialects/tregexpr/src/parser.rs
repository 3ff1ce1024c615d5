//! The parser's state, and the rules from a whole pattern down to a sequence.

use nom::Parser as _;
use polyrex_ir::{Error, Groups, Node, Pattern, Rules, Span};
use polyrex_syntax::text::past_next;
use polyrex_syntax::{Context, Options, Parsed, References, Rejection, char, forbidden};

use crate::flags::Flags;
use crate::settings::Settings;

const RULES: Rules = Rules { checks_template_on_match: true, ..Rules::BACKTRACKING };

pub(crate) struct Parser<'a> {
    pub cx: &'a Context<'a>,
    pub settings: &'a Settings,
    pub flags: Flags,
    pub groups: Groups,
    pub references: &'a References<'a>,
}

/// Items in a row, or the branches of an alternation.
pub(crate) struct Items {
    nodes: Vec<Node>,
    has_width: bool,
}

impl Items {
    /// Adds to a sequence, which has width if any of its items has.
    pub fn push(&mut self, item: Item) {
        self.nodes.push(item.node);
        self.has_width |= item.has_width;
    }
}

/// A parsed part of a pattern.
pub(crate) struct Item {
    pub node: Node,
    /// Whether TRegExpr believes that it consumes text, and so lets it be repeated.
    pub has_width: bool,
}

impl Item {
    pub fn wide(node: Node) -> Item {
        Item { node, has_width: true }
    }

    pub fn zero_width(node: Node) -> Item {
        Item { node, has_width: false }
    }
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let flags = Flags::from_letters(&options.flags)?;
    let settings = &Settings::new(options)?;
    if source.is_empty() {
        let error = Error::syntax(Span::default(), "empty pattern");
        return Err(error.with_hint("write `(?:)` to match the empty text"));
    }
    References::resolve(|references| {
        let cx = &Context::new(source, options.limits);
        let mut parser = Parser { cx, settings, flags, groups: Groups::default(), references };
        let root = cx.finish(parser.pattern(source))?;
        Ok(Pattern::new(root, parser.groups, RULES))
    })
}

impl<'a> Parser<'a> {
    fn pattern(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let (rest, root) = self.alternation(input)?;
        forbidden(char(')'), |at, after| self.cx.syntax_error(at, after, "unmatched `)`"))
            .parse(rest)?;
        Ok((rest, root.node))
    }

    /// Sequences between bars, up to a `)` or the end. It has width if each of them has.
    pub fn alternation(&mut self, input: &'a str) -> Parsed<'a, Item> {
        let (mut branches, mut next) = (Items { nodes: Vec::new(), has_width: true }, input);
        loop {
            let (rest, ()) = self.sequence(next, &mut branches)?;
            let Some(after) = rest.strip_prefix('|') else {
                let node = Node::alternation(branches.nodes, self.cx.span(input, rest));
                return Ok((rest, Item { node, has_width: branches.has_width }));
            };
            next = after;
        }
    }

    /// Groups and terms in a row, which are added to `branches` as one.
    fn sequence(&mut self, input: &'a str, branches: &mut Items) -> Parsed<'a, ()> {
        let (mut items, mut rest) = (Items { nodes: Vec::new(), has_width: false }, input);
        loop {
            (rest, ()) = match rest.as_bytes() {
                [] | [b'|' | b')', ..] => break,
                [b'(', b'?', b':', ..] => self.group(rest, &mut items),
                // Inline flags and comments have no body.
                [b'(', b'?', ..] => self.term(rest, &mut items),
                [b'(', ..] => self.group(rest, &mut items),
                _ => self.term(rest, &mut items),
            }?;
        }
        branches.nodes.push(Node::concat(items.nodes, self.cx.span(input, rest)));
        branches.has_width &= items.has_width;
        Ok((rest, ()))
    }

    /// The error for a construct that began at `start` and lacks its end.
    #[cold]
    pub fn unclosed(&self, start: &str, what: &str) -> Rejection {
        self.cx.syntax_error(start, past_next(start), format!("unclosed {what}"))
    }
}
