//! One pass over the text that finds the literals, and the other members that may match.
//!
//! An Aho-Corasick automaton looks for all keys at once. A literal has one key, and is verified
//! where that is found. Any other member has [clauses](super::required). It is listed under the
//! keys of its rarest clause only, and the rest are checked once that one is met, so a key that
//! hundreds of members need, such as `" Build"` in user agents, costs no more than any other.

use std::hash::BuildHasher;
use std::ops::{ControlFlow, Range};

use aho_corasick::automaton::Automaton;
use aho_corasick::dfa::DFA;
use aho_corasick::nfa::{contiguous, noncontiguous};
use aho_corasick::{Anchored, BuildError};
use polyrex_ir::Error;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::key::{ASCII_BYTES, KEY_LEN, Key, byte_of};
use super::literal::{Literal, Literals};
use super::marks::Marks;
use super::required::Clause;
use super::words::WholeWords;
use crate::Budget;
use crate::Text;
use crate::assertion::Evaluator;
use crate::tuning::{MOST_KEY_DFA_STATES, MOST_KEY_STATES};

/// A member's further clauses rule out little more.
const MOST_CLAUSES: usize = 4;
/// What a state of the automaton is charged, which allows for the memory of building it.
const BYTES_PER_STATE: usize = 24;
/// One more literal may share a key for each so many that the list has, up to a maximum.
const LITERALS_PER_LOAD: usize = 1 << 16;
const MOST_LOAD: usize = 15;

#[derive(Debug)]
pub(super) struct Filter {
    automaton: KeyAutomaton,
    /// For each key, and then for the end, where its part of each list starts.
    starts: Vec<Starts>,
    literals: Vec<Literal>,
    /// Members by the keys of their rarest clause.
    triggered: Vec<u32>,
    /// Each member's other clauses, as numbers of keys.
    other_clauses: Vec<Vec<Box<[u32]>>>,
    words: Option<WholeWords>,
    rows: Literals,
}

#[derive(Debug)]
enum KeyAutomaton {
    Empty,
    Dfa(DFA),
    Nfa(contiguous::NFA),
}

#[derive(Clone, Copy, Debug)]
struct Starts {
    literals: u32,
    triggered: u32,
}

impl Filter {
    /// The filter for `literals`, and for members with these `clauses`. Those without any are never
    /// reported. `None` if it takes over `size_limit` bytes.
    pub(super) fn new(
        rows: Literals,
        mut literals: Vec<Literal>,
        mut clauses: Vec<Vec<Clause>>,
        size_limit: usize,
    ) -> Option<Filter> {
        keep_rarest(&mut clauses);
        let words = WholeWords::take_from(&mut literals, &rows);
        let literals = with_keys(&rows, &literals);
        let of_clauses = clauses.iter().flatten().flatten().copied();
        let mut keys: Vec<Key> = literals.iter().map(|&(key, _)| key).chain(of_clauses).collect();
        let size_of_lists =
            keys.len() * size_of::<Starts>() + words.as_ref().map_or(0, WholeWords::memory_usage);
        keys.sort();
        keys.dedup();
        let states = Key::trie_states(keys.iter().copied());
        if size_of_lists + states * BYTES_PER_STATE > size_limit {
            return None;
        }

        let rarest = (0..).zip(&clauses).filter_map(|(member, own)| Some((member, own.first()?)));
        let mut triggered: Vec<(Key, u32)> =
            rarest.flat_map(|(member, keys)| keys.iter().map(move |&key| (key, member))).collect();
        triggered.sort_unstable();
        let mut next = Starts { literals: 0, triggered: 0 };
        let mut starts = vec![next];
        for key in &keys {
            next.literals += count_leading(&literals[next.literals as usize..], key);
            next.triggered += count_leading(&triggered[next.triggered as usize..], key);
            starts.push(next);
        }
        let number = |key: &Key| keys.partition_point(|other| other < key) as u32;
        let numbered = |clause: &Clause| clause.iter().map(number).collect();
        let others = |own: &Vec<Clause>| own.iter().skip(1).map(numbered).collect();
        Some(Filter {
            starts,
            literals: literals.into_iter().map(|(_, literal)| literal).collect(),
            triggered: triggered.into_iter().map(|(_, member)| member).collect(),
            other_clauses: clauses.iter().map(others).collect(),
            automaton: KeyAutomaton::new(&keys, states).ok()?,
            words,
            rows,
        })
    }

