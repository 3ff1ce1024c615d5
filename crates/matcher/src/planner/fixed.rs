//! Groups that lie at a fixed number of bytes from the start or the end of every match, which re2c
//! calls fixed tags. In `(\d{4})-(\w+)` the first is the match's first four bytes, and the second
//! runs from its sixth byte to its end. No engine has to look for those.

use std::ops::Range;

use polyrex_ir::{CharSet, Direction, Features, Kind, Node, Pattern};

/// Where a slot lies.
#[derive(Clone, Copy, Debug)]
enum Place {
    AfterStart(usize),
    BeforeEnd(usize),
}

/// The place of each slot after those of the match itself.
#[derive(Debug)]
pub(super) struct FixedGroups(Box<[Place]>);

/// The bytes between a node and the two ends of the match, where they are fixed.
#[derive(Clone, Copy)]
struct Margins {
    before: Option<usize>,
    after: Option<usize>,
}

struct Finder {
    places: Vec<Option<Place>>,
    single_byte: bool,
}

/// Widths are worked out again at each level, so a deep tree is left to the engines.
const MOST_DEPTH: usize = 16;

impl FixedGroups {
    /// `None` unless every group takes part in every match, at a fixed place.
    pub(super) fn new(pattern: &Pattern, single_byte: bool) -> Option<FixedGroups> {
        let (properties, slots) = (pattern.root.properties(), 2 * pattern.groups.count() as usize);
        if properties.has(Features::RESET_START | Features::BALANCE)
            || slots > 0 && (properties.has(Features::ACCEPT) || properties.depth() > MOST_DEPTH)
            || slots > 0 && pattern.rules.counts_code_units
        {
            return None;
        }
        let mut finder = Finder { places: vec![None; slots], single_byte };
        finder.node(&pattern.root, Margins { before: Some(0), after: Some(0) })?;
        Some(FixedGroups(finder.places.into_iter().collect::<Option<_>>()?))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub(super) fn write(&self, found: &Range<usize>, slots: &mut [usize]) {
        let [start, end, groups @ ..] = slots else { return };
        (*start, *end) = (found.start, found.end);
        for (slot, place) in groups.iter_mut().zip(&self.0) {
            *slot = match place {
                Place::AfterStart(bytes) => found.start + bytes,
                Place::BeforeEnd(bytes) => found.end - bytes,
            };
        }
    }
}

impl Finder {
    fn node(&mut self, node: &Node, margins: Margins) -> Option<()> {
        let Margins { before, after } = margins;
        let plus = |margin: Option<usize>, width: Option<usize>| margin?.checked_add(width?);
        match node.kind() {
            _ if !node.properties().has(Features::CAPTURE) => Some(()),
            Kind::Capture(group, body) => {
                let (width, slot) = (self.width(body), 2 * (*group as usize - 1));
                let start =
                    before.map(Place::AfterStart).or(plus(after, width).map(Place::BeforeEnd));
                let end =
                    after.map(Place::BeforeEnd).or(plus(before, width).map(Place::AfterStart));
                self.places[slot + 1] = Some(end?);
                // A number that two groups share is left to the engines.
                self.places[slot].replace(start?).is_none().then(|| self.node(body, margins))?
            }
            Kind::Atomic(body) => self.node(body, margins),
            Kind::Look(look) if look.direction == Direction::Ahead && !look.negated => {
                self.node(&look.body, Margins { before, after: None })
            }
            Kind::Concat(items) => {
                let widths: Vec<_> = items.iter().map(|item| self.width(item)).collect();
                let mut afters = vec![after; items.len()];
                for index in (1..items.len()).rev() {
                    afters[index - 1] = plus(afters[index], widths[index]);
                }
                let mut before = before;
                items.iter().zip(widths).zip(afters).try_for_each(|((item, width), after)| {
                    let margins = Margins { before, after };
                    before = plus(before, width);
                    self.node(item, margins)
                })
            }
            _ => None,
        }
    }

    /// The bytes that `node` consumes, if they are always as many.
    fn width(&self, node: &Node) -> Option<usize> {
        let mut widths = node.kind().children().map(|child| self.width(child));
        match node.kind() {
            _ if node.properties().max_len() == Some(0) => Some(0),
            Kind::Set(set) => self.width_of_set(set),
            Kind::Concat(_) | Kind::Capture(..) | Kind::Atomic(_) => {
                widths.try_fold(0usize, |sum, width| sum.checked_add(width?))
            }
            Kind::Alternation(_) => widths.reduce(|a, b| a.filter(|_| a == b))?,
            Kind::Repeat(repeat) if repeat.max == Some(repeat.min) => {
                widths.next()??.checked_mul(repeat.min as usize)
            }
            _ => None,
        }
    }

    fn width_of_set(&self, set: &CharSet) -> Option<usize> {
        let (least, most) = (set.ranges().first()?.0.len_utf8(), set.ranges().last()?.1.len_utf8());
        if self.single_byte { Some(1) } else { (least == most).then_some(least) }
    }
}
