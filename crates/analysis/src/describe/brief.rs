//! What one construct means, in a line that can stand beside its other meanings.

use polyrex_ir::{
    Assertion, Backref, BehindOrder, CharSet, Direction, Greed, Kind, LineBreaks, Look, Node,
    Repeat, UnsetGroup, WordEdge,
};
use polyrex_unicode::{NamedSet, general_categories};

use super::composition::Composition;
use super::position::position;
use super::set::{MOST_RANGES, character, ranges};
use super::{control, count};

/// Up to so many ranges read better as a list than as a property.
const FEW_RANGES: usize = 6;
/// So many members of a category are worth a mention.
const MANY: usize = 100;
/// A larger tree is not spelled out.
const MOST_NODES: usize = 10;
/// Of a list of things, or the characters of a literal.
const MOST_ITEMS: usize = 8;
const MOST_CHARACTERS: usize = 24;

/// Pairs of texts on which the ways of ignoring case part.
const TELLING_CASES: [(&str, &str); 7] =
    [("a", "A"), ("é", "É"), ("σ", "ς"), ("ß", "ẞ"), ("ß", "ss"), ("i", "ı"), ("i", "İ")];

/// What `items` match in a row.
pub(crate) fn sequence(items: &[&Node]) -> String {
    if items.iter().flat_map(|item| item.descendants()).nth(MOST_NODES).is_some()
        && items.iter().any(|item| single(item).is_none())
    {
        return outline(items);
    }
    let runs = items.chunk_by(|a, b| single(a).is_some() && single(b).is_some());
    let phrase =
        |run: &[&Node]| match run.iter().map(|item| single(item)).collect::<Option<String>>() {
            Some(text) => literal(&text),
            None => node(run[0]),
        };
    runs.map(phrase).collect::<Vec<_>>().join(", then ")
}

/// `text` as something that is matched as it stands.
pub(crate) fn literal(text: &str) -> String {
    let mut chars = text.chars();
    match (chars.next(), chars.next()) {
        (Some(' '), None) => "a literal space".into(),
        (Some(c), None) if c.is_ascii_graphic() => format!("a literal {}", code(text)),
        (Some(c), None) => format!("the character {}", listed(&CharSet::single(c))),
        _ if text.contains(char::is_control) => text.chars().map(character).collect(),
        _ => format!("the literal text {}", code(text)),
    }
}

/// A piece of a pattern between backticks, cut short if it is long.
pub(crate) fn code(text: &str) -> String {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

/// The first few `items`, with commas between.
pub(crate) fn series(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().take(MOST_ITEMS + 1).collect();
    items.iter_mut().skip(MOST_ITEMS).for_each(|last| *last = "…".into());
    items.join(", ")
}

/// One character of `set`: `0-9`, `any Unicode decimal digit`, `any character except \n`.
pub(crate) fn set(set: &CharSet) -> String {
    if let Some(c) = set.as_single() {
        return literal(&c.to_string());
    }
    if set.len() == 2 && set.chars().all(|c| c.is_ascii_graphic()) {
        return alternatives(set.chars().map(|c| code(&c.to_string())).collect());
    }
    if set.is_all() {
        return "any character".into();
    }
    if set.is_empty() {
        return "never matches".into();
    }
    let lacking = || Some(format!("any character except {}", members(&set.complement(), "a")?));
    let found = match set.contains(char::MAX) {
        true => lacking().or_else(|| members(set, "any")),
        false => members(set, "any").or_else(lacking),
    };
    found.unwrap_or_else(|| roughly(set))
}

/// For a set that no property fits, such as one from an old version of Unicode.
fn roughly(set: &CharSet) -> String {
    let has_many = |named: &&NamedSet| {
        named.short_name().len() == 1 && named.set().intersection(set).len() > MANY
    };
    let kinds = alternatives(general_categories().iter().filter(has_many).map(noun).collect());
    let ascii = listed(&set.intersection(&CharSet::range('\0', '\x7F')));
    let kinds = if kinds.is_empty() { "character".into() } else { format!("Unicode {kinds}") };
    format!("a {kinds} from a list of {} (in ASCII: {ascii})", set.len())
}

fn members(set: &CharSet, article: &str) -> Option<String> {
    let is_few = set.ranges().len() <= FEW_RANGES;
    let composition = (!is_few).then(|| Composition::of(set)).flatten();
    let Some(Composition { named, plus, minus }) = composition else {
        return (set.ranges().len() <= MOST_RANGES).then(|| listed(set));
    };
    let mut words =
        format!("{article} Unicode {}", alternatives(named.into_iter().map(noun).collect()));
    if !minus.is_empty() {
        words += &format!(" but {}", listed(&minus));
    }
    if !plus.is_empty() {
        words += &format!(", or {}", listed(&plus));
    }
    Some(words)
}

/// What one member of a property is called.
fn noun(named: &NamedSet) -> String {
    match named.long_name() {
        "Decimal_Number" => "decimal digit".into(),
        "Connector_Punctuation" => "connector".into(),
        name => name.replace('_', " ").to_lowercase(),
    }
}

fn alternatives(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} or {last}", items.join(", ")) }
}

