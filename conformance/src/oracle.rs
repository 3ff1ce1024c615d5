use std::cell::RefCell;
use std::collections::hash_map::{Entry, HashMap};
use std::env;
use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{self, Child, ChildStdout, Command, Stdio};

use serde_json::Value;

/// In the `note` of a `dotnet-lexer` case, this comes before the pattern in .NET's own syntax.
/// If the template needs another spelling too, that follows after ` with `.
pub const MONO_NOTE: &str = "recorded from Mono as ";

/// The most requests that are sent at once.
const BATCH: usize = 100;

/// The folder under `oracles/` of the engine that `flavor` is held against.
pub fn reference_of(flavor: &str) -> &str {
    match flavor {
        "xsd" | "xsd-1.0" | "xpath" => "saxon",
        "bre" | "ere" => "posix-model",
        "gnu-bre" | "gnu-ere" => "glibc",
        "emacs" | "sre" => "unix-tools",
        "dotnet-lexer" => "mono",
        "rust" => "crates",
        same => same,
    }
}

/// The real engines. Each starts when it is first asked, and stops when this is dropped.
#[derive(Default)]
pub struct Oracles(RefCell<HashMap<String, Oracle>>);

impl Oracles {
    /// The answer of the engine in `oracles/<name>`. If that cannot run, the process exits with 2.
    pub fn ask(&self, name: &str, request: &Value) -> Value {
        self.ask_all(name, std::slice::from_ref(request)).remove(0)
    }

    /// As `ask` for each request, without waiting for one answer before sending the next.
    pub fn ask_all(&self, name: &str, requests: &[Value]) -> Vec<Value> {
        let mut running = self.0.borrow_mut();
        let answers = match running.entry(name.to_owned()) {
            Entry::Occupied(entry) => entry.into_mut().ask(requests),
            Entry::Vacant(entry) => {
                Oracle::start(name).and_then(|it| entry.insert(it).ask(requests))
            }
        };
        answers.unwrap_or_else(|error| {
            eprintln!(
                "the oracle {name} failed: {error}; `just install-oracles` installs the engines"
            );
            process::exit(2)
        })
    }
}

/// The request as a line for the real engine, in .NET's spelling if its note has one.
fn line_of(request: &Value) -> String {
    let spelling = request["note"].as_str().and_then(|note| note.split_once(MONO_NOTE));
    let Some((_, spelling)) = spelling else { return format!("{request}\n") };
    let mut request = request.clone();
    (request["flavor"], request["pattern"]) = ("dotnet".into(), spelling.into());
    if let Some((pattern, template)) = spelling.split_once(" with ") {
        (request["pattern"], request["template"]) = (pattern.into(), template.into());
    }
    format!("{request}\n")
}

/// The program that a variable such as `ORACLE_DOTNET` names, or else `oracles/<name>/run`.
fn driver_of(name: &str) -> PathBuf {
    let variable = format!("ORACLE_{}", name.to_uppercase().replace('-', "_"));
    env::var_os(variable)
        .map_or_else(|| crate::path_of(&format!("oracles/{name}/run")), PathBuf::from)
}

struct Oracle {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Oracle {
    fn start(name: &str) -> io::Result<Oracle> {
        let mut command = Command::new(driver_of(name));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(process.stdout.take().expect("piped"));
        Ok(Oracle { process, answers })
    }

    fn ask(&mut self, requests: &[Value]) -> io::Result<Vec<Value>> {
        let mut answers = Vec::new();
        // A batch fits in the pipe, so that writing it never waits for answers to be read.
        for batch in requests.chunks(BATCH) {
            let lines: String = batch.iter().map(line_of).collect();
            self.process.stdin.as_mut().expect("piped").write_all(lines.as_bytes())?;
            for _ in batch {
                // A real engine's replacement can cut a character in two.
                let mut line = Vec::new();
                self.answers.read_until(b'\n', &mut line)?;
                answers.push(serde_json::from_str(&String::from_utf8_lossy(&line))?);
            }
        }
        Ok(answers)
    }
}

impl Drop for Oracle {
    fn drop(&mut self) {
        // Waiting closes its input, which is what ends it.
        _ = self.process.wait();
    }
}
