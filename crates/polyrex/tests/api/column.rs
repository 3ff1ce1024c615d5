use polyrex::Flavor::*;
use polyrex::{Column, ErrorKind, Limit};

use crate::{EXHAUSTING_TEXT, exhaustible, kind_of, random_text, regex};

#[test]
fn a_column_answers_as_its_values_do() {
    let patterns = [
        (Java, "abab"),
        (Java, r"(b+)é|(\w)\z"),
        (Java, r"^(a|b)*$"),
        (Java, r"(?<=ab)(ab)(?!a)"),
        (Java, r"\bb?\b"),
        (Java, r"^.*(bbb)"),
        (Perl, r"(a+)b\1\K "),
        (Perl, "a(*COMMIT)b"),
        (Xsd, "[ab]{2,5}"),
        (Ere, "(a|ab)(b|bba)"),
    ];
    let (mut rng, mut matches) = (fastrand::Rng::with_seed(1), 0);
    for (round, (flavor, pattern)) in patterns.repeat(6).into_iter().enumerate() {
        let (re, alphabet) = (regex(flavor, pattern), ["ab", "ab é", "ab.-,:;"][round % 3]);
        let (mut buffer, mut offsets) = (b"not a value".to_vec(), vec![11i64]);
        for _ in 0..rng.usize(..3000) {
            let longest = if rng.u8(..) == 0 { 400 } else { 12 };
            buffer.extend(random_text(&mut rng, alphabet, longest).bytes());
            // A value of bytes may end inside a character.
            offsets.push(
                (buffer.len() as i64 - i64::from(rng.u8(..9) == 0)).max(offsets[offsets.len() - 1]),
            );
        }
        buffer.extend(b"abab");
        let column = Column::new(&buffer, &offsets).unwrap();
        let mut groups = re.capture_locations();
        let wanted: Vec<(usize, Vec<_>)> = (0..column.len())
            .filter_map(|row| {
                re.captures_read(&mut groups, column.get(row).unwrap()).unwrap()?;
                Some((row, groups.iter().collect()))
            })
            .collect();
        let (mut rows, mut found) = (Vec::new(), Vec::new());
        re.test_column(&column, |row| rows.push(row)).unwrap();
        re.search_column(&column, |row, groups| found.push((row, groups.iter().collect())))
            .unwrap();
        assert!(rows.iter().eq(wanted.iter().map(|it| &it.0)) && found == wanted, "{pattern}");
        matches += rows.len();
    }
    assert!(matches > 10_000, "{matches}");
}

#[test]
fn bad_offsets_are_an_error() {
    for offsets in [&[][..], &[0, 4], &[2, 0], &[0, 1], &[-1, 0]] {
        assert_eq!(kind_of(Column::new("éa", offsets)), ErrorKind::Input);
    }
    let empty = Column::new("", &[0u32]).unwrap();
    assert!(empty.is_empty() && empty.get(0).is_none() && empty.get(usize::MAX).is_none());
    regex(Java, "").test_column(&empty, |_| panic!("there is no row")).unwrap();
}

#[test]
fn a_limit_names_its_row() {
    let (buffer, re) = (format!("b{EXHAUSTING_TEXT}"), exhaustible().build().unwrap());
    let (offsets, mut rows) = ([0, 1, buffer.len()], Vec::new());
    let column = Column::new(&buffer, &offsets).unwrap();
    let stopped = re.test_column(&column, |row| rows.push(row)).unwrap_err();
    assert_eq!(
        (stopped.row, stopped.error.kind(), rows),
        (1, ErrorKind::Limit(Limit::Steps), vec![0])
    );
    assert_eq!(re.search_column(&column, |_, _| {}), Err(stopped));
}
