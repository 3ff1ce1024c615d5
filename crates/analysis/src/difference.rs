//! Proves that two patterns give the same first match on every text, or finds a text where not.

use polyrex_ir::utf16::BMP;
use polyrex_ir::{
    Direction, Error, ErrorKind, Features, Kind, Look, Node, Pattern, Preference, Rules,
};
use polyrex_matcher::first_path_is_preferred;

use crate::automaton::{Automaton, Marks};
use crate::bdd::Bdd;
use crate::budget::Exhausted;
use crate::prepare::{are_alike, narrow, require_regular};
use crate::relate::only_for;
use crate::run::{Pair, Runner, unconfirmed};
use crate::search::{Search, Target, best_text};
use crate::{Aspect, Question, samples};

/// How many ambiguous texts are run, for each slot, in the hope that POSIX reads one otherwise.
const AMBIGUOUS_TEXTS: usize = 32;

/// The answer of [`distinguish`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// They are proved to give the same answers.
    Same,
    /// They differ on these texts: one, or one for each pattern that alone matches it.
    Different(Vec<Example>),
    /// No difference was found, and the error says why there is no proof.
    Unproved(Error),
}

/// A text on which two patterns were seen to differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// The text.
    pub text: String,
    /// The first aspect in which the answers differ.
    pub aspect: Aspect,
}

/// Compares the first matches of `left` and `right`, as far as `aspect`, on every text.
pub fn distinguish(
    left: &Pattern,
    right: &Pattern,
    aspect: Aspect,
    question: &Question,
) -> Finding {
    if are_alike(left, right, aspect) {
        return Finding::Same;
    }
    let Ok(mut narrowed) = narrow([left, right], aspect, question) else {
        return Finding::Unproved(question.budget.error());
    };
    if aspect == Aspect::Groups && !are_alike(&narrowed[0], &narrowed[1], aspect) {
        narrowed = narrowed.map(|pattern| as_first_match(&pattern, question).unwrap_or(pattern));
    }
    let patterns = narrowed.each_ref();
    if are_alike(patterns[0], patterns[1], aspect) {
        return Finding::Same;
    }
    // Below U+10000 a code unit is a character, so that much can be searched exactly.
    if patterns.iter().any(|pattern| pattern.rules.counts_code_units) {
        let below = Question { alphabet: question.alphabet.intersection(&BMP), ..question.clone() };
        let finding = question.budget.with_share(2, || distinguish(left, right, aspect, &below));
        if matches!(finding, Finding::Different(_)) {
            return finding;
        }
    }
    let runners = [left, right].map(|pattern| Runner::new(pattern, &question.budget));
    let pair = Pair::new(runners.each_ref());
    let prover = Prover { patterns, pair, aspect, question };
    let explore = || question.budget.with_most(|| prover.explore());
    // Each is checked on its own, so that the reason has a span whichever it is about.
    let regular = patterns.iter().try_for_each(|pattern| require_regular(pattern, pattern, aspect));
    match regular.and_then(|()| explore()) {
        Ok(examples) if examples.is_empty() => Finding::Same,
        Ok(examples) => Finding::Different(examples),
        Err(reason) => match samples::find_difference(patterns, pair, aspect, question) {
            Some(example) => Finding::Different(vec![example]),
            None => Finding::Unproved(reason),
        },
    }
}

/// The same tree under the rule of the first match, whose groups can be compared exactly, if
/// `pattern` wants the longest and that is proved to change nothing.
fn as_first_match(pattern: &Pattern, question: &Question) -> Option<Pattern> {
    let root = &pattern.root;
    let resets_a_group = |node: &Node| match node.kind() {
        Kind::Repeat(repeat) if repeat.max != Some(1) => {
            repeat.body.kind().children().any(|inner| inner.properties().has(Features::CAPTURE))
        }
        _ => false,
    };
    let may_be_same = pattern.rules.preference == Preference::Longest
        && root.properties().has(Features::CAPTURE)
        && first_path_is_preferred(root)
        && !root.descendants().any(resets_a_group);
    let rules = pattern.rules.choosing_as(Rules::BACKTRACKING);
    let first = may_be_same.then(|| Pattern { rules, ..pattern.clone() })?;
    let compare_spans = || distinguish(pattern, &first, Aspect::Span, question);
    (question.budget.with_share(4, compare_spans) == Finding::Same).then_some(first)
}

