//! What the scan knows before it starts: each shape's loss, and the least loss of filling a gap.

use crate::geometry::{Len, Size, X, Y, area, turned};
use crate::solve::bands::{FLOAT_MARGIN, extend_row};
use crate::solve::instance::Instance;
use crate::solve::sheet::fit::key;
use crate::solve::tune;

const MOST_SHAPES: usize = 400;
const CELLS: u32 = 512;

/// A shape, turned so that the scan runs along its length.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub length: Len,
    pub height: Len,
    pub shape: usize,
    pub item: usize,
    pub value: f64,
    /// By how much it is worth less than its area, for each unit of its length. Losses are measured in area.
    pub loss_rate: f64,
    /// The least length of this kind and the later ones.
    pub shortest: Len,
    pub key: u128,
}

/// An item that is worth more than its area. Leaving a copy out loses `gain`.
pub(super) struct Prize {
    pub item: usize,
    pub gain: f64,
    /// The least of each side over its shapes.
    pub size: Size,
}

/// For each gap: the most of it that pieces can fill, with a piece that has a loss counting for less.
struct Fills {
    table: Vec<f64>,
    cells: usize,
    shift: u32,
}

impl Fills {
    /// Row `k` is for the last `k` of `pieces`, each a width, a share of it that counts, and a number of copies.
    fn new(capacity: Len, pieces: impl DoubleEndedIterator<Item = (Len, f64, u32)>) -> Self {
        let shift = (Len::BITS - capacity.leading_zeros()).saturating_sub(CELLS.ilog2());
        let cells = (capacity >> shift) as usize + 1;
        let (mut row, mut next) = (vec![0.0; cells], vec![0.0; cells]);
        let mut table = row.clone();
        for (width, share, mut left) in pieces.rev() {
            let mut copies = 1;
            while left > 0 && width * Len::from(copies) <= capacity {
                let bundle = width * Len::from(copies);
                extend_row(&row, &mut next, (bundle >> shift) as usize, bundle as f64 * share);
                std::mem::swap(&mut row, &mut next);
                left -= copies;
                copies = left.min(copies.saturating_mul(2));
            }
            table.extend_from_slice(&row);
        }
        Self { table, cells, shift }
    }

    #[inline]
    fn loss(&self, row: usize, gap: Len) -> f64 {
        let loss = gap as f64 - self.table[row * self.cells + (gap >> self.shift) as usize];
        if loss > 0.0 { loss } else { 0.0 }
    }
}

pub(crate) struct Stock {
    pub(super) size: Size,
    /// Tallest first.
    pub(super) kinds: Vec<Kind>,
    /// Longest first.
    pub(super) prizes: Vec<Prize>,
    /// The price of area, and the bound at that price.
    price: f64,
    bound: f64,
    columns: Fills,
    rows: Fills,
}

impl Stock {
    /// For layouts worth at least `cutoff`. `None` where area is not scarce or too many shapes could take part.
    pub fn new(instance: &Instance, cutoff: f64) -> Option<Self> {
        let (items, mut room) = (&instance.items, area(instance.size));
        let critical = instance.by_density().into_iter().find(|&index| {
            room -= items[index].area() * f64::from(items[index].most);
            room <= tune(19, 0.0) * area(instance.size)
        });
        let price = critical.map(|index| items[index].density()).filter(|&price| price > 0.0)?;
        let gain = |item: usize| items[item].value / price - items[item].area();
        let gains: f64 = (0..items.len()).map(|item| gain(item).max(0.0) * f64::from(items[item].most)).sum();
        let bound = price * (area(instance.size) + gains) * (1.0 + 8.0 * FLOAT_MARGIN);

        let sheet = instance.size;
        let shapes =
            || instance.shapes.iter().enumerate().filter(|(_, shape)| bound + price * gain(shape.item) >= cutoff);
        let share = |axis: usize| shapes().map(|(_, shape)| shape.size[axis] as f64 / sheet[axis] as f64).sum::<f64>();
        let transposed = (share(X) > share(Y)) == (tune(24, 1.0) > 0.0);
        let frame = |size: Size| if transposed { turned(size) } else { size };
        let kind = |(index, shape): (usize, &crate::solve::instance::Shape)| {
            let ([length, height], item) = (frame(shape.size), shape.item);
            let (loss_rate, key) = ((-gain(item)).max(0.0) / length as f64, key(index as Len, 0, 7));
            Kind { length, height, shape: index, item, value: items[item].value, loss_rate, shortest: length, key }
        };
        let mut kinds: Vec<Kind> = shapes().map(kind).take(MOST_SHAPES + 1).collect();
        if kinds.len() > MOST_SHAPES {
            return None;
        }
        kinds.sort_by_key(|kind| (-kind.height, -kind.length));
        (1..kinds.len()).rev().for_each(|at| kinds[at - 1].shortest = kinds[at - 1].length.min(kinds[at].shortest));

        let prize = |item: usize| {
            let size = [X, Y].map(|axis| items[item].sizes().map(|size| frame(size)[axis]).fold(Len::MAX, Len::min));
            Prize { item, gain: gain(item), size }
        };
        let mut prizes: Vec<Prize> =
            (0..items.len()).filter(|&item| gain(item) > 1e-9 * items[item].area()).map(prize).collect();
        prizes.sort_by_key(|prize| -prize.size[X]);

        let size = frame(sheet);
        let [rows, columns] = [X, Y].map(|axis| {
            let piece = |kind: &Kind| {
                ([kind.length, kind.height][axis], 1.0 - kind.loss_rate / kind.height as f64, items[kind.item].most)
            };
            Fills::new(size[axis], kinds.iter().map(piece))
        });
        Some(Self { size, kinds, prizes, price, bound, columns, rows })
    }

    /// The work that `new` has taken.
    pub fn work(&self) -> usize {
        5_000 + self.columns.table.len() + self.rows.table.len()
    }

    /// The most that a layout worth `cutoff` can lose.
    pub(super) fn budget(&self, cutoff: f64) -> f64 {
        (self.bound - cutoff) / self.price
    }

    /// The least loss, for each unit of length, in a `gap` of a column that kinds from `first` on may fill.
    #[inline]
    pub(super) fn column_loss(&self, first: usize, gap: Len) -> f64 {
        self.columns.loss(self.kinds.len() - first, gap)
    }

    /// The least loss, for each unit of height, in a row that is free from `x` on.
    #[inline]
    pub(super) fn row_loss(&self, x: Len) -> f64 {
        self.rows.loss(self.kinds.len(), self.size[X] - x)
    }
}
