//! Holds `LineSearcher` against its definition: `is_match` on each line alone.

use std::ops::Range;

use fastrand::Rng;
use polyrex::{Error, Flavor, LineSearcher, Regex};

use crate::generate::{regex, text};

fn line_by_line(regexes: &[Regex], text: &[u8]) -> Result<Vec<Range<usize>>, Error> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let content = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
        let answers: Result<Vec<bool>, _> = regexes.iter().map(|re| re.is_match(content)).collect();
        lines.extend(answers?.contains(&true).then_some(start..start + line.len()));
        start += line.len();
    }
    Ok(lines)
}

#[test]
fn finds_the_lines_that_match_alone() {
    for &flavor in Flavor::ALL {
        for seed in 0..1500 {
            let rng = &mut Rng::with_seed(seed);
            let mut regexes = vec![regex(rng, flavor)];
            if seed % 4 == 0 {
                let other = if rng.bool() { flavor } else { *rng.choice(Flavor::ALL).unwrap() };
                regexes.push(regex(rng, other));
            }
            let searcher = LineSearcher::new(regexes.clone());
            for _ in 0..8 {
                let text = text(rng);
                let Ok(expected) = line_by_line(&regexes, &text) else { break };
                let found: Result<Vec<_>, _> = searcher.find_iter(&text).collect();
                assert_eq!(found, Ok(expected), "{searcher:?} on \"{}\"", text.escape_ascii());
            }
        }
    }
}

#[test]
fn no_regex_matches_no_line() {
    assert_eq!(LineSearcher::new([]).find_iter(b"a\n\n").count(), 0);
}
