//! Sets of characters.
//!
//! Most sets in a pattern are one letter or a Unicode table, so a set keeps a few ranges inline
//! and borrows or shares the rest: making and cloning either kind allocates nothing. Ranges merge
//! across the surrogate gap, which makes equal sets equal slices.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

type Range = (char, char);
type Ranges = SmallVec<[Range; 8]>;

/// A set of Unicode scalar values.
#[derive(Clone)]
pub struct CharSet(Storage);

#[derive(Clone)]
enum Storage {
    Inline { len: u8, ranges: [Range; 2] },
    Table(&'static [Range]),
    Shared(Arc<[Range]>),
}

impl CharSet {
    /// The set that matches nothing.
    pub const fn empty() -> CharSet {
        CharSet::from_table(&[])
    }

    /// Every character.
    pub const fn all() -> CharSet {
        CharSet::from_table(&[('\0', char::MAX)])
    }

    /// One character.
    pub const fn single(c: char) -> CharSet {
        CharSet::range(c, c)
    }

    /// The characters from `first` to `last`, both included; empty if they are reversed.
    pub const fn range(first: char, last: char) -> CharSet {
        CharSet(Storage::Inline { len: (first <= last) as u8, ranges: [(first, last); 2] })
    }

    /// Borrows ranges that are sorted and neither overlap nor touch.
    pub const fn from_table(ranges: &'static [(char, char)]) -> CharSet {
        CharSet(Storage::Table(ranges))
    }

    /// The characters among the code points `first..=last`, which may be surrogates or too large.
    pub fn from_code_points(first: u32, last: u32) -> CharSet {
        let surrogates = 0xD800..0xE000;
        let first = if surrogates.contains(&first) { 0xE000 } else { first };
        let last = if surrogates.contains(&last) { 0xD7FF } else { last.min(char::MAX.into()) };
        match (char::from_u32(first), char::from_u32(last)) {
            (Some(first), Some(last)) => CharSet::range(first, last),
            _ => CharSet::empty(),
        }
    }

    /// The union of inclusive ranges in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        let mut ranges: Ranges = ranges.into_iter().filter(|(first, last)| first <= last).collect();
        // The stable sort merges runs that are already in order in linear time.
        ranges.sort();
        ranges.dedup_by(|later, earlier| {
            let touches = successor(earlier.1).is_none_or(|next| later.0 <= next);
            if touches {
                earlier.1 = earlier.1.max(later.1);
            }
            touches
        });
        CharSet::from_canonical(&ranges)
    }

    /// The characters of `chars`.
    pub fn of(chars: &str) -> CharSet {
        chars.chars().collect()
    }

    fn from_canonical(ranges: &[Range]) -> CharSet {
        match *ranges {
            [] => CharSet::empty(),
            [(first, last)] => CharSet::range(first, last),
            [a, b] => CharSet(Storage::Inline { len: 2, ranges: [a, b] }),
            _ => CharSet(Storage::Shared(ranges.into())),
        }
    }

    /// The inclusive ranges, in order.
    #[inline]
    pub fn ranges(&self) -> &[(char, char)] {
        match &self.0 {
            Storage::Inline { len, ranges } => &ranges[..usize::from(*len)],
            Storage::Table(ranges) => ranges,
            Storage::Shared(ranges) => ranges,
        }
    }

    /// The characters, in order.
    pub fn chars(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges().iter().flat_map(|&(first, last)| first..=last)
    }

    /// Whether `c` is a member.
    #[inline]
    pub fn contains(&self, c: char) -> bool {
        let ranges = self.ranges();
        let index = ranges.partition_point(|&(_, last)| last < c);
        ranges.get(index).is_some_and(|&(first, _)| first <= c)
    }

    /// Whether the set matches nothing.
    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    /// Whether the set has every character.
    pub fn is_all(&self) -> bool {
        self.ranges() == [('\0', char::MAX)]
    }

    /// The number of characters.
    pub fn len(&self) -> usize {
        self.ranges().iter().map(|&(first, last)| (first..=last).size_hint().0).sum()
    }

    /// The only character, if there is exactly one.
    pub fn as_single(&self) -> Option<char> {
        match *self.ranges() {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }

    /// The characters of either set.
    pub fn union(&self, other: &CharSet) -> CharSet {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => CharSet::from_ranges(self.ranges().iter().chain(other.ranges()).copied()),
        }
    }

    /// The characters of both sets.
    pub fn intersection(&self, other: &CharSet) -> CharSet {
        CharSet::from_canonical(&self.overlaps(other).collect::<Ranges>())
    }

