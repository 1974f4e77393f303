//! Multisets of a few items, small enough to be copied and hashed in a search's inner loop.

use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, Sub};

pub(super) use crate::solve::core::memo::Memo;

pub(super) const MOST_ITEMS: usize = 16;
pub(super) const MOST_COPIES: u32 = u8::MAX as u32;

/// A byte for the copies of each item.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Set(u128);

impl Set {
    pub const EMPTY: Self = Self(0);

    pub fn of(item: usize, copies: u32) -> Self {
        debug_assert!(copies <= MOST_COPIES);
        Self(u128::from(copies) << (8 * item))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn copies(self, item: usize) -> u32 {
        u32::from((self.0 >> (8 * item)) as u8)
    }

    pub fn len(self) -> usize {
        self.0.to_le_bytes().into_iter().map(usize::from).sum()
    }

    pub fn contains(self, other: Self) -> bool {
        other.items().all(|item| other.copies(item) <= self.copies(item))
    }

    /// The lowest item in it.
    pub fn first(self) -> Option<usize> {
        (!self.is_empty()).then(|| self.0.trailing_zeros() as usize / 8)
    }

    /// Each item in it, once.
    pub fn items(self) -> impl Iterator<Item = usize> {
        let mut rest = self;
        std::iter::from_fn(move || rest.first().inspect(|&item| rest.0 &= !(0xff << (8 * item))))
    }

    /// From the whole set down to the empty one.
    pub fn subsets(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |subset| {
            let lowest = subset.first()?;
            let below_lowest = (1_u128 << (8 * lowest)) - 1;
            Some(Self((subset.0 - (1 << (8 * lowest))) | (self.0 & below_lowest)))
        })
    }
}

impl Add for Set {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sum for Set {
    fn sum<I: Iterator<Item = Self>>(sets: I) -> Self {
        sets.fold(Self::EMPTY, Self::add)
    }
}

/// Takes a subset away.
impl Sub for Set {
    type Output = Self;

    fn sub(self, subset: Self) -> Self {
        Self(self.0 - subset.0)
    }
}

/// The most entries that a [`Memo`] may have within so many `bytes`. While it grows, it holds both its old table and
/// one of twice the size, and neither is full.
pub(super) fn most_entries<K: Hash, V>(bytes: usize) -> usize {
    bytes / (4 * size_of::<(K, V)>())
}
