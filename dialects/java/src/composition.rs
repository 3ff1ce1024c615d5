//! The different ways to write one accented letter or Hangul syllable.

use std::collections::{BTreeSet, HashMap};
use std::convert::Infallible;
use std::sync::LazyLock;

use polyrex_ir::CharSet;
use polyrex_syntax::cached;
use polyrex_syntax::sets::unicode;
use polyrex_unicode::{canonical_decompositions, combining_class, compose, nfc, nfd};

use crate::sets;

pub(crate) type Spelling = Vec<char>;

pub(crate) const HANGUL_LEADS: CharSet = CharSet::range('\u{1100}', '\u{1112}');
pub(crate) const HANGUL_VOWELS: CharSet = CharSet::range('\u{1161}', '\u{1175}');
pub(crate) const HANGUL_TAILS: CharSet = CharSet::range('\u{11A8}', '\u{11C2}');
pub(crate) const HANGUL_SYLLABLES: CharSet = CharSet::range('\u{AC00}', '\u{D7A3}');

/// Whether `c` is normalised together with the character before it.
pub(crate) fn attaches(c: char) -> bool {
    let attaching = || {
        cached!({
            let pairs = canonical_decompositions();
            let seconds = pairs.filter_map(|(_, parts)| parts.get(1).copied()).collect();
            [unicode(&["M"]), HANGUL_VOWELS, HANGUL_TAILS, seconds].into_iter().collect()
        })
    };
    !c.is_ascii() && attaching().contains(c)
}

/// The first character of `text` and those that attach to it.
pub(crate) fn first_segment(text: &str) -> &str {
    let next = text.char_indices().skip(1).find(|&(_, c)| !attaches(c));
    &text[..next.map_or(text.len(), |(offset, _)| offset)]
}

/// Whether the decomposed text is a base with accents, which Java treats as a group.
pub(crate) fn is_accented(decomposed: &[char]) -> bool {
    decomposed.get(1).is_some_and(|&c| sets::nonspacing_marks().contains(c))
}

/// What Java accepts for literal text: the text itself, its normal forms, and its accents in any
/// equivalent order with any number composed into the base. `pay` is told each length tried.
pub(crate) fn of_literal<E>(
    written: &[char],
    pay: impl FnMut(usize) -> Result<(), E>,
) -> Result<BTreeSet<Spelling>, E> {
    let decomposed = nfd(written.iter().copied());
    let mut spellings = if is_accented(&decomposed) {
        let into_base = |at, parts: &[char]| match *parts {
            [base, mark] if at == 0 => Vec::from_iter(compose(base, mark)),
            _ => Vec::new(),
        };
        rewritings(decomposed, into_base, pay)?
    } else {
        BTreeSet::from([decomposed, nfc(written.iter().copied())])
    };
    spellings.insert(written.to_vec());
    Ok(spellings)
}

/// Every sequence of several characters that composes to one member of `set`.
pub(crate) fn of_members(set: &CharSet) -> Vec<Spelling> {
    static TABLE: LazyLock<Vec<(char, Spelling)>> = LazyLock::new(composites);
    let listed = set.ranges().iter().flat_map(|&(first, last)| {
        let from = &TABLE[TABLE.partition_point(|&(c, _)| c < first)..];
        from.iter().take_while(move |&&(c, _)| c <= last).map(|(_, spelling)| spelling.clone())
    });
    let mut spellings: Vec<Spelling> = listed.collect();
    for syllable in set.intersection(&HANGUL_SYLLABLES).chars() {
        let letters = nfd([syllable]);
        if let [lead, vowel, tail] = letters[..] {
            spellings.extend(compose(lead, vowel).map(|open| vec![open, tail]));
        }
        spellings.push(letters);
    }
    spellings
}

/// Each composed character but Hangul, in order, with each of its longer spellings.
fn composites() -> Vec<(char, Spelling)> {
    let mut wholes: HashMap<&[char], Vec<char>> = HashMap::new();
    for (whole, parts) in canonical_decompositions() {
        wholes.entry(parts).or_default().push(whole);
    }
    let mut table = Vec::new();
    for (c, _) in canonical_decompositions().filter(|&(c, _)| nfc([c]) == [c]) {
        let join = |_, parts: &[char]| wholes.get(parts).cloned().unwrap_or_default();
        let Ok(spellings) = rewritings(nfd([c]), join, |_| Ok::<(), Infallible>(()));
        table.extend(spellings.into_iter().filter(|it| it.len() > 1).map(|it| (c, it)));
    }
    table
}

/// All that `start` can become by swapping neighbouring marks of different classes, and by
/// replacing one or two characters at an index with one that `join` offers.
fn rewritings<E>(
    start: Spelling,
    join: impl Fn(usize, &[char]) -> Vec<char>,
    mut pay: impl FnMut(usize) -> Result<(), E>,
) -> Result<BTreeSet<Spelling>, E> {
    let mut found = BTreeSet::from([start.clone()]);
    let mut pending = vec![start];
    while let Some(spelling) = pending.pop() {
        let mut replace = |at: usize, len: usize, with: &[char]| {
            pay(spelling.len())?;
            let next = [&spelling[..at], with, &spelling[at + len..]].concat();
            if found.insert(next.clone()) {
                pending.push(next);
            }
            Ok(())
        };
        for (at, parts) in [1, 2].into_iter().flat_map(|len| spelling.windows(len).enumerate()) {
            for whole in join(at, parts) {
                replace(at, parts.len(), &[whole])?;
            }
            if let [left, right] = *parts
                && let (first @ 1.., second @ 1..) = (combining_class(left), combining_class(right))
                && first != second
            {
                replace(at, 2, &[right, left])?;
            }
        }
    }
    Ok(found)
}
