//! Fills one sheet from items at any values: in microseconds by ruin and recreate, by the programme over strips, or by
//! the whole search of one sheet.

mod gaps;
mod limits;
mod tree;

use std::sync::Arc;

use super::model::{Offer, Order, Subproblem};
use crate::geometry::{Len, Rect, Size, X, Y};
use crate::solve::core::granularity::Proved;
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::core::tolerance::{IMPROVEMENT, TIE};
use crate::solve::cut::{Layout, Stages};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::runtime::incumbent::{Request, Solved};
use crate::solve::sheet;
use crate::solve::sheet::free::{Beam, BeamParameters, Lns};
use crate::solve::sheet::saw::{self, Rounding, StripProblem, Strips};
use gaps::Gaps;
pub(super) use limits::Limits;
use tree::{FitRule, Tree};

/// With more pieces than this, a beam takes windows of the sheet rather than the whole.
const FEW_PIECES: f64 = 14.0;
/// With free cuts, a beam makes this share of the tries, since only it finds layouts that no saw could cut.
const BY_BEAM: f64 = 0.3;
/// Of the items on offer, or of the pieces on a sheet.
const MANY: f64 = 25.0;
const WIDEST_BEAM: f64 = 8.0;
const MOST_LIFTED: f64 = 8.0;
/// So many of the last insertions are taken back for the gate to accept the rest.
const MOST_UNDONE: usize = 4;

/// A layout that keeps every rule of the machine.
pub(crate) struct Filling {
    /// With the pins.
    pub layout: Layout,
    /// Without the pins.
    pub value: f64,
}

/// A sheet to fill anew.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub sheet_type: usize,
    /// What it holds now. Pieces that are not among the offers are dropped.
    pub old: &'a [Piece],
    /// Each item at most once.
    pub offers: &'a [Offer],
    /// Less is of no use.
    pub cutoff: f64,
    /// Pieces that stay just where they are, and count against no offer.
    pub pins: &'a [Piece],
    /// Room that no piece may take. Only a task with pins has any.
    pub reserved: &'a [Rect],
    /// Some of the old pieces are lifted first.
    pub ruins: bool,
    pub end: Option<End>,
}

/// The end of a sheet that is to stay whole: all beyond `at` on `axis`. The first stage must then divide that axis.
#[derive(Debug, Clone, Copy)]
pub(crate) struct End {
    pub axis: usize,
    pub at: Len,
}

impl<'a> Task<'a> {
    pub fn new(sheet_type: usize, old: &'a [Piece], offers: &'a [Offer], cutoff: f64) -> Self {
        Self { sheet_type, old, offers, cutoff, pins: &[], reserved: &[], ruins: true, end: None }
    }

