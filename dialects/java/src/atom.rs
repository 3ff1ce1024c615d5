//! What a quantifier can follow, other than a group, and the IR for each.

use nom::character::complete::anychar;
use polyrex_ir::{Assertion, CharSet, Node, Span};
use polyrex_syntax::sets::VERTICAL_SPACE;
use polyrex_syntax::{Checked, Parsed, grapheme};

use crate::lookbehind::Step;
use crate::parser::Parser;
use crate::quantifier::Operand;
use crate::{anchor, case, sets};

pub(crate) enum Atom {
    /// What a count applies to when nothing comes before it, as in `{2}` and `a{2}{3}`.
    Nothing,
    /// A code point. A surrogate is valid, and matches nothing in UTF-8.
    Char(u32),
    /// `.`, `\w` and their kin.
    Shorthand(CharSet),
    /// `[..]` or `\p{..}`, which heed `CANON_EQ`.
    Class(CharSet),
    Anchor(Assertion),
    Backreference(u32),
    /// `\R`.
    LineBreak,
    /// `\X`.
    Cluster,
    /// `\b{g}`.
    ClusterBoundary,
}

impl<'a> Parser<'a> {
    /// An atom with its quantifier, which is added to `items`.
    #[inline(never)]
    pub fn term(&mut self, input: &'a str, items: &mut Vec<Node>) -> Parsed<'a, ()> {
        if self.flags.canonical_text
            && let (rest, true) = self.canonical_cluster(input, items)?
        {
            return Ok((rest, ()));
        }
        let mark = self.ruler.mark();
        let (rest, atom) = self.atom(input)?;
        let (node, operand) = self.lower(atom, self.cx.span(input, rest))?;
        self.quantified(input, rest, (node, operand, mark), items)
    }

    fn atom(&mut self, input: &'a str) -> Parsed<'a, Atom> {
        let (rest, first) = anychar(input)?;
        let atom = match first {
            '[' => return self.class(input).map(|(rest, set)| (rest, Atom::Class(set))),
            '\\' => return self.escape(input),
            '.' => Atom::Shorthand(sets::dot(self.flags)),
            '^' => Atom::Anchor(anchor::caret(self.flags)),
            '$' => Atom::Anchor(anchor::dollar(self.flags)),
            '?' | '*' | '+' => {
                let message = format!("nothing for {first} to repeat");
                let hint = format!("write \\{first} for the character itself");
                return Err(self.cx.hinted_error(input, rest, message, hint));
            }
            '{' => return Ok((input, Atom::Nothing)),
            _ => Atom::Char(first.into()),
        };
        Ok((rest, atom))
    }

    /// Builds the IR of an atom, and notes its length for any lookbehind around it.
    #[inline]
    fn lower(&mut self, atom: Atom, span: Span) -> Checked<(Node, Operand)> {
        let one_of = |set| (Node::set(set, span), Step::Fixed(1), Operand::Character);
        let other = |node, step| (node, step, Operand::Other);
        let (node, step, operand) = match atom {
            Atom::Nothing => other(Node::empty(span), Step::Fixed(0)),
            Atom::Char(c) => one_of(case::character(c, self.flags)),
            Atom::Class(set) if self.flags.canonical_classes => {
                other(self.canonical_class(&set, span)?, Step::Varying(0))
            }
            Atom::Shorthand(set) | Atom::Class(set) => one_of(set),
            Atom::Anchor(assertion) => other(Node::assertion(assertion, span), Step::Fixed(0)),
            Atom::Backreference(group) => {
                other(self.backreference_node(group, span), Step::Unbounded)
            }
            Atom::LineBreak => other(self.charged(line_break(span))?, Step::Fixed(2)),
            Atom::Cluster => other(self.charged(grapheme::cluster(span))?, Step::Varying(0)),
            Atom::ClusterBoundary => other(self.charged(grapheme::boundary(span))?, Step::Fixed(0)),
        };
        self.ruler.push(step);
        Ok((node, operand))
    }

    /// Charges for a tree that is much larger than the text it came from.
    pub fn charged(&self, tree: Node) -> Checked<Node> {
        self.cx.charge(tree.descendants().count() * size_of::<Node>(), tree.span())?;
        Ok(tree)
    }
}

/// `\R`. It is not atomic: `\R\n` matches CR LF.
fn line_break(span: Span) -> Node {
    let pair = Node::concat(vec![Node::char('\r', span), Node::char('\n', span)], span);
    Node::alternation(vec![pair, Node::set(VERTICAL_SPACE, span)], span)
}
