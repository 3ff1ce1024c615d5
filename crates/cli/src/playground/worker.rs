//! The process that answers one question, and the server's watch over it.
//!
//! The question is a line of JSON on standard input. Standard output gets a line too: the answer,
//! which is a JSON object, or else in words the reason why there is none.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{self, Stdio};
use std::thread;
use std::time::Duration;

use hyper::StatusCode;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::Command;
use tokio::time::timeout;

use super::answers;
use super::http::{JSON, Response, refusal};
use super::question::Question;

const TIME: Duration = Duration::from_secs(10);
#[cfg(unix)]
const MEMORY_BYTES: u64 = 512 << 20;
const ANSWER_BYTES: usize = 2 << 20;

/// The worker's whole life.
pub(crate) fn work() -> anyhow::Result<()> {
    // These fail where the limit is lower already, or the system has none.
    #[cfg(unix)]
    let _ = [(rlimit::Resource::DATA, MEMORY_BYTES), (rlimit::Resource::CORE, 0)]
        .map(|(resource, most)| resource.set(most, most));
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    // The server holds the pipe open, so that its end, however it comes, is the worker's too.
    thread::spawn(|| {
        let _ = io::stdin().read(&mut [0]);
        process::exit(1);
    });
    let answer = answers::answer(&serde_json::from_str(&line)?);
    let reply = answer.map_or_else(|reason| reason.to_string(), |json| json.to_string());
    Ok(writeln!(io::stdout(), "{reply}")?)
}

/// Has a new `program` answer. It is killed when time runs out, or when this future is dropped.
pub(super) async fn ask(program: &Path, question: &Question) -> Result<Response, Response> {
    let broken =
        |error| refusal(StatusCode::SERVICE_UNAVAILABLE, format!("cannot run polyrex: {error}"));
    let too_much = |reason: String| refusal(StatusCode::UNPROCESSABLE_ENTITY, reason);
    let too_slow = |_| too_much(format!("this takes over {} seconds", TIME.as_secs()));
    let output = timeout(TIME, run(program, question)).await.map_err(too_slow)?.map_err(broken)?;
    if output.len() > ANSWER_BYTES {
        return Err(too_much(format!("the answer is over {} MiB", ANSWER_BYTES >> 20)));
    }
    match &output[..] {
        [b'{', .., b'\n'] => Ok(Response::ok(JSON, output)),
        [reason @ .., b'\n'] => Err(too_much(String::from_utf8_lossy(reason).into())),
        _ => Err(too_much("the work ended without an answer, likely for lack of memory".into())),
    }
}

/// What a worker writes, up to one byte more than an answer may have.
async fn run(program: &Path, question: &Question) -> io::Result<Vec<u8>> {
    let mut command = Command::new(program);
    command.args(["playground", "--internal-worker"]).kill_on_drop(true);
    let mut worker = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (Some(stdin), Some(stdout)) = (&mut worker.stdin, &mut worker.stdout) else {
        return Err(io::ErrorKind::BrokenPipe.into());
    };
    stdin.write_all((serde_json::to_string(question)? + "\n").as_bytes()).await?;
    let mut output = Vec::new();
    stdout.take(ANSWER_BYTES as u64 + 1).read_to_end(&mut output).await?;
    Ok(output)
}
