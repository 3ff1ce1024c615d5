//! The options that set limits, and messages that name them.

use clap::builder::TypedValueParser;
use polyrex::{Analyzer, Error, ErrorKind, Limit, RegexBuilder};
use polyrex_cases::Responder;

const HEADING: &str = "Limits (a number may end in K, M or G)";

/// The command's stack grows with `--nest-limit`, so that has a limit of its own.
const MOST_LEVELS: usize = 50_000;

/// The limits of [`RegexBuilder`]. Those that are not given keep the library's defaults.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct Limits {
    /// The longest pattern
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = HEADING)]
    pattern_length_limit: Option<usize>,
    /// How deeply groups, classes and macros may nest
    #[arg(long, value_name = "LEVELS", value_parser = levels, help_heading = HEADING)]
    nest_limit: Option<usize>,
    /// The most memory for a parsed or compiled pattern, and for what a template makes
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = HEADING)]
    pub(crate) size_limit: Option<usize>,
    /// The most memory for cached DFA states; a full cache is cleared
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = HEADING)]
    pub(crate) cache_limit: Option<usize>,
    /// The most memory for one backtracking search
    #[arg(long, value_name = "BYTES", value_parser = bytes, help_heading = HEADING)]
    backtrack_memory_limit: Option<usize>,
    /// The most steps for searching one text
    #[arg(long, value_name = "STEPS", value_parser = count, help_heading = HEADING)]
    step_limit: Option<u64>,
    /// Steps to allow beyond --step-limit, for each byte of the text [default: 0]
    #[arg(long, value_name = "STEPS", value_parser = count, help_heading = HEADING)]
    #[arg(requires = "step_limit")]
    steps_per_byte: Option<u64>,
}

impl Limits {
    /// Sets those that are given.
    pub(crate) fn apply(&self, builder: &mut RegexBuilder) {
        type Setter = fn(&mut RegexBuilder, usize) -> &mut RegexBuilder;
        let setters: [(_, Setter); 5] = [
            (self.pattern_length_limit, RegexBuilder::pattern_length_limit),
            (self.nest_limit, RegexBuilder::nest_limit),
            (self.size_limit, RegexBuilder::size_limit),
            (self.cache_limit, RegexBuilder::cache_limit),
            (self.backtrack_memory_limit, RegexBuilder::backtrack_memory_limit),
        ];
        for (limit, set) in setters {
            if let Some(limit) = limit {
                set(builder, limit);
            }
        }
        if let Some(steps) = self.step_limit {
            builder.step_limit(steps, self.steps_per_byte.unwrap_or(0));
        }
    }
}

/// The limit of [`Analyzer`].
#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct StateLimit {
    /// The most states to explore in comparing patterns
    #[arg(long, value_name = "STATES", value_parser = items(), help_heading = HEADING)]
    state_limit: Option<usize>,
}

impl StateLimit {
    pub(crate) fn analyzer(self) -> Analyzer {
        let mut analyzer = Analyzer::new();
        if let Some(states) = self.state_limit {
            analyzer.state_limit(states);
        }
        analyzer
    }
}

/// The limits of the commands that answer requests.
#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct RequestLimits {
    #[command(flatten)]
    patterns: Limits,
    #[command(flatten)]
    states: StateLimit,
    /// The most groups or pieces in one answer
    #[arg(long, value_name = "ITEMS", value_parser = items(), help_heading = HEADING)]
    answer_limit: Option<usize>,
}

impl RequestLimits {
    pub(crate) fn responder(self) -> Responder {
        Responder {
            set_limits: Box::new(move |builder| self.patterns.apply(builder)),
            analyzer: self.states.analyzer(),
            answer_limit: self.answer_limit.unwrap_or(Responder::default().answer_limit),
            describe,
        }
    }
}

/// The option that raises the limit which `error` reports.
fn option(error: &Error) -> Option<&'static str> {
    let ErrorKind::Limit(limit) = error.kind() else { return None };
    Some(match limit {
        Limit::PatternLength => "--pattern-length-limit",
        Limit::Nesting => "--nest-limit",
        Limit::Size => "--size-limit",
        Limit::BacktrackMemory => "--backtrack-memory-limit",
        Limit::Steps => "--step-limit",
        Limit::States => "--state-limit",
        _ => return None,
    })
}

/// The message of `error`, which for a limit ends with the option that raises it.
pub(crate) fn message(error: &Error) -> String {
    match option(error) {
        Some(option) => format!("{}; raise {option}", error.message()),
        None => error.message().to_owned(),
    }
}

/// The hint of `error`, unless it is a limit's, which names a method of the library.
pub(crate) fn hint(error: &Error) -> Option<&str> {
    error.hint().filter(|_| option(error).is_none())
}

/// All of `error` on one line.
pub(crate) fn describe(error: &Error) -> String {
    if option(error).is_some() { message(error) } else { error.to_string() }
}

fn bytes(text: &str) -> Result<usize, String> {
    let text = ["iB", "ib", "B", "b"].iter().find_map(|it| text.strip_suffix(it)).unwrap_or(text);
    scaled(text, 1024).map(saturated)
}

fn count(text: &str) -> Result<u64, String> {
    scaled(text, 1000)
}

fn items() -> impl TypedValueParser<Value = usize> {
    count.map(saturated)
}

fn levels(text: &str) -> Result<usize, String> {
    let levels = saturated(count(text)?);
    if levels <= MOST_LEVELS { Ok(levels) } else { Err(format!("the most is {MOST_LEVELS}")) }
}

fn saturated(number: u64) -> usize {
    number.try_into().unwrap_or(usize::MAX)
}

/// Reads a number whose suffix K, M or G stands for a power of `thousand`.
fn scaled(text: &str, thousand: u64) -> Result<u64, String> {
    let text = text.replace('_', "").to_ascii_uppercase();
    let suffixed = |(suffix, power)| Some((text.strip_suffix(suffix)?, power));
    let (digits, power) =
        [('K', 1), ('M', 2), ('G', 3)].into_iter().find_map(suffixed).unwrap_or((&text, 0));
    let number = digits.parse::<u64>().ok().and_then(|it| it.checked_mul(thousand.pow(power)));
    number.ok_or_else(|| "write a whole number below 2^64, such as 5000 or 200M".into())
}
