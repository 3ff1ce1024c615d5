//! Boolean formulas as reduced, ordered decision diagrams, so that equal formulas are equal numbers.
//!
//! A diagram can be as deep as a pattern is long, so nothing here recurses.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};

/// A formula of one [`Formulas`]. Its number is greater than those of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

/// Lower variables are decided first.
pub(crate) type Variable = u32;

/// `yes` if the variable is true, and otherwise `no`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Decision {
    pub(crate) variable: Variable,
    pub(crate) yes: Formula,
    pub(crate) no: Formula,
}

/// Every formula made so far.
pub(crate) struct Formulas {
    pub(crate) budget: Budget,
    /// Each decision, and the fewest characters of a text that makes it true.
    decisions: Vec<(Decision, u32)>,
    numbers: FxHashMap<Decision, Formula>,
    choices: FxHashMap<[Formula; 3], Formula>,
    /// The fewest characters that make a variable true, for each `stride` variables in turn.
    lengths: Vec<u32>,
    stride: u32,
    pairs: Vec<[Formula; 2]>,
}

/// The length of a text that does not exist.
pub(crate) const NEVER: u32 = u32::MAX;

impl Formula {
    pub(crate) const FALSE: Formula = Formula(0);
    pub(crate) const TRUE: Formula = Formula(1);

    pub(crate) fn is_constant(self) -> bool {
        self <= Formula::TRUE
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Formula {
        Formula(value.into())
    }
}

impl Formulas {
    pub(crate) fn new(lengths: Vec<u32>, stride: u32, budget: Budget) -> Formulas {
        let constant = |value| Decision { variable: Variable::MAX, yes: value, no: value };
        Formulas {
            budget,
            decisions: vec![(constant(Formula::FALSE), NEVER), (constant(Formula::TRUE), 0)],
            numbers: FxHashMap::default(),
            choices: FxHashMap::default(),
            lengths,
            stride,
            pairs: Vec::new(),
        }
    }

    /// The first decision of `formula`.
    pub(crate) fn top(&self, formula: Formula) -> Decision {
        self.decisions[formula.0 as usize].0
    }

    /// No text with fewer characters makes `formula` true.
    pub(crate) fn least_length(&self, formula: Formula) -> u32 {
        self.decisions[formula.0 as usize].1
    }

    pub(crate) fn variable(&mut self, variable: Variable) -> Result<Formula, Exhausted> {
        if self.length_of(variable) == NEVER {
            return Ok(Formula::FALSE);
        }
        self.decide(Decision { variable, yes: Formula::TRUE, no: Formula::FALSE })
    }

    pub(crate) fn not(&mut self, a: Formula) -> Result<Formula, Exhausted> {
        self.choose(a, Formula::FALSE, Formula::TRUE)
    }

    pub(crate) fn and(&mut self, a: Formula, b: Formula) -> Result<Formula, Exhausted> {
        self.choose(a.min(b), a.max(b), Formula::FALSE)
    }

    pub(crate) fn and_not(&mut self, a: Formula, b: Formula) -> Result<Formula, Exhausted> {
        self.choose(b, Formula::FALSE, a)
    }

    pub(crate) fn or(&mut self, a: Formula, b: Formula) -> Result<Formula, Exhausted> {
        self.choose(a.min(b), Formula::TRUE, a.max(b))
    }

    /// `yes` where `condition` holds, and `no` elsewhere.
    pub(crate) fn choose(
        &mut self,
        condition: Formula,
        yes: Formula,
        no: Formula,
    ) -> Result<Formula, Exhausted> {
        let (mut wanted, mut waiting) = ([condition, yes, no], Vec::new());
        if let Some(known) = self.known_choice(wanted) {
            return Ok(known);
        }
        loop {
            let [a, b, c] = wanted.map(|formula| self.top(formula).variable);
            let variable = a.min(b).min(c);
            let given = |value| wanted.map(|formula| self.given(formula, variable, value));
            let missing = match (self.known_choice(given(true)), self.known_choice(given(false))) {
                (None, _) => given(true),
                (_, None) => given(false),
                (Some(yes), Some(no)) => {
                    let formula = self.decide(Decision { variable, yes, no })?;
                    self.budget.spend_states(1)?;
                    self.choices.insert(wanted, formula);
                    let Some(outer) = waiting.pop() else { return Ok(formula) };
                    wanted = outer;
                    continue;
                }
            };
            waiting.push(std::mem::replace(&mut wanted, missing));
        }
    }

    /// Whether `b` is true wherever `a` is. It says no rather than search for long.
    pub(crate) fn surely_implies(&mut self, a: Formula, b: Formula) -> Result<bool, Exhausted> {
        const PATIENCE: usize = 512;
        self.pairs.clear();
        self.pairs.push([a, b]);
        let mut steps = 0;
        let implies = loop {
            let Some(pair @ [a, b]) = self.pairs.pop() else { break true };
            if a == b || a == Formula::FALSE || b == Formula::TRUE {
                continue;
            }
            steps += 1;
            if a.is_constant() || b.is_constant() || steps > PATIENCE {
                break false;
            }
            let variable = self.top(a).variable.min(self.top(b).variable);
            let given = |value| pair.map(|formula| self.given(formula, variable, value));
            let halves = [given(false), given(true)];
            self.pairs.extend(halves);
        };
        self.budget.spend_steps(steps)?;
        Ok(implies)
    }

    /// Takes from `formula` a variable that alone makes it true, or else all of it.
    pub(crate) fn take_alternative(&mut self, formula: &mut Formula) -> Result<Formula, Exhausted> {
        let top = self.top(*formula);
        if formula.is_constant() || top.yes != Formula::TRUE {
            return Ok(std::mem::replace(formula, Formula::FALSE));
        }
        *formula = top.no;
        self.variable(top.variable)
    }

    fn known_choice(&self, choice: [Formula; 3]) -> Option<Formula> {
        match choice {
            [Formula::TRUE, yes, _] => Some(yes),
            [Formula::FALSE, _, no] => Some(no),
            [_, yes, no] if yes == no => Some(yes),
            [condition, Formula::TRUE, Formula::FALSE] => Some(condition),
            _ => self.choices.get(&choice).copied(),
        }
    }

    /// `formula` with a value for `variable`, which is its first variable or comes before that.
    fn given(&self, formula: Formula, variable: Variable, value: bool) -> Formula {
        match self.top(formula) {
            top if top.variable != variable => formula,
            top if value => top.yes,
            top => top.no,
        }
    }

    fn length_of(&self, variable: Variable) -> u32 {
        self.lengths[(variable / self.stride) as usize]
    }

    fn decide(&mut self, decision: Decision) -> Result<Formula, Exhausted> {
        if decision.yes == decision.no {
            return Ok(decision.yes);
        }
        if let Some(&known) = self.numbers.get(&decision) {
            return Ok(known);
        }
        self.budget.spend_states(1)?;
        let formula = Formula(u32::try_from(self.decisions.len()).map_err(|_| Exhausted)?);
        let if_true = self.length_of(decision.variable).max(self.least_length(decision.yes));
        self.decisions.push((decision, if_true.min(self.least_length(decision.no))));
        self.numbers.insert(decision, formula);
        Ok(formula)
    }
}
