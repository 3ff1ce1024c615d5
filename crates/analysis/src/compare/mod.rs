//! Compares several readings of one pattern text, which are known by their places in a list. The
//! method is our own.
//!
//! Each reading is taken apart into `tokens`, and the stretches of the text whose tokens differ are
//! the `sites`. The sites that have one cause, and each rule that differs, make a `suspect`. A suspect
//! is reported only if `witness` finds a text on which it alone changes an answer. So the work grows
//! with the number of causes, not with the number of pairs of readings.
//!
//! The `census` then settles every pair. The witnesses tell most pairs apart already, which leaves few
//! to prove. All that is about the first match; `later` looks at the others, and at splitting.

mod canonical;
mod census;
mod code_units;
mod later;
mod members;
mod panel;
mod rarity;
mod sites;
mod spelling;
mod suspect;
mod tokens;
mod variant;
mod witness;
mod words;

use std::cmp::Reverse;
use std::ops::Range;

use polyrex_ir::{Error, Pattern, Span};

use self::census::{Census, Dispute};
pub use self::census::{Pairing, Plainness, Verdict};
use self::panel::Panel;
use self::rarity::Rarity;
use self::suspect::Suspect;
use self::variant::Variants;
use self::witness::Witness;
use crate::budget::{Budget, Exhausted};
use crate::run::{Spans, first_difference};
use crate::{Aspect, Question};

/// One suspect may take this part of what is left for all of them.
const SUSPECT_SHARE: usize = 3;

/// What is compared.
pub struct Readings<'a> {
    /// The pattern text.
    pub source: &'a str,
    /// What each flavor makes of it.
    pub patterns: &'a [&'a Pattern],
    /// Parses another text as the reading at this place was parsed.
    pub reread: &'a dyn Fn(usize, &str) -> Option<Pattern>,
}

/// The answer of [`compare`].
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// The readings that are proved to give the same first match, together.
    pub camps: Vec<Vec<usize>>,
    /// Each two camps, by their first readings.
    pub pairings: Vec<Pairing>,
    /// One for each cause, the likeliest to be met first.
    pub differences: Vec<Difference>,
    /// Why the later matches could not all be tried.
    pub doubt: Option<Error>,
    /// A text that the readings' rules may split differently.
    pub splitting: Option<Difference>,
}

/// One cause of different answers, and a text that shows it.
#[derive(Clone, Debug)]
pub struct Difference {
    /// What is responsible.
    pub cause: Cause,
    /// Where that is written.
    pub spans: Vec<Span>,
    /// What it means to the readings. The first two are the most common that the text tells apart.
    pub meanings: Vec<Meaning>,
    /// The text.
    pub text: String,
    /// Whether the difference shows only if all are asked to match the whole text.
    pub on_whole_texts: bool,
    /// What the readings found in the text, but for those in which another cause decides that.
    pub answers: Vec<Answer>,
}

/// Why readings differ on a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// They read a construct differently.
    Construct,
    /// They ignore case, but not for the same characters.
    CaseFolding,
    /// They number the groups differently.
    GroupNumbers,
    /// One matches whole texts only.
    Scope,
    /// One takes the longest match, and the other the first that it finds.
    Preference,
    /// A loop goes on differently after an empty iteration.
    EmptyIteration,
    /// One clears the groups of a loop in each iteration.
    ClearedGroups,
    /// One matches from right to left.
    Direction,
    /// One counts UTF-16 code units.
    CodeUnits,
    /// They go on differently after a match.
    Stepping,
    /// They make different pieces of the same matches.
    Splitting,
}

/// What some readings make of a construct or a rule.
#[derive(Clone, Debug)]
pub struct Meaning {
    /// The readings.
    pub readings: Vec<usize>,
    /// The meaning, in a line.
    pub words: String,
    /// What has this meaning in every reading, in place of the first construct.
    pub spelling: Option<String>,
}

/// What a reading found in a text.
#[derive(Clone, Debug)]
pub struct Answer {
    /// The reading.
    pub reading: usize,
    /// The first match.
    pub first: Spans,
    /// Every match, if the difference lies beyond the first.
    pub matches: Option<Vec<Range<usize>>>,
}

