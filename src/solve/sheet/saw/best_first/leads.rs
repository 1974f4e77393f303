//! A canonical order for the strips of a row that spans the sheet, and what it takes off the row's promise.
//!
//! Such a row is the top of its layout, and its strips can be built in any order. Rank the items by falling price, and
//! let a strip's *lead* be the rank of its first item. If strips are added by rising lead, none after the latest holds an
//! item that ranks before its lead. The tables count the price of every copy as earned, so those of such items that the
//! row lacks are lost. Without this, every subset of a good layout's strips would be a block.

use crate::geometry::{Len, Size, X, Y};
use crate::solve::core::instance::{Instance, highest_first};
use crate::solve::sheet::saw::blocks::{Blocks, Pair};
use crate::solve::sheet::saw::gilmore_gomory::Tables;

/// Later ranks are not told apart: few strips lack so many items.
const MOST_RANKS: usize = 32;

struct Ranked {
    item: usize,
    most: u32,
    /// In the tables' whole numbers, rounded down.
    price: i64,
}

pub(super) struct Leads {
    ranking: Vec<Ranked>,
    /// On each axis, the least extent beside which no shape fits.
    pub spanning: Size,
}

impl Leads {
    pub fn new(instance: &Instance, tables: &Tables) -> Self {
        let price = |item: usize| instance.items[item].value * tables.scale - f64::from(tables.earnings[item]);
        let dearest = highest_first((0..instance.items.len()).map(price)).take(MOST_RANKS);
        // No promise exceeds an `i32`, so a higher price loses no more.
        let ranked = |item| Ranked { item, most: instance.items[item].most, price: i64::from(price(item) as i32) - 1 };
        let least =
            |axis: usize| instance.shapes.iter().map(|shape| shape.size[axis]).fold(instance.size[axis], Len::min);
        Self {
            ranking: dearest.map(ranked).take_while(|ranked| ranked.price > 0).collect(),
            spanning: [X, Y].map(|axis| instance.size[axis] - least(axis) + 1),
        }
    }

    /// What `pair`, which has this `size`, is sure to lose, up to an `i32`.
    pub fn loss(&self, blocks: &Blocks, pair: Pair, size: Size) -> i32 {
        let axis = usize::from(pair.axis);
        if size[1 - axis] < self.spanning[1 - axis] {
            return 0;
        }
        let parts = [pair.first as usize, pair.second as usize];
        // The lead of a row is behind us. Of two strips, the one with the later lead was added last.
        let mut is_led = parts.map(|part| blocks.list[part].is_row_along(axis));
        let mut loss = 0_i64;
        for ranked in &self.ranking {
            let copies = parts.map(|part| blocks.copies(part, ranked.item));
            is_led = [0, 1].map(|part| is_led[part] || copies[part] > 0);
            if is_led == [true; 2] || loss > i32::MAX.into() {
                break;
            }
            loss += ranked.price * i64::from(ranked.most - copies[0] - copies[1]);
        }
        i32::try_from(loss).unwrap_or(i32::MAX)
    }
}
