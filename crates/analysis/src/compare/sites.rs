//! Lays the tokens of all readings side by side, and finds the stretches of text where they differ.
//!
//! Tokens that overlap are taken together. If one reading has `a{2}` as a leaf and a quantifier, and
//! another as four leaves, then `{2}` is the site: a quantifier against three literals.

use std::ops::Range;

use polyrex_ir::{CharSet, Span};

use super::code_units::has_halves;
use super::grouped;
use super::members::Members;
use super::panel::Panel;
use super::tokens::{Role, Token, tokens};
use crate::budget::{Budget, Exhausted};

/// What lies beyond so many sites is not examined.
const MOST_SITES: usize = 1024;

#[derive(Default)]
pub(super) struct Alignment<'a> {
    /// Those of each reading.
    pub(super) tokens: Vec<Vec<Token<'a>>>,
    pub(super) sites: Vec<Site>,
}

/// A construct that the readings do not agree on.
#[derive(Clone)]
pub(super) struct Site {
    pub(super) span: Span,
    /// The places of each reading's tokens here.
    pub(super) tokens: Vec<Range<usize>>,
    /// The readings that agree, together. Those that have no say are left out.
    pub(super) groups: Vec<Vec<usize>>,
    pub(super) kind: SiteKind,
}

#[derive(Clone)]
pub(super) enum SiteKind {
    /// Syntax to some readings, and text to these.
    Literal(Vec<usize>),
    /// Different syntax.
    Operator,
    /// Different leaves.
    Leaf,
    /// Different sets, of which only these characters are at issue.
    Set(CharSet),
    /// A part of a class, which makes the class differ in the `disputed` characters.
    Member {
        disputed: CharSet,
        /// What it adds to a class, in each reading.
        sets: Vec<CharSet>,
    },
}

/// What a reading has in a stretch of the text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Nothing,
    Literals,
    Leaves,
    Operators,
}

struct Stretch {
    span: Span,
    tokens: Vec<Range<usize>>,
    contents: Vec<Content>,
}

impl<'a> Alignment<'a> {
    pub(super) fn at(&self, site: &Site, reading: usize) -> &[Token<'a>] {
        &self.tokens[reading][site.tokens[reading].clone()]
    }

    /// The set that is all that `reading` has at `site`.
    pub(super) fn set_at(&self, site: &Site, reading: usize) -> Option<&'a CharSet> {
        match self.at(site, reading) {
            [only] => only.set(),
            _ => None,
        }
    }

    /// The characters that the construct at `site` stands for in `reading`.
    pub(super) fn meaning_at<'s>(&'s self, site: &'s Site, reading: usize) -> Option<&'s CharSet> {
        match &site.kind {
            SiteKind::Member { sets, .. } => Some(&sets[reading]),
            _ => self.set_at(site, reading),
        }
    }

    /// The stretch in which the first of the tokens from `next` on lies. It moves `next` past it.
    fn stretch(&self, next: &mut [usize]) -> Option<Stretch> {
        let firsts = self.tokens.iter().zip(&*next).filter_map(|(tokens, &next)| tokens.get(next));
        let mut span = firsts.map(|token| token.span).min_by_key(|span| span.range().start)?;
        let starts = next.to_vec();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (tokens, next) in self.tokens.iter().zip(&mut *next) {
                while let Some(token) =
                    tokens.get(*next).filter(|it| it.span.range().start < span.range().end)
                {
                    has_grown |= token.span.range().end > span.range().end;
                    (span, *next) = (span.cover(token.span), *next + 1);
                }
            }
        }
        let tokens: Vec<Range<usize>> =
            starts.into_iter().zip(&*next).map(|(start, &end)| start..end).collect();
        let content = |(all, own): (&Vec<Token<'_>>, &Range<usize>)| match &all[own.clone()] {
            [] => Content::Nothing,
            own if own.iter().all(Token::is_literal) => Content::Literals,
            own if own.iter().all(|token| token.role == Role::Leaf) => Content::Leaves,
            _ => Content::Operators,
        };
        let contents = self.tokens.iter().zip(&tokens).map(content).collect();
        Some(Stretch { span, tokens, contents })
    }

    /// The stretches in which the tokens differ.
    fn disputed_stretches(&self, panel: &Panel<'_>) -> Vec<Stretch> {
        let (mut stretches, mut next) = (Vec::<Stretch>::new(), vec![0; self.tokens.len()]);
        while let Some(new) = self.stretch(&mut next).filter(|_| stretches.len() < MOST_SITES) {
            let own = |reading: usize| &self.tokens[reading][new.tokens[reading].clone()];
            match stretches.last_mut() {
                _ if panel.all().all(|reading| own(reading) == own(0)) => {}
                Some(last) if last.goes_on_with(&new, panel) => {
                    last.span = last.span.cover(new.span);
                    last.tokens
                        .iter_mut()
                        .zip(new.tokens)
                        .for_each(|(own, more)| own.end = more.end);
                }
                _ => stretches.push(new),
            }
        }
        stretches
    }
}

