//! What the fuzz targets share: how bytes become a case, and what must hold of every answer.

#![forbid(unsafe_code)]

use std::borrow::Cow;

use polyrex::{Error, ErrorKind, Flavor, Regex};

/// Parts the fields of an input. It is never part of UTF-8. `seed.py` writes the same format.
const SEPARATOR: u8 = 0xFF;

/// The fields of an input. Those that it lacks are empty.
pub fn fields<const N: usize>(data: &[u8]) -> [&[u8]; N] {
    let mut fields = data.splitn(N, |&byte| byte == SEPARATOR);
    std::array::from_fn(|_| fields.next().unwrap_or_default())
}

/// A fuzzer's input: a flavor's name, flags, a pattern, a text and a template.
pub struct Case<'a> {
    flavor: Flavor,
    flags: Cow<'a, str>,
    pattern: Cow<'a, str>,
    /// The haystack, which need not be UTF-8.
    pub text: &'a [u8],
    /// The replacement, which is also the body of the .NET lexer macro `{M}`.
    pub template: Cow<'a, str>,
}

impl<'a> Case<'a> {
    /// Reads `data`. A name that is not among `flavors` picks one by its length.
    pub fn new(flavors: &[Flavor], data: &'a [u8]) -> Case<'a> {
        let [name, flags, pattern, text, template] = fields(data);
        let named = flavors.iter().find(|flavor| flavor.name().as_bytes() == name);
        let [flags, pattern, template] = [flags, pattern, template].map(String::from_utf8_lossy);
        let flavor = *named.unwrap_or(&flavors[name.len() % flavors.len()]);
        Case { flavor, flags, pattern, text, template }
    }

    /// Compiles the pattern, with limits that keep one input from taking the fuzzer's time.
    pub fn compile(&self) -> Option<Regex> {
        let mut builder = Regex::builder(self.flavor, &self.pattern);
        builder.flags(&self.flags).size_limit(1 << 20).step_limit(100_000, 0);
        if self.flavor == Flavor::DotNetLexer {
            builder.define_macro("M", &self.template);
        }
        builder.build().inspect_err(|error| check_error(error, &self.pattern)).ok()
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

/// Compiling gives a sound error, or a regex whose groups lie on character boundaries.
pub fn check_parser(flavors: &[Flavor], data: &[u8]) {
    let case = Case::new(flavors, data);
    let Some(regex) = case.compile() else { return };
    let text = String::from_utf8_lossy(case.text);
    for groups in regex.captures_iter(&*text).flatten() {
        for span in groups.iter().flatten().map(|group| group.range()) {
            assert!(text.get(span.clone()).is_some(), "{span:?} is not in {text:?}");
        }
    }
    let length: usize = regex.split(&*text).flatten().map(str::len).sum();
    assert!(length <= text.len() || regex.ir().rules.split.inserts_groups);
}
