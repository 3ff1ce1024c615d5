use std::fmt;
use std::ops::Range;

use polyrex_analysis::{describe, describe_rules};

use crate::{Error, Regex};

/// Says in plain words what `regex` means in its flavor, and how polyrex runs it.
///
/// The words are for people, and may change between releases.
///
/// ```
/// use polyrex::{Flavor, Regex};
///
/// let explanation = polyrex::explain(&Regex::new(Flavor::Java, r"#\d+?")?);
/// let outline: Vec<_> = explanation.parts.iter().map(|part| (part.depth, &*part.meaning)).collect();
/// assert_eq!(outline, [(0, "\"#\""), (0, "one or more times, preferring fewer:"), (1, "one of 0-9")]);
/// # Ok::<(), polyrex::Error>(())
/// ```
pub fn explain(regex: &Regex) -> Explanation {
    let part = |line: polyrex_analysis::Line| Part {
        depth: line.depth,
        span: line.span.range(),
        meaning: line.words,
    };
    Explanation {
        parts: describe(regex.ir()).into_iter().map(part).collect(),
        rule: describe_rules(regex.ir()).to_owned(),
        engine: regex.0.matcher.strategy().to_string(),
        not_linear: regex.obstacle_to_linear_time().map(Error::from),
    }
}

/// The answer of [`explain`]. It displays as an indented tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The pattern as an outline, in the order written.
    pub parts: Vec<Part>,
    /// Which match is reported.
    pub rule: String,
    /// The engine that was chosen.
    pub engine: String,
    /// Why a search is not sure to take linear time, or `None` if it is.
    pub not_linear: Option<Error>,
}

/// One line of an [`Explanation`]. The deeper lines that follow it are inside it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// How many parts it is inside.
    pub depth: usize,
    /// The bytes of the pattern that it comes from.
    pub span: Range<usize>,
    /// What it matches.
    pub meaning: String,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in &self.parts {
            writeln!(f, "{}{}", "  ".repeat(part.depth), part.meaning)?;
        }
        let time = self.not_linear.as_ref().map_or("linear time is guaranteed", Error::message);
        write!(f, "\nrule: {}\nengine: {}\ntime: {time}", self.rule, self.engine)
    }
}
