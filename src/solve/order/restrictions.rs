//! Simpler orders that are solved beside the real one. Each of their cuttings is one of the real order too.
//!
//! More choice or a finer objective should never give a worse plan than less would have. So a search that the extra
//! freedom would only distract works on a restriction, and hands its cuttings up.

use super::cutting::{Complexity, Cutting};
use super::model::{Order, UNLIMITED};
use crate::geometry::{X, Y};
use crate::model::Goal;
use crate::solve::cut::Rules;

/// With more types of sheet than this, trading one for another at random no longer finds the plain plan.
const FEW_SHEET_TYPES: usize = 8;
/// Simplicity is sought up to this many stages. A saw that needs more has none to gain.
const MOST_STAGES: u32 = 4;
/// With setup costs and more items than this, passes over the whole order find better cuttings than the master.
pub(super) const MANY_ITEMS: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Restriction {
    /// No extras and no credit, and every cycle at the usual price. Its sheets are as few as they can be.
    Plain,
    /// The plain order on the sheets of which there are enough.
    UnlimitedStock,
    /// The plain order in so many stages, and perhaps with one first direction.
    Stages { most: u32, first_axis: Option<usize> },
    /// The order with all its prices and extras, in so many stages. It starts from the cuttings of [`Self::Stages`].
    PricedStages { most: u32 },
}

impl Restriction {
    /// Those that are worth solving for `order`.
    pub fn all_of(order: &Order) -> Vec<Self> {
        let mut all = Vec::new();
        if is_too_rich(order) {
            all.push(Self::Plain);
        }
        let is_free_to_choose = !order.listed && order.pinned.is_empty() && order.objective.goal == Goal::MinCost;
        let unlimited = order.sheet_types.iter().filter(|sheet| sheet.stock == UNLIMITED).count();
        let limited = order.sheet_types.len() - unlimited;
        if is_free_to_choose && unlimited > 0 && limited > FEW_SHEET_TYPES {
            all.push(Self::UnlimitedStock);
        }
        if let Some(saw) = order.saw.as_ref().filter(|_| order.objective.simplify) {
            for most in 1..=saw.max_stages.map_or(MOST_STAGES, |stages| stages.min(MOST_STAGES)) {
                if Some(most) != saw.max_stages {
                    all.push(Self::Stages { most, first_axis: None });
                    let is_usual = most == 2 || most == 3;
                    all.extend((is_usual && order.prices_layouts()).then_some(Self::PricedStages { most }));
                }
                let axes = saw.first_axes.iter().filter(|_| saw.first_axes.len() > 1);
                all.extend(axes.map(|&axis| Self::Stages { most, first_axis: Some(axis) }));
            }
        }
        all
    }

    /// The work that the restricted `order` gets, for each unit that the real one gets.
    pub fn weight(self, order: &Order) -> f64 {
        match self {
            // Most of the cost lies in the sheets. With setup costs and few items, the real order's master knows more.
            Self::Plain if !order.has_setup_costs() || order.items.len() > MANY_ITEMS => 3.0,
            Self::Plain | Self::UnlimitedStock | Self::PricedStages { .. } => 1.0,
            Self::Stages { .. } => 0.25,
        }
    }

    /// Whether it looks for cheaper cuttings too, and not only for simpler ones.
    pub fn seeks_lower_cost(self) -> bool {
        matches!(self, Self::Stages { most: 2 | 3, first_axis: None })
    }

    /// Whether every cutting of `other` is one of this restriction as well.
    pub fn admits(self, other: Self) -> bool {
        match (self, other) {
            (Self::PricedStages { most }, Self::PricedStages { most: fewer }) => fewer < most,
            (Self::PricedStages { most }, Self::Stages { most: fewer, .. }) => fewer <= most,
            (Self::Plain, Self::UnlimitedStock | Self::Stages { .. }) => true,
            (Self::Stages { most, first_axis: None }, Self::Stages { most: fewer, .. }) => {
                fewer <= most && other != self
            }
            _ => false,
        }
    }

    /// `first` is a cutting of `order`, from which the usual number of cuts is taken.
    pub fn apply(self, order: &Order, first: &Cutting) -> Order {
        let mut restricted = if let Self::PricedStages { .. } = self { order.clone() } else { plain(order, first) };
        match self {
            Self::Plain => {}
            Self::UnlimitedStock => {
                let limited = restricted.sheet_types.iter_mut().filter(|sheet| sheet.stock != UNLIMITED);
                limited.for_each(|sheet| sheet.stock = 0);
            }
            Self::Stages { most, first_axis } => limit_stages(&mut restricted, most, first_axis),
            Self::PricedStages { most } => {
                restricted.objective.simplify = false;
                limit_stages(&mut restricted, most, None);
            }
        }
        restricted
    }

    /// Whether its cuttings would be simpler than one of this `complexity`.
    pub fn is_simpler_than(self, complexity: Complexity) -> bool {
        match self {
            Self::Stages { most, first_axis: None } | Self::PricedStages { most } => most < complexity.stages,
            Self::Stages { most, first_axis: Some(_) } => most == complexity.stages && complexity.mixes_directions,
            Self::Plain | Self::UnlimitedStock => false,
        }
    }
}

/// Whether the objective would mislead the searches that empty sheets, which then work on [`Restriction::Plain`].
pub(super) fn is_too_rich(order: &Order) -> bool {
    let has_extras = order.objective.goal == Goal::MinCost && order.items.iter().any(|item| item.most > item.least);
    let is_rich = order.prices_layouts() || has_extras || order.objective.simplify;
    is_rich && order.racks.is_empty() && order.objective.goal != Goal::MinLength
}

fn limit_stages(order: &mut Order, most: u32, first_axis: Option<usize>) {
    let Some(saw) = &mut order.saw else { return };
    saw.max_stages = Some(most);
    saw.first_axes = match first_axis {
        Some(X) => &[X],
        Some(_) => &[Y],
        None => saw.first_axes,
    };
    order.ways = saw.relaxed();
    order.rules = order.rules | Rules::NO_TRIMMING.when(!saw.trimming_cuts);
}

fn plain(order: &Order, first: &Cutting) -> Order {
    let mut plain = order.clone();
    let cuts: f64 = first.runs.iter().map(|run| f64::from(run.pattern.bill.cuts)).sum();
    plain.objective.cycle_cost += order.objective.cut_cost * cuts / first.runs.len().max(1) as f64;
    plain.objective.cut_cost = 0.0;
    plain.objective.simplify = false;
    plain.sheet_types.iter_mut().for_each(|sheet| sheet.credit_rate = 0.0);
    if order.objective.goal == Goal::MinCost {
        // Pins may use extra copies.
        let mut pinned = vec![0; order.items.len()];
        order.pinned.iter().flat_map(|sheet| sheet.items(order)).for_each(|item| pinned[item] += 1);
        for (item, pinned) in plain.items.iter_mut().zip(pinned) {
            item.least = item.least.max(pinned);
            item.most = item.least;
        }
    }
    plain
}
