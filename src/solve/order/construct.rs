//! A whole cutting in O(n log n): sheet after sheet in shelves, each repeated as often as the quantities allow.
//!
//! Demanded copies go first, by priority if the stock may run out. Under `max_value` those follow that the area of the
//! stock has room for, and then the rest. Extras are left to the searches.

use std::sync::Arc;

use super::cutting::Cutting;
use super::model::{Order, Residual, UNLIMITED};
use super::pack::Packer;
use super::pattern::{Pattern, Run, covered, tally};
use super::pins::WaitingPins;
use super::racks::{self, Racks};
use super::search::{Entry, Findings, Known, Search, start};
use crate::geometry::{Rect, X, Y};
use crate::model::{StoppedBy, limits};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::mix;
use crate::solve::cut::{CutTree, Layout, Stages};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::sheet::saw::{Lot, NEARLY_AS_DENSE, Shelves};

/// So many of the cheapest types are tried for each sheet.
const TYPES_TRIED: usize = 4;
/// Each tier is one more search for each hole, so the lowest priorities share the last.
const MOST_TIERS: usize = 8;

/// With racks, no sheet can change without those that follow it. This search keeps the first sheets of the best
/// cutting and shelves the rest in another order.
pub(crate) const RESHELVING: Entry =
    Entry::new(start::<Reshelving>, |order, _| if order.racks.is_empty() { 0.0 } else { 1.0 });

#[derive(Clone, Copy)]
pub(crate) struct Shelving {
    way: Stages,
    /// In all patterns together.
    most_pieces: usize,
    /// The seed by which some items are made less urgent.
    shuffle: Option<u64>,
}

impl Shelving {
    pub fn new(way: Stages) -> Self {
        Self { way, most_pieces: limits::PLACEMENTS, shuffle: None }
    }
}

/// The better of the ways, with at most `most_pieces` in its patterns. Only the clock stops it.
pub(crate) fn first_cutting(order: &Order, most_pieces: usize, meter: &mut Meter) -> Cutting {
    let mut best = Cutting::new(order, Vec::new());
    for way in order.building_ways() {
        let mut runs = Vec::new();
        let shelving = Shelving { most_pieces, ..Shelving::new(way) };
        if meter.past_work_limit(|meter| extend(order, shelving, &mut runs, meter)) == Ok(false) {
            meter.end(StoppedBy::Memory);
        }
        let cutting = Cutting::new(order, runs);
        if cutting.score.beats(&best.score) {
            best = cutting;
        }
    }
    best
}

/// `runs` and shelves for what they leave. They must honour all pins, or leave the copies and the sheets for all.
pub(crate) fn complete(
    order: &Order,
    shelving: Shelving,
    mut runs: Vec<Run>,
    meter: &mut Meter,
) -> Result<Cutting, Halt> {
    extend(order, shelving, &mut runs, meter)?;
    let cutting = Cutting::new(order, runs);
    meter.spend(cutting.work(order))?;
    Ok(cutting)
}

/// False if it stopped at the most pieces.
fn extend(order: &Order, shelving: Shelving, runs: &mut Vec<Run>, meter: &mut Meter) -> Result<bool, Halt> {
    meter.spend(2_000 + 400 * order.items.len() + 50 * order.sheet_types.len())?;
    runs.retain(|run| !run.pattern.is_empty());
    let mut racks = Racks::new(order);
    let mut residual = Residual::after(order, runs);
    let is_in_order = runs.iter().all(|run| racks.take(order, &run.pattern, run.repeat));
    let Some(mut pins) = WaitingPins::hold_back(order, runs, &mut residual).filter(|_| is_in_order) else {
        return Ok(true);
    };
    let mut pieces = 0;
    while pins.cut_those_due(&mut residual, &mut racks, runs, meter)? {
        let shelves = Shelves::new(&order.items, lots(order, &residual, &pins.waiting_items(), shelving.shuffle));
        let mut shelver = Shelver { order, way: shelving.way, shelves, racks, residual };
        let mut types = shelver.types_to_use(runs.last(), pins.first_type());
        while !pins.any_is_due(&shelver.racks, meter)? {
            if types.is_empty() {
                return Ok(true);
            }
            let Some(sheet) = shelver.best_sheet(&mut types, meter)? else { continue };
            pieces += sheet.lots.len();
            if pieces > shelving.most_pieces {
                return Ok(false);
            }
            let sheet_type = sheet.pattern.sheet_type;
            runs.push(shelver.take(sheet));
            if shelver.residual.stock[sheet_type] == 0 {
                types.remove(types.iter().rposition(|&other| other == sheet_type).unwrap_or(0));
            }
        }
        Shelver { racks, residual, .. } = shelver;
        meter.spend(400 * order.items.len())?;
    }
    Ok(true)
}

