//! The known faults of the real engines, and what it takes to blame a disagreement on one.
//!
//! The shape of a pattern is never enough, since polyrex could be wrong on the same shape. So a
//! fault also has a second opinion, or a ceiling on how often it may be blamed, or both. And it has
//! an example in `faults.jsonl`, which shows that the engine still has it.

use std::sync::LazyLock;

use polyrex_cases::is_right;
use polyrex_conformance::{Oracles, cases_in, path_of};
use serde_json::Value;

use crate::disagreement::{Disagreement, Outcome, compare};

type Test = fn(&Disagreement) -> bool;

/// A ceiling is a count in this many answers.
const CEILING_UNIT: usize = 100_000;

/// What a ceiling allows on top, so that chance does not fail a short run.
const CEILING_SLACK: usize = 2;

/// Cases with the right answer, the name of a `fault`, and the real engine's answer as `engine`.
static EXAMPLES: LazyLock<Vec<Value>> = LazyLock::new(|| cases_in(&path_of("faults.jsonl")));

/// A known reason for a disagreement.
pub struct Fault {
    pub name: &'static str,
    /// Whether the case could be this fault. It is asked of the shrunk case, where whatever is left
    /// of the pattern is needed for the disagreement.
    shape: Test,
    /// Whether an engine that avoids the fault gives polyrex's answer.
    second_opinion: Option<Test>,
    /// How many cases may be blamed on it without a second opinion, in `CEILING_UNIT` answers.
    ceiling: usize,
}

/// Why a disagreement is blamed on a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    SecondOpinion,
    ShapeAlone,
}

impl Fault {
    /// A fault that is blamed only where `second_opinion` takes polyrex's side.
    pub const fn confirmed(name: &'static str, shape: Test, second_opinion: Test) -> Fault {
        Fault { name, shape, second_opinion: Some(second_opinion), ceiling: 0 }
    }

    /// A fault that no engine can confirm. Make `ceiling` about twice its count in a long run.
    pub const fn capped(name: &'static str, shape: Test, ceiling: usize) -> Fault {
        Fault { name, shape, second_opinion: None, ceiling }
    }

    /// Also blames up to `ceiling` cases that the second opinion does not confirm.
    pub const fn or_capped(self, ceiling: usize) -> Fault {
        Fault { ceiling, ..self }
    }

    /// The most cases that may be blamed on it by their shape alone, in a run of so many answers.
    pub fn allowance(&self, answers: usize) -> usize {
        match self.ceiling {
            0 => 0,
            ceiling => (ceiling * answers).div_ceil(CEILING_UNIT) + CEILING_SLACK,
        }
    }

    fn evidence(&self, case: &Disagreement) -> Option<Evidence> {
        if !(self.shape)(case) {
            None
        } else if self.second_opinion.is_some_and(|agrees| agrees(case)) {
            Some(Evidence::SecondOpinion)
        } else {
            (self.ceiling > 0).then_some(Evidence::ShapeAlone)
        }
    }

    fn example(&self) -> Result<&'static Value, String> {
        let example = EXAMPLES.iter().find(|example| example["fault"] == self.name);
        example.ok_or_else(|| "it has no example in conformance/faults.jsonl".to_owned())
    }

    /// Checks that both sides still answer the example as pinned, and that it shows this fault.
    pub fn reproduce(&self, oracles: &Oracles) -> Result<(), String> {
        let example = self.example()?;
        let Outcome::Differed(case) = compare(example.clone(), oracles) else {
            return Err(format!("the two no longer disagree on {example}"));
        };
        let wanted = self.second_opinion.map_or(Evidence::ShapeAlone, |_| Evidence::SecondOpinion);
        if !is_right(example, &case.ours) {
            Err(format!("polyrex now answers {} to {example}", case.ours))
        } else if !is_right(&example["engine"], &case.theirs) {
            Err(format!("the engine now answers {} to {example}", case.theirs))
        } else if self.evidence(&case) != Some(wanted) {
            Err(format!("its shape or its second opinion does not hold for {example}"))
        } else {
            Ok(())
        }
    }
}

/// The first fault that a second opinion confirms, or else the first with a ceiling that fits.
pub fn attribute<'f>(faults: &'f [Fault], case: &Disagreement) -> Option<(&'f Fault, Evidence)> {
    let mut unconfirmed = None;
    for fault in faults {
        match fault.evidence(case) {
            Some(Evidence::SecondOpinion) => return Some((fault, Evidence::SecondOpinion)),
            Some(evidence) => _ = unconfirmed.get_or_insert((fault, evidence)),
            None => {}
        }
    }
    unconfirmed
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use polyrex::Flavor;
    use serde_json::json;

    use super::*;
    use crate::disagreement::judge;
    use crate::flavors::grammar_of;

    fn all_faults() -> impl Iterator<Item = &'static Fault> {
        let has_grammar = |flavor: &&Flavor| !matches!(flavor, Flavor::Emacs | Flavor::Sre);
        Flavor::ALL.iter().filter(has_grammar).flat_map(|&flavor| grammar_of(flavor).faults)
    }

    /// The pinned answer stands in for the engine, so that this needs none.
    #[test]
    fn polyrex_gives_the_right_answer_to_the_example_of_each_fault() {
        let oracles = Oracles::default();
        for fault in all_faults() {
            let example = fault.example().expect(fault.name);
            let Outcome::Differed(case) =
                judge(example.clone(), example["engine"].clone(), &oracles)
            else {
                panic!("polyrex shares the fault in {example}");
            };
            assert!(is_right(example, &case.ours), "got {} for {example}", case.ours);
            assert!((fault.shape)(&case), "{example} does not have the fault's shape");
        }
    }

    #[test]
    fn each_example_belongs_to_a_fault() {
        let names: BTreeSet<&str> = all_faults().map(|fault| fault.name).collect();
        assert_eq!(EXAMPLES.len(), names.len());
    }

    #[test]
    fn a_shape_alone_excuses_nothing_beyond_a_ceiling() {
        let oracles = Oracles::default();
        let request = json!({"flavor": "java", "op": "is_match", "pattern": "a", "text": "a"});
        let Outcome::Differed(case) = judge(request, json!({"result": false}), &oracles) else {
            panic!("the answers differ");
        };
        let refuted = || Fault::confirmed("refuted", |_| true, |_| false);
        let blame = |faults: &[Fault]| attribute(faults, &case).map(|(it, why)| (it.name, why));
        assert_eq!(blame(&[refuted()]), None);
        assert_eq!(blame(&[refuted().or_capped(5)]), Some(("refuted", Evidence::ShapeAlone)));
        assert_eq!(
            blame(&[refuted().or_capped(5), Fault::confirmed("backed", |_| true, |_| true)]),
            Some(("backed", Evidence::SecondOpinion))
        );
        assert_eq!([0, 5].map(|it| refuted().or_capped(it).allowance(200_000)), [0, 12]);
    }
}
