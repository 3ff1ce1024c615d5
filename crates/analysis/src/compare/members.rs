//! Finds the part of a class that makes it differ.
//!
//! The IR has one set for `[\w.-]`, so each escape and each `[:name:]` in it is parsed again, in a
//! class of its own. If that differs in characters that the whole class differs in, it is a site.

use polyrex_ir::{CharSet, Kind, Span};
use rustc_hash::FxHashMap;

use super::code_units::uncut;
use super::grouped;
use super::panel::Panel;
use super::sites::{Alignment, Site, SiteKind, disputed};
use crate::budget::Exhausted;

/// Of one class.
const MOST_MEMBERS: usize = 32;
/// What it may cost to parse one member in one flavor.
const STATES_PER_PARSE: usize = 64;

pub(super) struct Members<'p, 'a> {
    panel: &'p Panel<'a>,
    /// What each reading makes of a member.
    parsed: FxHashMap<(&'a str, usize), Option<CharSet>>,
}

impl<'p, 'a> Members<'p, 'a> {
    pub(super) fn new(panel: &'p Panel<'a>) -> Members<'p, 'a> {
        Members { panel, parsed: FxHashMap::default() }
    }

    /// The smallest sites in one of leaves.
    pub(super) fn divide(
        &mut self,
        site: Site,
        alignment: &Alignment<'_>,
    ) -> Result<Vec<Site>, Exhausted> {
        let budget = self.panel.budget;
        let sets: Option<Vec<&CharSet>> =
            site.groups.iter().map(|group| alignment.set_at(&site, group[0])).collect();
        let Some(sets) = sets.filter(|sets| sets.len() > 1) else { return Ok(vec![site]) };
        let mut readings = site.groups.concat();
        readings.sort_unstable();

        let in_class = disputed(&sets, budget)?;
        let (mut sites, mut unexplained) = (Vec::new(), in_class.clone());
        for span in
            members(self.panel.written(site.span), site.span.range().start).take(MOST_MEMBERS)
        {
            let Some(sets) = self.parse(self.panel.written(span), &readings)? else { continue };
            let groups = grouped(readings.iter().copied(), |a, b| sets[a] == sets[b]);
            let meanings: Vec<&CharSet> = groups.iter().map(|group| &sets[group[0]]).collect();
            let disputed = disputed(&meanings, budget)?;
            if !disputed.is_disjoint(&in_class) {
                // A backslash that is taken for a member can also make a range of what it escapes.
                let escaped: CharSet =
                    meanings.iter().filter(|set| set.len() == 1).copied().cloned().collect();
                unexplained = unexplained.difference(&disputed.union(&escaped));
                let kind = SiteKind::Member { disputed, sets };
                sites.push(Site { span, tokens: site.tokens.clone(), groups, kind });
            }
        }
        let groups = match sites.is_empty() {
            true => site.groups.clone(),
            false => {
                let part = |reading| {
                    alignment.set_at(&site, reading).map(|set| set.intersection(&unexplained))
                };
                let parts: Vec<Option<CharSet>> = self.panel.all().map(part).collect();
                grouped(readings, |a, b| parts[a] == parts[b])
            }
        };
        sites.push(Site { groups, kind: SiteKind::Set(unexplained), ..site });
        Ok(sites)
    }

    /// What `member` adds to a class in each of `readings`, if all take it as a member.
    fn parse(
        &mut self,
        member: &'a str,
        readings: &[usize],
    ) -> Result<Option<Vec<CharSet>>, Exhausted> {
        let mut sets = vec![CharSet::empty(); self.panel.patterns.len()];
        for &reading in readings {
            if !self.parsed.contains_key(&(member, reading)) {
                self.panel.budget.spend_states(STATES_PER_PARSE)?;
                let class = (self.panel.readings.reread)(reading, &format!("[{member}]"));
                let class = class.map(|class| uncut(&class, self.panel.budget)).transpose()?;
                let set = class.and_then(|class| match class.root.kind() {
                    Kind::Set(set) => Some(set.clone()),
                    _ => None,
                });
                self.parsed.insert((member, reading), set);
            }
            let Some(set) = &self.parsed[&(member, reading)] else { return Ok(None) };
            sets[reading] = set.clone();
        }
        Ok(Some(sets))
    }
}

/// The escapes and named classes in `class`, which starts at `offset`. Parsing will tell if one is not.
fn members(class: &str, offset: usize) -> impl Iterator<Item = Span> {
    let mut end = if class.starts_with('[') { 1 } else { class.len() };
    std::iter::from_fn(move || {
        loop {
            let start = end + class[end..].find(['\\', '['])?;
            let length = member_length(&class[start..]);
            end = start + length.unwrap_or(1);
            if length.is_some() {
                return Some(Span::new(offset + start, offset + end));
            }
        }
    })
}

fn member_length(rest: &str) -> Option<usize> {
    if rest.starts_with("[:") {
        return Some(rest.find(":]")? + 2);
    }
    let letter = rest.strip_prefix('\\')?.chars().next()?;
    let (head, argument) = rest.split_at(1 + letter.len_utf8());
    let digits = |most| argument.bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
    let argument_length = match letter {
        _ if letter.is_alphabetic() && argument.starts_with('{') => argument.find('}')? + 1,
        'p' | 'P' => argument.chars().next()?.len_utf8(),
        'x' => digits(2),
        'u' => digits(4),
        _ => 0,
    };
    Some(head.len() + argument_length)
}
