//! How the time of one search by a backtracking engine grows with the text.
//!
//! A backtracker takes a step for each path that it tries, so its time is the ambiguity of the
//! pattern's prioritised automaton (Weideman, van der Merwe, Berglund and Watson, 2016). Which paths
//! it tries depends on the rest of the text, as it stops at the first that matches. A product with a
//! DFA that reads the text backwards takes the others away (Sugiyama and Minamide, 2014). Our own
//! part is to do the same for lookaround and atomic groups.
//!
//! `\s+$` is searched for as `.*?\s+$`. On `···!`, with dots for spaces:
//!
//! ```text
//! contexts    at each space the backward DFA knows that `\s+$` will fail, so the next start is tried
//! ambiguity   a space leads from `.*?` to itself, from there to `\s+`, and from `\s+` to itself
//! growth      that is one link, so n paths are alive at each of n positions: n² steps
//! slow text   n spaces, and then the shortest text that gives them this context, `!`
//! ```
//!
//! For `\s+` alone there is no such context: where a space is next it matches, and the search ends.
//!
//! The automaton gives an upper bound, which is exact unless the pattern refers to its groups. What
//! is reported is the growth that [counting steps](steps) then shows on the slow text.

mod ambiguity;
mod circuit;
mod compile;
mod constant;
mod contexts;
mod graph;
mod nfa;
mod overlap;
mod paths;
mod rewrite;
mod slow_text;
mod steps;
#[cfg(test)]
mod tests;

use polyrex_ir::utf16::{BMP, HIGH_SURROGATES, LOW_SURROGATES, SURROGATES, units};
use polyrex_ir::{
    CharSet, Direction, EmptyIteration, Error, ErrorKind, Features, Kind, Node, Pattern,
    Preference, Span,
};

use self::ambiguity::{Ambiguity, ambiguity};
use self::compile::{Counts, MOST_NESTED_CALLS, compile};
use self::contexts::{Contexts, Foresight};
use self::nfa::Nfa;
pub use self::overlap::Overlap;
use self::overlap::overlaps;
pub use self::rewrite::linear_rewrite;
pub use self::slow_text::Count;
use self::slow_text::SlowText;
use crate::Question;
use crate::budget::{Budget, Exhausted};
use crate::minterms::minterms;

/// The fewest repeats at which the degree of a polynomial is judged.
const FEW_REPEATS: usize = 32;

/// How steps grow with the length of the text, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Growth {
    /// In proportion to it.
    Linear,
    /// As this power of it, which is 2 or more.
    Polynomial(u32),
    /// Faster than any power.
    Exponential,
}

/// Growth above linear, and the evidence.
#[derive(Clone, Debug)]
pub struct Slowness {
    /// What the slow text shows.
    pub growth: Growth,
    /// Pieces of which the second, the fourth and so on are to be repeated.
    pub slow_text: Vec<String>,
    /// The steps for some number of repeats, and for twice as many.
    pub counts: [Count; 2],
    /// The constructs that are responsible.
    pub overlaps: Vec<Overlap>,
    /// Why the worst case may be another than `growth`.
    pub doubt: Option<Error>,
}

/// `None` if a backtracker is proved to search for `pattern` in linear time, and an error if there
/// is neither a proof nor a slow text.
pub fn slowness(pattern: &Pattern, question: &Question) -> Result<Option<Slowness>, Error> {
    let budget = &question.budget;
    let examine = |counts| Bound::new(pattern, counts, question)?.confirmed();
    budget.with_most(|| examine(Counts::Unrolled)).or_else(|reason| {
        match examine(Counts::Widened) {
            Ok(None) => Ok(None),
            Ok(Some(found)) if found.growth == Growth::Exponential => {
                let message = "the counts may end the growth, but only after very many steps";
                Ok(Some(Slowness {
                    doubt: Some(Error::new(ErrorKind::Unsupported, message)),
                    ..found
                }))
            }
            _ => Err(reason),
        }
    })
}

/// How many levels deep the work on `pattern` may recurse.
pub fn growth_recursion_depth(pattern: &Pattern) -> usize {
    let properties = pattern.root.properties();
    // A backreference holds a copy of its group, and a call holds the group itself.
    let copies = if properties.has(Features::CALL) { 1 + MOST_NESTED_CALLS } else { 2 };
    properties.depth() * copies
}

/// What the automaton says of a pattern.
struct Bound<'a> {
    pattern: &'a Pattern,
    question: &'a Question,
    nfa: Nfa,
    counts: Counts,
    /// One character for each minterm.
    chars: Vec<char>,
    ambiguity: Option<Ambiguity>,
    /// Why the ambiguity may be more than a backtracker meets.
    slack: Option<Error>,
    /// A lookbehind whose cost the ambiguity leaves out.
    endless_lookbehind: Option<Span>,
}

