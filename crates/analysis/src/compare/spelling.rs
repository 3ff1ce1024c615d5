//! Looks for a way to write a meaning so that every reading takes it so.
//!
//! Candidates are written from the meaning, in the notations that many flavors share. Each is put in
//! the pattern, which every flavor then parses again. It is kept only if all of them now have that
//! meaning there, and what they had before everywhere else.

use std::cmp::Reverse;

use polyrex_ir::{
    Assertion, CharSet, Features, Greed, Groups, Kind, Node, Pattern, Rules, Span, WordEdge,
};

use super::canonical::canonical;
use super::code_units::uncut;
use super::panel::Panel;
use super::sites::{Alignment, Site, SiteKind};
use super::suspect::{Subject, Suspect, group_of, is_a_name_to_some};
use super::tokens::{Role, Token, tokens};
use super::variant::blend;
use super::{Cause, Meaning};
use crate::describe::composition::Composition;
use crate::{Aspect, Finding, distinguish};

/// How many meanings of one cause are given a spelling.
const MOST_SPELLINGS: usize = 2;
/// A class of more ranges is no help to anyone.
const MOST_RANGES: usize = 6;
/// How many places of a construct are checked.
const MOST_PLACES: usize = 64;
/// What it may cost to parse a byte of a pattern, beside making its tree.
const STEPS_PER_BYTE: usize = 32;

pub(super) fn add(
    panel: &Panel<'_>,
    alignment: &Alignment<'_>,
    suspect: &Suspect<'_>,
    meanings: &mut [Meaning],
) {
    let (Subject::Sites(_, sites), Cause::Construct) = (&suspect.subject, suspect.cause) else {
        return;
    };
    let is_member = |site: &Site| matches!(site.kind, SiteKind::Member { .. });
    let is_like_first = |site: &&Site| {
        panel.written(site.span) == panel.written(sites[0].span)
            && is_member(site) == is_member(sites[0])
    };
    // To respell some operators and not the others would leave a pattern that nobody meant.
    if matches!(sites[0].kind, SiteKind::Literal(_)) && !sites.iter().all(is_like_first) {
        return;
    }
    let sites: Vec<&Site> = sites.iter().copied().filter(is_like_first).collect();
    let (most_common, mut found) = (meanings[0].readings.len(), 0);
    for meaning in meanings {
        let model = meaning.readings[0];
        let own = alignment.at(sites[0], model);
        // Nobody who writes `\d` or `[[:alpha:]]` wants its own characters.
        let (written, set) = (panel.written(sites[0].span), alignment.meaning_at(sites[0], model));
        let is_unlikely = match set {
            Some(set) if is_a_name_to_some(sites[0], panel, alignment) => set.contains(':'),
            Some(set) if is_member(sites[0]) => set.len() == 2 && set.contains('\\'),
            _ => {
                let is_rare =
                    meaning.readings.len() < most_common || written.contains(char::is_alphabetic);
                is_rare && own.iter().all(Token::is_literal)
            }
        };
        if found == MOST_SPELLINGS
            || is_unlikely
            || sites.len() > MOST_PLACES
            || group_of(&sites[0].groups, model).is_none()
        {
            continue;
        }
        let candidates = match (&sites[0].kind, own) {
            (SiteKind::Member { sets, .. }, _) => class_members(&sets[model]),
            (_, [only]) => candidates(only),
            _ => Vec::new(),
        };
        let mut check = Check { panel, alignment, sites: &sites, model, proved: Vec::new() };
        meaning.spelling = candidates.into_iter().find(|candidate| check.holds(candidate));
        found += usize::from(meaning.spelling.is_some());
    }
}

fn candidates(token: &Token<'_>) -> Vec<String> {
    match (token.role, token.node.kind()) {
        (Role::Leaf, Kind::Set(set)) => classes(set),
        (Role::Leaf, Kind::Assertion(assertion)) => positions(assertion),
        (Role::Quantifier, Kind::Repeat(repeat)) => {
            let max = repeat.max.map(|max| max.to_string()).unwrap_or_default();
            let manner = if repeat.greed == Greed::Lazy { "?" } else { "" };
            vec![format!("{{{},{max}}}{manner}", repeat.min)]
        }
        _ => Vec::new(),
    }
}

