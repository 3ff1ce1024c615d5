//! Puts the source in the terms that the rewriting has a model of, or refuses it before that starts.

use std::borrow::Cow;

use polyrex_ir::utf16::{BMP, Ends, PAIRED};
use polyrex_ir::{Error, Features, Kind, Node, Pattern, Rules, Span};

use crate::context::Request;
use crate::nodes::replace;
use crate::vocabulary::{Vocabulary, parse};

/// A pattern that runs from left to right, and whose rules do not count code units.
pub(crate) struct Source<'a> {
    pub pattern: Cow<'a, Pattern>,
    /// Whether its characters stand for code units all the same, which the target counts too.
    pub is_in_units: bool,
}

pub(crate) fn prepare<'a>(request: &Request<'a>, target: &Vocabulary) -> Result<Source<'a>, Error> {
    let Pattern { root, groups, rules, .. } = request.pattern;
    if let Some((span, what)) = obstacle(request.pattern, request.is_exact(target)) {
        return Err(Error::unsupported(span, format!("{what} cannot be translated")));
    }
    if !rules.is_right_to_left && !rules.counts_code_units {
        return Ok(Source { pattern: Cow::Borrowed(request.pattern), is_in_units: false });
    }
    request.meter.copies(root, 3)?;
    let rules = Rules { is_right_to_left: false, ..*rules };
    let pattern = Pattern::new(root.clone(), groups.clone(), rules);
    let (pattern, is_in_units) = match pattern.in_whole_characters(Ends::Widened) {
        Ok(whole) => (whole, false),
        Err(_) if request.alphabet.is_disjoint(&PAIRED) || is_blind_to_pairs(root) => {
            (within_bmp(pattern), false)
        }
        Err(_) if target.rules.counts_code_units => (units_as_characters(pattern), true),
        Err(span) => return Err(cuts_pairs(request, span)),
    };
    Ok(Source { pattern: Cow::Owned(pattern), is_in_units })
}

/// Whether `root` never takes half of a pair, and never finds an empty match inside one that it would
/// not find before it.
fn is_blind_to_pairs(root: &Node) -> bool {
    let properties = root.properties();
    let is_bmp = |node: &Node| !matches!(node.kind(), Kind::Set(set) if !set.is_subset(&BMP));
    !(properties.can_be_empty() && properties.has(Features::ASSERTION | Features::LOOK))
        && root.descendants().all(is_bmp)
}

/// A pattern over code units, for a text that has one character for each of those.
pub(crate) fn units_as_characters(pattern: Pattern) -> Pattern {
    Pattern { rules: Rules { counts_code_units: false, ..pattern.rules }, ..pattern }
}

/// A pattern over code units, for a text without pairs.
pub(crate) fn within_bmp(pattern: Pattern) -> Pattern {
    units_as_characters(Pattern { root: without_partial_pairs(&pattern.root), ..pattern })
}

/// `root` with sets that have all of the characters above U+FFFF, or none.
pub(crate) fn without_partial_pairs(root: &Node) -> Node {
    replace(root, &|node| match node.kind() {
        Kind::Set(set) if !set.is_subset(&BMP) && !PAIRED.is_subset(set) => {
            Some(Node::set(set.intersection(&BMP), node.span()))
        }
        _ => None,
    })
}

fn cuts_pairs(request: &Request<'_>, span: Span) -> Error {
    let flavor = request.flavor;
    let flags = flavor.notation.modes[0].flags;
    let flags_help =
        parse(flavor, ".", flags, request.limits).is_ok_and(|dot| !dot.rules.counts_code_units);
    let unless =
        if flags_help { format!(" unless it has the flag {flags}") } else { String::new() };
    let message = format!(
        "this can stop inside a character above U+FFFF, since {} counts UTF-16 units{unless}",
        flavor.name
    );
    Error::unsupported(span, message)
}

fn obstacle(source: &Pattern, is_exact: bool) -> Option<(Span, &'static str)> {
    let root = &source.root;
    if source.rules.is_right_to_left {
        if is_exact {
            return Some((root.span(), "a search from right to left"));
        }
        if let Some(node) = root.descendants().filter(|node| depends_on_direction(node)).last() {
            return Some((node.span(), "this part of a pattern that runs from right to left"));
        }
    }
    let (mut pending, mut open_groups) = (vec![(root, 0)], Vec::new());
    while let Some((node, groups_around)) = pending.pop() {
        open_groups.truncate(groups_around);
        match node.kind() {
            Kind::Balance(_) => return Some((node.span(), "a balancing group")),
            Kind::Capture(group, _) if open_groups.contains(group) => {
                return Some((node.span(), "a group inside another of the same number"));
            }
            Kind::Capture(group, _) => open_groups.push(*group),
            _ => {}
        }
        pending.extend(node.kind().children().rev().map(|child| (child, open_groups.len())));
    }
    None
}

/// Whether `node` may match other texts when the pattern runs the other way.
fn depends_on_direction(node: &Node) -> bool {
    let properties = node.properties();
    !properties.is_regular()
        || properties.has(Features::ATOMIC | Features::SEARCH_START)
        || matches!(node.kind(), Kind::Conditional(_))
}
