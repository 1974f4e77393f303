//! What a cutting costs and earns. Every search and the master price their runs here.
//!
//! The *loss* is what all goals minimise: the cost, the value with a minus sign, or the length of a roll.

use super::model::{Order, SheetType};
use super::pattern::{Bill, Pattern};
use crate::geometry::{Len, Rect, area, from_steps};
use crate::model::Goal;
use crate::solve::core::tolerance::FLOAT_MARGIN;
use crate::solve::cut::Keep;

/// The prices that belong to no sheet and no item. A sheet costs nothing unless the goal is `min_cost`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Objective {
    pub goal: Goal,
    pub layout_cost: f64,
    pub cycle_cost: f64,
    pub cut_cost: f64,
    /// The only offcut is the end of the last sheet.
    pub remnant: bool,
    /// Of cuttings with equal loss, the one that is simplest to saw wins.
    pub simplify: bool,
    /// On a roll, a piece that ends at `x` ends its part at `reach_origin + x * reach_unit` steps.
    pub reach_origin: Len,
    pub reach_unit: Len,
}

impl Objective {
    /// With no price but the sheets'.
    pub fn plain(goal: Goal) -> Self {
        Self {
            goal,
            layout_cost: 0.0,
            cycle_cost: 0.0,
            cut_cost: 0.0,
            remnant: false,
            simplify: false,
            reach_origin: 0,
            reach_unit: 1,
        }
    }

    pub fn maximises_value(&self) -> bool {
        self.goal == Goal::MaxValue
    }

    /// The loss of a roll whose pieces reach this far.
    pub fn reach(&self, length: Len) -> f64 {
        if length > 0 { from_steps(self.reach_origin + length * self.reach_unit) } else { 0.0 }
    }

    /// The offcuts of every sheet but the one with the remnant.
    pub fn keep(&self) -> Keep {
        if self.remnant { Keep::Nothing } else { Keep::All }
    }
}

impl SheetType {
    /// What its offcuts would earn if it held no part.
    pub fn most_credit(&self) -> f64 {
        self.blank.as_ref().map_or(0.0, |blank| self.credit_rate * blank.true_area(&Rect::at([0, 0], blank.size)))
    }

    /// Those that `repeat` of them take if they are cut alike.
    pub fn cycles(&self, repeat: u32) -> u32 {
        repeat.div_ceil(self.book)
    }

    /// The most of them that one cycle can cut.
    pub fn full_book(&self) -> u32 {
        self.stock.clamp(1, self.book.into()) as u32
    }

    /// What it costs at least. What rounding leaves of a full credit is dropped.
    pub fn least_cost(&self) -> f64 {
        let cost = self.cost - self.most_credit();
        if cost > FLOAT_MARGIN * self.cost { cost } else { 0.0 }
    }

    /// The credit that each unit of grown area forfeits at least when a piece covers it. No offcut has a smaller share
    /// of kerf than the whole sheet.
    pub fn forfeit_rate(&self) -> f64 {
        self.blank.as_ref().map_or(0.0, |blank| self.most_credit() / area(blank.size))
    }
}

impl Order {
    /// Of `repeat` sheets that are cut alike: the sheets, the layout, the saw's time, less the credit.
    pub fn run_cost(&self, pattern: &Pattern, repeat: u32) -> f64 {
        if pattern.is_empty() {
            return self.sheet_types[pattern.sheet_type].cost * f64::from(repeat);
        }
        self.billed_cost(pattern.sheet_type, &pattern.bill, repeat)
    }

    /// As [`Self::run_cost`], for sheets that hold parts and are cut as `bill` says.
    pub fn billed_cost(&self, sheet_type: usize, bill: &Bill, repeat: u32) -> f64 {
        let sheet = &self.sheet_types[sheet_type];
        let cycles = f64::from(sheet.cycles(repeat));
        let cycle_cost = self.objective.cycle_cost + self.objective.cut_cost * f64::from(bill.cuts);
        let sheet_cost = sheet.cost - sheet.credit_rate * bill.offcut_area;
        sheet_cost * f64::from(repeat) + self.objective.layout_cost + cycles * cycle_cost
    }

    /// What a run costs whatever it holds.
    pub fn outlay(&self, sheet_type: usize, repeat: u32) -> f64 {
        self.billed_cost(sheet_type, &Bill::default(), repeat)
    }

    /// The most sheets that any cycle can cut.
    pub fn highest_book(&self) -> u32 {
        self.sheet_types.iter().map(SheetType::full_book).max().unwrap_or(1)
    }

    /// What one sheet costs with its share of the saw's time, if it is cut in a full book.
    pub fn usual_price(&self, sheet_type: usize) -> f64 {
        let sheet = &self.sheet_types[sheet_type];
        sheet.cost + self.objective.cycle_cost / f64::from(sheet.full_book())
    }

    /// What so many copies of an item earn.
    pub fn earnings(&self, item: usize, placed: u32) -> f64 {
        let demanded = placed.min(self.items[item].least);
        let terms = &self.terms[item];
        terms.demanded_value * f64::from(demanded) + terms.optional_value * f64::from(placed - demanded)
    }

    /// Whether sheets cost less if they are cut alike.
    pub fn has_setup_costs(&self) -> bool {
        let cycles_cost = self.objective.cycle_cost + self.objective.cut_cost > 0.0;
        self.objective.layout_cost > 0.0 || cycles_cost && self.sheet_types.iter().any(|sheet| sheet.book > 1)
    }

    pub fn has_credit(&self) -> bool {
        self.sheet_types.iter().any(|sheet| sheet.credit_rate > 0.0)
    }

    /// Whether copies beyond the demand lower the cost.
    pub fn has_paying_extras(&self) -> bool {
        let pays =
            |item: usize| self.items[item].most > self.items[item].least && self.terms[item].optional_value > 0.0;
        self.objective.goal == Goal::MinCost && (0..self.items.len()).any(pays)
    }

    /// Whether the room that the demanded pieces leave can earn something.
    pub fn sells_room(&self) -> bool {
        self.has_credit() || self.has_paying_extras()
    }

    /// Whether the cost of a sheet depends on what it holds, or on how that lies.
    pub fn prices_layouts(&self) -> bool {
        self.objective.cut_cost > 0.0 || self.sells_room()
    }

    /// The least [`SheetType::forfeit_rate`].
    pub fn least_forfeit_rate(&self) -> f64 {
        self.sheet_types.iter().map(SheetType::forfeit_rate).reduce(f64::min).unwrap_or(0.0)
    }
}
