use std::fmt;
use std::ops::Range;

use polyrex_analysis as analysis;
use polyrex_ir as ir;
use polyrex_syntax::Engine;

use crate::comparison::reread;
use crate::{Analyzer, Error, Regex, stack};

/// Says how the time of one search for `regex` grows with the text, on its flavor's own engine.
///
/// This is about the JVM or the browser that the pattern also runs in. For polyrex's own time, see
/// [`Regex::is_linear`]. [`Analyzer`] has the options, and [`Analyzer::linear_rewrite`] looks for a cure.
///
/// ```
/// use polyrex::{Flavor, Growth, Regex};
///
/// let growth = |pattern| Regex::new(Flavor::Python, pattern).map(|it| polyrex::backtracking(&it).growth);
/// assert_eq!(growth(r"(a|aa)*b")?, Growth::Exponential);
/// assert_eq!(growth(r"^\d+\.\d+$")?, Growth::Linear);
///
/// let found = polyrex::backtracking(&Regex::new(Flavor::Java, r"\s+$")?);
/// assert_eq!(found.growth, Growth::Polynomial(2));
/// assert_eq!(found.slow_text.unwrap(), ["", " ", "a"]);
/// # Ok::<(), polyrex::Error>(())
/// ```
pub fn backtracking(regex: &Regex) -> Backtracking {
    Analyzer::new().backtracking(regex)
}

/// The answer of [`backtracking`]. A *finding* is polynomial or exponential growth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backtracking {
    /// How the time grows.
    pub growth: Growth,
    /// For a finding, pieces of a text that shows it. The second, the fourth and so on are to be
    /// repeated: `["", "a", "!"]` is `aaa…a!`.
    pub slow_text: Option<Vec<String>>,
    /// For a finding, what a plain backtracker takes on the slow text, at two lengths.
    pub steps: Vec<StepCount>,
    /// For a finding, the constructs that are responsible.
    pub overlaps: Vec<Overlap>,
    /// Why the growth is [unknown](Growth::Unknown), or why the worst case may be another than the finding.
    pub doubt: Option<Error>,
    /// For a finding, what the flavor's engine does that may hide it. The words are for people, and
    /// may change between releases.
    pub defences: Option<&'static str>,
}

/// How the time of a search grows with the length of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Growth {
    /// In proportion to it, at most. This is proved.
    Linear,
    /// As this power of it, which is 2 or more.
    Polynomial(u32),
    /// Faster than any power of it.
    Exponential,
    /// There is neither a proof nor a slow text.
    Unknown,
}

/// Two constructs between which a backtracker can share out the same text in many ways.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The bytes of the pattern that one is written at. `None` stands for the search itself, which
    /// skips text to try a later start.
    pub first: Option<Range<usize>>,
    /// Those of the other.
    pub second: Range<usize>,
}

/// What a plain backtracker takes on one slow text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StepCount {
    /// How often each of the repeated pieces stands in the text.
    pub repeats: usize,
    /// The steps. It is a whole number, which can be too large for any integer type.
    pub steps: f64,
}

impl Growth {
    /// `linear`, `polynomial`, `exponential` or `unknown`.
    pub fn name(self) -> &'static str {
        match self {
            Growth::Linear => "linear",
            Growth::Polynomial(_) => "polynomial",
            Growth::Exponential => "exponential",
            Growth::Unknown => "unknown",
        }
    }

    /// The degree, if it is polynomial.
    pub fn degree(self) -> Option<u32> {
        if let Growth::Polynomial(degree) = self { Some(degree) } else { None }
    }
}

/// The name, with the degree if there is one: `polynomial of degree 2`.
impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.degree() {
            Some(degree) => f.pad(&format!("{} of degree {degree}", self.name())),
            None => f.pad(self.name()),
        }
    }
}

impl Analyzer {
    /// As [`backtracking`]. If the [state limit](Analyzer::state_limit) is too low, the growth is
    /// unknown and the [doubt](Backtracking::doubt) says so.
    pub fn backtracking(&self, regex: &Regex) -> Backtracking {
        let defences = match regex.flavor().dialect().engine {
            Engine::Backtracking { defences } => defences,
            Engine::Automaton => return Backtracking::without_finding(Growth::Linear, None),
            Engine::Various => {
                let message = "the flavor has engines of several kinds, and few of them backtrack";
                let doubt = ir::Error::new(ir::ErrorKind::Unsupported, message);
                return Backtracking::without_finding(Growth::Unknown, Some(doubt));
            }
        };
        match with_room(regex, || analysis::slowness(regex.ir(), &self.question())) {
            Ok(Some(found)) => Backtracking::new(found, defences),
            Ok(None) => Backtracking::without_finding(Growth::Linear, None),
            Err(doubt) => Backtracking::without_finding(Growth::Unknown, Some(doubt)),
        }
    }

    /// Another way to write a pattern that is not known to be linear, in the same flavor and for the
    /// same flags. It is proved to be linear, and to give the same first match and groups on every text.
    ///
    /// ```
    /// use polyrex::{Analyzer, Flavor, Regex};
    ///
    /// let words = Regex::new(Flavor::Java, r"^(\w+\s?)*$")?;
    /// assert_eq!(Analyzer::new().linear_rewrite(&words).unwrap(), r"^(\w++\s?)*$");
    /// # Ok::<(), polyrex::Error>(())
    /// ```
    pub fn linear_rewrite(&self, regex: &Regex) -> Option<String> {
        let Engine::Backtracking { .. } = regex.flavor().dialect().engine else { return None };
        let rewrite = || {
            let reread = |source: &str| reread(regex, source);
            analysis::linear_rewrite(regex.as_str(), regex.ir(), &reread, &self.question())
        };
        with_room(regex, rewrite).filter(|rewritten| rewritten != regex.as_str())
    }
}

fn with_room<T: Send>(regex: &Regex, work: impl Fn() -> T + Sync) -> T {
    stack::with_levels(analysis::growth_recursion_depth(regex.ir()), work)
}

impl Backtracking {
    fn new(found: analysis::Slowness, defences: Option<&'static str>) -> Backtracking {
        let overlap = |it: &analysis::Overlap| Overlap {
            first: it.first.map(ir::Span::range),
            second: it.second.range(),
        };
        Backtracking {
            growth: match found.growth {
                analysis::Growth::Linear => Growth::Linear,
                analysis::Growth::Polynomial(degree) => Growth::Polynomial(degree),
                analysis::Growth::Exponential => Growth::Exponential,
            },
            slow_text: Some(found.slow_text),
            steps: found.counts.map(|it| StepCount { repeats: it.repeats, steps: it.steps }).into(),
            overlaps: found.overlaps.iter().map(overlap).collect(),
            doubt: found.doubt.map(Error::from),
            defences,
        }
    }

    fn without_finding(growth: Growth, doubt: Option<ir::Error>) -> Backtracking {
        Backtracking {
            growth,
            slow_text: None,
            steps: Vec::new(),
            overlaps: Vec::new(),
            doubt: doubt.map(Error::from),
            defences: None,
        }
    }
}