/// The members of a small set. Those that could be taken for others are given by number.
pub(crate) fn listed(set: &CharSet) -> String {
    let mut words = Vec::new();
    let controls = set.intersection(&CharSet::range('\t', '\r'));
    let is_whole_run = !set.contains('\x08') && !set.contains('\x0E');
    let controls = if is_whole_run { controls } else { CharSet::empty() };
    words.extend(controls.chars().map(|c| ranges(&CharSet::single(c))));
    let latin = CharSet::range('\0', 'ÿ');
    let rest = set.intersection(&latin).difference(&controls);
    words.extend((!rest.is_empty()).then(|| ranges(&rest)));
    let number = |c| format!("U+{:04X}", u32::from(c));
    words.extend(set.difference(&latin).ranges().iter().map(|&(first, last)| {
        match first == last {
            true => number(first),
            false => format!("{}-{}", number(first), number(last)),
        }
    }));
    if words.is_empty() { "none".into() } else { words.join(" ") }
}

/// What the opening bracket of `group` does.
pub(crate) fn opening(group: &Node, tells_order: bool) -> String {
    match group.kind() {
        Kind::Look(look) => {
            let order = match look.direction {
                Direction::Behind(order) if tells_order => match order {
                    BehindOrder::Nearest => " that tries the nearest start first",
                    BehindOrder::Farthest => " that tries the farthest start first",
                    BehindOrder::Backwards => " that is matched from right to left",
                },
                _ => "",
            };
            format!("opens {}{order}", lookaround(look))
        }
        Kind::Atomic(_) => "opens an atomic group".into(),
        Kind::Balance(_) => "opens a balancing group".into(),
        Kind::Conditional(_) => "opens a conditional".into(),
        _ => "opens a group".into(),
    }
}

/// What a quantifier does.
pub(crate) fn quantifier(repeat: &Repeat) -> String {
    match (repeat.min, repeat.max, repeat.greed) {
        (0, Some(1), Greed::Greedy) => "makes optional".into(),
        _ => format!("repeats {}", times(repeat)),
    }
}

fn times(repeat: &Repeat) -> String {
    let manner = match repeat.greed {
        Greed::Greedy => "",
        Greed::Lazy => " (as few as it can)",
        Greed::Possessive => " (giving none back)",
    };
    count(repeat) + manner
}

fn lookaround(look: &Look) -> &'static str {
    match (look.direction, look.negated) {
        (Direction::Ahead, false) => "a lookahead",
        (Direction::Ahead, true) => "a negative lookahead",
        (Direction::Behind(_), false) => "a lookbehind",
        (Direction::Behind(_), true) => "a negative lookbehind",
    }
}

fn single(node: &Node) -> Option<char> {
    match node.kind() {
        Kind::Set(set) => set.as_single(),
        _ => None,
    }
}

