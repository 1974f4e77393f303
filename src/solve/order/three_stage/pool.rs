//! A pool of good strips of one length, from which sheets are put together. Most outlive the sheet they were made for.

use super::knapsack::{Effort, Room};
use super::stacks::{Stack, Stacks};
use super::strips::{Bench, Strip, Wish};
use crate::geometry::Len;
use crate::solve::runtime::control::{Halt, Meter};

const EFFORT: Effort = Effort { entries: 100, rivals: 6, nodes: 5_000 };
const MOST_STRIPS: usize = 400;
/// A new strip gets the height of the densest of up to so many stacks.
const TOURNAMENT: usize = 6;
/// The share of those draws that are among single pieces, and that of the strips which must hold the stack drawn.
const SINGLES: f64 = 0.4;
const SEEDED: f64 = 0.5;
/// So many strips of a sheet, the worst, are built again in the height that the others leave.
const REBUILT: usize = 2;
/// Less is no gain in single precision.
const GAIN: f32 = 1e-5;

pub(super) struct Pool {
    /// Its place among the directions.
    pub way: usize,
    pub length: Len,
    /// The least loss first, as of the last time that it was fed.
    strips: Vec<Strip>,
}

impl Pool {
    pub fn new(way: usize, length: Len) -> Self {
        Self { way, length, strips: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.strips.is_empty()
    }

    /// Drops the strips whose copies are gone, and builds `count` new ones. A third of those replace the best it lost.
    pub fn feed(
        &mut self,
        stacks: &Stacks,
        most_height: Len,
        count: usize,
        bench: &mut Bench,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let mut lost = Vec::new();
        self.strips.retain(|strip| {
            let lives = bench.supply.has(&strip.items);
            if !lives && lost.len() < count / 3 && !lost.contains(&strip.height) {
                lost.push(strip.height);
            }
            lives
        });
        for at in 0..count {
            let wish = match lost.get(at) {
                Some(&height) => Some(self.wish(height)),
                None => self.draw_wish(stacks, most_height, bench),
            };
            if let Some(wish) = wish {
                self.strips.extend(bench.strip(stacks, wish, meter)?);
            }
        }
        let height_value = self.length as f32 * bench.area_value;
        let loss = |strip: &Strip| strip.height as f32 * height_value - strip.value;
        self.strips.sort_by(|a, b| loss(a).total_cmp(&loss(b)).then(a.key.cmp(&b.key)));
        self.strips.dedup_by_key(|strip| strip.key);
        self.strips.truncate(MOST_STRIPS);
        meter.spend(200 * count + self.strips.iter().map(|strip| 30 + 4 * strip.items.len()).sum::<usize>())
    }

    fn wish(&self, most_height: Len) -> Wish {
        Wish { length: self.length, most_height, seed: None, floor: 0.0 }
    }

    fn draw_wish(&self, stacks: &Stacks, most_height: Len, bench: &mut Bench) -> Option<Wish> {
        let Bench { random, supply, .. } = bench;
        let source = if random.chance(SINGLES) { &stacks.singles } else { &stacks.all };
        let density = |stack: &Stack| stack.value / stack.length as f32 / stack.height as f32;
        let drawn = (0..1 + random.below(TOURNAMENT)).filter_map(|_| source.get(random.below(source.len())));
        let stack = *drawn
            .filter(|stack| stack.height <= most_height && stack.length <= self.length && supply.has(stack.items()))
            .max_by(|a, b| density(a).total_cmp(&density(b)))?;
        let lowest = stacks.limits.of(1).smallest[stacks.across];
        Some(Wish { seed: random.chance(SEEDED).then_some(stack), ..self.wish(stack.height.max(lowest)) })
    }

    /// The strips of a good sheet of this `height`. The supply keeps their copies.
    pub fn sheet(
        &mut self,
        stacks: &Stacks,
        height: Len,
        bench: &mut Bench,
        meter: &mut Meter,
    ) -> Result<Vec<Strip>, Halt> {
        let most_entries = stacks.limits.of(1).most_strips as usize;
        let room = Room { size: height, most_entries, slivers: stacks.limits.slivers() };
        bench.knapsack.begin(room.clone(), EFFORT, &bench.supply);
        for (at, strip) in self.strips.iter().enumerate() {
            bench.knapsack.offer(at, strip.height, strip.value, &strip.items, &mut bench.supply);
            meter.charge(20 + 6 * strip.items.len());
            if bench.knapsack.is_full() {
                break;
            }
        }
        meter.spend(bench.knapsack.solve(0.0, &mut bench.supply))?;
        let mut sheet: Vec<Strip> = bench.knapsack.chosen().map(|at| self.strips[at].clone()).collect();
        sheet.retain(|strip| bench.supply.take(&strip.items));
        let finished = self.finish(stacks, &room, &mut sheet, bench, meter);
        sheet.iter().for_each(|strip| bench.supply.give_back(&strip.items));
        finished.map(|()| sheet)
    }

    /// Uses up the height that the strips of `sheet` leave. Their copies are taken before and after.
    fn finish(
        &mut self,
        stacks: &Stacks,
        room: &Room,
        sheet: &mut Vec<Strip>,
        bench: &mut Bench,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let mut free = room.size - sheet.iter().map(|strip| strip.height).sum::<Len>();
        while sheet.len() < room.most_entries {
            let strip = bench.strip(stacks, self.wish(free), meter)?;
            let Some(strip) = strip.filter(|strip| !room.slivers.contains(&(free - strip.height))) else { break };
            bench.supply.take(&strip.items);
            free -= strip.height;
            self.strips.push(strip.clone());
            sheet.push(strip);
        }
        for old in sheet.iter_mut().rev().take(REBUILT) {
            free += old.height;
            bench.supply.give_back(&old.items);
            let better = bench.strip(stacks, Wish { floor: old.value * (1.0 + GAIN), ..self.wish(free) }, meter);
            if let Ok(Some(better)) = &better
                && !room.slivers.contains(&(free - better.height))
            {
                self.strips.push(better.clone());
                old.clone_from(better);
            }
            bench.supply.take(&old.items);
            free -= old.height;
            better?;
        }
        Ok(())
    }

    /// Drops these strips, since the gate has refused their sheet.
    pub fn forget(&mut self, sheet: &[Strip]) {
        self.strips.retain(|strip| sheet.iter().all(|refused| refused.key != strip.key));
    }
}
