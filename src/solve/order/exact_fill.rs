//! Looks for a cutting with no waste, or next to none, where some sheets have just the area of all the pieces.
//!
//! A depth-first search lists those mixes of sheets. Each that would beat the best cutting is a puzzle for
//! [`crate::solve::fill`]. A roll has one mix: its shortest length by area.

use super::cutting::{Cutting, compare};
use super::model::Order;
use super::pack::Packer;
use super::pattern::{Pattern, Run, tally};
use super::search::{Entry, Findings, Known, Search};
use crate::geometry::{Len, Size, X, Y, exact_area};
use crate::model::Goal;
use crate::solve::cut::{Layout, Rules, Support};
use crate::solve::fill::{Filler, Puzzle, Tightness, Tiles};
use crate::solve::runtime::control::{Halt, Meter};

/// The fill knows nothing of these, and would meet them only by luck.
const UNKNOWN_RULES: Rules =
    Rules::STAGE_LIMITS.and(Rules::LISTED_SHEETS).and(Rules::RACKS).and(Rules::PINS).and(Rules::MATCHES);
/// With more sheets, a few pieces fill each, and column generation finds such layouts.
const MOST_SHEETS: usize = 40;
/// The search for mixes ends after so many steps, which is enough for five sizes with ten sheets each.
const MOST_STEPS: usize = 20_000;
const WORK_A_STEP: usize = 10;
/// Where more mixes have the right area, that is chance.
const MOST_MIXES: usize = 6;
/// With fewer items, column generation and the exact searches find a fill as soon.
const MANY_ITEMS: f64 = 20.0;
/// Most puzzles that are solved at all are solved within this work of the whole order.
const PATIENCE: u64 = 4_000_000_000;

pub(super) const ENTRY: Entry = Entry {
    support: |order| if applies_to(order) { Support::BoundOnly } else { Support::No },
    after: 2_000_000,
    promise: |work| if work < PATIENCE { 1.0 } else { 0.3 },
    ..Entry::new(|_| Box::new(ExactFill(None)), share)
};

fn applies_to(order: &Order) -> bool {
    !order.rules.has(UNKNOWN_RULES) && (order.saw.is_none() || order.ways.iter().any(|way| !way.are_limited()))
}

/// Areas seldom agree exactly by chance, and often nearly.
fn share(order: &Order, first: &Cutting) -> f64 {
    let Some(tiles) = tiles_of(order) else { return 0.0 };
    let mixes = mixes_for(order, &tiles, first);
    let share = match mixes.first().map(|mix| tiles.tightness(mix.area)) {
        Some(Tightness::Exact) => 1.0,
        Some(Tightness::Near) => 0.04,
        Some(Tightness::Loose) | None => 0.0,
    };
    share * (order.items.len() as f64 / MANY_ITEMS).powi(2).min(1.0)
}

fn tiles_of(order: &Order) -> Option<Tiles> {
    Tiles::new(&order.items, |item| if order.objective.maximises_value() { item.most } else { item.least })
}

struct Mix {
    /// The type of each sheet.
    sheet_types: Vec<usize>,
    area: i128,
    /// Of a cutting that has all the tiles on these sheets, without what depends on its layouts.
    loss: f64,
}

impl Mix {
    fn could_beat(&self, cutting: &Cutting) -> bool {
        !cutting.is_complete() || compare(self.loss, cutting.score.loss).is_lt()
    }

    fn sizes(&self, order: &Order) -> Vec<Size> {
        let size = |&sheet_type: &usize| order.sheet_types[sheet_type].size;
        match order.objective.goal {
            Goal::MinLength => vec![[(self.area / i128::from(size(&0)[Y])) as Len, size(&0)[Y]]],
            Goal::MinCost | Goal::MaxValue => self.sheet_types.iter().map(size).collect(),
        }
    }
}

/// Those that could beat the `best` cutting, the tightest first. If some have no slack, only those.
fn mixes_for(order: &Order, tiles: &Tiles, best: &Cutting) -> Vec<Mix> {
    let mut mixes = match order.objective.goal {
        Goal::MinLength => shortest_roll(order, tiles).filter(|mix| mix.could_beat(best)).into_iter().collect(),
        Goal::MinCost | Goal::MaxValue => Enumeration::mixes(order, tiles, best),
    };
    if mixes.first().is_some_and(|mix| mix.area == tiles.area) {
        mixes.retain(|mix| mix.area == tiles.area);
    }
    mixes
}

fn shortest_roll(order: &Order, tiles: &Tiles) -> Option<Mix> {
    let roll = order.sheet_types.first().filter(|roll| roll.defects.is_empty() && roll.size[Y] > 0)?;
    let width = i128::from(roll.size[Y]);
    let length = Len::try_from((tiles.area + width - 1) / width).ok().filter(|&length| length <= roll.size[X])?;
    let area = exact_area([length, roll.size[Y]]);
    let mix = Mix { sheet_types: vec![0], area, loss: order.objective.reach(length) };
    (tiles.tightness(area) != Tightness::Loose).then_some(mix)
}

