//! The process that answers one question, and the server's watch over it.
//!
//! The question is a line of JSON on standard input. Standard output gets a line too: the answer,
//! which is a JSON object, or else in words the reason why there is none.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{self, Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::answers;
use super::http::{self, JSON, Response, Status};
use super::question::Question;
use super::seats::Seat;

const TIME: Duration = Duration::from_secs(10);
#[cfg(unix)]
const MEMORY_BYTES: u64 = 512 << 20;
const ANSWER_BYTES: usize = 2 << 20;
/// How often the server checks that the answer is still wanted.
const GLANCE: Duration = Duration::from_millis(20);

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

/// Has a new `program` answer, unless time runs out or `client` hangs up or loses its `seat`.
pub(super) fn ask(
    program: &Path,
    question: &Question,
    client: &TcpStream,
    seat: &Seat<'_>,
) -> Result<Response, Response> {
    let broken = |error| Status::Unavailable.because(format!("cannot run polyrex: {error}"));
    let too_much = |reason: String| Status::UnprocessableContent.because(reason);
    let deadline = Instant::now() + TIME;
    let (_worker, output) = Worker::start(program, question).map_err(broken)?;
    let output = loop {
        match output.recv_timeout(GLANCE) {
            Err(RecvTimeoutError::Timeout) => {}
            finished => break finished.unwrap_or_default(),
        }
        if Instant::now() > deadline {
            return Err(too_much(format!("this takes over {} seconds", TIME.as_secs())));
        }
        if !seat.is_held() || http::has_hung_up(client).unwrap_or(true) {
            return Err(Status::Unavailable.because("this gave way to newer questions"));
        }
    };
    if output.len() > ANSWER_BYTES {
        return Err(too_much(format!("the answer is over {} MiB", ANSWER_BYTES >> 20)));
    }
    match &output[..] {
        [b'{', .., b'\n'] => Ok(Response::ok(JSON, output)),
        [reason @ .., b'\n'] => Err(too_much(String::from_utf8_lossy(reason).into())),
        _ => Err(too_much("the work ended without an answer, likely for lack of memory".into())),
    }
}

/// A process that is ended when this is dropped.
struct Worker(Child);

impl Worker {
    /// All that it writes arrives as one message.
    fn start(program: &Path, question: &Question) -> io::Result<(Worker, mpsc::Receiver<Vec<u8>>)> {
        let mut command = Command::new(program);
        command.args(["playground", "--internal-worker"]);
        let mut worker = Worker(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
        let (Some(stdin), Some(stdout)) = (&mut worker.0.stdin, worker.0.stdout.take()) else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        writeln!(stdin, "{}", serde_json::to_string(question)?)?;
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut output = Vec::new();
            if stdout.take(ANSWER_BYTES as u64 + 1).read_to_end(&mut output).is_ok() {
                let _ = sender.send(output);
            }
        })?;
        Ok((worker, receiver))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
