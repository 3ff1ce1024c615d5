//! Random patterns of every flavor, and texts for them.

use fastrand::Rng;
use polyrex::{Flavor, Regex, RegexBuilder};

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

pub fn pick(rng: &mut Rng, choices: &'static str) -> &'static str {
    rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

pub fn pattern(rng: &mut Rng, depth: usize) -> String {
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

pub fn regex(rng: &mut Rng, flavor: Flavor) -> Regex {
    valid(rng, flavor, |rng| pattern(rng, 2)).1
}

/// A pattern from `source` that the flavor accepts, with random flags.
pub fn valid(
    rng: &mut Rng,
    flavor: Flavor,
    mut source: impl FnMut(&mut Rng) -> String,
) -> (RegexBuilder, Regex) {
    loop {
        let mut source = source(rng);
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
            return (builder, regex);
        }
    }
}

pub fn text(rng: &mut Rng) -> Vec<u8> {
    let mut text: Vec<u8> =
        (0..rng.usize(..16)).flat_map(|_| rng.choice(TEXT_PIECES).unwrap()).copied().collect();
    if rng.usize(..10) == 0 {
        text.insert(rng.usize(..=text.len()), b'\r');
    }
    text
}
