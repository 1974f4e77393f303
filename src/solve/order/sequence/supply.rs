//! Makes a [`Line`] of what is left of an order.

use std::cmp::Reverse;

use super::limits::{Frame, Limits, Machine};
use super::line::{Line, Link, Plate};
use crate::geometry::{Rect, X, area, fits_within};
use crate::solve::core::random::Random;
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::racks;

/// Each chain costs every front some work. With more items than this outside racks, several share a chain.
const MOST_FREE_CHAINS: usize = 128;
/// Each level of priority is worth this share of the one before, which an `f64` resolves for about five levels.
const WORTH_OF_NEXT_LEVEL: f64 = 1e-3;
/// Where not all can be placed, the guide pays up to so many times more for what comes first.
const MOST_URGENCY: f64 = 2.0;
/// Sheets that cost this much more for their area than the cheapest are still tried first now and then.
const PRICE_NOISE: f64 = 0.15;

/// What one run of the beam works on.
pub(super) struct Supply<'a> {
    pub order: &'a Order,
    pub residual: &'a Residual,
    pub frame: Frame,
    /// Where the sheets are listed, those before this type have gone by.
    pub first_sheet_type: usize,
    /// No plan so far has met the demands.
    pub is_short: bool,
}

impl Supply<'_> {
    pub fn line(&self, random: &mut Random) -> Line {
        let machine = Machine { saw: self.order.saw.as_ref(), frame: self.frame };
        let limits = machine.limits(self.is_short && random.chance(0.5));
        let in_stock = (self.first_sheet_type..self.order.sheet_types.len()).filter(|&at| self.residual.stock[at] > 0);
        let plates = in_stock.map(|sheet_type| self.plate(sheet_type, &limits)).collect();
        let mut line = Line { limits, links: Vec::new(), chain_starts: vec![0], plates, arrivals: Vec::new() };
        let urgency = if self.is_short { MOST_URGENCY * random.fraction() } else { 0.0 };
        let value_rate = self.area_a_value();
        let racked = racks::chains(self.order);
        let racked_chains = racked.len();
        for (index, chain) in racked.into_iter().chain(self.free_chains()).enumerate() {
            for item in chain.into_iter().filter(|&item| self.copies(item) > 0) {
                match self.link(&machine, &line, item) {
                    Some(link) => line.links.extend(self.copies_of(link, urgency, value_rate)),
                    None if index < racked_chains => break,
                    None => {}
                }
            }
            if line.chain_starts.last() != Some(&(line.links.len() as u32)) {
                line.chain_starts.push(line.links.len() as u32);
            }
        }
        line.arrivals = self.arrivals(&line, random);
        line
    }

    /// The copies of `item` to place. Extras are left to the other searches.
    fn copies(&self, item: usize) -> u32 {
        copies(self.order, self.residual, item)
    }

    /// The items outside racks, the largest first, dealt out in turn.
    fn free_chains(&self) -> Vec<Vec<usize>> {
        let terms = &self.order.terms;
        let mut items: Vec<usize> =
            (0..terms.len()).filter(|&item| self.copies(item) > 0 && !self.order.is_racked(item)).collect();
        items.sort_by_key(|&item| (terms[item].level, Reverse(self.order.items[item].area() as u64)));
        let chains = items.len().min(MOST_FREE_CHAINS);
        (0..chains).map(|first| items[first..].iter().step_by(chains).copied().collect()).collect()
    }

    /// `None` if no plate takes `item`.
    fn link(&self, machine: &Machine, line: &Line, item: usize) -> Option<Link> {
        let mut shapes = self.order.items[item].sizes().filter_map(|size| {
            let inner_axis = self.order.inner_axis(item, size).map(|axis| usize::from(axis != self.frame.axis));
            let shape = machine.shape(&line.limits, self.frame.map(size), inner_axis)?;
            line.plates.iter().any(|plate| fits_within(shape.size, plate.room)).then_some(shape)
        });
        let area = self.order.items[item].area();
        Some(Link { item, shapes: [Some(shapes.next()?), shapes.next()], area, worth: 0.0, price: area })
    }

    /// The area of all copies for each unit of their value.
    fn area_a_value(&self) -> f64 {
        let total = |each: &dyn Fn(usize) -> f64| -> f64 {
            (0..self.order.items.len()).map(|item| each(item) * f64::from(self.copies(item))).sum()
        };
        let value = total(&|item| self.order.items[item].value);
        if value > 0.0 { total(&|item| self.order.items[item].area()) / value } else { 0.0 }
    }

    /// Each copy with its worth and price. The demanded ones come first.
    fn copies_of(&self, link: Link, urgency: f64, value_rate: f64) -> impl Iterator<Item = Link> + use<> {
        let terms = &self.order.terms[link.item];
        let demanded = self.residual.least(self.order, link.item);
        let maximises_value = self.order.objective.maximises_value();
        let valued = if maximises_value { self.order.items[link.item].value * value_rate } else { 0.0 };
        let base = if maximises_value { valued } else { link.area };
        let optional = Link { worth: valued * WORTH_OF_NEXT_LEVEL.powi(2), price: base, ..link };
        let demand = Link {
            worth: optional.worth + link.area * WORTH_OF_NEXT_LEVEL.powi(terms.level.min(5) as i32),
            price: base + link.area * urgency / (1 + terms.level) as f64,
            ..link
        };
        (0..self.copies(link.item)).map(move |copy| if copy < demanded { demand } else { optional })
    }

    fn plate(&self, sheet_type: usize, limits: &Limits) -> Plate {
        let sheet = &self.order.sheet_types[sheet_type];
        // The blade runs beside a piece, so a defect that it must miss keeps the pieces a kerf away.
        let margin = self.order.saw.as_ref().filter(|_| limits.spares_defects).map_or(0, |saw| saw.kerf);
        let on_the_line = |defect: &Rect| Rect {
            low: self.frame.map(defect.low).map(|low| low - margin),
            high: self.frame.map(defect.high).map(|high| high + margin),
        };
        let defects = sheet.blank.as_ref().map_or(&sheet.defects[..], |blank| blank.defects());
        let mut defects: Vec<Rect> = defects.iter().map(on_the_line).collect();
        defects.sort_unstable_by_key(|defect| defect.low[X]);
        let size = sheet.blank.as_ref().map_or(sheet.room, |blank| blank.size);
        Plate { sheet_type, size: self.frame.map(size), room: self.frame.map(sheet.room), defects }
    }

    /// The plates in the order of the job, or else about by their price for an area.
    fn arrivals(&self, line: &Line, random: &mut Random) -> Vec<usize> {
        let stock = |plate: usize| self.residual.stock[line.plates[plate].sheet_type].min(line.links.len() as u64);
        let mut plates: Vec<usize> = (0..line.plates.len()).collect();
        let mut arrivals = Vec::new();
        if !self.order.listed {
            let price = |plate: &Plate| {
                let sheet = &self.order.sheet_types[plate.sheet_type];
                self.order.usual_price(plate.sheet_type) / sheet.usable.max(1.0)
                    * (1.0 + PRICE_NOISE * random.fraction())
            };
            let prices: Vec<f64> = line.plates.iter().map(price).collect();
            plates.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));
            // The beam never comes back to a plate that it has passed over. So one that is too small for some piece
            // takes turns with the largest.
            let takes = |plate: usize, link: &Link| {
                link.shapes.iter().flatten().any(|shape| fits_within(shape.size, line.plates[plate].room))
            };
            let roomiest = plates.iter().copied().max_by(|&a, &b| {
                let room = |plate: usize| area(line.plates[plate].room) * stock(plate) as f64;
                room(a).total_cmp(&room(b))
            });
            let Some(roomiest) = roomiest else { return arrivals };
            let mut spare = stock(roomiest);
            for plate in plates {
                let takes_all = stock(plate) == 1 || line.links.iter().all(|link| takes(plate, link));
                let copies = if plate == roomiest { std::mem::take(&mut spare) } else { stock(plate) };
                for _ in 0..copies {
                    arrivals.push(plate);
                    if !takes_all && spare > 0 {
                        spare -= 1;
                        arrivals.push(roomiest);
                    }
                }
                if arrivals.len() > 2 * line.links.len() + line.plates.len() {
                    break;
                }
            }
            return arrivals;
        }
        for plate in plates {
            // Once there are enough, one of each is left for the pieces that fit no earlier one.
            let copies = if arrivals.len() < 2 * line.links.len() { stock(plate) } else { 1 };
            arrivals.extend((0..copies).map(|_| plate));
        }
        arrivals
    }
}

/// The copies of `item` that a line for `residual` has.
pub(super) fn copies(order: &Order, residual: &Residual, item: usize) -> u32 {
    if order.objective.maximises_value() { residual.most[item] } else { residual.least(order, item) }
}
