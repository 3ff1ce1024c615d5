//! Writes a block's original bytes, with replacements in the place of some.
//!
//! Patterns see the block decoded to UTF-8, but decoding and encoding again would not give back the
//! same bytes: Shift_JIS spells `≒` as both `81 E0` and `87 90`, and EUC-JP has characters that
//! can be read and not written. So all text that comes from the input is copied from its bytes.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::Sink;
use crate::encoding::Codec;
use crate::input::Block;

/// The characters from one entry of [`Splicer::index`] to the next, which trades time for memory.
const INDEX_STRIDE: usize = 8;

/// What a template makes of one match.
#[derive(Default)]
pub(super) struct Replacement {
    /// As UTF-8.
    pub(super) text: Vec<u8>,
    /// Each part of the decoded block that was copied, and where it went in `text`. The template may
    /// have changed its case.
    pub(super) copies: Vec<(Range<usize>, Range<usize>)>,
}

pub(super) struct Splicer<'a, 'b> {
    sink: &'a mut Sink<'b>,
    codec: Codec,
    block: Block<'a>,
    /// How far the block is written or replaced.
    done: Offset,
    /// The offsets of some characters, in order. It is made when a template first copies text.
    index: OnceCell<Vec<Offset>>,
}

/// A place between two characters, in the decoded text and in the original bytes.
#[derive(Clone, Copy, Default)]
struct Offset {
    text: usize,
    raw: usize,
}

impl<'a, 'b> Splicer<'a, 'b> {
    pub(super) fn new(sink: &'a mut Sink<'b>, codec: Codec, block: Block<'a>) -> Self {
        Splicer { sink, codec, block, done: Offset::default(), index: OnceCell::new() }
    }

    /// Puts `new` in the place of `old`. With `is_crlf`, the template's line feeds become CRLF.
    pub(super) fn splice(
        &mut self,
        old: Range<usize>,
        new: &Replacement,
        is_crlf: bool,
    ) -> Result<()> {
        ensure!(self.done.text <= old.start, "two matches overlap");
        let start = self.walk(self.done, old.start)?;
        self.sink.write(&self.block.raw[self.done.raw..start.raw])?;
        self.done = self.walk(start, old.end)?;
        let mut written = 0;
        // In UTF-8 a copy has the original bytes already.
        for (source, copy) in if self.codec.is_utf8() { &[] } else { &new.copies[..] } {
            self.write_new(&new.text[written..copy.start], is_crlf)?;
            self.write_copy(source.clone(), &new.text[copy.clone()])?;
            written = copy.end;
        }
        self.write_new(&new.text[written..], is_crlf)
    }

    /// Writes the rest of the block.
    pub(super) fn finish(self) -> Result<()> {
        self.sink.write(&self.block.raw[self.done.raw..])
    }

    fn write_new(&mut self, text: &[u8], is_crlf: bool) -> Result<()> {
        if is_crlf && text.contains(&b'\n') {
            return self.sink.write(&self.codec.encode(&with_crlf(text))?);
        }
        self.sink.write(&self.codec.encode(text)?)
    }

    fn write_copy(&mut self, source: Range<usize>, mut copy: &[u8]) -> Result<()> {
        let (mut at, end) = (self.locate(source.start)?, self.locate(source.end)?);
        let Block { raw, text } = self.block;
        if copy == &text[source] {
            return self.sink.write(&raw[at.raw..end.raw]);
        }
        // Its case was changed. The characters that stayed the same get their own bytes, in order.
        let mut spellings: HashMap<&[u8], VecDeque<&[u8]>> = HashMap::new();
        while at.text < end.text {
            let next = self.after(at);
            let character = &text[at.text..next.text];
            spellings.entry(character).or_default().push_back(&raw[at.raw..next.raw]);
            at = next;
        }
        while !copy.is_empty() {
            // Big5 has characters that decode to two, so the longest is tried first.
            let mut lengths = (1..=copy.len().min(4)).rev();
            let kept =
                lengths.find_map(|len| Some((len, spellings.get_mut(&copy[..len])?.pop_front()?)));
            let len = kept.map_or_else(|| first_char_len(copy), |(len, _)| len);
            match kept {
                Some((_, bytes)) => self.sink.write(bytes)?,
                None => self.write_new(&copy[..len], false)?,
            }
            copy = &copy[len..];
        }
        Ok(())
    }

    /// The offset of any character of the decoded text.
    fn locate(&self, text: usize) -> Result<Offset> {
        let index = self.index.get_or_init(|| {
            let next = |&at: &Offset| (at.raw < self.block.raw.len()).then(|| self.after(at));
            std::iter::successors(Some(Offset::default()), next).step_by(INDEX_STRIDE).collect()
        });
        self.walk(index[index.partition_point(|entry| entry.text <= text) - 1], text)
    }

    /// The offset of a character that is not before `at`.
    fn walk(&self, mut at: Offset, text: usize) -> Result<Offset> {
        if self.codec.is_utf8() {
            return Ok(Offset { text, raw: text });
        }
        while at.text < text && at.raw < self.block.raw.len() {
            at = self.after(at);
        }
        let cut = || format!("a match cuts a {} character in two", self.codec.name());
        (at.text == text).then_some(at).with_context(cut)
    }

    fn after(&self, at: Offset) -> Offset {
        let (raw_len, text_len) = self.codec.first_character(&self.block.raw[at.raw..]);
        Offset { text: at.text + text_len, raw: at.raw + raw_len }
    }
}

fn first_char_len(text: &[u8]) -> usize {
    let first = text[..text.len().min(4)].utf8_chunks().next();
    first.and_then(|chunk| chunk.valid().chars().next()).map_or(1, char::len_utf8)
}

fn with_crlf(text: &[u8]) -> Vec<u8> {
    let mut new = Vec::with_capacity(text.len() + 1);
    for &byte in text {
        if byte == b'\n' && new.last() != Some(&b'\r') {
            new.push(b'\r');
        }
        new.push(byte);
    }
    new
}
