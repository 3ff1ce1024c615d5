//! Searches with a pattern that runs from right to left: one anchored run of the backtracker at each
//! place, from the end of the text to its start.

use super::Matcher;
use super::searcher::Found;
use crate::backtrack::{Cache, Order, Outcome};
use crate::{Extent, Search, Text};

impl Matcher {
    /// The offsets of `search` count from the end of the text, and those of the match from its start.
    #[inline(never)]
    pub(super) fn search_leftwards(
        &self,
        cache: &mut Cache,
        text: &Text<'_>,
        search: &Search,
    ) -> Found {
        let (program, first) = (self.program(Order::Written)?, text.len() - search.start);
        let (last, extent) = match search.extent {
            Extent::Anywhere => (0, Extent::AtStart),
            anchored => (first, anchored),
        };
        let previous_end = text.len() - search.previous_end;
        for start in (last..=first).rev().filter(|&at| text.is_boundary(at)) {
            let must_advance = search.must_advance && start == first;
            let here = Search { start, previous_end, extent, must_advance, ..*search };
            for is_retry in [false, true] {
                match program.search(cache, &self.job(text, &here, start..text.len(), is_retry))? {
                    Outcome::Matched => return Ok(Some(cache.slots()[0]..start)),
                    Outcome::NotFound => break,
                    Outcome::OverBudget(_) => {}
                }
            }
        }
        Ok(None)
    }
}
