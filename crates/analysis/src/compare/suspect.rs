//! The possible causes of a difference: each rule that differs, and the sites, with those that
//! differ for one reason together.

use polyrex_ir::{CharSet, Features, Kind, Node, Pattern, Rules, Span};
use polyrex_unicode::{case_orbit, full_fold, simple_lower, simple_upper};

use super::panel::Panel;
use super::sites::{Alignment, Site, SiteKind};
use super::tokens::{Role, Token};
use super::{Cause, grouped};
use crate::Aspect;
use crate::describe::rules;
use crate::prepare::are_alike;

/// How many causes in constructs are tried.
const MOST_SUSPECTS: usize = 24;
/// More characters than have a case.
const MOST_CASED: usize = 3_000;

pub(super) struct Suspect<'s> {
    pub(super) cause: Cause,
    pub(super) subject: Subject<'s>,
    pub(super) spans: Vec<Span>,
    /// The readings that agree on it, together. Those that it does not concern are left out.
    pub(super) groups: Vec<Vec<usize>>,
}

pub(super) enum Subject<'s> {
    /// Sites of one kind.
    Sites(&'s Alignment<'s>, Vec<&'s Site>),
    /// The numbers that each reading gives to the groups at the suspect's spans.
    Numbers(Vec<Vec<u32>>),
    Rule(&'static Rule),
    /// All that [`uncut`](super::code_units::uncut) hides.
    CodeUnits,
    /// Several suspects at once; with none, the whole pattern.
    Joint(Vec<&'s Suspect<'s>>),
}

/// One of the [`Rules`] that can change a first match.
pub(super) struct Rule {
    cause: Cause,
    /// Where it acts in a pattern, if it does: at a node, or all over.
    place: fn(&Pattern) -> Option<Option<&Node>>,
    /// Makes the first rules follow the second in this.
    pub(super) copy: fn(&mut Rules, &Rules),
    pub(super) words: fn(&Rules) -> &'static str,
}

static RULES: [Rule; 6] = [
    Rule {
        cause: Cause::Scope,
        place: |_| Some(None),
        copy: |own, other| own.scope = other.scope,
        words: rules::scope,
    },
    Rule {
        cause: Cause::Direction,
        place: |_| Some(None),
        copy: |own, other| own.is_right_to_left = other.is_right_to_left,
        words: rules::direction,
    },
    Rule {
        cause: Cause::Preference,
        place: |_| Some(None),
        copy: |own, other| own.preference = other.preference,
        words: rules::preference,
    },
    Rule {
        cause: Cause::EmptyIteration,
        place: |pattern| {
            first(
                pattern,
                |node| matches!(node.kind(), Kind::Repeat(it) if it.body.properties().can_be_empty()),
            )
        },
        copy: |own, other| own.empty_iteration = other.empty_iteration,
        words: rules::empty_iteration,
    },
    Rule {
        cause: Cause::ClearedGroups,
        place: |pattern| pattern.root.first_loop_with_groups_to_clear().map(Some),
        copy: |own, other| own.clears_groups = other.clears_groups,
        words: rules::clears_groups,
    },
    Rule {
        cause: Cause::Construct,
        place: |pattern| first(pattern, |node| matches!(node.kind(), Kind::Verb(_))),
        copy: |own, other| own.verbs = other.verbs,
        words: rules::verbs,
    },
];

fn first(pattern: &Pattern, wanted: fn(&Node) -> bool) -> Option<Option<&Node>> {
    pattern.root.descendants().find(|node| wanted(node)).map(Some)
}

/// The rules first, and then the constructs in the order written.
pub(super) fn suspects<'s>(panel: &Panel<'_>, alignment: &'s Alignment<'s>) -> Vec<Suspect<'s>> {
    let mut by_cause: Vec<(Cause, Vec<&Site>)> = Vec::new();
    for site in &alignment.sites {
        let cause =
            if differs_in_case(site, alignment) { Cause::CaseFolding } else { Cause::Construct };
        let is_its_own = |(known, sites): &(Cause, Vec<&Site>)| {
            *known == cause
                && (cause == Cause::CaseFolding || share_a_cause(sites[0], site, panel, alignment))
        };
        match by_cause.iter().position(is_its_own) {
            Some(known) => by_cause[known].1.push(site),
            None if by_cause.len() < MOST_SUSPECTS => by_cause.push((cause, vec![site])),
            None => {}
        }
    }
    (RULES.iter().map(|rule| Suspect::of_rule(panel, rule)))
        .chain([Suspect::of_numbers(panel, alignment), Suspect::of_code_units(panel)])
        .chain(
            by_cause
                .into_iter()
                .map(|(cause, sites)| Suspect::of_sites(panel, alignment, cause, sites)),
        )
        .filter(|suspect| suspect.groups.len() > 1)
        .collect()
}

