//! Reading the transition table in the loops that scan the text.
//!
//! Each transition waits for the one before, so the speed of a scan is the latency of this read. A
//! state's id is therefore the offset of its row in bytes, and the column is added to the table's
//! address first, while the state is still on its way. What is left is a single load. Safe indexing
//! would put an addition and a shift before it, which is why this is `unsafe`.

#![expect(unsafe_code)]

/// The bytes of an entry.
pub(super) const ENTRY: usize = size_of::<u32>();

/// The index in the table at which the row of `state` starts.
#[inline(always)]
pub(super) fn row(state: u32) -> usize {
    state as usize / ENTRY
}

/// A table that has at least one row.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    table: &'a [u32],
    last_column: usize,
    last_state: usize,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub(super) fn new(table: &'a [u32], last_column: usize) -> Rows<'a> {
        assert!(last_column < table.len());
        Rows { table, last_column, last_state: ENTRY * (table.len() - 1 - last_column) }
    }

    /// The entry for `state` and `column`.
    #[inline(always)]
    pub(super) fn entry(self, state: u32, column: usize) -> u32 {
        if column > self.last_column || state as usize > self.last_state {
            outside_the_table();
        }
        // SAFETY: by those two bounds, the four bytes lie within the table.
        unsafe { self.table.as_ptr().add(column).byte_add(state as usize).read_unaligned() }
    }

    /// The word that stands `distance` before the row of `state`.
    #[inline(always)]
    pub(super) fn header(self, state: u32, distance: usize) -> usize {
        self.table[row(state) - distance] as usize
    }
}

/// It takes no arguments, so that the loops keep no message in a register.
#[cold]
#[inline(never)]
fn outside_the_table() -> ! {
    unreachable!("every state has a row, and every class a column")
}
