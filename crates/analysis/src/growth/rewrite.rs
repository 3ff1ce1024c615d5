//! Looks for a way to write a pattern that is linear and gives the same matches and groups.
//!
//! It edits the constructs that overlap, until none do. The edits are guesses about text, which keeps
//! the author's spelling. None is trusted: the flavor's own parser reads the result, and that is then
//! proved to be the same.
//!
//! - A loop that nothing can make give back is made possessive: `(\w+\s?)*$` is `(\w++\s?)*$`.
//! - A loop around a loop is dropped, and so is a branch that others cover: `(a|aa)*b` is `(a)*b`.
//! - A search that would only try again inside the same run is kept out: `\s+$` is `(?<!\s)\s+$`.

use std::ops::Range;

use polyrex_ir::{Assertion, CharSet, Features, Greed, Kind, Node, Pattern, Repeat, Scope, Span};

use super::overlap::{loops_around, overlaps};
use super::{Bound, Counts, Overlap};
use crate::{Aspect, Finding, Question, distinguish};

/// A rewrite of more edits than this would be no help to a reader.
const MOST_EDITS: usize = 12;
/// One proof may take this part of what is left.
const SHARE: usize = 4;

/// Ranges of a source, from left to right, and what replaces each.
type Edit = Vec<(Range<usize>, String)>;

struct Rewriter<'a> {
    original: &'a Pattern,
    reread: &'a dyn Fn(&str) -> Option<Pattern>,
    question: &'a Question,
}

/// A pattern as it stands after some edits.
struct Draft {
    source: String,
    pattern: Pattern,
}

/// A linear spelling of `pattern`, which `reread` has made of `source`. It is `source` itself if
/// that is linear.
pub fn linear_rewrite(
    source: &str,
    pattern: &Pattern,
    reread: &dyn Fn(&str) -> Option<Pattern>,
    question: &Question,
) -> Option<String> {
    // Whether two patterns that are not regular are the same cannot be proved.
    if pattern.irregular_construct().is_some() {
        return None;
    }
    let rewriter = Rewriter { original: pattern, reread, question };
    let mut draft = Draft { source: source.to_owned(), pattern: pattern.clone() };
    for _ in 0..=MOST_EDITS {
        let bound = Bound::new(&draft.pattern, Counts::Unrolled, question).ok()?;
        if bound.require_linear().is_ok() {
            let is_same = rewriter.is_same(pattern, &draft.pattern, Aspect::Groups);
            return is_same.then_some(draft.source);
        }
        let ambiguity = bound.ambiguity?;
        let overlaps = overlaps(&draft.pattern.root, &ambiguity.pumps, ambiguity.is_exponential);
        draft = overlaps.iter().rev().find_map(|&overlap| rewriter.resolve(&draft, overlap))?;
    }
    None
}

