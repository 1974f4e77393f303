//! Builds one tight sheet after another from many different items, bottom-up in three stages.
//!
//! Pieces of about one length make [`stacks`], stacks of about one height make [`strips`], and a [`pool`] of strips makes
//! sheets. Each level keeps what loses the least value for its area, and a [`knapsack`] fills the next from that.

mod defects;
mod knapsack;
mod pool;
mod stacks;
mod strips;
mod supply;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::model::{Offer, Order};
use super::pattern::Pattern;
use crate::geometry::{Rect, X, Y, area};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::cut::{Layout, Stages};
use crate::solve::runtime::control::{Halt, Meter};
use defects::Flaws;
use pool::Pool;
use stacks::Stacks;
use strips::{Bench, Strip};
use supply::Supply;

/// The new strips for each sheet, in all pools together. An empty pool gets three times its part.
const STRIPS_A_SHEET: f64 = 48.0;
/// The stacks are drawn from about so many copies at most. More would give no tighter sheets.
const MOST_SAMPLED: i64 = 3_000;
/// Those of one copy take up to this many bytes in both directions, and all may take a quarter of the memory.
const BYTES_A_COPY: usize = 2_000;
/// They are drawn anew once this share of those copies is placed.
const STALE: f64 = 0.2;
/// A pool's part of the new strips follows its recent wins: each sheet takes this share off them, and adds it to one.
const FORGETTING: f64 = 0.1;
/// A new pool counts as having won this share.
const FIRST_WINS: f64 = 0.15;
/// A pool whose last draft was worse than the best of this sheet by more than this share drafts only by this chance.
const BEHIND: f64 = 0.005;
const SECOND_CHANCE: f64 = 0.2;

/// A type of sheet, and what one costs.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub sheet_type: usize,
    /// Above zero.
    pub price: f64,
}

struct Source {
    pool: Pool,
    /// The share of the recent sheets that it gave.
    wins: f64,
    /// The value of its last draft for the price.
    promise: f64,
}

struct Draft {
    source: usize,
    sheet_type: usize,
    strips: Vec<Strip>,
    /// For its price.
    value: f64,
}

pub(super) struct ThreeStage {
    bench: Bench,
    ways: Vec<Stacks>,
    sources: Vec<Source>,
    /// So many more copies may be placed before the stacks are drawn anew.
    until_stale: f64,
}

fn ways(order: &Order) -> impl Iterator<Item = Stages> {
    order.ways_within(3).into_iter().filter(|way| way.last > 1)
}

impl ThreeStage {
    /// Whether it can build layouts for `order` at all.
    pub fn suits(order: &Order) -> bool {
        ways(order).next().is_some()
    }

    /// The values of the `offers` must be near their areas.
    pub fn new(order: &Order, offers: &[Offer], random: &mut Random) -> Self {
        let room = [X, Y].map(|axis| order.sheet_types.iter().map(|sheet| sheet.room[axis]).fold(1, Ord::max));
        let area_value = 1.0 / area(room);
        let mut supply = Supply { left: vec![0; order.items.len()], values: vec![0.0; order.items.len()] };
        for offer in offers {
            supply.left[offer.item] = offer.copies.into();
            supply.values[offer.item] = (offer.value * area_value) as f32;
        }
        Self {
            bench: Bench::new(supply, area_value as f32, Random::new(random.bits())),
            ways: ways(order).map(|way| Stacks::new(order, way, room)).collect(),
            sources: Vec::new(),
            until_stale: 0.0,
        }
    }

    /// So many sheets of `pattern` are cut.
    pub fn take(&mut self, pattern: &Pattern, repeat: u32) {
        for &(item, count) in &pattern.counts {
            let left = &mut self.bench.supply.left[item];
            let before = (*left).min(stacks::MOST_COPIES);
            *left = (*left - i64::from(count) * i64::from(repeat)).max(0);
            self.until_stale -= (before - (*left).min(stacks::MOST_COPIES)) as f64;
        }
    }

    /// The sheet with the most value for its price that it finds among the `choices`. `None` if nothing that is left
    /// fits them, or if the gate refuses all that it has drafted.
    pub fn sheet(
        &mut self,
        order: &Order,
        choices: &[Choice],
        meter: &mut Meter,
    ) -> Result<Option<Arc<Pattern>>, Halt> {
        if self.until_stale <= 0.0 {
            self.renew_stacks(order, meter)?;
        }
        let mut drafts = self.draft(order, choices, meter)?;
        drafts.sort_by(|a, b| b.value.total_cmp(&a.value));
        for Draft { source, sheet_type, strips, .. } in drafts {
            let layout = layout(order, &self.ways[self.sources[source].pool.way], &strips);
            meter.spend(60 * layout.pieces().len() + order.gate_work(layout.pieces().len()))?;
            if let Some(pattern) = Pattern::new(order, sheet_type, layout) {
                self.sources.iter_mut().for_each(|source| source.wins *= 1.0 - FORGETTING);
                self.sources[source].wins += FORGETTING;
                return Ok(Some(pattern));
            }
            self.sources[source].pool.forget(&strips);
        }
        self.until_stale = 0.0;
        Ok(None)
    }

