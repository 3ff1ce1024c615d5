//! What a quantifier can follow, groups aside, and the IR for each.

use polyrex_ir::{Assertion, CharSet, GroupList, Node, Span, UnsetGroup};
use polyrex_syntax::grapheme;

use crate::lookbehind::Step;
use crate::parser::{Checked, Parser};
use crate::quantifier::Operand;
use crate::{case, sets};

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

impl Parser<'_> {
    /// Builds the IR of an atom, and notes its length for any lookbehind around it.
    #[inline]
    pub fn lower(&mut self, atom: Atom, span: Span) -> Checked<(Node, Operand)> {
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
            Atom::Backreference(group) => other(self.backreference(group, span), Step::Unbounded),
            Atom::LineBreak => other(self.charged(line_break(span))?, Step::Fixed(2)),
            Atom::Cluster => other(self.charged(grapheme::cluster(span))?, Step::Varying(0)),
            Atom::ClusterBoundary => other(self.charged(grapheme::boundary(span))?, Step::Fixed(0)),
        };
        self.ruler.push(step);
        Ok((node, operand))
    }

    /// Charges for a tree that is much larger than the text it came from.
    pub fn charged(&self, tree: Node) -> Checked<Node> {
        self.context.charge(tree.descendants().count() * size_of::<Node>(), tree.span())?;
        Ok(tree)
    }

    fn backreference(&mut self, group: u32, span: Span) -> Node {
        self.highest_reference = self.highest_reference.max(group);
        let exists = self.group_total.is_none_or(|total| group <= total);
        let groups: GroupList = exists.then_some(group).into_iter().collect();
        Node::backref(groups, case::folding(self.flags), UnsetGroup::Fails, span)
    }
}

/// `\R`. It is not atomic: `\R\n` matches CR LF.
fn line_break(span: Span) -> Node {
    let pair = Node::concat(vec![Node::char('\r', span), Node::char('\n', span)], span);
    Node::alternation(vec![pair, Node::set(sets::VERTICAL_SPACE, span)], span)
}
