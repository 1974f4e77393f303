//! The first layout, in O(n log n): fill the lowest step of the outline with the piece that fits it best.
//!
//! Pieces that the area bound takes come before the others. Among those, one that fills the step or levels with its
//! neighbour comes first, and then the largest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::contour::Contour;
use crate::geometry::{Len, Rect, Size, X, Y};
use crate::solve::control::{Halt, Meter};
use crate::solve::instance::{Instance, Piece};

const GONE: usize = usize::MAX;

/// The shapes sorted by one side and then the other, with the best rank in any range of them.
struct Index {
    keys: Vec<Size>,
    /// A tree of minima; the leaves are the second half.
    ranks: Vec<usize>,
    leaf_of: Vec<usize>,
}

impl Index {
    fn new(by_rank: &[Size], first: usize) -> Self {
        let mut order: Vec<_> = by_rank.iter().enumerate().map(|(rank, s)| ([s[first], s[1 - first]], rank)).collect();
        order.sort_unstable();
        let count = order.len();
        let (mut ranks, mut leaf_of) = (vec![GONE; 2 * count], vec![0; count]);
        for (at, &(_, rank)) in order.iter().enumerate() {
            (ranks[count + at], leaf_of[rank]) = (rank, count + at);
        }
        (1..count).rev().for_each(|node| ranks[node] = ranks[2 * node].min(ranks[2 * node + 1]));
        Self { keys: order.into_iter().map(|(key, _)| key).collect(), ranks, leaf_of }
    }

    fn remove(&mut self, rank: usize) {
        let mut node = self.leaf_of[rank];
        self.ranks[node] = GONE;
        while node > 1 {
            node /= 2;
            self.ranks[node] = self.ranks[2 * node].min(self.ranks[2 * node + 1]);
        }
    }

    fn best(&self, from: Size, to: Size) -> usize {
        let mut start = self.keys.len() + self.keys.partition_point(|&key| key < from);
        let mut end = self.keys.len() + self.keys.partition_point(|&key| key <= to);
        let mut best = GONE;
        while start < end {
            best = best.min(self.ranks[start]).min(self.ranks[end - 1]);
            (start, end) = (start.div_ceil(2), end / 2);
        }
        best
    }
}

/// The shapes from the first choice to the last, and how many of them the area bound takes.
fn ranking(instance: &Instance) -> (Vec<usize>, usize) {
    let (mut room, mut wanted) = (instance.usable_area(), vec![false; instance.items.len()]);
    let mut least_density = 0.0;
    for index in instance.by_density() {
        let item = &instance.items[index];
        if room > 0.0 {
            least_density = item.density() * (1.0 - 1e-9);
        }
        wanted[index] = item.density() >= least_density;
        room -= item.area() * f64::from(item.most);
    }
    let mut order: Vec<usize> = (0..instance.shapes.len()).collect();
    order.sort_by_cached_key(|&index| {
        let shape = instance.shapes[index];
        let item = &instance.items[shape.item];
        let urgency = if wanted[shape.item] { u8::from(item.density() < 1.01 * least_density) } else { 2 };
        (urgency, Reverse(2 * shape.size[Y] + shape.size[X]))
    });
    (order, instance.shapes.iter().filter(|shape| wanted[shape.item]).count())
}

/// Appends to `pieces`, which are a valid layout whenever it halts.
pub(crate) fn best_fit(instance: &Instance, pieces: &mut Vec<Piece>, meter: &mut Meter) -> Result<(), Halt> {
    meter.check()?;
    let [length, width] = instance.size;
    let (order, wanted) = ranking(instance);
    let sizes: Vec<Size> = order.iter().map(|&shape| instance.shapes[shape].size).collect();
    meter.check()?;
    let mut indices = [X, Y].map(|axis| Index::new(&sizes, axis));
    let mut tallest_last: Vec<usize> = (0..sizes.len()).collect();
    tallest_last.sort_unstable_by_key(|&rank| sizes[rank][Y]);
    let mut left: Vec<u32> = instance.items.iter().map(|item| item.most).collect();
    let (mut contour, mut lowest) = (Contour::new(length), BinaryHeap::from([Reverse((0, 0))]));
    meter.spend(200 * sizes.len())?;

    while let Some(Reverse((y, x))) = lowest.pop() {
        meter.spend(200 + instance.defects.len())?;
        if y >= width || contour.step_at(x) != (x, y) {
            continue;
        }
        while let Some(rank) = tallest_last.pop_if(|rank| y + sizes[*rank][Y] > width) {
            indices.iter_mut().for_each(|index| index.remove(rank));
        }
        let (end, right) = contour.step_after(x);
        let (walls, gap) = ([contour.height_at(x - 1), right].map(|wall| wall.min(width) - y), end - x);
        let (on_the_left, wall, brim) = (walls[0] >= walls[1], walls[0].max(walls[1]), walls[0].min(walls[1]));
        let mut raise = |from: Len, to: Len, height: Len| {
            contour.set(from, to, height);
            lowest.extend([x, from, to].map(|at| contour.step_at(at)).map(|(x, y)| Reverse((y, x))));
        };

        let any = indices[X].best([0, 0], [gap, Len::MAX]);
        if any == GONE {
            raise(x, end, y + brim);
            continue;
        }
        let snug = [
            (X, [gap, wall], [gap, wall]),
            (X, [gap, brim], [gap, brim]),
            (X, [gap, 0], [gap, Len::MAX]),
            (Y, [wall, 0], [wall, gap]),
        ];
        let as_wanted = |&rank: &usize| rank != GONE && (rank < wanted || any >= wanted);
        let rank = snug.iter().map(|&(axis, from, to)| indices[axis].best(from, to)).find(as_wanted).unwrap_or(any);
        let (item, size) = (instance.shapes[order[rank]].item, sizes[rank]);
        if left[item] == 0 {
            indices.iter_mut().for_each(|index| index.remove(rank));
            lowest.push(Reverse((y, x)));
            continue;
        }

        let copies = (gap / size[X]).min(left[item].into());
        let row = Rect::at([if on_the_left { x } else { end - copies * size[X] }, y], [copies * size[X], size[Y]]);
        if let Some(defect) = instance.defects.iter().filter(|d| d.overlaps(&row)).min_by_key(|d| d.high[Y]) {
            // What lies below the defect is left to later searches.
            let from = defect.low[X].min(defect.high[X] - 1).max(x);
            let column = Rect { low: [from, y], high: [defect.high[X].min(end), row.high[Y]] };
            let tops = instance.defects.iter().filter(|other| other.overlaps(&column)).map(|other| other.high[Y]);
            raise(from, column.high[X], tops.fold(defect.high[Y], Len::max).min(width));
            continue;
        }
        pieces.extend((0..copies).map(|copy| Piece { item, rect: Rect::at([row.low[X] + copy * size[X], y], size) }));
        left[item] -= copies as u32;
        raise(row.low[X], row.high[X], row.high[Y]);
        meter.spend(10 * copies as usize)?;
    }
    Ok(())
}
