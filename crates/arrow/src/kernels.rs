use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use arrow_array::{ArrayRef, Datum, LargeStringArray};
use polyrex::{Flavor, Regex};

use crate::argument::{Integers, Strings};
use crate::cache::Cache;
use crate::error::Error;
use crate::search;

type Compile = dyn Fn(&str) -> Result<Regex, polyrex::Error> + Send + Sync;

/// The kernels of one flavor. The [crate's page](crate#arguments) says what arguments they take.
///
/// It keeps the 128 patterns that it used last compiled, so make one and use it for every batch.
/// Threads can share it.
///
/// ```
/// use arrow_array::{BooleanArray, StringArray, StringViewArray, cast::AsArray};
/// use polyrex::Flavor;
/// use polyrex_arrow::Kernels;
///
/// let ids = StringViewArray::from(vec!["123-AB", "no. 123-AB"]);
/// let facet = StringArray::new_scalar(r"\d{3}-[A-Z]{2}");
/// let valid = Kernels::new(Flavor::Xsd).is_match(&ids, &facet)?;
/// assert_eq!(valid.as_boolean(), &BooleanArray::from(vec![true, false]));
/// # Ok::<(), polyrex_arrow::Error>(())
/// ```
pub struct Kernels {
    compile: Box<Compile>,
    cache: Mutex<Cache>,
}

impl Kernels {
    /// Kernels that read patterns as `flavor`, without flags and with the default limits.
    pub fn new(flavor: Flavor) -> Kernels {
        Kernels::with_compiler(move |pattern| Regex::new(flavor, pattern))
    }

    /// Kernels that compile patterns with `compile`, which can set flags and limits.
    pub fn with_compiler(
        compile: impl Fn(&str) -> Result<Regex, polyrex::Error> + Send + Sync + 'static,
    ) -> Kernels {
        Kernels { compile: Box::new(compile), cache: Mutex::default() }
    }

    /// Compiles `pattern` as the kernels do, and keeps it for them. A planner can check a literal so.
    pub fn compile(&self, pattern: &str) -> Result<Regex, Error> {
        if let Some(regex) = self.cache().get(pattern) {
            return Ok(regex);
        }
        // The lock is not held here, so that a slow pattern does not hold up other threads.
        let regex = (self.compile)(pattern).map_err(|it| Error::from(it).with_pattern(pattern))?;
        self.cache().insert(pattern, regex.clone());
        Ok(regex)
    }

    /// The flavor's usual test, [`Regex::is_match`], as `Boolean`.
    pub fn is_match(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        self.call(text, pattern, &[], search::is_match)
    }

    /// The number of matches, as `Int32`.
    pub fn count(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        self.call(text, pattern, &[], search::count)
    }

    /// Where the first match starts, in code points from 1, as `Int32`. It is 0 if there is none.
    pub fn position(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        self.call(text, pattern, &[], search::position)
    }

    /// A group of the first match, or null if there is no match or the group took no part.
    ///
    /// A group that the pattern lacks is an error in a row that matches.
    pub fn extract(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        group: &dyn Datum,
    ) -> Result<ArrayRef, Error> {
        let groups = Integers::new(group)?;
        self.call(text, pattern, &[Some(group)], |call| search::extract(call, groups, as_it_is))
    }

    /// A `List` with a group of every match, in the order of [`Regex::captures_iter`]. An item is
    /// null where the group took no part.
    ///
    /// A group that the pattern lacks is an error in a row that matches.
    pub fn extract_all(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        group: &dyn Datum,
    ) -> Result<ArrayRef, Error> {
        let groups = Integers::new(group)?;
        self.call(text, pattern, &[Some(group)], |call| search::extract_all(call, groups, as_it_is))
    }

    /// A `Struct` with every group of the first match from group 0 on, or null if there is no match.
    ///
    /// A field has its group's name, or its number if it has no name or an earlier group has the
    /// same. The pattern decides the type of the result, so it cannot be a column.
    pub fn groups(&self, text: &dyn Datum, pattern: &str) -> Result<ArrayRef, Error> {
        let (regex, pattern) = (self.compile(pattern)?, LargeStringArray::new_scalar(pattern));
        self.call(text, &pattern, &[], |call| search::groups(call, &regex))
    }

    /// The text with every match replaced by a template in the flavor's own syntax.
    ///
    /// A bad template is an error in a row that matches.
    pub fn replace(
        &self,
        text: &dyn Datum,
        pattern: &dyn Datum,
        template: &dyn Datum,
    ) -> Result<ArrayRef, Error> {
        let templates = Strings::new(template)?;
        self.call(text, pattern, &[Some(template)], |call| {
            search::replace(call, &templates, Integers::Scalar(1))
        })
    }

    /// A `List` of the pieces of [`Regex::split`]. An inserted group that took no part is null.
    pub fn split(&self, text: &dyn Datum, pattern: &dyn Datum) -> Result<ArrayRef, Error> {
        self.call(text, pattern, &[], |call| {
            search::split(call, |row, out| {
                let pieces = row.regex.split(row.text).with_unset_groups();
                out.push(row.index, pieces.map(|piece| Ok(piece?)))
            })
        })
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn as_it_is(group: Option<&str>) -> Option<&str> {
    group
}

impl fmt::Debug for Kernels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Kernels").finish_non_exhaustive()
    }
}
