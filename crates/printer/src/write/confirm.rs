//! Has the target's own parser read a translation, to catch what it would make of it besides.

use polyrex_ir::{Error, Kind, Node, Span};

use super::Written;
use crate::Printed;
use crate::context::Context;
use crate::vocabulary::Vocabulary;

pub(super) fn confirm(
    context: &Context<'_>,
    target: &Vocabulary,
    root: &Node,
    printed: &Printed,
) -> Written {
    let whole = Span::new(0, context.request.source.len());
    let read = context.request.read(printed).map_err(|error| {
        let (name, reason) = (context.target(), error.message());
        Error::unsupported(whole, format!("{name} would reject the translation: {reason}"))
    })?;
    // Under full case folding, the target lets one character stand for several letters in a row.
    let count =
        |root: &Node| root.descendants().filter(|n| matches!(n.kind(), Kind::Set(_))).count();
    let is_whole_length = |a: &Node, b: &Node| a.properties().min_len() == b.properties().min_len();
    if target.is_caseless
        && !(count(&read.root) <= count(root) && is_whole_length(root, &read.root))
    {
        return Err(context.differs(whole, "how they ignore case"));
    }
    if !context.is_exact {
        return Ok(());
    }
    // A target may drop the groups of a `{0}`.
    if read.groups.count() != context.request.pattern.groups.count() {
        return Err(context.differs(whole, "how many groups this has"));
    }
    if target.notation.merges_loops && loops(&read.root) < loops(root) && !context.proves(&read) {
        return Err(context.differs(whole, "the order in which they try nested loops"));
    }
    Ok(())
}

fn loops(root: &Node) -> usize {
    root.descendants().filter(|node| matches!(node.kind(), Kind::Repeat(_))).count()
}
