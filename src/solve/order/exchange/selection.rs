//! The sheets that one cooling takes out of a cutting, and the extras that it may add to them.

use super::layouts::movable_tree;
use super::nesting::Nesting;
use super::tariff::{Tariff, Usage};
use super::units::HEIGHT;
use crate::geometry::{Len, Rect};
use crate::model::Goal;
use crate::solve::core::instance::{Item, Piece};
use crate::solve::core::random::Random;
use crate::solve::cut::Stages;
use crate::solve::order::cutting::Cutting;
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::pack::Limits;
use crate::solve::order::pattern::{Pattern, Run};
use crate::solve::runtime::control::Meter;

/// It takes no further sheet once it has a number of units from this range. More would each be visited too seldom.
const UNITS: [usize; 2] = [100, 3_000];
/// It looks at no more pieces than this, on sheets that it takes or cannot take, since nothing halts it.
const MOST_SEEN: usize = 20_000;
/// The share of the selections that take as many as they may.
const TAKES_ALL: f64 = 0.15;
/// Each sheet is the emptiest of up to so many. The tightest have little to gain, and would lose by the heat.
const TOURNAMENT: usize = 20;
/// Where simplicity is asked for, a cut counts as at least this share of a sheet's price.
const TOKEN_CUT: f64 = 1e-5;
/// The extras that wait take their share of the moves. So there are only this share of the units, and a few more.
const WAITING: f64 = 0.3;
const FEW_WAITING: usize = 30;
/// One more sheet is worth a try if its offcuts could earn this share of its price back.
const NEARLY_FREE: f64 = 0.85;

pub(super) struct Selection {
    pub nesting: Nesting,
    /// The rest of the cutting.
    frozen: Vec<Run>,
    /// Each sheet stands for so many that are cut alike. Only such sheets can trade pieces.
    repeat: u32,
}

impl Selection {
    pub fn draw(order: &Order, start: &Cutting, random: &mut Random, meter: &mut Meter) -> Self {
        let frozen = start.unpinned_runs();
        let repeat = draw_repeat(order, &frozen, random);
        let mut selection = Self { nesting: Nesting::new(limits(order, start)), frozen, repeat };
        let pieces = start.pieces().clamp(UNITS[0], UNITS[1]) as f64;
        let most = if random.chance(TAKES_ALL) { UNITS[1] } else { random.between(UNITS[0] as f64, pieces) as usize };
        selection.take_sheets(order, most, random, meter);
        selection.frozen.splice(0..0, start.pinned_runs());
        if order.objective.goal == Goal::MinCost && !selection.nesting.sheets.is_empty() {
            let residual = start.residual(order);
            selection.release_surplus(order, &residual);
            selection.add_extras(order, &residual);
            selection.add_spare_sheet(order, &residual, random);
        }
        selection.nesting.index();
        meter.charge(start.work(order) + 400 * selection.nesting.units.all.len());
        selection
    }

    /// Until there are `most` units. The last run comes first, since it has the most room to give.
    fn take_sheets(&mut self, order: &Order, most: usize, random: &mut Random, meter: &mut Meter) {
        let dearest = self.frozen.iter().map(|run| order.outlay(run.pattern.sheet_type, 1)).fold(0.0, f64::max);
        let price = if dearest > 0.0 { dearest } else { 1.0 };
        let token_cut = if order.objective.simplify { TOKEN_CUT * price } else { 0.0 };
        let mut waiting: Vec<usize> = (0..self.frozen.len()).collect();
        let mut next = waiting.pop();
        let mut seen = 0;
        while let Some(at) = next.filter(|_| self.nesting.units.all.len() < most && seen < MOST_SEEN) {
            let pieces = self.frozen[at].pattern.pieces().len().min(UNITS[1]);
            seen += pieces;
            meter.charge(300 + 300 * pieces);
            if self.take_sheet(order, at, token_cut).is_some() {
                waiting.push(at);
            }
            let fill = |&place: &usize| {
                let pattern = &self.frozen[waiting[place]].pattern;
                pattern.covered / order.sheet_types[pattern.sheet_type].usable
            };
            let draws = (0..1 + random.below(TOURNAMENT)).map(|_| random.below(waiting.len()));
            let emptiest = draws.filter(|&place| place < waiting.len()).min_by(|a, b| fill(a).total_cmp(&fill(b)));
            next = emptiest.map(|place| waiting.swap_remove(place));
        }
    }

    /// Out of the frozen run `at`, if that allows it.
    fn take_sheet(&mut self, order: &Order, at: usize, token_cut: f64) -> Option<()> {
        let is_last = at + 1 == self.frozen.len();
        let run = &mut self.frozen[at];
        if !run.may_give(order, self.repeat) || run.pattern.pieces().len() > UNITS[1] {
            return None;
        }
        let tree = movable_tree(order, &run.pattern)?;
        let usage = Usage {
            sheet_type: run.pattern.sheet_type,
            across: tree.first_axis(),
            repeat: self.repeat,
            has_remnant: is_last && run.repeat == 1,
        };
        let is_read = self.nesting.read(order, &tree, usage, Tariff::new(order, usage, token_cut)?);
        is_read.then(|| run.repeat -= self.repeat)
    }

