//! The spine of a grammar like Perl's: sequences between bars, in groups that nest.
//!
//! A dialect reads the leaves, as a [`Grammar`], and [`parse`] puts them together. It keeps the open
//! groups on the heap, so no pattern can make it overflow the stack.

use polyrex_ir::{Error, Greed, Kind, Node, Span};

use crate::case::Case;
use crate::quantifier::Bounds;
use crate::text::past_next;
use crate::{Checked, Context, Parsed};

/// The rules of a flavor that [`parse`] needs.
pub trait Grammar<'a> {
    /// What it has to remember about a group while its body is read.
    type Group;

    /// Skips the whitespace and comments before a term.
    fn ignored(&mut self, input: &'a str) -> Parsed<'a, ()> {
        Ok((input, ()))
    }

    /// Anything that does not start with `(`, `|` or `)`: an atom, an anchor or a quantifier.
    fn term(&mut self, input: &'a str, sequence: &mut Sequence<'a>) -> Parsed<'a, ()>;

    /// What starts with `(`. It gives a group, whose body comes next, or else has read a whole
    /// construct.
    fn open_group(
        &mut self,
        start: &'a str,
        sequence: &mut Sequence<'a>,
    ) -> Parsed<'a, Option<Self::Group>>;

    /// A `|` has been read, in a group or outside any.
    fn next_branch(&mut self, _group: Option<&mut Self::Group>) {}

    /// Makes the node of a group from its branches, of which there is at least one. It gives `None`
    /// for a group that is a part of the `enclosing` one's opening, as a condition is.
    fn close_group(
        &mut self,
        group: Self::Group,
        branches: Vec<Node>,
        span: Span,
        enclosing: Option<&mut Self::Group>,
    ) -> Checked<Option<(Node, Role)>>;
}

/// What an item is to a quantifier that follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// There is no item, or something such as `(?i)` has come since.
    #[default]
    Nothing,
    /// It can be repeated.
    Atom,
    /// It consumes nothing, and the flavor refuses to repeat it.
    Anchor,
    /// It is a repetition already.
    Repetition,
}

impl Role {
    /// That of an atom, in a flavor that does not repeat what consumes nothing.
    pub fn of(node: &Node) -> Role {
        match node.kind() {
            Kind::Assertion(_) | Kind::ResetStart => Role::Anchor,
            _ => Role::Atom,
        }
    }
}

/// The items of the branch that is being read.
#[derive(Debug, Default)]
pub struct Sequence<'a> {
    items: Vec<Node>,
    /// The input at which the last item starts.
    last_start: &'a str,
    last_role: Role,
}

impl<'a> Sequence<'a> {
    /// Adds an item that was written at `start`.
    #[inline]
    pub fn push(&mut self, start: &'a str, node: Node, role: Role) {
        self.items.push(node);
        (self.last_start, self.last_role) = (start, role);
    }

    /// Adds each character of the text after a `\Q`, and returns what follows its `\E`.
    pub fn push_quoted(&mut self, cx: &Context<'_>, input: &'a str, case: Case) -> &'a str {
        let (text, rest) = input.split_once(r"\E").unwrap_or((input, ""));
        for (at, c) in text.char_indices() {
            let start = &input[at..];
            self.push(start, Node::set(case.variants(c), cx.span_of_next(start)), Role::Atom);
        }
        rest
    }

    /// The last item, unless there is none.
    pub fn last(&self) -> Option<&Node> {
        self.items.last()
    }

    /// Changes what the last item is to a quantifier.
    pub fn set_role(&mut self, role: Role) {
        self.last_role = if self.items.is_empty() { Role::Nothing } else { role };
    }

    /// Repeats the last item, by the quantifier between `start` and `rest`.
    pub fn repeat(
        &mut self,
        cx: &Context<'_>,
        (start, rest): (&str, &str),
        (min, max): Bounds,
        greed: Greed,
    ) -> Checked<()> {
        self.repeat_with(cx, (start, rest), |body, span| {
            Ok(Node::repeat(body, min, max, greed, span))
        })
    }

    /// As [`Sequence::repeat`], where `repeat` makes the node.
    pub fn repeat_with(
        &mut self,
        cx: &Context<'_>,
        (start, rest): (&str, &str),
        repeat: impl FnOnce(Node, Span) -> Checked<Node>,
    ) -> Checked<()> {
        let error = |message, hint| Err(cx.hinted_error(start, rest, message, hint));
        let body = match (self.last_role, self.items.pop()) {
            (Role::Atom, Some(body)) => body,
            (Role::Anchor, _) => {
                return error("this cannot be repeated", "put it in (?:...)".to_owned());
            }
            (Role::Repetition, _) => {
                let hint = match start.starts_with('+') {
                    true => "this flavor has no possessive form here",
                    false => "put the first repetition in (?:...)",
                };
                return error("nested quantifiers", hint.to_owned());
            }
            _ => {
                let hint = format!(r"write \{} for the character", &start[..1]);
                return error("the quantifier follows nothing", hint);
            }
        };
        let node = repeat(body, cx.span(self.last_start, rest))?;
        cx.check_depth(&node)?;
        self.push(self.last_start, node, Role::Repetition);
        Ok(())
    }
}

