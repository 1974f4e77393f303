//! Which lengths a set of pieces can reach end to end, on a bitset whose size does not depend on the unit.
//!
//! A bit stands for a cell of `2^shift` lengths and is set if some sum may lie in it. With a shift of zero that is
//! exact. Otherwise it errs towards more sums, so [`Sums::best`] is never below the truth.

use super::Len;

/// A fixed number of bits.
pub(crate) trait Cells: Copy {
    const COUNT: u32;
    const NONE: Self;
    /// Adds every set bit moved up by `by`, and with `blur` by one more too; then sets bit `by` itself.
    fn spread(&mut self, by: u32, blur: bool);
    /// The highest set bit that is not above `limit`.
    fn highest(&self, limit: u32) -> Option<u32>;
}

impl Cells for u128 {
    const COUNT: u32 = 128;
    const NONE: Self = 0;

    #[inline]
    fn spread(&mut self, by: u32, blur: bool) {
        let moved = *self << by;
        *self |= moved | 1 << by | if blur { moved << 1 } else { 0 };
    }

    #[inline]
    fn highest(&self, limit: u32) -> Option<u32> {
        let below = *self << (127 - limit);
        (below != 0).then(|| limit - below.leading_zeros())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Wide<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Cells for Wide<WORDS> {
    const COUNT: u32 = 64 * WORDS as u32;
    const NONE: Self = Self([0; WORDS]);

    #[inline]
    fn spread(&mut self, by: u32, blur: bool) {
        let (words, bits) = (by as usize / 64, by % 64);
        let old = self.0;
        let (mut previous, mut previous_moved) = (0, 0);
        let blur = if blur { u64::MAX } else { 0 };
        for (word, &source) in self.0[words..].iter_mut().zip(&old) {
            let moved = source << bits | previous >> 1 >> (63 - bits);
            *word |= moved | (moved << 1 | previous_moved >> 63) & blur;
            (previous, previous_moved) = (source, moved);
        }
        self.0[words] |= 1 << bits;
    }

    #[inline]
    fn highest(&self, limit: u32) -> Option<u32> {
        let word = limit as usize / 64;
        let below = self.0[word] << (63 - limit % 64);
        if below != 0 {
            return Some(limit - below.leading_zeros());
        }
        let word = self.0[..word].iter().rposition(|&bits| bits != 0)?;
        Some(64 * word as u32 + self.0[word].ilog2())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sums<C> {
    cells: C,
    shift: u32,
}

impl<C: Cells> Sums<C> {
    /// No piece yet. No later argument may exceed `capacity`.
    pub fn up_to(capacity: Len) -> Self {
        Self { cells: C::NONE, shift: (Len::BITS - capacity.leading_zeros()).saturating_sub(C::COUNT.ilog2()) }
    }

    #[inline]
    pub fn add(&mut self, length: Len) {
        self.cells.spread((length >> self.shift) as u32, length & ((1 << self.shift) - 1) != 0);
    }

    /// Adds up to `copies` pieces, as many as fit in `capacity`, in a number of steps that is logarithmic in them.
    #[inline]
    pub fn add_copies(&mut self, length: Len, copies: u32, capacity: Len) {
        if copies == 1 && length <= capacity {
            return self.add(length);
        }
        let (mut left, mut bundle) = (Len::from(copies), 1);
        while left > 0 && bundle * length <= capacity {
            self.add(bundle.min(left) * length);
            left -= bundle;
            bundle *= 2;
        }
    }

    /// No sum within `room` is larger than this.
    #[inline]
    pub fn best(&self, room: Len) -> Len {
        let cell = self.cells.highest((room >> self.shift) as u32);
        cell.map_or(0, |cell| room.min(((Len::from(cell) + 1) << self.shift) - 1))
    }
}

impl Sums<u128> {
    /// The longest length that the cells cover.
    pub fn horizon(&self) -> Len {
        (128 << self.shift) - 1
    }

    /// Whether every cell from that of `length` up is reached, so that longer pieces add nothing.
    #[inline]
    pub fn is_full_from(&self, length: Len) -> bool {
        !self.cells >> (length >> self.shift) == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::Random;

    fn compare_with_enumeration<C: Cells>(largest_capacity: usize) {
        let mut random = Random::new(1);
        for _ in 0..300 {
            let capacity = 1 + random.below(largest_capacity) as Len;
            let (mut sums, mut all) = (Sums::<C>::up_to(capacity), vec![0]);
            for _ in 0..1 + random.below(4) {
                let (length, copies) = (1 + random.below(capacity as usize / 2 + 1) as Len, random.below(7) as u32);
                sums.add_copies(length, copies, capacity);
                all = all.iter().flat_map(|sum| (0..=Len::from(copies)).map(move |n| sum + n * length)).collect();
            }
            for _ in 0..20 {
                let room = random.below(capacity as usize + 1) as Len;
                let truth = all.iter().copied().filter(|&sum| sum <= room).max().unwrap();
                assert!((truth..=room).contains(&sums.best(room)));
                assert!(capacity >= Len::from(C::COUNT) || sums.best(room) == truth);
            }
        }
    }

    #[test]
    fn exact_on_short_lengths_and_never_too_low_on_long_ones() {
        for capacity in [127, 500, 1_000_000_007] {
            compare_with_enumeration::<u128>(capacity);
            compare_with_enumeration::<Wide<8>>(capacity);
        }
    }
}
