//! The engines that polyrex writes for but does not imitate.
//!
//! They have no dialect to say what a spelling means, so each lists that itself, and one reader
//! serves them all.

mod ecmascript;
mod pcre2;
mod python;
mod reader;
mod rust;

use std::collections::HashMap;
use std::sync::OnceLock;

use polyrex_ir::{
    Assertion, BehindOrder, CharSet, Folding, LineBreaks, Node, Span, UnsetGroup, WordEdge, Words,
};
use polyrex_syntax::notation::Notation;
use polyrex_unicode::{binary_property, general_category, simple_fold, widen};

pub use ecmascript::ECMASCRIPT;
pub use pcre2::PCRE2;
pub use python::PYTHON;
pub(crate) use reader::read;
pub use rust::RUST;

use crate::target::Loops;

/// An engine that polyrex writes for but does not imitate.
#[derive(Debug)]
pub struct Foreign {
    pub(crate) name: &'static str,
    pub(crate) notation: Notation,
    pub(crate) loops: Loops,
    /// The flags of every pattern, if flags are given apart and not inline.
    pub(crate) flags: Option<&'static str>,
    /// What its sets and assertions mean. Those under `s` and `m` are listed as `(?s:.)`.
    meanings: fn() -> Meanings,
    known: OnceLock<Meanings>,
    /// Whether a backslash makes this character literal, in a class or not.
    is_escapable: fn(char, bool) -> bool,
    /// The openers of hexadecimal escapes, each with its digits, or `None` for any up to a brace.
    hexadecimal: &'static [(&'static str, Option<usize>)],
    /// Whether `]` and `}` need no backslash.
    has_bare_closers: bool,
    /// What the members of a class match when case is ignored, if that is known.
    fold: fn(&CharSet) -> Option<CharSet>,
    /// How a backreference compares when case is ignored.
    folding: Folding,
    unset: UnsetGroup,
    behind: BehindOrder,
}

/// Spellings and what they stand for.
#[derive(Debug, Default)]
struct Meanings(HashMap<String, Node>);

impl Foreign {
    fn meaning(&self, text: &str) -> Option<&Node> {
        let with_properties = || {
            let properties = crate::vocabulary::properties(&self.notation);
            properties.fold((self.meanings)(), |all, (name, set)| all.pair("p", &name, set))
        };
        self.known.get_or_init(with_properties).0.get(text)
    }
}

impl Meanings {
    /// The meanings of `.`, `^` and `$` where only a line feed ends a line.
    fn of_line_feeds(after_final_break: bool) -> Meanings {
        Meanings::default()
            .set(".", CharSet::single('\n').complement())
            .set("(?s:.)", CharSet::all())
            .assertion(&["^", r"\A"], Assertion::TextStart)
            .lines("m", LineBreaks::LINE_FEED, after_final_break)
    }

    fn set(mut self, text: &str, set: CharSet) -> Meanings {
        self.0.insert(text.to_owned(), Node::set(set, Span::default()));
        self
    }

    /// An escape, with `name` in braces if there is one, and its capital for the complement.
    fn pair(self, letter: &str, name: &str, set: CharSet) -> Meanings {
        let name = if name.is_empty() { String::new() } else { format!("{{{name}}}") };
        self.set(&format!(r"\{}{name}", letter.to_uppercase()), set.complement())
            .set(&format!(r"\{letter}{name}"), set)
    }

    fn shorthand(self, letter: &str, set: CharSet) -> Meanings {
        self.pair(letter, "", set)
    }

    fn assertion(mut self, texts: &[&str], assertion: Assertion) -> Meanings {
        let node = Node::assertion(assertion, Span::default());
        self.0.extend(texts.iter().map(|&text| (text.to_owned(), node.clone())));
        self
    }

    fn lines(self, flags: &str, breaks: LineBreaks, after_final_break: bool) -> Meanings {
        let end = Assertion::LineEnd { breaks: breaks.clone(), at_text_end: true };
        let (at_text_start, in_empty_text) = (true, true);
        let start =
            Assertion::LineStart { breaks, at_text_start, in_empty_text, after_final_break };
        self.assertion(&[&format!("(?{flags}:^)")], start)
            .assertion(&[&format!("(?{flags}:$)")], end)
    }

    /// Spellings of a boundary and of its absence, and perhaps of a word's start and end.
    fn words(self, texts: &[&str], chars: &CharSet) -> Meanings {
        let edges = [WordEdge::Either, WordEdge::Neither, WordEdge::Start, WordEdge::End];
        texts.iter().zip(edges).fold(self, |all, (&text, edge)| {
            all.assertion(&[text], Assertion::Word(edge, Words::new(chars.clone())))
        })
    }
}

const ASCII_DIGIT: CharSet = CharSet::range('0', '9');
const ASCII_WORD: CharSet = CharSet::from_table(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]);

const SIMPLE_FOLDING: Folding =
    Folding::Pairwise { name: "simple", alike: |a, b| simple_fold(a) == simple_fold(b) };

fn fold_simply(members: &CharSet) -> Option<CharSet> {
    Some(widen(members, |a, b| simple_fold(a) == simple_fold(b)))
}

/// `chars` with general categories and binary properties, by their Unicode names.
fn union(chars: &str, names: &[&str]) -> CharSet {
    let named = names.iter().filter_map(|name| general_category(name).or(binary_property(name)));
    named.chain([CharSet::of(chars)]).collect()
}
