//! Seeded choices, so that a run can be repeated.

pub struct Random(pub u64);

impl Random {
    /// In `0..count`, from the high bits of a linear congruential sequence.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * count as u64) >> 32) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    /// One of the words between the `¦` signs.
    pub fn word<'a>(&mut self, words: &'a str) -> &'a str {
        let words: Vec<_> = words.split('¦').collect();
        words[self.below(words.len())]
    }
}
