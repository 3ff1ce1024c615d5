//! Anchors and word boundaries: one of the target's own where it does the same in this place, and
//! otherwise lookaround, without the parts that cannot matter here.

use std::collections::hash_map::{Entry, HashMap};

use polyrex_ir::{
    Assertion, AttachedMarks, BehindOrder, CharSet, Direction, Error, LineBreaks, Node, Span,
    WordEdge, Words,
};
use polyrex_syntax::notation::Lookaround;

use super::{Lowered, Lowering, Place, surroundings};
use crate::follow::{FollowSets, Side};
use crate::nodes::Build;

/// About what it takes to try all of the target's assertions in every kind of surrounding.
const STEPS_PER_SEARCH: usize = 10_000;

/// What can stand for an assertion as it is.
#[derive(Clone)]
pub(super) enum Native {
    Assertion(Assertion),
    Constant(bool),
}

/// What was found for each assertion, among these follow sets and written in this way.
pub(super) type Natives<'a> = HashMap<(Assertion, FollowSets, &'a str), Option<Native>>;

/// Spells assertions at one position.
struct Speller<'a, 'j> {
    lowering: &'a Lowering<'j>,
    follow: FollowSets,
    build: Build,
}

impl Lowering<'_> {
    pub(super) fn assertion(&self, assertion: &Assertion, span: Span, place: &Place) -> Lowered {
        self.pay_for_follow_sets(place)?;
        assertion.adjacent_sets().iter().try_for_each(|set| self.context.meter.set(set))?;
        let follow = place.follow.within(self.context.alphabet);
        let native = |assertion: &Assertion| self.native(assertion, &follow, span);
        if let Some(node) = native(assertion)? {
            return Ok(node);
        }
        let speller = Speller { lowering: self, follow: follow.clone(), build: Build(span) };
        Ok(match assertion {
            Assertion::SearchStart if !self.context.is_exact => {
                self.assertion(&Assertion::TextStart, span, place)?
            }
            // A whole-text target has neither end, and loses them when the pattern is padded.
            Assertion::SearchStart
            | Assertion::TextStart
            | Assertion::TextEnd
            | Assertion::Range(_) => Node::assertion(assertion.clone(), span),
            Assertion::LineStart { breaks, .. }
            | Assertion::LineEnd { breaks, .. }
            | Assertion::LastLineEnd(breaks)
                if !has_ordinary_pair(breaks) =>
            {
                let definition = assertion.definition(span).unwrap_or(Node::fail(span));
                self.node(&definition, place).unwrap_or(definition)
            }
            Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break } => {
                let ends = [*at_text_start, *in_empty_text, *after_final_break];
                let (at_text_start, in_empty_text, after_final_break) = (true, true, true);
                let plain = Assertion::LineStart {
                    breaks: breaks.clone(),
                    at_text_start,
                    in_empty_text,
                    after_final_break,
                };
                speller.line_start(breaks, ends, native(&plain)?)
            }
            Assertion::LineEnd { breaks, at_text_end } => speller.line_end(breaks, *at_text_end),
            Assertion::LastLineEnd(breaks) => speller.last_line_end(breaks),
            Assertion::Word(edge, words) => {
                let opposite = match *edge == WordEdge::Neither && self.has_lookahead() {
                    true => native(&Assertion::Word(WordEdge::Either, words.clone()))?,
                    false => None,
                };
                let negated = opposite.map(|opposite| Node::lookahead(true, opposite, span));
                negated.unwrap_or_else(|| speller.word(*edge, words))
            }
        })
    }

    fn native(
        &self,
        assertion: &Assertion,
        follow: &FollowSets,
        span: Span,
    ) -> Result<Option<Node>, Error> {
        if self.target.spelling(assertion, "").is_some() {
            return Ok(Some(Node::assertion(assertion.clone(), span)));
        }
        let follow = match assertion {
            Assertion::SearchStart => return Ok(None),
            // What is known of follow sets rests on these two, so it cannot excuse them.
            Assertion::TextStart | Assertion::TextEnd => {
                FollowSets::UNKNOWN.within(self.context.alphabet)
            }
            _ => follow.clone(),
        };
        let written = self.context.text(span);
        let mut known = self.assertions.borrow_mut();
        let native = match known.entry((assertion.clone(), follow.clone(), written)) {
            Entry::Occupied(entry) => entry.get().clone(),
            Entry::Vacant(entry) => {
                let ranges = [&follow.before, &follow.after].map(|it| it.chars.ranges().len());
                let tries = self.target.assertions.len();
                self.context.meter.steps(STEPS_PER_SEARCH + tries * (ranges[0] + ranges[1]))?;
                entry.insert(self.find_native(assertion, &follow, written)).clone()
            }
        };
        Ok(native.map(|native| match native {
            Native::Assertion(own) => Node::assertion(own, span),
            Native::Constant(holds) => Build(span).only_if(holds),
        }))
    }

    fn find_native(
        &self,
        wanted: &Assertion,
        around: &FollowSets,
        written: &str,
    ) -> Option<Native> {
        let alphabet = self.context.alphabet;
        let is_word = |assertion: &Assertion| matches!(assertion, Assertion::Word(..));
        let mut own: Vec<_> = (self.target.assertions.iter())
            .filter(|(_, own)| is_word(own) == is_word(wanted) && *own != Assertion::SearchStart)
            .collect();
        own.sort_by_key(|(text, _)| *text != written);
        let agrees = |own: &Assertion| {
            surroundings::all(&[wanted, own], around, alphabet, |before, after| {
                wanted.holds(before, after) == own.holds(before, after)
            })
        };
        if let Some((_, own)) = own.into_iter().find(|(_, own)| agrees(own)) {
            return Some(Native::Assertion(own.clone()));
        }
        let is_always = |answer: &bool| {
            surroundings::all(&[wanted], around, alphabet, |b, a| wanted.holds(b, a) == *answer)
        };
        [false, true].into_iter().find(is_always).map(Native::Constant)
    }

    /// A lookaround for one character of `set`, unless the follow sets settle it.
    pub(super) fn peek(
        &self,
        side: Side,
        negated: bool,
        set: &CharSet,
        at: (&FollowSets, Span),
    ) -> Node {
        let (adjacent, build) = (at.0.on(side), Build(at.1));
        let possible = adjacent.chars.intersection(self.context.alphabet);
        if possible.is_disjoint(set) {
            return build.only_if(negated);
        }
        if possible.is_subset(set) && !adjacent.may_be_missing {
            return build.only_if(!negated);
        }
        Node::look(self.direction(side), negated, build.set(set.clone()), at.1)
    }

    pub(super) fn direction(&self, side: Side) -> Direction {
        match side {
            Side::After => Direction::Ahead,
            Side::Before => self.target.behind.unwrap_or(Direction::Behind(BehindOrder::Nearest)),
        }
    }
}

