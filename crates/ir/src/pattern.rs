use std::collections::HashMap;

use crate::{
    AfterEmpty, Assertion, BehindOrder, Direction, EmptyIteration, Features, Greed, GroupList,
    Kind, Node, Rules, Scope, Span,
};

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

    /// The first construct that no finite automaton can run under these rules, and its name.
    pub fn irregular_construct(&self) -> Option<(Span, &'static str)> {
        let (properties, rule) = (self.root.properties(), self.rules.empty_iteration);
        if self.rules.is_right_to_left {
            return Some((self.root.span(), "matching from right to left"));
        }
        if !properties.is_regular() {
            return self.root.irregular_construct();
        }
        if !(properties.has(Features::BACKWARD)
            || properties.has(Features::ATOMIC) && rule == EmptyIteration::FailsOnRevisit)
        {
            return None;
        }
        // An automaton reads a lookbehind forwards, which will do unless order decides what matches.
        let mut pending = vec![(&self.root, false)];
        while let Some((node, mut is_backward)) = pending.pop() {
            let name = match node.kind() {
                Kind::Look(look) => {
                    is_backward = look.direction == Direction::Behind(BehindOrder::Backwards);
                    None
                }
                Kind::Repeat(it) if rule.is_circular(it) && properties.has(Features::ATOMIC) => {
                    Some("a loop that can be empty, in a pattern with atomic groups")
                }
                _ if !is_backward => None,
                Kind::Atomic(_) => Some("an atomic group that runs backwards"),
                Kind::Conditional(_) => Some("a conditional that runs backwards"),
                Kind::Repeat(it) if it.greed == Greed::Possessive => {
                    Some("an atomic group that runs backwards")
                }
                Kind::Repeat(it) if it.min > 1 && it.body.properties().can_be_empty() => {
                    (rule.outcome(it, 1) == AfterEmpty::Ends)
                        .then_some("a count of what can be empty, run backwards")
                }
                _ => None,
            };
            if let Some(name) = name {
                return Some((node.span(), name));
            }
            pending.extend(node.kind().children().rev().map(|child| (child, is_backward)));
        }
        None
    }
}

/// The number and the names of a pattern's capturing groups. Group 0, the match, is not counted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Groups {
    count: u32,
    names: HashMap<String, GroupList>,
    /// In rising order, the numbers of the last groups, where the flavor lets numbers have gaps.
    sparse_numbers: Vec<u32>,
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

    /// Opens the next group, whose `number` in the flavor is higher than its index and than any so far.
    /// That number is its name too.
    pub fn open_after_gap(&mut self, number: u32) {
        self.sparse_numbers.push(number);
        let index = self.open();
        self.add_name(&number.to_string(), index);
    }

    /// The index of the group that the flavor gives this number, or 0 for the match.
    pub fn index_of(&self, number: u32) -> Option<u32> {
        let dense = self.count - self.sparse_numbers.len() as u32;
        if number <= dense {
            return Some(number);
        }
        self.sparse_numbers.binary_search(&number).ok().map(|place| dense + 1 + place as u32)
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
