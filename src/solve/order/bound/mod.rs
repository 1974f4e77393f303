//! What no cutting of an order can beat.
//!
//! Every bound comes from a [`DualBound`]. Area is one. [`dual_feasible`] and [`relaxation`] find others, and so does
//! the search of one sheet at the master's prices. They know few of the rules, which is sound because a rule only
//! removes cuttings. What a cutting can earn is allowed for.

mod cover;
mod dual;
pub(crate) mod dual_feasible;
mod fixed_costs;
pub(crate) mod relaxation;
pub(super) mod searches;

use super::cutting::Cutting;
use super::model::{Order, Residual};
use super::pattern::reach;
use crate::geometry::{Len, X, Y, area};
use crate::model::Goal;
use crate::solve::core::granularity::common_step;
use crate::solve::core::tolerance::{LOAD_MARGIN, ORDER_PROOF};
use crate::solve::cut::CutTree;
use crate::solve::runtime::control::{Halt, Meter};
pub(crate) use dual::{DualBound, optional_gain};
use dual_feasible::DualFeasible;
use fixed_costs::{fixed_costs, with_saw_time_in_the_sheets};

/// Each costs a pass over the items in every node of the exact searches, and few beyond the strongest ever prune.
const MOST_DUALS: usize = 6;
/// Showing that every sheet is needed takes a knapsack for each type.
const MOST_TYPES_TO_SHOW_FULL: usize = 32;

#[derive(Debug, Clone)]
pub(crate) struct Bounds {
    /// Area first; the others from the strongest down.
    pub duals: Vec<DualBound>,
    /// The best pairs of dual feasible functions, from which the relaxations start.
    pub functions: Vec<[DualFeasible; 2]>,
    /// No cutting that meets the demands has less; infinite if there is none.
    pub loss: f64,
    /// No shorter roll holds all pieces.
    pub least_length: Len,
    /// Once a roll that is too short for all is known to be as full as it can be: no shorter one holds as much area.
    pub least_length_as_full: Option<Len>,
    /// Every least cost of a sheet, or under `max_value` every value, is a multiple of this. Zero if they share no step.
    pub step: f64,
    /// A search has tried every cutting, and the best is known.
    pub exhausted: bool,
}

impl Bounds {
    pub fn new(order: &Order) -> Self {
        let by_area = DualBound::of_area(order);
        let step = match order.objective.goal {
            Goal::MaxValue => common_step(order.items.iter().filter(|item| item.most > 0).map(|item| item.value)),
            Goal::MinCost | Goal::MinLength => {
                let stocked = by_area.costs.iter().zip(&order.sheet_types).filter(|(_, sheet)| sheet.stock > 0);
                common_step(stocked.map(|(&cost, _)| cost))
            }
        };
        let mut bounds = Self {
            duals: vec![by_area],
            functions: Vec::new(),
            loss: f64::NEG_INFINITY,
            least_length: 0,
            least_length_as_full: None,
            step,
            exhausted: false,
        };
        bounds.raise(order, 0.0);
        if order.has_credit() {
            bounds.loss = bounds.loss.max(bounds.at_full_sheets(order));
        }
        if order.objective.goal == Goal::MinLength {
            bounds.raise_length(order, plain_length(order));
        }
        if pins_cannot_be_cut(order) || a_pin_leaves_a_sliver(order) {
            bounds.loss = f64::INFINITY;
            bounds.exhausted = true;
        }
        bounds
    }

    pub fn strongest(&self) -> &DualBound {
        self.duals.get(1).filter(|dual| dual.beats(&self.duals[0])).unwrap_or(&self.duals[0])
    }

    pub fn add(&mut self, order: &Order, dual: DualBound, meter: &mut Meter) -> Result<(), Halt> {
        let place = 1 + self.duals[1..].partition_point(|other| !dual.beats(other));
        if place >= MOST_DUALS || place > 1 && !self.duals[place - 1].beats(&dual) {
            return Ok(());
        }
        self.duals.insert(place, dual);
        self.duals.truncate(MOST_DUALS);
        self.raise(order, 0.0);
        if order.objective.goal == Goal::MinCost && order.sheet_types.len() > 1 && self.loss.is_finite() {
            let budget = cover::least_cost(self, order, meter)?;
            self.raise(order, budget);
        }
        meter.spend(2_000 + 200 * (order.items.len() + order.sheet_types.len()))
    }

