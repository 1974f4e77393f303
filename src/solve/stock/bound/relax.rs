//! Tariffs from the master, solved over more than the true layouts so that its pricing is exact.
//!
//! *Bands.* Fix a valid share for each shape along one axis. A sheet is then no better than a stack of bands across it,
//! as in the paper's model IV, and pricing is a knapsack. The prices are in turn valid shares along the other axis, so
//! the two axes take turns (Caprara and Monaci). *Strips.* With at most three stages, [`Strips`] prices every layout.
//! Either way the load of a sheet comes from our own pricing, so a poor answer from the LP only weakens the tariff.

use super::Tariff;
use super::scales::{Pose, Scale, poses};
use crate::geometry::{Len, X};
use crate::solve::bands::{Effort, Knapsack, Offer as Width};
use crate::solve::control::{Halt, Meter};
use crate::solve::stock::cutting::counts_of;
use crate::solve::stock::master::Master;
use crate::solve::stock::order::{Need, Order};
use crate::solve::stock::pack::strips::Strips;

const EFFORT: Effort = Effort { cells: 2048, steps: 20_000 };
const COLUMNS_A_ROUND: usize = 10;
/// Every share is mixed with this much of the plain one, so that none is zero.
const PLAIN: f64 = 2e-4;
/// The LP is left when its tariff is within this fraction of it.
const CLOSE: f64 = 2e-7;

type Column = Vec<(usize, f64)>;

/// A relaxation that can be paused between rounds.
pub(crate) struct Relaxation {
    master: Option<Master>,
    /// For bands: the axis along which they follow each other, and each pose with its share of that axis.
    bands: Option<(usize, Vec<(Pose, f64)>)>,
    knapsack: Knapsack,
    strips: Strips,
    pub best: Option<Tariff>,
}

impl Relaxation {
    /// Every layout of the order's ways must have at most three stages.
    pub fn of_strips(order: &Order) -> Self {
        Self::new(order, None)
    }

    pub fn of_bands(order: &Order, axis: usize, scale: Scale) -> Self {
        let share = |pose: Pose| (pose, scale.share(pose.size[axis], order.kinds[pose.kind].size[axis]));
        Self::new(order, Some((axis, poses(order).into_iter().map(share).collect())))
    }

    /// The bands of the other axis, with the shares that these have found.
    pub fn turned(self, order: &Order) -> Option<Self> {
        let ((axis, mut shares), best) = self.bands.zip(self.best)?;
        for (pose, share) in &mut shares {
            let holds = best.holds[pose.kind];
            *share = if holds > 0.0 { best.weights[pose.item] / *share / holds } else { 0.0 };
        }
        Some(Self::new(order, Some((1 - axis, shares))))
    }

    fn new(order: &Order, mut bands: Option<(usize, Vec<(Pose, f64)>)>) -> Self {
        let mut master = Master::new(order, &Need::whole(order));
        for (axis, shares) in bands.iter_mut() {
            for (pose, share) in shares {
                let sheet = order.kinds[pose.kind].size;
                *share += PLAIN * (pose.size[*axis] as f64 / sheet[*axis] as f64 - *share);
                let copies = f64::from(across(order, pose, 1 - *axis));
                master.iter_mut().for_each(|master| master.add(order, pose.kind, [(pose.item, copies / *share)]));
            }
        }
        for pose in if bands.is_none() { poses(order) } else { Vec::new() } {
            let copies = f64::from(across(order, &pose, X));
            master.iter_mut().for_each(|master| master.add(order, pose.kind, [(pose.item, copies)]));
        }
        Self { master, bands, knapsack: Knapsack::default(), strips: Strips::default(), best: None }
    }

    /// Solves the LP and prices it. False when there is nothing more to gain, as when the LP is no better than `known`.
    pub fn round(&mut self, order: &Order, known: f64, meter: &mut Meter) -> Result<bool, Halt> {
        let Some(mut master) = self.master.take() else { return Ok(false) };
        if !master.solve(meter)? {
            return Ok(false);
        }
        let (mut holds, mut grew) = (Vec::new(), false);
        for kind in 0..order.kinds.len() {
            let (most, columns) = self.price(order, kind, &master, meter)?;
            holds.push(most);
            grew |= !columns.is_empty();
            columns.into_iter().for_each(|column| master.add(order, kind, column));
        }
        let tariff = Tariff::new(order, master.prices.clone(), holds);
        meter.spend(150 * order.items.len())?;
        let best = self.best.take().filter(|best| !tariff.beats(best)).unwrap_or(tariff);
        let open = master.loss - best.bound.max(known) > CLOSE * master.loss.abs()
            || !best.bound.is_finite()
            || master.is_short;
        (self.best, self.master) = (Some(best), (grew && open).then_some(master));
        Ok(self.master.is_some())
    }

    /// The most that a sheet of `kind` fetches, and columns that fetch more than it costs.
    fn price(
        &mut self,
        order: &Order,
        kind: usize,
        master: &Master,
        meter: &mut Meter,
    ) -> Result<(f64, Vec<Column>), Halt> {
        let (mut most, mut columns, sheet) = (0.0_f64, Vec::new(), order.kinds[kind].size);
        let pays = |column: &Column| {
            master.pays(kind, column.iter().map(|&(item, copies)| master.prices[item] * copies).sum())
        };
        if let Some((axis, shares)) = &self.bands {
            let own =
                &shares[shares.partition_point(|s| s.0.kind < kind)..shares.partition_point(|s| s.0.kind <= kind)];
            let width = |(pose, share): &(Pose, f64)| Width {
                width: pose.size[1 - axis],
                copies: across(order, pose, 1 - axis),
                price: master.prices[pose.item] / share,
            };
            let mut widths: Vec<Width> = own.iter().map(width).collect();
            for _ in 0..COLUMNS_A_ROUND {
                most = most.max(self.knapsack.solve(&widths, sheet[1 - axis], &[], EFFORT, meter)?);
                let taken = || self.knapsack.band.iter().enumerate().filter(|(_, copies)| **copies > 0);
                let mut column: Column =
                    taken().map(|(at, &copies)| (own[at].0.item, f64::from(copies) / own[at].1)).collect();
                column.dedup_by(|turned, straight| turned.0 == straight.0 && (straight.1 += turned.1, true).1);
                if !pays(&column) {
                    break;
                }
                taken().for_each(|(at, _)| widths[at].price = 0.0);
                columns.push(column);
            }
            return Ok((most, columns));
        }
        let need = Need::whole(order);
        for &way in &order.ways {
            let mut offers = need.offers(|item| master.prices[item]);
            for _ in 0..COLUMNS_A_ROUND / 3 {
                let (strips, value) = self.strips.solve(order, (sheet, way, true), &offers, meter)?;
                most = most.max(value);
                let counts = counts_of(&strips.into_iter().flat_map(|strip| strip.pieces).collect::<Vec<_>>());
                let column = counts.iter().map(|&(offer, copies)| (offers[offer].item, f64::from(copies))).collect();
                if !pays(&column) {
                    break;
                }
                counts.iter().for_each(|&(offer, _)| offers[offer].copies = 0);
                columns.push(column);
            }
        }
        Ok((most, columns))
    }
}

/// How many copies lie end to end along `axis`.
fn across(order: &Order, pose: &Pose, axis: usize) -> u32 {
    (order.kinds[pose.kind].size[axis] / pose.size[axis]).min(Len::from(order.items[pose.item].most)) as u32
}
