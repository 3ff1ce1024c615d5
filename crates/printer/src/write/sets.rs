//! Finds the spelling of a set that a person would choose: the one in the source if it means the
//! same, and otherwise the shortest that shorthands, properties and ranges can make.
//!
//! That is a weighted set cover, done greedily. For the letters, the digits and `_`, `\p{L}` saves the
//! most text, then `\p{Nd}`, and the rest is listed: `[\p{L}\p{Nd}_]`. The thresholds below are
//! matters of taste, and none of them changes what a class means.

use std::collections::HashMap;
use std::sync::LazyLock;

use polyrex_ir::utf16::{PAIRED, SURROGATES};
use polyrex_ir::{CharSet, Error, Span};
use polyrex_syntax::notation::{Brackets, Characters, Lookaround};
use polyrex_unicode::{cased_chars, category_of, simple_fold};

use super::class::{self, Members};
use crate::context::{Context, STEPS_PER_PARSED_BYTE};
use crate::vocabulary::{Named, Vocabulary};

/// So many ranges are still easy to read.
const FEW_RANGES: usize = 6;

/// A class up to this long is easier to read than properties that happen to make it up.
const SHORT_CLASS: usize = 40;

/// A class longer than this is worth saying as a difference.
const LONG_CLASS: usize = 60;

/// A class longer than this is not read at all.
const VERY_LONG_CLASS: usize = 200;

/// What a control character counts for: as much as its longest escape.
const AWKWARD_CHARACTER: usize = 8;

/// Trying every property is slow, so it is done for only this many sets of one pattern.
const MOST_SEARCHES: usize = 1000;

/// Starting a parser takes about as long as parsing so many bytes.
const PARSER_SETUP: usize = 16;

/// About what it takes to see whether a name fits in a class.
const STEPS_PER_NAME: usize = 8;

/// With more capitals than this, leaving them out would cut a class into many ranges.
const MOST_IMPLIED: usize = 256;

/// The names that a class may use.
#[derive(Clone, Copy, PartialEq)]
enum Pool {
    /// Shorthands that are not negations.
    Plain,
    /// General categories.
    Categories,
    All,
}

pub(super) struct SetWriter<'a> {
    context: &'a Context<'a>,
    target: &'a Vocabulary,
    characters: &'static Characters,
    /// The characters that no text has, and that a class may have or not.
    unused: CharSet,
    known: HashMap<(CharSet, &'a str), String>,
}