impl Rewriter<'_> {
    /// The first edit to the constructs of `overlap` that changes no match.
    fn resolve(&self, draft: &Draft, Overlap { first, second }: Overlap) -> Option<Draft> {
        let Some(first) = first else { return self.guarded(draft, second) };
        let inner_first =
            if first.cover(second) == first { [second, first] } else { [first, second] };
        let loops = || inner_first.into_iter().flat_map(|span| draft.loop_around(span));
        let edits = (loops().flat_map(|(span, repeat)| simplifications(span, repeat, second)))
            .chain(loops().flat_map(|(span, repeat)| draft.possessive(span, repeat)));
        edits.flat_map(|edit| self.edited(draft, edit)).find(|it| self.is_same_anywhere(draft, it))
    }

    /// Keeps the search out of a run of what the loop at `span` reads.
    fn guarded(&self, draft: &Draft, span: Span) -> Option<Draft> {
        let root = &draft.pattern.root;
        let body = &draft.loop_around(span)?.1.body;
        let (run, set) = body.descendants().find_map(|node| Some((node, draft.set_of(node)?)))?;
        let branch = match root.kind() {
            Kind::Alternation(all) => all.iter().find(|it| it.span().cover(span) == it.span())?,
            _ => root,
        };
        let start = branch.span().range().start;
        let with_guard = |guard: String| {
            let is_new = !draft.source.get(start..)?.starts_with(&guard);
            self.edited(draft, vec![(start..start, guard)]).filter(|_| is_new)
        };
        let plain = with_guard(format!("(?<!{set})"))
            .filter(|it| self.is_same(&draft.pattern, &it.pattern, Aspect::Groups))?;
        // A search that starts inside a run has not tried the start of it.
        match self.may_resume_after(run) {
            true => with_guard(format!(r"(?:\G|(?<!{set}))")).filter(|it| it.has_search_start()),
            false => Some(plain),
        }
    }

    fn edited(&self, draft: &Draft, edit: Edit) -> Option<Draft> {
        self.question.budget.spend_states(draft.source.len()).ok()?;
        let (mut source, mut done) = (String::new(), 0);
        for (range, text) in edit {
            source.extend([draft.source.get(done..range.start)?, &text]);
            done = range.end;
        }
        source += draft.source.get(done..)?;
        let pattern = (self.reread)(&source).filter(|it| it.groups == self.original.groups)?;
        Some(Draft { source, pattern })
    }

    fn is_same(&self, left: &Pattern, right: &Pattern, aspect: Aspect) -> bool {
        let compare = || distinguish(left, right, aspect, self.question);
        self.question.budget.with_share(SHARE, compare) == Finding::Same
    }

    /// Whether an attempt goes alike at the start of a text and inside it. Equal first matches would
    /// not do, since they can hide a difference that a later match shows.
    fn is_same_anywhere(&self, left: &Draft, right: &Draft) -> bool {
        let starts = if self.original.rules.scope == Scope::WholeText { 1 } else { 2 };
        (0..starts).all(|skipped| {
            let [left, right] = [left, right].map(|draft| {
                let any = Node::set(CharSet::all(), Span::NONE);
                let skip = Node::repeat(any, skipped, Some(skipped), Greed::Greedy, Span::NONE);
                let start = Node::assertion(Assertion::TextStart, Span::NONE);
                self.sequence(vec![start, skip, draft.pattern.root.clone()])
            });
            self.is_same(&left, &right, Aspect::Groups)
        })
    }

    /// Whether a match can start where another ends, after a character of the set `run`.
    fn may_resume_after(&self, run: &Node) -> bool {
        let root = || self.original.root.clone();
        let after_run = Node::lookbehind(false, run.clone(), Span::NONE);
        let resumed = self.sequence(vec![Node::atomic(root(), Span::NONE), after_run, root()]);
        !self.is_same(&resumed, &self.sequence(vec![Node::fail(Span::NONE)]), Aspect::Match)
    }

    fn sequence(&self, items: Vec<Node>) -> Pattern {
        let Pattern { groups, rules, .. } = self.original;
        Pattern::new(Node::concat(items, Span::NONE), groups.clone(), *rules)
    }
}

impl Draft {
    /// The innermost loop that holds `span`, or is it.
    fn loop_around(&self, span: Span) -> Option<(Span, &Repeat)> {
        loops_around(&self.pattern.root, span).into_iter().find(|(_, it)| it.max.is_none())
    }

    /// How `node` is written, if it is a set.
    fn set_of(&self, node: &Node) -> Option<&str> {
        self.source.get(node.span().range()).filter(|_| matches!(node.kind(), Kind::Set(_)))
    }

    /// A flavor without `\G` may read it as a letter.
    fn has_search_start(&self) -> bool {
        self.pattern.root.properties().has(Features::SEARCH_START)
    }

    /// The ways that flavors have to keep a loop from giving anything back.
    fn possessive(&self, span: Span, repeat: &Repeat) -> Vec<Edit> {
        let Range { start, end } = span.range();
        let insert = |at: usize, text: &str| (at..at, text.to_owned());
        let is_next = |text: &str| self.source.get(end..).is_some_and(|it| it.starts_with(text));
        let is_wrapped = self.source.get(..start).is_some_and(|it| it.ends_with("(?>"));
        let lookahead = self.set_of(ungrouped(&repeat.body)).map(|set| format!("(?!{set})"));
        if is_wrapped && is_next(")") || lookahead.as_deref().is_some_and(is_next) {
            return Vec::new();
        }
        let mut edits = match repeat.greed {
            Greed::Possessive => return Vec::new(),
            Greed::Lazy => vec![with_last_replaced(span, "+")],
            Greed::Greedy => {
                vec![vec![insert(end, "+")], vec![insert(start, "(?>"), insert(end, ")")]]
            }
        };
        edits.extend(lookahead.map(|lookahead| vec![insert(end, &lookahead)]));
        edits
    }
}

/// The loop at `span` without its quantifier, if it holds only a loop, or else without `branch`.
fn simplifications(span: Span, repeat: &Repeat, branch: Span) -> Vec<Edit> {
    match ungrouped(&repeat.body).kind() {
        Kind::Repeat(_) => vec![with_last_replaced(span, ""), with_last_replaced(span, "?")],
        Kind::Alternation(branches) => (branches.windows(2))
            .filter(|pair| pair[1].span() == branch)
            .map(|pair| vec![(pair[0].span().range().end..branch.range().end, String::new())])
            .collect(),
        _ => Vec::new(),
    }
}

fn with_last_replaced(span: Span, text: &str) -> Edit {
    let end = span.range().end;
    vec![(end.saturating_sub(1)..end, text.to_owned())]
}

fn ungrouped(mut node: &Node) -> &Node {
    while let Kind::Capture(_, body) = node.kind() {
        node = body;
    }
    node
}
