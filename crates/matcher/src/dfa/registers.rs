//! The part of a step that makes a DFA a tagged DFA, after Laurikari, with Trofimovich's lookahead.
//!
//! Each thread of a state has a map from slots to the registers that hold their positions. All the
//! tags that one step passes stand at one position, so they share one register, and a transition
//! makes a single store. `(a+)(b?)` on `aab`, with the slots 2 to 5:
//!
//! ```text
//! reads  store   the thread's map        the last match's map
//! a      r1 = 0  2:r1
//! a      r2 = 1  2:r1                    2:r1 3:r2 4:r2 5:r2
//! b      r2 = 2  2:r1 3:r2 4:r2          2:r1 3:r2 4:r2 5:r2
//! edge   r3 = 3                          2:r1 3:r2 4:r2 5:r3
//! ```
//!
//! The last match keeps its map, and so its registers, while preferred threads run on.
//!
//! A step takes the lowest register that no map uses, so nothing is ever copied. That is our own
//! shortcut, and its price is that states which differ only in their numbering stay apart. If they
//! grow many, the DFA turns to the textbook's way: it numbers the registers in order of appearance,
//! and a transition copies them into that order.

use super::step::Step;
use crate::nfa::Tag;

/// A slot and its register, or a register and the one that it is copied from, in one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair(pub(super) u16, pub(super) u16);

/// The register that no map uses. A step that needs none, or that copies, stores the position there.
pub(super) const SCRATCH: u16 = 0;
/// The registers that a scan stores to by itself. The others are reached by a copy.
pub(super) const DIRECT: usize = 256;
/// In place of a register: a later iteration cleared the slot, and no earlier one may fill it.
pub(super) const CLEARED: u16 = u16::MAX;
/// In place of the length of a map: it is the same as the one before.
const SAME: u32 = u32::MAX;
/// The origin of a thread that has just begun, and has no map.
pub(super) const FRESH: u32 = u32::MAX;
/// A step whose maps would have more pairs than this is not worked out, and the DFA gives up.
const MOST_PAIRS: usize = 1 << 20;

impl From<u32> for Pair {
    #[inline(always)]
    fn from(word: u32) -> Pair {
        Pair((word >> 16) as u16, word as u16)
    }
}

impl From<Pair> for u32 {
    fn from(Pair(high, low): Pair) -> u32 {
        u32::from(high) << 16 | u32::from(low)
    }
}

/// Where a thread, or the match, of the next state comes from.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    /// The index of a thread of this state, or [`FRESH`].
    pub(super) thread: u32,
    /// The last tag on its way, in the direction of the scan, as an index into `passed`.
    pub(super) tag: u32,
}

#[derive(Clone, Copy, Debug)]
struct PassedTag {
    slot: u32,
    register: u16,
    previous: u32,
    /// The length of the chain that ends here.
    count: u32,
}

/// The tags of one step, and the maps that they lead to.
#[derive(Debug, Default)]
pub(super) struct Tags {
    /// Entry 0 stands for none.
    passed: Vec<PassedTag>,
    pub(super) of_match: Option<Origin>,
    pub(super) of_threads: Vec<Origin>,
    /// The new maps end to end, with [`SCRATCH`] for the present position, and where each ends.
    pairs: Vec<Pair>,
    ends: Vec<usize>,
    map: Vec<Pair>,
    /// For each old register, its new number.
    numbers: Vec<u16>,
    pub(super) register: u16,
    pub(super) copies: Vec<u32>,
    pub(super) maps: Vec<u32>,
}

impl Tags {
    pub(super) fn clear(&mut self) {
        self.passed.clear();
        self.passed.push(PassedTag { slot: 0, register: SCRATCH, previous: 0, count: 0 });
        (self.of_match, self.register) = (None, SCRATCH);
        self.of_threads.clear();
        self.copies.clear();
        self.maps.clear();
    }

    /// Notes a tag that is passed after `previous`, and returns its entry.
    pub(super) fn pass(&mut self, tag: Tag, previous: u32) -> u32 {
        let (slot, register) = match tag {
            Tag::Save(slot) => (slot, SCRATCH),
            Tag::Clear(slot) => (slot, CLEARED),
            Tag::Enter | Tag::Leave => return previous,
        };
        let count = self.passed[previous as usize].count + 1;
        self.passed.push(PassedTag { slot, register, previous, count });
        self.passed.len() as u32 - 1
    }

