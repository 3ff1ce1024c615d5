//! Alternation, sequences and the choice of what to read next.

use nom::character::complete::anychar;
use polyrex_ir::{Error, Groups, Node};
use polyrex_syntax::{Context, Failure, Parsed, fail};

use crate::atom::Atom;
use crate::flags::Flags;
use crate::lookbehind::{Mark, Ruler};
use crate::quantifier::Operand;
use crate::token::past_next;
use crate::{anchor, sets};

/// The result of a rule that consumes nothing.
pub(crate) type Checked<T> = Result<T, nom::Err<Failure>>;

/// The state of one reading of a pattern. The rules are its methods, one topic a file.
pub(crate) struct Parser<'a> {
    pub context: &'a Context<'a>,
    pub flags: Flags,
    pub groups: Groups,
    /// How many groups the whole pattern has, if an earlier reading has told.
    pub group_total: Option<u32>,
    pub highest_reference: u32,
    pub ruler: Ruler,
}

impl<'a> Parser<'a> {
    pub fn new(context: &'a Context<'a>, flags: Flags, group_total: Option<u32>) -> Parser<'a> {
        let (groups, ruler) = Default::default();
        Parser { context, flags, groups, group_total, highest_reference: 0, ruler }
    }

    /// A whole pattern.
    pub fn pattern(&mut self, input: &'a str) -> Parsed<'a, Node> {
        if self.flags.literal {
            return Ok(("", self.plain_text(input)));
        }
        let (rest, root) = self.alternation(input)?;
        if !rest.is_empty() {
            return Err(self.context.syntax_error(rest, past_next(rest), "unmatched )"));
        }
        Ok((rest, root))
    }

    /// Sequences between bars, up to a `)` or the end.
    pub fn alternation(&mut self, input: &'a str) -> Parsed<'a, Node> {
        let mut choice = self.ruler.start_choice();
        let (mut branches, mut items) = (Vec::new(), Vec::new());
        let (mut branch_start, mut rest) = (input, input);
        loop {
            rest = self.flags.skip(rest);
            rest = match rest.as_bytes().first() {
                None | Some(b')') => break,
                Some(b'|') => {
                    self.ruler.end_branch(&mut choice);
                    self.end_branch(branch_start, rest, &mut items, &mut branches);
                    branch_start = &rest[1..];
                    branch_start
                }
                Some(b'(') => self.group(rest, &mut items)?.0,
                Some(_) => self.term(rest, &mut items)?.0,
            };
        }
        let span = self.context.span(input, rest);
        if branches.is_empty() {
            return Ok((rest, Node::concat(items, span)));
        }
        self.ruler.end_choice(choice);
        self.end_branch(branch_start, rest, &mut items, &mut branches);
        Ok((rest, Node::alternation(branches, span)))
    }

    #[inline(never)]
    fn end_branch(&self, start: &str, end: &str, items: &mut Vec<Node>, branches: &mut Vec<Node>) {
        branches.push(Node::concat(std::mem::take(items), self.context.span(start, end)));
    }

    /// Anything but a group, with its quantifier. It is added to `items`.
    #[inline(never)]
    fn term(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        if self.flags.canonical_text
            && let (rest, true) = self.canonical_cluster(input, items)?
        {
            return Ok((rest, ()));
        }
        let mark = self.ruler.mark();
        let (rest, atom) = self.atom(input)?;
        let (node, operand) = self.lower(atom, self.context.span(input, rest))?;
        self.push_quantified(input, rest, (node, operand, mark), items)
    }

    /// Adds to `items` the atom between `start` and `input`, under the quantifier that follows it.
    #[inline]
    pub fn push_quantified(
        &mut self,
        start: &str,
        input: &'a str,
        (atom, operand, mark): (Node, Operand, Mark),
        items: &mut Vec<Node>,
    ) -> Parsed<'a, ()> {
        let (rest, quantifier) = self.quantifier(input)?;
        items.push(match quantifier {
            None => atom,
            Some(quantifier) => {
                self.ruler.repeat(mark, operand, quantifier);
                self.repetition(atom, operand, quantifier, self.context.span(start, rest))?
            }
        });
        Ok((rest, ()))
    }

    fn atom(&mut self, input: &'a str) -> Parsed<'a, Atom> {
        let (rest, first) = anychar(input)?;
        let atom = match first {
            '[' => return self.class(input).map(|(rest, set)| (rest, Atom::Class(set))),
            '\\' => return self.escape(input),
            '.' => Atom::Shorthand(sets::dot(self.flags)),
            '^' => Atom::Anchor(anchor::caret(self.flags)),
            '$' => Atom::Anchor(anchor::dollar(self.flags)),
            '?' | '*' | '+' => return Err(self.nothing_to_repeat(input, first)),
            '{' => return Ok((input, Atom::Nothing)),
            _ => Atom::Char(first.into()),
        };
        Ok((rest, atom))
    }

    #[cold]
    fn nothing_to_repeat(&self, input: &str, quantifier: char) -> nom::Err<Failure> {
        let message = format!("nothing for {quantifier} to repeat");
        let error = Error::syntax(self.context.span_of_next(input), message);
        fail(error.with_hint(format!("write \\{quantifier} for the character itself")))
    }
}
