use polyrex::Flavor::*;
use polyrex::Regex;

use crate::{random_text, regex};

#[test]
fn other_units_select_the_same_text() {
    let (mut rng, re) = (fastrand::Rng::with_seed(1), regex(Java, "[^ ]([^ ]*)"));
    for _ in 0..500 {
        let text = random_text(&mut rng, "aé日😀 ", 12);
        let (units, chars) = (Vec::from_iter(text.encode_utf16()), Vec::from_iter(text.chars()));
        for groups in re.captures_iter(&text) {
            for group in groups.unwrap().iter().flatten() {
                assert_eq!(String::from_utf16_lossy(&units[group.utf16_range()]), group.as_str());
                assert_eq!(String::from_iter(&chars[group.char_range()]), group.as_str());
            }
        }
    }
}

#[test]
fn an_invalid_byte_counts_as_one() {
    let found = regex(Java, "a").find(b"\xF0\x9F\x98\xF0\x9F\x98\x80a").unwrap().unwrap();
    assert_eq!((found.range(), found.utf16_range(), found.char_range()), (7..8, 5..6, 4..5));
}

#[test]
fn a_single_byte_match_inside_a_character_is_no_trouble() {
    let re = Regex::builder(Ere, ".$").single_byte(true).build().unwrap();
    assert_eq!(re.find("é".as_bytes()).unwrap().unwrap().char_range(), 1..2);
}

#[test]
fn offsets_in_any_order_are_those_of_each_match() {
    let (mut rng, any) = (fastrand::Rng::with_seed(2), regex(Java, "(?s).{1,3}"));
    for _ in 0..20 {
        let mut bytes = random_text(&mut rng, "aé中😀", 600).into_bytes();
        bytes.retain(|_| rng.u8(..50) > 0);
        let mut matches: Vec<_> = any.find_iter(&bytes).map(Result::unwrap).collect();
        rng.shuffle(&mut matches);
        let (mut utf16, mut chars) =
            (polyrex::Offsets::utf16(&bytes), polyrex::Offsets::chars(&bytes));
        for found in matches {
            assert_eq!(
                (utf16.range(found), chars.range(found)),
                (found.utf16_range(), found.char_range())
            );
        }
    }
}
