use std::collections::HashMap;

use crate::{Assertion, GroupList, Node};

/// A whole pattern: its tree, its groups, and the rules that no node can state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// What the pattern matches.
    pub root: Node,
    /// Its capturing groups.
    pub groups: Groups,
    /// How matches are chosen and stepped through.
    pub rules: Rules,
    /// What splitting matches instead of `root`, where the flavor reads the pattern differently.
    pub separator: Option<Node>,
}

impl Pattern {
    /// A pattern that splits at what it matches.
    pub fn new(root: Node, groups: Groups, rules: Rules) -> Pattern {
        Pattern { root, groups, rules, separator: None }
    }

    /// The root, between the ends of the text if the scope asks for that.
    pub fn scoped_root(&self) -> Node {
        let (root, span) = (self.root.clone(), self.root.span());
        let edge = |assertion| Node::assertion(assertion, span);
        match self.rules.scope {
            Scope::Anywhere => root,
            Scope::WholeText => {
                Node::concat(vec![edge(Assertion::TextStart), root, edge(Assertion::TextEnd)], span)
            }
        }
    }
}

/// The number and the names of a pattern's capturing groups. Group 0, the match, is not counted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Groups {
    count: u32,
    names: HashMap<String, GroupList>,
}

impl Groups {
    /// The highest group number.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Opens the next group and returns its number.
    pub fn open(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    /// Makes sure that the groups up to `index` exist.
    pub fn extend_to(&mut self, index: u32) {
        self.count = self.count.max(index);
    }

    /// Adds group `index` to those that `name` stands for.
    pub fn add_name(&mut self, name: &str, index: u32) {
        let groups = self.names.entry(name.to_owned()).or_default();
        if groups.last() != Some(&index) {
            groups.push(index);
        }
    }

    /// The groups that `name` stands for, in the order written.
    pub fn named(&self, name: &str) -> &[u32] {
        self.names.get(name).map_or(&[], |groups| groups)
    }

    /// Whether any group has a name.
    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// Every pair of a group and a name for it, in order.
    pub fn names(&self) -> Vec<(u32, &str)> {
        let mut pairs: Vec<(u32, &str)> = (self.names.iter())
            .flat_map(|(name, groups)| groups.iter().map(move |&group| (group, name.as_str())))
            .collect();
        pairs.sort_unstable();
        pairs
    }
}

/// The ways in which flavors differ that belong to no single construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    /// Which of the matches at the leftmost start wins.
    pub preference: Preference,
    /// Whether a match may be part of the text.
    pub scope: Scope,
    /// Where the next search begins.
    pub stepping: Stepping,
    /// How matches cut a text into pieces.
    pub split: SplitRules,
    /// The error code with which replacing and splitting refuse a pattern that matches the empty
    /// text. With `None` they accept one.
    pub empty_separator_error: Option<&'static str>,
    /// Whether a bad template is an error only once something matches.
    pub checks_template_on_match: bool,
}

impl Rules {
    /// What a plain backtracking engine does. Dialects state how they differ.
    pub const BACKTRACKING: Rules = Rules {
        preference: Preference::First(EmptyIteration::EndsLoopAfterMinimum),
        scope: Scope::Anywhere,
        stepping: Stepping::SkipCharacter,
        split: SplitRules::KEEP_ALL,
        empty_separator_error: None,
        checks_template_on_match: false,
    };
}

/// Which of the matches at the leftmost start wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// The first that backtracking finds. Groups keep their spans from one iteration to the next.
    First(EmptyIteration),
    /// The longest, and then each item from left to right as long as it can be. An iteration
    /// resets the groups inside it, and is empty only if it is the only one or the minimum needs
    /// it. The tree has no lookaround, atomic group, conditional, call, verb or lazy repetition.
    Longest,
}

/// What a loop does after an iteration that consumed nothing. The iteration itself is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyIteration {
    /// It ends, even below its minimum.
    EndsLoop,
    /// It ends if it has reached its minimum.
    EndsLoopAfterMinimum,
}

/// Whether a match may be part of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// A search may find it anywhere.
    Anywhere,
    /// It spans the whole text.
    WholeText,
}

/// Where the search for the next match begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// At the end of the last match, or one character on if that was empty.
    SkipCharacter,
    /// At the end of the last match; if that was empty, the next must end further on.
    RetryLonger,
    /// As `SkipCharacter`, and an empty match directly after another match is passed over.
    NoEmptyAfterMatch,
}

/// How matches cut a text into pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SplitRules {
    /// Whether a separator must end beyond the start of its piece, backtracking if need be.
    pub separator_must_advance: bool,
    /// Whether an empty match at the start of the text makes no piece.
    pub skips_leading_empty_match: bool,
    /// Whether empty pieces at the end are dropped, if a separator was found and there is no limit.
    pub drops_trailing_empty: bool,
    /// Whether the groups of each separator go between the pieces.
    pub inserts_groups: bool,
    /// What the empty text gives, if the pattern has no say: this many empty pieces.
    pub pieces_of_empty_text: Option<usize>,
}

impl SplitRules {
    /// Every match cuts, and every piece is kept.
    pub const KEEP_ALL: SplitRules = SplitRules {
        separator_must_advance: false,
        skips_leading_empty_match: false,
        drops_trailing_empty: false,
        inserts_groups: false,
        pieces_of_empty_text: None,
    };
}