/// A chain goes no further than the first item that `waits` on a pinned sheet, and comes first up to there.
fn lots(order: &Order, residual: &Residual, waits: &[bool], shuffle: Option<u64>) -> Vec<Lot> {
    let may_run_out = residual.stock.iter().all(|&stock| stock < UNLIMITED / 2);
    let tier_of = |item: usize| {
        let is_deferred = shuffle.is_some_and(|seed| mix(seed ^ item as u64) % 8 < seed % 5);
        let level = if may_run_out { order.terms[item].level } else { 0 };
        (level + usize::from(is_deferred)).min(MOST_TIERS - 1)
    };
    let lot = |item: usize, tier: usize, left: u32| {
        let divided = order.inner_axis(item, order.items[item].size).filter(|_| order.saw.is_some());
        Lot { divided, ..Lot::new(item, tier, left) }
    };
    let mut lots = Vec::new();
    let mut is_chained = vec![false; order.items.len()];
    let demanded = |item: usize| residual.least(order, item);
    let any_waits = waits.contains(&true);
    for mut chain in racks::chains(order) {
        chain.iter().for_each(|&item| is_chained[item] = true);
        let to_the_pin = chain.iter().position(|&item| waits[item]).map(|at| at + 1);
        chain.truncate(to_the_pin.unwrap_or(usize::MAX));
        // An optional part is as urgent as a demanded one behind it.
        let to_the_last_demand = chain.iter().rposition(|&item| demanded(item) > 0).map(|at| at + 1);
        let urgent = if any_waits { to_the_pin } else { to_the_last_demand }.unwrap_or(0);
        let first = lots.len();
        for (at, &item) in chain.iter().enumerate().filter(|&(_, &item)| residual.most[item] > 0) {
            let after = (lots.len() > first).then(|| lots.len() - 1);
            let tier = (tier_of(item) + usize::from(at >= urgent)).min(MOST_TIERS - 1);
            lots.push(Lot { after, ..lot(item, tier, residual.most[item]) });
        }
    }
    let mut loose: Vec<usize> =
        (0..order.items.len()).filter(|&item| residual.most[item] > 0 && !is_chained[item]).collect();
    lots.extend(loose.iter().filter(|&&item| demanded(item) > 0).map(|&item| lot(item, tier_of(item), demanded(item))));
    if !order.objective.maximises_value() {
        return lots;
    }
    let stock_area: f64 =
        order.sheet_types.iter().zip(&residual.stock).map(|(sheet, &stock)| sheet.usable * stock as f64).sum();
    let mut room = stock_area - lots.iter().map(|lot| order.items[lot.item].area() * f64::from(lot.left)).sum::<f64>();
    let mut critical = 0.0;
    loose.sort_by(|&a, &b| order.items[b].density().total_cmp(&order.items[a].density()));
    for item in loose {
        let optional = residual.most[item] - demanded(item);
        let density = order.items[item].density();
        if room > 0.0 {
            critical = density;
        }
        room -= order.items[item].area() * f64::from(optional);
        lots.extend(
            (optional > 0).then(|| lot(item, if density >= NEARLY_AS_DENSE * critical { 1 } else { 2 }, optional)),
        );
    }
    lots
}

/// A pattern, and the lot of each of its pieces.
struct Shelved {
    pattern: Arc<Pattern>,
    lots: Vec<usize>,
}

struct Shelver<'a> {
    order: &'a Order,
    way: Stages,
    shelves: Shelves<'a>,
    racks: Racks,
    residual: Residual,
}

