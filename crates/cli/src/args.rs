//! Arguments that several commands share. `--encoding` is [`Decoding`].

use std::ffi::OsString;
use std::path::Path;

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use polyrex::{Flavor, Regex, RegexBuilder};

use crate::input::{Decoding, Input};
use crate::limits::Limits;
use crate::records::Records;
use crate::report::{self, Diagnostic};

/// The flavor of a command's pattern, and all else that is needed to compile it.
#[derive(Clone, Debug, clap::Args)]
pub struct PatternOptions {
    /// The language that the pattern is written in
    #[arg(short, long, value_parser = flavor_parser(), ignore_case = true)]
    pub flavor: Flavor,
    /// The flavor's own flag letters, which `polyrex flavors FLAVOR` lists
    #[arg(long, value_name = "LETTERS", allow_hyphen_values = true)]
    pub flags: Option<String>,
    #[command(flatten)]
    pub(crate) settings: Settings,
    #[command(flatten)]
    pub(crate) limits: Limits,
}

impl PatternOptions {
    /// A builder with these options set.
    pub fn builder(&self, pattern: impl AsRef<[u8]>) -> RegexBuilder {
        let mut builder = RegexBuilder::from_bytes(self.flavor, pattern.as_ref());
        builder.flags(self.flags.as_deref().unwrap_or(""));
        self.settings.apply(&mut builder);
        self.limits.apply(&mut builder);
        builder
    }

    /// Compiles `pattern`, and shows its warnings.
    pub fn compile(&self, pattern: impl AsRef<[u8]>) -> Result<Regex, Diagnostic> {
        let builder = self.builder(&pattern);
        builder.warnings().iter().for_each(report::warn);
        builder.build().map_err(|error| Diagnostic::new(error, pattern))
    }
}

/// The options that one flavor has, and the others lack.
#[derive(Clone, Debug, Default, clap::Args)]
pub(crate) struct Settings {
    /// Define {NAME} for the dotnet-lexer flavor; may be repeated
    #[arg(long = "macro", value_name = "NAME=PATTERN", value_parser = definition)]
    #[arg(help_heading = SETTINGS)]
    macros: Vec<(String, String)>,
    /// The characters of \w for the tregexpr flavor, each written out: its WordChars
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, help_heading = SETTINGS)]
    word_chars: Option<String>,
    /// The characters of \s for the tregexpr flavor: its SpaceChars
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, help_heading = SETTINGS)]
    space_chars: Option<String>,
    /// The characters that end a line for the tregexpr flavor: its LineSeparators
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, help_heading = SETTINGS)]
    line_separators: Option<String>,
    /// Two characters that end a line together, or none: tregexpr's LinePairedSeparator
    #[arg(long, value_name = "PAIR", allow_hyphen_values = true, help_heading = SETTINGS)]
    line_paired_separator: Option<String>,
}

const SETTINGS: &str = "Settings of one flavor";

impl Settings {
    /// Sets those that are given. A flavor that lacks one fails to build.
    pub(crate) fn apply(&self, builder: &mut RegexBuilder) {
        let Settings { macros, word_chars, space_chars, line_separators, line_paired_separator } =
            self.clone();
        for (name, pattern) in &macros {
            builder.define_macro(name, pattern);
        }
        polyrex_cases::Settings { word_chars, space_chars, line_separators, line_paired_separator }
            .apply(builder);
    }

    /// Leaves to each of several flavors its own settings. One that none of `flavors` has stays for
    /// all of them, so that it is refused and not ignored.
    pub(crate) fn for_one_of(&self, flavor: Flavor, flavors: &[Flavor]) -> Settings {
        let belongs_to_another = |owner| flavor != owner && flavors.contains(&owner);
        let mut own = self.clone();
        if belongs_to_another(Flavor::TRegExpr) {
            own = Settings { macros: own.macros, ..Settings::default() };
        }
        if belongs_to_another(Flavor::DotNetLexer) {
            own.macros.clear();
        }
        own
    }

    /// The same without the macros.
    pub(crate) fn without_macros(self) -> Settings {
        Settings { macros: Vec::new(), ..self }
    }
}

fn definition(argument: &str) -> Result<(String, String), &'static str> {
    let (name, pattern) = argument.split_once('=').ok_or("write it as NAME=PATTERN")?;
    Ok((name.to_owned(), pattern.to_owned()))
}

/// Reads the name of a flavor, and offers the names to `--help` and to shell completion.
pub fn flavor_parser() -> impl TypedValueParser<Value = Flavor> {
    let names = Flavor::ALL.iter().map(|flavor| PossibleValue::new(flavor.name()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Flavor>())
}

/// For a positional argument with `allow_hyphen_values`: takes `-?\d+`, but not a mistyped `-x` or
/// `--option` unless the command line has a `--`.
pub fn operand_parser() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().try_map(|value| {
        let name = value.to_str().and_then(|value| value.strip_prefix('-')?.split('=').next());
        let is_option = name.is_some_and(|name| {
            name.contains(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        });
        if is_option && std::env::args_os().all(|argument| argument != "--") {
            return Err("there is no such option; if it is meant as text, put `--` before it");
        }
        Ok(value)
    })
}

/// As [`operand_parser`], for an argument that must be UTF-8.
pub fn text_operand_parser() -> impl TypedValueParser<Value = String> {
    operand_parser().try_map(|value| value.into_string().map_err(|_| "it is not UTF-8"))
}

/// How `grep` and `replace` read their files.
#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct Reading {
    #[command(flatten)]
    decoding: Decoding,
    /// Use the C locale, where each byte is a character and nothing is decoded (POSIX flavors)
    #[arg(long, conflicts_with = "encoding")]
    pub single_byte: bool,
    /// Take the CR of a CRLF as part of the line, so that the pattern sees it
    #[arg(short = 'U', long, alias = "binary")]
    pub keep_cr: bool,
    /// End lines with a zero byte instead of a newline
    #[arg(short = 'z', long)]
    null_data: bool,
}

impl Reading {
    pub(crate) fn records(self) -> Records {
        match (self.null_data, self.keep_cr) {
            (true, _) => Records::ZeroTerminated,
            (false, true) => Records::LinesWithCr,
            (false, false) => Records::Lines,
        }
    }

    /// Warns of a pattern that looks for the CR which lines are stripped of.
    pub(crate) fn check_sees_cr(self, pattern: &[u8]) {
        let ends = [&br"\r$"[..], b"\r$"];
        if self.records() == Records::Lines && ends.iter().any(|end| pattern.ends_with(end)) {
            report::warn(
                "the CR of a CRLF is not part of the line; --keep-cr lets the pattern see it",
            );
        }
    }

    pub(crate) fn open(self, path: &Path) -> anyhow::Result<Input> {
        Input::open(path, self.decoding.raw_if(self.single_byte))
    }

    /// Makes it an error, if `yes`, to have to guess the encoding.
    pub(crate) fn without_guessing_if(self, yes: bool) -> Reading {
        Reading { decoding: self.decoding.without_guessing_if(yes), ..self }
    }
}
