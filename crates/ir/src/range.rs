//! Rewrites a pattern to match within a range of a text, while some of its constructs see beyond.
//!
//! If nothing sees beyond the range, the caller just searches that slice. Otherwise the engines get
//! the text around it too, and the bounds become assertions. With anchors that see beyond and
//! lookaround that does not, `a(?=b)$` becomes `a(?=⌊b⌊)$⌊`, where `⌊` holds within the range.

use crate::{Assertion, Direction, Error, ErrorKind, Features, Greed, Kind, Node, Pattern, Span};

/// What a search of a range may see of the text around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    /// `^`, `$` and their kin go by the whole text, rather than by the range.
    pub anchors_see_beyond: bool,
    /// Lookaround and word boundaries read the text around the range.
    pub lookaround_sees_beyond: bool,
}

/// The bounds as they apply to one node.
#[derive(Clone, Copy)]
struct Place {
    bounds: Bounds,
    /// Whether what it consumes has to be checked. Elsewhere the check at the end of the match does.
    is_fenced: bool,
    /// Whether it is in a lookbehind, and in a lookahead, that sees beyond the range. As in Java,
    /// the range then has no start, or no end.
    is_open_behind: bool,
    is_open_ahead: bool,
}

impl Pattern {
    /// The pattern for a search that starts within a range. With `to_end`, a match must end where
    /// the range does.
    pub fn within_range(&self, bounds: Bounds, to_end: bool) -> Result<Pattern, Error> {
        // Both can get past the check at the end.
        if self.root.properties().has(Features::CALL | Features::VERB) {
            let message = "with calls or verbs, a search cannot see beyond its range";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        if self.rules.is_right_to_left {
            let message = "a search from right to left cannot see beyond its range";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let place = Place { bounds, is_fenced: false, is_open_behind: false, is_open_ahead: false };
        let span = self.root.span();
        let end = in_range(to_end.then_some(&Assertion::TextEnd), span);
        let root = Node::concat(vec![place.node(&self.root), end], span);
        Ok(Pattern::new(root, self.groups.clone(), self.rules))
    }

    /// The most characters after the end of a match that can decide it, if there is a bound.
    pub fn reach_ahead(&self) -> Option<usize> {
        /// `$` looks at a line break of two characters, and at whether the text ends there.
        const OF_ASSERTIONS: usize = 3;
        self.root.descendants().try_fold(OF_ASSERTIONS, |reach, node| match node.kind() {
            Kind::Look(look) if look.direction == Direction::Ahead => {
                reach.checked_add(look.body.properties().max_len()?)
            }
            _ => Some(reach),
        })
    }
}

impl Place {
    fn node(mut self, node: &Node) -> Node {
        match node.kind() {
            Kind::Set(_) | Kind::Backref(_) if self.is_fenced => return fenced(node),
            Kind::Assertion(assertion) => return self.assertion(assertion, node.span()),
            Kind::Look(look) if self.bounds.lookaround_sees_beyond => {
                self.is_fenced = false;
                self.is_open_ahead |= look.direction == Direction::Ahead;
                self.is_open_behind |= look.direction != Direction::Ahead;
            }
            Kind::Look(_) => self.is_fenced = true,
            // These would take text beyond the range, and never give it back.
            Kind::Atomic(_) => self.is_fenced |= !self.is_open(),
            Kind::Repeat(it) if it.greed == Greed::Possessive => self.is_fenced |= !self.is_open(),
            _ => {}
        }
        node.map_children(&mut |child| self.node(child))
    }

    fn is_open(self) -> bool {
        self.is_open_ahead || self.is_open_behind
    }

    #[inline(never)]
    fn assertion(self, assertion: &Assertion, span: Span) -> Node {
        let plain = || Node::assertion(assertion.clone(), span);
        let or_at = |edge| Node::alternation(vec![in_range(Some(edge), span), plain()], span);
        match assertion {
            Assertion::SearchStart | Assertion::Range(_) => plain(),
            Assertion::Word(..) if self.bounds.lookaround_sees_beyond => plain(),
            Assertion::Word(..) => in_range(Some(assertion), span),
            _ if self.bounds.anchors_see_beyond => plain(),
            // The range still has its end, and no line starts there.
            Assertion::LineStart { after_final_break: false, .. }
                if self.is_open_behind && !self.is_open_ahead =>
            {
                let at_end = in_range(Some(&Assertion::TextEnd), span);
                Node::concat(vec![plain(), Node::lookahead(true, at_end, span)], span)
            }
            Assertion::TextStart | Assertion::LineStart { .. } if self.is_open_behind => plain(),
            Assertion::TextEnd | Assertion::LineEnd { .. } | Assertion::LastLineEnd(_)
                if self.is_open_ahead =>
            {
                plain()
            }
            Assertion::LineStart { at_text_start: true, .. } if self.is_open_ahead => {
                or_at(&Assertion::TextStart)
            }
            Assertion::LineEnd { at_text_end: true, .. } if self.is_open_behind => {
                or_at(&Assertion::TextEnd)
            }
            Assertion::LineStart { .. } | Assertion::LineEnd { .. } if self.is_open() => plain(),
            _ => in_range(Some(assertion), span),
        }
    }
}

#[inline(never)]
fn fenced(node: &Node) -> Node {
    let span = node.span();
    Node::concat(vec![in_range(None, span), node.clone(), in_range(None, span)], span)
}

fn in_range(inner: Option<&Assertion>, span: Span) -> Node {
    Node::assertion(Assertion::Range(inner.cloned().map(Box::new)), span)
}
