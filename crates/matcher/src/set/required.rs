//! The fixed text that a pattern cannot match without, as in RE2's `FilteredRE2`.
//!
//! The answer is a list of clauses. A text that the pattern matches has a key of each:
//!
//! ```text
//! (Pixel|Nexus) \d+.*Build/     ("pixel " or "nexus ") and "build/"
//! colou?r(?=.*red)              ("color" or "colour") and "red"
//! ```
//!
//! While a part of the pattern can match only a few strings, they are listed and joined to those of
//! its neighbours. Where that ends, the list becomes a clause.

use polyrex_ir::{Features, Kind, Node, Repeat};

use super::key::{KEY_LEN, Key, bytes_of};

/// Keys, of which a text must have one.
pub(super) type Clause = Vec<Key>;

/// A single character is in too many texts to be worth looking for.
pub(super) const SHORTEST_KEY: usize = 2;
/// The most strings that a set, and that a sequence, is spelled out as.
const MOST_OF_SET: usize = 4;
const MOST_STRINGS: usize = 16;
const LONGEST_STRING: usize = 8 * KEY_LEN;
/// The analysis recurses, and what lies deeper is taken to require nothing.
const MOST_DEPTH: usize = 32;

type Strings = Vec<Vec<u8>>;

pub(super) fn clauses(root: &Node) -> Vec<Clause> {
    // `(*ACCEPT)` ends a match before the rest of what the pattern spells.
    if root.properties().has(Features::ACCEPT) { Vec::new() } else { all_clauses(root, 0) }
}

fn all_clauses(node: &Node, depth: usize) -> Vec<Clause> {
    let mut clauses = Vec::new();
    if let Some(strings) = analyse(node, depth, &mut clauses) {
        require(&strings, &mut clauses);
    }
    clauses
}

/// The strings that `node` may consume, if they are few. What else it needs goes to `clauses`.
fn analyse(node: &Node, depth: usize, clauses: &mut Vec<Clause>) -> Option<Strings> {
    let depth = Some(depth + 1).filter(|&depth| depth <= MOST_DEPTH)?;
    match node.kind() {
        Kind::Set(set) => {
            let bytes = bytes_of(set).filter(|bytes| bytes.len() <= MOST_OF_SET)?;
            Some(bytes.into_iter().map(|byte| vec![byte]).collect())
        }
        Kind::Concat(items) => sequence(items.iter(), depth, clauses),
        Kind::Alternation(branches) => choice(branches.iter(), depth, clauses),
        Kind::Conditional(it) => choice([&it.yes, &it.no].into_iter(), depth, clauses),
        Kind::Repeat(repeat) => repetition(repeat, depth, clauses),
        Kind::Capture(_, body) | Kind::Atomic(body) => analyse(body, depth, clauses),
        Kind::Balance(balance) => analyse(&balance.body, depth, clauses),
        Kind::Look(look) if !look.negated => {
            clauses.extend(all_clauses(&look.body, depth));
            Some(vec![Vec::new()])
        }
        Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart | Kind::Verb(_) => {
            Some(vec![Vec::new()])
        }
        Kind::Backref(_) | Kind::Call(_) => None,
    }
}

fn sequence<'a>(
    items: impl Iterator<Item = &'a Node>,
    depth: usize,
    clauses: &mut Vec<Clause>,
) -> Option<Strings> {
    let (mut run, mut is_whole) = (vec![Vec::new()], true);
    for item in items {
        let has_room = run.iter().all(|string| string.len() < LONGEST_STRING);
        match analyse(item, depth, clauses) {
            Some(next) if has_room && next.len() == 1 => {
                run.iter_mut().for_each(|string| string.extend_from_slice(&next[0]));
            }
            Some(next) if has_room && run.len() * next.len() <= MOST_STRINGS => {
                let joined = |a| next.iter().map(move |b| [a, b].map(Vec::as_slice).concat());
                run = run.iter().flat_map(joined).collect();
            }
            next => {
                require(&run, clauses);
                (run, is_whole) = (next.unwrap_or_else(|| vec![Vec::new()]), false);
            }
        }
    }
    if !is_whole {
        require(&run, clauses);
    }
    is_whole.then_some(run)
}

fn choice<'a>(
    branches: impl Iterator<Item = &'a Node>,
    depth: usize,
    clauses: &mut Vec<Clause>,
) -> Option<Strings> {
    let (mut strings, mut either) = (Some(Vec::new()), Some(Clause::new()));
    for branch in branches {
        let mut own = Vec::new();
        let listed = analyse(branch, depth, &mut own);
        listed.iter().for_each(|listed| require(listed, &mut own));
        let best = own.into_iter().max_by_key(|clause| clause.iter().map(|key| key.len()).min());
        either = either.zip(best).map(|(all, best)| appended(all, best));
        strings = (strings.zip(listed).map(|(all, listed)| appended(all, listed)))
            .filter(|all| all.len() <= MOST_STRINGS);
    }
    clauses.extend(either.filter(|_| strings.is_none()).map(without_repeats));
    strings
}

fn repetition(repeat: &Repeat, depth: usize, clauses: &mut Vec<Clause>) -> Option<Strings> {
    let Repeat { ref body, min, max, .. } = *repeat;
    // Spelling out `; {0,2}G\d+` gives the key "; g", where "; " alone would be in most texts.
    if let (Kind::Set(set), Some(max)) = (body.kind(), max)
        && max < MOST_OF_SET as u32
        && let Some(&[byte]) = bytes_of(set).as_deref()
    {
        return Some((min..=max).map(|count| vec![byte; count as usize]).collect());
    }
    if min == 0 {
        let strings = (max == Some(1)).then(|| analyse(body, depth, &mut Vec::new()))??;
        return Some(appended(strings, vec![Vec::new()]));
    }
    // Copies of anything larger could take exponential time.
    let copies = if matches!(body.kind(), Kind::Set(_)) { min.min(KEY_LEN as u32) } else { 1 };
    let strings = sequence(std::iter::repeat_n(body, copies as usize), depth, clauses)?;
    if max != Some(copies) {
        require(&strings, clauses);
    }
    (max == Some(copies)).then_some(strings)
}

/// Adds that a text has one of `strings`. Long ones make a clause for each key's worth of them.
fn require(strings: &Strings, clauses: &mut Vec<Clause>) {
    if strings.iter().any(|string| string.len() < SHORTEST_KEY) {
        return;
    }
    let longest = strings.iter().map(Vec::len).max().unwrap_or(0);
    for offset in (0..longest).step_by(KEY_LEN) {
        let key = |it: &Vec<u8>| Key::new(&it[offset.min(it.len().saturating_sub(KEY_LEN))..]);
        clauses.push(without_repeats(strings.iter().map(key).collect()));
    }
}

fn appended<T>(mut all: Vec<T>, more: Vec<T>) -> Vec<T> {
    all.extend(more);
    all
}

fn without_repeats(mut clause: Clause) -> Clause {
    clause.sort_unstable();
    clause.dedup();
    clause
}
