use std::fs::File;

use crate::sandbox::{Sandbox, as_saved, feed, utf16le};

const TEXT: &str = "one café\n\nTwo 22\nthree 3 33\n";

#[test]
fn has_the_usual_options_however_the_file_was_saved() {
    for input in as_saved(TEXT) {
        let grep = |arguments: &str| feed(&format!("grep -f {arguments}"), &input);
        grep("ere ^one.*é$").is(0, "one café\n");
        grep("ere two").is(1, "");
        grep("ere -in two").is(0, "3:Two 22\n");
        grep("ere -vn 2").is(0, "1:one café\n2:\n4:three 3 33\n");
        grep("ere -c [0-9]$").is(0, "2\n");
        grep("ere -c ^$").is(0, "1\n");
        grep("ere -on 3*").is(0, "4:3\n4:33\n");
        grep("ere -l one").is(0, "(standard input)\n");
        grep("ere -q one").is(0, "");
        grep(r"xsd \w+\s\d+").is(0, "Two 22\n");
    }
}

#[test]
fn takes_several_patterns() {
    feed("grep -f ere -e -a -e b$", "-a\nab\nba\n").is(0, "-a\nab\n");
    feed(r"grep -f java -e (a)\1 -e (b)\1", "ab\nbb\naa\n").is(0, "bb\naa\n");
    feed("grep -f ere -o -e a -e ab -e b+", "abbb a\n").is(0, "ab\nbb\na\n");
    for list in as_saved("é$\n\n33\n") {
        let sandbox = Sandbox::new().with("list", list).with("text", TEXT);
        sandbox.run("grep -f ere --file list text").is(0, "one café\nthree 3 33\n");
    }
    Sandbox::new()
        .with("list", "a\n\n(\n")
        .run("grep -f ere --file list")
        .fails_with("list:3: bad");
}

#[test]
fn takes_long_lists_within_one_size_limit() {
    let words: String = (0..2000).map(|number| format!("\\<w{number}\\>\n")).collect();
    let sandbox = (Sandbox::new().with("words", words).with("text", "w12 W1999\nw2000 aw1\n"))
        .with("counts", "(a7){200000}\n".repeat(200));
    sandbox.run("grep -f gnu-ere --file words text").is(0, "w12 W1999\n");
    sandbox.run("grep -f gnu-ere -io --file words text").is(0, "w12\nW1999\n");
    sandbox.run("grep -f java --file counts text").is(1, "");
    sandbox
        .run("grep -f gnu-ere --size-limit 10000 --file words text")
        .fails_with("the patterns together: exceeded the size limit");
}

#[test]
fn numbers_lines_across_buffers() {
    let input = "filler\n".repeat(39_999) + "mark\n";
    feed("grep -f ere -n mark", input.repeat(2)).is(0, "40000:mark\n80000:mark\n");
}

#[test]
fn searches_folders_and_names_files() {
    let sandbox = Sandbox::new().with("a", "x\n").with("d/b", "y\n").with("d/e/c", "x\nx\n");
    sandbox.run("grep -f ere -rl x").is(0, "a\nd/e/c\n");
    sandbox.run("grep -f ere -rc x d").is(0, "d/b:0\nd/e/c:2\n");
    sandbox.run("grep -f ere -r x a").is(0, "x\n");
    sandbox.run("grep -f ere -Hn x a").is(0, "a:1:x\n");
    sandbox.run("grep -f ere --no-filename . a d/b").is(0, "x\ny\n");
    sandbox.run("grep -f ere x d").fails_with("d: it is a folder");
}

#[test]
fn an_unreadable_file_is_named_and_the_rest_are_searched() {
    let sandbox = Sandbox::new().with("a", "x\n");
    let outcome = sandbox.run("grep -f ere x missing a");
    outcome.fails_with("missing: ");
    assert_eq!(outcome.out, "a:x\n");
    assert_eq!(sandbox.run("grep -f ere -q x missing a").code, 0);
}

#[test]
fn does_not_read_its_own_output() {
    let sandbox = Sandbox::new().with("a", "x\n");
    let out = File::create(sandbox.path("out")).unwrap();
    let output = sandbox.command("grep -f ere -r x").stdout(out).output().unwrap();
    assert_eq!((output.status.code(), sandbox.read("out")), (Some(2), b"a:x\n".into()));
}

#[test]
fn colours_the_matches() {
    feed("grep -f ere --color always b+", "abbc\n").is(0, "a\x1B[1m\x1B[31mbb\x1B[0mc\n");
}

#[test]
fn reads_other_encodings() {
    let warned = feed("grep -f ere caf", b"caf\xE9\n");
    assert!(warned.bytes == b"caf\xE9\n" && warned.err.contains("--encoding"));
    feed("grep -f ere --encoding latin-1 é", b"caf\xE9\n").is(0, "café\n");
    feed("grep -f ere --single-byte -c ^..$", b"\xFF\xFE\n\xC3\xA9\na\n").is(0, "2\n");
    let guessed = feed("grep -f ere é", utf16le(TEXT));
    assert!(guessed.out == "one café\n" && guessed.err.contains("UTF-16LE"));
}

#[test]
fn keeps_binary_data_off_the_output() {
    let outcome = feed("grep -f ere a", b"\0\x01\xFFa\n");
    assert_eq!((outcome.code, &*outcome.out, outcome.err.lines().count()), (0, "", 1));
    assert!(outcome.err.contains("binary file matches"));
    assert_eq!(feed("grep -f ere -a a", b"\0\x01\xFFa\n").bytes, b"\0\x01\xFFa\n");
}

#[test]
fn warns_of_files_that_may_not_mean_what_they_say() {
    assert!(feed("grep -f ere ^b", "a\rb\r").err.contains("has CR but no LF"));
    feed("grep -f ere -c b", "a\nb\r").is(0, "1\n");
    let outcome = Sandbox::new().with("list", "a\\ \nb \nc \n").run("grep -f java --file list");
    assert!(outcome.err.contains("list:2: the blank") && outcome.err.lines().count() == 1);
}
