//! The lazy DFA: whether, where, and with which groups a regular pattern matches, in linear time.
//!
//! A state is an ordered list of NFA threads, made the first time that the text leads to it and
//! kept in a table that is cleared when it is full. A transition follows the threads' epsilon transitions
//! with the characters on both sides known, so anchors, word boundaries and most lookarounds cost
//! nothing once it is built. That is also why a match shows one character late.
//!
//! | file | job |
//! | --- | --- |
//! | `key`, `step`, `rank` | what a state is, and how the next is worked out |
//! | `table`, `scan`, `skip` | keeping states, and running over the text |
//! | `looks` | the tests that two characters do not settle |
//! | `find`, `groups` | the searches |

mod accel;
mod find;
mod key;
mod lookaround;
mod rank;
mod scan;
mod step;
mod table;
mod tagged;

use std::sync::{Arc, OnceLock};

use polyrex_ir::{CharSet, Limits};

pub(crate) use find::Mode;

use crate::nfa::{self, Graph, Nfa};
use crate::prefilter::Effectiveness;
use crate::{Alphabet, Text};
use lookaround::LookEvaluator;
use table::Dfa;
use tagged::TaggedDfa;

/// A text shorter than this gains nothing from vector search.
pub(crate) const SHORT_TEXT: usize = if cfg!(test) { 6 } else { 64 };

/// What all threads share: the NFA, and the classes that its DFAs run over.
#[derive(Debug)]
pub(crate) struct Automaton {
    pub(crate) nfa: Nfa,
    alphabet: Alphabet,
    /// The class of each byte that is a character by itself. The others have a last column, which
    /// stays unknown in every row, so that one check in a scan catches both.
    columns: [u16; 256],
    /// For each direction, what a state remembers of each class: the first class that no test tells
    /// from it when it lies behind the scan.
    contexts: [Vec<u16>; 2],
    reversed: OnceLock<Arc<Graph>>,
    limits: Limits,
    /// Whether a lookaround asks where the search started, so that its answers last for one search only.
    looks_at_search_start: bool,
}

/// One thread's DFAs.
#[derive(Debug)]
pub(crate) struct Cache {
    forward: Dfa,
    backward: Option<Box<Dfa>>,
    tagged: Option<Box<TaggedDfa>>,
    looks: LookEvaluator,
    /// The state after the last match and that match's end, if its threads ran on for long.
    resume: Option<(u32, usize)>,
    effectiveness: Effectiveness,
}

/// What a scan needs besides its DFA.
struct Env<'a> {
    automaton: &'a Automaton,
    text: &'a Text<'a>,
    looks: &'a mut LookEvaluator,
}

impl Automaton {
    /// `None` if the NFA's sets cut the characters into too many classes.
    pub(crate) fn new(
        nfa: Nfa,
        limits: Limits,
        single_byte: bool,
        looks_at_search_start: bool,
    ) -> Option<Automaton> {
        let alphabet = Alphabet::new(&nfa.sets)?;
        let contexts = [true, false].map(|before| contexts(&nfa, &alphabet, before));
        let mut columns = alphabet.low;
        if !single_byte {
            columns[0x80..].fill(alphabet.len() as u16);
        }
        Some(Automaton {
            nfa,
            alphabet,
            columns,
            contexts,
            reversed: OnceLock::new(),
            limits,
            looks_at_search_start,
        })
    }

    pub(crate) fn new_cache(&self) -> Cache {
        let (graph, entries) = (self.nfa.graph.clone(), &self.nfa.entries);
        Cache {
            forward: Dfa::new(self, graph, entries, false, self.limits.cache / 8 * 3),
            backward: None,
            tagged: None,
            looks: LookEvaluator::default(),
            resume: None,
            effectiveness: Effectiveness::default(),
        }
    }

    fn new_backward_dfa(&self) -> Box<Dfa> {
        let reverse = || Arc::new(nfa::reverse(&self.nfa.graph.states, self.nfa.entries[0]));
        Box::new(Dfa::new(
            self,
            self.reversed.get_or_init(reverse).clone(),
            &[0],
            true,
            self.limits.cache / 4,
        ))
    }
}

impl Cache {
    /// Whether building states for this text passed the step limit, as it can when thousands of
    /// threads run at once. From then on, no answer means anything.
    #[inline(always)]
    pub(crate) fn gave_up(&self) -> bool {
        self.looks.gave_up()
    }

    /// Forgets what was learnt about the last text.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.resume = None;
        self.effectiveness = Effectiveness::default();
        self.looks.reset();
    }
}

fn contexts(nfa: &Nfa, alphabet: &Alphabet, before: bool) -> Vec<u16> {
    let classes = 0..alphabet.len();
    if nfa.tests.is_empty() {
        return vec![0; classes.len()];
    }
    let mut sets: Vec<CharSet> = Vec::new();
    for set in nfa.tests.iter().flat_map(|test| test.sets_looked_up(&nfa.sets, before)) {
        if !sets.contains(&set) {
            sets.push(set);
        }
        if sets.len() >= 64 {
            return classes.map(|class| class as u16).collect();
        }
    }
    let mut firsts = rustc_hash::FxHashMap::default();
    let context = |class: usize| {
        let sample = alphabet.sample(class);
        let is_edge = u64::from(class == alphabet.edge_class());
        let signature =
            sets.iter().fold(is_edge, |bits, set| bits << 1 | u64::from(sample.is_in(set)));
        *firsts.entry(signature).or_insert(class as u16)
    };
    classes.map(context).collect()
}
