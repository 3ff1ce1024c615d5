//! Which lookbehinds Java accepts.
//!
//! It wants an "obvious maximum length", and what is obvious depends on how the body is written:
//! `a*` and `(?:a|b)?` have one, while `(?:ab)*` and `(?:a|b){2}` do not. The IR no longer shows
//! such things, so the parser notes them here as it goes. Lengths are 32-bit and wrap around, since
//! that too decides what the JDK accepts. They play no part in matching.

use polyrex_ir::Greed;

use crate::quantifier::{MAX_COUNT, Operand, Quantifier};

/// The length from which Java starts looking for the longest branch. It shows only if every
/// branch has wrapped around to less.
const NO_BRANCH: i32 = -1;

/// What one construct adds to the maximum length.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// Something that matches in one way.
    Fixed(i32),
    /// Something that matches in several.
    Varying(i32),
    /// A repetition, which is refused if it makes the running length smaller.
    Counted {
        length: i32,
        varies: bool,
    },
    /// An alternation. The running length starts again from zero after it.
    Choice(i32),
    /// The start of an atomic group, whose alternations affect the running length only inside it.
    Enter,
    /// The end of an atomic group.
    Leave,
    Unbounded,
}

/// A place in the steps.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// An alternation being read.
pub(crate) struct Choice {
    start: Mark,
    /// The longest branch so far, or `None` if one is unbounded.
    longest: Option<i32>,
}

/// The steps of the open lookbehinds. Outside them it records nothing.
#[derive(Default)]
pub(crate) struct Ruler {
    steps: Vec<Step>,
    open_lookbehinds: u32,
}

struct Measure {
    length: i32,
    varies: bool,
}

impl Ruler {
    pub fn mark(&self) -> Mark {
        Mark(self.steps.len())
    }

    #[inline]
    pub fn push(&mut self, step: Step) {
        if self.open_lookbehinds > 0 {
            self.steps.push(step);
        }
    }

    pub fn start_lookbehind(&mut self) {
        self.open_lookbehinds += 1;
    }

    /// Ends the lookbehind that began at `start`, and says whether Java accepts it.
    pub fn end_lookbehind(&mut self, start: Mark) -> bool {
        self.open_lookbehinds -= 1;
        self.take(start).is_some()
    }

    /// Ends a lookahead, which may hold anything and has no length.
    pub fn end_lookahead(&mut self, start: Mark) {
        self.steps.truncate(start.0);
    }

    pub fn start_choice(&self) -> Choice {
        Choice { start: self.mark(), longest: Some(NO_BRANCH) }
    }

    pub fn end_branch(&mut self, choice: &mut Choice) {
        let branch = self.take(choice.start);
        choice.longest = choice.longest.zip(branch).map(|(longest, it)| longest.max(it.length));
    }

    /// Ends the last branch, and with it the alternation.
    pub fn end_choice(&mut self, mut choice: Choice) {
        self.end_branch(&mut choice);
        self.push(choice.longest.map_or(Step::Unbounded, Step::Choice));
    }

    /// Applies `quantifier` to the operand that began at `start`.
    pub fn repeat(&mut self, start: Mark, operand: Operand, quantifier: Quantifier) {
        if self.open_lookbehinds == 0 {
            return;
        }
        let Quantifier { min, max, greed } = quantifier;
        let backtracks_into_group = operand == Operand::Group && greed != Greed::Possessive;
        let optional = (min, max) == (0, Some(1));
        if optional && !backtracks_into_group {
            return self.push(Step::Varying(0));
        }
        let most = max.unwrap_or(MAX_COUNT).cast_signed();
        let step = match self.take(start) {
            None => Step::Unbounded,
            Some(body) if optional => Step::Choice(body.length.max(0)),
            Some(body) if backtracks_into_group && body.varies => Step::Unbounded,
            Some(_) if (operand, max, greed) == (Operand::Character, None, Greed::Greedy) => {
                Step::Varying(most)
            }
            Some(body) => Step::Counted {
                length: body.length.wrapping_mul(most),
                varies: body.varies || min.cast_signed() != most,
            },
        };
        self.push(step);
    }

    /// Removes the steps from `start` on, and measures them.
    fn take(&mut self, start: Mark) -> Option<Measure> {
        let (mut running, mut set_aside, mut any_varies) = (0_i32, 0_i32, false);
        let mut outer_set_aside = Vec::new();
        for step in self.steps.drain(start.0..) {
            match step {
                Step::Fixed(length) => running = running.wrapping_add(length),
                Step::Varying(length) => {
                    running = running.wrapping_add(length);
                    any_varies = true;
                }
                Step::Counted { length, varies } => {
                    running = Some(running.wrapping_add(length)).filter(|&sum| sum >= running)?;
                    any_varies |= varies;
                }
                Step::Choice(length) => {
                    set_aside = set_aside.wrapping_add(running).wrapping_add(length);
                    (running, any_varies) = (0, true);
                }
                Step::Enter => outer_set_aside.push(std::mem::take(&mut set_aside)),
                Step::Leave => {
                    running = running.wrapping_add(set_aside);
                    set_aside = outer_set_aside.pop().unwrap_or_default();
                }
                Step::Unbounded => return None,
            }
        }
        Some(Measure { length: running.wrapping_add(set_aside), varies: any_varies })
    }
}