/// Whether each half of the pair, if there is one, also ends a line alone.
fn has_ordinary_pair(breaks: &LineBreaks) -> bool {
    breaks.pair.is_none_or(|(a, b)| breaks.singles.contains(a) && breaks.singles.contains(b))
}

impl Speller<'_, '_> {
    fn peek(&self, side: Side, negated: bool, set: &CharSet) -> Node {
        self.lowering.peek(side, negated, set, (&self.follow, self.build.0))
    }

    fn look(&self, side: Side, negated: bool, body: Node) -> Node {
        Node::look(self.lowering.direction(side), negated, body, self.build.0)
    }

    fn may_see(&self, side: Side, set: &CharSet) -> bool {
        !self.follow.on(side).chars.is_disjoint(set)
    }

    /// The end of the text on `side`, if `counts` and it can be here.
    fn end(&self, side: Side, counts: bool) -> Node {
        let end = if side == Side::Before { Assertion::TextStart } else { Assertion::TextEnd };
        let is_possible = counts && self.follow.on(side).may_be_missing;
        if is_possible { self.build.assertion(end) } else { self.build.fail() }
    }

    /// The pair of `breaks`, if this position can lie inside it.
    fn pair(&self, breaks: &LineBreaks) -> Option<(char, char)> {
        breaks.pair.filter(|&(first, second)| {
            self.may_see(Side::Before, &CharSet::single(first))
                && self.may_see(Side::After, &CharSet::single(second))
        })
    }

    /// One of the breaks that can come next, unless it is the second half of a pair.
    fn next_break(&self, breaks: &LineBreaks) -> Node {
        let build = self.build;
        let singles = breaks.singles.intersection(&self.follow.after.chars);
        let Some((first, second)) = self.pair(breaks) else { return build.set(singles) };
        // Before a line feed, any line end that knows the pair says just what is needed.
        let knows_pair = |own: &Assertion| matches!(own, Assertion::LineEnd { breaks: own, .. } if own.pair == breaks.pair);
        let own = self.lowering.target.assertions.iter().find(|(_, own)| knows_pair(own));
        let outside_pair = match own.filter(|_| !self.lowering.has_lookahead()) {
            Some((_, own)) => build.assertion(own.clone()),
            None => self.peek(Side::Before, true, &CharSet::single(first)),
        };
        let others = build.set(singles.difference(&CharSet::single(second)));
        build.any([others, build.all([outside_pair, build.char(second)])])
    }

    fn line_end(&self, breaks: &LineBreaks, at_text_end: bool) -> Node {
        let next = self.build.any([self.next_break(breaks), self.end(Side::After, at_text_end)]);
        self.look(Side::After, false, next)
    }

