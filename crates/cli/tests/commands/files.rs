//! Encodings, and what `--in-place` keeps.

use crate::sandbox::{Sandbox, feed, utf16le};

#[test]
fn a_zero_byte_after_a_line_feed_is_not_utf16() {
    feed("grep -f ere -ac foo", "foo\nbarx\n\0foo\n").is(0, "2\n");
    let log = "commit 1\n\n    one\n\0commit 2\n\n    three\n\0";
    let sandbox = Sandbox::new().with("log", log);
    sandbox.run("replace -f ere --in-place ^ > log").is(0, "");
    let quoted = format!(">{}", log.replace('\n', "\n>"));
    assert_eq!(sandbox.read("log"), quoted.as_bytes());
}

#[test]
fn no_file_is_rewritten_on_a_guess() {
    let sandbox = Sandbox::new().with("file", utf16le("one two\n"));
    sandbox.run("replace -f ere --in-place one 1 file").fails_with("--encoding utf-16le");
    assert_eq!(sandbox.read("file"), utf16le("one two\n"));
    sandbox.run("replace -f ere --in-place --encoding utf16 one 1 file").is(0, "");
    assert_eq!(sandbox.read("file"), utf16le("1 two\n"));

    let big_endian: Vec<u8> = "one two\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    let sandbox = Sandbox::new().with("file", big_endian);
    assert_eq!(sandbox.run("grep -f ere --encoding utf16 one file").out, "one two\n");
    sandbox.run("replace -f ere --in-place --encoding utf16 o 0 file").fails_with("utf-16be");
}

#[test]
fn takes_the_names_that_people_type() {
    let samples: [(&str, &[u8], &str); 13] = [
        ("cp932 CP-932 ms932 windows-31j sjis Shift-JIS shiftjis", b"\x93\xFA", "日"),
        ("cp949 uhc euckr euc_kr", b"\xC7\xD1", "한"),
        ("cp936 gb2312 windows-936", b"\xC8\xD5", "日"),
        ("cp950 big-5", b"\xA4\xE9", "日"),
        ("eucjp EUC_JP", b"\xC6\xFC", "日"),
        ("cp437 IBM437 437", b"\x82\x9B", "é¢"),
        ("cp850 ibm-850", b"\x82\x9B", "éø"),
        ("cp866", b"\xA0", "а"),
        ("cp1252 win1252 Windows_1252 1252", b"\x80", "€"),
        ("latin1 latin-1 iso8859-1 ISO_8859_1", b"\xE9", "é"),
        ("latin9 iso-8859-15 cp28605", b"\xA4", "€"),
        ("utf8 UTF_8 utf-8-sig cp65001", b"\xC3\xA9", "é"),
        ("utf16 utf16le UTF-16-LE ucs2", b"\xE9\0", "é"),
    ];
    for (labels, bytes, text) in samples {
        for label in labels.split(' ') {
            feed(&format!("grep -f java --encoding {label} ."), bytes).is(0, &format!("{text}\n"));
            let replaced = feed(&format!("replace -f java --encoding {label} .+ {text}"), bytes);
            assert_eq!((replaced.code, &replaced.bytes[..]), (0, bytes), "{label}");
        }
    }
    feed("grep -f ere --encoding cp12345 a", "").fails_with("unknown encoding");
}

#[test]
fn no_look_alike_is_written_for_a_character() {
    let lacking = ["sjis ¥", "sjis ‾", "sjis −", "euc-jp ¥", "cp437 €", "latin1 €", "ascii é"];
    for (label, text) in lacking.map(|pair| pair.split_once(' ').unwrap()) {
        feed(&format!("replace -f ere --encoding {label} a {text}"), "a\n")
            .fails_with("cannot be written");
    }
}