    fn room(&self, order: &Order) -> Size {
        let mut room = order.sheet_types[self.sheet_type].room;
        if let Some(End { axis, at }) = self.end {
            room[axis] = room[axis].min(at);
        }
        room
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Builder {
    Tree,
    Gaps,
    /// The beams of the searches of one sheet.
    Beam,
}

pub(crate) struct Packer {
    pub random: Random,
    tree: Tree,
    gaps: Gaps,
    beam: Beam,
    strips: Strips,
    /// For each item, its place among the present offers, if that place names it.
    places: Vec<usize>,
    /// The copies of each offer that no piece has claimed.
    left: Vec<u32>,
    kept: Vec<Piece>,
    queue: Vec<(f64, usize)>,
}

impl Packer {
    pub fn new(random: Random) -> Self {
        Self {
            random,
            tree: Tree::default(),
            gaps: Gaps::default(),
            beam: Beam::default(),
            strips: Strips::default(),
            places: Vec::new(),
            left: Vec::new(),
            kept: Vec::new(),
            queue: Vec::new(),
        }
    }

    /// One quick try, of a sort drawn at random.
    pub fn repack(&mut self, order: &Order, task: Task, meter: &mut Meter) -> Result<Option<Filling>, Halt> {
        self.places.resize(self.places.len().max(order.items.len()), 0);
        for (place, offer) in task.offers.iter().enumerate() {
            self.places[offer.item] = place;
        }
        meter.spend(150 + 12 * task.offers.len() + 10 * task.old.len())?;
        let builder = self.draw_builder(order, &task);
        if builder != Builder::Beam {
            self.ruin(&task);
            meter.spend(100 + 70 * task.old.len())?;
            if self.begin(order, &task, builder) {
                return self.recreate(order, &task, builder, meter);
            }
            if order.saw.is_some() && (order.needs_gate() || !task.pins.is_empty() || task.end.is_some()) {
                self.kept.clear();
                self.release(task.offers);
                return if self.begin(order, &task, builder) {
                    self.recreate(order, &task, builder, meter)
                } else {
                    Ok(None)
                };
            }
        }
        let filling = self.lay_out(order, &task, meter)?;
        Ok((filling.value >= task.cutoff && passes_the_gate(order, &task, &filling.layout, meter)).then_some(filling))
    }

    /// The best of several tries, each from the best before it.
    pub fn improve(
        &mut self,
        order: &Order,
        task: Task,
        tries: usize,
        meter: &mut Meter,
    ) -> Result<Option<Filling>, Halt> {
        let all: u64 = task.offers.iter().map(|offer| u64::from(offer.copies)).sum();
        let mut best: Option<Filling> = None;
        for _ in 0..tries {
            let next = match &best {
                Some(best) => Task { old: best.layout.pieces(), cutoff: best.value * (1.0 - TIE), ..task },
                None => task,
            };
            best = self.repack(order, next, meter)?.or(best);
            if best.as_ref().is_some_and(|best| (best.layout.pieces().len() - task.pins.len()) as u64 == all) {
                break;
            }
        }
        Ok(best)
    }

    /// One beam along a sheet with free cuts.
    pub fn beam(&mut self, order: &Order, task: Task, width: usize, meter: &mut Meter) -> Result<Filling, Halt> {
        let sheet = round_the_pins(order, &task);
        let parameters = BeamParameters { transposed: true, ..BeamParameters::draw(&mut self.random) };
        meter.spend(500 + 60 * task.offers.len())?;
        self.beam.run(&sheet.instance, &parameters, width, 0.0, meter)?;
        Ok(with_the_pins(&sheet, &task, self.beam.pieces()))
    }

    /// By the programme over strips. The gate has not seen it.
    pub fn strips(
        &mut self,
        order: &Order,
        sheet_type: usize,
        way: Stages,
        offers: &[Offer],
        meter: &mut Meter,
    ) -> Result<Layout, Halt> {
        let sheet = round_the_pins(order, &Task::new(sheet_type, &[], offers, 0.0));
        let problem =
            StripProblem { room: sheet.instance.size, splitter: order.splitter(way), rounding: Rounding::Down };
        let tree = self.strips.fill(problem, &sheet.instance.items, &sheet.instance.defects, meter)?;
        Ok(sheet.named(order.adopt(tree)))
    }

    fn draw_builder(&mut self, order: &Order, task: &Task) -> Builder {
        let is_sound = order.sheet_types[task.sheet_type].defects.is_empty();
        let [by_tree, by_gaps] = match (order.saw.is_some(), task.pins.is_empty()) {
            (true, false) => [0.0, 1.0],
            (false, false) => [0.0, 0.0],
            (true, true) if is_sound => return Builder::Tree,
            (true, true) => [0.1, if order.needs_gate() || !task.ruins || task.end.is_some() { 0.9 } else { 0.8 }],
            (false, true) if !is_sound => [0.2, 0.0],
            (false, true) => {
                // A beam is slow where many items are on offer, and the tree is weak where many pieces lie.
                let fading = |count: usize| (MANY / count as f64).powi(2).min(1.0);
                let by_beam = BY_BEAM * fading(task.offers.len().saturating_sub(task.old.len()));
                [(1.0 - by_beam) * fading(task.old.len()), 0.0]
            }
        };
        match self.random.fraction() {
            draw if draw < by_tree => Builder::Tree,
            draw if draw < by_tree + by_gaps => Builder::Gaps,
            _ => Builder::Beam,
        }
    }

    fn release(&mut self, offers: &[Offer]) {
        self.left.clear();
        self.left.extend(offers.iter().map(|offer| offer.copies));
    }

    /// The offer that `piece` counts against, if it is no pin and a copy is left.
    fn claim(&mut self, task: &Task, piece: &Piece) -> Option<usize> {
        let place = self.places[piece.item];
        task.offers
            .get(place)
            .filter(|offer| offer.item == piece.item && self.left[place] > 0 && !task.pins.contains(piece))?;
        self.left[place] -= 1;
        Some(place)
    }

    /// Keeps the old pieces less a few. Neighbours, or pieces that lie in line, leave one hole.
    fn ruin(&mut self, task: &Task) {
        /// How distance along each axis counts: for a cluster, a row, a column, and a random choice.
        const METRICS: [[f64; 2]; 4] = [[1.0, 1.0], [1.0, 0.05], [0.05, 1.0], [0.0, 0.0]];
        let mut kept = std::mem::take(&mut self.kept);
        kept.clear();
        let random = &mut self.random;
        if let Some(centre) = task.old.get(random.below(task.old.len())).filter(|_| task.ruins) {
            let count = 1 + (random.fraction().powi(2) * MOST_LIFTED) as usize;
            let metric = METRICS[random.below(METRICS.len())];
            self.queue.clear();
            self.queue.extend(task.old.iter().enumerate().map(|(at, piece)| {
                let apart =
                    [X, Y].map(|axis| metric[axis] * (piece.rect.low[axis] - centre.rect.low[axis]).abs() as f64);
                ((apart[X] + apart[Y] + 1e-3) * (0.5 + random.fraction()), at)
            }));
            if count < self.queue.len() {
                let (.., farther) = self.queue.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
                kept.extend(farther.iter().map(|&(_, at)| task.old[at]));
            }
        } else {
            kept.extend_from_slice(task.old);
        }
        self.release(task.offers);
        kept.retain(|piece| self.claim(task, piece).is_some());
        self.kept = kept;
    }

    /// Starts `builder` from the pieces that are kept. False if it cannot separate them.
    fn begin(&mut self, order: &Order, task: &Task, builder: Builder) -> bool {
        let sheet = &order.sheet_types[task.sheet_type];
        let sizes = task.offers.iter().flat_map(|offer| order.items[offer.item].sizes());
        let least = sizes.fold([Len::MAX; 2], |least, size| [X, Y].map(|axis| least[axis].min(size[axis])));
        let room = task.room(order);
        let all = order.building_ways().filter(|way| task.end.is_none_or(|end| end.axis == way.first_axis));
        let mut ways = all.clone().cycle().skip(self.random.below(2)).take(all.count());
        if builder == Builder::Tree {
            return ways.any(|way| self.tree.begin(order, room, way, least, &mut self.kept));
        }
        self.gaps.set_obstacles(sheet.defects.iter().chain(task.reserved).copied());
        let fixed = [task.pins, &self.kept].concat();
        ways.any(|way| self.gaps.begin(order, room, way, least, &fixed))
    }

    /// Lists the offers that may still fit, in one of a few greedy orders with this much `noise`.
    fn queue_offers(&mut self, order: &Order, offers: &[Offer], builder: Builder, noise: f64) {
        let greed = self.random.below(5);
        let may_take =
            |size: Size| if builder == Builder::Tree { self.tree.may_take(size) } else { self.gaps.may_take(size) };
        self.queue.clear();
        for (place, offer) in offers.iter().enumerate().filter(|&(place, _)| self.left[place] > 0) {
            let item = &order.items[offer.item];
            if item.sizes().any(may_take) {
                let per = match greed {
                    0 => item.area(),
                    1 => item.size[X].min(item.size[Y]) as f64,
                    2 => item.area().sqrt(),
                    _ => 1.0,
                };
                self.queue.push((offer.value / per * (1.0 + noise * self.random.fraction()), place));
            }
        }
        self.queue.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    }

    fn recreate(
        &mut self,
        order: &Order,
        task: &Task,
        builder: Builder,
        meter: &mut Meter,
    ) -> Result<Option<Filling>, Halt> {
        let offers = task.offers;
        let rule = FitRule::draw(&mut self.random);
        let noise = self.random.fraction().powi(2);
        self.queue_offers(order, offers, builder, noise);
        meter.spend(10 * offers.len() + 40 * self.queue.len())?;
        let mut value: f64 = self.kept.iter().map(|piece| offers[self.places[piece.item]].value).sum();
        let mut in_reach: f64 =
            self.queue.iter().map(|&(_, place)| offers[place].value * f64::from(self.left[place])).sum();
        let mut inserted = 0;
        for &(_, place) in &self.queue {
            let Offer { item, value: worth, .. } = offers[place];
            let left = self.left[place];
            if (value + in_reach) * (1.0 + IMPROVEMENT) < task.cutoff {
                return Ok(None);
            }
            for copy in 0..left {
                // Stopping early now and then leaves room for a better mix.
                if copy > 0 && left > 2 && self.random.chance(0.2 * noise) {
                    break;
                }
                let is_placed = if builder == Builder::Tree {
                    self.tree.insert(order, item, &rule, &mut self.random)
                } else {
                    meter.spend(self.gaps.work_to_look())?;
                    self.gaps.insert(order, item, &rule, &mut self.random)
                };
                if !is_placed {
                    break;
                }
                value += worth;
                inserted += 1;
                meter.spend(if builder == Builder::Tree { 80 + 8 * self.tree.len() } else { self.gaps.work() })?;
            }
            in_reach -= worth * f64::from(left);
        }
        if value < task.cutoff {
            return Ok(None);
        }
        Ok(if builder == Builder::Tree {
            self.read_tree(order, task, value, meter)
        } else {
            self.read_gaps(order, task, value, inserted, meter)
        })
    }

    /// Without the pieces that lie on a defect.
    fn read_tree(&self, order: &Order, task: &Task, mut value: f64, meter: &mut Meter) -> Option<Filling> {
        let defects = &order.sheet_types[task.sheet_type].defects;
        let mut layout = self.tree.layout(order);
        meter.charge(200 + layout.pieces().len() * (60 + defects.len()));
        if !defects.is_empty() {
            layout.retain(|piece| !defects.iter().any(|defect| defect.overlaps(&piece.rect)));
            value = layout.pieces().iter().map(|piece| task.offers[self.places[piece.item]].value).sum();
        }
        (value >= task.cutoff && passes_the_gate(order, task, &layout, meter)).then_some(Filling { layout, value })
    }

    fn read_gaps(
        &mut self,
        order: &Order,
        task: &Task,
        mut value: f64,
        inserted: usize,
        meter: &mut Meter,
    ) -> Option<Filling> {
        for undone in 0..=inserted.min(MOST_UNDONE) {
            if undone > 0 {
                value -= task.offers[self.places[self.gaps.pop()?.item]].value;
            }
            if value < task.cutoff {
                break;
            }
            meter.charge(2 * self.gaps.work());
            if let Some(layout) = self.gaps.layout(order).filter(|layout| passes_the_gate(order, task, layout, meter)) {
                return Some(Filling { layout, value });
            }
        }
        None
    }

    /// By the beams of the searches of one sheet, which know defects.
    fn lay_out(&mut self, order: &Order, task: &Task, meter: &mut Meter) -> Result<Filling, Halt> {
        let sheet = round_the_pins(order, task);
        let instance = &sheet.instance;
        meter.spend(500 + 60 * task.offers.len() + instance.defects.len())?;
        let width = self.random.between(1.0, WIDEST_BEAM) as usize;
        if !order.ways.is_empty() {
            let way = order.ways[self.random.below(order.ways.len())];
            let tree = saw::beam_once(instance, way, width, &mut self.random, meter)?;
            let value = tree.pieces().iter().map(|piece| instance.items[piece.item].value).sum();
            return Ok(Filling { layout: sheet.named(order.adopt(tree)), value });
        }
        let movable = task.old.len().saturating_sub(task.pins.len());
        if self.random.chance((FEW_PIECES / movable as f64).powi(3)) {
            let parameters = BeamParameters::draw(&mut self.random);
            self.beam.run(instance, &parameters, width, task.cutoff, meter)?;
            return Ok(with_the_pins(&sheet, task, self.beam.pieces()));
        }
        let mut local = vec![None; task.offers.len()];
        sheet.names.iter().enumerate().for_each(|(at, &item)| local[self.places[item]] = Some(at));
        self.release(task.offers);
        let start = task
            .old
            .iter()
            .filter_map(|piece| Some(Piece { item: local[self.claim(task, piece)?]?, ..*piece }))
            .collect();
        let pieces = Lns::new(instance, start).step(&mut self.beam, &mut self.random, meter)?;
        Ok(with_the_pins(&sheet, task, pieces))
    }
}

fn passes_the_gate(order: &Order, task: &Task, layout: &Layout, meter: &mut Meter) -> bool {
    if !order.needs_gate() {
        return true;
    }
    meter.charge(order.gate_work(layout.pieces().len()));
    order.sawing(task.sheet_type, layout, order.objective.keep()).is_some()
}

/// The sheet of `task`, on which its pins are defects.
fn round_the_pins(order: &Order, task: &Task) -> Subproblem {
    let sheet = &order.sheet_types[task.sheet_type];
    let pins = task.pins.iter().map(|pin| &pin.rect);
    Subproblem::new(
        order,
        task.room(order),
        sheet.defects.iter().chain(task.reserved).chain(pins).copied().collect(),
        task.offers,
    )
}

/// `pieces` name the items of `sheet`, and are cut freely.
fn with_the_pins(sheet: &Subproblem, task: &Task, pieces: Vec<Piece>) -> Filling {
    let value = pieces.iter().map(|piece| sheet.instance.items[piece.item].value).sum();
    let named = pieces.into_iter().map(|piece| Piece { item: sheet.names[piece.item], ..piece });
    Filling { layout: Layout::Free(task.pins.iter().copied().chain(named).collect()), value }
}

/// For the whole search of one sheet.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// Layouts that are worth less are of no interest.
    pub floor: f64,
    pub work: u64,
    pub seed: u64,
}

/// What the whole search of one sheet has found. It knows no rule but the stages.
pub(crate) struct Found {
    /// It names the order's items.
    pub layout: Layout,
    pub value: f64,
    pub meets_demand: bool,
    pub proved: Proved,
}

pub(crate) fn search(order: &Order, sheet: &Subproblem, effort: Effort, meter: &mut Meter) -> Result<Found, Halt> {
    let request =
        Request { seed: effort.seed, gap: 0.0, floor: effort.floor, impossible: false, publish: &|_, _, _| {} };
    let Solved { best, proved, .. } =
        meter.aside(effort.work, |meter| sheet::solve(&sheet.instance, order.relaxed_ways(), &request, meter));
    meter.spend(20_000)?;
    let best = Arc::unwrap_or_clone(best);
    Ok(Found { value: best.value, meets_demand: best.meets_demand(), proved, layout: sheet.named(best.layout) })
}