impl Shelver<'_> {
    /// The first to use comes last. A list may not go beyond the type of a `waiting_pin`.
    fn types_to_use(&self, last_run: Option<&Run>, waiting_pin: Option<usize>) -> Vec<usize> {
        let order = self.order;
        let mut types: Vec<usize> = (0..order.sheet_types.len()).filter(|&at| self.residual.stock[at] > 0).collect();
        if order.listed {
            let reached = last_run.filter(|_| !order.racks.is_empty()).map_or(0, |run| run.pattern.sheet_type);
            return types
                .into_iter()
                .rev()
                .filter(|at| (reached..=waiting_pin.unwrap_or(usize::MAX)).contains(at))
                .collect();
        }
        // Small offcuts go before large ones, but large parts need the large sheets before small parts take them.
        let rank = |at: usize| {
            let sheet = &order.sheet_types[at];
            let is_an_offcut = sheet.cost == 0.0 && !order.objective.maximises_value();
            [order.usual_price(at) / sheet.usable.max(1.0), if is_an_offcut { sheet.usable } else { -sheet.usable }]
        };
        types.sort_by(|&a, &b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
        types
    }

    /// Of the last few `types`, the sheet that is cheapest for what it holds. Removes those that can take nothing.
    fn best_sheet(&mut self, types: &mut Vec<usize>, meter: &mut Meter) -> Result<Option<Shelved>, Halt> {
        let tried = types.len().saturating_sub(if self.order.listed { 1 } else { TYPES_TRIED });
        let mut best = None;
        let mut least_price = f64::INFINITY;
        for at in (tried..types.len()).rev() {
            let Some(sheet) = self.fill(types[at], meter)? else {
                types.remove(at);
                continue;
            };
            let price = self.order.usual_price(types[at]) / covered(sheet.pattern.pieces());
            if price < least_price {
                least_price = price;
                best = Some(sheet);
            }
            if price == 0.0 {
                break;
            }
        }
        Ok(best)
    }

    /// One sheet of shelves, as far as the gate accepts them. No copy is taken yet.
    fn fill(&mut self, sheet_type: usize, meter: &mut Meter) -> Result<Option<Shelved>, Halt> {
        /// The last few pieces are dropped one by one, and then half of them at a time.
        const DROPPED_SINGLY: usize = 6;
        let sheet = &self.order.sheet_types[sheet_type];
        let obstacles = self.order.obstacles(sheet_type);
        let mut tree = self.shelves.fill(sheet.room, &obstacles, self.order.splitter(self.way), meter)?;
        for piece in tree.pieces().iter().rev() {
            self.shelves.set_left(piece.item, self.shelves.lots()[piece.item].left + 1);
        }
        let all = tree.pieces().len();
        while !tree.pieces().is_empty() {
            if let Some(shelved) = self.accepted(sheet_type, self.order.adopt(tree.clone()), meter)? {
                return Ok(Some(shelved));
            }
            let count = tree.pieces().len();
            keep_first(&mut tree, if all - count < DROPPED_SINGLY { count - 1 } else { count / 2 });
        }
        if sheet.defects.is_empty() && !self.order.needs_gate() { Ok(None) } else { self.lone_piece(sheet_type, meter) }
    }

    /// `layout` names lots.
    fn accepted(&self, sheet_type: usize, mut layout: Layout, meter: &mut Meter) -> Result<Option<Shelved>, Halt> {
        meter.spend(self.order.gate_work(layout.pieces().len()) + self.order.racks.len())?;
        let lots = layout.pieces().iter().map(|piece| piece.item).collect();
        layout.pieces_mut().iter_mut().for_each(|piece| piece.item = self.shelves.lots()[piece.item].item);
        let pattern = Pattern::new(self.order, sheet_type, layout);
        Ok(pattern
            .filter(|pattern| self.racks.clone().take(self.order, pattern, 1))
            .map(|pattern| Shelved { pattern, lots }))
    }

    /// Defects and rules may leave room only where no shelf looks: in the first sound spot, or in another corner.
    fn lone_piece(&self, sheet_type: usize, meter: &mut Meter) -> Result<Option<Shelved>, Halt> {
        let sheet = &self.order.sheet_types[sheet_type];
        meter.spend(2 * self.shelves.lots().len())?;
        for lot in (0..self.shelves.lots().len()).filter(|&lot| self.shelves.is_on_offer(lot)) {
            meter.spend(10)?;
            let item = &self.order.items[self.shelves.lots()[lot].item];
            let Some(spot) = sheet.spot(item, meter)? else { continue };
            let corners = item.sizes().filter(|_| self.order.needs_gate()).flat_map(|size| {
                let far = [X, Y].map(|axis| sheet.room[axis] - size[axis]);
                [[0, 0], [0, far[Y]], [far[X], 0], far].map(|corner| Rect::at(corner, size))
            });
            for rect in [spot].into_iter().chain(corners) {
                if let Some(shelved) =
                    self.accepted(sheet_type, Layout::Free(vec![Piece { item: lot, rect }]), meter)?
                {
                    return Ok(Some(shelved));
                }
            }
        }
        Ok(None)
    }

    /// Cuts the sheet as often as its lots and the racks allow.
    fn take(&mut self, Shelved { pattern, lots }: Shelved) -> Run {
        let counts = tally(lots.into_iter());
        let by_lot = counts.iter().map(|&(lot, count)| self.shelves.lots()[lot].left / count);
        let mut repeat = by_lot.fold(self.residual.sheets(pattern.sheet_type), u32::min);
        if !self.racks.try_take(self.order, &pattern, repeat) {
            repeat = 1;
            self.racks.take(self.order, &pattern, repeat);
        }
        for (lot, count) in counts {
            self.shelves.set_left(lot, self.shelves.lots()[lot].left - count * repeat);
        }
        self.residual.take(&pattern, repeat);
        Run { pattern, repeat }
    }
}

fn keep_first(tree: &mut CutTree, count: usize) {
    let mut seen = 0;
    tree.retain(|_| {
        seen += 1;
        seen <= count
    });
}

#[derive(Default)]
struct Reshelving;

impl Search for Reshelving {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let order = &*known.order;
        let ways: Vec<Stages> = order.building_ways().collect();
        let end = meter.work() + work;
        while meter.work() < end {
            let best = findings.cutting.as_ref().unwrap_or(&known.best);
            let kept = packer.random.below(best.runs.len()).max(best.pinned_end());
            let shelving = Shelving {
                shuffle: Some(packer.random.bits()),
                ..Shelving::new(ways[packer.random.below(ways.len())])
            };
            let cutting = complete(order, shelving, best.runs[..kept].to_vec(), meter)?;
            findings.offer(known, cutting);
        }
        Ok(())
    }
}