/// Takes a tree of at most [`MOST_NODES`].
fn node(node: &Node) -> String {
    let inner = |body: &Node| sequence(&body.items().iter().collect::<Vec<_>>());
    match node.kind() {
        Kind::Empty => "the empty text".into(),
        Kind::Set(members) => set(members),
        Kind::Concat(_) => inner(node),
        Kind::Alternation(branches) => branches.iter().map(inner).collect::<Vec<_>>().join(", or "),
        Kind::Repeat(repeat) => format!("{}, {}", inner(&repeat.body), times(repeat)),
        Kind::Capture(_, body) => format!("a group of {}", inner(body)),
        Kind::Assertion(assertion) => place(assertion),
        Kind::Look(look) => format!("{} for {}", lookaround(look), inner(&look.body)),
        Kind::Atomic(body) => format!("{}, giving none back", inner(body)),
        Kind::Backref(backref) => backreference(backref),
        Kind::Balance(_) => "a balancing group".into(),
        Kind::Conditional(_) => "a conditional".into(),
        Kind::Call(0) => "a call to the whole pattern".into(),
        Kind::Call(group) => format!("a call to group {group}"),
        Kind::ResetStart => "the reported match starts here".into(),
        Kind::Verb(verb) => control(*verb).into(),
    }
}

/// What differs between flavors comes early, so that two lines part soon.
fn place(assertion: &Assertion) -> String {
    let any_of = |LineBreaks { singles, pair }: &LineBreaks| {
        let pair = pair.map(|(a, b)| format!(" or {}{}", character(a), character(b)));
        listed(singles) + &pair.unwrap_or_default()
    };
    match assertion {
        Assertion::LastLineEnd(breaks) => format!("the end, or before a final {}", any_of(breaks)),
        Assertion::LineEnd { breaks, at_text_end: true } => {
            format!("the end, or before any {}", any_of(breaks))
        }
        Assertion::LineStart { breaks, at_text_start: true, in_empty_text, after_final_break } => {
            let start =
                if *in_empty_text { "the start" } else { "the start of a text that is not empty" };
            let unless = if *after_final_break { "" } else { " that does not end the text" };
            format!("{start}, or after any {}{unless}", any_of(breaks))
        }
        Assertion::Word(edge, words) => {
            let place = match edge {
                WordEdge::Either => "an edge",
                WordEdge::Neither => "no edge",
                WordEdge::Start => "the start",
                WordEdge::End => "the end",
            };
            let marks = if words.attached.is_some() { ", with their marks" } else { "" };
            format!("{place} of a word of {}{marks}", set(&words.chars))
        }
        other => position(other),
    }
}

fn backreference(backref: &Backref) -> String {
    let unset = match backref.unset {
        UnsetGroup::Fails => "fails",
        UnsetGroup::MatchesEmpty => "matches the empty text",
    };
    let Some(group) = backref.groups.first() else {
        return format!("{unset}, as there is no such group");
    };
    let accepts = |(captured, text): &&(&str, &str)| {
        let mut text = text.chars();
        backref.folding.consume(captured.chars(), &mut text) && text.next().is_none()
    };
    let pairs: Vec<String> =
        TELLING_CASES.iter().filter(accepts).map(|(a, b)| format!("{a}/{b}")).collect();
    let case = if pairs.is_empty() {
        String::new()
    } else {
        format!(", taking {} as alike", pairs.join(" "))
    };
    format!("the text of group {group}{case}; {unset} if the group is unset")
}

fn outline(items: &[&Node]) -> String {
    let least =
        items.iter().fold(0, |sum: usize, item| sum.saturating_add(item.properties().min_len()));
    let most =
        items.iter().try_fold(0, |sum: usize, item| sum.checked_add(item.properties().max_len()?));
    let length = match most {
        Some(0) => "a condition on the position".into(),
        Some(1) if least == 1 => "one character".into(),
        Some(most) if most == least => format!("{most} characters"),
        Some(most) => format!("{least} to {most} characters"),
        None => format!("{least} or more characters"),
    };
    format!("{length}, by a rule too long to give here")
}
