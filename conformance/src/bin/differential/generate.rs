//! Derives requests from a grammar.

use std::collections::HashMap;

use fastrand::Rng;

use crate::disagreement::regex_of;
use crate::grammar::{ALPHABETS, Grammar, SHARED};
use crate::near_match::near_match;
use crate::sample::{Derivation, Sample, Token};

/// Literal text and rule names by turns, in polyrex's spelling and in the real engine's.
type Production = Vec<Token>;

pub struct Generator {
    flavor: &'static str,
    grammar: &'static Grammar,
    /// Each production is listed as often as its weight says.
    rules: HashMap<&'static str, Vec<Production>>,
    rng: Rng,
}

/// One pattern in the making.
struct Draft<'a> {
    generator: &'a Generator,
    rng: Rng,
    alphabet: Vec<char>,
    derivation: Derivation,
    /// The literals so far, which are a likely match.
    literals: String,
    /// The number of tokens at which rules begin to take their first production.
    room: usize,
    opened: u32,
    closed: u32,
    names: u32,
}

fn productions(source: &str) -> Vec<Production> {
    let weighted = |word: &str| {
        let (weight, word) = word.split_once('×').unwrap_or(("1", word));
        let word = word.replace('ε', "").replace('␣', " ").replace('␤', "\n");
        let (ours, theirs) = word.split_once('→').unwrap_or((&word, &word));
        let parts = ours.split(['‹', '›']).zip(theirs.split(['‹', '›']));
        let production = parts.map(|(ours, theirs)| [ours, theirs].map(str::to_owned)).collect();
        vec![production; weight.parse().expect("a weight")]
    };
    source.split_ascii_whitespace().flat_map(weighted).collect()
}

impl Generator {
    pub fn new(flavor: &'static str, grammar: &'static Grammar, seed: u64) -> Generator {
        let all = grammar.rules.iter().copied().chain([SHARED]).flatten();
        let rules = all.rev().map(|&(name, source)| (name, productions(source))).collect();
        Generator { flavor, grammar, rules, rng: Rng::with_seed(seed) }
    }

    pub fn sample(&mut self) -> Sample {
        let rng = self.rng.fork();
        let mut draft = Draft::new(self, rng);
        let mut sample = Sample::new(self.flavor, draft.derive("pattern"));
        if draft.rng.u8(..8) == 0 {
            draft.mutate(&mut sample.pattern);
        }
        sample.op = draft.derive("op").spelling(0);
        sample.flags = draft.derive("flags").spelling(0);
        sample.text = draft.text_for(&sample);
        if sample.op == "replace" {
            sample.template = draft.derive("template");
        }
        sample
    }
}

