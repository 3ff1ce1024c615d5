//! The meaning of the IR, written as plainly as possible, for tests to hold the engines against.
//!
//! It recurses on the text and takes exponential time, so it gives up on anything but small cases.

mod first;
mod longest;

use std::cell::Cell;

use polyrex_ir::{Backref, Pattern, Preference, UnsetGroup};

use crate::{Encoding, Search, Text, UNSET};

/// The case was too large for the reference matcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GaveUp;

type Spans = Vec<Option<(usize, usize)>>;

/// The slots of the match that `search` asks for.
pub fn search(
    pattern: &Pattern,
    text: Text<'_>,
    search: Search,
) -> Result<Option<Vec<usize>>, GaveUp> {
    let text = Text { encoding: text.encoding.max(Encoding::of(pattern, false)), ..text };
    let spans = match pattern.rules.preference {
        Preference::First => first::search(pattern, text, search),
        Preference::Longest => longest::search(pattern, text, search),
    }?;
    let widened = |(start, end)| text.widen(start..end);
    let slots = |span: Option<_>| span.map(widened).map_or([UNSET; 2], |it| [it.start, it.end]);
    Ok(spans.map(|spans| spans.into_iter().flat_map(slots).collect()))
}

/// Bounds the time and the stack that a case may take.
#[derive(Default)]
struct Effort {
    steps: Cell<u32>,
    depth: Cell<u32>,
}

impl Effort {
    fn spend<T>(&self, work: impl FnOnce() -> T) -> Result<T, GaveUp> {
        if self.steps.get() > 2_000_000 || self.depth.get() > 1_000 {
            return Err(GaveUp);
        }
        self.steps.set(self.steps.get() + 1);
        self.depth.set(self.depth.get() + 1);
        let result = work();
        self.depth.set(self.depth.get() - 1);
        Ok(result)
    }
}

fn boundaries(text: Text<'_>, from: usize, to: usize) -> impl DoubleEndedIterator<Item = usize> {
    (from..=to).filter(move |&at| text.is_boundary(at))
}

/// Where `backref` ends if it matches at `at`.
fn backref_end(backref: &Backref, spans: &Spans, text: Text<'_>, at: usize) -> Option<usize> {
    let Some((start, end)) = backref.groups.iter().find_map(|&group| spans[group as usize]) else {
        return (backref.unset == UnsetGroup::MatchesEmpty).then_some(at);
    };
    let mut rest = text.chars(at, text.len());
    backref.folding.consume(text.chars(start, end), &mut rest).then_some(rest.at)
}
