//! A regex engine that speaks other engines' languages exactly.
//!
//! Pick a [`Flavor`], and a [`Regex`] accepts the patterns that the original engine accepts and
//! gives its answers. The names follow the `regex` crate. A search returns a [`Result`], because a
//! pattern with backreferences can run into a limit, and a limit is never reported as "no match".
//!
//! ```
//! use polyrex::{Flavor, Regex};
//!
//! // XML Schema matches the whole text.
//! let id = Regex::new(Flavor::Xsd, r"\d{3}-[A-Z]{2}|\d{7}")?;
//! assert!(id.is_match("123-AB")?);
//! assert!(!id.is_match("no. 123-AB")?);
//!
//! let doubled = Regex::builder("java".parse()?, r"(?<w>\w+) \k<w>").flags("iU").build()?;
//! assert_eq!(doubled.replace_all("Déjà déjà vu", "${w}")?, "Déjà vu");
//! # Ok::<(), polyrex::Error>(())
//! ```
//!
//! [`RegexSet`] tells which of many patterns match a text, and [`Lexer`] cuts a text into tokens.
//!
//! # Features
//!
//! Each family of flavors is a cargo feature, on by default: `xsd` (with XPath), `java`, `perl`,
//! `tregexpr`, `posix`, `dotnet-lexer`, `ecmascript`, `python`, `pcre2`, `dotnet`, `re2` and `rust`.
//! `serde` makes [`Flavor`] and [`Error`] serialisable.
//! `langdef` adds the module of that name, which loads a lexer from a SyntaxEditor definition.

#![forbid(unsafe_code)]
// Without any family `Flavor` has no values, and no code that takes one can run.
#![cfg_attr(
    not(any(
        feature = "dotnet",
        feature = "dotnet-lexer",
        feature = "ecmascript",
        feature = "java",
        feature = "pcre2",
        feature = "perl",
        feature = "posix",
        feature = "python",
        feature = "re2",
        feature = "rust",
        feature = "tregexpr",
        feature = "xsd"
    )),
    allow(unreachable_code, unused_mut, unused_variables)
)]

mod alphabet;
mod analyzer;
mod backtracking;
mod builder;
mod captures;
mod column;
mod comparison;
mod error;
mod explain;
mod flavor;
mod found;
mod fuzzy;
mod haystack;
mod input;
mod iter;
#[cfg(feature = "langdef")]
pub mod langdef;
pub mod lexer;
mod lines;
mod names;
mod offsets;
mod regex;
mod replace;
mod search;
mod set;
mod side_by_side;
mod single_byte;
mod split;
mod stack;
mod template;
mod translate;
mod variants;
mod warning;
mod whole;

pub use crate::alphabet::Alphabet;
pub use crate::analyzer::{Analyzer, Relation, Relationship, relate};
pub use crate::backtracking::{Backtracking, Growth, Overlap, StepCount, backtracking};
pub use crate::builder::RegexBuilder;
pub use crate::captures::{CaptureLocations, Captures};
pub use crate::column::{Column, ColumnError, ColumnOffset};
pub use crate::comparison::{Cause, Comparison, Difference, Meaning, Pairing, Verdict, compare};
pub use crate::error::{Error, ErrorKind, Limit};
pub use crate::explain::{Explanation, Part, explain};
pub use crate::flavor::{Flavor, escape, escape_template};
pub use crate::found::Match;
pub use crate::fuzzy::{Edit, EditCosts, EditKind, FuzzyMatch, FuzzyRegex};
pub use crate::haystack::{Haystack, Text};
pub use crate::input::Input;
pub use crate::iter::{CaptureMatches, Matches};
#[doc(inline)]
pub use crate::lexer::Lexer;
pub use crate::lines::LineSearcher;
pub use crate::offsets::Offsets;
pub use crate::regex::Regex;
pub use crate::replace::{NoExpand, Replacer};
pub use crate::search::SearchMatches;
pub use crate::set::{RegexSet, SetMatches};
pub use crate::side_by_side::{Agreement, Outcome, SideBySide};
pub use crate::split::Split;
pub use crate::template::Template;
pub use crate::translate::{Refusal, Target, Translation, Translator};
pub use crate::warning::Warning;
