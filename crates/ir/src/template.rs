use std::fmt;
use std::ops::Range;

use crate::{Error, GroupList, Limit, Limits};

/// A parsed replacement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Template {
    pieces: Vec<Piece>,
}

/// One item of a [`Template`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Fixed text.
    Literal(String),
    /// The first of these groups that is set, or nothing. Group 0 is the match.
    Group(GroupList),
    /// All of the text before the match.
    Before,
    /// All of the text after the match.
    After,
    /// All of the text.
    WholeText,
    /// Changes the case of what comes out next.
    Case(CaseChange, CaseReach),
    /// Ends a change whose reach is [`CaseReach::UntilEnd`].
    CaseEnd,
}

/// A mapping from a character to its other case.
#[derive(Clone, Copy)]
pub struct CaseChange {
    /// Identifies the mapping in comparisons and snapshots.
    pub name: &'static str,
    /// Appends the mapping of the character.
    pub apply: fn(char, &mut String),
}

/// How far a [`CaseChange`] reaches. The short reaches wait for output that is not empty. The first
/// two replace one another, and take precedence over the long one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseReach {
    /// One character.
    NextCharacter,
    /// One group, or one character of fixed text.
    NextItem,
    /// One character, on top of the other changes, of which the one begun last applies first.
    /// Begun within an `UntilEnd` change, it lapses when that ends.
    NestedCharacter,
    /// Up to [`Piece::CaseEnd`] or the next change of this reach.
    UntilEnd,
}

impl Template {
    /// The pieces, in order.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// Whether the template uses a group other than the whole match.
    pub fn needs_groups(&self) -> bool {
        (self.pieces.iter())
            .any(|piece| matches!(piece, Piece::Group(groups) if groups.iter().any(|&g| g > 0)))
    }

    /// Appends the replacement for one match in `text`, whose groups `group` looks up.
    ///
    /// With `single_byte`, fixed characters up to U+00FF come out as one byte each.
    pub fn expand(
        &self,
        text: &[u8],
        group: impl Fn(u32) -> Option<Range<usize>>,
        single_byte: bool,
        limits: &Limits,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        self.expand_traced(text, group, single_byte, limits, out, |_, _| {})
    }

    /// As [`expand`](Self::expand), and tells `copied` each range of `text` that is copied, with
    /// the range of `out` that it becomes.
    pub fn expand_traced(
        &self,
        text: &[u8],
        group: impl Fn(u32) -> Option<Range<usize>>,
        single_byte: bool,
        limits: &Limits,
        out: &mut Vec<u8>,
        mut copied: impl FnMut(Range<usize>, Range<usize>),
    ) -> Result<(), Error> {
        let mut copy = |writer: &mut CaseWriter<'_>, source: Range<usize>| {
            let start = writer.out.len();
            writer.write_item(&text[source.clone()]);
            copied(source, start..writer.out.len());
        };
        let allowed = limits.output_for(text.len());
        let whole = group(0).unwrap_or_default();
        let mut writer =
            CaseWriter { out, lasting: None, pending: None, outer: Vec::new(), inner: Vec::new() };
        for piece in &self.pieces {
            match piece {
                Piece::Literal(literal) if single_byte => {
                    for c in literal.chars() {
                        match u8::try_from(c) {
                            Ok(byte) => writer.write_item(&[byte]),
                            Err(_) => writer.write_item(c.encode_utf8(&mut [0; 4]).as_bytes()),
                        }
                    }
                }
                Piece::Literal(literal) => {
                    let first = literal.chars().next().map_or(0, char::len_utf8);
                    writer.write_item(&literal.as_bytes()[..first]);
                    writer.write_item(&literal.as_bytes()[first..]);
                }
                Piece::Group(groups) => {
                    let span = groups.iter().find_map(|&index| group(index)).unwrap_or_default();
                    copy(&mut writer, span);
                }
                Piece::Before => copy(&mut writer, 0..whole.start),
                Piece::After => copy(&mut writer, whole.end..text.len()),
                Piece::WholeText => copy(&mut writer, 0..text.len()),
                Piece::Case(change, CaseReach::UntilEnd) => writer.set_lasting(Some(*change)),
                Piece::Case(change, CaseReach::NestedCharacter) => writer.nest(*change),
                Piece::Case(change, reach) => writer.pending = Some((*change, *reach)),
                Piece::CaseEnd => writer.set_lasting(None),
            }
            if writer.out.len() > allowed {
                return Err(Error::limit(Limit::Size, allowed));
            }
        }
        Ok(())
    }
}

/// Collects pieces, joining fixed texts that follow one another.
impl FromIterator<Piece> for Template {
    fn from_iter<I: IntoIterator<Item = Piece>>(all: I) -> Template {
        let mut pieces = Vec::new();
        for piece in all {
            match (pieces.last_mut(), piece) {
                (Some(Piece::Literal(last)), Piece::Literal(next)) => last.push_str(&next),
                (_, piece) => pieces.push(piece),
            }
        }
        Template { pieces }
    }
}

struct CaseWriter<'a> {
    out: &'a mut Vec<u8>,
    lasting: Option<CaseChange>,
    pending: Option<(CaseChange, CaseReach)>,
    /// The nested changes that were begun before `lasting`.
    outer: Vec<CaseChange>,
    /// Those begun within it.
    inner: Vec<CaseChange>,
}

impl CaseWriter<'_> {
    fn set_lasting(&mut self, change: Option<CaseChange>) {
        self.lasting = change;
        self.inner.clear();
    }

    fn nest(&mut self, change: CaseChange) {
        if self.lasting.is_some() { self.inner.push(change) } else { self.outer.push(change) }
    }

    fn write_item(&mut self, item: &[u8]) {
        if item.is_empty() || (self.outer.is_empty() && self.inner.is_empty()) {
            return self.write_flat(item);
        }
        let first = item.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        let mut head = String::from_iter(first);
        let tail = &item[head.len()..];
        let changes = (self.inner.drain(..).rev().map(|change| (change, 1)))
            .chain(self.lasting.map(|change| (change, usize::MAX)))
            .chain(self.outer.drain(..).rev().map(|change| (change, 1)));
        for (change, count) in changes {
            let before = std::mem::take(&mut head);
            let mut chars = before.chars();
            chars.by_ref().take(count).for_each(|c| (change.apply)(c, &mut head));
            head.extend(chars);
        }
        self.out.extend_from_slice(head.as_bytes());
        self.write_flat(tail);
    }

    fn write_flat(&mut self, item: &[u8]) {
        if item.is_empty() || (self.lasting.is_none() && self.pending.is_none()) {
            return self.out.extend_from_slice(item);
        }
        let mut pending = self.pending.take();
        let mut changed = String::new();
        for chunk in item.utf8_chunks() {
            changed.clear();
            for c in chunk.valid().chars() {
                match pending.map(|(change, _)| change).or(self.lasting) {
                    Some(change) => (change.apply)(c, &mut changed),
                    None => changed.push(c),
                }
                pending = pending.filter(|&(_, reach)| reach == CaseReach::NextItem);
            }
            self.out.extend_from_slice(changed.as_bytes());
            self.out.extend_from_slice(chunk.invalid());
        }
    }
}

impl PartialEq for CaseChange {
    fn eq(&self, other: &CaseChange) -> bool {
        self.name == other.name
    }
}

impl Eq for CaseChange {}

impl fmt::Debug for CaseChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
