//! A pattern as an outline in plain words.

pub(crate) mod brief;
pub(crate) mod composition;
mod position;
pub(crate) mod rules;
mod set;
mod units;

use polyrex_ir::{
    Backref, CharSet, Condition, Direction, Folding, Greed, Kind, Look, Node, Pattern, Preference,
    Repeat, Scope, Span, UnsetGroup, Verb,
};
use rustc_hash::FxHashMap;
use units::{literal_of_units, one_unit_of};

/// One line of the outline. The lines below it that are deeper are its parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// How far it is indented.
    pub depth: usize,
    /// What it describes.
    pub span: Span,
    /// The description.
    pub words: String,
}

/// What is still to be described, and how deep.
enum Task<'a> {
    Items(&'a [Node], usize),
    /// A heading with a node below it.
    Part(&'static str, &'a Node, usize),
}

/// The outline of `pattern`, in the order written.
pub fn describe(pattern: &Pattern) -> Vec<Line> {
    let mut names: FxHashMap<u32, &str> = FxHashMap::default();
    names.extend(pattern.groups.names().into_iter().rev());
    let counts_units = pattern.rules.counts_code_units;
    let mut describer = Describer { pattern, names, sets: FxHashMap::default() };
    let (mut lines, mut tasks) = (Vec::new(), vec![whole(&pattern.root, 0)]);
    while let Some(task) = tasks.pop() {
        match task {
            Task::Part(heading, node, depth) => {
                lines.push(Line { depth, span: node.span(), words: heading.into() });
                tasks.push(whole(node, depth + 1));
            }
            Task::Items([], _) => {}
            Task::Items(items @ [node, ..], depth) => {
                let fixed = if counts_units { literal_of_units(items) } else { literal(items) };
                let (taken, words) = fixed.unwrap_or_else(|| (1, describer.words(node)));
                lines.push(Line { depth, span: node.span().cover(items[taken - 1].span()), words });
                tasks.push(Task::Items(&items[taken..], depth));
                tasks.extend(parts(node, depth + 1).into_iter().rev());
            }
        }
    }
    lines
}

/// How `pattern` chooses its match, in a sentence without its full stop.
pub fn describe_rules(pattern: &Pattern) -> &'static str {
    match (pattern.rules.scope, pattern.rules.preference) {
        (Scope::WholeText, _) => "the whole text must match",
        (_, Preference::Longest) => "the leftmost match, and of those the longest",
        _ if pattern.rules.is_right_to_left => {
            "the rightmost match, read from right to left, and of those the first in the order written"
        }
        (_, Preference::First) => "the leftmost match, and of those the first in the order written",
    }
}

fn whole(node: &Node, depth: usize) -> Task<'_> {
    let items = if node.items().is_empty() { std::slice::from_ref(node) } else { node.items() };
    Task::Items(items, depth)
}

fn parts(node: &Node, depth: usize) -> Vec<Task<'_>> {
    match node.kind() {
        Kind::Alternation(branches) => {
            let is_one_line =
                |items: &[Node]| literal(items).map_or(1, |text| text.0) >= items.len();
            let branch = |branch| match is_one_line(Node::items(branch)) {
                true => whole(branch, depth),
                false => Task::Part("in a row:", branch, depth),
            };
            branches.iter().map(branch).collect()
        }
        Kind::Conditional(conditional) => {
            let look = match &conditional.condition {
                Condition::Look(look) => Some(whole(look, depth)),
                _ => None,
            };
            let branches = [("then:", &conditional.yes), ("otherwise:", &conditional.no)];
            look.into_iter()
                .chain(branches.map(|(heading, node)| Task::Part(heading, node, depth)))
                .collect()
        }
        kind => kind.children().map(|child| whole(child, depth)).collect(),
    }
}

/// How many of the first `items` are plain characters, or ASCII in either case, and their text.
fn literal(items: &[Node]) -> Option<(usize, String)> {
    let run = |spell: fn(&CharSet) -> Option<char>| -> String {
        let character = |node: &Node| match node.kind() {
            Kind::Set(set) => spell(set),
            _ => None,
        };
        items.iter().map_while(character).collect()
    };
    let caseless = run(|set| match *set.ranges() {
        [(a, b), (c, d)] if a == b && c == d && a.eq_ignore_ascii_case(&c) => Some(c),
        _ => set.as_single().filter(|c| c.is_ascii() && !c.is_ascii_alphabetic()),
    });
    let exact = run(CharSet::as_single);
    let (text, manner) =
        if caseless.len() > exact.len() { (caseless, " in either case") } else { (exact, "") };
    (!text.is_empty()).then(|| (text.chars().count(), format!("{text:?}{manner}")))
}

struct Describer<'a> {
    pattern: &'a Pattern,
    names: FxHashMap<u32, &'a str>,
    sets: FxHashMap<&'a CharSet, String>,
}

