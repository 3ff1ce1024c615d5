use std::borrow::Cow;

use polyrex_ir as ir;
use polyrex_syntax::Options;

use crate::{Captures, Error, Haystack, Regex, Template, Text};

/// What takes the place of a match: a template in the flavor's own syntax (`&str`, `String`), a
/// compiled [`Template`], fixed text ([`NoExpand`]), or a closure from [`Captures`] to text.
pub trait Replacer<T: Text + ?Sized = str>: sealed::Replacer<T> {}

impl<T: Text + ?Sized, R: sealed::Replacer<T>> Replacer<T> for R {}

/// A replacement that is used as it stands, whatever `$`, `&` or `\` it holds.
#[derive(Debug)]
pub struct NoExpand<'t, T: Text + ?Sized = str>(pub &'t T);

impl<T: Text + ?Sized> Clone for NoExpand<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for NoExpand<'_, T> {}

mod sealed {
    use super::{Captures, Cow, NoExpand, Template, Text};

    pub enum Source<'a> {
        Template(&'a str),
        Compiled(&'a Template),
        Fixed(&'a [u8]),
        Computed,
    }

    pub trait Replacer<T: Text + ?Sized> {
        fn source(&self) -> Source<'_>;

        fn compute(&mut self, _groups: &Captures<'_, T>, _out: &mut Vec<u8>) {}
    }

    macro_rules! templates {
        ($($template:ty),*) => {$(
            impl<T: Text + ?Sized> Replacer<T> for $template {
                fn source(&self) -> Source<'_> {
                    Source::Template(self)
                }
            }
        )*};
    }

    templates!(&str, String, &String, Cow<'_, str>, &Cow<'_, str>);

    impl<T: Text + ?Sized> Replacer<T> for &Template {
        fn source(&self) -> Source<'_> {
            Source::Compiled(self)
        }
    }

    impl<T: Text + ?Sized> Replacer<T> for NoExpand<'_, T> {
        fn source(&self) -> Source<'_> {
            Source::Fixed(self.0.raw())
        }
    }

    impl<T, F, R> Replacer<T> for F
    where
        T: Text + ?Sized,
        F: FnMut(&Captures<'_, T>) -> R,
        R: AsRef<T>,
    {
        fn source(&self) -> Source<'_> {
            Source::Computed
        }

        fn compute(&mut self, groups: &Captures<'_, T>, out: &mut Vec<u8>) {
            out.extend_from_slice(self(groups).as_ref().raw());
        }
    }
}

use sealed::Source;

