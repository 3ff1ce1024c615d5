//! Counts what came of a run's requests, and decides whether the run passes.

use std::collections::{BTreeMap, BTreeSet};

use polyrex::Flavor;

use crate::fault::{Evidence, Fault};

#[derive(Default)]
pub struct Tally {
    pub agreed: usize,
    pub unanswered: usize,
    pub unattributed: usize,
    /// The unattributed cases that have been printed.
    shown: BTreeSet<String>,
    blamed: BTreeMap<&'static str, Blamed>,
}

/// The shrunk cases of one fault.
struct Blamed {
    fault: &'static Fault,
    confirmed: Vec<String>,
    unconfirmed: Vec<String>,
}

impl Tally {
    pub fn answered(&self) -> usize {
        self.agreed + self.unattributed + self.attributed().iter().sum::<usize>()
    }

    /// How many disagreements had a second opinion, and how many went by their shape.
    fn attributed(&self) -> [usize; 2] {
        self.blamed.values().fold([0, 0], |[confirmed, unconfirmed], it| {
            [confirmed + it.confirmed.len(), unconfirmed + it.unconfirmed.len()]
        })
    }

    /// Counts a disagreement, and prints it at once if nothing explains it.
    pub fn add(&mut self, case: String, blame: Option<(&'static Fault, Evidence)>) {
        let Some((fault, evidence)) = blame else {
            self.unattributed += 1;
            if self.shown.insert(case.clone()) {
                println!("{case}");
            }
            return;
        };
        let new = Blamed { fault, confirmed: Vec::new(), unconfirmed: Vec::new() };
        let blamed = self.blamed.entry(fault.name).or_insert(new);
        match evidence {
            Evidence::SecondOpinion => blamed.confirmed.push(case),
            Evidence::ShapeAlone => blamed.unconfirmed.push(case),
        }
    }

    /// Prints the counts, and the cases of each fault that is over its ceiling. Returns whether
    /// every disagreement is explained.
    pub fn report(&self, flavor: Flavor, applies_ceilings: bool) -> bool {
        let answered = self.answered();
        let mut over_ceiling = 0;
        eprintln!("confirmed  by shape  allowed  fault, and its shortest case");
        for (name, Blamed { fault, confirmed, unconfirmed }) in &self.blamed {
            let allowed = fault.allowance(answered);
            eprintln!("{:>9} {:>9} {allowed:>8}  {name}", confirmed.len(), unconfirmed.len());
            let shortest = confirmed.iter().chain(unconfirmed).min_by_key(|case| case.len());
            eprintln!("    {}", shortest.expect("a fault is listed with its first case"));
            if applies_ceilings && unconfirmed.len() > allowed {
                over_ceiling += 1;
                eprintln!("    over its ceiling, with these cases:");
                BTreeSet::from_iter(unconfirmed).iter().for_each(|case| println!("{case}"));
            }
        }
        let Tally { agreed, unanswered, unattributed, .. } = self;
        let [confirmed, by_shape] = self.attributed();
        eprintln!(
            "{flavor}: {answered} compared, {agreed} agreed, {confirmed} confirmed as faults, \
             {by_shape} attributed by shape, {unattributed} unattributed; \
             {over_ceiling} faults over their ceilings; \
             {unanswered} more had no answer from the real engine"
        );
        *unattributed == 0 && over_ceiling == 0
    }
}
