use polyrex::Flavor::{self, *};
use polyrex::{Captures, ErrorKind, NoExpand, Regex, RegexBuilder};

use crate::{kind_of, regex, spans};

fn single_byte(pattern: &[u8]) -> Regex {
    RegexBuilder::from_bytes(Ere, pattern).single_byte(true).build().unwrap()
}

#[test]
fn an_invalid_byte_matches_nothing_and_stops_no_search() {
    // A stray byte, a cut sequence, an overlong one and a surrogate.
    let text = b"a\xFF\xC3\xA9\xE2\x82b\xC0\x80\xED\xA0\x80c";
    for &flavor in Flavor::ALL.iter().filter(|flavor| !matches!(flavor, Xsd | Xsd10)) {
        for pattern in [".", "[^x]"] {
            assert_eq!(spans(&regex(flavor, pattern), text), [(0, 1), (2, 4), (6, 7), (12, 13)]);
        }
    }
    assert!(!regex(Xsd, ".*").is_match(text).unwrap());
    assert!(!regex(Java, r"\uFFFD").is_match(text).unwrap());
    assert_eq!(spans(&regex(Java, r"(.)\1"), b"\xFF\xFFaa"), [(2, 4)]);
}

#[test]
fn empty_matches_step_over_characters_and_invalid_bytes() {
    assert_eq!(spans(&regex(Java, ""), b"\xC3\xA9\xC3"), [(0, 0), (2, 2), (3, 3)]);
}

#[test]
fn replacing_and_splitting_keep_invalid_bytes() {
    let (re, text) = (regex(Java, "(,)"), b"\xFF,\xFE".to_vec());
    assert_eq!(*re.replace_all(&text, "<$1>").unwrap(), *b"\xFF<,>\xFE");
    assert_eq!(*re.replace_all(&text, NoExpand(&b"\x80"[..])).unwrap(), *b"\xFF\x80\xFE");
    let doubled = |groups: &Captures<[u8]>| groups[1].repeat(2);
    assert_eq!(*re.replace_all(&text, doubled).unwrap(), *b"\xFF,,\xFE");
    assert_eq!(re.split(&text).collect::<Result<Vec<_>, _>>().unwrap(), [b"\xFF", b"\xFE"]);
}

#[test]
fn in_single_byte_mode_every_byte_is_a_character() {
    assert_eq!(spans(&single_byte(b"."), b"\xC3\xA9\xFF"), [(0, 1), (1, 2), (2, 3)]);
    assert_eq!(spans(&single_byte(b"[\x80-\xFE]+"), b"a\x80\xFE\xFF"), [(1, 3)]);
    assert_eq!(spans(&single_byte(b"[[:alpha:]]"), b"\xE9a"), [(1, 2)]);
    assert_eq!(*single_byte(b"\xFF").replace(b"\xFF", "é&").unwrap(), *b"\xC3\xA9\xFF");
    assert_eq!(single_byte(b".").find_at("é".as_bytes(), 1).unwrap().unwrap().range(), 1..2);
}

#[test]
fn single_byte_mode_never_cuts_a_str() {
    let re = single_byte(b".");
    assert_eq!(re.find("a").unwrap().unwrap().as_str(), "a");
    assert!(re.is_match("é").unwrap());
    assert_eq!(kind_of(re.find("é")), ErrorKind::Input);
    assert_eq!(kind_of(re.split("é").next().unwrap()), ErrorKind::Input);
}

#[test]
fn errors_point_at_the_bytes_of_a_pattern() {
    let mut builder = RegexBuilder::from_bytes(Ere, b"a\xFF\xFF(");
    assert_eq!(builder.build().unwrap_err().span(), Some(1..2));
    assert_eq!(builder.single_byte(true).build().unwrap_err().span(), Some(3..4));
    assert_eq!(kind_of(Regex::builder(Java, "a").single_byte(true).build()), ErrorKind::Flags);
}
