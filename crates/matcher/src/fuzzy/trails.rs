//! The edits of every path, as lists that share their beginnings.
//!
//! Keeping the whole table to trace back through would take memory for each character of the match.
//! Here the edits of paths that have died are swept away, so it takes memory only for living ones.

use polyrex_ir::{Error, Limit};

use super::EditKind;
use super::column::Thread;
use crate::tuning::EDITS_BEFORE_SWEEPING;

/// A trail is the number of its last link, counted from 1.
#[derive(Default)]
pub(super) struct Trails {
    links: Vec<Link>,
    /// How many the last sweep left.
    kept: usize,
}

#[derive(Clone, Copy)]
struct Link {
    before: usize,
    kind: EditKind,
    /// The position after the edit.
    end: usize,
}

impl Trails {
    pub(super) const EMPTY: usize = 0;

    pub(super) fn extend(&mut self, trail: usize, kind: EditKind, end: usize) -> usize {
        self.links.push(Link { before: trail, kind, end });
        self.links.len()
    }

    /// The edits of `trail` from the last to the first, each with the position after it.
    pub(super) fn backwards(&self, trail: usize) -> impl Iterator<Item = (EditKind, usize)> {
        let link = |trail: usize| self.links.get(trail.checked_sub(1)?);
        std::iter::successors(link(trail), move |last| link(last.before))
            .map(|link| (link.kind, link.end))
    }

    /// Drops the links that none of `threads` has, whenever their number has doubled.
    pub(super) fn tidy(&mut self, threads: &mut [Thread], limit: usize) -> Result<(), Error> {
        if self.links.len() > 2 * self.kept + EDITS_BEFORE_SWEEPING {
            self.sweep(threads);
        }
        if size_of_val(&self.links[..]) > limit {
            return Err(Error::limit(Limit::BacktrackMemory, limit));
        }
        Ok(())
    }

    fn sweep(&mut self, threads: &mut [Thread]) {
        let mut is_alive = vec![false; self.links.len() + 1];
        threads.iter().for_each(|thread| is_alive[thread.trail] = true);
        for (index, link) in self.links.iter().enumerate().rev() {
            is_alive[link.before] |= is_alive[index + 1];
        }
        let mut renumbered = vec![Trails::EMPTY; is_alive.len()];
        for (trail, link) in (1..).zip(std::mem::take(&mut self.links)) {
            if is_alive[trail] {
                renumbered[trail] = self.extend(renumbered[link.before], link.kind, link.end);
            }
        }
        threads.iter_mut().for_each(|thread| thread.trail = renumbered[thread.trail]);
        self.kept = self.links.len();
    }
}
