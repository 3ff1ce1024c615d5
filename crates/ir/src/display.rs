//! The IR on one line, for snapshots and debugging: `(seq a (repeat 0.. greedy [0-9]))`.

use std::fmt::{self, Debug, Display, Formatter};

use crate::{Assertion, CharSet, Condition, Kind, LineBreaks, Node};

/// Larger sets are cut short, and told apart by their size and a checksum.
const RANGES_SHOWN: usize = 8;

impl Display for CharSet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(c) = self.as_single() {
            return write_char(c, f);
        }
        let negated = self.contains(char::MAX) && self.contains('\0');
        let shown = self.clone().negated_if(negated);
        f.write_str(if negated { "[^" } else { "[" })?;
        for &(first, last) in shown.ranges().iter().take(RANGES_SHOWN) {
            write_char(first, f)?;
            if first != last {
                f.write_str("-")?;
                write_char(last, f)?;
            }
        }
        if shown.ranges().len() > RANGES_SHOWN {
            let ends = shown.ranges().iter().flat_map(|&(first, last)| [first, last]);
            let checksum = ends.fold(0u16, |sum, c| sum.wrapping_mul(31).wrapping_add(c as u16));
            write!(f, " ... {} in all #{checksum:04x}", shown.len())?;
        }
        f.write_str("]")
    }
}

impl Debug for CharSet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

fn write_char(c: char, f: &mut Formatter<'_>) -> fmt::Result {
    match c {
        '(' | ')' | '[' | ']' | '^' | '-' | '\\' => write!(f, "\\{c}"),
        '!'..='~' => write!(f, "{c}"),
        '\t' | '\n' | '\r' => write!(f, "{}", c.escape_default()),
        _ => write!(f, "{}", c.escape_unicode()),
    }
}

impl Display for LineBreaks {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.singles)?;
        let Some((first, second)) = self.pair else { return Ok(()) };
        write!(f, " pair={}{}", CharSet::single(first), CharSet::single(second))
    }
}

impl Display for Assertion {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let unless = |holds: &bool, note| if *holds { "" } else { note };
        match self {
            Assertion::TextStart => f.write_str("text-start"),
            Assertion::TextEnd => f.write_str("text-end"),
            Assertion::SearchStart => f.write_str("search-start"),
            Assertion::Range(None) => f.write_str("in-range"),
            Assertion::Range(Some(inner)) => write!(f, "in-range {inner}"),
            Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break } => {
                write!(f, "line-start {breaks}{}", unless(at_text_start, " not-at-start"))?;
                f.write_str(unless(in_empty_text, " not-in-empty"))?;
                f.write_str(unless(after_final_break, " not-at-end"))
            }
            Assertion::LineEnd { breaks, at_text_end } => {
                write!(f, "line-end {breaks}{}", unless(at_text_end, " not-at-end"))
            }
            Assertion::LastLineEnd(breaks) => write!(f, "last-line-end {breaks}"),
            Assertion::Word(edge, words) => {
                write!(f, "word-edge {} {}", lower(edge), words.chars)?;
                f.write_str(unless(&words.attached.is_none(), " with-marks"))
            }
        }
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Kind::Set(set) = self.kind() {
            return Display::fmt(set, f);
        }
        write!(f, "({}", label(self.kind()))?;
        self.kind().children().try_for_each(|child| write!(f, " {child}"))?;
        f.write_str(")")
    }
}

#[inline(never)] // Keeps its temporaries out of the recursive frame.
fn label(kind: &Kind) -> String {
    match kind {
        Kind::Empty => "empty".into(),
        Kind::Set(set) => set.to_string(),
        Kind::Concat(_) => "seq".into(),
        Kind::Alternation(_) => "alt".into(),
        Kind::Repeat(repeat) => {
            let max = repeat.max.map(|max| max.to_string()).unwrap_or_default();
            format!("repeat {}..{max} {}", repeat.min, lower(repeat.greed))
        }
        Kind::Capture(index, _) => format!("group {index}"),
        Kind::Balance(balance) => match balance.pushed {
            Some(pushed) => format!("pop {} push {pushed}", balance.popped),
            None => format!("pop {}", balance.popped),
        },
        Kind::Assertion(assertion) => assertion.to_string(),
        Kind::Look(look) => {
            format!("{}{}", if look.negated { "not-" } else { "" }, lower(look.direction))
        }
        Kind::Atomic(_) => "atomic".into(),
        Kind::Backref(backref) => {
            let unset = lower(backref.unset);
            format!("backref {:?} {} unset={unset}", backref.groups, backref.folding.name())
        }
        Kind::Conditional(conditional) => match &conditional.condition {
            Condition::GroupSet(groups) => format!("if-set {groups:?}"),
            Condition::Look(_) => "if".into(),
            Condition::InCall(None) => "if-in-call".into(),
            Condition::InCall(Some(group)) => format!("if-in-call {group}"),
        },
        Kind::Call(group) => format!("call {group}"),
        Kind::ResetStart => "reset-start".into(),
        Kind::Verb(verb) => format!("verb {}", lower(verb)),
    }
}

fn lower(value: impl Debug) -> String {
    format!("{value:?}").to_lowercase()
}
