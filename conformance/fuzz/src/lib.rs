//! What the fuzz targets share: how bytes become a case, and what must hold of every answer.

#![forbid(unsafe_code)]

use std::borrow::Cow;
use std::ops::Range;

use polyrex::{Error, ErrorKind, Flavor, NoExpand, Regex, RegexBuilder};

/// Parts the fields of an input. It is never part of UTF-8. `seed.py` writes the same format.
const SEPARATOR: u8 = 0xFF;

/// The fields of an input. Those that it lacks are empty.
pub fn fields<const N: usize>(data: &[u8]) -> [&[u8]; N] {
    let mut fields = data.splitn(N, |&byte| byte == SEPARATOR);
    std::array::from_fn(|_| fields.next().unwrap_or_default())
}

/// A name that is not among `flavors` picks one by its length.
pub fn flavor_named(flavors: &[Flavor], name: &[u8]) -> Flavor {
    let named = flavors.iter().find(|flavor| flavor.name().as_bytes() == name);
    *named.unwrap_or(&flavors[name.len() % flavors.len()])
}

/// Sets limits that keep one input from taking the fuzzer's time.
pub fn limit(builder: &mut RegexBuilder) {
    builder.size_limit(1 << 20).step_limit(100_000, 0);
}

/// A fuzzer's input: a flavor's name, flags, a pattern, a text and a template.
pub struct Case<'a> {
    /// The flavor that the pattern is read in.
    pub flavor: Flavor,
    flags: Cow<'a, str>,
    /// The pattern.
    pub pattern: Cow<'a, str>,
    /// The haystack, which need not be UTF-8.
    pub text: &'a [u8],
    /// The replacement, which is also the body of the .NET lexer macro `{M}`.
    pub template: Cow<'a, str>,
}

impl<'a> Case<'a> {
    /// Reads `data`, as a case of one of `flavors`.
    pub fn new(flavors: &[Flavor], data: &'a [u8]) -> Case<'a> {
        let [name, flags, pattern, text, template] = fields(data);
        let [flags, pattern, template] = [flags, pattern, template].map(String::from_utf8_lossy);
        Case { flavor: flavor_named(flavors, name), flags, pattern, text, template }
    }

    /// The pattern with its flags and the fuzzer's limits.
    pub fn builder(&self) -> RegexBuilder {
        let mut builder = Regex::builder(self.flavor, &self.pattern);
        limit(builder.flags(&self.flags));
        if self.flavor == Flavor::DotNetLexer {
            builder.define_macro("M", &self.template);
        }
        builder
    }

    /// Compiles the pattern, and checks the error if there is one.
    pub fn compile(&self) -> Option<Regex> {
        self.builder().build().inspect_err(|error| check_error(error, &self.pattern)).ok()
    }
}

/// An error has a message, and a span that can be cut out of its `source`.
pub fn check_error(error: &Error, source: &str) {
    assert!(!error.to_string().is_empty());
    let is_about_source = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Template);
    if let Some(span) = error.span().filter(|_| is_about_source) {
        assert!(source.get(span.clone()).is_some(), "{span:?} is not in {source:?}: {error}");
    }
}

/// Compiling gives a sound error, or a regex whose searches are sound.
pub fn check_parser(flavors: &[Flavor], data: &[u8]) {
    let case = Case::new(flavors, data);
    if let Some(regex) = case.compile() {
        check_searches(&regex, &String::from_utf8_lossy(case.text), &case.template);
    }
}

/// What must hold of every way to search `text`. Any of them may end in an error.
pub fn check_searches(regex: &Regex, text: &str, template: &str) {
    // A reversed range, or one that cuts a character, is not in the text.
    let check_span = |span: Range<usize>| {
        assert!(text.get(span.clone()).is_some(), "{span:?} is not in {text:?}");
    };
    let middle = (text.len() / 2..).find(|&at| text.is_char_boundary(at)).expect("the end is one");
    for start in [0, middle] {
        let mut previous: Option<Range<usize>> = None;
        let mut matches: Vec<_> = regex.find_iter_at(text, start).flatten().collect();
        if regex.is_right_to_left() {
            matches.reverse();
        }
        for found in matches.iter().map(|found| found.range()) {
            check_span(found.clone());
            let from = previous.as_ref().map_or(start, |previous| previous.end);
            assert!(found.start >= from, "{found:?} starts before the search, at {from}");
            assert_ne!(previous.replace(found.clone()), Some(found), "iteration stands still");
        }
        if let Ok(Some(found)) = regex.find_at(text, start) {
            check_span(found.range());
            assert!(found.start() >= start, "{found:?} starts before the search, at {start}");
        }
    }
    for groups in regex.captures_iter(text).flatten().chain(regex.full_match(text).ok().flatten()) {
        groups.iter().flatten().for_each(|group| check_span(group.range()));
    }
    _ = regex.replace_all(text, template);
    if let Ok(rest) = regex.replace_all(text, NoExpand("")) {
        assert!(rest.len() <= text.len(), "deleting the matches of {text:?} leaves {rest:?}");
    }
    let length: usize = regex.split(text).flatten().map(str::len).sum();
    assert!(length <= text.len() || regex.ir().rules.split.inserts_groups);
}
