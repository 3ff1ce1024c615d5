//! Makes a text that a pattern matches, or nearly matches, by a random walk through its IR.
//!
//! Random texts seldom reach the end of a long pattern, or the limit of a count. For `(a[b-d]){2}\1`
//! a walk may give `abadad`, which matches. Most walks also slip once, and give one iteration too
//! many (`abadacac`), a character from outside a set (`abaaaa`), or the other case (`abadAD`).

use std::collections::HashMap;

use fastrand::Rng;
use polyrex_ir::{CharSet, Kind, Node};

/// The most iterations of a loop, which keeps a text short whatever the counts are.
const MOST_ITERATIONS: u32 = 4;

/// A text for `root`, of at most `longest` characters, which are mostly from `alphabet`.
pub fn near_match(root: &Node, alphabet: &[char], longest: usize, rng: &mut Rng) -> String {
    let seed = rng.u64(..);
    let walk = |slip| {
        let (rng, text, groups) = (Rng::with_seed(seed), Vec::new(), HashMap::new());
        let mut walk = Walk { alphabet, longest, rng, text, groups, chances: 0, slip };
        walk.visit(root);
        walk
    };
    // The first walk counts the chances to slip. The second goes the same way, up to its slip.
    let exact = walk(None);
    let slip = rng.choice(0..exact.chances).filter(|_| rng.u8(..4) > 0);
    walk(slip).text.iter().take(longest).collect()
}

struct Walk<'a> {
    alphabet: &'a [char],
    longest: usize,
    rng: Rng,
    text: Vec<char>,
    groups: HashMap<u32, Vec<char>>,
    /// How many chances to slip there have been, and which of them is taken.
    chances: usize,
    slip: Option<usize>,
}

impl Walk<'_> {
    fn slips(&mut self) -> bool {
        self.chances += 1;
        self.slip == Some(self.chances - 1)
    }

    fn visit(&mut self, node: &Node) {
        if self.text.len() >= self.longest {
            return;
        }
        match node.kind() {
            Kind::Set(set) => {
                let c = self.member(set);
                self.push(c);
            }
            Kind::Alternation(branches) => {
                let branch = self.rng.usize(..branches.len());
                self.visit(&branches[branch]);
            }
            Kind::Repeat(repeat) => {
                let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(2));
                let count = match (self.slips(), self.rng.bool()) {
                    (true, true) => most.saturating_add(1),
                    (true, false) => repeat.min.saturating_sub(1),
                    (false, _) => self.rng.u32(repeat.min..=most),
                };
                (0..count.min(MOST_ITERATIONS)).for_each(|_| self.visit(&repeat.body));
            }
            Kind::Capture(group, body) => {
                let start = self.text.len();
                self.visit(body);
                self.groups.insert(*group, self.text[start..].to_vec());
            }
            Kind::Backref(backref) => {
                let captured = backref.groups.iter().find_map(|group| self.groups.get(group));
                captured.cloned().into_iter().flatten().for_each(|c| self.push(Some(c)));
            }
            // What stands beside an anchor decides whether it holds.
            Kind::Assertion(_) if self.slips() => {
                let c = self.rng.choice(self.alphabet).copied();
                self.push(c);
            }
            Kind::Look(_) | Kind::Conditional(_) => {
                for child in node.kind().children() {
                    if self.rng.bool() {
                        self.visit(child);
                    }
                }
            }
            other => other.children().for_each(|child| self.visit(child)),
        }
    }

    /// A character of the alphabet that is in the set, or after a slip any of the alphabet.
    fn member(&mut self, set: &CharSet) -> Option<char> {
        let slips = self.slips();
        let fitting = self.alphabet.iter().copied().filter(|&c| slips || set.contains(c));
        let fitting: Vec<char> = fitting.collect();
        // The engines have different versions of Unicode, but agree on ASCII.
        let ascii = "\t\n\r".chars().chain(' '..='~').filter(|&c| set.contains(c));
        self.rng.choice(fitting).or_else(|| self.rng.choice(Vec::from_iter(ascii)))
    }

    fn push(&mut self, c: Option<char>) {
        let swaps_case = self.slips();
        self.text.extend(c.map(|c| match swaps_case {
            true if c.is_ascii_lowercase() => c.to_ascii_uppercase(),
            true => c.to_ascii_lowercase(),
            false => c,
        }));
    }
}