/// The whole pattern or a group, as far as it has been read.
struct Level<'a> {
    branches: Vec<Node>,
    branch_start: &'a str,
    sequence: Sequence<'a>,
}

impl<'a> Level<'a> {
    fn new(body: &'a str) -> Level<'a> {
        Level { branches: Vec::new(), branch_start: body, sequence: Sequence::default() }
    }

    fn end_branch(&mut self, cx: &Context<'_>, end: &'a str) {
        let items = std::mem::take(&mut self.sequence).items;
        self.branches.push(Node::concat(items, cx.span(self.branch_start, end)));
        self.branch_start = past_next(end);
    }
}

/// A group whose `)` is yet to come.
struct Open<'a, G> {
    start: &'a str,
    group: G,
    outside: Level<'a>,
}

/// Reads `input`, which runs to the end of the source, as a whole pattern.
pub fn parse<'a>(
    grammar: &mut impl Grammar<'a>,
    cx: &Context<'_>,
    input: &'a str,
) -> Result<Node, Error> {
    cx.finish(pattern(grammar, cx, input))
}

fn pattern<'a, G: Grammar<'a>>(
    grammar: &mut G,
    cx: &Context<'_>,
    all: &'a str,
) -> Parsed<'a, Node> {
    let (mut input, mut level) = (all, Level::new(all));
    let mut open: Vec<Open<'a, G::Group>> = Vec::new();
    loop {
        (input, ()) = grammar.ignored(input)?;
        input = match input.as_bytes().first() {
            None => break,
            Some(b'|') => {
                level.end_branch(cx, input);
                grammar.next_branch(open.last_mut().map(|open| &mut open.group));
                past_next(input)
            }
            Some(b'(') => {
                let (rest, group) = grammar.open_group(input, &mut level.sequence)?;
                if let Some(group) = group {
                    cx.charge(size_of::<Open<'a, G::Group>>(), cx.span(input, rest))?;
                    let outside = std::mem::replace(&mut level, Level::new(rest));
                    open.push(Open { start: input, group, outside });
                }
                rest
            }
            Some(b')') => {
                let rest = past_next(input);
                let Some(Open { start, group, outside }) = open.pop() else {
                    let hint = r"write \) for a parenthesis";
                    return Err(cx.hinted_error(input, rest, "unmatched )", hint));
                };
                // Only now, so that a group which is never closed is a syntax error at any depth.
                cx.check_nesting(open.len(), start)?;
                level.end_branch(cx, input);
                let branches = std::mem::replace(&mut level, outside).branches;
                let enclosing = open.last_mut().map(|open| &mut open.group);
                match grammar.close_group(group, branches, cx.span(start, rest), enclosing)? {
                    Some((node, role)) => {
                        cx.check_depth(&node)?;
                        level.sequence.push(start, node, role);
                    }
                    None => level.branch_start = rest,
                }
                rest
            }
            Some(_) => grammar.term(input, &mut level.sequence)?.0,
        };
    }
    if let Some(Open { start, .. }) = open.last() {
        return Err(cx.unclosed_group(start));
    }
    level.end_branch(cx, input);
    Ok((input, Node::alternation(level.branches, cx.span(all, input))))
}