impl<'a> Describer<'a> {
    fn words(&mut self, node: &'a Node) -> String {
        let is_longest = self.pattern.rules.preference == Preference::Longest;
        // Where a match is only a yes or a no, the order of trying does not show.
        let has_order = self.pattern.rules.scope == Scope::Anywhere;
        match node.kind() {
            Kind::Empty => "the empty text".into(),
            Kind::Set(set) => {
                let words =
                    if self.pattern.rules.counts_code_units { one_unit_of } else { set::one_of };
                self.sets.entry(set).or_insert_with(|| words(set)).clone()
            }
            Kind::Concat(_) => "in a row:".into(),
            Kind::Alternation(_) if !has_order => "one of these:".into(),
            Kind::Alternation(_) if is_longest => {
                "one of these, whichever gives the longest match:".into()
            }
            Kind::Alternation(_) => "one of these, tried in order:".into(),
            Kind::Repeat(repeat) => repetition(repeat, has_order),
            Kind::Capture(index, _) => format!("{}:", self.groups(&[*index])),
            Kind::Balance(balance) => {
                let pushed = balance.pushed.map(|group| {
                    format!(", and gives {} the text in between", self.groups(&[group]))
                });
                format!(
                    "this, which then takes back the latest capture of {}{}:",
                    self.groups(&[balance.popped]),
                    pushed.unwrap_or_default()
                )
            }
            Kind::Assertion(assertion) => position::position(assertion),
            Kind::Look(look) => lookaround(look).into(),
            Kind::Atomic(_) => "the first way in which this matches, and no other:".into(),
            Kind::Backref(backref) => self.backreference(backref),
            Kind::Conditional(conditional) => match &conditional.condition {
                Condition::GroupSet(groups) if groups.is_empty() => {
                    "if never, to define groups for calls:".into()
                }
                Condition::GroupSet(groups) => format!("if {} has matched:", self.groups(groups)),
                Condition::Look(_) => "if:".into(),
                Condition::InCall(None) => "if inside a call:".into(),
                Condition::InCall(Some(group)) => {
                    format!("if inside a call to {}:", self.groups(&[*group]))
                }
            },
            Kind::Call(group) => format!("a call to {}", self.groups(&[*group])),
            Kind::ResetStart => "the reported match starts here".into(),
            Kind::Verb(verb) => control(*verb).into(),
        }
    }

    fn groups(&self, groups: &[u32]) -> String {
        let one = |index: &u32| match (index, self.names.get(index)) {
            (0, _) => "the whole pattern".into(),
            (_, Some(name)) => format!("group {index} {name:?}"),
            (_, None) => format!("group {index}"),
        };
        groups.iter().map(one).collect::<Vec<_>>().join(" or ")
    }

    fn backreference(&self, backref: &Backref) -> String {
        let unset = match backref.unset {
            UnsetGroup::Fails => "no match",
            UnsetGroup::MatchesEmpty => "the empty text",
        };
        if backref.groups.is_empty() {
            return format!("{unset}, as the group that it refers to does not exist");
        }
        let case = if backref.folding == Folding::Exact { "" } else { " in either case" };
        format!(
            "the text of {} again{case} ({unset} if it took no part)",
            self.groups(&backref.groups)
        )
    }
}

fn count(repeat: &Repeat) -> String {
    match (repeat.min, repeat.max) {
        (0, Some(1)) => "once or not at all".into(),
        (1, Some(1)) => "once".into(),
        (0, None) => "any number of times".into(),
        (1, None) => "one or more times".into(),
        (min, None) => format!("{min} or more times"),
        (min, Some(max)) if min == max => format!("exactly {min} times"),
        (min, Some(max)) => format!("{min} to {max} times"),
    }
}

fn repetition(repeat: &Repeat, has_order: bool) -> String {
    let manner = match repeat.greed {
        Greed::Possessive => ", never giving any back",
        _ if !has_order || repeat.max == Some(repeat.min) => "",
        Greed::Greedy => ", preferring more",
        Greed::Lazy => ", preferring fewer",
    };
    format!("{}{manner}:", count(repeat))
}

fn lookaround(look: &Look) -> &'static str {
    match (look.direction, look.negated) {
        (Direction::Ahead, false) => "a place that is followed by:",
        (Direction::Ahead, true) => "a place that is not followed by:",
        (Direction::Behind(_), false) => "a place that comes after:",
        (Direction::Behind(_), true) => "a place that does not come after:",
    }
}

fn control(verb: Verb) -> &'static str {
    match verb {
        Verb::Accept => "the match, or the innermost call or lookaround, ends here",
        Verb::Commit => "if what follows fails, the whole search fails",
        Verb::Prune => "if what follows fails, so does the attempt at this start",
        Verb::Skip => "if what follows fails, the next attempt starts here",
        Verb::SkipToMark(_) => "if what follows fails, the next attempt starts at the named mark",
        Verb::Mark(_) => "a named mark",
        Verb::Then => "if what follows fails, the next branch is tried",
    }
}
