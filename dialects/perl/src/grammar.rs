//! The top of the grammar: branches, sequences and the simplest atoms.
//!
//! Rules push what they read on a stack of [`Item`]s, and a stretch of the stack becomes a node
//! only when a quantifier, a `|` or a group needs one. Until then letters stay letters, because
//! case folding sees through plain groups: `s(?:s)` matches `ß`.

use std::collections::HashMap;

use nom::Parser;
use nom::character::complete::anychar;
use polyrex_ir::{
    Assertion, CharSet, Error, Groups, LineBreaks, Node, Pattern, Rules, Span, SplitRules, Stepping,
};
use polyrex_syntax::{Context, Failure, Parsed, fail};

use crate::flags::Flags;
use crate::fold::{Case, Run};

/// The result of a step that consumes no input.
pub(crate) type Checked<T> = Result<T, nom::Err<Failure>>;

const RULES: Rules = Rules {
    stepping: Stepping::RetryLonger,
    split: SplitRules {
        separator_must_advance: true,
        skips_leading_empty_match: true,
        drops_trailing_empty: true,
        inserts_groups: true,
        pieces_of_empty_text: Some(0),
    },
    ..Rules::BACKTRACKING
};

const LINE_START: Assertion = Assertion::LineStart {
    breaks: LineBreaks::LINE_FEED,
    at_text_start: true,
    in_empty_text: true,
    after_final_break: false,
};

pub(crate) const NOT_LINE_FEED: CharSet = CharSet::from_table(&[('\0', '\t'), ('\x0B', char::MAX)]);

/// One reading of a pattern.
pub(crate) struct Grammar<'a> {
    pub cx: &'a Context<'a>,
    pub flags: Flags,
    pub items: Vec<Item>,
    /// The groups so far.
    pub groups: Groups,
    /// The number of the group opened last. Each branch of `(?|...)` winds it back.
    pub last_group: u32,
    /// The groups of the whole pattern, on the second reading.
    pub all_groups: Option<&'a Groups>,
    pub needs_all_groups: bool,
    pub in_lookaround: bool,
    /// Whether this reading is for `split`.
    pub is_separator: bool,
    /// The number of each name that a verb uses.
    pub marks: HashMap<String, u32>,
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

/// What one reading found.
pub(crate) struct Reading {
    pub pattern: Pattern,
    /// Whether some reference was left unresolved.
    pub needs_all_groups: bool,
    /// The first construct that cannot be served. A syntax error anywhere comes before it.
    pub unsupported: Option<Error>,
}