fn share_a_cause(a: &Site, b: &Site, panel: &Panel<'_>, alignment: &Alignment<'_>) -> bool {
    use SiteKind::{Leaf, Literal, Member, Operator, Set};
    let is_written_alike = panel.written(a.span) == panel.written(b.span);
    match (&a.kind, &b.kind) {
        (Literal(these), Literal(those)) => these == those,
        (Operator, Operator) => {
            is_written_alike || a.groups == b.groups && is_last_alike(a, b, panel)
        }
        (Literal(_) | Operator, _) | (_, Literal(_) | Operator) => false,
        _ if is_written_alike || are_opposites(a, b, panel, alignment) => true,
        _ if [a, b].iter().all(|site| is_a_name_to_some(site, panel, alignment)) => true,
        (
            Set(these) | Member { disputed: these, .. },
            Set(those) | Member { disputed: those, .. },
        ) => a.groups == b.groups && these == those,
        (Leaf, _) | (_, Leaf) => false,
    }
}

/// As are `\s` and `\S`.
fn are_opposites(a: &Site, b: &Site, panel: &Panel<'_>, alignment: &Alignment<'_>) -> bool {
    let is_complement = |reading| {
        let sets = [a, b].map(|site| alignment.meaning_at(site, reading));
        matches!(sets, [Some(a), Some(b)] if a.complement() == *b)
    };
    panel.written(a.span).eq_ignore_ascii_case(panel.written(b.span))
        && panel.all().any(is_complement)
}

/// Whether some readings take the `[:name:]` at `site` for a class, and others for its characters.
pub(super) fn is_a_name_to_some(site: &Site, panel: &Panel<'_>, alignment: &Alignment<'_>) -> bool {
    let has_colon = |group: &Vec<usize>| match alignment.meaning_at(site, group[0]) {
        Some(set) => set.contains(':'),
        None => characters(alignment.at(site, group[0])).is_some_and(|set| set.contains(':')),
    };
    panel.written(site.span).contains("[:")
        && site.groups.iter().any(has_colon)
        && !site.groups.iter().all(has_colon)
}

/// `*?` and `+?` have one cause, as have `{,2}` and `{,3}`.
fn is_last_alike(a: &Site, b: &Site, panel: &Panel<'_>) -> bool {
    panel.written(a.span).chars().last() == panel.written(b.span).chars().last()
}

/// Whether all that some readings match at `site` and others do not is another case of what all do.
fn differs_in_case(site: &Site, alignment: &Alignment<'_>) -> bool {
    let chars = |group: &Vec<usize>| characters(alignment.at(site, group[0]));
    let sets = match site.kind {
        SiteKind::Leaf | SiteKind::Set(_) => {
            site.groups.iter().map(chars).collect::<Option<Vec<_>>>()
        }
        _ => None,
    };
    let Some(sets) = sets else { return false };
    let in_all = sets.iter().fold(CharSet::all(), |common, set| common.intersection(set));
    let in_some: CharSet = sets.into_iter().collect();
    let disputed = match &site.kind {
        SiteKind::Set(disputed) => disputed.clone(),
        _ => in_some.difference(&in_all),
    };
    // A negated class leaves out what it names.
    let named = if in_all.contains(char::MAX) { in_some.complement() } else { in_all };
    let is_a_case = |c: char| {
        let folded = full_fold(c);
        let mut others = case_orbit(c).iter().copied().chain([simple_lower(c), simple_upper(c)]);
        folded.len() > 1 && !named.is_empty() || others.any(|other| named.contains(other))
    };
    let is_spelled_out = |c: char| {
        named
            .chars()
            .take(MOST_CASED)
            .any(|it| full_fold(it).contains(&simple_lower(simple_upper(c))))
    };
    let is_a_sequence = matches!(site.kind, SiteKind::Leaf);
    (1..MOST_CASED).contains(&disputed.len())
        && disputed
            .chars()
            .all(|c| is_a_case(c) || is_a_sequence && named.len() < 64 && is_spelled_out(c))
}

/// Every character that `tokens` can match, if they do nothing but match characters.
pub(super) fn characters(tokens: &[Token<'_>]) -> Option<CharSet> {
    let other = Features::ASSERTION | Features::CAPTURE | Features::RESET_START;
    let is_plain = |token: &Token<'_>| {
        token.node.properties().is_regular() && !token.node.properties().has(other)
    };
    let sets =
        tokens.iter().flat_map(|token| token.node.descendants()).filter_map(|node| {
            match node.kind() {
                Kind::Set(set) => Some(set.clone()),
                _ => None,
            }
        });
    tokens.iter().all(is_plain).then(|| sets.collect())
}

