//! Matching under `i`: a text matches a run of letters if both have the same full case folding.
//!
//! The IR has only sets, so a run becomes its folding with one set for each character, and with
//! alternatives wherever one character of the text could stand for several: `mass` becomes
//! `[Mm][Aa](?:[Ssſ][Ssſ]|[ßẞ])`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use polyrex_ir::{CharSet, Folded, Folding, Node, Span};
use polyrex_syntax::{Checked, Context};
use polyrex_unicode::{case_orbit, full_fold, multi_char_folds, simple_fold, widen, widening_cost};

use crate::parser::Parser;

/// Which characters are alike under `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    /// Those that Unicode folds alike.
    Unicode,
    /// Under `aa`: the same, except that nothing outside ASCII folds into it.
    AsciiApart,
}

/// About the bytes of the nodes that one split of a run makes.
const SPLIT_SIZE: usize = 8 * size_of::<Node>();

/// The characters that fold to each sequence of several.
type Ligatures = BTreeMap<Folded, CharSet>;

impl Case {
    pub fn fold(self, c: char) -> Folded {
        let folded = full_fold(c);
        if self == Case::Unicode || c.is_ascii() || !folded.iter().any(char::is_ascii) {
            return folded;
        }
        match simple_fold(c) {
            'ß' => Folded::from_slice(&['ſ', 'ſ']),
            simple => Folded::from_slice(&[if simple.is_ascii() { c } else { simple }]),
        }
    }

    /// How a backreference compares.
    pub fn folding(self) -> Folding {
        match self {
            Case::Unicode => Folding::Full { name: "full", fold: full_fold },
            Case::AsciiApart => {
                Folding::Full { name: "full, ASCII apart", fold: |c| Case::AsciiApart.fold(c) }
            }
        }
    }

    /// The single characters that fold as `c` does.
    pub fn variants(self, c: char) -> CharSet {
        let folded = self.fold(c);
        let others = case_orbit(c).iter().copied().filter(|&other| self.fold(other) == folded);
        others.chain([c]).collect()
    }

    fn ligatures(self) -> &'static Ligatures {
        static UNICODE: LazyLock<Ligatures> = LazyLock::new(|| Case::Unicode.find_ligatures());
        static APART: LazyLock<Ligatures> = LazyLock::new(|| Case::AsciiApart.find_ligatures());
        if self == Case::Unicode { &UNICODE } else { &APART }
    }

    fn find_ligatures(self) -> Ligatures {
        let mut ligatures = Ligatures::new();
        for &(c, _) in multi_char_folds().iter().filter(|&&(c, _)| self.fold(c).len() > 1) {
            let set = ligatures.entry(self.fold(c)).or_default();
            *set = set.union(&CharSet::single(c));
        }
        ligatures
    }
}

impl Parser<'_> {
    /// Under `i`, adds the single characters that fold as a member of `set` does.
    pub fn with_other_cases(&self, set: CharSet, span: Span) -> Checked<CharSet> {
        let Some(case) = self.flags.case() else { return Ok(set) };
        self.cx.charge(widening_cost(&set), span)?;
        Ok(widen(&set, |member, other| case.fold(member) == case.fold(other)))
    }
}

/// Adjacent letters under one rule of case.
pub(crate) struct Run<'a> {
    cx: &'a Context<'a>,
    case: Case,
    folded: Vec<char>,
    /// Where each character of the folding was written.
    spans: Vec<Span>,
}

impl<'a> Run<'a> {
    pub fn new(cx: &'a Context<'a>) -> Run<'a> {
        Run { cx, case: Case::Unicode, folded: Vec::new(), spans: Vec::new() }
    }

    /// Adds a letter. A change of rule starts a new run.
    pub fn push(&mut self, c: char, case: Case, span: Span, out: &mut Vec<Node>) -> Checked<()> {
        if case != self.case {
            self.finish(out)?;
            self.case = case;
        }
        self.folded.extend(case.fold(c));
        self.spans.resize(self.folded.len(), span);
        Ok(())
    }

    /// Appends the nodes for the run, and empties it.
    pub fn finish(&mut self, out: &mut Vec<Node>) -> Checked<()> {
        let (mut start, whole) = (0, 0..self.folded.len());
        for end in 1..=whole.end {
            if self.ligatures_across(end, &whole).next().is_none() {
                out.push(self.spell(start..end)?);
                start = end;
            }
        }
        self.folded.clear();
        self.spans.clear();
        Ok(())
    }

    /// A text either has a character boundary in the middle of `part`, or a ligature across it.
    /// Splitting there keeps `sss…` quadratic, where going from the left would be exponential.
    fn spell(&self, part: Range<usize>) -> Checked<Node> {
        if part.is_empty() {
            return Ok(Node::empty(Span::default()));
        }
        let span = self.span(&part);
        if part.len() == 1 {
            return Ok(Node::set(self.case.variants(self.folded[part.start]), span));
        }
        self.cx.charge(SPLIT_SIZE, span)?;
        let middle = part.start + part.len() / 2;
        let halves = vec![self.spell(part.start..middle)?, self.spell(middle..part.end)?];
        let mut branches = vec![Node::concat(halves, span)];
        for (covered, set) in self.ligatures_across(middle, &part) {
            let items = vec![
                self.spell(part.start..covered.start)?,
                Node::set(set.clone(), self.span(&covered)),
                self.spell(covered.end..part.end)?,
            ];
            branches.push(Node::concat(items, span));
        }
        Ok(Node::alternation(branches, span))
    }

    /// The stretches of `part` around the position `cut` that one character can fold to.
    fn ligatures_across(
        &self,
        cut: usize,
        part: &Range<usize>,
    ) -> impl Iterator<Item = (Range<usize>, &'static CharSet)> {
        [(1, 1), (1, 2), (2, 1)].into_iter().filter_map(move |(before, after)| {
            let covered = cut.checked_sub(before)?..cut + after;
            if covered.start < part.start || covered.end > part.end {
                return None;
            }
            let set = self.case.ligatures().get(&self.folded[covered.clone()])?;
            Some((covered, set))
        })
    }

    fn span(&self, part: &Range<usize>) -> Span {
        self.spans[part.start].cover(self.spans[part.end - 1])
    }
}
