//! A `console` block is run: each command after a `$ ` must print the lines beneath it.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, iter};

use tempfile::TempDir;
use walkdir::WalkDir;

use crate::manual::{self, Block};
use crate::{POLYREX, root};

#[test]
fn commands_print_what_the_manual_shows() {
    let blocks = manual::blocks(root(), "console");
    assert!(blocks.iter().any(|block| block.page == "README.md"));
    let stale: Vec<String> = blocks.chunk_by(|a, b| a.page == b.page).flat_map(faults).collect();
    assert!(stale.is_empty(), "\n{}", stale.join("\n"));
}

#[test]
fn a_stale_output_is_noticed() {
    let faults = |text: &str| faults(&[Block { page: "page".into(), line: 1, text: text.into() }]);
    assert_eq!(faults("$ polyrex match -f ere \\\n a b\n\"b\": no match\n$ echo $?\n1\n"), [""; 0]);
    assert_eq!(faults("$ polyrex match -f ere a b\n\"b\": match\n").len(), 1);
    assert_eq!(faults("$ polyrex grep -f ere a missing.txt\n").len(), 1);
}

/// Runs the blocks of one page in one folder, as a reader would.
fn faults(blocks: &[Block]) -> Vec<String> {
    let folder = folder_with_examples();
    let (mut faults, mut code) = (Vec::new(), 0);
    for Block { page, line, text } in blocks {
        assert!(
            is_command(text),
            "{page}:{line}: a console block starts with `$ ` and a known program"
        );
        let mut lines = text.split_inclusive('\n').peekable();
        while let Some(first) = lines.next() {
            let mut command = first["$ ".len()..].to_owned();
            while let Some(more) = lines.next_if(|_| command.ends_with("\\\n")) {
                command += more;
            }
            let shown: String = iter::from_fn(|| lines.next_if(|it| !is_command(it))).collect();
            let printed;
            (printed, code) = run(&format!("(exit {code}); {command}"), folder.path());
            if printed.trim_end_matches('\n') != shown.trim_end_matches('\n') {
                faults
                    .push(format!("{page}:{line}: $ {command}shown:\n{shown}printed:\n{printed}"));
            }
        }
    }
    faults
}

/// Output may start with `$ ` too, where it speaks of the anchor. So a command is known by its program.
fn is_command(line: &str) -> bool {
    let program = line.strip_prefix("$ ").and_then(|rest| rest.split(' ').next());
    matches!(program, Some("cat" | "echo" | "polyrex" | "printf"))
}

fn folder_with_examples() -> TempDir {
    let folder = TempDir::new().unwrap();
    for entry in WalkDir::new(root().join("docs/examples")).into_iter().map(Result::unwrap) {
        let copy = folder.path().join(entry.path().strip_prefix(root()).unwrap());
        match entry.file_type().is_dir() {
            true => fs::create_dir_all(copy).unwrap(),
            false => drop(fs::copy(entry.path(), copy).unwrap()),
        }
    }
    folder
}

/// Both output streams together, as a terminal shows them, and the exit code.
fn run(script: &str, folder: &Path) -> (String, i32) {
    let built = Path::new(POLYREX).parent().unwrap().to_owned();
    let others = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(built).chain(env::split_paths(&others))).unwrap();
    let (mut reader, writer) = io::pipe().unwrap();
    let mut shell = Command::new("bash")
        .args(["-c", script])
        .current_dir(folder)
        .env_clear()
        .env("PATH", path)
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let mut printed = Vec::new();
    reader.read_to_end(&mut printed).unwrap();
    (String::from_utf8_lossy(&printed).into(), shell.wait().unwrap().code().unwrap_or(-1))
}