fn classes(set: &CharSet) -> Vec<String> {
    if set.is_all() {
        return vec![r"[\s\S]".into()];
    }
    let is_negated = set.contains(char::MAX);
    let members = class_members(&set.clone().negated_if(is_negated));
    let is_one_thing = |members: &&String| {
        set.len() == 1 || members.matches('\\').count() == 1 && members.ends_with('}')
    };
    let bare = members.iter().filter(is_one_thing).filter(|_| !is_negated).cloned();
    let caret = if is_negated { "^" } else { "" };
    bare.chain(members.iter().map(|members| format!("[{caret}{members}]"))).collect()
}

/// Ways to list `set` between brackets.
fn class_members(set: &CharSet) -> Vec<String> {
    let (mut properties, mut listed) = (String::new(), set.clone());
    if set.ranges().len() > MOST_RANGES {
        let Some(Composition { named, plus, minus }) = Composition::of(set) else {
            return Vec::new();
        };
        if !minus.is_empty() || plus.ranges().len() > MOST_RANGES {
            return Vec::new();
        }
        properties = named.iter().map(|named| format!(r"\p{{{}}}", named.short_name())).collect();
        listed = plus;
    }
    let notations: [fn(char) -> String; 3] = [
        |c| escaped(c, |code| format!(r"\u{code:04X}")),
        |c| escaped(c, |code| format!(r"\x{{{code:X}}}")),
        |c| {
            if c.is_ascii_punctuation() {
                format!("\\{c}")
            } else {
                escaped(c, |code| format!(r"\u{code:04X}"))
            }
        },
    ];
    let mut ranges = listed.ranges().to_vec();
    // A hyphen is plain only at the end.
    ranges.sort_by_key(|&range| range == ('-', '-'));
    let written = |write: fn(char) -> String| {
        let range = |&(first, last): &(char, char)| match (first..=last).take(3).count() {
            1 => write(first),
            2 => write(first) + &write(last),
            _ => format!("{}-{}", write(first), write(last)),
        };
        properties.clone() + &ranges.iter().map(range).collect::<String>()
    };
    let mut all = Vec::from(notations.map(written));
    all.dedup();
    all
}

fn escaped(c: char, by_number: fn(u32) -> String) -> String {
    match c {
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        ' '..='~' => c.into(),
        '\0'..='\u{FF}' if !c.is_alphabetic() => format!(r"\x{:02X}", u32::from(c)),
        '\0'..='\u{FF}' => c.into(),
        _ => by_number(c.into()),
    }
}

fn positions(assertion: &Assertion) -> Vec<String> {
    let fixed: &[&str] = match assertion {
        Assertion::TextStart => &[r"\A", "^", r"(?<![\s\S])"],
        Assertion::TextEnd => &[r"\z", r"\Z", "$", r"(?![\s\S])"],
        Assertion::LastLineEnd(_) => &[r"\Z", r"(?=\n?\z)", r"(?=\n?(?![\s\S]))"],
        Assertion::LineStart { .. } => &[r"(?<![^\n])"],
        Assertion::LineEnd { .. } => &[r"(?![^\n])"],
        Assertion::Word(edge, words) if words.chars.ranges().len() <= MOST_RANGES => {
            let Some(word) = classes(&words.chars).into_iter().next() else { return Vec::new() };
            let (start, end) = (format!("(?<!{word})(?={word})"), format!("(?<={word})(?!{word})"));
            return match edge {
                WordEdge::Start => vec![start],
                WordEdge::End => vec![end],
                WordEdge::Either => vec![format!("(?:{start}|{end})")],
                WordEdge::Neither => vec![format!("(?!{start}|{end})")],
            };
        }
        _ => &[],
    };
    fixed.iter().map(|&text| text.into()).collect()
}

/// Whether a candidate gives every reading the meaning that `model` has at `sites`.
struct Check<'s> {
    panel: &'s Panel<'s>,
    alignment: &'s Alignment<'s>,
    sites: &'s [&'s Site],
    model: usize,
    /// Pairs of conditions that are known to hold at the same positions.
    proved: Vec<[Node; 2]>,
}