impl<'a> Grammar<'a> {
    pub fn new(cx: &'a Context<'a>, flags: Flags, all_groups: Option<&'a Groups>) -> Grammar<'a> {
        Grammar {
            cx,
            flags,
            items: Vec::new(),
            groups: Groups::default(),
            last_group: 0,
            all_groups,
            needs_all_groups: false,
            in_lookaround: false,
            is_separator: false,
            marks: HashMap::new(),
            unsupported: None,
        }
    }

    /// Reads the whole source.
    pub fn pattern(mut self) -> Result<Reading, Error> {
        let (root, separator) = self.cx.finish(self.root(self.cx.source()))?;
        Ok(Reading {
            pattern: Pattern { root, groups: self.groups, rules: RULES, separator },
            needs_all_groups: self.needs_all_groups,
            unsupported: self.unsupported,
        })
    }

    fn root<'i>(&mut self, input: &'i str) -> Parsed<'i, (Node, Option<Node>)> {
        let (rest, earlier) = self.branches(input, false)?;
        if !rest.is_empty() {
            let error = Error::syntax(self.cx.span_of_next(rest), "unmatched )");
            return Err(fail(error.with_hint(r"write \) for a parenthesis")));
        }
        // `split /^/` is `split /^/m`.
        let separator = match (&earlier[..], &self.items[..]) {
            ([], [Item::Caret(span)]) => Some(Node::assertion(LINE_START, *span)),
            _ => None,
        };
        let root = self.take_alternation(earlier, 0, self.cx.span(input, rest))?;
        self.cx.check_depth(&root)?;
        Ok((rest, (root, separator)))
    }

    /// Branches up to a `)` or the end. The last stays on the stack; the others are returned.
    pub fn branches<'i>(&mut self, mut input: &'i str, resets: bool) -> Parsed<'i, Vec<Node>> {
        let (base, first_group) = (self.items.len(), self.last_group);
        let (mut earlier, mut highest_group) = (Vec::new(), first_group);
        loop {
            let (rest, ()) = self.sequence(input)?;
            highest_group = highest_group.max(self.last_group);
            let Some(next) = rest.strip_prefix('|') else {
                self.last_group = highest_group;
                return Ok((rest, earlier));
            };
            earlier.push(self.take_sequence(base, self.cx.span(input, rest))?);
            if resets {
                self.last_group = first_group;
            }
            input = next;
        }
    }

    fn sequence<'i>(&mut self, mut input: &'i str) -> Parsed<'i, ()> {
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
            input = if is_atom { self.quantifiers(input, rest, base)?.0 } else { rest };
        }
    }

    #[inline(never)]
    fn atom<'i>(&mut self, input: &'i str) -> Parsed<'i, ()> {
        let (rest, c) = anychar.parse(input)?;
        let span = self.cx.span(input, rest);
        let breaks = LineBreaks::LINE_FEED;
        match c {
            '\\' => return self.escape(input),
            '[' => return self.class(input),
            '*' | '+' | '?' => {
                let error = Error::syntax(span, "quantifier follows nothing");
                return Err(fail(error.with_hint(format!(r"write \{c} for the character"))));
            }
            '{' if self.follows_letter_escape(input) => {
                let error = Error::syntax(span, "unescaped { after an escape");
                return Err(fail(error.with_hint(r"write \{ for a brace")));
            }
            '.' if self.flags.dot_all => self.push(Node::set(CharSet::all(), span)),
            '.' => self.push(Node::set(NOT_LINE_FEED, span)),
            '^' if self.flags.multi_line => self.push(Node::assertion(LINE_START, span)),
            '^' => self.items.push(Item::Caret(span)),
            '$' if self.flags.multi_line => {
                self.push(Node::assertion(Assertion::LineEnd { breaks, at_text_end: true }, span));
            }
            '$' => self.push(Node::assertion(Assertion::LastLineEnd(breaks), span)),
            _ => self.push_code_point(c.into(), span),
        }
        Ok((rest, ()))
    }

    /// Perl keeps `\d{` and its like for future syntax. It looks only at the two characters
    /// before the brace, so it refuses `\\d{` as well, except under `i`.
    fn follows_letter_escape(&self, input: &str) -> bool {
        let source = self.cx.source().as_bytes();
        let [before @ .., b'\\', letter] = &source[..source.len() - input.len()] else {
            return false;
        };
        let is_escape = || before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
        letter.is_ascii_alphabetic() && (!self.flags.ignore_case || is_escape())
    }

    /// Skips `(?#...)`, and under `x` whitespace and `#` comments.
    #[inline(never)]
    pub fn ignored<'i>(&self, mut input: &'i str) -> Parsed<'i, ()> {
        loop {
            if self.flags.extended {
                input = input.trim_start_matches(is_pattern_space);
            }
            input = if let Some(comment) = input.strip_prefix("(?#") {
                let unclosed = || self.cx.syntax_error(input, comment, "unclosed comment");
                comment.split_once(')').ok_or_else(unclosed)?.1
            } else if self.flags.extended && input.starts_with('#') {
                input.split_once('\n').map_or("", |(_, rest)| rest)
            } else {
                return Ok((input, ()));
            };
        }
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

/// Unicode's `Pattern_White_Space`, which never changes.
pub(crate) fn is_pattern_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}')
}

/// What Perl allows just inside any braces, and skips in a class under `xx`.
pub(crate) const BLANKS: [char; 2] = [' ', '\t'];
