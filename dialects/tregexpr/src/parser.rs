//! The parser's state, and the rules from a whole expression down to an atom.

use std::cell::{Cell, RefCell};

use nom::character::complete::anychar;
use polyrex_ir::{Assertion, CharSet, Error, Groups, Node, Pattern, Rules, Span};
use polyrex_syntax::{Context, Options, Parsed, fail};

use crate::case;
use crate::modifiers::Modifiers;
use crate::settings::Settings;

const RULES: Rules = Rules { checks_template_on_match: true, ..Rules::BACKTRACKING };

pub(crate) struct Parser<'a> {
    pub context: Context<'a>,
    pub settings: &'a Settings,
    pub modifiers: Cell<Modifiers>,
    pub groups: RefCell<Groups>,
    /// References to groups above this one never match.
    pub last_group: u32,
    pub highest_reference: Cell<u32>,
}

/// A parsed part of a pattern.
pub(crate) struct Item {
    pub node: Node,
    /// Whether TRegExpr believes that it consumes text, and so lets it be repeated.
    pub has_width: bool,
}

impl Item {
    pub(crate) fn wide(node: Node) -> Item {
        Item { node, has_width: true }
    }

    pub(crate) fn zero_width(node: Node) -> Item {
        Item { node, has_width: false }
    }
}

pub(crate) fn parse(source: &str, options: &Options) -> Result<Pattern, Error> {
    let modifiers =
        Modifiers::DEFAULT.with(&options.flags).map_err(|(_, c)| Error::unknown_flag(c))?;
    let settings = Settings::new(options)?;
    if source.is_empty() {
        let error = Error::syntax(Span::default(), "empty pattern");
        return Err(error.with_hint("write `(?:)` to match the empty text"));
    }
    // A reference may come before its group, so only the end shows that it has none.
    let mut last_group = u32::MAX;
    loop {
        let parser = Parser {
            context: Context::new(source, options.limits),
            settings: &settings,
            modifiers: Cell::new(modifiers),
            groups: RefCell::default(),
            last_group,
            highest_reference: Cell::new(0),
        };
        let root = parser.context.finish(parser.whole(source))?;
        let groups = parser.groups.into_inner();
        if parser.highest_reference.get() <= groups.count() {
            return Ok(Pattern::new(root, groups, RULES));
        }
        last_group = groups.count();
    }
}

impl Parser<'_> {
    fn whole<'i>(&self, input: &'i str) -> Parsed<'i, Node> {
        let (rest, item) = self.alternatives(input)?;
        match rest.strip_prefix(')') {
            Some(after) => Err(self.context.syntax_error(rest, after, "unmatched `)`")),
            None => Ok((rest, item.node)),
        }
    }

    pub(crate) fn alternatives<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (mut branches, mut has_width, mut next) = (Vec::new(), true, input);
        loop {
            let (rest, branch) = self.branch(next)?;
            has_width &= branch.has_width;
            branches.push(branch.node);
            let Some(after) = rest.strip_prefix('|') else {
                let node = Node::alternation(branches, self.context.span(input, rest));
                return Ok((rest, Item { node, has_width }));
            };
            next = after;
        }
    }

    fn branch<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (mut pieces, mut has_width, mut rest) = (Vec::new(), false, input);
        while !rest.is_empty() && !rest.starts_with(['|', ')']) {
            let is_group =
                rest.starts_with("(?:") || (rest.starts_with('(') && !rest.starts_with("(?"));
            let (after, atom) = if is_group { self.group(rest) } else { self.flat_atom(rest) }?;
            let (after, piece) = self.quantified(atom, rest, after)?;
            has_width |= piece.has_width;
            pieces.push(piece.node);
            rest = after;
        }
        Ok((rest, Item { node: Node::concat(pieces, self.context.span(input, rest)), has_width }))
    }

    /// Any atom but a group. A `{` gets here only at the start of a branch, where it is text.
    #[inline(never)]
    fn flat_atom<'i>(&self, input: &'i str) -> Parsed<'i, Item> {
        let (rest, ()) = self.ignored(input)?;
        if rest.len() < input.len() {
            return Ok((rest, Item::zero_width(Node::empty(self.context.span(input, rest)))));
        }
        let (rest, c) = anychar(input)?;
        let span = self.context.span(input, rest);
        let item = match c {
            '(' => return self.inline_modifiers(input),
            '[' => return self.class(input),
            '\\' => return self.escape(input),
            '^' => Item::zero_width(Node::assertion(self.line_start(), span)),
            '$' => Item::zero_width(Node::assertion(self.line_end(), span)),
            '.' => Item::wide(self.dot(span)),
            '?' | '*' | '+' => {
                let error = Error::syntax(span, format!("`{c}` has nothing to repeat"));
                return Err(fail(
                    error.with_hint(format!("write `\\{c}` for the character itself")),
                ));
            }
            _ => self.literal(c, span),
        };
        if matches!(c, '^' | '$' | '.') {
            self.context.charge_set(&self.settings.breaks.singles, span)?;
        }
        Ok((rest, item))
    }

    pub(crate) fn literal(&self, c: char, span: Span) -> Item {
        let set =
            if self.modifiers.get().ignore_case { case::literal(c) } else { CharSet::single(c) };
        Item::wide(Node::set(set, span))
    }

    fn line_start(&self) -> Assertion {
        if !self.modifiers.get().multi_line {
            return Assertion::TextStart;
        }
        Assertion::LineStart {
            breaks: self.settings.breaks.clone(),
            at_text_start: true,
            in_empty_text: true,
            after_final_break: true,
        }
    }

    fn line_end(&self) -> Assertion {
        if !self.modifiers.get().multi_line {
            return Assertion::TextEnd;
        }
        Assertion::LineEnd { breaks: self.settings.breaks.clone(), at_text_end: true }
    }

    fn dot(&self, span: Span) -> Node {
        if self.modifiers.get().dot_all {
            return Node::set(CharSet::all(), span);
        }
        let breaks = &self.settings.breaks;
        let one = Node::set(breaks.singles.complement(), span);
        match breaks.pair {
            // The head of the pair is refused only before its tail, and the tail not at all.
            Some((head, tail)) if !breaks.singles.contains(head) => {
                let pair = Node::concat(vec![Node::char(head, span), Node::char(tail, span)], span);
                Node::concat(vec![Node::lookahead(true, pair, span), one], span)
            }
            _ => one,
        }
    }
}
