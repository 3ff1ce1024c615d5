//! A lookbehind must have one width, which may come from the groups that it refers to.

use polyrex_ir::{Error, Features, Kind, Node, Span};
use polyrex_syntax::{Checked, fail};

use crate::atom::MAX_COUNT;
use crate::parser::Parser;

/// The fewest and the most characters that something matches.
pub(crate) type Width = (usize, usize);

const UNBOUNDED: usize = usize::MAX;

impl Parser<'_> {
    pub fn check_lookbehind(&self, body: &Node, span: Span) -> Checked<()> {
        let (least, most) = self.width(body);
        if least == most && most <= MAX_COUNT as usize {
            return Ok(());
        }
        let hint = "write one lookbehind for each width, as in (?:(?<=a)|(?<=bc))";
        Err(fail(Error::syntax(span, "a lookbehind must have one width").with_hint(hint)))
    }

    pub fn width(&self, node: &Node) -> Width {
        let properties = node.properties();
        let children = node.kind().children().map(|child| self.width(child));
        match node.kind() {
            _ if !properties.has(Features::BACKREF) => {
                (properties.min_len(), properties.max_len().unwrap_or(UNBOUNDED))
            }
            Kind::Look(_) => (0, 0),
            Kind::Backref(backref) => self.closed[&backref.groups[0]],
            Kind::Capture(group, _) => self.closed[group],
            Kind::Repeat(repeat) => {
                let (least, most) = self.width(&repeat.body);
                let count = repeat.max.map_or(UNBOUNDED, |max| max as usize);
                (least.saturating_mul(repeat.min as usize), most.saturating_mul(count))
            }
            Kind::Concat(_) => {
                children.fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)))
            }
            _ => children.fold((UNBOUNDED, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
        }
    }
}
