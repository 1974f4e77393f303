//! The copies that are still to be placed, and what each is worth.

/// Values are areas, as shares of the largest sheet. They only rank, so single precision serves.
#[derive(Default)]
pub(super) struct Supply {
    /// Below zero only while [`Self::take`] tries.
    pub left: Vec<i64>,
    pub values: Vec<f32>,
}

impl Supply {
    /// Takes a copy for each of the `items`, if there are enough for all.
    #[inline]
    pub fn take(&mut self, items: &[u32]) -> bool {
        let mut suffices = true;
        for &item in items {
            self.left[item as usize] -= 1;
            suffices &= self.left[item as usize] >= 0;
        }
        if !suffices {
            self.give_back(items);
        }
        suffices
    }

    #[inline]
    pub fn give_back(&mut self, items: &[u32]) {
        items.iter().for_each(|&item| self.left[item as usize] += 1);
    }

    #[inline]
    pub fn has(&mut self, items: &[u32]) -> bool {
        let has = items.iter().all(|&item| self.left[item as usize] > 0) && self.take(items);
        if has {
            self.give_back(items);
        }
        has
    }
}
