//! Members that are fixed text, which need no tree and no automaton.
//!
//! A literal is a row of items, each of which takes one character of a set or tests a position.
//! That covers words in either case, words between boundaries, and `example.com` with its dot
//! unescaped. Items are interned, so each takes two bytes. Where the filter finds a literal's key,
//! the row is compared with the text on both sides of that place.
//!
//! A pattern with a few branches makes a literal for each, provided that no two can match at one
//! start. Perl's `(?i)less` is such a pattern, since it also matches `leß`.

use std::ops::Range;

use polyrex_ir::{Assertion, CharSet, Direction, Features, Kind, Node, Pattern, Scope, WordEdge};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::key::bytes_of;
use super::required::SHORTEST_KEY;
use crate::Text;
use crate::assertion::Evaluator;

const MOST_ROWS: usize = 16;
const MOST_DEPTH: usize = 8;
/// Assertions are slow to hash and seldom differ, so they are interned by comparing with each.
const MOST_ASSERTIONS: usize = 32;

type ItemId = u16;
type Row = SmallVec<[ItemId; 32]>;
type Rows = SmallVec<[Row; 1]>;

/// The rows of all literals of a set.
#[derive(Debug, Default)]
pub(super) struct Literals {
    /// The first 128 are the ASCII characters.
    items: Vec<Item>,
    /// The byte of each item in a key, or 0 if it has none.
    key_bytes: Vec<u8>,
    rows: Vec<ItemId>,
    set_ids: FxHashMap<(CharSet, Role), ItemId>,
    assertion_ids: Vec<(Assertion, ItemId)>,
    bytes_of_items: usize,
}

/// A row in [`Literals`], and the member that it belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Literal {
    pub(super) member: u32,
    start: u32,
    len: u8,
    /// How many of the items come before the end of its key.
    key_end: u8,
}

impl Literal {
    pub(super) fn with_key_end(self, key_end: usize) -> Literal {
        Literal { key_end: key_end as u8, ..self }
    }
}