impl Regex {
    /// Replaces the first match. Without one, the text comes back borrowed.
    pub fn replace<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
        replacer: impl Replacer<H::Text>,
    ) -> Result<Cow<'h, H::Text>, Error> {
        self.replacen(haystack, 1, replacer)
    }

    /// Replaces every match.
    ///
    /// ```
    /// use polyrex::{Captures, Flavor, NoExpand, Regex};
    ///
    /// let java = Regex::new(Flavor::Java, r"(\w+)@(\w+)")?;
    /// assert_eq!(java.replace_all("me@home", "$2: $1")?, "home: me");
    /// assert_eq!(java.replace_all("me@home", NoExpand("$2"))?, "$2");
    /// assert_eq!(java.replace_all("me@home", |groups: &Captures| groups[1].to_uppercase())?, "ME");
    ///
    /// let sed = Regex::new(Flavor::Bre, r"\(a*\)c")?;
    /// assert_eq!(sed.replace_all("baac", r"[&|\1]")?, "b[aac|aa]");
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn replace_all<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
        replacer: impl Replacer<H::Text>,
    ) -> Result<Cow<'h, H::Text>, Error> {
        self.replacen(haystack, 0, replacer)
    }

    /// Replaces the first `limit` matches, or all of them if `limit` is 0.
    pub fn replacen<'h, H: Haystack + ?Sized>(
        &self,
        haystack: &'h H,
        limit: usize,
        mut replacer: impl Replacer<H::Text>,
    ) -> Result<Cow<'h, H::Text>, Error> {
        let text = haystack.as_text();
        let limit = if limit == 0 { usize::MAX } else { limit };
        let Some(replaced) = self.replaced(text, limit, &mut replacer)? else {
            return Ok(Cow::Borrowed(text));
        };
        owned::<H::Text>(replaced).map(Cow::Owned)
    }

    /// What `template` gives for one match of this regex. It stands for the `regex` crate's
    /// `Captures::expand`, since the syntax of a template is the flavor's.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let pair = Regex::new(Flavor::Ere, "([a-z]+)=([0-9]+)")?;
    /// let groups = pair.captures("so a=1")?.unwrap();
    /// assert_eq!(pair.expand(&groups, r"\2 is \1")?, "1 is a");
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn expand<T: Text + ?Sized>(
        &self,
        groups: &Captures<'_, T>,
        template: &str,
    ) -> Result<T::Owned, Error> {
        let (template, mut out) = (self.parse_template(template)?, Vec::new());
        let group = |index: u32| groups.locations.range(index as usize);
        template.expand(
            groups.text.raw(),
            group,
            self.0.options.single_byte,
            &self.0.options.limits,
            &mut out,
        )?;
        owned::<T>(out)
    }

    /// The new text, or `None` if nothing matched.
    fn replaced<T: Text + ?Sized>(
        &self,
        text: &T,
        limit: usize,
        replacer: &mut dyn sealed::Replacer<T>,
    ) -> Result<Option<Vec<u8>>, Error> {
        self.check_separator()?;
        let (parsed, needs_groups) = match replacer.source() {
            Source::Template(source) => match self.parse_template(source) {
                Ok(template) => {
                    let needs_groups = template.needs_groups();
                    (template, needs_groups)
                }
                Err(_) if self.forgives_bad_template(text)? => return Ok(None),
                Err(error) => return Err(error.into()),
            },
            Source::Compiled(template) => {
                template.check_fits(self)?;
                (ir::Template::default(), template.needs_groups())
            }
            Source::Fixed(_) => (ir::Template::default(), false),
            Source::Computed => (ir::Template::default(), true),
        };
        let (bytes, groups_len) = (text.raw(), self.captures_len());
        let mut matches = self.iter(&self.0.matcher, text, 0);
        let mut groups = self.wrap(text, self.capture_locations());
        // From right to left, the result is written in a mirror and turned round at the end.
        let (mut replaced, mut rest, is_mirrored) = (None, 0..bytes.len(), self.is_right_to_left());
        for _ in 0..limit {
            let found = match needs_groups {
                true => matches.captures(groups.locations.slots_for(groups_len))?,
                false => matches.find()?,
            };
            let Some(found) = found else { break };
            let out = replaced.get_or_insert_with(|| Vec::with_capacity(bytes.len()));
            if is_mirrored {
                out.extend(bytes[found.end..rest.end].iter().rev());
                rest.end = found.start;
            } else {
                out.extend_from_slice(&bytes[rest.start..found.start]);
                rest.start = found.end;
            }
            let written = out.len();
            let group = |index: u32| match index {
                0 => Some(found.clone()),
                _ => groups.locations.range(index as usize),
            };
            let Options { single_byte, limits, .. } = &self.0.options;
            match replacer.source() {
                Source::Template(_) => parsed.expand(bytes, group, *single_byte, limits, out)?,
                Source::Compiled(it) => it.ir.expand(bytes, group, *single_byte, limits, out)?,
                Source::Fixed(fixed) => out.extend_from_slice(fixed),
                Source::Computed => replacer.compute(&groups, out),
            }
            if is_mirrored {
                out[written..].reverse();
            }
        }
        if let Some(out) = &mut replaced {
            if is_mirrored {
                out.extend(bytes[rest].iter().rev());
                out.reverse();
            } else {
                out.extend_from_slice(&bytes[rest]);
            }
        }
        Ok(replaced)
    }

    fn forgives_bad_template<T: Text + ?Sized>(&self, text: &T) -> Result<bool, ir::Error> {
        let search = polyrex_matcher::Search::from(0);
        Ok(self.ir().rules.checks_template_on_match
            && !self.0.matcher.is_match(self.engine_text(text), search)?)
    }

    /// Fails if the flavor refuses to replace or split with this pattern.
    pub(crate) fn check_separator(&self) -> Result<(), Error> {
        if let Some(code) = self.ir().rules.empty_separator_error
            && self.is_match("")?
        {
            let span = ir::Span::new(0, self.as_str().len());
            let message = "a pattern that matches the empty text cannot replace or split";
            return Err(ir::Error::syntax(span, message).with_code(code).into());
        }
        Ok(())
    }
}

pub(crate) fn owned<T: Text + ?Sized>(bytes: Vec<u8>) -> Result<T::Owned, Error> {
    T::from_raw(bytes)
        .ok_or_else(|| Error::input("the result is not UTF-8; search the text's bytes"))
}