    /// Takes in that the sheets of the whole order have a least cost of `budget`.
    fn raise(&mut self, order: &Order, budget: f64) {
        let whole = Residual::whole(order);
        let by_rules = self.duals.iter().map(|dual| cover::cost_under_rules(dual, order, &whole));
        self.loss = self.loss.max(self.loss_from(order, &whole, by_rules.fold(budget, f64::max)));
        if order.objective.remnant && order.has_credit() {
            self.loss = self.loss.max(self.with_one_credit(order));
        }
        if let Some((dearer, cuts)) = with_saw_time_in_the_sheets(order) {
            self.loss = self.loss.max(self.loss_for(&dearer) + cuts);
        }
    }

    pub fn raise_length(&mut self, order: &Order, length: Len) {
        self.least_length = self.least_length.max(length);
        let fits = self.least_length <= order.sheet_types[0].room[X];
        self.loss = self.loss.max(if fits { order.objective.reach(self.least_length) } else { f64::INFINITY });
    }

    /// The next multiple of the step.
    pub fn rounded(&self, loss: f64) -> f64 {
        let rounded = ((loss - LOAD_MARGIN * loss.abs()) / self.step).ceil() * self.step;
        if rounded.is_finite() { rounded } else { loss }
    }

    /// The least loss of new runs that meet the demands of `residual`; infinite if none do. On a roll it is zero.
    pub fn loss_of(&self, order: &Order, residual: &Residual) -> f64 {
        let costs = self.duals.iter().map(|dual| dual.least_cost(dual.demand(order, residual), &residual.stock));
        self.loss_from(order, residual, costs.fold(0.0, f64::max))
    }

    /// As [`Self::loss_of`], if the least costs of the sheets sum to `budget` or more.
    fn loss_from(&self, order: &Order, residual: &Residual, budget: f64) -> f64 {
        let greatest = |budget: f64, step: f64| {
            self.duals.iter().map(|dual| dual.loss(order, residual, budget, step)).fold(f64::NEG_INFINITY, f64::max)
        };
        match order.objective.goal {
            Goal::MaxValue => self.rounded(greatest(budget, 0.0)),
            Goal::MinCost => greatest(self.rounded(budget), self.step) + fixed_costs(order, residual, &self.duals),
            Goal::MinLength => budget,
        }
    }

    /// By area, with each sheet at the price that it has when it is full. An emptier one costs more for what it holds.
    ///
    /// Where types earn their credit at different rates, this is the better bound.
    fn at_full_sheets(&self, order: &Order) -> f64 {
        let mut full = order.clone();
        for sheet in &mut full.sheet_types {
            sheet.cost = (sheet.least_cost() + sheet.forfeit_rate() * sheet.usable) * (1.0 - LOAD_MARGIN);
            sheet.credit_rate = 0.0;
        }
        DualBound::of_area(&full).bound + fixed_costs(&full, &Residual::whole(&full), &self.duals)
    }

    /// The bound without credits, less the most that the one remnant can earn.
    fn with_one_credit(&self, order: &Order) -> f64 {
        let mut paid = order.clone();
        paid.sheet_types.iter_mut().for_each(|sheet| sheet.credit_rate = 0.0);
        self.loss_for(&paid) - order.sheet_types.iter().map(|sheet| sheet.most_credit()).fold(0.0, f64::max)
    }

    /// What the same weights prove of an order with other prices.
    fn loss_for(&self, other: &Order) -> f64 {
        let mut bounds = Self::new(other);
        bounds.duals.extend(self.duals[1..].iter().map(|dual| dual.for_order(other)));
        bounds.raise(other, 0.0);
        bounds.loss
    }

    /// The most bulk that the stock of `residual` can take.
    pub fn most_placed(&self, residual: &Residual) -> f64 {
        self.duals.iter().map(|dual| dual.most_placed(residual)).fold(f64::INFINITY, f64::min)
    }

    /// The bound on the length of a roll that holds as much as `best`; `None` while more might be placed.
    pub fn length_to_reach(&self, best: &Cutting) -> Option<Len> {
        if best.is_complete() { Some(self.least_length) } else { self.least_length_as_full }
    }

    /// Whether there is nothing left to find that the goal would prefer to `best`.
    pub fn settle(&self, order: &Order, best: &Cutting) -> bool {
        match order.objective.goal {
            _ if self.exhausted => true,
            Goal::MinLength => {
                self.length_to_reach(best).is_some_and(|least| order.next_shorter(best.length()) < least)
            }
            _ if best.is_complete() => best.score.loss - self.loss <= ORDER_PROOF * best.score.loss.abs(),
            Goal::MaxValue => self.loss == f64::INFINITY,
            Goal::MinCost => self.loss == f64::INFINITY && self.is_fullest(order, best),
        }
    }

