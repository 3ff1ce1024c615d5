//! Holds `LineSearcher` against its definition: `is_match` on each line alone.

use std::ops::Range;

use fastrand::Rng;
use polyrex::{Error, Flavor, LineSearcher, Regex};

/// Pieces of every flavor's syntax. A flavor rejects many of the patterns made of them.
const ATOMS: &str = r"a a b b é . . ^ ^ $ $ \s \S \w \W \D [^a] [^b] [[:space:]] \n \r \R \X \b \B \< \> \A \z \Z \G \K \1 \1 \b{g} \` \' (a(?1)?b) (*COMMIT) (*SKIP) (*ACCEPT) (*PRUNE)";
const OPENERS: &str = r"( ( ( (?: (?= (?! (?<= (?<! (?> (?(1) (?(?=a) (?m: (?s:";
const QUANTIFIERS: &str = "* * + + ? {2} {2,} {1,2} {0,2} *? +? *+ ++";
const TEXT_PIECES: [&[u8]; 14] = [
    b"a",
    b"a",
    b"a",
    b"b",
    b"b",
    b" ",
    b"\n",
    b"\n",
    b"\r\n",
    b"\xC3",
    "é".as_bytes(),
    "\u{301}".as_bytes(),
    "\u{85}".as_bytes(),
    "\u{2028}".as_bytes(),
];

fn pick(rng: &mut Rng, choices: &'static str) -> &'static str {
    rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(1..4) {
        match rng.usize(..10) {
            0..3 if depth > 0 => {
                text += &format!("{}{})", pick(rng, OPENERS), pattern(rng, depth - 1))
            }
            3 => text += "|",
            _ => text += pick(rng, ATOMS),
        }
        if rng.usize(..3) == 0 {
            text += pick(rng, QUANTIFIERS);
        }
    }
    text
}

fn regex(rng: &mut Rng, flavor: Flavor) -> Regex {
    loop {
        let mut source = pattern(rng, 2);
        if flavor.name().ends_with("bre") {
            source = source.chars().fold(String::new(), |mut basic, c| {
                basic.extend("(){}|+".contains(c).then_some('\\').into_iter().chain([c]));
                basic
            });
        }
        let flags: String =
            flavor.flags().map(|(letters, _)| letters).filter(|_| rng.usize(..4) == 0).collect();
        let mut builder = Regex::builder(flavor, &source);
        if let Ok(regex) = builder.flags(&flags).single_byte(rng.usize(..8) == 0).build() {
            return regex;
        }
    }
}

fn text(rng: &mut Rng) -> Vec<u8> {
    let mut text: Vec<u8> =
        (0..rng.usize(..16)).flat_map(|_| rng.choice(TEXT_PIECES).unwrap()).copied().collect();
    if rng.usize(..10) == 0 {
        text.insert(rng.usize(..=text.len()), b'\r');
    }
    text
}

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