struct Prover<'a> {
    patterns: [&'a Pattern; 2],
    pair: Pair<'a>,
    aspect: Aspect,
    question: &'a Question,
}

impl Prover<'_> {
    /// Examples, or none if there is a proof, or why there are neither.
    fn explore(&self) -> Result<Vec<Example>, Error> {
        let automaton = Automaton::new(self.patterns, self.aspect, self.question);
        let automaton = &mut self.question.within_limit(automaton)?;
        let (mut examples, mut doubt) = (Vec::new(), None);
        for side in 0..2 {
            // Each side gets a third, which leaves as much for the spans and the groups.
            let text = self.question.budget.with_share(3 - side, || only_for(automaton, side));
            match self.confirmed(text) {
                Ok(example) => examples.extend(example),
                Err(reason) => doubt = Some(reason),
            }
        }
        let groups = match self.aspect {
            Aspect::Match => 0,
            Aspect::Span => 1,
            Aspect::Groups => {
                1 + self.patterns[0].groups.count().max(self.patterns[1].groups.count())
            }
        };
        for slot in 0..2 * groups {
            if !examples.is_empty() {
                break;
            }
            match self.compare_slot(automaton, slot) {
                Ok(example) => examples.extend(example),
                Err(reason) if reason.kind() != ErrorKind::Unsupported => return Err(reason),
                Err(reason) => doubt = Some(reason),
            }
        }
        match doubt.or_else(|| self.hidden_groups()) {
            Some(reason) if examples.is_empty() => Err(reason),
            _ => Ok(examples),
        }
    }

    fn compare_slot(&self, automaton: &mut Automaton, slot: u32) -> Result<Option<Example>, Error> {
        let need = self.question.within_limit(automaton.slot_differs(slot))?;
        let target = Target { need, avoid: Bdd::FALSE, marks: Marks::for_slot(slot) };
        if automaton.is_exact(slot) {
            return self.confirmed(best_text(automaton, target));
        }
        let mut search = self.question.within_limit(Search::new(automaton, target))?;
        for tried in 0..AMBIGUOUS_TEXTS {
            match self.question.within_limit(search.next_text(automaton))? {
                None if tried == 0 => return Ok(None),
                None => break,
                Some(text) => {
                    if let Some(aspect) = self.pair.difference(&text, self.aspect)? {
                        return Ok(Some(Example { text, aspect }));
                    }
                }
            }
        }
        let message =
            "a match can be divided among the groups in several ways, and the rules differ";
        Err(Error::new(ErrorKind::Unsupported, message))
    }

    fn confirmed(&self, text: Result<Option<String>, Exhausted>) -> Result<Option<Example>, Error> {
        let Some(text) = self.question.within_limit(text)? else { return Ok(None) };
        match self.pair.difference(&text, self.aspect)? {
            Some(aspect) => Ok(Some(Example { text, aspect })),
            None => Err(self.hidden_groups().unwrap_or_else(|| unconfirmed(&text))),
        }
    }

    /// Says so if the automaton does not follow some group: one in a lookbehind, or in a negative
    /// lookahead that is the condition of a branch.
    fn hidden_groups(&self) -> Option<Error> {
        let recorded = match self.aspect {
            Aspect::Match => return None,
            Aspect::Span => Features::RESET_START,
            Aspect::Groups => Features::RESET_START | Features::CAPTURE,
        };
        let records = |look: &Look| look.body.properties().has(recorded);
        let mut nodes = self.patterns.iter().flat_map(|pattern| pattern.root.descendants());
        let is_hidden = nodes.any(|node| match node.kind() {
            Kind::Look(look) => {
                look.direction != Direction::Ahead && !look.negated && records(look)
            }
            Kind::Conditional(_) => matches!(
                node.kind().children().next().map(|condition| condition.kind()),
                Some(Kind::Look(look)) if look.negated && records(look)
            ),
            _ => false,
        });
        let message = "a group in a lookbehind or a negated condition cannot be compared exactly";
        is_hidden.then(|| Error::new(ErrorKind::Unsupported, message))
    }
}