impl<'s> Suspect<'s> {
    fn of_rule(panel: &Panel<'_>, rule: &'static Rule) -> Suspect<'s> {
        let places: Vec<_> = panel.patterns.iter().map(|pattern| (rule.place)(pattern)).collect();
        let is_concerned = |&reading: &usize| match rule.cause {
            _ if places[reading].is_none() => false,
            Cause::Scope => true,
            // The longest match leaves nothing to this rule.
            Cause::EmptyIteration if panel.wants_longest(reading) => false,
            _ => panel.searches(reading),
        };
        let agree = |a: usize, b: usize| {
            let (own, other) = (panel.rules(a), panel.rules(b));
            let goes_alike = || {
                own.empty_iteration
                    .first_difference(other.empty_iteration, &panel.patterns[a].root)
                    .is_none()
            };
            (rule.words)(own) == (rule.words)(other)
                || rule.cause == Cause::EmptyIteration && goes_alike()
        };
        let groups = grouped(panel.all().filter(is_concerned), agree);
        let place = groups.first().and_then(|group| places[group[0]]?);
        Suspect {
            cause: rule.cause,
            subject: Subject::Rule(rule),
            spans: Vec::from_iter(place.map(Node::span)),
            groups,
        }
    }

    fn of_code_units(panel: &Panel<'_>) -> Suspect<'s> {
        let counts: Vec<bool> =
            panel.all().map(|reading| panel.counts_code_units(reading)).collect();
        let groups = grouped(panel.all(), |a, b| counts[a] == counts[b]);
        Suspect { cause: Cause::CodeUnits, subject: Subject::CodeUnits, spans: Vec::new(), groups }
    }

    fn of_numbers(panel: &Panel<'_>, alignment: &Alignment<'_>) -> Suspect<'s> {
        let openings = |tokens: &Vec<Token<'_>>| -> (Vec<Span>, Vec<u32>) {
            let openings = tokens.iter().filter(|token| token.role == Role::Opening);
            openings.filter_map(|token| Some((token.span, token.node.group()?))).unzip()
        };
        let (spans, numbers): (Vec<Vec<Span>>, Vec<Vec<u32>>) =
            alignment.tokens.iter().map(openings).unzip();
        let with_groups =
            (0..spans.len()).filter(|&it| panel.searches(it) && !spans[it].is_empty());
        let starts = |reading: usize| spans[reading].iter().map(|span| span.range().start);
        // Numbers can be compared only among readings that have the same groups.
        let most = grouped(with_groups, |a, b| starts(a).eq(starts(b)))
            .into_iter()
            .next()
            .unwrap_or_default();
        Suspect {
            cause: Cause::GroupNumbers,
            spans: most.first().map_or(Vec::new(), |&reading| spans[reading].clone()),
            groups: grouped(most, |a, b| numbers[a] == numbers[b]),
            subject: Subject::Numbers(numbers),
        }
    }

    fn of_sites(
        panel: &Panel<'_>,
        alignment: &'s Alignment<'s>,
        cause: Cause,
        sites: Vec<&'s Site>,
    ) -> Suspect<'s> {
        // The first construct stands for the others, except that case is judged on all together.
        let counts = |site: &&&Site| match site.kind {
            SiteKind::Literal(_) => std::ptr::eq(**site, sites[0]),
            _ => {
                cause == Cause::CaseFolding
                    || panel.written(site.span) == panel.written(sites[0].span)
            }
        };
        let partitions: Vec<&[Vec<usize>]> =
            sites.iter().filter(counts).map(|site| &site.groups[..]).collect();
        Suspect {
            cause,
            spans: sites.iter().map(|site| site.span).collect(),
            groups: refinement(panel, &partitions),
            subject: Subject::Sites(alignment, sites),
        }
    }

    pub(super) fn joint(panel: &Panel<'_>, parts: Vec<&'s Suspect<'s>>) -> Suspect<'s> {
        let mut spans: Vec<Span> = parts.iter().flat_map(|part| part.spans.clone()).collect();
        spans.sort_by_key(|span| span.range().start);
        spans.extend(spans.is_empty().then(|| Span::new(0, panel.readings.source.len())));
        let partitions: Vec<&[Vec<usize>]> = parts.iter().map(|part| &part.groups[..]).collect();
        let groups = match parts.is_empty() {
            true => grouped(panel.all(), |a, b| {
                are_alike(panel.exact[a], panel.exact[b], Aspect::Groups)
            }),
            false => refinement(panel, &partitions),
        };
        Suspect { cause: Cause::Construct, subject: Subject::Joint(parts), spans, groups }
    }

    pub(super) fn separates(&self, readings: [usize; 2]) -> bool {
        matches!(readings.map(|reading| group_of(&self.groups, reading)), [Some(a), Some(b)] if a != b)
    }
}

pub(super) fn group_of(groups: &[Vec<usize>], reading: usize) -> Option<usize> {
    groups.iter().position(|group| group.contains(&reading))
}

/// The readings that are in any of `partitions`, with those together that all of them keep together.
fn refinement(panel: &Panel<'_>, partitions: &[&[Vec<usize>]]) -> Vec<Vec<usize>> {
    let key = |reading| partitions.iter().map(|groups| group_of(groups, reading)).collect();
    let keys: Vec<Vec<Option<usize>>> = panel.all().map(key).collect();
    grouped(panel.all().filter(|&it| keys[it].iter().any(Option::is_some)), |a, b| {
        keys[a] == keys[b]
    })
}
