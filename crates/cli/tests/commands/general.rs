use std::io::Write;

use crate::sandbox::{Sandbox, run};

#[test]
fn every_command_has_an_example() {
    let help = run("--help").out;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let names = listed.take_while(|line| !line.is_empty()).filter(|line| !line.starts_with("   "));
    let names: Vec<&str> = names.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"grep"), "{help}");
    for name in names.into_iter().filter(|&name| name != "help") {
        let help = run(&format!("{name} --help")).out;
        let example = help.split_once("\nExample").map_or("", |(_, example)| example);
        assert!(example.contains(&format!("polyrex {name}")), "{help}");
    }
}

#[test]
fn lists_flavors_and_flags() {
    let table = run("flavors").out;
    for flavor in polyrex::Flavor::ALL {
        assert!(table.contains(&format!("\n{flavor} ")), "{table}");
    }
    assert!(run("flavors xpath").out.contains("\n  q  "));
    run("flavors cobol").fails_with("gnu-ere");
}

#[test]
fn completes_commands_and_flavors() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&format!("completions {shell}")).out;
        assert!(script.contains("in-place") && script.contains("gnu-ere"), "{shell}");
    }
}

#[test]
fn colour_is_only_on_request_in_a_pipe() {
    let is_coloured = |option: &str, variables: &[&str]| {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&format!("match -f ere a a --color {option}"));
        command.envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1B)
    };
    assert!(!is_coloured("auto", &[]));
    assert!(is_coloured("auto", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("auto", &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(is_coloured("always", &["NO_COLOR"]));
    assert!(!is_coloured("never", &["CLICOLOR_FORCE"]));
}

#[test]
fn messages_pass_on_no_escape_sequence() {
    for arguments in ["match -f ere ESC ESC", "match -f ere (ESC a", "grep -f ere a ESC", "ESC"] {
        let outcome = run(&arguments.replace("ESC", "\x1Bc\u{9B}"));
        let shown = outcome.out + &outcome.err;
        assert!(!shown.is_empty() && !shown.contains(['\x1B', '\u{9B}']), "{shown:?}");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = Sandbox::new();
    for arguments in ["batch", "grep -f ere a", "replace -f ere a b"] {
        let mut child = sandbox.spawn(arguments);
        drop(child.stdout.take());
        // Input never runs out, so only the closed pipe can end the command.
        while child.stdin.as_ref().unwrap().write_all(b"a\n").is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_input() {
    let peak_kilobytes = |id: u32| -> usize {
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let peak = status.split_once("VmHWM:").unwrap().1;
        peak.split_whitespace().next().unwrap().parse().unwrap()
    };
    let (sandbox, megabyte) = (Sandbox::new(), ("some words\n".repeat(999) + "z\n").repeat(95));
    for arguments in ["grep -f ere -vn z", "replace -f ere z y"] {
        let mut command = sandbox.command(arguments);
        let (piped, null) = (std::process::Stdio::piped(), std::process::Stdio::null());
        let mut child = command.stdin(piped).stdout(null).spawn().unwrap();
        let peak_after = |megabytes| {
            let mut stdin = child.stdin.as_ref().unwrap();
            (0..megabytes).for_each(|_| stdin.write_all(megabyte.as_bytes()).unwrap());
            peak_kilobytes(child.id())
        };
        let (early, late) = (peak_after(2), peak_after(32));
        assert!(late < early + 4096, "{arguments}: {early} kB, then {late} kB");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn an_option_that_the_flavor_lacks_is_named() {
    run("grep -f xsd -i a").fails_with("xsd has no option --ignore-case");
    run("grep -f java --single-byte a").fails_with("java has no option --single-byte");
    run("match -f perl --macro A=b a a").fails_with("perl has no option --macro");
}