    /// Fills in `register`, `copies` and `maps`. Returns the work done, or `None` if it is too much.
    pub(super) fn allocate(&mut self, step: &Step<'_>, keeps_last_match: bool) -> Option<usize> {
        let old: Vec<&[u32]> = decode(step.from.maps).collect();
        let map_of = |thread: u32| old.get(thread as usize + 1).copied().unwrap_or_default();
        let of_match = match self.of_match {
            Some(origin) => (map_of(origin.thread), origin.tag),
            None => (old.first().copied().filter(|_| keeps_last_match).unwrap_or_default(), 0),
        };
        let origins = std::mem::take(&mut self.of_threads);
        let of_threads = origins.iter().map(|origin| (map_of(origin.thread), origin.tag));
        let sources = [of_match].into_iter().chain(of_threads);
        let size = |(map, tag): (&[u32], u32)| map.len() + self.passed[tag as usize].count as usize;
        let work = Some(sources.clone().map(size).sum()).filter(|&pairs| pairs <= MOST_PAIRS)?;

        self.pairs.clear();
        self.ends.clear();
        for (map, tag) in sources {
            self.add_map(map, tag, step.kind.is_backward())?;
        }
        self.of_threads = origins;
        if step.renumbers { self.renumber() } else { self.take_lowest_free_register() }?;
        self.encode();
        Some(work)
    }

    /// Adds the map that `old` becomes through the tags up to `tag`. The tag that is furthest to
    /// the right in the text decides a slot.
    fn add_map(&mut self, old: &[u32], mut tag: u32, is_backward: bool) -> Option<()> {
        self.map.clear();
        while tag != 0 {
            let PassedTag { slot, register, previous, .. } = self.passed[tag as usize];
            self.map.push(Pair(slot.try_into().ok()?, register));
            tag = previous;
        }
        self.map.extend(old.iter().map(|&word| Pair::from(word)));
        if is_backward {
            self.map.reverse();
        }
        self.map.sort_by_key(|pair| pair.0);
        self.map.dedup_by_key(|pair| pair.0);
        // Going forward, a slot that is cleared is like one that was never set.
        self.pairs.extend(self.map.iter().filter(|pair| is_backward || pair.1 != CLEARED));
        self.ends.push(self.pairs.len());
        Some(())
    }

    fn take_lowest_free_register(&mut self) -> Option<()> {
        if self.pairs.iter().all(|pair| pair.1 != SCRATCH) {
            return Some(());
        }
        self.numbers.clear();
        self.numbers.extend(self.pairs.iter().map(|pair| pair.1));
        self.numbers.sort_unstable();
        let free = (1..CLEARED).find(|register| self.numbers.binary_search(register).is_err())?;
        self.pairs.iter_mut().filter(|pair| pair.1 == SCRATCH).for_each(|pair| pair.1 = free);
        self.copies.push(Pair(free, SCRATCH).into());
        Some(())
    }

    fn renumber(&mut self) -> Option<()> {
        let registers = self.pairs.iter().map(|pair| pair.1).filter(|&old| old != CLEARED);
        self.numbers.clear();
        self.numbers.resize(registers.max().map_or(0, |highest| usize::from(highest) + 1), SCRATCH);
        let mut unused = 1..CLEARED;
        // The match comes last, so that the threads' numbers do not change when it does.
        let (of_match, of_threads) = self.pairs.split_at_mut(self.ends[0]);
        for Pair(_, register) in of_threads.iter_mut().chain(of_match).filter(|it| it.1 != CLEARED)
        {
            let number = &mut self.numbers[usize::from(*register)];
            if *number == SCRATCH {
                *number = unused.next()?;
                self.copies
                    .extend((number != register).then(|| u32::from(Pair(*number, *register))));
            }
            *register = *number;
        }
        Some(())
    }

    fn encode(&mut self) {
        if let [only] = self.copies[..]
            && let Pair(register, SCRATCH) = Pair::from(only)
            && usize::from(register) < DIRECT
        {
            self.register = register;
            self.copies.clear();
        }
        let (mut start, mut last) = (0, None);
        for &end in &self.ends {
            let (first, len) = (self.maps.len() + 1, end - start);
            self.maps.push(len as u32);
            self.maps.extend(self.pairs[start..end].iter().map(|&pair| u32::from(pair)));
            if last.clone().is_some_and(|last| self.maps[last] == self.maps[first..]) {
                self.maps.truncate(first);
                self.maps[first - 1] = SAME;
            } else {
                last = Some(first..first + len);
            }
            start = end;
        }
    }
}

/// The maps of [`Key::maps`](super::key::Key::maps). Each is its length and then its pairs.
#[inline(always)]
pub(super) fn decode(mut words: &[u32]) -> impl Iterator<Item = &[u32]> {
    let mut map: &[u32] = &[];
    std::iter::from_fn(move || {
        let &len = words.split_off_first()?;
        if len != SAME {
            (map, words) = words.split_at(len as usize);
        }
        Some(map)
    })
}

/// The first of `maps` as a register for each of `slots`, with [`SCRATCH`] for those of a group that
/// is not set. `None` if one is not [`DIRECT`].
pub(super) fn by_slot(maps: &[u32], slots: usize) -> Option<Vec<u8>> {
    let mut registers = vec![SCRATCH as u8; slots];
    for &pair in decode(maps).next()? {
        let Pair(slot, register) = pair.into();
        registers[usize::from(slot)] = register.try_into().ok()?;
    }
    let groups = registers.as_chunks_mut::<2>().0.iter_mut().skip(1);
    groups.filter(|[_, end]| *end == SCRATCH as u8).for_each(|group| group.fill(SCRATCH as u8));
    Some(registers)
}