    fn renew_stacks(&mut self, order: &Order, meter: &mut Meter) -> Result<(), Halt> {
        let Bench { supply, random, .. } = &mut self.bench;
        let copies: i64 = supply.left.iter().map(|&left| left.min(stacks::MOST_COPIES)).sum();
        let sampled = copies.min(MOST_SAMPLED).min((meter.memory() / 4 / BYTES_A_COPY) as i64);
        let share = sampled as f64 / copies as f64;
        let is_sampled = |&item: &u32| supply.left[item as usize] > 0 && (share >= 1.0 || random.chance(share));
        let items: Vec<u32> = (0..order.items.len() as u32).filter(is_sampled).collect();
        meter.spend(5 * order.items.len())?;
        for stacks in &mut self.ways {
            stacks.renew(order, &items, supply, random, meter)?;
        }
        self.until_stale = STALE * sampled as f64;
        Ok(())
    }

    /// Keeps a pool for each direction and length among the `choices`, and no other.
    fn align_sources(&mut self, order: &Order, choices: &[Choice]) {
        let mut earlier = std::mem::take(&mut self.sources);
        for (way, stacks) in self.ways.iter().enumerate() {
            for choice in choices {
                let length = order.sheet_types[choice.sheet_type].room[stacks.along];
                let serves = |source: &Source| source.pool.way == way && source.pool.length == length;
                if !self.sources.iter().any(serves) {
                    let kept = earlier.iter().position(serves).map(|at| earlier.swap_remove(at));
                    self.sources.push(kept.unwrap_or_else(|| Source {
                        pool: Pool::new(way, length),
                        wins: FIRST_WINS,
                        promise: f64::INFINITY,
                    }));
                }
            }
        }
    }

    /// A sheet of each choice in each direction, but for those that are unlikely to win.
    fn draft(&mut self, order: &Order, choices: &[Choice], meter: &mut Meter) -> Result<Vec<Draft>, Halt> {
        self.align_sources(order, choices);
        let claims: f64 = self.sources.iter().map(|source| source.wins + FORGETTING).sum();
        self.sources.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        let mut drafts = Vec::new();
        let mut best = 0.0;
        for (source, Source { pool, wins, promise }) in self.sources.iter_mut().enumerate() {
            if *promise < best * (1.0 - BEHIND) && !self.bench.random.chance(SECOND_CHANCE) {
                continue;
            }
            let stacks = &self.ways[pool.way];
            let length = pool.length;
            let room = |choice: &Choice| order.sheet_types[choice.sheet_type].room;
            let served = choices.iter().filter(|choice| room(choice)[stacks.along] == length);
            let most_height = served.clone().map(|choice| room(choice)[stacks.across]).fold(0, Ord::max);
            let count = STRIPS_A_SHEET * (*wins + FORGETTING) / claims * if pool.is_empty() { 3.0 } else { 1.0 };
            pool.feed(stacks, most_height, count as usize, &mut self.bench, meter)?;
            *promise = 0.0;
            for choice in served {
                let mut strips = pool.sheet(stacks, room(choice)[stacks.across], &mut self.bench, meter)?;
                if !strips.is_empty() && !order.sheet_types[choice.sheet_type].defects.is_empty() {
                    Flaws::of(order, choice.sheet_type, stacks).avoid(stacks, &mut strips, &mut self.bench, meter)?;
                }
                let value = strips.iter().map(|strip| f64::from(strip.value)).sum::<f64>() / choice.price;
                *promise = promise.max(value);
                best = value.max(best);
                if !strips.is_empty() {
                    drafts.push(Draft { source, sheet_type: choice.sheet_type, strips, value });
                }
            }
        }
        Ok(drafts)
    }
}

fn layout(order: &Order, stacks: &Stacks, strips: &[Strip]) -> Layout {
    let Stacks { along, across, ref limits, .. } = *stacks;
    let mut pieces = Vec::new();
    let mut partings = Vec::new();
    let mut bottom = 0;
    for strip in strips {
        let mut corner = [0, 0];
        let mut parting = 1;
        for stack in &strip.stacks {
            corner[across] = bottom;
            for (item, size) in stack.pieces(order) {
                pieces.push(Piece { item, rect: Rect::at(corner, size) });
                partings.push(parting);
                corner[across] += limits.cell(size, 3)[across];
                parting = 3;
            }
            corner[along] += stack.length;
            parting = parting.min(2);
        }
        bottom += strip.height;
    }
    order.layout(across, pieces, &partings)
}