    /// Shows `visit` every match of a literal, with its member, until that breaks. The keys that
    /// were passed on the way are marked in `seen`.
    #[inline]
    pub(super) fn scan(
        &self,
        text: &Text<'_>,
        seen: &mut Marks,
        budget: &mut Budget,
        mut visit: impl FnMut(u32, Range<usize>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        seen.clear();
        let (mut evaluator, has_clauses) = (Evaluator::default(), !self.triggered.is_empty());
        let mut verify = |literals: &[Literal], at| {
            for &literal in literals {
                if let Err(error) = budget.check() {
                    return ControlFlow::Break(Err(error));
                }
                let mut steps = 0;
                let found = self.rows.verify(literal, text, at, &mut evaluator, &mut steps);
                budget.spend(steps);
                if found.is_some_and(|found| visit(literal.member, found).is_break()) {
                    return ControlFlow::Break(Ok(()));
                }
            }
            ControlFlow::Continue(())
        };
        if let Some(words) = &self.words
            && let ControlFlow::Break(outcome) = words.each_candidate(text, &mut verify)
        {
            return outcome;
        }
        let on_key = |key: usize, at| {
            if has_clauses {
                seen.insert(key as u32);
            }
            let [start, end] = [key, key + 1].map(|key| self.starts[key].literals as usize);
            if start < end {
                verify(&self.literals[start..end], at)
            } else {
                ControlFlow::Continue(())
            }
        };
        let flow = match &self.automaton {
            KeyAutomaton::Empty => ControlFlow::Continue(()),
            KeyAutomaton::Dfa(automaton) => each_key(automaton, text, on_key),
            KeyAutomaton::Nfa(automaton) => each_key(automaton, text, on_key),
        };
        flow.break_value().unwrap_or(Ok(()))
    }

    /// Adds to the empty `candidates` the members whose clauses are all met by the keys in `seen`.
    pub(super) fn candidates(&self, seen: &Marks, candidates: &mut Vec<u32>) {
        for &key in seen.list() {
            let [start, end] = [key, key + 1].map(|key| self.starts[key as usize].triggered);
            candidates.extend_from_slice(&self.triggered[start as usize..end as usize]);
        }
        candidates.sort_unstable();
        candidates.dedup();
        candidates.retain(|&member| {
            let mut clauses = self.other_clauses[member as usize].iter();
            clauses.all(|keys| keys.iter().any(|&key| seen.contains(key)))
        });
    }
}

impl KeyAutomaton {
    fn new(keys: &[Key], states: usize) -> Result<KeyAutomaton, BuildError> {
        if keys.is_empty() {
            return Ok(KeyAutomaton::Empty);
        }
        let mut builder = noncontiguous::Builder::new();
        let trie = builder.prefilter(false).build(keys.iter().map(|key| key.bytes()))?;
        Ok(match states <= MOST_KEY_DFA_STATES {
            true => KeyAutomaton::Dfa(DFA::builder().build_from_noncontiguous(&trie)?),
            false => KeyAutomaton::Nfa(
                contiguous::NFA::builder().dense_depth(3).build_from_noncontiguous(&trie)?,
            ),
        })
    }
}

/// Shows `visit` the number and the end of every occurrence of a key.
#[inline]
fn each_key<B>(
    automaton: &impl Automaton,
    text: &Text<'_>,
    mut visit: impl FnMut(usize, usize) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let start = automaton.start_state(Anchored::No).expect("it is built for unanchored search");
    let (mut state, mut at) = (start, 0);
    while let Some(&first) = text.bytes.get(at) {
        let (byte, len) = match ASCII_BYTES.get(usize::from(first)) {
            Some(&byte) => (byte, 1),
            None => text.unit_after(at).map_or((0, 1), |it| (it.char.map_or(0, byte_of), it.len)),
        };
        (state, at) = (automaton.next_state(Anchored::No, state, byte), at + len);
        if automaton.is_match(state) {
            for index in 0..automaton.match_len(state) {
                visit(automaton.match_pattern(state, index).as_usize(), at)?;
            }
        }
    }
    ControlFlow::Continue(())
}

fn count_leading<T>(entries: &[(Key, T)], key: &Key) -> u32 {
    entries.iter().take_while(|(other, _)| other == key).count() as u32
}

/// Keeps each member's few rarest clauses, the rarest first. A key is taken to be common if it is
/// short, or if many members need it.
fn keep_rarest(clauses: &mut [Vec<Clause>]) {
    let mut users: FxHashMap<Key, u64> = FxHashMap::default();
    for own in clauses.iter_mut() {
        own.sort_unstable();
        own.dedup();
        own.iter().flatten().for_each(|&key| *users.entry(key).or_default() += 1);
    }
    let frequency = |key: &Key| users[key] << (2 * (KEY_LEN - key.len()));
    for own in clauses {
        own.sort_by_cached_key(|clause| clause.iter().map(frequency).sum::<u64>());
        own.truncate(MOST_CLAUSES);
    }
}

/// `literals` in the order of their keys, which are as long as [`MOST_KEY_STATES`] allows.
fn with_keys(rows: &Literals, literals: &[Literal]) -> Vec<(Key, Literal)> {
    let mut keyed = Vec::new();
    for len in [KEY_LEN, 6, 5] {
        keyed = with_keys_of(len, rows, literals);
        if Key::trie_states(keyed.iter().map(|&(key, _)| key)) <= MOST_KEY_STATES {
            break;
        }
    }
    keyed
}

/// Each literal takes the piece of it that the fewest others have taken. So a million addresses
/// that all start with `https://` and end with `.html` are told apart by what lies between. In a very
/// long list a few may share a key, since building the automaton then costs more than verifying them.
fn with_keys_of(most_len: usize, rows: &Literals, literals: &[Literal]) -> Vec<(Key, Literal)> {
    let mut loads = vec![0_u8; (4 * literals.len()).next_power_of_two()];
    let (mask, mut bytes) = (loads.len() - 1, Vec::new());
    let tolerated_load = (literals.len() / LITERALS_PER_LOAD).min(MOST_LOAD);
    let slot = |key: Key| FxBuildHasher.hash_one(key) as usize & mask;
    let choose = |&literal: &Literal| {
        bytes.clear();
        bytes.extend(rows.key_bytes(literal));
        let len = bytes.split(|&byte| byte == 0).map(<[u8]>::len).max()?.min(most_len);
        let mut best: Option<(u8, Key, usize)> = None;
        for (start, window) in bytes.windows(len).enumerate().filter(|(_, it)| !it.contains(&0)) {
            let key = Key::new(window);
            let load = loads[slot(key)];
            if best.is_none_or(|(least, ..)| load < least) {
                best = Some((load, key, start + len));
            }
            if usize::from(load) <= tolerated_load {
                break;
            }
        }
        let (load, key, end) = best?;
        loads[slot(key)] = load.saturating_add(1);
        Some((key, literal.with_key_end(end)))
    };
    let mut keyed: Vec<_> =
        literals.iter().map(choose).map(|it| it.expect("every literal has a key")).collect();
    keyed.sort_unstable_by_key(|&(key, _)| key);
    keyed
}