    fn last_line_end(&self, breaks: &LineBreaks) -> Node {
        let build = self.build;
        let is_possible = |&(first, second): &(char, char)| {
            self.may_see(Side::After, &CharSet::single(first))
                && self.lowering.context.alphabet.contains(second)
        };
        let pair =
            breaks.pair.filter(is_possible).map(|(a, b)| build.all([a, b].map(|c| build.char(c))));
        let rest = build.any(pair.into_iter().chain([self.next_break(breaks), build.empty()]));
        self.look(Side::After, false, build.all([rest, build.assertion(Assertion::TextEnd)]))
    }

    /// `plain` is the target's own anchor for the start of the text and of every line.
    fn line_start(&self, breaks: &LineBreaks, ends: [bool; 3], plain: Option<Node>) -> Node {
        let ([at_text_start, in_empty_text, after_final_break], build) = (ends, self.build);
        let more_text = || self.peek(Side::After, false, &CharSet::all());
        let after_break = match self.pair(breaks) {
            None => self.peek(Side::Before, false, &breaks.singles),
            Some((first, second)) => {
                let [first, second] = [first, second].map(CharSet::single);
                let alone =
                    [self.peek(Side::Before, false, &first), self.peek(Side::After, true, &second)];
                let other = self.peek(Side::Before, false, &breaks.singles.difference(&first));
                build.any([other, build.all(alone)])
            }
        };
        let start = self.end(Side::Before, true);
        let any_start = || plain.clone().unwrap_or(build.any([start.clone(), after_break.clone()]));
        let if_text_follows = |starts| match after_final_break {
            true => starts,
            false => build.all([starts, more_text()]),
        };
        match (at_text_start, in_empty_text) {
            (true, _) if !self.follow.after.may_be_missing => any_start(),
            (true, same) if same == after_final_break => if_text_follows(any_start()),
            (true, true) => build.any([start, if_text_follows(after_break)]),
            (true, false) => build.any([build.all([start, more_text()]), after_break]),
            (false, _) => {
                let empty_text = build.all([start, self.end(Side::After, in_empty_text)]);
                build.any([empty_text, if_text_follows(after_break)])
            }
        }
    }

    fn word(&self, edge: WordEdge, words: &Words) -> Node {
        let (build, alphabet) = (self.build, self.lowering.context.alphabet);
        let attached = words.attached.as_ref().filter(|it| !it.marks.is_disjoint(alphabet));
        let cases = edge.sides().iter().flat_map(|&(word_before, word_after)| {
            let then = |before, next: &CharSet| {
                build.all([before, self.peek(Side::After, !word_after, next)])
            };
            let chars = &words.chars;
            match attached {
                Some(attached) if !word_before => {
                    vec![then(self.after_no_word(chars, attached), chars)]
                }
                Some(attached) if self.may_see(Side::After, &attached.marks) => {
                    let bare = self.peek(Side::Before, false, &chars.difference(&attached.bases));
                    let base = self.after_marked(&attached.bases, attached);
                    vec![then(base, &chars.union(&attached.marks)), then(bare, chars)]
                }
                Some(attached) => vec![then(self.after_marked(chars, attached), chars)],
                None => vec![then(self.peek(Side::Before, !word_before, chars), chars)],
            }
        });
        build.any(cases)
    }

    fn marks(&self, attached: &AttachedMarks, least: u32) -> Node {
        self.build.repeat(self.build.set(attached.marks.clone()), least, None)
    }

    /// After one of `chars`, which has all the bases, or after a mark on a base.
    fn after_marked(&self, chars: &CharSet, attached: &AttachedMarks) -> Node {
        let build = self.build;
        if !self.may_see(Side::Before, &attached.marks) {
            return self.peek(Side::Before, false, chars);
        }
        let marked =
            |least| build.all([build.set(attached.bases.clone()), self.marks(attached, least)]);
        let body = match *chars == attached.bases {
            true => marked(0),
            false => build.any([build.set(chars.clone()), marked(1)]),
        };
        self.look(Side::Before, false, body)
    }

    fn after_no_word(&self, chars: &CharSet, attached: &AttachedMarks) -> Node {
        let build = self.build;
        if !self.may_see(Side::Before, &attached.marks) {
            return self.peek(Side::Before, true, chars);
        }
        if self.lowering.notation.lookaround == Lookaround::Any {
            let marked = build.all([build.set(attached.bases.clone()), self.marks(attached, 1)]);
            return self.look(Side::Before, true, build.any([build.set(chars.clone()), marked]));
        }
        // Said without a negation, it can still be turned into characters that are consumed.
        let other = build.set(chars.union(&attached.marks).complement());
        let outside = build.any([build.assertion(Assertion::TextStart), other]);
        let bare = build.set(chars.difference(&attached.bases));
        let ways = [[outside, self.marks(attached, 0)], [bare, self.marks(attached, 1)]];
        self.look(Side::Before, false, build.any(ways.map(|way| build.all(way))))
    }
}
