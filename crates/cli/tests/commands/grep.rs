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

#[test]
fn matches_words_lines_and_fixed_text() {
    let text = "a.c\nabc\nx a.c_\n(a.c) é\n";
    feed("grep -F a.c", text).is(0, "a.c\nx a.c_\n(a.c) é\n");
    feed("grep -Fwn a.c", text).is(0, "1:a.c\n4:(a.c) é\n");
    feed("grep -f perl -x a|a.c", text).is(0, "a.c\nabc\n");
    feed("grep -f xpath --flags q -Fx a.c", text).is(0, "a.c\n");
    feed(r"grep -f bre -wo [(é].*", text).is(0, "(a.c) é\n");
    feed("grep a", text).fails_with("--flavor");
}

#[test]
fn prints_context_however_the_file_was_saved() {
    for input in as_saved("a1\nb\na2\nc\nd\ne\nf\na3\n") {
        let grep = |arguments: &str| feed(&format!("grep -f ere {arguments}"), &input);
        grep("-nC1 a").is(0, "1:a1\n2-b\n3:a2\n4-c\n--\n7-f\n8:a3\n");
        grep("-A0 a").is(0, "a1\n--\na2\n--\na3\n");
        grep("-nB9 -A1 -C0 e").is(0, "1-a1\n2-b\n3-a2\n4-c\n5-d\n6:e\n7-f\n");
        grep("-nm1 -A2 a").is(0, "1:a1\n2-b\n3-a2\n");
        grep("-cm2 a").is(0, "2\n");
        grep("-m0 a").is(1, "");
    }
    let sandbox = Sandbox::new().with("a", "x\ny\n");
    sandbox.run("grep -F -A1 x a a").is(0, "a:x\na-y\n--\na:x\na-y\n");
}

#[test]
fn context_reaches_across_buffers() {
    let input: String = (1..=60_000).map(|number| format!("{number}\n")).collect();
    let line = |number| format!("{number}{}{number}\n", if number == 30_000 { ':' } else { '-' });
    let wanted: String = (10_000..=50_000).map(line).collect();
    feed("grep -Fxn -m1 -C20000 30000", input).is(0, &wanted);
}

#[test]
fn chooses_files_by_name_and_by_content() {
    let sandbox = Sandbox::new().with("a.c", "x\n").with("d/b.c", "y\n").with("d/c.h", "x\n");
    sandbox.run("grep -F -rL x").is(0, "d/b.c\n");
    sandbox.run("grep -F -L z a.c").is(1, "a.c\n");
    sandbox.run("grep -f ere -rl --include *.c .").is(0, "a.c\nd/b.c\n");
    sandbox.run("grep -f ere -rl --include *.[ch] --exclude [!bc].? .").is(0, "d/b.c\nd/c.h\n");
    sandbox.run("grep -f ere -rl --exclude *.c --include b* .").is(0, "d/b.c\nd/c.h\n");
    sandbox.run("grep -f ere -l --exclude d/* . a.c d/b.c").is(0, "a.c\n");
    sandbox.run("grep -F -s x missing d a.c").is(2, "a.c:x\n");
    sandbox.run("grep -F --include [z-a] x").fails_with("[z-a]");
}

#[test]
fn takes_a_bare_color() {
    feed("grep -f ere --color b", "ab\n").is(0, "ab\n");
    feed("grep --color -F -e --color --colour", "a --color\n").is(0, "a --color\n");
    feed("match -f ere --color b b", "").fails_with("--color");
}

#[test]
fn can_see_carriage_returns_and_zero_bytes() {
    feed(r"grep -f perl -n --keep-cr \r$", "a\nb\r\n").is(0, "2:b\r\n");
    assert!(feed(r"grep -f perl \r$", "a\nb\r\n").err.contains("--keep-cr"));
    feed(r"grep -f perl -zn a\nb", "b\0a\nb\0a\nb").is(0, "2:a\nb\x003:a\nb\0");
    feed("grep -f ere -zc ^b", utf16le("\u{FEFF}a\nb\0b\0")).is(0, "1\n");
}

#[test]
fn allows_edits() {
    for input in as_saved("Ave, Yulius Cesar!\nBrutus\nJulius Caesar\n") {
        let grep = |arguments: &str| feed(&format!("grep -f java {arguments}"), &input);
        grep(r"--max-edits 2 -on Julius\sCaesar").is(0, "1:Yulius Cesar\n3:Julius Caesar\n");
        grep(r"--max-edits 1 -vc Julius\sCaesar").is(0, "2\n");
        grep("--max-edits 1 -ix -e brutu -e julius").is(0, "Brutus\n");
        grep("--max-edits 1 -wo -e Cesa -e Avo").is(0, "Ave\n");
    }
    feed(r"grep -f java --max-edits 1 (a)\1", "").fails_with("cannot serve a backreference");
}

#[test]
fn warns_once_of_an_escape_that_is_only_its_letter() {
    let outcome = Sandbox::new().with("list", "a\nb\\t\nc\\t\n").run("grep -f gnu-bre --file list");
    assert!(outcome.err.contains(r"list:2: `\t` is just") && outcome.err.lines().count() == 1);
    feed(r"grep -F \t", "a\\t\n").is(0, "a\\t\n");
}
