use std::fs;

use crate::sandbox::{Sandbox, as_saved, feed, utf16le};

#[test]
fn uses_the_flavor_s_template_and_stepping() {
    feed(r"replace -f java (\w)=(?<v>\d) ${v}:$1", "a=1 b=2\nc\n").is(0, "1:a 2:b\nc\n");
    feed("replace -f ere a* [&]", "baac\n").is(0, "[]b[aa]c[]\n");
    feed("replace -f ere -+ -", "a--b\n").is(0, "a-b\n");
    feed("replace -f ere x y", "a\n").is(1, "a\n");
}

#[test]
fn keeps_the_way_that_the_file_was_saved() {
    let (old, new) = (as_saved("é,1\n\n😀\nb,2\n"), as_saved("é\n1€\n\n😀\nb\n2€\n"));
    for (old, new) in old.into_iter().zip(new) {
        let sandbox = Sandbox::new().with("file", old);
        assert_eq!(sandbox.run("replace -f java ,(.*)$ \n$1€ file").bytes, new);
        sandbox.run("replace -f java --in-place ,(.*)$ \n$1€ file").is(0, "");
        assert_eq!(sandbox.read("file"), new);
    }
}

#[test]
fn keeps_every_byte_that_it_did_not_replace() {
    assert_eq!(feed("replace -f ere a b", b"\xFFa\r\na\ra\n\0a").bytes, b"\xFFb\r\nb\rb\n\0b");
    // Shift_JIS has two spellings of this character, and the second half of the next is an `a`.
    let japanese = feed("replace -f ere --encoding sjis a 日", b"\x87\x90\x83aa\xFD\n");
    assert_eq!(japanese.bytes, b"\x87\x90\x83a\x93\xFA\xFD\n");
    let broken = |text| [utf16le("\u{FEFF}"), vec![0, 0xD8], utf16le(text), vec![7]].concat();
    assert_eq!(feed("replace -f ere . b", broken("a")).bytes, broken("b"));
    assert_eq!(feed("replace -f ere --single-byte [^a] -", b"a\xFF\xC3\xA9\n").out, "a---\n");
}

#[test]
fn an_error_midway_loses_nothing() {
    let old = "filler\n".repeat(50_000) + "a\n";
    let sandbox = Sandbox::new().with("file", &old).with("marked", "\u{FEFF}a\n");
    let outcome = sandbox.run("replace -f ere --in-place --encoding latin1 a 日 file gone marked");
    outcome.fails_with("file: the replacement \"日\" cannot be written in windows-1252");
    outcome.fails_with("gone: ");
    assert_eq!(sandbox.read("file"), old.as_bytes());
    assert_eq!(sandbox.read("marked"), "\u{FEFF}日\n".as_bytes());
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn bad_arguments_are_refused_before_anything_is_read() {
    feed("replace -f java a x$2", "").fails_with("\n    x$2\n     ^^");
    feed("replace -f xpath a* x", "").fails_with("FORX0003");
    feed("replace -f ere --in-place a b -", "").fails_with("standard input");
    feed("replace -f ere -i a b file", "").fails_with("no such option");
}

#[cfg(unix)]
#[test]
fn in_place_keeps_permissions_and_links() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let sandbox = Sandbox::new().with("real/file", "a\n").with("other", "b\n");
    let metadata = |name| fs::symlink_metadata(sandbox.path(name)).unwrap();
    fs::set_permissions(sandbox.path("real/file"), fs::Permissions::from_mode(0o754)).unwrap();
    symlink("real/file", sandbox.path("link")).unwrap();
    let unmatched = metadata("other").ino();
    sandbox.run("replace -f ere --in-place a aa link real/file other").is(0, "");
    assert_eq!(sandbox.read("real/file"), b"aa\n");
    assert_eq!(metadata("real/file").mode() & 0o7777, 0o754);
    assert!(metadata("link").is_symlink());
    assert_eq!(metadata("other").ino(), unmatched);
}

#[test]
fn reads_escapes_as_sed_does_or_warns() {
    feed(r"replace -f gnu-bre --flags s \t ,", "tab\there\n").is(0, "tab,here\n");
    let outcome = feed(r"replace -f gnu-bre \t ,", "tab\there\n");
    assert!(outcome.out == ",ab\there\n" && outcome.err.contains("the flag `s`"));
}

#[test]
fn a_match_may_span_the_lines_of_a_whole_file() {
    let (old, new) = ("é hy-\nphen <a\nb>\nend\n", "é hyphen [a\nb]\n\nend\n");
    for (input, output) in as_saved(old).into_iter().zip(as_saved(new)) {
        let joined = feed(r"replace -f perl --whole-file (\w)-\n $1", input).bytes;
        assert_eq!(feed(r"replace -f perl --whole-file <([^>]*)> [$1]\n", joined).bytes, output);
    }
    feed(r"replace -f perl --whole-file (?s)<(.*)> $1\n", "<a\r\nb\nc>").is(0, "a\r\nb\nc\n");
    let long = "a\n".repeat(100_000);
    feed(r"replace -f perl --whole-file ^(?:a\n)+ b", long).is(0, "b");
}

#[test]
fn can_see_carriage_returns_and_zero_bytes() {
    feed(r"replace -f perl --keep-cr \r$ ", "a\r\nb\n").is(0, "a\nb\n");
    feed(r"replace -f perl -U --whole-file \r\n ,", "a\r\nb\n").is(0, "a,b\n");
    feed(r"replace -f perl -z ^a\n b", "a\na\n\0a\n").is(0, "ba\n\0b");
    feed(r"replace -f perl -z x b", "a\0").is(1, "a\0");
}
