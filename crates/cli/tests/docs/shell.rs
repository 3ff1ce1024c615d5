//! An `sh` block is too slow to run, or needs packages. All that it names must exist.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

use crate::manual::{self, Block};
use crate::{POLYREX, root};

/// The workspace's packages, as cargo describes them.
static PACKAGES: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--offline", "--format-version=1"]).current_dir(root());
    let metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    metadata["packages"].as_array().unwrap().clone()
});

#[test]
fn what_the_manual_names_exists() {
    let blocks = manual::blocks(root(), "sh");
    assert!(!blocks.is_empty());
    let faults = |Block { page, line, text }: Block| {
        missing(&text).into_iter().map(move |name| format!("{page}:{line}: there is no {name}"))
    };
    let faults: Vec<String> = blocks.into_iter().flat_map(faults).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_stale_name_is_noticed() {
    let script = "just lint-scripts && A=1 just gone # just a comment
        cargo run -p polyrex --example lexer | cargo test --package=lost \\\n --test none
        cargo run -p polyrex-cli --example lexer -- grep --count --bygone
        .ci/run; tools/absent crates/cli crates/nil
        polyrex vanished";
    let expected = "recipe gone, package lost, test none, example lexer, option --bygone, \
        path tools/absent, path crates/nil, command vanished";
    assert_eq!(missing(script).join(", "), expected);
}

fn missing(script: &str) -> Vec<String> {
    let mut missing = Vec::new();
    for line in script.replace("\\\n", " ").lines() {
        let words = shlex::split(&line.replace("; ", " ; ")).expect("quotes close on their line");
        for command in words.split(|word| matches!(&**word, "|" | "&&" | "||" | ";")) {
            let words: Vec<&str> =
                command.iter().map(String::as_str).skip_while(|word| word.contains('=')).collect();
            missing.extend(missing_paths(&words));
            match &words[..] {
                ["just", recipe, ..] => missing.extend(missing_recipe(recipe)),
                ["cargo", arguments @ ..] => missing.extend(missing_for_cargo(arguments)),
                ["polyrex", arguments @ ..] => missing.extend(missing_for_polyrex(arguments)),
                _ => {}
            }
        }
    }
    missing
}

/// A path is the project's if it is run, or if it starts in one of the project's folders.
fn missing_paths(words: &[&str]) -> Vec<String> {
    let is_ours = |place, word: &str| match word.split_once('/') {
        None | Some(("" | ".." | "~" | "target", _)) => false,
        Some((folder, _)) => place == 0 || root().join(folder).is_dir(),
    };
    let paths = words.iter().enumerate().filter(|&(place, word)| is_ours(place, word));
    // Of a glob, only the folder can be checked.
    let fixed = paths.map(|(_, path)| match path.split_once('*') {
        Some((start, _)) => start.rsplit_once('/').map_or("", |(folder, _)| folder),
        None => path,
    });
    fixed.filter(|path| !root().join(path).exists()).map(|path| format!("path {path}")).collect()
}

fn missing_recipe(recipe: &str) -> Option<String> {
    let justfile = fs::read_to_string(root().join("justfile")).unwrap();
    let exists = justfile.lines().any(|line| line.split([' ', ':']).next() == Some(recipe));
    (!exists && !recipe.starts_with('-')).then(|| format!("recipe {recipe}"))
}

fn missing_for_cargo(arguments: &[&str]) -> Vec<String> {
    let mut halves = arguments.splitn(2, |&word| word == "--");
    let own: Vec<&str> = halves.next().unwrap().iter().flat_map(|word| word.split('=')).collect();
    let (mut missing, mut package) = (Vec::new(), None);
    for pair in own.windows(2) {
        let (option, name) = (pair[0], pair[1]);
        if matches!(option, "-p" | "--package") {
            package = Some(name);
            let exists = PACKAGES.iter().any(|it| it["name"] == name);
            missing.extend((!exists).then(|| format!("package {name}")));
        } else if let Some(kind @ ("example" | "bench" | "test" | "bin")) =
            option.strip_prefix("--")
        {
            let exists =
                (PACKAGES.iter().filter(|it| package.is_none_or(|name| it["name"] == name)))
                    .flat_map(|package| package["targets"].as_array().unwrap())
                    .any(|target| target["name"] == name && target["kind"][0] == kind);
            missing.extend((!exists).then(|| format!("{kind} {name}")));
        }
    }
    if own.first() == Some(&"run") && package == Some("polyrex-cli") {
        missing.extend(missing_for_polyrex(halves.next().unwrap_or_default()));
    }
    missing
}

fn missing_for_polyrex(arguments: &[&str]) -> Vec<String> {
    let Some((command, arguments)) = arguments.split_first() else { return Vec::new() };
    let help = Command::new(POLYREX).args([command, "--help"]).output().unwrap();
    if !help.status.success() {
        return vec![format!("command {command}")];
    }
    let help = String::from_utf8(help.stdout).unwrap();
    let options = arguments.iter().take_while(|&&word| word != "--");
    (options.filter_map(|word| word.split('=').next()).filter(|word| word.starts_with("--")))
        .filter(|&option| help.split_whitespace().all(|word| word != option))
        .map(|option| format!("option {option}"))
        .collect()
}