impl<'a> SetWriter<'a> {
    pub fn new(context: &'a Context<'a>, target: &'a Vocabulary) -> SetWriter<'a> {
        let (characters, mut unused) = (&target.notation.characters, context.alphabet.complement());
        if target.rules.counts_code_units && !PAIRED.is_subset(&unused) {
            unused = unused.union(&PAIRED).difference(&SURROGATES);
        }
        SetWriter { context, target, characters, unused, known: HashMap::new() }
    }

    /// An atom that matches `set`, which is not empty.
    pub fn spell(&mut self, set: &CharSet, span: Span) -> Result<String, Error> {
        let key = (set.clone(), self.context.text(span));
        if let Some(text) = self.known.get(&key) {
            return Ok(text.clone());
        }
        let text = self.as_written(set, key.1).or_else(|| self.afresh(set));
        self.context.meter.shortfall().map_or(Ok(()), Err)?;
        let text = text.ok_or_else(|| {
            self.context.lacks(
                span,
                match self.characters.brackets {
                    Brackets::Posix => {
                        "portable class for this: one cannot hold NUL, nor a range beyond ASCII"
                    }
                    _ => "class for these characters",
                },
            )
        })?;
        self.known.insert(key, text.clone());
        Ok(text)
    }

    /// Pays for work on `set`. Once that fails, what is found is thrown away.
    fn can_pay_for(&self, set: &CharSet) -> bool {
        self.context.meter.set(set).and(self.context.meter.set(&self.unused)).is_ok()
    }

    fn is_same(&self, a: &CharSet, b: &CharSet) -> bool {
        a == b || (!self.unused.is_empty() && a.union(&self.unused) == b.union(&self.unused))
    }

    fn means(&self, text: &str, set: &CharSet) -> bool {
        self.context.meter.steps(STEPS_PER_PARSED_BYTE * (text.len() + PARSER_SETUP)).is_ok()
            && self.can_pay_for(set)
            && class::is_portable(text, self.target.notation, self.target.is_caseless)
            && self.target.read_set(text).is_some_and(|read| self.is_same(&read, set))
    }

    fn as_written(&self, set: &CharSet, text: &str) -> Option<String> {
        // Alone, as it is read here, `\+` is a character in a basic expression; after one it is not.
        let is_doubtful = self.characters.brackets == Brackets::Posix && text.starts_with('\\');
        (is_self_contained(text) && !is_doubtful && self.means(text, set)).then(|| text.to_owned())
    }

    fn afresh(&self, set: &CharSet) -> Option<String> {
        let needed = set.difference(&self.unused);
        let mut all = self.candidates(set, set, &set.complement());
        if !self.unused.is_empty() && !needed.is_empty() {
            let excluded = set.union(&self.unused).complement();
            all.extend(self.candidates(set, &needed, &excluded));
        }
        all.sort_by_cached_key(|text| cost(text));
        let best = all.into_iter().find(|text| self.means(text, set));
        if best.as_ref().is_some_and(|text| text.len() <= LONG_CLASS) || self.target.is_caseless {
            return best;
        }
        best.into_iter().chain(self.difference(set)).min_by_key(|text| cost(text))
    }

    /// Spellings of something like `set` that has all of `needed` and none of `excluded`.
    fn candidates(&self, set: &CharSet, needed: &CharSet, excluded: &CharSet) -> Vec<String> {
        let allowed = [excluded.complement(), needed.complement()];
        let (needed, excluded) = (self.one_case(needed), self.one_case(excluded));
        if let Some(c) =
            needed.as_single().filter(|&c| c != '\0' || (self.characters.by_number)(c).is_some())
        {
            return vec![class::literal(self.characters, c)];
        }
        let alone = self.target.sets.iter().filter(|named| self.is_same(&named.set, set));
        let mut all: Vec<String> = alone.map(|named| named.text.clone()).collect();
        if excluded.is_empty() && !all.is_empty() {
            return all;
        }
        let plain = [&needed, &excluded].map(|side| class::estimate(self.characters, side));
        let is_small = plain[0].min(plain[1]) <= SHORT_CLASS;
        let pools: &[Pool] = if is_small { &[Pool::Plain] } else { &[Pool::Categories, Pool::All] };
        let sides = [(&needed, &allowed[0], false), (&excluded, &allowed[1], true)];
        for (members, allowed, negated) in sides.into_iter().filter(|side| !side.0.is_empty()) {
            for &pool in pools {
                let cover = self.cover(members, allowed, pool);
                match (&cover.names[..], cover.ranges.is_empty()) {
                    ([name], true) if !negated && name.starts_with('\\') => {
                        all.push((*name).into())
                    }
                    _ => all.extend(class::bracketed(self.characters, &cover, negated)),
                }
                // Categories that leave little over are plainer than anything shorter.
                if cover.ranges.ranges().len() <= FEW_RANGES / 2 {
                    break;
                }
            }
        }
        all
    }

    /// `set` without the capitals that a mode that ignores case adds by itself.
    fn one_case(&self, set: &CharSet) -> CharSet {
        if !self.target.is_caseless {
            return set.clone();
        }
        let is_implied = |&c: &char| {
            simple_fold(c) != c
                && set.contains(simple_fold(c))
                && !self.characters.explicit_capitals.contains(c)
        };
        static CASED: LazyLock<CharSet> = LazyLock::new(|| cased_chars().collect());
        let cased = set.intersection(&CASED);
        let is_paid = self.can_pay_for(&CASED) && self.context.meter.steps(cased.len()).is_ok();
        let implied: CharSet = cased.chars().take_while(|_| is_paid).filter(is_implied).collect();
        if implied.len() > MOST_IMPLIED { set.clone() } else { set.difference(&implied) }
    }

    fn names(&self, pool: Pool) -> impl Iterator<Item = &'a Named> + use<'a> {
        let searches = pool != Pool::Plain && self.known.len() < MOST_SEARCHES;
        let properties = if searches { self.target.properties() } else { &[] };
        self.target.members.iter().chain(properties).filter(move |named| match pool {
            Pool::Plain => !named.set.contains(char::MAX),
            Pool::Categories => named.text.ends_with('}') && named.text.len() <= r"\p{Lu}".len(),
            Pool::All => true,
        })
    }

    /// Members that have all of `needed` and nothing outside `allowed`.
    fn cover(&self, needed: &CharSet, allowed: &CharSet, pool: Pool) -> Members<'a> {
        let usable: Vec<&Named> = (self.names(pool))
            .take_while(|_| self.context.meter.steps(STEPS_PER_NAME).is_ok())
            .filter(|named| fits(&named.set, allowed) && !named.set.is_disjoint(needed))
            .collect();
        let price = |names: &[&Named]| {
            let left = names.iter().fold(needed.clone(), |left, named| left.difference(&named.set));
            let text: usize = names.iter().map(|named| named.text.len()).sum();
            text + class::estimate(self.characters, &hull(&left, allowed))
        };
        let (mut names, mut left) = (Vec::new(), needed.clone());
        let mut to_beat = price(&[]);
        loop {
            let with = |named: &Named| {
                named.text.len()
                    + class::estimate(self.characters, &hull(&left.difference(&named.set), allowed))
            };
            let helpful = (usable.iter())
                .take_while(|named| {
                    [&named.set, &left, allowed].iter().all(|it| self.can_pay_for(it))
                })
                .filter(|named| !named.set.is_disjoint(&left));
            let best = helpful.map(|&named| (with(named), named)).min_by_key(|&(price, _)| price);
            let Some((price, named)) = best.filter(|&(price, _)| price < to_beat) else { break };
            (to_beat, left) = (price - named.text.len(), left.difference(&named.set));
            names.push(named);
        }
        // A later choice may have made an earlier one needless.
        for i in (0..names.len()).rev() {
            if !names.iter().all(|named| self.can_pay_for(&named.set) && self.can_pay_for(needed)) {
                break;
            }
            let others = [&names[..i], &names[i + 1..]].concat();
            if price(&others) <= price(&names) {
                names = others;
            }
        }
        // A name that saves less than a third only makes the reader look it up, and ties the class to one
        // version of Unicode.
        let saves_enough = 3 * price(&names) <= 2 * price(&[]);
        names.retain(|_| saves_enough);
        let left = names.iter().fold(needed.clone(), |left, named| left.difference(&named.set));
        let ranges = hull(&left, allowed);
        Members { names: names.iter().map(|named| named.text.as_str()).collect(), ranges }
    }

