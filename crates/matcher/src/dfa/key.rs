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
    /// States record how their threads came about.
    pub const TAGGED: u32 = 1 << 5;
    /// The number of combinations of the flags above.
    pub const MODES: usize = 1 << 6;

    /// The first segment began where the scan last had no threads.
    pub const OLDEST_ALIVE: u32 = 1 << 6;
    /// The match comes from that segment.
    pub const OLDEST_MATCHED: u32 = 1 << 7;
    /// The failed threads are those of the next position, and sit out one step.
    pub const FAILED_WAIT: u32 = 1 << 8;
    /// The backlinks says more than that each thread went on in its place.
    pub const EVENTFUL: u32 = 1 << 9;
}

/// A state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Key<'a> {
    pub(super) flags: u32,
    /// A class that stands for the character just passed.
    pub(super) context: u32,
    /// The rules that matched just before that character.
    pub(super) matched: &'a [u32],
    /// Threads that an earlier search followed to their end in vain. They take their places from
    /// live ones, so that no search goes the same way again.
    pub(super) failed: &'a [StateId],
    /// The live threads in order of preference, before their epsilon transitions are followed.
    pub(super) threads: &'a [StateId],
    /// In a backward tagged scan, where the items that are open in each thread end.
    pub(super) ends: &'a [u32],
    /// See [`backlinks`].
    pub(super) backlinks: &'a [u32],
}

/// The layout of [`Key::backlinks`].
///
/// First come the origins of the match and then of each thread. An origin is two words: the thread
/// of the previous state that it came from, and the last tag on its way. A tag is two words too: its
/// code, and the tag before it. Tags are referred to by their offset in the backlinks, with 0 for none.
/// "Last" and "before" go by the direction of the scan.
pub(super) mod backlinks {
    pub const MATCH: usize = 0;
    pub const THREADS: usize = 2;
    /// In a tag's code: the slot is cleared rather than saved.
    pub const CLEARS: u32 = 1 << 31;
}

impl<'a> Key<'a> {
    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// Whether no further match can come.
    pub(super) fn is_dead(&self) -> bool {
        self.threads.is_empty() && !self.has(flag::SEARCHING)
    }

    pub(super) fn encode(&self, words: &mut Vec<u32>) {
        let lengths =
            [self.matched, self.failed, self.threads, self.ends].map(|list| list.len() as u32);
        words.clear();
        for part in [
            &[self.flags, self.context][..],
            &lengths,
            self.matched,
            self.failed,
            self.threads,
            self.ends,
            self.backlinks,
        ] {
            words.extend_from_slice(part);
        }
    }

    #[inline]
    pub(super) fn decode(words: &'a [u32]) -> Key<'a> {
        let (matched, rest) = words[6..].split_at(words[2] as usize);
        let (failed, rest) = rest.split_at(words[3] as usize);
        let (threads, rest) = rest.split_at(words[4] as usize);
        let (ends, backlinks) = rest.split_at(words[5] as usize);
        Key { flags: words[0], context: words[1], matched, failed, threads, ends, backlinks }
    }
}