impl<'a> Draft<'a> {
    fn new(generator: &'a Generator, mut rng: Rng) -> Draft<'a> {
        let alphabets = [ALPHABETS, generator.grammar.alphabets].concat();
        let mut alphabet: Vec<char> = rng.choice(alphabets).expect("some").chars().collect();
        rng.shuffle(&mut alphabet);
        alphabet.truncate(rng.usize(2..=5));
        let (derivation, literals) = Default::default();
        let (room, opened, closed, names) = Default::default();
        Draft { generator, rng, alphabet, derivation, literals, room, opened, closed, names }
    }

    fn derive(&mut self, rule: &str) -> Derivation {
        self.room = self.rng.usize(3..=self.generator.grammar.sizes[0]);
        self.expand(rule);
        std::mem::take(&mut self.derivation)
    }

    fn expand(&mut self, rule: &str) {
        let start = self.derivation.tokens.len();
        if let Some(text) = self.built_in(rule) {
            return self.push([text.clone(), text]);
        }
        let productions = self.generator.rules.get(rule);
        let productions = productions.unwrap_or_else(|| panic!("there is no rule {rule}"));
        let production = self.choose(productions);
        for (index, part) in production.iter().enumerate() {
            match index % 2 {
                0 => self.push(part.clone()),
                _ => self.expand(&part[0]),
            }
        }
        self.derivation.nodes.push(start..self.derivation.tokens.len());
    }

    /// One of a rule's productions: by weight, but with an eye on the groups so far.
    fn choose(&mut self, productions: &'a [Production]) -> &'a Production {
        let uses = |production: &Production, rule| production.iter().any(|[name, _]| name == rule);
        // A reference needs a group before it, so that by weight alone few patterns would have one.
        if self.closed > 0 && self.rng.u8(..5) == 0 {
            let references = productions.iter().filter(|it| uses(it, "group"));
            let references: Vec<&Production> = references.collect();
            if let Some(reference) = self.rng.choice(references) {
                return reference;
            }
        }
        loop {
            let choices = if self.has_room() { productions.len() } else { 1 };
            let production = &productions[self.rng.usize(..choices)];
            // A reference to nothing is mostly an error, which tests little.
            let dangles = uses(production, "group") && self.closed == 0
                || uses(production, "old") && self.names == 0;
            if !dangles || self.rng.u8(..12) == 0 {
                return production;
            }
        }
    }

    fn has_room(&self) -> bool {
        self.derivation.tokens.len() < self.room
    }

    fn push(&mut self, token: Token) {
        if token.iter().any(|spelling| !spelling.is_empty()) {
            self.derivation.tokens.push(token);
        }
    }

    /// The rules that depend on the case's alphabet, or on the groups so far.
    fn built_in(&mut self, rule: &str) -> Option<String> {
        let [outside, inside] = self.generator.grammar.operators;
        let escaped = |c: char, operators: &str| match operators.contains(c) {
            true => format!("\\{c}"),
            false => c.to_string(),
        };
        let next = |counter: &mut u32| {
            *counter += 1;
            counter.to_string()
        };
        Some(match rule {
            "char" => escaped(self.literal(char::MAX), outside),
            "listed" => escaped(self.literal(char::MAX), inside),
            "raw" => self.literal(char::MAX).to_string(),
            "alnum" => self.literal_where(|c| c.is_ascii_alphanumeric()).to_string(),
            "range" => {
                let mut ends = [self.literal(char::MAX), self.character()];
                ends.sort_unstable();
                ends.map(|end| escaped(end, inside)).join("-")
            }
            "ascii-range" => {
                let mut ends = [self.literal('~'), self.literal('~')];
                ends.sort_unstable();
                ends.map(|end| escaped(end, inside)).join("-")
            }
            "hex" => format!("{:x}", self.literal(char::MAX) as u32),
            "hex2" => format!("{:02X}", self.literal('\u{FF}') as u32),
            "hex4" => format!("{:04x}", self.literal('\u{FFFF}') as u32),
            "octal" => format!("{:03o}", self.literal('\u{FF}') as u32),
            "opened" => next(&mut self.opened)[..0].to_owned(),
            "closed" => next(&mut self.closed)[..0].to_owned(),
            "group" => self.rng.u32(1..=self.opened.max(1)).to_string(),
            "new" => format!("n{}", next(&mut self.names)),
            "old" => format!("n{}", self.rng.u32(1..=self.names.max(1))),
            _ => return None,
        })
    }

    fn character(&mut self) -> char {
        self.alphabet[self.rng.usize(..self.alphabet.len())]
    }

    fn literal(&mut self, highest: char) -> char {
        self.literal_where(|c| c <= highest)
    }

    fn literal_where(&mut self, fits: impl Fn(char) -> bool) -> char {
        let c = Some(self.character()).filter(|&c| fits(c)).unwrap_or('a');
        self.literals.push(c);
        c
    }

    /// Inserts, drops or replaces a character.
    fn mutate(&mut self, pattern: &mut Derivation) {
        let mutations: Vec<char> = self.generator.grammar.mutations.chars().collect();
        let Some(new) = self.rng.choice(mutations) else { return };
        let Some(token) = self.rng.choice(&mut pattern.tokens) else { return };
        let mut chars: Vec<char> = token[0].chars().collect();
        let at = self.rng.usize(..chars.len());
        match self.rng.u8(..4) {
            0 => _ = chars.remove(at),
            1 => chars[at] = new,
            side => chars.insert(at + usize::from(side == 2), new),
        }
        token.fill(chars.into_iter().collect());
    }

    /// A match shows more than a failure. So half of the texts are near matches, and a quarter are
    /// the first of several random ones that polyrex matches. The others owe nothing to polyrex.
    fn text_for(&mut self, sample: &Sample) -> String {
        let method = self.rng.u8(..4);
        let Some(regex) = (method > 0).then(|| regex_of(&sample.request())).flatten() else {
            return self.text();
        };
        if method > 1 {
            let longest = self.generator.grammar.sizes[1];
            let text = near_match(&regex.ir().root, &self.alphabet, longest, &mut self.rng);
            return if text.is_empty() { self.text() } else { text };
        }
        let mut text = self.text();
        for _ in 0..8 {
            if !regex.is_match(&text).unwrap_or(true) {
                text = self.text();
            }
        }
        text
    }

    fn text(&mut self) -> String {
        let longest = self.generator.grammar.sizes[1];
        let length = if self.rng.u8(..40) == 0 { 0 } else { self.rng.usize(1..=longest) };
        if self.rng.bool() {
            return (0..length).map(|_| self.character()).collect();
        }
        let repeated = |c| std::iter::repeat_n(c, [0, 1, 1, 1, 2][self.rng.usize(..5)]);
        let text: String = self.literals.chars().flat_map(repeated).take(longest).collect();
        if text.is_empty() { self.character().to_string() } else { text }
    }
}
