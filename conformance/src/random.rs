//! Seeded random patterns and texts, thick with what flavors disagree on.

use fastrand::Rng;
use polyrex::{Flavor, Regex};

const LETTERS: &[&str] = &["a", "a", "a", "b", "b", "k", "s", "A", "1", " ", "_", "é", "-", "😀"];

const SETS: &[&str] = &[
    ".",
    ".",
    "[ab]",
    "[^a]",
    "[a-z]",
    "[^a-z1]",
    "[]^-]",
    r"\d",
    r"\w",
    r"\W",
    r"\s",
    r"\S",
    r"\n",
    r"\r",
    r"[\r\n]",
    r"\p{L}",
    r"\P{Lu}",
    r"[\w-]",
    r"[^\W_]",
    "[[:alpha:]]",
    r"\R",
    r"\.",
    r"\$",
    r"[\p{L}-[a]]",
    r"[\p{L}&&[^a]]",
    r"\i",
    r"\h",
];

const ANCHORS: &[&str] = &[
    "^", "^", "$", "$", "$", r"\b", r"\b", r"\B", r"\A", r"\z", r"\Z", r"\<", r"\>", r"\K", r"\G",
];

const REFERENCES: &[&str] = &[r"\1", r"\1", r"\1", r"\2", r"\k<n>", "(?1)", "(?(1)a|b)"];

const OPENERS: &[&str] = &[
    "(", "(", "(", "(", "(", "(?:", "(?:", "(?:", "(?=", "(?!", "(?<=", "(?<!", "(?>", "(?<n>",
    "(?i:", "(?m:", "(?|", "(?(?=a)", "(?(?<!b)",
];

const COUNTS: &[&str] =
    &["*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,2}", "{2,}", "{2,3}", "{0}"];

const FLAGS: &[&str] = &["", "", "", "", "", "i", "m", "s", "n", "iu", "U", "a", "im", "md"];

const PIECES_OF_TEXT: &[&str] = &[
    "a", "a", "a", "a", "a", "b", "b", "b", "A", "k", "K", "s", "1", " ", "_", "-", "é", "😀",
    "\n", "\n", "\r", "\r\n", "\u{85}", "\u{301}", "\u{212A}", "ſ", "ß", "٣", "𝐀", "^",
];

/// The pieces that patterns and texts are made of.
struct Palette {
    letters: &'static [&'static str],
    sets: &'static [&'static str],
    references: &'static [&'static str],
    openers: &'static [&'static str],
    greeds: &'static [&'static str],
    pieces_of_text: &'static [&'static str],
    /// How many of twenty items are groups, besides the five that always are.
    more_groups: u8,
}

const WIDE: Palette = Palette {
    letters: LETTERS,
    sets: SETS,
    references: REFERENCES,
    openers: OPENERS,
    greeds: &["", "", "", "", "", "?", "+"],
    pieces_of_text: PIECES_OF_TEXT,
    more_groups: 0,
};

/// Few characters, so that most texts make an engine backtrack, and the constructs that stop it.
const NARROW: Palette = Palette {
    letters: &["a", "a", "b"],
    sets: &[".", "[ab]", r"\S", r"\h", r"\v", r"\P{Nd}", r"\P{Lu}"],
    references: &[r"\1", r"\1", r"\2", "(?1)", "(?R)", "(?(1)a|b)", "(?(2)b)", "(?(R)a|b)"],
    openers: &["(", "(", "(", "(?:", "(?:", "(?>", "(?>", "(?=", "(?!", "(?<=", "(?<!", "(?<R>"],
    greeds: &["", "", "", "?", "+", "+"],
    pieces_of_text: &["a", "a", "a", "a", "a", "a", "b", "b", "b", "\u{A0}", "\u{85}"],
    more_groups: 3,
};

/// Makes patterns and texts. The same seed gives the same ones.
pub struct Generator(Rng, &'static Palette);

impl Generator {
    /// Starts from `seed`.
    pub fn new(seed: u64) -> Generator {
        Generator(Rng::with_seed(seed), &WIDE)
    }

    /// Starts from `seed`, for patterns that try the order of backtracking rather than the meaning
    /// of characters.
    pub fn for_backtracking(seed: u64) -> Generator {
        Generator(Rng::with_seed(seed), &NARROW)
    }

    /// A pattern of any flavor, and its flags.
    pub fn regex(&mut self) -> (Regex, &'static str) {
        // The two richest flavors get half of all patterns.
        let flavor = match self.0.u8(..4) {
            0 => Flavor::Java,
            1 => Flavor::Perl,
            _ => Flavor::ALL[self.0.usize(..Flavor::ALL.len())],
        };
        let flags =
            self.valid(|this| this.pick(FLAGS), |flags| compile(flavor, "a", flags).is_some());
        let pattern = self.valid(
            |this| this.alternation(flavor, 2),
            |pattern| compile(flavor, pattern, flags).is_some(),
        );
        (compile(flavor, &pattern, flags).expect("just compiled"), flags)
    }

    /// A short text.
    pub fn text(&mut self) -> String {
        (0..self.0.usize(..6)).map(|_| self.pick(self.1.pieces_of_text)).collect()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn valid<T>(&mut self, make: impl Fn(&mut Self) -> T, is_valid: impl Fn(&T) -> bool) -> T {
        std::iter::repeat_with(|| make(self)).find(is_valid).expect("an endless supply")
    }

    fn alternation(&mut self, flavor: Flavor, depth: u8) -> String {
        let count = [1, 1, 1, 2, 2, 3][self.0.usize(..6)];
        let branches: Vec<String> = (0..count).map(|_| self.branch(flavor, depth)).collect();
        branches.join(&operator(flavor, "|"))
    }

    fn branch(&mut self, flavor: Flavor, depth: u8) -> String {
        let count = [0, 1, 1, 1, 2, 2, 2, 3, 3, 4][self.0.usize(..10)];
        // A reference is valid only after a group, so each item is tried after one.
        let group = operator(flavor, "(a)");
        let is_valid = |item: &String| compile(flavor, &format!("{group}{item}"), "").is_some();
        (0..count).map(|_| self.valid(|this| this.item(flavor, depth), is_valid)).collect()
    }

    fn item(&mut self, flavor: Flavor, depth: u8) -> String {
        let atom =
            match self.0.u8(..20).saturating_sub(if depth > 0 { self.1.more_groups } else { 0 }) {
                0..5 if depth > 0 => {
                    let (opener, body) =
                        (self.pick(self.1.openers), self.alternation(flavor, depth - 1));
                    format!("{}{body}{}", operator(flavor, opener), operator(flavor, ")"))
                }
                5..8 => return self.pick(ANCHORS).to_owned(),
                8 => self.pick(self.1.references).to_owned(),
                9..13 => self.pick(self.1.sets).to_owned(),
                _ => self.pick(self.1.letters).to_owned(),
            };
        if self.0.u8(..5) < 3 {
            return atom;
        }
        atom + &operator(flavor, self.pick(COUNTS)) + self.pick(self.1.greeds)
    }
}

fn compile(flavor: Flavor, pattern: &str, flags: &str) -> Option<Regex> {
    Regex::builder(flavor, pattern).flags(flags).build().ok()
}

/// `text` with the backslashes that a basic expression needs.
fn operator(flavor: Flavor, text: &str) -> String {
    let takes_backslash =
        |c| matches!(flavor, Flavor::Bre | Flavor::GnuBre) && "(){}|+?".contains(c);
    text.chars().flat_map(|c| takes_backslash(c).then_some('\\').into_iter().chain([c])).collect()
}
