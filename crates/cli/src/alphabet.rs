//! The options of the commands that reason about all texts.

use polyrex::{Alphabet, Analyzer, Flavor};

use crate::limits::StateLimit;

/// `--alphabet` and `--state-limit`.
#[derive(Clone, Debug, clap::Args)]
pub struct AnalysisOptions {
    /// Count only texts of these characters: bmp (up to U+FFFF), ascii, printable (U+0020 to
    /// U+007E), or a class in Perl's syntax, such as '[a-z\n]'
    #[arg(long, value_parser = parse)]
    pub alphabet: Option<Alphabet>,
    #[command(flatten)]
    states: StateLimit,
}

impl AnalysisOptions {
    /// An analyzer with these options set.
    pub fn analyzer(&self) -> Analyzer {
        let mut analyzer = self.states.analyzer();
        analyzer.alphabet(self.alphabet.clone().unwrap_or_default());
        analyzer
    }
}

/// The alphabets of plain texts, the larger first.
pub const NAMED: [(&str, Alphabet); 2] =
    [("ascii", Alphabet::ASCII), ("printable", Alphabet::PRINTABLE)];

fn all_named() -> impl Iterator<Item = (&'static str, Alphabet)> {
    [("bmp", Alphabet::BMP)].into_iter().chain(NAMED)
}

/// Reads `bmp`, `ascii`, `printable` or a class.
pub fn parse(text: &str) -> Result<Alphabet, String> {
    if let Some((_, alphabet)) = all_named().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
        return Ok(alphabet);
    }
    let expected = "write bmp, ascii, printable, or one class such as [a-z0-9]";
    Alphabet::from_class(Flavor::Perl, text).map_err(|error| match error.span() {
        Some(_) => format!("{}; {expected}", error.message()),
        None => expected.to_owned(),
    })
}

/// What `--alphabet` calls `alphabet`.
pub fn name(alphabet: &Alphabet) -> Option<&'static str> {
    all_named().find(|(_, named)| named == alphabet).map(|(name, _)| name)
}
