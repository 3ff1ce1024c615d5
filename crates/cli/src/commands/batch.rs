use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::input::{Decoding, Input};
use crate::style;

/// Answer JSON requests, one a line, from standard input
///
/// Each request gets one line in answer, flushed at once. A line that is not a request gets the
/// error "request", and the run goes on. Blank lines are passed over.
#[derive(clap::Args)]
#[command(after_help = r#"Example:
  echo '{"flavor":"java","op":"find","pattern":"a(b)?","text":"xab"}' | polyrex batch"#)]
pub(super) struct Args {
    #[command(flatten)]
    decoding: Decoding,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let responder = polyrex_cases::Responder::default();
    let mut out = io::stdout().lock();
    Input::open(Path::new("-"), args.decoding)?.for_each_line(|_, line| {
        let answer = style::json_line(&responder.answer_line(line)) + "\n";
        out.write_all(answer.as_bytes())?;
        Ok(out.flush()?)
    })?;
    Ok(ExitCode::SUCCESS)
}