#[test]
fn text_copied_from_the_input_keeps_its_bytes() {
    let replace = |arguments: &str, input: &[u8]| {
        let outcome = feed(&format!("replace --encoding {arguments}"), input);
        assert_eq!(outcome.code, 0, "{}", outcome.err);
        outcome.bytes
    };
    assert_eq!(replace("sjis -f ere .+ &", b"\x87\x90\n"), b"\x87\x90\n");
    assert_eq!(replace("euc-jp -f ere .+ <&>", b"\x8F\xB0\xA1\n"), b"<\x8F\xB0\xA1>\n");
    assert_eq!(replace("big5 -f ere .+ &&", b"\x88\x62"), b"\x88\x62\x88\x62");
    // All of these are `≒`.
    let long_line = [&b"\x93\xFA".repeat(20)[..], b"-\x87\x90\x81\xE0"].concat();
    let swapped = replace(r"sjis -f ere .*-(.)(.) \2≒\1", &long_line);
    assert_eq!(swapped, b"\x81\xE0\x81\xE0\x87\x90");
    let upper = replace(r"sjis -f perl .+ \U$&", b"a\x87\x90b\x81\xE0\n");
    assert_eq!(upper, b"A\x87\x90B\x81\xE0\n");
    assert_eq!(replace("sjis -f perl a $`", b"x\n\xFD\x87\x90a"), b"x\n\xFD\x87\x90\xFD\x87\x90");
}

#[test]
fn a_shift_of_iso_2022_jp_lasts_across_buffers() {
    let input = format!("\x1B(J{}", "\\100\n".repeat(30_000));
    feed("grep -f ere --encoding iso2022jp -c ¥", &input).is(0, "30000\n");
    feed("replace -f ere --encoding iso2022jp 1 2", &input).fails_with("cannot be rewritten");
}

#[test]
fn replace_does_not_join_the_lines_of_two_files() {
    let sandbox = Sandbox::new().with("a", "a").with("empty", "").with("crlf", "a\r\na");
    sandbox.run("replace -f ere a b a empty a empty").is(0, "b\nb");
    sandbox.run("replace -f ere a b crlf a").is(0, "b\r\nb\r\nb");
    let wide =
        sandbox.with("wide", utf16le("a")).run("replace -f ere --encoding utf16 a b wide wide");
    assert_eq!(wide.bytes, utf16le("b\nb"));
}

#[test]
fn a_line_in_a_legacy_code_page_gets_an_error_that_names_the_option() {
    let case = b"{\"flavor\":\"ere\",\"op\":\"compile\",\"pattern\":\"\xE9\",\"result\":true}\n";
    let sandbox = Sandbox::new().with("file", case);
    for command in ["conformance", "grep -f ere --file", "compare --patterns"] {
        let outcome = sandbox.run(&format!("{command} file"));
        let error = outcome.err.lines().find(|line| line.contains("error:")).unwrap();
        assert!(outcome.code == 2 && error.contains("--encoding"), "{error}");
    }
    assert!(feed("batch", case).out.contains("--encoding"));
    assert_eq!(sandbox.run("conformance --encoding cp1252 file").code, 0);
}

#[cfg(target_os = "linux")]
#[test]
fn in_place_keeps_access_control_lists_and_attributes() {
    use std::os::unix::fs::MetadataExt;

    const ACCESS: &str = "system.posix_acl_access";
    // Linux's form of `user::rw-, user:1234:rw-, group::---, mask::rw-, other::---`.
    let entries = [(1_u16, 6_u16, !0_u32), (2, 6, 1234), (4, 0, !0), (0x10, 6, !0), (0x20, 0, !0)];
    let mut acl = 2_u32.to_le_bytes().to_vec();
    for (tag, permissions, id) in entries {
        acl.extend(
            [&tag.to_le_bytes()[..], &permissions.to_le_bytes(), &id.to_le_bytes()].concat(),
        );
    }
    let sandbox = Sandbox::new().with("listed", "a\n").with("folder/plain", "a\n");
    let set = |file, name, value: &[u8]| xattr::set(sandbox.path(file), name, value);
    if let Err(error) = set("listed", ACCESS, &acl).and(set("listed", "user.note", b"kept")) {
        assert_eq!(error.kind(), std::io::ErrorKind::Unsupported);
        return eprintln!("skipped: the temporary folder has no extended attributes");
    }
    set("folder", "system.posix_acl_default", &acl).unwrap();
    let state = |file| {
        let attribute = |name| xattr::get(sandbox.path(file), name).unwrap();
        (sandbox.path(file).metadata().unwrap().mode(), attribute(ACCESS), attribute("user.note"))
    };
    let before = ["listed", "folder/plain"].map(state);
    sandbox.run("replace -f ere --in-place a b listed folder/plain").is(0, "");
    assert_eq!(["listed", "folder/plain"].map(state), before);
    assert_eq!(sandbox.read("listed"), b"b\n");
}
