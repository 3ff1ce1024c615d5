//! What a suspect means to a reading, in a line.

use polyrex_ir::{CharSet, Kind, Node};

use super::panel::Panel;
use super::sites::{Alignment, Site, SiteKind};
use super::suspect::{Subject, Suspect, characters, group_of};
use super::tokens::{Role, Token, atomic_iteration};
use super::{Cause, Meaning};
use crate::describe::{brief, rules};

/// Of the constructs of one cause, or the places of one construct.
const MOST_CLAUSES: usize = 3;
/// More cases than this are counted, not listed.
const MOST_RANGES: usize = 8;

pub(super) fn meaning(panel: &Panel<'_>, suspect: &Suspect<'_>, reading: usize) -> String {
    match &suspect.subject {
        Subject::Rule(rule) => (rule.words)(panel.rules(reading)).into(),
        Subject::CodeUnits => rules::code_units(panel.counts_code_units(reading)).into(),
        Subject::Numbers(numbers) => {
            format!(
                "from left to right, groups {}",
                brief::series(numbers[reading].iter().map(u32::to_string))
            )
        }
        Subject::Sites(alignment, sites) => {
            let writer = Writer { panel, alignment, reading };
            match &sites[0].kind {
                _ if suspect.cause == Cause::CaseFolding => writer.cases(sites),
                SiteKind::Literal(literal) => writer.syntax(sites, literal.contains(&reading)),
                _ => writer.construct(sites),
            }
        }
        Subject::Joint(parts) if parts.is_empty() => {
            brief::sequence(&[&panel.patterns[reading].root])
        }
        Subject::Joint(parts) => {
            let concerned = parts.iter().filter(|part| group_of(&part.groups, reading).is_some());
            let clauses: Vec<String> =
                concerned.take(MOST_CLAUSES).map(|part| meaning(panel, part, reading)).collect();
            clauses.join("; ")
        }
    }
}

/// Marks each meaning that differs from an earlier one only in what its words leave out.
pub(super) fn tell_apart(meanings: &mut [Meaning]) {
    for new in (1..meanings.len()).rev() {
        if meanings[..new].iter().any(|old| old.words == meanings[new].words) {
            meanings[new].words += ", with other details";
        }
    }
}

struct Writer<'s> {
    panel: &'s Panel<'s>,
    alignment: &'s Alignment<'s>,
    reading: usize,
}

