//! Which search gets the next slice of work. The only place that divides it.
//!
//! Each search has a share, by what the job is like and by whether it has paid lately. The one that is furthest behind
//! its share goes next. Slices grow with the work done, and nothing here knows the time limit, so a longer run
//! continues a shorter one.

use crate::solve::instance::{Instance, Packing};
use crate::solve::tune;

const SHORTEST_SLICE: u64 = 100_000;
/// Model IV in HiGHS takes seconds beyond this many shapes, and then seldom beats the area bound.
const MOST_SHAPES_TO_PRICE: usize = 400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    Beam,
    Proof,
    Refill,
    Prices,
    Scan,
}

const SEARCHES: [Search; 5] = [Search::Beam, Search::Proof, Search::Refill, Search::Prices, Search::Scan];

pub(super) struct Schedule {
    /// For each search: its usual share, the work it has had divided by its share, and when it last paid.
    shares: [f64; 5],
    served: [f64; 5],
    paid: [u64; 5],
}

impl Schedule {
    pub fn new(instance: &Instance, first: &Packing) -> Self {
        let (pieces, shapes) = (first.pieces.len() as f64, instance.shapes.len());
        let proof = tune(41, 4.0) * (tune(42, 14.0) / pieces).powi(4).clamp(0.005, 1.0);
        let prices = if shapes <= MOST_SHAPES_TO_PRICE { tune(43, 0.3) } else { 0.0 };
        let refill = tune(44, 1.0) * (pieces / 20.0).clamp(0.3, 2.0);
        let shares = [tune(45, 1.0), proof, refill, prices, proof * tune(26, 1.0)];
        // HiGHS needs a millisecond to start, by which time small jobs are over.
        Self { shares, served: [0.0, 0.0, 2e5, 3e6, 2e5], paid: [0; 5] }
    }

    /// The search that is due among those that are `ready`, and its slice, which is charged at once.
    pub fn next(&mut self, work: u64, ready: impl Fn(Search) -> bool) -> (Search, u64) {
        let due = SEARCHES.into_iter().filter(|&search| self.shares[search as usize] > 0.0 && ready(search));
        let search = due.min_by(|&a, &b| self.served[a as usize].total_cmp(&self.served[b as usize]));
        let search = search.unwrap_or(Search::Beam);
        let slice = match search {
            Search::Beam => (work as f64 * self.shares[0] / self.shares.iter().sum::<f64>() / tune(46, 8.0)) as u64,
            _ => (work / 16).min(50_000_000),
        };
        let slice = slice.max(SHORTEST_SLICE);
        self.charge(search, slice as f64, work);
        (search, slice)
    }

    /// Corrects the charge for a slice by what was really `spent`.
    pub fn report(&mut self, search: Search, (slice, spent): (u64, u64), paid: bool, work: u64) {
        self.charge(search, spent as f64 - slice as f64, work);
        if paid {
            self.paid[search as usize] = work;
        }
    }

    pub fn retire(&mut self, search: Search) {
        self.shares[search as usize] = 0.0;
    }

    fn charge(&mut self, search: Search, amount: f64, work: u64) {
        let paying = 4 * self.paid[search as usize] > work;
        self.served[search as usize] +=
            amount / (self.shares[search as usize] * if paying { tune(47, 2.0) } else { 1.0 });
    }
}