impl<'a> Bound<'a> {
    fn new(pattern: &'a Pattern, counts: Counts, question: &'a Question) -> Result<Self, Error> {
        if pattern.rules.preference != Preference::First
            || pattern.rules.empty_iteration == EmptyIteration::FailsOnRevisit
        {
            let message = "the pattern's rules are not those of a backtracking engine";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let budget = &question.budget;
        let nfa = compile(pattern, counts, budget)?;
        let chars = question.within_limit(alphabet(pattern, &nfa, question))?;
        let find = |foresight| worst_ambiguity(pattern, &nfa, &chars, foresight, budget);
        let reference = pattern.root.descendants().find(|node| match node.kind() {
            Kind::Backref(_) => true,
            Kind::Conditional(it) => matches!(it.condition, polyrex_ir::Condition::GroupSet(_)),
            _ => false,
        });
        let slack = reference.map(|node| {
            Error::unsupported(node.span(), "the time depends on what a group has captured")
        });
        let rough = budget.with_share(3, || find(Foresight::OneCharacter));
        let (ambiguity, slack) = match rough {
            Ok(None) => (None, slack),
            _ => match budget.with_share(2, || find(Foresight::WholeText)) {
                Ok(exact) => (exact, slack),
                Err(Exhausted) => (question.within_limit(rough)?, Some(budget.error())),
            },
        };
        let endless_lookbehind = endless_lookbehind(pattern);
        Ok(Bound { pattern, question, nfa, counts, chars, ambiguity, slack, endless_lookbehind })
    }

    /// Fails unless the bound is a proof of linear time, with a factor that one can live with.
    fn require_linear(&self) -> Result<(), Error> {
        let unsupported = |message| Error::new(ErrorKind::Unsupported, message);
        if let Some(span) = self.endless_lookbehind {
            return Err(
                unsupported("the cost of a lookbehind of any length is not analysed").at(span)
            );
        }
        if self.ambiguity.is_some() {
            let unconfirmed =
                || unsupported("no text was found that bears out all of the ambiguity");
            return Err(self.slack.clone().unwrap_or_else(unconfirmed));
        }
        let steps = constant::steps_of_attempt(&self.nfa, &self.chars, &self.question.budget);
        if self.question.within_limit(steps)? >= constant::TOO_MANY_STEPS {
            return Err(unsupported(
                "the time is linear, but one attempt may take millions of steps",
            ));
        }
        Ok(())
    }

    fn growth(&self) -> Growth {
        match self.endless_lookbehind {
            Some(_) => Growth::Exponential,
            None => self.ambiguity.as_ref().map_or(Growth::Linear, Ambiguity::growth),
        }
    }

    /// The worst growth that counting steps bears out.
    fn confirmed(&self) -> Result<Option<Slowness>, Error> {
        let Err(doubt) = self.require_linear() else { return Ok(None) };
        let (budget, at_most) = (&self.question.budget, self.growth());
        let unrolled = (self.counts == Counts::Widened && at_most != Growth::Linear)
            .then(|| compile(self.pattern, Counts::Unrolled, budget))
            .transpose()?;
        let nfa = unrolled.as_ref().unwrap_or(&self.nfa);
        // Below its maximum a count looks like a loop, and could bear out a bound that is too high.
        let is_exact = self.slack.is_none() && self.endless_lookbehind.is_none();
        let least = FEW_REPEATS.max(if is_exact { 0 } else { largest_count(&self.pattern.root) });
        let repeats = [1, 4, 16, 64].map(|factor| least.saturating_mul(factor));

        let mut worst: Option<Slowness> = None;
        for (tried, (text, overlaps)) in self.slow_texts().enumerate() {
            let repeats = if tried == 0 && is_exact { &repeats[..] } else { &repeats[..2] };
            if let Some(slow_text) = text.strings(self.pattern.rules)
                && let Some((growth, counts)) =
                    budget.with_share(4, || text.measure(nfa, at_most, repeats, budget))
                && worst.as_ref().is_none_or(|worst| growth > worst.growth)
            {
                let doubt = (growth < at_most).then(|| doubt.clone());
                worst = Some(Slowness { growth, slow_text, counts, overlaps, doubt });
                if growth == at_most {
                    break;
                }
            }
        }
        worst.map(Some).ok_or(doubt)
    }

    /// The automaton's text. Then, for where it knows too little, that text with other endings and with
    /// fewer pumps, and runs of one character.
    fn slow_texts(&self) -> impl Iterator<Item = (SlowText, Vec<Overlap>)> {
        const MOST_GUESSES: usize = 32;
        let (Pattern { root, rules, .. }, chars) = (self.pattern, &self.chars);
        let of_pumps = self.ambiguity.iter().flat_map(move |found| {
            (1..=found.pumps.len()).rev().map(move |kept| {
                let pumps = &found.pumps[..kept];
                (
                    SlowText::new(pumps, &found.suffix, *rules),
                    overlaps(root, pumps, found.is_exponential),
                )
            })
        });
        let runs = self.endless_lookbehind.into_iter().flat_map(move |second| {
            chars.iter().map(move |&c| (SlowText::run_of(c), vec![Overlap { first: None, second }]))
        });
        let with_endings = of_pumps.flat_map(move |(text, overlaps)| {
            let endings = [None].into_iter().chain(chars.iter().copied().map(Some));
            endings.map(move |ending| (text.ending_in(ending), overlaps.clone()))
        });
        with_endings.take(MOST_GUESSES).chain(runs.take(MOST_GUESSES))
    }
}

/// The worst ambiguity on any text, shown by a plain text if one is as bad.
fn worst_ambiguity(
    pattern: &Pattern,
    nfa: &Nfa,
    chars: &[char],
    foresight: Foresight,
    budget: &Budget,
) -> Result<Option<Ambiguity>, Exhausted> {
    let find = |chars: &[char], pair: Option<&[CharSet; 2]>| {
        let contexts = Contexts::new(nfa, chars, pair, foresight, budget)?;
        ambiguity(&paths::paths(nfa, &contexts, budget)?, &contexts, budget)
    };
    let Some(worst) = find(chars, None)? else { return Ok(None) };
    let is_plain = |c: &char| matches!(c, ' '..='~' | '\n');
    if worst.chars().all(|c| is_plain(&c)) {
        return Ok(Some(worst));
    }
    let as_bad = |chars: &[char], pair| {
        let found = budget.with_share(2, || find(chars, pair)).ok()?;
        found.filter(|found| found.growth() == worst.growth())
    };
    let plain: Vec<char> = chars.iter().copied().filter(is_plain).collect();
    // The proof covers half of a surrogate pair, which some engines allow, but a slow text has none.
    let pair = surrogate_pair(pattern);
    let better = as_bad(&plain, None).or_else(|| as_bad(chars, Some(pair.as_ref()?)));
    Ok(better.or(Some(worst)))
}

/// A character for each minterm, in the units that the pattern reads.
fn alphabet(pattern: &Pattern, nfa: &Nfa, question: &Question) -> Result<Vec<char>, Exhausted> {
    let mut question = question.clone();
    if pattern.rules.counts_code_units && !question.alphabet.is_subset(&BMP) {
        question.alphabet = question.alphabet.intersection(&BMP).union(&SURROGATES);
    }
    let halves = surrogate_pair(pattern).into_iter().flatten();
    let sets: Vec<CharSet> = nfa.sets.iter().cloned().chain(halves).collect();
    Ok(minterms(&sets, &question)?.iter().map(|minterm| minterm.char).collect())
}

/// The halves of a surrogate pair in the order of the search, if the pattern sees them.
fn surrogate_pair(pattern: &Pattern) -> Option<[CharSet; 2]> {
    let [high, low] = [HIGH_SURROGATES, LOW_SURROGATES].map(|it| units(*it.start(), *it.end()));
    let pair = if pattern.rules.is_right_to_left { [low, high] } else { [high, low] };
    pattern.rules.counts_code_units.then_some(pair)
}

/// The first lookaround that runs against the search, and can take any number of steps.
fn endless_lookbehind(pattern: &Pattern) -> Option<Span> {
    // Each node goes with the outermost such lookaround that holds it.
    let mut pending = vec![(&pattern.root, None)];
    while let Some((node, mut lookbehind)) = pending.pop() {
        match node.kind() {
            Kind::Look(look)
                if (look.direction == Direction::Ahead) == pattern.rules.is_right_to_left =>
            {
                lookbehind = lookbehind.or(Some(node.span()));
            }
            _ if lookbehind.is_some() && node.properties().max_len().is_none() => {
                return lookbehind;
            }
            _ => {}
        }
        pending.extend(node.kind().children().rev().map(|child| (child, lookbehind)));
    }
    None
}

fn largest_count(root: &Node) -> usize {
    let counts = root.descendants().filter_map(|node| match node.kind() {
        Kind::Repeat(repeat) => Some(repeat.max.unwrap_or(repeat.min) as usize),
        _ => None,
    });
    counts.max().unwrap_or(0)
}
