//! Stacks: pieces of about one length on top of each other, which the third stage parts.
//!
//! A *length* is measured along the strips of the first stage, and a *height* across them.

use std::cmp::Reverse;

use super::supply::Supply;
use crate::geometry::{Len, Size, fits_within, turned};
use crate::solve::core::random::{Random, mix};
use crate::solve::cut::Stages;
use crate::solve::order::model::Order;
use crate::solve::order::pack::Limits;
use crate::solve::runtime::control::{Halt, Meter};

/// Taller stacks add nothing that the other direction of the strips does not.
const MOST_PIECES: usize = 4;
/// An item with more copies than this gets no more stacks for them.
pub(super) const MOST_COPIES: i64 = 12;
/// So many stacks are grown from each copy, and at least so many in all.
const GROWN_A_COPY: usize = 3;
const LEAST_GROWN: usize = 1_000;
/// The next piece of a stack is one of so many that follow the last by length.
const NEIGHBOURS: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Stack {
    pub length: Len,
    pub height: Len,
    pub value: f32,
    count: u8,
    /// A bit for each piece.
    turned: u8,
    /// The places beyond `count` repeat the first.
    items: [u32; MOST_PIECES],
}

impl Stack {
    /// With no pieces.
    pub fn waste(length: Len) -> Self {
        Self { length, height: 0, value: 0.0, count: 0, turned: 0, items: [0; MOST_PIECES] }
    }

    #[inline]
    pub fn items(&self) -> &[u32] {
        &self.items[..self.count.into()]
    }

    /// Quicker than [`Supply::has`], and true whenever that is.
    #[inline]
    pub fn may_be_in(&self, supply: &Supply) -> bool {
        supply.left[self.items[0] as usize] > 0 && supply.left[self.items[1] as usize] > 0
    }

    /// Each piece's item and size, from the bottom.
    pub fn pieces<'a>(&'a self, order: &'a Order) -> impl Iterator<Item = (usize, Size)> {
        self.items().iter().enumerate().map(|(at, &item)| {
            let size = order.items[item as usize].size;
            (item as usize, if self.turned >> at & 1 == 1 { turned(size) } else { size })
        })
    }

    /// With the one piece of `top` on it.
    fn under(mut self, top: &Self) -> Self {
        self.items[usize::from(self.count)] = top.items[0];
        self.turned |= top.turned << self.count;
        self.count += 1;
        self.height += top.height;
        self.value += top.value;
        self
    }

    /// Equal for stacks of the same pieces, and but for chance for no others.
    fn key(&self) -> u64 {
        let piece = |(at, &item): (usize, &u32)| mix(1 + 2 * u64::from(item) + u64::from(self.turned >> at & 1));
        self.items().iter().enumerate().map(piece).fold(0, u64::wrapping_add)
    }
}

/// For one direction of the strips.
pub(super) struct Stacks {
    pub limits: Limits,
    /// The axis of lengths, and that of heights.
    pub along: usize,
    pub across: usize,
    /// No sheet is larger.
    room: Size,
    /// By height.
    pub all: Vec<Stack>,
    /// Those of one piece, once for each copy.
    pub singles: Vec<Stack>,
}

impl Stacks {
    pub fn new(order: &Order, way: Stages, room: Size) -> Self {
        let mut limits = Limits::default();
        limits.reset(order, room, way);
        Self { limits, along: 1 - way.first_axis, across: way.first_axis, room, all: Vec::new(), singles: Vec::new() }
    }

    /// Draws new stacks from these `items`.
    pub fn renew(
        &mut self,
        order: &Order,
        items: &[u32],
        supply: &Supply,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.all.clear();
        self.singles.clear();
        let mut stackable = Vec::new();
        for &item in items {
            let copies = supply.left[item as usize].min(MOST_COPIES);
            for size in order.items[item as usize].sizes() {
                let single = self.piece(order, item, size, 2, supply);
                let layer = self.piece(order, item, size, 3, supply);
                self.all.extend(single);
                for _ in 0..copies {
                    self.singles.extend(single);
                    stackable.extend(layer.map(|layer| (random.bits(), layer)));
                }
            }
        }
        stackable.sort_unstable_by_key(|&(draw, layer)| (Reverse(layer.length), draw));
        let layers: Vec<Stack> = stackable.into_iter().map(|(_, layer)| layer).collect();
        meter.spend(100 * (items.len() + layers.len()))?;
        let grown = (GROWN_A_COPY * layers.len()).max(LEAST_GROWN.min(layers.len().saturating_pow(2)));
        for bottom in (0..layers.len()).cycle().take(grown) {
            self.grow(&layers[bottom..], random);
        }
        meter.spend(50 * grown)?;
        // Heights and keys are sorted apart from their stacks, which are slow to move.
        let mut ranks: Vec<(Len, u32, u32)> =
            self.all.iter().zip(0..).map(|(stack, at)| (stack.height, stack.key() as u32, at)).collect();
        ranks.sort_unstable_by_key(|&(height, key, _)| (height as u128) << 32 | u128::from(key));
        ranks.dedup_by_key(|&mut (height, key, _)| (height, key));
        meter.charge(50 * self.all.len());
        self.all = ranks.iter().map(|&(.., at)| self.all[at as usize]).collect();
        meter.spend(0)
    }

    /// One piece with the room that it needs as a strip of `stage`, if it may be one.
    fn piece(&self, order: &Order, item: u32, size: Size, stage: u32, supply: &Supply) -> Option<Stack> {
        let cell = self.limits.cell(size, stage);
        let is_in_time = self.limits.latest_stage(order, item as usize, size) >= stage;
        let fits = fits_within(cell, self.room) && fits_within(cell, self.limits.of(stage).largest);
        let length = cell[self.along].max(self.limits.of(2).smallest[self.along]);
        (is_in_time && fits && length <= self.limits.of(2).widest).then(|| Stack {
            length,
            height: cell[self.across],
            value: supply.values[item as usize],
            count: 1,
            turned: (size != order.items[item as usize].size).into(),
            items: [item; MOST_PIECES],
        })
    }

    /// Stacks some of the `layers` on the first, and keeps the stack at each height.
    fn grow(&mut self, layers: &[Stack], random: &mut Random) {
        let way = self.limits.way;
        let must_be_flush = way.exact && way.last == 3;
        let tallest = self.room[self.across].min(self.limits.of(1).widest);
        let mut stack = layers[0];
        let mut at = 0;
        for _ in 1..MOST_PIECES.min(self.limits.of(3).most_strips as usize) {
            at += 1 + (random.fraction().powi(2) * NEIGHBOURS) as usize;
            let Some(top) = layers.get(at).filter(|top| stack.height + top.height <= tallest) else { return };
            let gap = stack.length - top.length;
            if must_be_flush && gap > 0 || self.limits.is_sliver(gap) {
                return;
            }
            stack = stack.under(top);
            self.all.push(stack);
        }
    }

    /// Whether a stack of this `height` may stand in a `strip` of that height.
    #[inline]
    pub fn may_stand(&self, height: Len, strip: Len) -> bool {
        let way = self.limits.way;
        height == strip || !(way.exact && way.last == 2 || self.limits.is_sliver(strip - height))
    }
}
