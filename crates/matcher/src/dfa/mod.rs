//! The lazy DFA: whether, where, and with which groups a regular pattern matches, in linear time.
//!
//! This is the subset construction done on demand, as in Thompson's `grep` and in RE2. A state is an
//! ordered list of NFA threads. It is made the first time that the text leads to it, and kept in a
//! table that is cleared when it is full.
//!
//! A transition follows the threads' epsilon transitions with the characters on both sides known. So
//! anchors, word boundaries and most lookarounds cost nothing once it is built, and a match shows one
//! character late. Searching for `ab\b` in `ab c`:
//!
//! ```text
//! reads  threads after it  marks
//!        none              idle: a search starts a new thread at each position
//! a      a·b\b
//! b      ab·\b
//! space  none              a match ended before this character, and the state is dead
//! ```
//!
//! | file | job |
//! | --- | --- |
//! | `key`, `step` | what a state is, and how the next is worked out |
//! | `registers`, `rank` | the same for the states that record groups |
//! | `table`, `rows`, `scan`, `accel` | keeping states, and running over the text |
//! | `lookaround` | the tests that two characters do not settle |
//! | `budget` | when to give up |
//! | `find`, `batch`, `tagged`, `column`, `frozen` | the searches |

mod accel;
mod batch;
mod budget;
mod column;
mod find;
mod frozen;
mod key;
mod lookaround;
mod rank;
mod registers;
mod rows;
mod scan;
mod step;
mod table;
mod tagged;

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use polyrex_ir::{CharSet, Limits};

pub(crate) use column::CHUNK;
pub(crate) use find::Mode;
pub(crate) use frozen::FrozenDfa;

use crate::nfa::{self, Graph, Nfa};
use crate::prefilter::Effectiveness;
use crate::{Alphabet, Text};
use lookaround::LookEvaluator;
use table::{Dfa, Kind};
use tagged::TaggedDfa;

/// What all threads share: the NFA, and the classes that its DFAs run over.
#[derive(Debug)]
pub(crate) struct Automaton {
    pub(crate) nfa: Nfa,
    pub(crate) alphabet: Alphabet,
    /// The class of each byte that is a character by itself. The others have a last column, which
    /// stays unknown in every row, so that one check in a scan catches both.
    columns: [u16; 256],
    /// For each direction, what a state remembers of each class: the first class that no test tells
    /// from it when it lies behind the scan.
    contexts: [Vec<u16>; 2],
    reversed: OnceLock<Arc<Graph>>,
    limits: Limits,
}

/// One thread's DFAs. The cache limit is shared out in eighths: two for the forward DFA, one for the
/// backward one, three for the tagged one, whose states are larger, and two for the lookarounds.
#[derive(Debug)]
pub(crate) struct Cache {
    forward: Dfa,
    backward: Option<Box<Dfa>>,
    tagged: Option<Box<TaggedDfa>>,
    looks: LookEvaluator,
    effectiveness: Effectiveness,
    /// Empty, and becomes the table of a [`FrozenDfa`].
    room_for_copy: RefCell<Vec<u32>>,
}

/// What a scan needs besides its DFA.
struct Env<'a> {
    automaton: &'a Automaton,
    text: &'a Text<'a>,
    looks: &'a mut LookEvaluator,
}

impl Automaton {
    /// `None` if the NFA's sets cut the characters into too many classes.
    pub(crate) fn new(nfa: Nfa, limits: Limits, single_byte: bool) -> Option<Automaton> {
        let alphabet = Alphabet::new(&nfa.sets)?;
        let contexts = [true, false].map(|before| contexts(&nfa, &alphabet, before));
        let mut columns = alphabet.low;
        if !single_byte {
            columns[0x80..].fill(alphabet.len() as u16);
        }
        Some(Automaton { nfa, alphabet, columns, contexts, reversed: OnceLock::new(), limits })
    }

    pub(crate) fn new_cache(&self) -> Cache {
        let (graph, entries) = (self.nfa.graph.clone(), &self.nfa.entries);
        // Without groups there is no tagged DFA to leave room for.
        let room = self.eighths(if self.nfa.slots > 2 { 2 } else { 5 });
        Cache {
            forward: Dfa::new(self, graph, entries, Kind::Forward, room),
            backward: None,
            tagged: None,
            looks: LookEvaluator::default(),
            effectiveness: Effectiveness::default(),
            room_for_copy: RefCell::default(),
        }
    }

    #[cold]
    fn new_backward_dfa(&self) -> Box<Dfa> {
        let reverse = || Arc::new(nfa::reverse(&self.nfa.graph.states, self.nfa.entries[0]));
        let graph = self.reversed.get_or_init(reverse).clone();
        Box::new(Dfa::new(self, graph, &[0], Kind::Backward, self.eighths(1)))
    }

    fn eighths(&self, count: usize) -> usize {
        self.limits.cache / 8 * count
    }
}

impl Cache {
    /// Whether the work on this text passed its budget. From then on, no answer means anything.
    #[inline(always)]
    pub(crate) fn gave_up(&self) -> bool {
        self.looks.budget.is_spent()
    }

    /// Whether a batch may be found next. The scans for the groups of its matches would know nothing
    /// of the threads that have failed.
    #[inline(always)]
    pub(crate) fn allows_batch(&self, wants_groups: bool) -> bool {
        let tagged = self.tagged.as_ref().and_then(|it| it.dfa.overrun);
        !(self.gave_up() || wants_groups && self.forward.overrun.or(tagged).is_some())
    }

    /// The outcome of a test at `at`, for an engine that follows the NFA by itself.
    pub(crate) fn holds(
        &mut self,
        automaton: &Automaton,
        text: &Text,
        test: u32,
        at: usize,
    ) -> bool {
        Env { automaton, text, looks: &mut self.looks }.holds(test, at)
    }

    /// The steps that this text has cost, besides one pass over it.
    pub(crate) fn steps(&self) -> u64 {
        self.looks.budget.steps()
    }

    /// About the bytes that it holds.
    pub(crate) fn memory_usage(&self) -> usize {
        let dfas =
            [Some(&self.forward), self.backward.as_deref(), self.tagged.as_ref().map(|it| &it.dfa)];
        self.looks.memory_usage() + dfas.into_iter().flatten().map(Dfa::memory_usage).sum::<usize>()
    }

    /// Forgets what was learnt about the last text.
    #[inline(always)]
    pub(crate) fn reset(&mut self) {
        self.forward.overrun = None;
        if let Some(tagged) = &mut self.tagged {
            tagged.dfa.overrun = None;
        }
        self.effectiveness.reset();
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
        // A signature has no more bits, so every class stands for itself.
        if sets.len() >= u64::BITS as usize {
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
