//! Boolean formulas as reduced ordered binary decision diagrams (BDDs, Bryant 1986), so that equal
//! formulas are equal numbers.
//!
//! Every operation is an if-then-else with a unique table and a computed table, as in Brace, Rudell
//! and Bryant (1990). With `x` before `y`, `x and y` is `ite(x, y, false)`. That splits on `x`: the
//! cofactors are `y` and `false`, so the result is the node `(x, y, false)`. `y and x` finds the same
//! node in the unique table.
//!
//! Our one addition is that each node knows a lower bound on the length of a text that makes it
//! true, which guides the search. A diagram can be as deep as a pattern is long, so nothing here
//! recurses.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Exhausted};

/// A Boolean formula, as a node of one [`BddManager`]. Its number is greater than those of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bdd(u32);

/// Lower variables are decided first.
pub(crate) type VariableId = u32;

/// `yes` if the variable is true, and otherwise `no`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BddNode {
    pub(crate) variable: VariableId,
    pub(crate) yes: Bdd,
    pub(crate) no: Bdd,
}

/// Every formula made so far.
pub(crate) struct BddManager {
    pub(crate) budget: Budget,
    /// Each node, and the fewest characters of a text that makes it true.
    nodes: Vec<(BddNode, u32)>,
    unique_table: FxHashMap<BddNode, Bdd>,
    computed_table: FxHashMap<[Bdd; 3], Bdd>,
    /// The fewest characters that make a variable true, for each `stride` variables in turn.
    lengths: Vec<u32>,
    stride: u32,
    pairs: Vec<[Bdd; 2]>,
}

/// The length of a text that does not exist.
pub(crate) const NEVER: u32 = u32::MAX;

impl Bdd {
    pub(crate) const FALSE: Bdd = Bdd(0);
    pub(crate) const TRUE: Bdd = Bdd(1);

    pub(crate) fn is_constant(self) -> bool {
        self <= Bdd::TRUE
    }
}

impl From<bool> for Bdd {
    fn from(value: bool) -> Bdd {
        Bdd(value.into())
    }
}

impl BddManager {
    pub(crate) fn new(lengths: Vec<u32>, stride: u32, budget: Budget) -> BddManager {
        let constant = |value| BddNode { variable: VariableId::MAX, yes: value, no: value };
        BddManager {
            budget,
            nodes: vec![(constant(Bdd::FALSE), NEVER), (constant(Bdd::TRUE), 0)],
            unique_table: FxHashMap::default(),
            computed_table: FxHashMap::default(),
            lengths,
            stride,
            pairs: Vec::new(),
        }
    }

    /// The root of `formula`.
    pub(crate) fn top(&self, formula: Bdd) -> BddNode {
        self.nodes[formula.0 as usize].0
    }

    /// No text with fewer characters makes `formula` true.
    pub(crate) fn least_length(&self, formula: Bdd) -> u32 {
        self.nodes[formula.0 as usize].1
    }

    pub(crate) fn variable(&mut self, variable: VariableId) -> Result<Bdd, Exhausted> {
        if self.length_of(variable) == NEVER {
            return Ok(Bdd::FALSE);
        }
        self.make_node(BddNode { variable, yes: Bdd::TRUE, no: Bdd::FALSE })
    }

    pub(crate) fn not(&mut self, a: Bdd) -> Result<Bdd, Exhausted> {
        self.ite(a, Bdd::FALSE, Bdd::TRUE)
    }

    pub(crate) fn and(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        self.ite(a.min(b), a.max(b), Bdd::FALSE)
    }

    pub(crate) fn and_not(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        self.ite(b, Bdd::FALSE, a)
    }

    pub(crate) fn or(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        self.ite(a.min(b), Bdd::TRUE, a.max(b))
    }

