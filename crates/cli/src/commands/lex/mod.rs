mod colour;
mod definition;

use std::path::PathBuf;
use std::process::ExitCode;

use anstyle::Style;
use anyhow::{Context, Result, ensure};
use polyrex::langdef::Token;
use serde_json::json;
use tabwriter::Alignment;

use crate::input::{self, Decoding, Input};
use crate::limits::Limits;
use crate::output::Output;
use crate::report;
use crate::style::{self, Painter, quoted, visible};

/// The rows of the table that are aligned with each other, and so held in memory.
const ROWS_A_PAGE: usize = 10_000;

/// Cut a text into tokens, by a SyntaxEditor language definition
///
/// The tokens cover the text without gaps. Offsets count UTF-8 bytes.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  polyrex lex --langdef Recipe.langdef pancakes.recipe
  polyrex lex --langdef Recipe.langdef --highlight --color always pancakes.recipe | less -R")]
pub(super) struct Args {
    /// The .langdef or .langproj file; child languages are looked for in its folder
    #[arg(long, value_name = "FILE")]
    langdef: PathBuf,
    /// Print one JSON object for each token
    #[arg(long)]
    json: bool,
    /// Print the text itself, in the definition's colours
    #[arg(long, conflicts_with = "json")]
    highlight: bool,
    /// Take the example text inside the definition as the input
    #[arg(long, conflicts_with = "input")]
    example: bool,
    #[command(flatten)]
    decoding: Decoding,
    /// The text to cut; `-` is standard input
    #[arg(default_value = "-")]
    input: PathBuf,
    #[command(flatten)]
    limits: Limits,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    ensure!(
        args.example || !(input::is_stdin(&args.langdef) && input::is_stdin(&args.input)),
        "the definition and the text cannot both be standard input"
    );
    let language = definition::open(&args.langdef, args.decoding, args.limits)?;
    language.warnings().iter().for_each(report::warn);
    let text = if args.example {
        let lack = || format!("{}: it has no example text", args.langdef.display());
        language.example().with_context(lack)?.into()
    } else {
        read(Input::open(&args.input, args.decoding)?)?
    };

    let (mut out, painter) = (Output::new(), Painter::stdout());
    let piece = |token: &Token| &text[token.span.clone()];
    let outcome = if args.json {
        language.try_for_each_token(&text, |token| write_json(&mut out, &token, piece(&token)))
    } else if args.highlight {
        language
            .try_for_each_token(&text, |token| highlight(&mut out, painter, &token, piece(&token)))
    } else {
        let mut rows = vec![painter.headings(&["at", "span", "state", "token", "class", "text"])];
        let outcome = language.try_for_each_token(&text, |token| {
            rows.push(row(painter, &token, piece(&token)));
            if rows.len() < ROWS_A_PAGE { Ok(()) } else { write_page(&mut out, &mut rows) }
        });
        write_page(&mut out, &mut rows).and(outcome)
    };
    out.flush().and(outcome).map_err(definition::diagnosed).map(|()| ExitCode::SUCCESS)
}

/// All of the text as UTF-8, with its own line ends.
fn read(mut input: Input) -> Result<Vec<u8>> {
    input.expect_lone_cr();
    let mut text = Vec::new();
    while let Some(block) = input.next_block()? {
        text.extend_from_slice(block.text);
    }
    Ok(text)
}

fn write_json(out: &mut Output, token: &Token, text: &[u8]) -> Result<()> {
    let Token { kind, span, line, column, depth, .. } = token;
    let object = json!({
        "span": [span.start, span.end], "line": line, "column": column,
        "language": kind.language(), "state": kind.state(), "depth": depth,
        "token": kind.key(), "id": kind.id(), "class": kind.class(),
        "text": String::from_utf8_lossy(text),
    });
    out.markup(format_args!("{}\n", style::json_line(&object)))
}

/// Each line is coloured apart, since a pager may start at any of them.
fn highlight(out: &mut Output, painter: Painter, token: &Token, text: &[u8]) -> Result<()> {
    let style = style_of(token);
    if !painter.is_on() || style.is_plain() {
        return out.text(text);
    }
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let (content, end) = line.split_at(input::without_line_end(line).len());
        if !content.is_empty() {
            out.markup(style)?;
            out.text(content)?;
            out.markup(style.render_reset())?;
        }
        out.text(end)?;
    }
    Ok(())
}

fn style_of(token: &Token) -> Style {
    token.kind.style().map(colour::style).unwrap_or_default()
}

fn row(painter: Painter, token: &Token, text: &[u8]) -> Vec<String> {
    let Token { kind, span, line, column, .. } = token;
    let name = |name: Option<&str>| visible(name.unwrap_or("-")).into_owned();
    vec![
        format!("{line}:{column}"),
        format!("{span:?}"),
        name(Some(kind.state())),
        name(kind.key()),
        name(kind.class()),
        painter.paint(style_of(token), quoted(text)).to_string(),
    ]
}

fn write_page(out: &mut Output, rows: &mut Vec<Vec<String>>) -> Result<()> {
    let mut page = Vec::new();
    style::write_table(&mut page, Alignment::Left, &std::mem::take(rows))?;
    out.markup(String::from_utf8_lossy(&page))
}