    /// No cutting places more than `best`, and none places as much with one sheet fewer.
    fn is_fullest(&self, order: &Order, best: &Cutting) -> bool {
        let only_sheets_cost = !order.prices_layouts() && (!order.has_setup_costs() || best.runs.len() <= 1);
        let is_one_level = order.terms.iter().all(|terms| terms.level == 0);
        let is_simple = only_sheets_cost && is_one_level && !order.listed && !best.score.short.breaks_a_rule;
        if !is_simple || order.sheet_types.len() > MOST_TYPES_TO_SHOW_FULL {
            return false;
        }
        let mut whole = Residual::whole(order);
        whole.most = order.items.iter().map(|item| item.least).collect();
        let left = best.residual(order);
        let bulk_placed = |item: usize| order.terms[item].bulk * f64::from(whole.most[item] - left.least(order, item));
        let placed: f64 = (0..order.items.len()).map(bulk_placed).sum();
        let is_needed = |sheet_type: usize| {
            let used = whole.stock[sheet_type] - left.stock[sheet_type];
            if used == 0 || order.sheet_types[sheet_type].cost + order.objective.cycle_cost == 0.0 {
                return true;
            }
            let mut fewer = whole.clone();
            fewer.stock[sheet_type] = used - 1;
            self.most_placed(&fewer) < placed * (1.0 - ORDER_PROOF)
        };
        self.most_placed(&whole) <= placed * (1.0 + ORDER_PROOF) && (0..order.sheet_types.len()).all(is_needed)
    }
}

/// The bound on a roll's length of a dual solution whose weights grow in proportion to length.
pub(crate) fn least_length(order: &Order, dual: &DualBound) -> Len {
    /// Far beyond any roll, and safe to add to.
    const ENDLESS: f64 = 4e18;
    let rolls = dual.demand(order, &Residual::whole(order)) / dual.capacities[0].max(f64::MIN_POSITIVE);
    (rolls * order.sheet_types[0].size[X] as f64).ceil().min(ENDLESS) as Len
}

/// By area, by the longest piece, and by the pins.
fn plain_length(order: &Order) -> Len {
    let roll = order.sheet_types[0].size;
    let demanded = order.items.iter().filter(|item| item.least > 0);
    let shortest = demanded.filter_map(|item| item.sizes().filter(|size| size[Y] <= roll[Y]).map(|size| size[X]).min());
    let pinned = order.pinned.iter().map(|pinned| reach(&pinned.pieces, X));
    let areas = order.items.iter().map(|item| item.area()).collect();
    shortest.chain(pinned).fold(least_length(order, &DualBound::new(order, areas, vec![area(roll)])), Len::max)
}

/// Whether the pins of some sheet cannot be parted within the stages. Other parts and further rules cannot help that.
fn pins_cannot_be_cut(order: &Order) -> bool {
    let Some(saw) = &order.saw else { return false };
    order.pinned.iter().any(|pinned| {
        let parts: Vec<_> = pinned.pieces.iter().flat_map(|piece| order.parts_of(piece)).collect();
        let trees = saw.first_axes.iter().filter_map(|&axis| CutTree::nest(&parts, axis, |piece| piece.rect));
        let mut stages = trees.map(|tree| tree.partings().max().unwrap_or(1));
        !parts.is_empty() && !stages.any(|stages| saw.max_stages.is_none_or(|most| stages <= most))
    })
}

/// Whether the gap between some pin and its sheet's edge is too narrow for waste and for any part. Without a kerf, the
/// blade cannot take it either.
fn a_pin_leaves_a_sliver(order: &Order) -> bool {
    let Some(saw) = order.saw.as_ref().filter(|saw| saw.kerf == 0 && !order.pinned.is_empty()) else { return false };
    let narrowest = order.items.iter().flat_map(|item| item.size).fold(saw.min_waste, Len::min);
    order.pinned.iter().any(|pinned| {
        let Some(blank) = &order.sheet_types[pinned.sheet_type].blank else { return false };
        let rects = pinned.pieces.iter().map(|pin| pin.rect);
        let mut gaps =
            rects.flat_map(|rect| [X, Y].map(|axis| [rect.low[axis], blank.size[axis] - rect.high[axis]])).flatten();
        gaps.any(|gap| 0 < gap && gap < narrowest)
    })
}
