//! Random testing, for where there is no proof: tries texts that are made from the patterns, and
//! slightly spoilt ones, and shrinks the first that shows a difference.
//!
//! For `(a)?\1b` a random path through the tree may write `aab` or `b`, and spoiling may make `ab` or
//! `b!` of them. If the patterns differ on `b!`, dropping characters leaves `b`.

use fastrand::Rng;
use polyrex_ir::utf16::PAIRED;
use polyrex_ir::{CharSet, Kind, Node, Pattern};
use polyrex_unicode::{simple_lower, simple_upper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Exhausted};
use crate::minterms::minterms;
use crate::run::Pair;
use crate::{Aspect, Example, Question};

/// The texts that are tried, if the budget lasts.
const SAMPLES: usize = 2_000;
/// The nodes that may go into one sample.
const SAMPLE_SIZE: usize = 2_000;
/// The characters that texts are made of, of which the most readable are kept.
const MOST_LETTERS: usize = 256;
/// The plainer characters that shrinking tries in place of each.
const MOST_PLAINER: usize = 4;
/// One sample may take this part of what is left of the budget.
const SAMPLE_SHARE: usize = 4;
/// Tells apart the ways in which backreferences fold case, which no set shows.
const CASED: &str = "aAéÉ";

/// A text on which the patterns differ, if one turns up. The same question gets the same text.
pub(crate) fn find_difference(
    patterns: [&Pattern; 2],
    pair: Pair<'_>,
    aspect: Aspect,
    question: &Question,
) -> Option<Example> {
    let letters = letters(&patterns, question).ok()?;
    let budget = &question.budget;
    let mut writer = Writer { rng: Rng::with_seed(0), letters: &letters, budget };
    let mut tried = FxHashSet::default();
    let mut differs = |chars: &[char]| {
        budget.spend_steps(chars.len())?;
        let text = String::from_iter(chars);
        if !chars.iter().all(|&c| question.alphabet.contains(c)) || !tried.insert(text.clone()) {
            return Ok(None);
        }
        // A sample on which a pattern backtracks for long is passed over.
        let found = budget.with_share(SAMPLE_SHARE, || pair.difference(&text, aspect));
        Ok(found.ok().flatten().map(|aspect| Example { text, aspect }))
    };
    for round in 0..SAMPLES {
        let sample = writer.sample(&patterns[round % 2].root).ok()?;
        if let Some(example) = differs(&sample).ok()? {
            return Some(budget.with_share(2, || simplest(example, &letters, differs)));
        }
    }
    None
}

/// So many texts, each of which `pattern` is likely to match.
pub(crate) fn likely_matches(
    pattern: &Pattern,
    count: usize,
    question: &Question,
) -> Result<Vec<String>, Exhausted> {
    let letters = letters(&[pattern], question)?;
    let mut writer = Writer { rng: Rng::with_seed(0), letters: &letters, budget: &question.budget };
    (0..count).map(|_| writer.likely_match(&pattern.root).map(String::from_iter)).collect()
}

fn letters(patterns: &[&Pattern], question: &Question) -> Result<Vec<char>, Exhausted> {
    let minterms = minterms(&sets_of(patterns), question)?;
    Ok(minterms.iter().take(MOST_LETTERS).map(|minterm| minterm.char).collect())
}

fn sets_of(patterns: &[&Pattern]) -> Vec<CharSet> {
    let sets_in = |root: &Node| -> Vec<CharSet> {
        let set = |node: &Node| match node.kind() {
            Kind::Set(set) => Some(set.clone()),
            _ => None,
        };
        root.descendants().filter_map(set).collect()
    };
    let mut sets: FxHashSet<CharSet> = CASED.chars().map(CharSet::single).collect();
    if patterns.iter().any(|pattern| pattern.rules.counts_code_units) {
        sets.insert(PAIRED);
    }
    let mut assertions = FxHashSet::default();
    for root in patterns.iter().map(|pattern| &pattern.root) {
        sets.extend(sets_in(root));
        for node in root.descendants() {
            if let Kind::Assertion(assertion) = node.kind()
                && assertions.insert(assertion)
            {
                sets.extend(assertion.definition(node.span()).iter().flat_map(sets_in));
            }
        }
    }
    sets.into_iter().collect()
}

