//! One reading, the host, with a single suspect read as another reading, the donor, reads it.

use polyrex_ir::{CharSet, Features, Kind, Node, Pattern, Preference, Rules};
use rustc_hash::{FxHashMap, FxHashSet};

use super::code_units::has_halves;
use super::panel::Panel;
use super::sites::{Alignment, Site, SiteKind};
use super::suspect::{Subject, Suspect, group_of};
use super::tokens::{Role, Token};

/// The nodes to replace, by their addresses: equal nodes in different places have different fates.
type Edits = FxHashMap<*const Node, Node>;

#[derive(Clone, Copy)]
pub(super) struct Variants<'s> {
    pub(super) panel: &'s Panel<'s>,
    pub(super) alignment: &'s Alignment<'s>,
    pub(super) suspects: &'s [Suspect<'s>],
}

impl Variants<'_> {
    /// How far apart two readings are: first in syntax, and then in all else.
    pub(super) fn distance(&self, a: usize, b: usize) -> (usize, usize) {
        let is_syntax = |suspect: &&Suspect<'_>| match &suspect.subject {
            Subject::Sites(_, sites) => matches!(sites[0].kind, SiteKind::Literal(_)),
            _ => false,
        };
        let between = || self.suspects.iter().filter(|suspect| suspect.separates([a, b]));
        (between().filter(is_syntax).count(), between().count())
    }

    /// `None` if the result could not be run, or paid for.
    pub(super) fn of(&self, suspect: &Suspect<'_>, host: usize, donor: usize) -> Option<Pattern> {
        let [own, other] = [host, donor].map(|reading| self.panel.patterns[reading]);
        [own, other].iter().try_for_each(|it| self.panel.budget.spend_on_copy(&it.root)).ok()?;
        let (mut rules, mut edits) = (own.rules, Edits::default());
        let root = match &suspect.subject {
            Subject::Rule(rule) => {
                (rule.copy)(&mut rules, &other.rules);
                own.root.clone()
            }
            // The halves of a character in the pattern cannot be put together again.
            Subject::CodeUnits
                if self
                    .alignment
                    .tokens
                    .get(host)?
                    .iter()
                    .filter_map(Token::set)
                    .any(has_halves) =>
            {
                self.with_leaves_of(host, donor, &other.root)?
            }
            // The host is held against its own tree, as it would be over characters.
            Subject::CodeUnits => own.root.clone(),
            Subject::Sites(_, sites) => match sites[0].kind {
                SiteKind::Literal(_) => self.with_leaves_of(host, donor, &other.root)?,
                SiteKind::Operator => {
                    let moved = sites
                        .iter()
                        .try_for_each(|site| self.move_operator(site, host, donor, &mut edits));
                    match moved {
                        Some(()) => edited(&own.root, &edits),
                        None => self.with_leaves_of(host, donor, &other.root)?,
                    }
                }
                _ => {
                    sites
                        .iter()
                        .try_for_each(|site| self.move_leaves(site, host, donor, &mut edits))?;
                    edited(&own.root, &edits)
                }
            },
            Subject::Numbers(_) | Subject::Joint(_) => {
                self.with_leaves_of(host, donor, &other.root)?
            }
        };
        let mut variant = Pattern::new(root, own.groups.clone(), rules);
        variant.groups.extend_to(other.groups.count());
        is_runnable(&variant).then_some(variant)
    }

    /// `node` of the donor's tree, with the leaves that the host has in their places.
    fn with_leaves_of(&self, host: usize, donor: usize, node: &Node) -> Option<Node> {
        let mut edits = Edits::default();
        let has_leaves =
            |site: &&Site| !matches!(site.kind, SiteKind::Literal(_) | SiteKind::Operator);
        for site in self.alignment.sites.iter().filter(has_leaves) {
            self.move_leaves(site, donor, host, &mut edits)?;
        }
        Some(edited(node, &edits))
    }

    /// Takes the donor's node for an operator that spans the same text as the host's.
    fn move_operator(
        &self,
        site: &Site,
        host: usize,
        donor: usize,
        edits: &mut Edits,
    ) -> Option<()> {
        let outermost =
            |reading| self.alignment.at(site, reading).last().filter(|it| it.role != Role::Leaf);
        let (own, other) = (outermost(host)?.node, outermost(donor)?.node);
        (own.span() == other.span()).then_some(())?;
        self.panel.budget.spend_on_copy(other).ok()?;
        edits.insert(own, self.with_leaves_of(host, donor, other)?);
        Some(())
    }

    fn move_leaves(&self, site: &Site, host: usize, donor: usize, edits: &mut Edits) -> Option<()> {
        self.panel.budget.spend_steps(1).ok()?;
        match [host, donor].map(|reading| group_of(&site.groups, reading)) {
            [Some(a), Some(b)] if a != b => {}
            _ => return Some(()),
        }
        let [own, other] = [host, donor].map(|reading| self.alignment.at(site, reading));
        let first = std::ptr::from_ref(own[0].node);
        let replacement = match &site.kind {
            SiteKind::Set(disputed) | SiteKind::Member { disputed, .. } => {
                // Another member of the same class may have been moved already.
                let Kind::Set(so_far) = edits.get(&first).unwrap_or(own[0].node).kind() else {
                    return None;
                };
                let taken = other[0].set()?;
                [so_far, taken, disputed]
                    .into_iter()
                    .try_for_each(|set| self.panel.budget.spend_on_set(set))
                    .ok()?;
                Node::set(blend(so_far, taken, disputed), site.span)
            }
            _ => Node::concat(other.iter().map(|token| token.node.clone()).collect(), site.span),
        };
        edits.extend(
            own.iter().map(|token| (std::ptr::from_ref(token.node), Node::empty(site.span))),
        );
        edits.insert(first, replacement);
        Some(())
    }
}

/// `own`, but as `other` in the `disputed` characters.
pub(super) fn blend(own: &CharSet, other: &CharSet, disputed: &CharSet) -> CharSet {
    own.difference(disputed).union(&other.intersection(disputed))
}

fn edited(node: &Node, edits: &Edits) -> Node {
    match edits.get(&std::ptr::from_ref(node)) {
        Some(replacement) => replacement.clone(),
        None => node.map_children(&mut |child| edited(child, edits)),
    }
}

/// A dialect keeps the IR's conditions on a tree, but a tree made of two need not.
fn is_runnable(Pattern { root, rules, .. }: &Pattern) -> bool {
    let has = |features| root.properties().has(features);
    let groups: FxHashSet<u32> = root.descendants().filter_map(Node::group).collect();
    let has_its_group =
        |node: &Node| !matches!(node.kind(), Kind::Call(group @ 1..) if !groups.contains(group));
    let only_forwards = Features::CALL | Features::VERB | Features::RESET_START;
    let Rules { is_right_to_left, preference, .. } = *rules;
    root.descendants().all(has_its_group)
        && !(has(only_forwards) && (is_right_to_left || has(Features::BACKWARD)))
        && !(is_right_to_left && preference == Preference::Longest)
}
