//! Fixed text from late in a pattern, which a line must hold before an engine is started on it.
//!
//! This is PCRE's check for the last required character, with a whole literal. In
//! `AppleWebKit/.* Edge/\d+` the needle is at the start, since that spares a walk back, and nothing
//! tells the planner that most of the lines will have it. ` Edge/` then rules those lines out.

use memchr::memmem;
use polyrex_ir::{Kind, Node};

use crate::tuning::SHORTEST_LAST_LITERAL;

/// The longest literal that every match consumes after an item of varying length.
pub(super) fn last_literal(root: &Node, single_byte: bool) -> Option<memmem::Finder<'static>> {
    let (mut longest, mut run, mut is_late) = (Vec::new(), Vec::new(), false);
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        match node.kind() {
            Kind::Concat(_) | Kind::Capture(..) => pending.extend(node.kind().children().rev()),
            Kind::Set(set) if is_late => match set.as_single() {
                Some(c) if c.is_ascii() || !single_byte => {
                    run.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                }
                _ => end_run(&mut run, &mut longest),
            },
            _ => {
                end_run(&mut run, &mut longest);
                is_late |= node.properties().max_len() != Some(node.properties().min_len());
            }
        }
    }
    end_run(&mut run, &mut longest);
    (longest.len() >= SHORTEST_LAST_LITERAL).then(|| memmem::Finder::new(&longest).into_owned())
}

fn end_run(run: &mut Vec<u8>, longest: &mut Vec<u8>) {
    if run.len() >= longest.len() {
        std::mem::swap(run, longest);
    }
    run.clear();
}
