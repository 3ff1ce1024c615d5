use std::ops::Range;

use polyrex_ir::{Error, Limit, Limits, Pattern, Scope};

use crate::{Extent, Search, Text, reference};

/// A compiled pattern.
#[derive(Debug)]
pub struct Matcher {
    pattern: Pattern,
}

/// A matcher at work on one text.
#[derive(Debug)]
pub struct Searcher<'m, 'h> {
    matcher: &'m Matcher,
    text: Text<'h>,
}

impl Matcher {
    /// Compiles `pattern`.
    pub fn new(pattern: Pattern, _limits: Limits, _single_byte: bool) -> Result<Matcher, Error> {
        Ok(Matcher { pattern })
    }

    /// The pattern that was compiled.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Why a search might take more than linear time.
    pub fn obstacle_to_linear_time(&self) -> Option<Error> {
        Some(Error::new(polyrex_ir::ErrorKind::NotLinear, "the reference matcher backtracks"))
    }

    /// Whether there is a match.
    pub fn is_match(&self, text: Text<'_>, search: Search) -> Result<bool, Error> {
        self.searcher(text).is_match(search)
    }

    /// Starts work on `text`.
    pub fn searcher<'h>(&self, text: Text<'h>) -> Searcher<'_, 'h> {
        Searcher { matcher: self, text }
    }
}

impl<'h> Searcher<'_, 'h> {
    /// The text being searched.
    pub fn text(&self) -> Text<'h> {
        self.text
    }

    /// Whether there is a match.
    pub fn is_match(&mut self, search: Search) -> Result<bool, Error> {
        Ok(self.find(search)?.is_some())
    }

    /// The span of the match.
    pub fn find(&mut self, search: Search) -> Result<Option<Range<usize>>, Error> {
        self.captures(search, &mut [])
    }

    /// The span of the match, with its groups in `slots`.
    pub fn captures(
        &mut self,
        mut search: Search,
        slots: &mut [usize],
    ) -> Result<Option<Range<usize>>, Error> {
        if self.matcher.pattern.rules.scope == Scope::WholeText {
            if search.start > 0 {
                return Ok(None);
            }
            search.extent = Extent::ToEnd;
        }
        let found = reference::search(&self.matcher.pattern, self.text, search)
            .map_err(|_| Error::limit(Limit::Steps, "the reference matcher"))?;
        Ok(found.map(|found| {
            slots.iter_mut().zip(&found).for_each(|(slot, value)| *slot = *value);
            found[0]..found[1]
        }))
    }
}