/// Drops characters, and puts plainer ones in their place, for as long as the difference stays.
fn simplest(
    mut example: Example,
    letters: &[char],
    mut differs: impl FnMut(&[char]) -> Result<Option<Example>, Exhausted>,
) -> Example {
    loop {
        let chars: Vec<char> = example.text.chars().collect();
        let without = |at: usize| [&chars[..at], &chars[at + 1..]].concat();
        let shorter = (0..chars.len()).map(without);
        let plainer = chars.iter().flat_map(|&old| {
            let replaced = |new| chars.iter().map(|&c| if c == old { new } else { c }).collect();
            let plainer = letters.iter().take_while(|&&new| new != old).take(MOST_PLAINER);
            let plainer = plainer.filter(|_| letters.contains(&old));
            plainer.map(|&new| replaced(new)).collect::<Vec<Vec<char>>>()
        });
        match shorter.chain(plainer).find_map(|chars| differs(&chars).transpose()) {
            Some(Ok(simpler)) => example = simpler,
            Some(Err(Exhausted)) | None => return example,
        }
    }
}

struct Writer<'a> {
    rng: Rng,
    letters: &'a [char],
    budget: &'a Budget,
}

enum Task<'a> {
    Write(&'a Node),
    /// Closes a group that opened at this offset.
    Close(u32, usize),
}

impl Writer<'_> {
    fn sample(&mut self, root: &Node) -> Result<Vec<char>, Exhausted> {
        let mut text = self.likely_match(root)?;
        for _ in 0..self.rng.usize(..3) {
            let at = [0, text.len(), self.rng.usize(..=text.len())][self.rng.usize(..3)];
            if at < text.len() && self.rng.bool() {
                text.remove(at);
            }
            if self.rng.usize(..4) > 0 {
                text.splice(at..at, self.rng.choice(self.letters).copied());
            }
        }
        Ok(text)
    }

    /// Follows one path through the tree, without regard to its assertions.
    fn likely_match(&mut self, root: &Node) -> Result<Vec<char>, Exhausted> {
        let (mut text, mut tasks) = (Vec::new(), vec![Task::Write(root)]);
        let (mut bodies, mut captured) = (FxHashMap::from_iter([(0, root)]), FxHashMap::default());
        for _ in 0..SAMPLE_SIZE {
            let node = match tasks.pop().filter(|_| text.len().max(tasks.len() / 4) < SAMPLE_SIZE) {
                Some(Task::Write(node)) => node,
                Some(Task::Close(group, start)) => {
                    captured.insert(group, start..text.len());
                    continue;
                }
                None => break,
            };
            let size_before = text.len() + tasks.len();
            match node.kind() {
                Kind::Set(set) => text.extend(self.member(set)?),
                Kind::Concat(items) => {
                    tasks.extend(items.iter().take(SAMPLE_SIZE).rev().map(Task::Write))
                }
                Kind::Alternation(branches) => {
                    tasks.extend(self.rng.choice(branches).map(Task::Write))
                }
                Kind::Repeat(repeat) => {
                    let count = repeat.min.saturating_add(self.rng.u32(..3));
                    let count = count.min(repeat.max.unwrap_or(count)) as usize;
                    tasks.extend((0..count.min(SAMPLE_SIZE)).map(|_| Task::Write(&repeat.body)));
                }
                Kind::Capture(group, body) => {
                    bodies.insert(*group, body);
                    tasks.extend([Task::Close(*group, text.len()), Task::Write(body)]);
                }
                Kind::Backref(backref) => {
                    let span = backref.groups.iter().find_map(|group| captured.get(group));
                    let recase = [|c| c, |c| c, simple_upper, simple_lower][self.rng.usize(..4)];
                    let copy = text[span.cloned().unwrap_or_default()].to_vec();
                    text.extend(copy.into_iter().map(recase));
                }
                Kind::Call(group) => tasks.extend(bodies.get(group).map(|body| Task::Write(body))),
                Kind::Look(look) if look.negated || self.rng.bool() => {}
                kind => {
                    let children: Vec<&Node> = kind.children().collect();
                    tasks.extend(self.rng.choice(children).map(Task::Write));
                }
            }
            self.budget.spend_steps(1 + text.len() + tasks.len() - size_before)?;
        }
        Ok(text)
    }

    /// Half the time the first letter of the set, so that texts repeat themselves.
    fn member(&mut self, set: &CharSet) -> Result<Option<char>, Exhausted> {
        if let Some(only) = set.as_single() {
            return Ok(Some(only));
        }
        self.budget.spend_steps(self.letters.len())?;
        let mut members = self.letters.iter().copied().filter(|&c| set.contains(c));
        let letter = match self.rng.bool() {
            true => members.next(),
            false => self.rng.choice(members.collect::<Vec<_>>()),
        };
        Ok(letter.or_else(|| set.chars().next()))
    }
}