/// The search for the mixes that have the area of the tiles, or a little more.
struct Enumeration<'a> {
    order: &'a Order,
    tiles: &'a Tiles,
    best: &'a Cutting,
    /// The types without defects, each with its area, the largest first.
    types: Vec<(usize, i128)>,
    /// What all the tiles earn.
    earnings: f64,
    chosen: Vec<usize>,
    steps: usize,
    /// The tightest so far of those that could beat the `best` cutting, in order.
    mixes: Vec<Mix>,
}

impl<'a> Enumeration<'a> {
    fn mixes(order: &'a Order, tiles: &'a Tiles, best: &'a Cutting) -> Vec<Mix> {
        let sound = order.sheet_types.iter().enumerate().filter(|(_, sheet)| sheet.defects.is_empty());
        let mut types: Vec<(usize, i128)> = sound.map(|(index, sheet)| (index, exact_area(sheet.size))).collect();
        types.retain(|&(_, area)| area > 0);
        types.sort_by_key(|&(_, area)| -area);
        let earnings = tally(tiles.items()).into_iter().map(|(item, copies)| order.earnings(item, copies)).sum();
        let mut search = Self { order, tiles, best, types, earnings, chosen: Vec::new(), steps: 0, mixes: Vec::new() };
        search.extend(0, 0, 0);
        search.mixes
    }

    fn keep_chosen(&mut self, area: i128) {
        let outlay = |sheets: &[usize]| self.order.outlay(sheets[0], sheets.len() as u32);
        let loss = self.chosen.chunk_by(|a, b| a == b).map(outlay).sum::<f64>() - self.earnings;
        let mix = Mix { sheet_types: self.chosen.clone(), area, loss };
        if mix.could_beat(self.best) {
            self.mixes.insert(self.mixes.partition_point(|other| (other.area, other.loss) <= (area, loss)), mix);
            self.mixes.truncate(MOST_MIXES);
        }
    }

    /// Adds sheets of the types from `first` on to those chosen, which have this `area`, and `used` of that type.
    fn extend(&mut self, first: usize, used: u64, area: i128) {
        if area >= self.tiles.area {
            return self.keep_chosen(area);
        }
        let missing = self.tiles.area - area;
        let most = missing + self.tiles.most_slack();
        let sheets_left = (MOST_SHEETS - self.chosen.len()) as i128;
        for at in first.max(self.types.partition_point(|&(_, area)| area > most))..self.types.len() {
            let (sheet_type, sheet_area) = self.types[at];
            self.steps += 1;
            if self.steps > MOST_STEPS || sheet_area * sheets_left < missing {
                return;
            }
            let used = if at == first { used } else { 0 };
            if used < self.order.sheet_types[sheet_type].stock {
                self.chosen.push(sheet_type);
                self.extend(at, used + 1, area + sheet_area);
                self.chosen.pop();
            }
        }
    }
}

struct Attempt {
    mix: Mix,
    filler: Filler,
}

/// `None` until its first slice.
struct ExactFill(Option<Vec<Attempt>>);

fn attempts_for(known: &Known) -> Vec<Attempt> {
    let order = &*known.order;
    let Some(tiles) = tiles_of(order) else { return Vec::new() };
    let attempt = |mix: Mix| {
        let puzzle = Puzzle { tiles: tiles.clone(), sheets: mix.sizes(order), free_cuts: order.saw.is_none() };
        Attempt { mix, filler: Filler::new(puzzle) }
    };
    mixes_for(order, &tiles, &known.best).into_iter().map(attempt).collect()
}

/// With one of the `layouts` on each sheet of the `mix`; `None` if the gate refuses one.
fn cutting_of(order: &Order, mix: &Mix, layouts: Vec<Layout>, meter: &mut Meter) -> Option<Cutting> {
    let run = |(layout, &sheet_type): (Layout, &usize)| {
        meter.charge(order.gate_work(layout.pieces().len()));
        let layout = match layout {
            Layout::Sawn(tree) => order.adopt(tree),
            free => free,
        };
        Some(Run { pattern: Pattern::new(order, sheet_type, layout)?, repeat: 1 })
    };
    let runs = layouts.into_iter().zip(&mix.sheet_types).map(run).collect::<Option<_>>()?;
    let cutting = Cutting::new(order, runs);
    meter.charge(cutting.work(order));
    Some(cutting)
}

impl Search for ExactFill {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let attempts = self.0.get_or_insert_with(|| {
            meter.charge(WORK_A_STEP * MOST_STEPS);
            attempts_for(known)
        });
        // Where layouts have prices, the bound may count some that the loss of a mix leaves out.
        let is_priced_by_sheets = !known.order.prices_layouts() && !known.order.has_setup_costs();
        let is_refuted = |mix: &Mix| is_priced_by_sheets && compare(mix.loss, known.bounds.loss).is_lt();
        attempts.retain(|attempt| attempt.mix.could_beat(&known.best) && !is_refuted(&attempt.mix));
        // The second mix gets half the work of the first, the third a third.
        let Some(due) = (0..attempts.len()).min_by_key(|&at| attempts[at].filler.work() * (at as u64 + 1)) else {
            findings.retired = true;
            return Ok(());
        };
        if let Some(layouts) = attempts[due].filler.run(work, &mut packer.random, meter)? {
            let solved = attempts.remove(due);
            if let Some(cutting) = cutting_of(&known.order, &solved.mix, layouts, meter) {
                findings.offer(known, cutting);
            }
        }
        Ok(())
    }
}
