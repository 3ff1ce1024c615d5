//! Finds the escapes that mean less than they seem to, such as `\t` where it is the letter `t`.
//!
//! No dialect is asked which those are. An escape is suspect if the flavor reads it the same without
//! its backslash, and the same test says which flags and flavors give it a meaning.

use std::collections::HashSet;
use std::fmt;
use std::ops::Range;

use polyrex_ir::{CharSet, Kind, Node};
use polyrex_syntax::Switch;

use crate::{Flavor, RegexBuilder};

/// The most different escapes of one pattern that are tried.
const MOST_ESCAPES: usize = 256;
/// The most bytes of letters and digits, and of braces, that can belong to an escape.
const LONGEST_NUMBER: usize = 8;
const LONGEST_NAME: usize = 64;
/// A hint names up to three flavors, and these first.
const BEST_KNOWN: [&str; 5] = ["perl", "pcre2", "java", "python", "ecmascript"];
/// Spellings that are valid in some flavor, for the escapes that are not valid alone.
const EXAMPLES: [&str; 8] =
    [r"\cA", r"(a)\g1", r"(?<n>a)\k<n>", r"\o{1}", r"\p{L}", r"\P{L}", r"\u0041", r"\x41"];

/// Something that is valid in a pattern, but probably not what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The bytes of the pattern that it is about.
    pub span: Range<usize>,
    /// How the flavor reads them. The wording may change between releases.
    pub message: String,
    /// What to do about it.
    pub hint: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.message, self.hint)
    }
}

/// A backslash, a letter, and what may be its argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Escape<'a> {
    /// What follows the backslash.
    text: &'a str,
    in_class: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Letter,
    BackslashAndLetter,
    Meaningful,
}

impl RegexBuilder {
    /// What is doubtful in the pattern, in order. A pattern that is not valid has no warnings.
    ///
    /// There is one for each letter whose backslash has no effect, or in brackets is itself a member.
    /// Later releases may warn of more.
    ///
    /// ```
    /// use polyrex::{Flavor, Regex};
    ///
    /// let warnings = Regex::builder(Flavor::GnuBre, r"a\tb").warnings();
    /// assert_eq!(warnings[0].span, 1..3);
    /// assert!(Regex::builder(Flavor::GnuBre, r"a\tb").flags("s").warnings().is_empty());
    /// ```
    pub fn warnings(&self) -> Vec<Warning> {
        if !self.pattern.windows(2).any(|pair| pair[0] == b'\\' && pair[1].is_ascii_alphabetic()) {
            return Vec::new();
        }
        self.with_room(|| match self.parse() {
            Ok((pattern, _)) => self.warnings_in(&pattern.root),
            Err(_) => Vec::new(),
        })
    }

    fn warnings_in(&self, root: &Node) -> Vec<Warning> {
        // Only the text of a set can hold one. That leaves out comments and quotations.
        let sets = root.descendants().filter(|node| matches!(node.kind(), Kind::Set(_)));
        let mut spans: Vec<_> = sets.map(|node| node.span().range()).collect();
        spans.sort_unstable_by_key(|span| span.start);
        spans.dedup();
        let mut probe = self.clone();
        probe.pattern = Vec::new();
        probe.whole_words(false).whole_text(false);
        let (mut warnings, mut tried, mut letters) = (Vec::new(), HashSet::new(), HashSet::new());
        for (at, escape) in spans.into_iter().flat_map(|span| escapes(&self.pattern, span)) {
            if tried.len() < MOST_ESCAPES
                && !letters.contains(escape.letter())
                && tried.insert(escape)
                && let Some(message) = escape.complaint(&probe)
            {
                letters.insert(escape.letter());
                warnings.push(Warning { span: at..at + 2, message, hint: escape.hint(&probe) });
            }
        }
        warnings
    }
}

