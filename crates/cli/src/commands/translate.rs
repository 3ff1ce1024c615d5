use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use polyrex::{Alphabet, ErrorKind, Flavor, Refusal, Regex, Target, Translation, Translator};
use serde_json::{Value, json};

use crate::alphabet;
use crate::args::{PatternOptions, Settings, flavor_parser, text_operand_parser};
use crate::limits::Limits;
use crate::report::{self, Diagnostic};
use crate::style::{self, Painter, visible};

/// Write a pattern in another flavor with the same meaning, or say why it cannot be done
///
/// The translation matches the same texts, with the same first span and the same groups. It goes
/// to standard output, and any flags that it needs to standard error. The exit code is 1 if there
/// is no exact translation.
#[derive(clap::Args)]
#[command(after_help = r"Examples:
  polyrex translate --from xsd --to ecmascript '\d{3}-[A-Z]{2}'
  polyrex translate --from java --to rust --match-only '^\w+$'")]
pub(super) struct Args {
    /// The language that the pattern is written in
    #[arg(short, long, alias = "flavor", value_name = "FLAVOR", ignore_case = true)]
    #[arg(value_parser = flavor_parser())]
    from: Flavor,
    /// The language to write it in
    #[arg(short, long, value_name = "TARGET", value_parser = target_parser(), ignore_case = true)]
    to: Target,
    /// The pattern's own flag letters, which `polyrex flavors FLAVOR` lists
    #[arg(long, value_name = "LETTERS", allow_hyphen_values = true)]
    flags: Option<String>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    limits: Limits,
    /// Keep only whether a text matches; spans and groups may differ
    #[arg(long)]
    match_only: bool,
    /// Keep the meaning only on texts of these characters: bmp (up to U+FFFF), ascii, printable
    /// (U+0020 to U+007E), or a class in Perl's syntax, such as '[a-z\n]'
    #[arg(long, value_parser = alphabet::parse)]
    alphabet: Option<Alphabet>,
    /// Print the translation, or the refusal, as one JSON object
    #[arg(long)]
    json: bool,
    /// What to translate
    #[arg(allow_hyphen_values = true, value_parser = text_operand_parser())]
    pattern: String,
}

fn target_parser() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(Target::all().map(Target::name))
        .try_map(|name| name.parse::<Target>())
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let options = PatternOptions {
        flavor: args.from,
        flags: args.flags,
        settings: args.settings,
        limits: args.limits,
    };
    let regex = options.compile(&args.pattern)?;
    let mut translator = Translator::new();
    translator.match_only(args.match_only).alphabet(args.alphabet.unwrap_or_default());
    let translation = match translator.translate(&regex, args.to) {
        Ok(translation) => translation,
        Err(refusal) => return refuse(refusal, &regex, args.json),
    };
    let simpler = translator.simpler(&regex, args.to);
    if args.json {
        let mut object = as_json(&translation, &regex);
        object["simpler"] = Value::from(simpler.map(|(alphabet, translation)| {
            let mut object = as_json(&translation, &regex);
            object["alphabet"] = alphabet::name(&alphabet).into();
            object
        }));
        writeln!(io::stdout(), "{}", style::json_line(&object))?;
    } else {
        show(&translation, simpler, &regex)?;
    }
    Ok(ExitCode::SUCCESS)
}

pub(crate) fn as_json(translation: &Translation, regex: &Regex) -> Value {
    let mut object = polyrex_cases::translation(translation);
    object["unchanged"] = (translation.pattern == regex.as_str()).into();
    object
}

fn show(
    translation: &Translation,
    simpler: Option<(Alphabet, Translation)>,
    regex: &Regex,
) -> io::Result<()> {
    let pattern = &translation.pattern;
    // Some flavors can write a control character only as itself. A pipe must get it so.
    if io::IsTerminal::is_terminal(&io::stdout()) && pattern.contains(style::steers_terminal) {
        writeln!(io::stdout(), "{}", visible(pattern))?;
        note("note:", "its control characters are shown as escapes; a pipe or --json gets them")?;
    } else {
        writeln!(io::stdout(), "{pattern}")?;
    }
    if !translation.flags.is_empty() {
        note("flags:", &translation.flags)?;
    }
    let Some((alphabet, simpler)) = simpler else { return Ok(()) };
    let name = alphabet::name(&alphabet).unwrap_or_default();
    match simpler.pattern == regex.as_str() {
        true => note("note:", &format!("with --alphabet {name} the pattern needs no change")),
        false => note("note:", &format!("with --alphabet {name} it is {}", simpler.pattern)),
    }
}

fn note(label: &str, text: &str) -> io::Result<()> {
    writeln!(io::stderr(), "{} {}", Painter::stderr().paint(style::HINT, label), visible(text))
}

fn refuse(refusal: Refusal, regex: &Regex, as_json: bool) -> Result<ExitCode> {
    let Refusal { error, match_only_helps, alphabet_that_helps, .. } = refusal;
    let narrower = alphabet_that_helps.as_ref().and_then(alphabet::name);
    if error.kind() != ErrorKind::Unsupported {
        return Err(Diagnostic::new(error, regex.as_str()).into());
    }
    if as_json {
        let refusal = json!({
            "message": error.message(),
            "span": error.span().map(|span| [span.start, span.end]),
            "match_only_helps": match_only_helps,
            "alphabet_that_helps": narrower,
        });
        writeln!(io::stdout(), "{}", style::json_line(&json!({"refusal": refusal})))?;
        return Ok(ExitCode::FAILURE);
    }
    report::error(&anyhow::anyhow!("no exact translation: {}", error.message()));
    if let Some(span) = error.span() {
        write!(io::stderr(), "{}", report::underline(regex.as_str(), span, Painter::stderr()))?;
    }
    if match_only_helps {
        note("  hint:", "it can be translated with --match-only, which waives spans and groups")?;
    }
    if let Some(name) = narrower {
        note("  hint:", &format!("it can be translated with --alphabet {name}"))?;
    }
    Ok(ExitCode::FAILURE)
}
