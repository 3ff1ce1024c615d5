//! Works out with which bytes each way on can start, so that hopeless choices are never made. A run
//! that shares no byte with what follows it needs no choice at all.
//!
//! These are FIRST and FOLLOW sets. In `a+(b|c?)d` the run may stop only before `b`, `c` or `d`, so
//! it never gives an `a` back, and the second branch is tried only before `c` or `d`.

use polyrex_ir::{Backref, CharSet, Features, Folding, Greed, Kind, Node, Pattern, UnsetGroup};
use rustc_hash::FxHashMap;

use super::Compiler;
use crate::Encoding;
use crate::backtrack::class::Class;
use crate::backtrack::program::{Guard, OPEN, Run};
use crate::prefilter::ByteSet;

/// The lazy runs that get a class of their own, which takes 600 bytes.
const MOST_LAZY_RUNS: usize = 64;

/// The bytes with which something can start, or `None` if it might not consume at all.
type FirstBytes = Option<ByteSet>;

pub(super) struct Guards {
    encoding: Encoding,
    /// A verb acts on paths that fail, so with one in the pattern no path may be left out.
    has_verbs: bool,
    /// By group number, over all the groups that have it.
    groups: Vec<FirstBytes>,
    sets: Vec<ByteSet>,
    ids: FxHashMap<ByteSet, Guard>,
    lazy_runs: usize,
}

impl Guards {
    pub(super) fn new(pattern: &Pattern, encoding: Encoding) -> Guards {
        let properties = pattern.root.properties();
        let mut guards = Guards {
            encoding,
            has_verbs: properties.has(Features::VERB),
            groups: Vec::new(),
            sets: vec![ByteSet::ALL],
            ids: FxHashMap::default(),
            lazy_runs: 0,
        };
        if properties.has(Features::BACKREF | Features::CALL) {
            let mut groups = vec![Some(ByteSet::default()); pattern.groups.count() as usize + 1];
            groups[0] = guards.first(&pattern.root, None);
            for node in pattern.root.descendants() {
                let Some(group) = node.group() else { continue };
                // What a balancing group captures is not what it matches.
                let these = match node.kind() {
                    Kind::Capture(_, body) => guards.first(body, None),
                    _ => None,
                };
                let all = &mut groups[group as usize];
                *all = all.zip(these).map(|(all, these)| all | these);
            }
            guards.groups = groups;
        }
        guards
    }

    pub(super) fn into_sets(self) -> Vec<ByteSet> {
        self.sets
    }

    /// The guard of `items` in a row, with what `follow` allows after them.
    #[inline(never)]
    pub(super) fn before(&mut self, items: &[Node], follow: Guard) -> Guard {
        let needed = items.iter().position(|item| !item.properties().can_be_empty());
        let items = needed.map_or(items, |last| &items[..=last]);
        let first = items.iter().rfold(self.bytes(follow), |follow, item| self.first(item, follow));
        self.intern(first)
    }

    /// The guard of what follows each of `items`. One that makes no choice gets [`OPEN`].
    #[inline(never)]
    pub(super) fn after_each(&mut self, items: &[Node], follow: Guard) -> Vec<Guard> {
        let (mut guards, mut follow) = (vec![OPEN; items.len()], self.bytes(follow));
        for (item, guard) in items.iter().zip(&mut guards).rev() {
            if item.properties().depth() > 1 {
                *guard = self.intern(follow);
            }
            follow = self.first(item, follow);
        }
        guards
    }

    /// The guard that passes whatever one of two does.
    #[inline(never)]
    pub(super) fn either(&mut self, a: Guard, b: Guard) -> Guard {
        self.intern(self.bytes(a).zip(self.bytes(b)).map(|(a, b)| a | b))
    }

    fn first(&self, node: &Node, follow: FirstBytes) -> FirstBytes {
        ByteSet::first_bytes(node, follow, self.encoding, |it| self.first_of_reference(it))
            .filter(|_| !self.has_verbs)
    }

    fn first_of_reference(&self, node: &Node) -> FirstBytes {
        let of_group = |group: &u32| *self.groups.get(*group as usize)?;
        match node.kind() {
            Kind::Call(group) => of_group(group),
            Kind::Backref(backref) if is_plain(backref) => (backref.groups.iter())
                .try_fold(ByteSet::default(), |all, group| Some(all | of_group(group)?)),
            _ => None,
        }
    }

    fn bytes(&self, guard: Guard) -> FirstBytes {
        (guard != OPEN).then(|| self.sets[guard as usize])
    }

    fn intern(&mut self, bytes: FirstBytes) -> Guard {
        let Some(bytes) = bytes else { return OPEN };
        *self.ids.entry(bytes).or_insert_with(|| {
            self.sets.push(bytes);
            self.sets.len() as Guard - 1
        })
    }
}

/// Whether the reference matches the very bytes of a group that is set, and nothing else.
fn is_plain(backref: &Backref) -> bool {
    backref.folding == Folding::Exact && backref.unset == UnsetGroup::Fails && !backref.is_cut_short
}

impl Compiler<'_> {
    /// Tells a forward run what must come after it.
    pub(super) fn guard_run(&mut self, run: &mut Run, follow: Guard) {
        let Some(bytes) = self.guards.bytes(follow) else { return };
        let class = &self.program.classes[run.class as usize];
        run.guard = follow;
        run.gives_back &= !bytes.is_disjoint(&class.first_bytes);
        if run.greed == Greed::Lazy && run.max == u32::MAX && self.guards.lazy_runs < MOST_LAZY_RUNS
        {
            let unguarded: CharSet =
                (0..0x80).filter(|&byte| !bytes.contains(byte)).map(char::from).collect();
            let passed_over = Class::new(&unguarded.intersection(&class.set), self.encoding);
            run.passed_over = Some(self.program.classes.len() as u32);
            self.program.classes.push(passed_over);
            self.guards.lazy_runs += 1;
        }
    }
}