    /// `set` as properties that have a little too much, without that little.
    fn difference(&self, set: &CharSet) -> Option<String> {
        let excess: CharSet = (self.names(Pool::All))
            .filter(|named| named.set.ranges().len() > 4 * FEW_RANGES)
            .take_while(|named| self.can_pay_for(&named.set) && self.can_pay_for(set))
            .map(|named| named.set.difference(set))
            .filter(|excess| excess.ranges().len() <= FEW_RANGES && excess.len() < set.len() / 4)
            .collect();
        if excess.is_empty() {
            return None;
        }
        let wider = self.cover(set, &set.union(&excess), Pool::All);
        let (wider, excess) =
            (class::members(self.characters, &wider)?, self.cover(&excess, &excess, Pool::Plain));
        let excess = class::members(self.characters, &excess)?;
        let notation = self.target.notation;
        match self.characters.subtraction {
            Some((open, close)) => {
                Some(format!("[{wider}{open}{excess}{close}]")).filter(|text| self.means(text, set))
            }
            None => (notation.lookaround != Lookaround::None && notation.operators.non_capturing)
                .then(|| format!("(?:(?![{excess}])[{wider}])")),
        }
    }
}

/// Whether `text` means the same whatever comes before and after it.
fn is_self_contained(text: &str) -> bool {
    let is_hex = |digits: &[u8]| digits.iter().all(u8::is_ascii_hexdigit);
    match text.as_bytes() {
        [b'.'] | [b'[', .., b']'] | [b'\\', _, b'{', .., b'}'] => true,
        [b'\\', b'x', digits @ ..] => digits.len() == 2 && is_hex(digits),
        [b'\\', b'u', digits @ ..] => digits.len() == 4 && is_hex(digits),
        [b'\\', c] => c.is_ascii_punctuation() || b"dDwWsShHvViItnrf".contains(c),
        [c] => c.is_ascii_alphanumeric(),
        _ => false,
    }
}

/// As `is_subset`, but quick to say no.
fn fits(set: &CharSet, allowed: &CharSet) -> bool {
    set.ranges().iter().take(4).all(|&(first, _)| allowed.contains(first)) && set.is_subset(allowed)
}

/// `needed` in the fewest ranges, by filling the gaps that `allowed` has too.
fn hull(needed: &CharSet, allowed: &CharSet) -> CharSet {
    let mut ranges: Vec<(char, char)> = Vec::new();
    let mut rooms = allowed.ranges().iter().peekable();
    for &(first, last) in needed.ranges() {
        while rooms.next_if(|room| room.1 < first).is_some() {}
        // Nobody would bridge a gap in Latin-1, and a bridge over unassigned characters holds
        // for only one version of Unicode.
        let can_bridge = |&&mut (start, end): &&mut (char, char)| {
            start > '\u{7F}'
                && first > '\u{FF}'
                && rooms.peek().is_some_and(|room| room.0 <= start)
                && (end..first).nth(1).is_some_and(|next| category_of(next) != "Cn")
        };
        match ranges.last_mut().filter(can_bridge) {
            Some(previous) => previous.1 = last,
            None => ranges.push((first, last)),
        }
    }
    CharSet::from_ranges(ranges)
}

/// The length of `text`, with a price on characters that files and terminals do not pass.
fn cost(text: &str) -> usize {
    let is_awkward = |c: char| c.is_control() || u32::from(c) & 0xFFFE == 0xFFFE;
    let length: usize =
        text.chars().map(|c| if is_awkward(c) { AWKWARD_CHARACTER } else { 1 }).sum();
    // A list of what a set lacks is harder to read, and a long one by numbers much harder.
    match (text.contains(r"\x00-"), text.contains(r"\x00-\x{")) {
        (_, true) if length > VERY_LONG_CLASS => 3 * length,
        (true, _) if text.contains("FFFF") => 2 * length,
        (true, _) => length + length / 8,
        _ => length,
    }
}