impl Writer<'_> {
    fn tokens(&self, site: &Site) -> &[Token<'_>] {
        self.alignment.at(site, self.reading)
    }

    /// Describes the first construct, which stands for the others of its cause.
    fn construct(&self, sites: &[&Site]) -> String {
        let concerned =
            || sites.iter().filter(|site| group_of(&site.groups, self.reading).is_some());
        let Some(first) = concerned().next() else { return String::new() };
        let written = self.panel.written(first.span);
        let mut words = self.site(first);
        let mut others = concerned().filter(|site| self.panel.written(site.span) == written);
        let is_like_first = |site: &Site| match (self.set(first), self.set(site)) {
            (None, None) => self.tokens(site) == self.tokens(first),
            (a, b) => a == b,
        };
        if let Some(other) = others.find(|site| !is_like_first(site)) {
            let place = if matches!(other.kind, SiteKind::Member { .. }) {
                "in a class"
            } else {
                "elsewhere"
            };
            words += &format!("; {place}, {}", self.site(other));
        }
        words
    }

    fn set<'s>(&'s self, site: &'s Site) -> Option<&'s CharSet> {
        self.alignment.meaning_at(site, self.reading)
    }

    fn site(&self, site: &Site) -> String {
        self.set(site).map_or_else(|| self.phrase(site, true), brief::set)
    }

    fn phrase(&self, site: &Site, is_detailed: bool) -> String {
        let phrase = |run: &[Token<'_>]| match (run[0].role, run[0].node.kind()) {
            (Role::Leaf, _) => {
                brief::sequence(&run.iter().map(|token| token.node).collect::<Vec<&Node>>())
            }
            (_, Kind::Repeat(repeat)) if is_detailed && atomic_iteration(run[0].node).is_some() => {
                brief::quantifier(repeat) + ", each iteration as an atomic group"
            }
            (_, Kind::Repeat(repeat)) => brief::quantifier(repeat),
            (Role::Bar, _) => "separates alternatives".into(),
            (Role::Closing, _) => "closes a group".into(),
            _ => brief::opening(run[0].node, is_detailed),
        };
        let written = self.panel.written(site.span);
        match self.tokens(site) {
            [] if written.trim().is_empty() => "is ignored".into(),
            [] if written.starts_with('(') && written.ends_with(')') => {
                "sets flags or is a comment".into()
            }
            [] if written.starts_with('(') => "opens a group that does not capture".into(),
            [] => "is syntax, and matches no text".into(),
            tokens => {
                let runs = tokens.chunk_by(|a, b| a.role == Role::Leaf && b.role == Role::Leaf);
                runs.take(MOST_CLAUSES).map(phrase).collect::<Vec<_>>().join(", then ")
            }
        }
    }

    /// For sites that are text to some readings, and syntax to others.
    fn syntax(&self, sites: &[&Site], is_literal: bool) -> String {
        let mut distinct: Vec<&Site> = Vec::new();
        // A closing bracket goes without saying.
        let opens = |site: &&&Site| !matches!(self.panel.written(site.span), ")" | "\\)");
        for site in sites.iter().filter(opens) {
            let is_new = distinct
                .iter()
                .all(|known| self.panel.written(known.span) != self.panel.written(site.span));
            distinct.extend((is_new && distinct.len() <= MOST_CLAUSES).then_some(*site));
        }
        match distinct[..] {
            [] => self.phrase(sites[0], false),
            [only] if is_literal && self.tokens(only).len() > 1 => {
                brief::literal(self.panel.written(only.span))
            }
            [only] => self.phrase(only, false),
            _ if is_literal => "literal characters".into(),
            _ => {
                let clause = |site: &&Site| {
                    format!(
                        "{} {}",
                        brief::code(self.panel.written(site.span)),
                        self.phrase(site, false)
                    )
                };
                let mut clauses: Vec<String> =
                    distinct.iter().take(MOST_CLAUSES).map(clause).collect();
                clauses.extend((distinct.len() > MOST_CLAUSES).then(|| "and so on".into()));
                clauses.join("; ")
            }
        }
    }

    /// Lists the characters that are taken for others, beyond those that every reading takes.
    fn cases(&self, sites: &[&Site]) -> String {
        let (mut common, mut further) = (CharSet::empty(), CharSet::empty());
        for site in sites.iter().filter(|site| group_of(&site.groups, self.reading).is_some()) {
            // A negated class leaves out the cases of what it names.
            let named = |reading| {
                let chars =
                    characters(self.alignment.at(site, reading)).unwrap_or(CharSet::empty());
                chars.clone().negated_if(chars.contains(char::MAX))
            };
            let in_all = site
                .groups
                .iter()
                .fold(CharSet::all(), |all, group| all.intersection(&named(group[0])));
            let own = named(self.reading).difference(&in_all);
            common = common.union(&in_all);
            further = further.union(&match &site.kind {
                SiteKind::Set(disputed) => own.intersection(disputed),
                _ => own,
            });
        }
        let further = further.difference(&common);
        let is_short = |set: &CharSet| set.ranges().len() <= MOST_RANGES;
        match further.len() {
            0 if is_short(&common) => format!("only {}", brief::listed(&common)),
            0 => "only the cases that every flavor knows".into(),
            _ if is_short(&further) => format!("also {}", brief::listed(&further)),
            many => format!("also {many} other characters"),
        }
    }
}