/// Finds which of `readings` are the same, and what tells the others apart.
pub fn compare(readings: &Readings<'_>, question: &Question) -> Survey {
    let budget = &question.budget;
    let canonical = rewritten(readings.patterns, canonical::canonical, budget);
    let exact = canonical.as_ref().map_or(readings.patterns.to_vec(), |all| all.iter().collect());
    let uncut = rewritten(&exact, code_units::uncut, budget);
    let patterns = uncut.as_ref().map_or(exact.clone(), |all| all.iter().collect());
    let panel = &Panel::new(readings, exact, patterns, question);

    let alignment = budget.with_share(4, || sites::align(panel)).unwrap_or_default();
    let suspects = suspect::suspects(panel, &alignment);
    let variants = Variants { panel, alignment: &alignment, suspects: &suspects };
    let mut witnessed: Vec<(&Suspect<'_>, Witness)> = Vec::new();
    budget.with_share(2, || {
        for (done, suspect) in suspects.iter().enumerate() {
            let share = SUSPECT_SHARE.min(suspects.len() - done);
            let witness = budget.with_share(share, || witness::find(variants, suspect));
            witnessed.extend(witness.map(|witness| (suspect, witness)));
        }
    });
    let later::Findings { stepping, doubt, splitting } =
        budget.with_share(4, || later::compare(panel));
    let Census { camps, pairings, disputes } = budget.with_most(|| census::take(panel));

    let mut ranked = Vec::from_iter(stepping);
    for (suspect, witness) in witnessed {
        let mut difference = Difference::new(panel, suspect, &witness);
        spelling::add(panel, &alignment, suspect, &mut difference.meanings);
        ranked.push((witness.pairs, difference));
    }
    for dispute in &disputes {
        if !ranked.iter().any(|(_, difference)| difference.explains(dispute)) {
            let difference = blame(panel, &suspects, dispute);
            ranked.push((pairs(&difference.answers, |a, b| a.first != b.first), difference));
        }
    }
    ranked.sort_by_cached_key(|(pairs, difference)| {
        let rarity = panel.rarity(&difference.text);
        let is_later = difference.cause == Cause::Stepping;
        (rarity.max(Rarity::Everyday), is_later, Reverse(*pairs), rarity)
    });
    let differences = ranked.into_iter().map(|(_, it)| it.with_shown_meanings_first()).collect();
    Survey { camps, pairings, differences, doubt, splitting }
}

/// Without the budget for it, the comparison goes on with the patterns as they are.
fn rewritten(
    patterns: &[&Pattern],
    rewrite: fn(&Pattern, &Budget) -> Result<Pattern, Exhausted>,
    budget: &Budget,
) -> Option<Vec<Pattern>> {
    budget.with_share(4, || patterns.iter().map(|pattern| rewrite(pattern, budget).ok()).collect())
}

/// For two readings that differ though no suspect was seen to act alone: all that lie between them.
fn blame(panel: &Panel<'_>, suspects: &[Suspect<'_>], dispute: &Dispute) -> Difference {
    let is_involved = |suspect: &&Suspect<'_>| {
        suspect.separates(dispute.readings)
            && (suspect.cause == Cause::Scope) == dispute.is_on_scope
    };
    let involved: Vec<&Suspect<'_>> = suspects.iter().filter(is_involved).collect();
    let joint;
    let suspect = match involved[..] {
        [only] => only,
        _ => {
            joint = Suspect::joint(panel, involved);
            &joint
        }
    };
    Difference::new(panel, suspect, &dispute.witness.joined_by(panel, &suspect.groups))
}

impl Difference {
    fn new(panel: &Panel<'_>, suspect: &Suspect<'_>, witness: &Witness) -> Difference {
        let meaning = |readings: &Vec<usize>| Meaning {
            readings: readings.clone(),
            words: words::meaning(panel, suspect, readings[0]),
            spelling: None,
        };
        let mut meanings: Vec<Meaning> = suspect.groups.iter().map(meaning).collect();
        words::tell_apart(&mut meanings);
        Difference {
            cause: suspect.cause,
            spans: suspect.spans.clone(),
            meanings,
            text: witness.text.clone(),
            on_whole_texts: witness.on_whole_texts,
            answers: witness.answers.clone(),
        }
    }

    fn with_shown_meanings_first(mut self) -> Difference {
        let answer = |meaning: &Meaning| {
            self.answers.iter().find(|it| meaning.readings.contains(&it.reading))
        };
        self.meanings.sort_by_key(|meaning| answer(meaning).is_none());
        if let [first, others @ ..] = &mut self.meanings[..] {
            let first = answer(first);
            let contrast = |meaning: &Meaning| {
                let (a, b) = (first?, answer(meaning)?);
                first_difference(&a.first, &b.first)
                    .or((a.matches != b.matches).then_some(Aspect::Groups))
            };
            let second = (0..others.len()).filter_map(|n| Some((contrast(&others[n])?, n))).min();
            second.inspect(|&(_, n)| others[..=n].rotate_right(1));
        }
        self
    }

    fn explains(&self, dispute: &Dispute) -> bool {
        let meaning_to =
            |reading| self.meanings.iter().position(|it| it.readings.contains(&reading));
        let is_of_its_kind = match self.cause {
            Cause::Scope => dispute.is_on_scope,
            Cause::Stepping => false,
            _ => !dispute.is_on_scope,
        };
        is_of_its_kind && matches!(dispute.readings.map(meaning_to), [Some(a), Some(b)] if a != b)
    }
}

/// `readings` in groups of those that are `alike`, the largest group first.
fn grouped(
    readings: impl IntoIterator<Item = usize>,
    alike: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for reading in readings {
        match groups.iter_mut().find(|group| alike(group[0], reading)) {
            Some(group) => group.push(reading),
            None => groups.push(vec![reading]),
        }
    }
    groups.sort_by_key(|group| Reverse(group.len()));
    groups
}

/// How many pairs of `items` are `different`.
fn pairs<T>(items: &[T], different: impl Fn(&T, &T) -> bool) -> usize {
    let before =
        |(n, item): (usize, &T)| items[..n].iter().filter(|it| different(it, item)).count();
    items.iter().enumerate().map(before).sum()
}
