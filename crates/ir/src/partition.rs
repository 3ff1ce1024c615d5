//! Classes of characters that some sets cannot tell apart, also called minterms.
//!
//! This is partition refinement. The bounds of the sets cut the code space into intervals, and each
//! set in turn splits the classes that it partly covers. `[a-z]` and `[x-~]` make five intervals and
//! four classes: `a-w`, `x-z`, `{-~`, and the two intervals on either side of them.

use crate::CharSet;

/// The intervals that refinement may visit, about a quarter of a second. Only a hostile pattern
/// needs more.
const WORK_LIMIT: usize = 50_000_000;

/// A class is a `u16`, and the matcher needs three more numbers of its own.
const MOST_CLASSES: usize = (1 << 16) - 3;

/// A partition of the characters. Classes are numbered from 0 in order of their first member.
#[derive(Debug)]
pub struct Partition {
    intervals: Vec<(char, u16)>,
    first_members: Vec<char>,
}

impl Partition {
    /// The coarsest partition in which each of `sets` is a union of classes, or `None` if it is
    /// too large.
    pub fn new(sets: &[CharSet]) -> Option<Partition> {
        let mut starts = vec!['\0'];
        for &(first, last) in sets.iter().flat_map(CharSet::ranges) {
            starts.push(first);
            starts.extend((last..=char::MAX).nth(1));
        }
        starts.sort();
        starts.dedup();

        let mut classes = vec![0usize; starts.len()];
        // For each class, the last set that split it and the class that its covered part became.
        let mut splits = vec![(usize::MAX, 0)];
        let mut work = 0;
        for (turn, set) in sets.iter().enumerate() {
            // A set and its complement split alike, and `[^a]` covers far more than `a`.
            let set = set.clone().negated_if(set.contains(char::MAX));
            let mut index = 0;
            for &(first, last) in set.ranges() {
                if starts[index] != first && starts.get(index + 1) != Some(&first) {
                    index += starts[index..].partition_point(|&start| start < first);
                }
                index += usize::from(starts[index] != first);
                while starts.get(index).is_some_and(|&start| start <= last) {
                    let old = classes[index];
                    if splits[old].0 != turn {
                        splits[old] = (turn, splits.len());
                        splits.push((usize::MAX, 0));
                    }
                    classes[index] = splits[old].1;
                    index += 1;
                    work += 1;
                }
            }
            if work > WORK_LIMIT || splits.len() > WORK_LIMIT / 10 {
                return None;
            }
        }
        Partition::numbered(&starts, &classes, splits.len())
    }

    fn numbered(starts: &[char], classes: &[usize], class_bound: usize) -> Option<Partition> {
        let mut numbers = vec![None; class_bound];
        let mut first_members = Vec::new();
        let mut intervals = Vec::with_capacity(starts.len());
        for (&start, &class) in starts.iter().zip(classes) {
            let number = *numbers[class].get_or_insert_with(|| {
                first_members.push(start);
                first_members.len() - 1
            });
            intervals.push((start, number as u16));
        }
        (first_members.len() <= MOST_CLASSES).then_some(Partition { intervals, first_members })
    }

    /// The first character and the class of each interval, in order.
    #[inline]
    pub fn intervals(&self) -> &[(char, u16)] {
        &self.intervals
    }

    /// The first member of each class.
    #[inline]
    pub fn first_members(&self) -> &[char] {
        &self.first_members
    }

    /// The members of each class.
    pub fn classes(&self) -> Vec<CharSet> {
        let mut ranges = vec![Vec::new(); self.first_members.len()];
        for (index, &(first, class)) in self.intervals.iter().enumerate() {
            let next = self.intervals.get(index + 1);
            let last = next.and_then(|&(next, _)| (first..next).next_back()).unwrap_or(char::MAX);
            ranges[usize::from(class)].push((first, last));
        }
        ranges.into_iter().map(CharSet::from_ranges).collect()
    }
}