/// The escapes of letters that start within `span`, each with its offset.
fn escapes(pattern: &[u8], span: Range<usize>) -> impl Iterator<Item = (usize, Escape<'_>)> {
    let (in_class, mut is_escaped) = (pattern.get(span.start) == Some(&b'['), false);
    span.filter_map(move |at| {
        let follows_backslash = is_escaped;
        is_escaped = !is_escaped && *pattern.get(at)? == b'\\';
        let rest = pattern.get(at..).filter(|_| follows_backslash)?;
        rest.first().filter(|byte| byte.is_ascii_alphabetic())?;
        let run = rest.iter().take(1 + LONGEST_NUMBER).take_while(|it| it.is_ascii_alphanumeric());
        let close = || rest.iter().take(LONGEST_NAME).position(|&byte| byte == b'}');
        let braces = (rest.get(1) == Some(&b'{')).then(close).flatten();
        let text = str::from_utf8(&rest[..braces.map_or(run.count(), |at| at + 1)]).ok()?;
        Some((at - 1, Escape { text, in_class }))
    })
}

impl<'a> Escape<'a> {
    fn letter(self) -> &'a str {
        &self.text[..1]
    }

    /// How the flavor and the flags of `builder` read it, if they take it at all.
    fn reading(self, builder: &RegexBuilder) -> Option<Reading> {
        let read = |backslash: &str| match self.in_class {
            true => tree(builder, &format!("[{backslash}{}]", self.text)),
            false => tree(builder, &format!("{backslash}{}", self.text)),
        };
        let members = |root: &Node| match root.items().last()?.kind() {
            Kind::Set(set) if self.in_class => Some(set.clone()),
            _ => None,
        };
        let with = read("\\")?;
        let Some(without) = read("") else { return Some(Reading::Meaningful) };
        let and_backslash = members(&without).map(|set| set.union(&CharSet::single('\\')));
        Some(if with == without {
            Reading::Letter
        } else if and_backslash.is_some() && members(&with) == and_backslash {
            Reading::BackslashAndLetter
        } else {
            Reading::Meaningful
        })
    }

    fn complaint(self, builder: &RegexBuilder) -> Option<String> {
        let (letter, flavor) = (self.letter(), builder.flavor);
        match self.reading(builder)? {
            Reading::Letter => {
                Some(format!("`\\{letter}` is just the letter {letter} in {flavor}"))
            }
            Reading::BackslashAndLetter => Some(format!(
                "in brackets, `\\{letter}` is a backslash and the letter {letter} in {flavor}"
            )),
            Reading::Meaningful => None,
        }
    }

    fn hint(self, builder: &RegexBuilder) -> String {
        let is_meaningful =
            |builder: &RegexBuilder| self.reading(builder) == Some(Reading::Meaningful);
        let flags = builder.flavor.dialect().flags.iter();
        let flags = flags.filter(|flag| flag.switch != Some(Switch::Literal)).filter(|flag| {
            // It may have to take the place of the flags that are set.
            let choices =
                [format!("{}{}", flag.letters, builder.options.flags), flag.letters.into()];
            choices.iter().any(|letters| is_meaningful(builder.clone().flags(letters)))
        });
        let flags: Vec<_> = flags.map(|flag| format!("`{}`", flag.letters)).collect();
        if !flags.is_empty() {
            return format!("the flag {} gives it a meaning", flags.join(" or "));
        }
        if (Escape { in_class: false, ..self }).reading(builder) == Some(Reading::Meaningful) {
            return "it has a meaning outside brackets".to_owned();
        }
        let example = EXAMPLES.iter().find(|it| it.contains(&format!("\\{}", self.letter())));
        let knows = |&flavor: &Flavor| {
            let other = RegexBuilder::new(flavor, "");
            let Some(example) = example else { return is_meaningful(&other) };
            let with = tree(&other, example);
            with.is_some() && with != tree(&other, &example.replace('\\', ""))
        };
        let mut flavors = Vec::from(Flavor::ALL);
        flavors.sort_by_key(|it| BEST_KNOWN.iter().take_while(|&&name| name != it.name()).count());
        flavors.retain(|&flavor| flavor != builder.flavor);
        let names: Vec<_> = flavors.into_iter().filter(knows).take(3).map(Flavor::name).collect();
        match names.is_empty() {
            true => "drop the backslash if the letter is meant".to_owned(),
            false => format!("it has a meaning in {}", names.join(", ")),
        }
    }
}

/// What `builder` would make of another pattern.
fn tree(builder: &RegexBuilder, pattern: &str) -> Option<Node> {
    let mut builder = builder.clone();
    builder.pattern = pattern.into();
    Some(builder.parse().ok()?.0.root)
}