    /// The characters of this set that `other` lacks.
    pub fn difference(&self, other: &CharSet) -> CharSet {
        self.intersection(&other.complement())
    }

    /// The characters that this set lacks.
    pub fn complement(&self) -> CharSet {
        let mut gaps = Ranges::with_capacity(self.ranges().len() + 1);
        let mut gap_start = Some('\0');
        for &(first, last) in self.ranges() {
            gaps.extend(gap_start.zip(predecessor(first)));
            gap_start = successor(last);
        }
        gaps.extend(gap_start.map(|start| (start, char::MAX)));
        CharSet::from_canonical(&gaps)
    }

    /// The complement if `negated`, and otherwise the set itself.
    pub fn negated_if(self, negated: bool) -> CharSet {
        if negated { self.complement() } else { self }
    }

    /// Whether no character is in both sets.
    pub fn is_disjoint(&self, other: &CharSet) -> bool {
        self.overlaps(other).next().is_none()
    }

    /// Whether `other` has every character of this set.
    pub fn is_subset(&self, other: &CharSet) -> bool {
        self.overlaps(other).eq(self.ranges().iter().copied())
    }

    /// The bytes that the set keeps on the heap.
    pub fn heap_size(&self) -> usize {
        match &self.0 {
            Storage::Shared(ranges) => size_of_val::<[Range]>(ranges),
            Storage::Inline { .. } | Storage::Table(_) => 0,
        }
    }

    fn overlaps<'a>(&'a self, other: &'a CharSet) -> impl Iterator<Item = Range> + 'a {
        let (mut left, mut right) = (self.ranges(), other.ranges());
        std::iter::from_fn(move || {
            loop {
                let (a, b) = (*left.first()?, *right.first()?);
                if a.1 < b.1 {
                    left = &left[1..];
                } else {
                    right = &right[1..];
                }
                let overlap = (a.0.max(b.0), a.1.min(b.1));
                if overlap.0 <= overlap.1 {
                    return Some(overlap);
                }
            }
        })
    }
}

fn successor(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

fn predecessor(c: char) -> Option<char> {
    ('\0'..c).next_back()
}

impl Default for CharSet {
    fn default() -> CharSet {
        CharSet::empty()
    }
}

impl PartialEq for CharSet {
    fn eq(&self, other: &CharSet) -> bool {
        std::ptr::eq(self.ranges(), other.ranges()) || self.ranges() == other.ranges()
    }
}

impl Eq for CharSet {}

impl Hash for CharSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ranges().hash(state);
    }
}

impl FromIterator<char> for CharSet {
    fn from_iter<I: IntoIterator<Item = char>>(chars: I) -> CharSet {
        CharSet::from_ranges(chars.into_iter().map(|c| (c, c)))
    }
}

/// The union of many sets, in one sort.
impl FromIterator<CharSet> for CharSet {
    fn from_iter<I: IntoIterator<Item = CharSet>>(sets: I) -> CharSet {
        let mut ranges = Ranges::new();
        for set in sets {
            ranges.extend_from_slice(set.ranges());
        }
        CharSet::from_ranges(ranges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [char; 7] = ['\0', 'a', 'b', 'c', '\u{D7FF}', '\u{E000}', char::MAX];

    fn subsets() -> impl Iterator<Item = CharSet> + Clone {
        let members = |mask: u32| (0..EDGES.len()).filter(move |i| mask >> i & 1 == 1);
        (0..1 << EDGES.len()).map(move |mask| members(mask).map(|i| EDGES[i]).collect())
    }

    #[test]
    fn algebra_agrees_with_membership() {
        for (a, b) in subsets().flat_map(|a| subsets().map(move |b| (a.clone(), b))) {
            for c in EDGES {
                assert_eq!(a.union(&b).contains(c), a.contains(c) || b.contains(c));
                assert_eq!(a.intersection(&b).contains(c), a.contains(c) && b.contains(c));
                assert_eq!(a.difference(&b).contains(c), a.contains(c) && !b.contains(c));
            }
            assert_eq!(a.is_subset(&b), a.chars().all(|c| b.contains(c)));
            assert_eq!(a.is_disjoint(&b), !a.chars().any(|c| b.contains(c)));
        }
    }

    #[test]
    fn a_set_and_its_complement_make_everything() {
        for set in subsets() {
            assert!(set.union(&set.complement()).is_all());
            assert_eq!(set.complement().complement(), set);
        }
    }

    #[test]
    fn surrogates_are_not_characters() {
        assert!(CharSet::from_code_points(0xD800, 0xDFFF).is_empty());
        assert_eq!(CharSet::from_code_points(0xD7FF, 0xE000).len(), 2);
    }
}
