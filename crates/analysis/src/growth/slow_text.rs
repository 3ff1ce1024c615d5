//! A family of ever longer texts, and how fast the steps on them grow.

use polyrex_ir::{Rules, utf16};

use super::Growth;
use super::ambiguity::Pump;
use super::nfa::Nfa;
use super::steps;
use crate::budget::{Budget, Exhausted};

/// Each repeat at least doubles the steps of an exponential text. From so many to twice as many, no
/// polynomial of a modest degree does the same. The fewer are for where a count ends the growth.
const EXPONENTIAL_REPEATS: [usize; 2] = [16, 12];

/// How far below its degree the exponent of a polynomial may be seen, because of its lower terms.
const SLACK: f64 = 0.2;

/// Pieces of which the second, the fourth and so on are repeated. The last is not.
#[derive(Clone, Debug)]
pub(super) struct SlowText(Vec<Vec<char>>);

/// The steps of a search in the text with so many repeats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    /// How often each of the repeated pieces stands in the text.
    pub repeats: usize,
    /// Exact up to 2^53.
    pub steps: f64,
}

impl SlowText {
    pub(super) fn new(pumps: &[Pump], suffix: &[char], rules: Rules) -> SlowText {
        let mut pieces = Vec::new();
        for pump in pumps {
            pieces.push(pump.prefix.clone());
            pieces.push(pump.chars().collect());
        }
        pieces.push(suffix.to_vec());
        let text = SlowText(pieces).tidied();
        if rules.counts_code_units && !rules.is_right_to_left {
            text.in_whole_pairs()
        } else {
            text
        }
    }

    pub(super) fn run_of(c: char) -> SlowText {
        SlowText(vec![vec![], vec![c], vec![]])
    }

    pub(super) fn ending_in(&self, ending: Option<char>) -> SlowText {
        let mut pieces = self.0.clone();
        pieces.last_mut().into_iter().for_each(|suffix| suffix.extend(ending));
        SlowText(pieces)
    }

    /// Moves into the repeated pieces what only repeats them: `<`, `a<`, `a!` becomes `<a`, `!`.
    fn tidied(self) -> SlowText {
        let mut rest = self.0.into_iter();
        let mut pieces = Vec::from_iter(rest.next());
        while let (Some(mut pump), Some(mut after)) = (rest.next(), rest.next()) {
            let mut before = pieces.pop().unwrap_or_default();
            let backwards = before.iter().rev().zip(pump.iter().rev().cycle());
            let moved = backwards.take_while(|(a, b)| a == b).count();
            after.splice(..0, before.drain(before.len() - moved..));
            let turn = moved % pump.len();
            pump.rotate_right(turn);
            let copies = after.chunks(pump.len()).take_while(|&chunk| chunk == pump).count();
            after.drain(..copies * pump.len());
            if !(before.is_empty() && pieces.last() == Some(&pump)) {
                pieces.extend([before, pump]);
            }
            pieces.push(after);
        }
        SlowText(pieces)
    }

    /// Turns each repeated piece that starts inside a surrogate pair, so that it starts after it.
    fn in_whole_pairs(self) -> SlowText {
        let is_low = |c: &char| utf16::LOW_SURROGATES.contains(&utf16::to_unit(*c));
        let mut pieces = self.0;
        for n in (1..pieces.len()).step_by(2) {
            if let Some(low) = pieces[n].first().copied().filter(is_low) {
                pieces[n - 1].push(low);
                pieces[n].rotate_left(1);
                let lone = pieces[n + 1].iter().take_while(|c| is_low(c)).count();
                pieces[n + 1].drain(..lone);
            }
        }
        SlowText(pieces)
    }

    fn count(&self, nfa: &Nfa, repeats: usize, budget: &Budget) -> Result<Count, Exhausted> {
        let mut text = Vec::new();
        for (piece, times) in self.0.iter().zip([1, repeats].into_iter().cycle()) {
            budget.spend_steps(piece.len().saturating_mul(times))?;
            text.extend(piece.repeat(times));
        }
        Ok(Count { repeats, steps: steps::search(nfa, &text, budget)?.steps })
    }

    /// The growth from some repeats to twice as many, if it is above linear. It tries each of
    /// `repeats`, until it sees `at_most`.
    pub(super) fn measure(
        &self,
        nfa: &Nfa,
        at_most: Growth,
        repeats: &[usize],
        budget: &Budget,
    ) -> Option<(Growth, [Count; 2])> {
        let doubling = |repeats: usize| {
            let few = self.count(nfa, repeats, budget).ok()?;
            let many = self.count(nfa, 2 * repeats, budget).ok()?;
            many.steps.is_finite().then(|| ((many.steps / few.steps).log2(), [few, many]))
        };
        let doubles_each_time = |repeats: usize| {
            doubling(repeats).filter(|&(exponent, _)| exponent > (repeats - 1) as f64)
        };
        if at_most == Growth::Exponential
            && let Some((_, counts)) = EXPONENTIAL_REPEATS.into_iter().find_map(doubles_each_time)
        {
            return Some((Growth::Exponential, counts));
        }
        let mut seen = None;
        for (exponent, counts) in repeats.iter().copied().map_while(doubling) {
            let degree = (exponent + SLACK) as u32;
            seen = (degree > 1).then_some((Growth::Polynomial(degree).min(at_most), counts));
            if Growth::Polynomial(degree) >= at_most {
                break;
            }
        }
        seen
    }

    /// The pieces as they stand in a real text, unless one would hold half of a surrogate pair.
    pub(super) fn strings(&self, rules: Rules) -> Option<Vec<String>> {
        let mut pieces = self.0.clone();
        if rules.is_right_to_left {
            pieces.reverse();
            pieces.iter_mut().for_each(|piece| piece.reverse());
        }
        let string = |piece: &Vec<char>| match rules.counts_code_units {
            true => char::decode_utf16(piece.iter().map(|&c| utf16::to_unit(c) as u16))
                .collect::<Result<_, _>>()
                .ok(),
            false => Some(piece.iter().collect()),
        };
        pieces.iter().map(string).collect()
    }
}