impl Stretch {
    /// Whether the two are one piece of syntax that has no token, such as `(?:`, taken literally.
    fn goes_on_with(&self, next: &Stretch, panel: &Panel<'_>) -> bool {
        self.contents.contains(&Content::Nothing)
            && self.contents == next.contents
            && self.span.range().end == next.span.range().start
            && !panel.written(self.span).ends_with(')')
            && !panel.written(next.span).starts_with('(')
    }
}

pub(super) fn align<'a>(panel: &Panel<'a>) -> Result<Alignment<'a>, Exhausted> {
    let mut alignment = Alignment::default();
    for pattern in &panel.patterns {
        panel.budget.spend_on_copy(&pattern.root)?;
        alignment.tokens.push(tokens(&pattern.root, panel.readings.source));
    }
    let mut members = Members::new(panel);
    // A few readings may take `(?i)` for text, or `"` for the start of a quotation. They then differ
    // in all that follows, for that one cause.
    let (mut lack_flags, mut are_quoting) = (Vec::new(), Vec::new());
    for stretch in alignment.disputed_stretches(panel) {
        let site = |groups, kind| Site {
            span: stretch.span,
            tokens: stretch.tokens.clone(),
            groups,
            kind,
        };
        let own = |reading: usize| &alignment.tokens[reading][stretch.tokens[reading].clone()];
        let by_tokens = |readings: Vec<usize>| grouped(readings, |a, b| own(a) == own(b));
        let with = |wanted: &dyn Fn(Content) -> bool| -> Vec<usize> {
            panel
                .all()
                .filter(|it| wanted(stretch.contents[*it]) && !are_quoting.contains(it))
                .collect()
        };
        let has_operators = !with(&|it| it == Content::Operators).is_empty();
        let literal = with(&|it| it == Content::Literals);
        let syntax = with(&|it| it == Content::Nothing || has_operators && it != Content::Literals);
        let mut with_leaves = with(&|it| it != Content::Nothing);

        let mut sites = Vec::new();
        if !literal.is_empty() && !syntax.is_empty() {
            sites.push(site(
                vec![syntax.clone(), literal.clone()],
                SiteKind::Literal(literal.clone()),
            ));
            let written = panel.written(stretch.span).trim();
            match written.starts_with('(') {
                _ if has_operators || written.is_empty() || written == ")" => {}
                true if written.contains(char::is_alphabetic) => lack_flags.extend(literal),
                false if syntax.len() <= literal.len() => are_quoting.extend(&syntax),
                _ => {}
            }
        }
        if has_operators {
            sites.push(site(by_tokens(syntax), SiteKind::Operator));
        } else {
            let is_cut = |reading: usize| {
                panel.exact[reading].rules.counts_code_units
                    && own(reading).iter().filter_map(Token::set).any(has_halves)
            };
            with_leaves.retain(|&reading| !lack_flags.contains(&reading) && !is_cut(reading));
            // What has been found so far still counts.
            let Ok(parts) =
                members.divide(site(by_tokens(with_leaves), SiteKind::Leaf), &alignment)
            else {
                break;
            };
            sites.extend(parts);
        }
        alignment.sites.extend(sites.into_iter().filter(|site| site.groups.len() > 1));
    }
    Ok(alignment)
}

/// The characters that are in some of `sets` and not in all.
pub(super) fn disputed(sets: &[&CharSet], budget: &Budget) -> Result<CharSet, Exhausted> {
    let (mut in_some, mut in_all) = (CharSet::empty(), CharSet::all());
    for set in sets {
        [set, &in_some, &in_all].into_iter().try_for_each(|set| budget.spend_on_set(set))?;
        (in_some, in_all) = (in_some.union(set), in_all.intersection(set));
    }
    Ok(in_some.difference(&in_all))
}
