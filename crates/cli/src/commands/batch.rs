use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::input::{Decoding, Input, UNDECODABLE};
use crate::limits::RequestLimits;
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
    #[command(flatten)]
    limits: RequestLimits,
}

pub(super) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let responder = args.limits.responder();
    let mut out = io::stdout().lock();
    Input::open(Path::new("-"), args.decoding)?.for_each_line(|_, line| {
        let mut answer = responder.answer_line(line);
        if answer["error"] == "request" && str::from_utf8(line).is_err() {
            answer["message"] = UNDECODABLE.into();
        }
        out.write_all((style::json_line(&answer) + "\n").as_bytes())?;
        Ok(out.flush()?)
    })?;
    Ok(ExitCode::SUCCESS)
}
