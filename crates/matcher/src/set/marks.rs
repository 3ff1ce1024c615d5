/// A set of small numbers that is cleared in time for those that it holds, not for all there are.
#[derive(Debug, Default)]
pub(super) struct Marks {
    bits: Vec<u64>,
    list: Vec<u32>,
}

impl Marks {
    #[inline]
    pub(super) fn insert(&mut self, number: u32) {
        if !self.contains(number) {
            let word = number as usize / 64;
            if word >= self.bits.len() {
                self.bits.resize(word + 1, 0);
            }
            self.bits[word] |= 1 << (number % 64);
            self.list.push(number);
        }
    }

    #[inline]
    pub(super) fn contains(&self, number: u32) -> bool {
        self.bits.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// The numbers, in the order of their insertion.
    #[inline]
    pub(super) fn list(&self) -> &[u32] {
        &self.list
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.list.drain(..).for_each(|number| self.bits[number as usize / 64] = 0);
    }
}
