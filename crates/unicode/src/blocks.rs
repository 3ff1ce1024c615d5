use polyrex_ir::CharSet;

use crate::tables::blocks::BLOCKS;

/// A named range of code points, assigned or not.
#[derive(Debug)]
pub struct Block {
    /// The official name, such as `Latin-1 Supplement`.
    pub name: &'static str,
    /// The short alias (`Latin_1_Sup`), the long one (`Latin_1_Supplement`), and then any other.
    pub aliases: &'static [&'static str],
    /// The first code point.
    pub first: u32,
    /// The last code point.
    pub last: u32,
}

impl Block {
    /// The characters, of which the three surrogate blocks have none.
    pub fn set(&self) -> CharSet {
        CharSet::from_code_points(self.first, self.last)
    }
}

/// Every block, in order of code point.
pub fn blocks() -> &'static [Block] {
    BLOCKS
}

/// The block that has this code point.
pub fn block_of(code_point: u32) -> Option<&'static Block> {
    let index = BLOCKS.partition_point(|block| block.last < code_point);
    BLOCKS.get(index).filter(|block| block.first <= code_point)
}
