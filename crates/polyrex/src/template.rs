use std::cell::Cell;
use std::fmt;
use std::ops::Range;

use polyrex_ir as ir;

use crate::{Captures, Error, Regex, Text, single_byte};

/// A replacement template that has been parsed and checked, to be used many times.
///
/// It belongs to the regex that made it. Using it with one whose groups differ is an
/// [`ErrorKind::Input`](crate::ErrorKind::Input).
///
/// ```
/// use polyrex::{ErrorKind, Flavor, Regex};
///
/// let date = Regex::new(Flavor::Java, r"(\d{4})-(\d\d)")?;
/// let template = date.template("$2/$1")?;
/// assert_eq!(date.replace_all("2024-05", &template)?, "05/2024");
/// assert_eq!(date.template("$3").unwrap_err().kind(), ErrorKind::Template);
/// # Ok::<(), polyrex::Error>(())
/// ```
#[derive(Clone)]
pub struct Template {
    regex: Regex,
    source: Box<str>,
    pub(crate) ir: ir::Template,
}

impl Regex {
    /// Parses `template` in the flavor's own syntax. A bad one is an error now, even in a flavor
    /// that would say so only once something matches.
    pub fn template(&self, template: &str) -> Result<Template, Error> {
        self.check_separator()?;
        Ok(Template {
            ir: self.parse_template(template)?,
            regex: self.clone(),
            source: template.into(),
        })
    }

    pub(crate) fn parse_template(&self, source: &str) -> Result<ir::Template, ir::Error> {
        let options = &self.0.options;
        let parse = |source: &str| {
            (self.flavor().dialect().parse_template)(source, &self.ir().groups, options)
        };
        if options.single_byte {
            single_byte::parse(source.as_bytes(), parse)
        } else {
            parse(source)
        }
    }
}

impl Template {
    /// The template as it was given.
    pub fn as_str(&self) -> &str {
        &self.source
    }

    /// Whether it uses a group other than the whole match. If not, there is no need to find them.
    pub fn needs_groups(&self) -> bool {
        self.ir.needs_groups()
    }

    /// What it gives for one match.
    pub fn expand<T: Text + ?Sized>(&self, groups: &Captures<'_, T>) -> Result<T::Owned, Error> {
        if groups.len() != self.regex.captures_len() {
            return Err(mismatch());
        }
        let mut out = Vec::new();
        self.expand_into(
            groups.text.raw(),
            |index| groups.locations.range(index),
            &mut out,
            |_, _| {},
        )?;
        crate::replace::owned::<T>(out)
    }

    /// Appends to `out` what it gives for a match in `text`, whose spans `group` looks up by number.
    ///
    /// `copied` is told each range of `text` that is copied, and the range of `out` that it becomes.
    /// An editor can use that to keep the original bytes, or the styles, of that text.
    pub fn expand_into(
        &self,
        text: &[u8],
        group: impl Fn(usize) -> Option<Range<usize>>,
        out: &mut Vec<u8>,
        copied: impl FnMut(Range<usize>, Range<usize>),
    ) -> Result<(), Error> {
        let options = &self.regex.0.options;
        let is_sound = Cell::new(true);
        let group = |index: u32| {
            let span = group(index as usize)?;
            is_sound.set(is_sound.get() && text.get(span.clone()).is_some());
            is_sound.get().then_some(span)
        };
        self.ir.expand_traced(text, group, options.single_byte, &options.limits, out, copied)?;
        if is_sound.get() { Ok(()) } else { Err(Error::input("a group lies outside the text")) }
    }

    /// Fails unless the template means the same for `regex` as for its own.
    pub(crate) fn check_fits(&self, regex: &Regex) -> Result<(), Error> {
        let own = &self.regex;
        let fits = std::sync::Arc::ptr_eq(&own.0, &regex.0)
            || own.ir().groups == regex.ir().groups
                && own.0.options.single_byte == regex.0.options.single_byte;
        if fits { Ok(()) } else { Err(mismatch()) }
    }
}

fn mismatch() -> Error {
    Error::input("the template was made for a regex with other groups")
}

impl fmt::Debug for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Template").field(&self.source).finish()
    }
}
