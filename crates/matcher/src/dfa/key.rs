//! The identity of a DFA state, as one slice of words.

use crate::nfa::StateId;

/// Ends a segment: the threads that began at one position, or that belong to one rule.
pub(super) const SEGMENT_END: StateId = StateId::MAX;

/// The bits of [`Key::flags`]. The low ones say what a scan is after.
pub(super) mod flag {
    /// A new thread starts at each position, after all the others.
    pub const SEARCHING: u32 = 1;
    /// Only a match at the edge of the text counts.
    pub const ONLY_AT_EDGE: u32 = 1 << 1;
    /// A match at this position does not count.
    pub const NOT_HERE: u32 = 1 << 2;
    /// A match ends no thread, and every rule that matches is listed.
    pub const EVERY: u32 = 1 << 3;
    /// A match leaves the later segments running.
    pub const RIVALS_GO_ON: u32 = 1 << 4;
    /// When a match is complete, the next search starts by itself. See `batch`.
    pub const RESTARTS: u32 = 1 << 5;
    /// The number of combinations of the flags above.
    pub const MODES: usize = 1 << 6;

    /// The first segment began where the scan last had no threads.
    pub const OLDEST_ALIVE: u32 = 1 << 6;
    /// The match comes from that segment.
    pub const OLDEST_MATCHED: u32 = 1 << 7;
    /// The failed threads are those of the next position, and sit out one step.
    pub const FAILED_WAIT: u32 = 1 << 8;
    /// A match was complete before the character that led here, which began the next search.
    pub const RESTARTED: u32 = 1 << 9;
}

/// A state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Key<'a> {
    pub(super) flags: u32,
    /// A class that stands for the character just passed.
    pub(super) context: u32,
    /// In a tagged DFA, the register that gets the position of that character.
    pub(super) register: u32,
    /// The rules that matched just before that character.
    pub(super) matched: &'a [u32],
    /// Threads that an earlier search followed to their end in vain. They take their places from
    /// live ones, so that no search goes the same way again.
    pub(super) failed: &'a [StateId],
    /// The live threads in order of preference, before their epsilon transitions are followed.
    pub(super) threads: &'a [StateId],
    /// In a DFA that ranks paths, where the items that are open in each thread end.
    pub(super) ends: &'a [u32],
    /// In a tagged DFA, the copies between registers that entering the state makes.
    pub(super) copies: &'a [u32],
    /// In a tagged DFA, the register of each slot: for the last match, and then for each thread.
    pub(super) maps: &'a [u32],
}

/// The flags, the context, the register, and the lengths of all the lists but the last.
const HEADER: usize = 8;

impl<'a> Key<'a> {
    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// Whether no further match can come.
    pub(super) fn is_dead(&self) -> bool {
        self.threads.is_empty() && !self.has(flag::SEARCHING)
    }

    /// Whether entering the state does something that entering it again would not just repeat.
    pub(super) fn has_action(&self) -> bool {
        self.has(flag::RESTARTED) || !self.copies.is_empty()
    }

    pub(super) fn encode(&self, words: &mut Vec<u32>) {
        let lists = [self.matched, self.failed, self.threads, self.ends, self.copies];
        words.clear();
        words.extend([self.flags, self.context, self.register]);
        words.extend(lists.map(|list| list.len() as u32));
        lists.into_iter().chain([self.maps]).for_each(|list| words.extend_from_slice(list));
    }

    #[inline(always)]
    pub(super) fn decode(words: &'a [u32]) -> Key<'a> {
        let (header, rest) = words.split_at(HEADER);
        let (matched, rest) = rest.split_at(header[3] as usize);
        let (failed, rest) = rest.split_at(header[4] as usize);
        let (threads, rest) = rest.split_at(header[5] as usize);
        let (ends, rest) = rest.split_at(header[6] as usize);
        let (copies, maps) = rest.split_at(header[7] as usize);
        let (flags, context, register) = (header[0], header[1], header[2]);
        Key { flags, context, register, matched, failed, threads, ends, copies, maps }
    }
}