    /// If-then-else: `yes` where `condition` holds, and `no` elsewhere.
    pub(crate) fn ite(&mut self, condition: Bdd, yes: Bdd, no: Bdd) -> Result<Bdd, Exhausted> {
        let (mut wanted, mut waiting) = ([condition, yes, no], Vec::new());
        if let Some(known) = self.known_ite(wanted) {
            return Ok(known);
        }
        loop {
            let [a, b, c] = wanted.map(|formula| self.top(formula).variable);
            let variable = a.min(b).min(c);
            let given = |value| wanted.map(|formula| self.cofactor(formula, variable, value));
            let missing = match (self.known_ite(given(true)), self.known_ite(given(false))) {
                (None, _) => given(true),
                (_, None) => given(false),
                (Some(yes), Some(no)) => {
                    let formula = self.make_node(BddNode { variable, yes, no })?;
                    self.budget.spend_states(1)?;
                    self.computed_table.insert(wanted, formula);
                    let Some(outer) = waiting.pop() else { return Ok(formula) };
                    wanted = outer;
                    continue;
                }
            };
            waiting.push(std::mem::replace(&mut wanted, missing));
        }
    }

    /// Whether `b` is true wherever `a` is. It says no rather than search for long.
    pub(crate) fn surely_implies(&mut self, a: Bdd, b: Bdd) -> Result<bool, Exhausted> {
        // A wrong no only costs the search a chance to prune.
        const MOST_STEPS: usize = 512;
        self.pairs.clear();
        self.pairs.push([a, b]);
        let mut steps = 0;
        let implies = loop {
            let Some(pair @ [a, b]) = self.pairs.pop() else { break true };
            if a == b || a == Bdd::FALSE || b == Bdd::TRUE {
                continue;
            }
            steps += 1;
            if a.is_constant() || b.is_constant() || steps > MOST_STEPS {
                break false;
            }
            let variable = self.top(a).variable.min(self.top(b).variable);
            let given = |value| pair.map(|formula| self.cofactor(formula, variable, value));
            let halves = [given(false), given(true)];
            self.pairs.extend(halves);
        };
        self.budget.spend_steps(steps)?;
        Ok(implies)
    }

    /// Takes from `formula` a variable that alone makes it true, or else all of it.
    pub(crate) fn take_alternative(&mut self, formula: &mut Bdd) -> Result<Bdd, Exhausted> {
        let top = self.top(*formula);
        if formula.is_constant() || top.yes != Bdd::TRUE {
            return Ok(std::mem::replace(formula, Bdd::FALSE));
        }
        *formula = top.no;
        self.variable(top.variable)
    }

    fn known_ite(&self, operands: [Bdd; 3]) -> Option<Bdd> {
        match operands {
            [Bdd::TRUE, yes, _] => Some(yes),
            [Bdd::FALSE, _, no] => Some(no),
            [_, yes, no] if yes == no => Some(yes),
            [condition, Bdd::TRUE, Bdd::FALSE] => Some(condition),
            _ => self.computed_table.get(&operands).copied(),
        }
    }

    /// `formula` with a value for `variable`, which is its first variable or comes before that.
    fn cofactor(&self, formula: Bdd, variable: VariableId, value: bool) -> Bdd {
        match self.top(formula) {
            top if top.variable != variable => formula,
            top if value => top.yes,
            top => top.no,
        }
    }

    fn length_of(&self, variable: VariableId) -> u32 {
        self.lengths[(variable / self.stride) as usize]
    }

    fn make_node(&mut self, node: BddNode) -> Result<Bdd, Exhausted> {
        if node.yes == node.no {
            return Ok(node.yes);
        }
        if let Some(&known) = self.unique_table.get(&node) {
            return Ok(known);
        }
        self.budget.spend_states(1)?;
        let formula = Bdd(u32::try_from(self.nodes.len()).map_err(|_| Exhausted)?);
        let if_true = self.length_of(node.variable).max(self.least_length(node.yes));
        self.nodes.push((node, if_true.min(self.least_length(node.no))));
        self.unique_table.insert(node, formula);
        Ok(formula)
    }
}