#[derive(Debug)]
enum Item {
    Set(Class, Role),
    /// With the word characters, which settle most positions without the assertion.
    WordEdge(Class, WordEdge, Box<Assertion>),
    Assertion(Box<Assertion>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Role {
    Consumed,
    Look { behind: bool, negated: bool },
}

/// A set, with a bitmap of its ASCII characters.
#[derive(Clone, Debug)]
pub(super) struct Class {
    ascii: [u64; 2],
    set: CharSet,
}

impl Class {
    fn new(set: &CharSet) -> Class {
        let mut ascii = [0; 2];
        for c in set.chars().take_while(char::is_ascii) {
            ascii[c as usize / 64] |= 1 << (c as usize % 64);
        }
        Class { ascii, set: set.clone() }
    }

    #[inline(always)]
    pub(super) fn contains(&self, c: char) -> bool {
        match self.ascii.get(c as usize / 64) {
            Some(word) => word >> (c as usize % 64) & 1 == 1,
            None => self.set.contains(c),
        }
    }
}

impl Literals {
    /// Adds the literals of `pattern` to `list`, or returns `None` if it is not made of them.
    pub(super) fn add(
        &mut self,
        member: u32,
        pattern: &Pattern,
        list: &mut Vec<Literal>,
    ) -> Option<()> {
        let properties = pattern.root.properties();
        if properties.has(Features::CAPTURE | Features::SEARCH_START)
            || pattern.groups.count() > 0
            || properties.depth() > MOST_DEPTH
            || properties.max_len()? > u8::MAX.into()
        {
            return None;
        }
        if self.items.is_empty() {
            for c in '\0'..='\x7F' {
                self.push_set(&CharSet::single(c), Role::Consumed)?;
            }
        }
        let mut rows: Rows = smallvec![Row::new()];
        match pattern.rules.scope {
            Scope::Anywhere => self.append(&pattern.root, &mut rows)?,
            Scope::WholeText => self.append(&pattern.scoped_root(), &mut rows)?,
        }
        let is_fit = |(place, row): (usize, &Row)| {
            row.len() <= u8::MAX.into()
                && self.has_key(row)
                && rows[..place].iter().all(|other| self.exclude_each_other(row, other))
        };
        if !rows.iter().enumerate().all(is_fit) || self.rows.len() > u32::MAX as usize / 2 {
            return None;
        }
        for row in &rows {
            let (start, len) = (self.rows.len() as u32, row.len() as u8);
            list.push(Literal { member, start, len, key_end: 0 });
            self.rows.extend_from_slice(row);
        }
        Some(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.bytes_of_items + size_of_val(&self.rows[..])
    }

    /// For each item of `literal`, its byte in a key, or 0 if it has none.
    pub(super) fn key_bytes(&self, literal: Literal) -> impl Iterator<Item = u8> {
        self.row(literal).iter().map(|&id| self.key_bytes[usize::from(id)])
    }

    /// The word characters of the first word boundary, and a test for the literals that are a run
    /// of those between two boundaries.
    pub(super) fn whole_words(&self) -> Option<(Class, impl Fn(Literal) -> bool)> {
        let words = self.items.iter().find_map(|item| match item {
            Item::WordEdge(words, ..) => Some(words),
            _ => None,
        })?;
        let is_edge = |item: &Item| match item {
            Item::WordEdge(own, edge, _) => *edge != WordEdge::Neither && own.set == words.set,
            _ => false,
        };
        let is_letter = |(item, &byte): (&Item, &u8)| match item {
            Item::Set(class, _) => byte != 0 && class.set.chars().all(|c| words.contains(c)),
            _ => false,
        };
        let edges: Vec<bool> = self.items.iter().map(is_edge).collect();
        let letters: Vec<bool> = self.items.iter().zip(&self.key_bytes).map(is_letter).collect();
        let is_whole_word = move |literal| match *self.row(literal) {
            [first, ref inner @ .., last] => {
                edges[usize::from(first)]
                    && edges[usize::from(last)]
                    && inner.iter().all(|&id| letters[usize::from(id)])
            }
            _ => false,
        };
        Some((words.clone(), is_whole_word))
    }

    /// The match of `literal` in which its key ends at `at`. Each item that is tried takes a step.
    #[inline]
    pub(super) fn verify(
        &self,
        literal: Literal,
        text: &Text<'_>,
        at: usize,
        evaluator: &mut Evaluator,
        steps: &mut u64,
    ) -> Option<Range<usize>> {
        let (before, after) = self.row(literal).split_at(literal.key_end.into());
        let (mut start, mut end) = (at, at);
        for &id in after {
            *steps += 1;
            end += self.width::<false>(id, text, end, evaluator)?;
        }
        for &id in before.iter().rev() {
            *steps += 1;
            start -= self.width::<true>(id, text, start, evaluator)?;
        }
        Some(start..end)
    }

    /// As [`Item::width`]. An ASCII character is its own id, so it is compared without its item.
    #[inline(always)]
    fn width<const BACKWARD: bool>(
        &self,
        id: ItemId,
        text: &Text<'_>,
        at: usize,
        evaluator: &mut Evaluator,
    ) -> Option<usize> {
        if id >= 0x80 {
            return self.items[usize::from(id)].width::<BACKWARD>(text, at, evaluator);
        }
        let byte = text.bytes.get(if BACKWARD { at.wrapping_sub(1) } else { at })?;
        (ItemId::from(*byte) == id).then_some(1)
    }

    #[inline]
    fn row(&self, literal: Literal) -> &[ItemId] {
        &self.rows[literal.start as usize..][..literal.len.into()]
    }

    /// Whether the row has a key that is not too short, or is all key.
    fn has_key(&self, row: &Row) -> bool {
        let runs = row.split(|&id| self.key_bytes[usize::from(id)] == 0);
        let longest = runs.map(<[_]>::len).max().unwrap_or(0);
        longest >= SHORTEST_KEY || (longest == 1 && self.consumed(row).count() == 1)
    }

    fn exclude_each_other(&self, a: &Row, b: &Row) -> bool {
        self.consumed(a).zip(self.consumed(b)).any(|(a, b)| a.is_disjoint(b))
    }

    fn consumed(&self, row: &Row) -> impl Iterator<Item = &CharSet> {
        row.iter().filter_map(|&id| match &self.items[usize::from(id)] {
            Item::Set(class, Role::Consumed) => Some(&class.set),
            _ => None,
        })
    }

    /// Continues each of `rows` with `node`.
    fn append(&mut self, node: &Node, rows: &mut Rows) -> Option<()> {
        for item in node.items() {
            let id = match item.kind() {
                Kind::Set(set) => self.set_id(set, Role::Consumed)?,
                Kind::Assertion(assertion) => self.assertion_id(assertion)?,
                Kind::Look(look) => {
                    let Kind::Set(set) = look.body.kind() else { return None };
                    let behind = look.direction != Direction::Ahead;
                    self.set_id(set, Role::Look { behind, negated: look.negated })?
                }
                Kind::Alternation(branches) => {
                    *rows = self.branched(branches, rows)?;
                    continue;
                }
                _ => return None,
            };
            rows.iter_mut().for_each(|row| row.push(id));
        }
        Some(())
    }

    fn branched(&mut self, branches: &[Node], stems: &Rows) -> Option<Rows> {
        let mut all = Rows::new();
        for branch in branches {
            let mut rows = stems.clone();
            self.append(branch, &mut rows)?;
            all.extend(rows);
            if all.len() > MOST_ROWS {
                return None;
            }
        }
        Some(all)
    }

    fn set_id(&mut self, set: &CharSet, role: Role) -> Option<ItemId> {
        if let (Some(c @ '\0'..='\x7F'), Role::Consumed) = (set.as_single(), role) {
            return Some(c as ItemId);
        }
        let known = self.set_ids.get(&(set.clone(), role)).copied();
        known.or_else(|| {
            let id = self.push_set(set, role)?;
            self.set_ids.insert((set.clone(), role), id);
            Some(id)
        })
    }

    fn push_set(&mut self, set: &CharSet, role: Role) -> Option<ItemId> {
        let key_byte = match (bytes_of(set).as_deref(), role) {
            (Some(&[byte]), Role::Consumed) => byte,
            _ => 0,
        };
        self.push(Item::Set(Class::new(set), role), key_byte, set.heap_size())
    }

    fn assertion_id(&mut self, assertion: &Assertion) -> Option<ItemId> {
        if let Some(&(_, id)) = self.assertion_ids.iter().find(|(known, _)| known == assertion) {
            return Some(id);
        } else if self.assertion_ids.len() == MOST_ASSERTIONS {
            return None;
        }
        let boxed = Box::new(assertion.clone());
        let ascii = CharSet::range('\0', '\x7F');
        let item = match assertion {
            Assertion::Word(edge, words)
                if words.attached.as_ref().is_none_or(|it| it.marks.is_disjoint(&ascii)) =>
            {
                Item::WordEdge(Class::new(&words.chars), *edge, boxed)
            }
            _ => Item::Assertion(boxed),
        };
        let id = self.push(item, 0, 0)?;
        self.assertion_ids.push((assertion.clone(), id));
        Some(id)
    }

    fn push(&mut self, item: Item, key_byte: u8, heap_size: usize) -> Option<ItemId> {
        let id = self.items.len().try_into().ok()?;
        self.items.push(item);
        self.key_bytes.push(key_byte);
        self.bytes_of_items += 2 * size_of::<Item>() + heap_size;
        Some(id)
    }
}

impl Item {
    /// The bytes that it takes from `at` in the given direction, or `None` if it does not match.
    #[inline(always)]
    fn width<const BACKWARD: bool>(
        &self,
        text: &Text<'_>,
        at: usize,
        evaluator: &mut Evaluator,
    ) -> Option<usize> {
        let width_in = |class: &Class, behind: bool| {
            let unit = if behind { text.unit_before(at) } else { text.unit_after(at) }?;
            class.contains(unit.char?).then_some(unit.len)
        };
        let holds = match self {
            Item::Set(class, Role::Consumed) => return width_in(class, BACKWARD),
            Item::Set(class, Role::Look { behind, negated }) => {
                width_in(class, *behind).is_some() != *negated
            }
            Item::WordEdge(words, edge, assertion) => {
                let is_word = |at: usize| match text.bytes.get(at) {
                    Some(&byte) => byte.is_ascii().then(|| words.contains(byte.into())),
                    None => Some(false),
                };
                match is_word(at.wrapping_sub(1)).zip(is_word(at)) {
                    Some(sides) => edge.sides().contains(&sides),
                    None => evaluator.holds(assertion, *text, at),
                }
            }
            Item::Assertion(assertion) => evaluator.holds(assertion, *text, at),
        };
        holds.then_some(0)
    }
}
