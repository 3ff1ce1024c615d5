//! Tests several short values at once.
//!
//! Each step of a DFA has to wait for the load of the step before, so one scan leaves most of the
//! processor idle. Scans of different values do not wait for each other. Here four run in lanes, and
//! when one ends, the next value takes its lane.

use super::rows::Rows;
use super::table::mark;
use super::{Automaton, Cache, Mode};
use crate::tuning::SHORT_TEXT;
use crate::{Encoding, Search, Text};

/// The values that are tested in one call.
pub(crate) const CHUNK: usize = 256;
const LANES: usize = 4;
/// A longer value is left to a scan that can use the prefilter and accelerate.
const LONGEST_VALUE: usize = 256;
/// A shorter value is over before it has paid for a change of lanes.
const LEAST_VALUE: usize = 32;
/// The entries that end a value's scan.
const STOPS: u32 = mark::BRANCH | mark::DEAD | mark::MATCH;

#[derive(Clone, Copy)]
struct Lane<'a> {
    index: usize,
    state: u32,
    rest: &'a [u8],
}

impl Automaton {
    /// Writes whether each of `values` has a match, where the table knows it by now. A value that is
    /// `None` is known to have none.
    #[inline]
    pub(crate) fn cached_are_matches<'a>(
        &self,
        cache: &Cache,
        search: &Search,
        values: impl Iterator<Item = Option<&'a [u8]>>,
        verdicts: &mut [Option<bool>; CHUNK],
    ) -> Option<()> {
        let (dfa, nothing) = (&cache.forward, Text { bytes: &[], encoding: Encoding::Utf8 });
        let state = dfa.cached_start(self, &nothing, 0, Mode::any(search))?.state;
        let (mut waiting, mut count) = ([Lane { index: 0, state, rest: &[] }; CHUNK], 0);
        let longest = if dfa.skips_far() { SHORT_TEXT } else { LONGEST_VALUE };
        for (index, value) in values.enumerate() {
            verdicts[index] = match value {
                None => Some(false),
                Some(bytes) if bytes.len() > longest => None,
                Some(bytes) if bytes.len() < LEAST_VALUE => {
                    dfa.cached_is_match(self, state, bytes).map(|it| it.0)
                }
                Some(rest) => {
                    (waiting[count], count) = (Lane { index, state, rest }, count + 1);
                    None
                }
            };
        }
        let mut finish = |lane: &Lane<'_>| {
            verdicts[lane.index] = dfa.cached_is_match(self, lane.state, lane.rest).map(|it| it.0);
        };
        let Some((lanes, others)) = waiting[..count].split_first_chunk_mut::<LANES>() else {
            waiting[..count].iter().for_each(finish);
            return Some(());
        };
        for next in others {
            let lane = self.step_together(dfa.rows(), lanes);
            finish(&std::mem::replace(&mut lanes[lane], *next));
        }
        lanes.iter().for_each(finish);
        Some(())
    }

    /// Steps every lane until one is at its end or before an entry that stops it, and returns that one.
    #[inline(always)]
    fn step_together(&self, table: Rows<'_>, lanes: &mut [Lane<'_>; LANES]) -> usize {
        let shortest = (0..LANES).min_by_key(|&lane| lanes[lane].rest.len()).unwrap_or(0);
        let len = lanes[shortest].rest.len();
        let (mut texts, mut states) = ([&[][..]; LANES], [0; LANES]);
        for (lane, Lane { state, rest, .. }) in lanes.iter().enumerate() {
            (texts[lane], states[lane]) = (&rest[..len], *state);
        }
        let (mut at, mut stopped) = (0, shortest);
        while at < len {
            let column = |lane: usize| usize::from(self.columns[usize::from(texts[lane][at])]);
            let entries: [u32; LANES] =
                std::array::from_fn(|lane| table.entry(states[lane], column(lane)));
            if entries.iter().fold(0, |all, entry| all | entry) & STOPS != 0 {
                let stops = entries
                    .iter()
                    .rev()
                    .fold(0u32, |bits, entry| bits << 1 | u32::from(entry & STOPS != 0));
                stopped = stops.trailing_zeros() as usize;
                break;
            }
            (at, states) = (at + 1, entries.map(|entry| entry & !mark::ACCEL));
        }
        for (lane, state) in lanes.iter_mut().zip(states) {
            (lane.state, lane.rest) = (state, &lane.rest[at..]);
        }
        stopped
    }
}
