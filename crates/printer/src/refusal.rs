//! The rules and nodes of the IR that the rewriting has no model of, and so refuses before it starts.

use polyrex_ir::{
    BehindOrder, Direction, EmptyIteration, Error, Features, Kind, Node, Pattern, Preference, Span,
};

use crate::Target;
use crate::target::Loops;
use crate::vocabulary::Vocabulary;

pub(crate) fn check(source: &Pattern, target: &Vocabulary) -> Result<(), Error> {
    let clears_unusually = matches!(target.target, Target::Dialect(_))
        && target.rules.clears_groups != target.loops.resets_groups();
    match obstacle(source, clears_unusually) {
        Some((span, what)) => Err(Error::unsupported(span, format!("{what} cannot be translated"))),
        None => Ok(()),
    }
}

fn obstacle(source: &Pattern, target_clears_unusually: bool) -> Option<(Span, &'static str)> {
    let Pattern { root, rules, .. } = source;
    if rules.is_right_to_left {
        return Some((root.span(), "matching from right to left"));
    }
    if rules.empty_iteration != EmptyIteration::EndsLoop
        && let Some(node) =
            rules.empty_iteration.first_difference(EmptyIteration::EndsLoopAfterMinimum, root)
    {
        return Some((node.span(), "what this loop does after an empty iteration"));
    }
    let clears_unusually = match rules.preference {
        Preference::First => rules.clears_groups || Loops::of(*rules).resets_groups(),
        Preference::Longest => !rules.clears_groups,
    };
    if (clears_unusually || target_clears_unusually)
        && let Some(node) = root.first_loop_with_groups_to_clear()
    {
        return Some((node.span(), "what this loop does with the groups of earlier iterations"));
    }
    let (mut pending, mut open_groups) = (vec![(root, 0, false)], Vec::new());
    while let Some((node, groups_around, mut is_backward)) = pending.pop() {
        open_groups.truncate(groups_around);
        match node.kind() {
            Kind::Balance(_) => return Some((node.span(), "a balancing group")),
            Kind::Capture(group, _) if open_groups.contains(group) => {
                return Some((node.span(), "a group inside another of the same number"));
            }
            Kind::Capture(group, _) => open_groups.push(*group),
            Kind::Look(look) => {
                is_backward = look.direction == Direction::Behind(BehindOrder::Backwards)
            }
            _ => {}
        }
        if is_backward && depends_on_direction(node) {
            return Some((node.span(), "this part of a lookbehind that runs from right to left"));
        }
        pending.extend(
            node.kind().children().rev().map(|child| (child, open_groups.len(), is_backward)),
        );
    }
    None
}

fn depends_on_direction(node: &Node) -> bool {
    let properties = node.properties();
    !properties.is_regular()
        || properties.has(Features::ATOMIC)
        || matches!(node.kind(), Kind::Conditional(_))
}

#[cfg(test)]
mod tests {
    use polyrex_ir::{Greed, Groups, Rules};

    use super::*;

    const SPAN: Span = Span::NONE;

    fn is_refused(root: &Node, rules: Rules) -> bool {
        obstacle(&Pattern::new(root.clone(), Groups::default(), rules), false).is_some()
    }

    #[test]
    fn a_rule_is_refused_only_where_it_has_an_effect() {
        let (plain, a) = (Rules::BACKTRACKING, Node::char('a', SPAN));
        let star = |body| Node::repeat(body, 0, None, Greed::Greedy, SPAN);
        let group = Node::capture(1, a.clone(), SPAN);
        let strict = Rules {
            empty_iteration: EmptyIteration::FailsIfOptional,
            clears_groups: true,
            ..plain
        };
        assert!(!is_refused(&star(group.clone()), strict));
        for root in [star(star(a.clone())), star(Node::alternation(vec![group, a.clone()], SPAN))] {
            assert!(is_refused(&root, strict) && !is_refused(&root, plain));
        }
        assert!(is_refused(&a, Rules { is_right_to_left: true, ..plain }));
    }

    #[test]
    fn nodes_without_a_model_are_refused() {
        let pair = Node::concat(vec![Node::char('a', SPAN); 2], SPAN);
        let behind =
            |body| Node::look(Direction::Behind(BehindOrder::Backwards), false, body, SPAN);
        assert!(!is_refused(&behind(pair.clone()), Rules::BACKTRACKING));
        for root in [
            behind(Node::atomic(pair.clone(), SPAN)),
            Node::balance(1, None, pair.clone(), SPAN),
            Node::capture(1, Node::capture(1, pair, SPAN), SPAN),
        ] {
            assert!(is_refused(&root, Rules::BACKTRACKING), "{root}");
        }
    }
}
