//! Literals that are whole words, such as `\bcat\b`, in a hash table.
//!
//! Such a literal can match only a whole run of word characters. So each run is looked up once,
//! where an automaton would also stop at every `cat` inside `concatenate`.

use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashMap;

use super::key::byte_of;
use super::literal::{Class, Literal, Literals};
use crate::Text;

#[derive(Debug)]
pub(super) struct WholeWords {
    word_chars: Class,
    /// The byte in a key of each ASCII word character, and 0 for the others.
    ascii: [u8; 128],
    /// For each hash, its part of `literals`.
    table: FxHashMap<u64, Range<u32>>,
    literals: Vec<Literal>,
}

#[inline(always)]
fn extend(hash: u64, byte: u8) -> u64 {
    hash.wrapping_mul(257).wrapping_add(byte.into())
}

impl WholeWords {
    /// What a word takes in a table that may be half empty.
    const BYTES_PER_WORD: usize = 2 * size_of::<(u64, Range<u32>)>();

    /// Takes the whole words out of `literals`, if there are any.
    pub(super) fn take_from(literals: &mut Vec<Literal>, rows: &Literals) -> Option<WholeWords> {
        let (word_chars, is_whole_word) = rows.whole_words()?;
        let hashed = |literal: Literal| {
            let hash = rows.key_bytes(literal).filter(|&byte| byte != 0).fold(0, extend);
            (hash, literal.with_key_end(rows.key_bytes(literal).count()))
        };
        let mut words: Vec<_> =
            literals.extract_if(.., |&mut literal| is_whole_word(literal)).map(hashed).collect();
        words.sort_unstable_by_key(|&(hash, _)| hash);
        let mut table = FxHashMap::with_capacity_and_hasher(words.len(), Default::default());
        for (place, &(hash, _)) in (0..).zip(&words) {
            table.entry(hash).or_insert(place..place).end += 1;
        }
        let byte = |c: char| if word_chars.contains(c) { byte_of(c) } else { 0 };
        let ascii = std::array::from_fn(|c| byte((c as u8).into()));
        let literals: Vec<Literal> = words.into_iter().map(|(_, literal)| literal).collect();
        (!literals.is_empty()).then_some(WholeWords { word_chars, ascii, table, literals })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.literals.len() * WholeWords::BYTES_PER_WORD
    }

    /// Shows `visit` the literals that a word of `text` may be, and where that word ends.
    #[inline]
    pub(super) fn each_candidate<B>(
        &self,
        text: &Text<'_>,
        mut visit: impl FnMut(&[Literal], usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (mut hash, mut at) = (0, 0);
        while at <= text.len() {
            let (byte, len) = match text.bytes.get(at).and_then(|&it| self.ascii.get(it as usize)) {
                Some(&byte) => (byte, 1),
                None => self.read_beyond_ascii(text, at),
            };
            if byte != 0 {
                hash = extend(hash, byte);
            } else if let Some(part) = self.table.get(&std::mem::take(&mut hash)) {
                visit(&self.literals[part.start as usize..part.end as usize], at)?;
            }
            at += len;
        }
        ControlFlow::Continue(())
    }

    /// The byte in a key and the width of what stands at `at`. The end of the text is no word.
    fn read_beyond_ascii(&self, text: &Text<'_>, at: usize) -> (u8, usize) {
        let Some(unit) = text.unit_after(at) else { return (0, 1) };
        (unit.char.filter(|&c| self.word_chars.contains(c)).map_or(0, byte_of), unit.len)
    }
}
