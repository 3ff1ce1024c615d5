//! A large set of characters in terms of Unicode's properties.

use polyrex_ir::CharSet;
use polyrex_unicode::{NamedSet, binary_properties, general_categories, scripts};

use super::set::MOST_RANGES;

const MOST_NAMES: usize = 6;
/// The properties that flavors build their classes from, beside the categories.
const COMMON_PROPERTIES: [&str; 4] = ["Alphabetic", "Lowercase", "Uppercase", "White_Space"];
/// A set may both lack and add so many ranges, and still go by the name of a property.
const MOST_EXCEPTIONS: usize = 3;

/// The union of `named` and `plus`, without `minus`.
pub(crate) struct Composition {
    pub(crate) named: Vec<&'static NamedSet>,
    pub(crate) plus: CharSet,
    pub(crate) minus: CharSet,
}

impl Composition {
    /// `set` as a few properties and a short list, if it is that.
    pub(crate) fn of(set: &CharSet) -> Option<Composition> {
        let categories = || general_categories().iter();
        let is_common = |named: &&NamedSet| COMMON_PROPERTIES.contains(&named.long_name());
        let common = || binary_properties().iter().filter(is_common);
        let mut all = categories().chain(scripts()).chain(binary_properties());
        (all.find(|named| named.set() == *set).map(|named| Composition::around(named, set)))
            .or_else(|| categories().chain(common()).find_map(|named| nearly(named, set)))
            .or_else(|| {
                let unions =
                    [union_of(categories(), set), union_of(categories().chain(common()), set)];
                // Categories are better known, so they serve unless they leave a long list.
                let length = |it: &Composition| it.plus.ranges().len().max(MOST_EXCEPTIONS);
                unions.into_iter().flatten().min_by_key(length)
            })
    }

    fn around(named: &'static NamedSet, set: &CharSet) -> Composition {
        let (plus, minus) = (set.difference(&named.set()), named.set().difference(set));
        Composition { named: vec![named], plus, minus }
    }
}

fn nearly(named: &'static NamedSet, set: &CharSet) -> Option<Composition> {
    let own_ranges = named.set().ranges().len();
    let is_alike_in_shape = own_ranges.abs_diff(set.ranges().len()) <= MOST_RANGES;
    let found = is_alike_in_shape.then(|| Composition::around(named, set))?;
    let exceptions = found.plus.ranges().len() + found.minus.ranges().len();
    let most = if found.plus.is_empty() { MOST_RANGES } else { MOST_EXCEPTIONS };
    (exceptions <= most.min(own_ranges / 2)).then_some(found)
}

/// Covers `set` with the largest of `properties` that are inside it, and lists what is left.
fn union_of(
    properties: impl Iterator<Item = &'static NamedSet>,
    set: &CharSet,
) -> Option<Composition> {
    // Flavors often treat ASCII apart, as when digits count as letters only beyond it.
    let loose = set.union(&CharSet::range('\0', '\x7F'));
    let inside: Vec<&NamedSet> = properties.filter(|named| named.set().is_subset(&loose)).collect();
    let (mut plus, mut named) = (set.clone(), Vec::new());
    while named.len() < MOST_NAMES {
        let gains = inside.iter().map(|&named| (named.set().intersection(&plus).len(), named));
        let Some((3.., best)) = gains.max_by_key(|&(gain, _)| gain) else { break };
        named.push(best);
        plus = plus.difference(&best.set());
    }
    // Sets that are nearly the same should read nearly the same.
    named.sort_by_key(|named| "ALMNPSZC".find(&named.short_name()[..1]));
    let minus = named.iter().map(|named| named.set()).collect::<CharSet>().difference(set);
    let is_short = !named.is_empty() && plus.ranges().len() <= MOST_RANGES;
    is_short.then_some(Composition { named, plus, minus })
}
