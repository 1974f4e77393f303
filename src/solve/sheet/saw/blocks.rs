//! Blocks (Wang 1983): single shapes, and pairs of blocks end to end. Every guillotine layout is one.

use crate::geometry::{Len, Rect, Size};
use crate::solve::core::instance::{Instance, Piece, Shape};
use crate::solve::core::random::mix;
use crate::solve::cut::{Footprint, Stages, TreeBuilder};

/// Two blocks, and the axis along which the second follows the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    pub axis: u8,
    pub first: u32,
    pub second: u32,
}

#[derive(Clone, Copy)]
enum Made {
    Item(u32),
    Pair(Pair),
}

#[derive(Clone, Copy)]
pub(super) struct Block {
    pub size: Size,
    /// See [`Stages`].
    pub level: u32,
    pub value: f64,
    /// The area of its pieces.
    pub covered: f64,
    /// By the tables; zero without them.
    pub earned: i32,
    /// A hash of how many of each item it holds.
    pub key: u64,
    made: Made,
}

impl Block {
    /// Whether it is two blocks end to end along `axis`.
    pub fn is_row_along(&self, axis: usize) -> bool {
        matches!(self.made, Made::Pair(pair) if usize::from(pair.axis) == axis)
    }

    fn footprint(&self) -> Footprint {
        Footprint { size: self.size, level: self.level }
    }
}

/// Where a word counts the copies of one item.
#[derive(Clone, Copy)]
struct Field {
    word: usize,
    one: u64,
    bits: u32,
}

/// Tests the fields of one word against their quantities, all at once.
#[derive(Clone, Copy, Default)]
struct Limit {
    /// Takes each item's quantity to just below its guard bit.
    bias: u64,
    guards: u64,
}

impl Limit {
    #[inline]
    fn admits(&self, counts: u64) -> bool {
        (counts + self.bias) & self.guards == 0
    }
}

/// Packs the copies of all items into words, each with a guard bit above it that is set by one copy too many.
pub(super) struct Tally {
    fields: Vec<Field>,
    limits: Vec<Limit>,
}

impl Tally {
    fn new(instance: &Instance) -> Self {
        let mut tally = Self { fields: Vec::new(), limits: Vec::new() };
        let mut used = u64::BITS;
        for item in &instance.items {
            let bits = item.most.max(1).ilog2() + 1;
            if used + bits >= u64::BITS {
                tally.limits.push(Limit::default());
                used = 0;
            }
            let word = tally.limits.len() - 1;
            tally.limits[word].bias |= ((1 << bits) - 1 - u64::from(item.most)) << used;
            tally.limits[word].guards |= 1 << (used + bits);
            tally.fields.push(Field { word, one: 1 << used, bits });
            used += bits + 1;
        }
        tally
    }

    pub fn words(&self) -> usize {
        self.limits.len()
    }

    pub fn add(&self, item: usize, used: &mut [u64]) {
        let Field { word, one, .. } = self.fields[item];
        used[word] += one;
    }
}

pub(super) struct Blocks {
    pub stages: Stages,
    /// The shapes come first.
    pub list: Vec<Block>,
    pub shapes: usize,
    pub tally: Tally,
    /// The copies in each block that is a pair.
    counts: Vec<u64>,
}

impl Blocks {
    pub fn new(instance: &Instance, stages: Stages, earnings: Option<&[i32]>) -> Self {
        let single = |shape: &Shape| Block {
            size: shape.size,
            level: stages.footprint(shape.size).level,
            value: instance.items[shape.item].value,
            covered: instance.items[shape.item].area(),
            earned: earnings.map_or(0, |earnings| earnings[shape.item]),
            key: mix(shape.item as u64 + 1),
            made: Made::Item(shape.item as u32),
        };
        let list = instance.shapes.iter().map(single).collect();
        Self { stages, list, shapes: instance.shapes.len(), tally: Tally::new(instance), counts: Vec::new() }
    }

    #[inline]
    pub fn counts(&self, pair: usize) -> &[u64] {
        &self.counts[(pair - self.shapes) * self.tally.words()..][..self.tally.words()]
    }

    /// How many of `item` a block holds.
    #[inline]
    pub fn copies(&self, block: usize, item: usize) -> u32 {
        if block < self.shapes {
            return matches!(self.list[block].made, Made::Item(own) if own as usize == item).into();
        }
        let Field { word, one, bits } = self.tally.fields[item];
        (self.counts(block)[word] >> one.trailing_zeros() & ((1 << bits) - 1)) as u32
    }

    /// Whether the quantities allow `block` on top of the copies `used`.
    #[inline]
    pub fn is_left(&self, block: usize, used: &[u64]) -> bool {
        // Most blocks are pairs, and the list need not be read for those.
        if block < self.shapes
            && let Made::Item(item) = self.list[block].made
        {
            let Field { word, one, .. } = self.tally.fields[item as usize];
            return self.tally.limits[word].admits(used[word] + one);
        }
        let sums = self.counts(block).iter().zip(used).map(|(own, used)| own + used);
        sums.zip(&self.tally.limits).all(|(sum, limit)| limit.admits(sum))
    }

    pub fn add_to(&self, block: usize, used: &mut [u64]) {
        match self.list[block].made {
            Made::Item(item) => self.tally.add(item as usize, used),
            Made::Pair(_) => used.iter_mut().zip(self.counts(block)).for_each(|(used, own)| *used += own),
        }
    }

    /// `None` if the stages do not allow it.
    #[inline]
    pub fn join(&self, pair: Pair) -> Option<Block> {
        let a = &self.list[pair.first as usize];
        let b = &self.list[pair.second as usize];
        let Footprint { size, level } = self.stages.join(a.footprint(), b.footprint(), pair.axis.into())?;
        Some(Block {
            size,
            level,
            value: a.value + b.value,
            covered: a.covered + b.covered,
            earned: a.earned + b.earned,
            key: a.key.wrapping_add(b.key),
            made: Made::Pair(pair),
        })
    }

    /// Keeps a pair, whose copies are `counts`.
    pub fn push(&mut self, block: Block, counts: &[u64]) {
        self.list.push(block);
        self.counts.extend_from_slice(counts);
    }

    pub fn forget_pairs(&mut self) {
        self.list.truncate(self.shapes);
        self.counts.clear();
    }

    /// Adds `block` to `tree` with its corner `at`. Its cuts take the earliest stages from `stage` on.
    pub fn lay_out(&self, block: &Block, at: [Len; 2], stage: u32, tree: &mut TreeBuilder) {
        struct Waiting<'a> {
            block: &'a Block,
            at: [Len; 2],
            /// Of the cut that parts it from what lies before it.
            stage: u32,
        }
        let mut waiting = vec![Waiting { block, at, stage }];
        while let Some(Waiting { block, at, stage }) = waiting.pop() {
            tree.cut(stage);
            match block.made {
                Made::Item(item) => tree.push(Piece { item: item as usize, rect: Rect::at(at, block.size) }),
                Made::Pair(pair) => {
                    let axis = usize::from(pair.axis);
                    let stage = self.stages.next_dividing(stage, axis);
                    let first = &self.list[pair.first as usize];
                    let mut behind = at;
                    behind[axis] += first.size[axis];
                    waiting.push(Waiting { block: &self.list[pair.second as usize], at: behind, stage });
                    waiting.push(Waiting { block: first, at, stage });
                }
            }
        }
    }
}