impl Check<'_> {
    fn holds(&mut self, candidate: &str) -> bool {
        let (source, mut respelled, mut done) = (self.panel.readings.source, String::new(), 0);
        let mut places = Vec::new();
        for site in self.sites {
            let Some(before) = source.get(done..site.span.range().start) else { return false };
            respelled += before;
            places.push(Span::new(respelled.len(), respelled.len() + candidate.len()));
            respelled += candidate;
            done = site.span.range().end;
        }
        respelled += source.get(done..).unwrap_or_default();
        // The rarest meanings come first, as the likeliest to refuse.
        let concerned = self.sites[0].groups.iter().rev().flatten().copied();
        let others = self.panel.all().filter(|&it| group_of(&self.sites[0].groups, it).is_none());
        concerned
            .chain(others)
            .all(|reading| self.holds_in(reading, &respelled, &places) == Some(true))
    }

    fn holds_in(&mut self, reading: usize, respelled: &str, places: &[Span]) -> Option<bool> {
        let budget = self.panel.budget;
        budget.spend_steps(respelled.len() * STEPS_PER_BYTE).ok()?;
        let mut sets = self.alignment.tokens[reading].iter().filter_map(Token::set);
        sets.try_for_each(|set| budget.spend_on_set(set)).ok()?;
        let pattern = canonical(&(self.panel.readings.reread)(reading, respelled)?, budget).ok()?;
        let pattern = uncut(&pattern, budget).ok()?;

        let (old, new) = (&self.alignment.tokens[reading], tokens(&pattern.root, respelled));
        let (mut old_done, mut new_done) = (0, 0);
        for (site, &place) in self.sites.iter().zip(places) {
            let own = &site.tokens[reading];
            let start = new.partition_point(|token| token.span.range().end <= place.range().start);
            let end = new.partition_point(|token| token.span.range().start < place.range().end);
            let inside = new.get(start..end)?;
            if old.get(old_done..own.start)? != new.get(new_done..start)?
                || !self.is_as_in_model(site, reading, inside, place)?
            {
                return Some(false);
            }
            (old_done, new_done) = (own.end, end);
        }
        Some(old[old_done..] == new[new_done..])
    }

    fn is_as_in_model(
        &mut self,
        site: &Site,
        reading: usize,
        found: &[Token<'_>],
        place: Span,
    ) -> Option<bool> {
        let wanted = self.alignment.at(site, self.model);
        Some(match (&site.kind, wanted, found) {
            (SiteKind::Member { disputed, .. }, [model], [class]) => {
                *class.set()?
                    == blend(self.alignment.set_at(site, reading)?, model.set()?, disputed)
            }
            _ if found == wanted => true,
            (_, [model], _) if matches!(model.node.kind(), Kind::Assertion(_)) => {
                self.hold_together(model.node, outermost(found, place)?)
            }
            _ => false,
        })
    }

    /// Proves that there is no position at which just one of two conditions holds.
    fn hold_together(&mut self, a: &Node, b: Node) -> bool {
        let pair = [a.clone(), b];
        if self.proved.contains(&pair) {
            return true;
        }
        let span = Span::NONE;
        let only = |n: usize| {
            Node::concat(
                vec![pair[n].clone(), Node::lookahead(true, pair[1 - n].clone(), span)],
                span,
            )
        };
        let pattern = |root| Pattern::new(root, Groups::default(), Rules::BACKTRACKING);
        let (just_one, never) =
            (pattern(Node::alternation(vec![only(0), only(1)], span)), pattern(Node::fail(span)));
        let is_condition = pair[1].properties().max_len() == Some(0)
            && !pair[1].properties().has(Features::CAPTURE);
        let holds = is_condition
            && distinguish(&just_one, &never, Aspect::Match, self.panel.question) == Finding::Same;
        self.proved.extend(holds.then_some(pair));
        holds
    }
}

/// The nodes that `tokens` make, in a row, if they all lie within `place`.
fn outermost(tokens: &[Token<'_>], place: Span) -> Option<Node> {
    let mut nodes: Vec<&Node> = tokens.iter().map(|token| token.node).collect();
    nodes.sort_by_key(|node| (node.span().range().start, Reverse(node.span().range().end)));
    nodes.dedup_by(|inner, outer| outer.span().cover(inner.span()) == outer.span());
    let is_inside = nodes.iter().all(|node| place.cover(node.span()) == place);
    is_inside.then(|| Node::concat(nodes.into_iter().cloned().collect(), place))
}
