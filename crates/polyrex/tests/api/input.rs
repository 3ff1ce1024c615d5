use polyrex::Flavor::*;
use polyrex::{ErrorKind, Input, Match, Regex};

use crate::{kind_of, regex};

fn shown(found: Option<Match<'_>>) -> String {
    found.map_or("-".to_owned(), |found| format!("{:?}", found.range()))
}

fn recorded() -> impl Iterator<Item = (Regex, String, Vec<&'static str>)> {
    include_str!("regions.tsv").lines().filter(|line| !line.starts_with('#')).map(|line| {
        let fields: Vec<&str> = line.split('\t').collect();
        (regex(Java, fields[0]), fields[1].replace('N', "\n").replace('_', " "), fields)
    })
}

#[test]
fn ranges_and_bounds_work_as_the_jdks_regions() {
    let mut wrong = Vec::new();
    for (re, text, fields) in recorded() {
        let input = Input::new(&text)
            .range(fields[2].parse::<usize>().unwrap()..fields[3].parse().unwrap())
            .anchors_see_beyond(fields[4] == "false")
            .lookaround_sees_beyond(fields[5] == "true");
        let all: Vec<_> = re.search_iter(&input).map(|it| shown(it.unwrap().get(0))).collect();
        let [at_start, full] =
            [input.anchored(true), input.full(true)].map(|it| shown(re.search(&it).unwrap()));
        let answers = [all.join(" "), at_start, full];
        wrong.extend((answers != fields[6..9]).then(|| format!("{fields:?} gave {answers:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Where the JDK finds a match it stops, so its `hitEnd` misses the paths that it never tried. So it
/// does within a lookaround or an atomic group.
#[test]
fn a_partial_match_is_the_jdks_hit_end() {
    let mut wrong = Vec::new();
    for (re, text, fields) in recorded() {
        let (matches, hits_end) = (fields[9] == "true", fields[10] == "true");
        assert_eq!(re.is_full_match(&text), Ok(matches), "{fields:?}");
        let tries_every_path =
            !matches && !["(?=", "(?!", "(?<", "(?>"].iter().any(|it| fields[0].contains(it));
        let is_partial = re.is_partial_match(&text).unwrap();
        wrong.extend((is_partial != hits_end && tries_every_path).then(|| format!("{fields:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_beginning_of_a_match_is_a_partial_match() {
    let mut checked = 0;
    for (re, text, fields) in recorded() {
        let ends = (0..=text.len()).filter(|&end| re.is_full_match(&text[..end]).unwrap());
        for end in 0..ends.max().unwrap_or(0) {
            assert!(re.is_partial_match(&text[..end]).unwrap(), "{fields:?} up to {end}");
            checked += 1;
        }
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn a_backreference_may_be_cut_short() {
    let doubled = regex(Java, r"(?i)(\w+) \1");
    let partial =
        ["ab", "ab ", "ab A", "ab c", "ab ab"].map(|it| doubled.is_partial_match(it).unwrap());
    assert_eq!(partial, [true, true, true, false, false]);
    assert_eq!(kind_of(regex(Perl, "(a(?1)?b)").is_partial_match("a")), ErrorKind::Unsupported);
}

#[test]
fn posix_flags_apply_to_one_call() {
    let (line, text) = (regex(GnuEre, r"^a|b$|\`c"), "ab");
    let found = |input: Input<'_>| shown(line.search(&input).unwrap());
    assert_eq!(found(Input::new(text).not_line_start(true)), "1..2");
    assert_eq!(found(Input::new(text).not_line_start(true).not_line_end(true)), "-");
    assert_eq!(found(Input::new("c").not_line_start(true)), "0..1");
    assert_eq!(found(Input::new(text)), "0..1");
    assert_eq!(
        kind_of(regex(Java, "^a").search(&Input::new(text).not_line_start(true))),
        ErrorKind::Flags
    );

    let bytes =
        polyrex::RegexBuilder::from_bytes(Ere, b"^\xFF|\xFE").single_byte(true).build().unwrap();
    assert_eq!(
        bytes.search(&Input::new(b"\xFF\xFE").not_line_start(true)).unwrap().unwrap().range(),
        1..2
    );
}

#[test]
fn groups_count_from_the_start_of_the_text() {
    for beyond in [false, true] {
        let input = Input::new("éabcd é").range(2..5).lookaround_sees_beyond(beyond);
        let groups =
            regex(GnuEre, r"(a|ab)(x)?(c|bcd)(d*)|\<z").search_captures(&input).unwrap().unwrap();
        assert_eq!(
            groups.iter().map(shown).collect::<Vec<_>>(),
            ["2..5", "2..4", "-", "4..5", "5..5"]
        );
    }
}

#[test]
fn a_bad_range_is_an_error() {
    let (re, text) = (regex(Java, "a"), "éa");
    for (start, end) in [(1, 3), (0, 1), (3, 2), (0, 4), (0, usize::MAX)] {
        assert_eq!(kind_of(re.search(&Input::new(text).range(start..end))), ErrorKind::Input);
        let mut matches = re.search_iter(&Input::new(text).range(start..end));
        assert!(matches.next().unwrap().is_err() && matches.next().is_none());
    }
}
