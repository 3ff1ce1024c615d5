//! The minterms of a question: the classes of characters that its patterns cannot tell apart.
//!
//! As in symbolic automata, one character then stands for each class. We choose the easiest to
//! read. `[a-z]` and `\w` in ASCII make three minterms, and `a`, `0` and `!` stand for them.

use std::sync::LazyLock;

use polyrex_ir::utf16::BMP;
use polyrex_ir::{CharSet, Partition};
use polyrex_unicode::general_category;

use crate::Question;
use crate::budget::Exhausted;

/// What it costs to hold a class against the [`TIERS`], some of which have hundreds of ranges.
const STATES_PER_CLASS: usize = 8;

/// A minterm, by the character that stands for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Minterm {
    pub(crate) char: char,
    /// How hard it is to read: 0 for printable ASCII.
    pub(crate) oddness: u32,
}

/// Sets of characters with their oddness, the most welcome first. Invisible ones start at 64, so
/// that an example has many accented letters sooner than one of them.
static TIERS: LazyLock<Vec<(CharSet, u32)>> = LazyLock::new(|| {
    let categories = |names: &[&str]| -> CharSet {
        names.iter().filter_map(|name| general_category(name)).collect()
    };
    let ascii = [('a', 'z'), ('0', '9'), ('A', 'Z'), ('!', '~'), (' ', ' ')];
    let mut tiers = Vec::from(ascii.map(|(first, last)| (CharSet::range(first, last), 0)));
    tiers.extend([
        (CharSet::single('é'), 1),
        // The first digits beyond ASCII are written from right to left, and would reorder a line.
        (CharSet::range('०', '९'), 1),
        (categories(&["Ll", "Lu"]).intersection(&BMP), 1),
        (categories(&["L", "N", "P", "S"]).intersection(&BMP), 1),
        (CharSet::single('😀'), 1),
        (categories(&["Ll", "Lu"]), 1),
        (categories(&["L", "N", "P", "S"]), 1),
        (CharSet::single('\n'), 64),
        (CharSet::of("\t\r"), 65),
        (categories(&["M", "Zs"]), 66),
        (categories(&["Cc", "Cf", "Zl", "Zp"]), 67),
        (CharSet::all(), 68),
    ]);
    tiers
});

/// The classes into which `sets` cut the alphabet, the most welcome first.
pub(crate) fn minterms(sets: &[CharSet], question: &Question) -> Result<Vec<Minterm>, Exhausted> {
    let Question { alphabet, budget } = question;
    let sets = [sets, std::slice::from_ref(alphabet)].concat();
    budget.spend_on_partition(sets.iter())?;
    let classes = Partition::new(&sets).ok_or(Exhausted)?.classes();
    budget.spend_states(STATES_PER_CLASS * classes.len())?;
    let mut ranked: Vec<(usize, char)> = (classes.iter())
        .filter_map(|class| {
            let mut tiers = TIERS.iter().enumerate();
            tiers.find_map(|(rank, (tier, _))| {
                Some((rank, class.intersection(tier).chars().next()?))
            })
        })
        .filter(|&(_, char)| alphabet.contains(char))
        .collect();
    ranked.sort_unstable();
    Ok(ranked.into_iter().map(|(rank, char)| Minterm { char, oddness: TIERS[rank].1 }).collect())
}
