//! When POSIX's rules for groups come to the same as taking the first path.

use polyrex_ir::{Kind, Node};

/// Whether, of the paths over any given range, the one that backtracking finds first is also the one
/// that POSIX prefers. It is for `(.*),(.*)` and not for `(a|ab)(c|bcd)(d*)`.
pub fn first_path_is_preferred(node: &Node) -> bool {
    match node.kind() {
        Kind::Concat(items) => {
            let last_variable = items.iter().rposition(|item| !has_fixed_length(item)).unwrap_or(0);
            items.iter().all(first_path_is_preferred)
                && items[..last_variable].iter().all(tries_longest_first)
        }
        Kind::Repeat(repeat) => {
            let body = &repeat.body;
            !body.properties().can_be_empty()
                && (has_fixed_length(body) || repeat.max == Some(1))
                && first_path_is_preferred(body)
        }
        kind => kind.children().all(first_path_is_preferred),
    }
}

/// Whether backtracking finds the ends of `node` from the latest to the earliest.
fn tries_longest_first(node: &Node) -> bool {
    match node.kind() {
        _ if has_fixed_length(node) => true,
        Kind::Backref(_) => true,
        Kind::Capture(_, body) => tries_longest_first(body),
        Kind::Repeat(repeat) if repeat.max == Some(1) => tries_longest_first(&repeat.body),
        Kind::Repeat(repeat) => has_fixed_length(&repeat.body),
        Kind::Concat(items) => {
            let mut variable = items.iter().filter(|item| !has_fixed_length(item));
            variable.next().is_none_or(tries_longest_first) && variable.next().is_none()
        }
        _ => false,
    }
}

pub(crate) fn has_fixed_length(node: &Node) -> bool {
    node.properties().max_len() == Some(node.properties().min_len())
}