    fn value(&self, order: &Order, item: usize) -> f64 {
        order.terms[item].optional_value * f64::from(self.repeat)
    }

    /// Lets the units go that no demand needs.
    fn release_surplus(&mut self, order: &Order, residual: &Residual) {
        let surplus = |(item, left): (&Item, &u32)| (item.most - left).saturating_sub(item.least) / self.repeat;
        let mut surplus: Vec<u32> = order.items.iter().zip(&residual.most).map(surplus).collect();
        for unit in 0..self.nesting.units.all.len() {
            if let [(Piece { item, .. }, _)] = self.nesting.units.all[unit].pieces[..]
                && surplus[item] > 0
            {
                surplus[item] -= 1;
                self.nesting.units.all[unit].value = Some(self.value(order, item));
            }
        }
    }

    /// Adds units for some of the extras that are not placed.
    fn add_extras(&mut self, order: &Order, residual: &Residual) {
        let spare = |item: usize| if residual.least(order, item) == 0 { residual.most[item] / self.repeat } else { 0 };
        let pays = |&item: &usize| order.terms[item].optional_value > 0.0 && spare(item) > 0;
        let extras: Vec<usize> = (0..order.items.len()).filter(pays).take(UNITS[1]).collect();
        let waiting = FEW_WAITING + (WAITING * self.nesting.units.all.len() as f64) as usize;
        for &item in &extras {
            let piece = Piece { item, rect: Rect::at([0, 0], order.items[item].size) };
            for _ in 0..waiting.div_ceil(extras.len()).min(spare(item) as usize) {
                let unit = self.nesting.units.add(order, &self.nesting.limits, &[(piece, 1)], HEIGHT).unit();
                self.nesting.units.all[unit].value = Some(self.value(order, item));
            }
        }
    }

    /// With more room, more gaps can be offcuts. No single move would pay for a sheet, so this one counts as paid.
    fn add_spare_sheet(&mut self, order: &Order, residual: &Residual, random: &mut Random) {
        let model = &self.nesting.sheets[random.below(self.nesting.sheets.len())];
        let Usage { sheet_type, repeat, .. } = model.usage;
        let credit = order.sheet_types[sheet_type].most_credit() * f64::from(repeat);
        let is_cheap = !order.objective.remnant && credit > NEARLY_FREE * order.outlay(sheet_type, repeat);
        if is_cheap && residual.sheets(sheet_type) >= repeat && random.chance(0.5) {
            self.nesting.add_sheet(model.usage, model.tariff.paid(), Vec::new());
        }
    }

    /// The whole cutting as it is now. `None` if the gate refuses a sheet.
    pub fn into_cutting(self, order: &Order, meter: &mut Meter) -> Option<Cutting> {
        let mut runs = self.frozen;
        // The sheet with the remnant was taken first, and must come last.
        for (at, sheet) in self.nesting.sheets.iter().enumerate().rev() {
            let layout = self.nesting.write(order, at);
            meter.charge(2 * order.gate_work(layout.pieces().len()));
            runs.push(Run { pattern: Pattern::new(order, sheet.usage.sheet_type, layout)?, repeat: self.repeat });
        }
        Some(Cutting::new(order, runs))
    }
}

/// In the frame of the strips, and for any sheet. A cutting that is to be simple gets no further stage.
fn limits(order: &Order, start: &Cutting) -> Limits {
    let mut way = order.building_ways().next().unwrap_or(Stages::FREE);
    let stages = start.score.complexity.stages.max(1);
    if let Some(saw) = order.saw.as_ref().filter(|_| order.objective.simplify && stages < way.last) {
        way = Stages::new(Some(stages), HEIGHT, !saw.trimming_cuts);
    }
    let mut limits = Limits::default();
    limits.reset(order, [Len::MAX; 2], Stages { first_axis: HEIGHT, ..way });
    limits
}

/// That of some run, or a book of it. Where nothing is gained by cutting alike, one, unless that takes too many sheets.
fn draw_repeat(order: &Order, runs: &[Run], random: &mut Random) -> u32 {
    let Some(run) = runs.get(random.below(runs.len())) else { return 1 };
    let pieces: u64 = runs.iter().map(|run| u64::from(run.repeat) * run.pattern.pieces().len() as u64).sum();
    match () {
        () if order.has_setup_costs() => run.usual_height(order),
        () if pieces <= UNITS[1] as u64 => 1,
        () => random.between(1.0, f64::from(run.repeat) + 1.0) as u32,
    }
}
