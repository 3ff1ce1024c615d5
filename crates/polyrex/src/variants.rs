//! The other forms of a pattern that an [`Input`](crate::Input) or a partial match can ask for.
//! Each is compiled when it is first needed.

use std::sync::OnceLock;

use polyrex_ir::{self as ir, Bounds, Pattern};
use polyrex_matcher::Matcher;

use crate::{Regex, RegexBuilder};

/// How a form differs from the pattern as it was built.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) not_line_start: bool,
    pub(crate) not_line_end: bool,
    /// With the default, the range is searched as a slice, and the pattern stays as it is.
    pub(crate) bounds: Bounds,
    pub(crate) ends_with_range: bool,
}

/// One for each combination of the five choices of a [`Variant`].
const VARIANTS: usize = 1 << 5;

type Lazy = OnceLock<Result<Box<Matcher>, ir::Error>>;

#[derive(Default)]
pub(crate) struct Variants {
    for_inputs: [Lazy; VARIANTS],
    partial: Lazy,
}

impl Variant {
    fn index(self) -> usize {
        let Bounds { anchors_see_beyond, lookaround_sees_beyond } = self.bounds;
        [
            self.not_line_start,
            self.not_line_end,
            anchors_see_beyond,
            lookaround_sees_beyond,
            self.ends_with_range,
        ]
        .into_iter()
        .fold(0, |index, choice| index << 1 | usize::from(choice))
    }
}

impl Variants {
    pub(crate) fn compiled(&self) -> impl Iterator<Item = &Matcher> {
        self.for_inputs.iter().chain([&self.partial]).filter_map(|lazy| lazy.get()?.as_deref().ok())
    }
}

impl Regex {
    pub(crate) fn variant(&self, variant: Variant) -> Result<&Matcher, ir::Error> {
        if variant == Variant::default() {
            return Ok(&self.0.matcher);
        }
        self.compile_once(&self.variants().for_inputs[variant.index()], |builder| {
            if variant.not_line_start {
                builder.not_line_start(true);
            }
            if variant.not_line_end {
                builder.not_line_end(true);
            }
            let (pattern, _) = builder.parse()?;
            match variant.bounds == Bounds::default() {
                true => Ok(pattern),
                false => pattern.within_range(variant.bounds, variant.ends_with_range),
            }
        })
    }

    /// Matches the texts on which the pattern runs out of input.
    pub(crate) fn partial(&self) -> Result<&Matcher, ir::Error> {
        self.compile_once(&self.variants().partial, |_| self.ir().partial(&self.0.options.limits))
    }

    fn variants(&self) -> &Variants {
        self.0.variants.get_or_init(Box::default)
    }

    fn compile_once<'a>(
        &self,
        lazy: &'a Lazy,
        pattern: impl Fn(&mut RegexBuilder) -> Result<Pattern, ir::Error> + Sync,
    ) -> Result<&'a Matcher, ir::Error> {
        let compile = || {
            let (builder, options) = (self.to_builder(), &self.0.options);
            let matcher = builder.with_room(|| {
                Matcher::new(pattern(&mut builder.clone())?, options.limits, options.single_byte)
            });
            matcher.map(Box::new)
        };
        lazy.get_or_init(compile).as_deref().map_err(ir::Error::clone)
    }
}
