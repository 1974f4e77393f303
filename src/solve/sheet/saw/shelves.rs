//! The shelf heuristic, in O(n log n): first-fit decreasing height (Coffman, Garey, Johnson and Tarjan 1980), with every
//! hole that a shelf leaves filled in the same way by the next stage.
//!
//! A strip of the first stage opens with the thickest shape that is left, and each hole takes the shape that comes
//! nearest to filling it across. A shape that would lie on a defect gives way to one that ends before it.

use crate::geometry::{Len, Rect, Size, X, Y, area};
use crate::solve::core::instance::{Item, Piece, highest_first};
use crate::solve::core::random::Random;
use crate::solve::cut::{CutTree, Hole, Remainder, Splitter, Stages, TreeBuilder};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::sheet::penalised::Penalised;

/// The other side of a shape that is not on offer.
const GONE: Len = Len::MAX;
/// So many shapes of a tier are tried in a hole where the rules refuse the first. It bounds the work for each piece.
const SHAPES_TRIED: usize = 8;
/// So many times the room is cut back before a defect, each time in two ways.
const DEFECTS_AVOIDED: u32 = 3;
/// Items this close to the critical value per area are worth taking for a better fit.
pub(crate) const NEARLY_AS_DENSE: f64 = 0.97;
/// Less noise than this would be lost in [`NEARLY_AS_DENSE`].
const LEAST_BLUR: f64 = 0.02;

/// Copies of one item that are equally urgent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lot {
    pub item: usize,
    /// A hole takes a lot of a later tier only if none of an earlier one fits. There should be few tiers.
    pub tier: usize,
    pub left: u32,
    /// It is on offer only once this lot is used up, as in a rack. Each lot has at most one follower.
    pub after: Option<usize>,
    /// A copy is a block with cuts of its own, which divide this axis of the item as it is given.
    pub divided: Option<usize>,
}

impl Lot {
    pub fn new(item: usize, tier: usize, left: u32) -> Self {
        Self { item, tier, left, after: None, divided: None }
    }
}

#[derive(Clone, Copy)]
struct Shape {
    size: Size,
    lot: usize,
}

/// Shapes by their side along one axis, with the least other side in any range of them.
struct Index {
    axis: usize,
    shapes: Vec<Shape>,
    /// A segment tree of minima; the leaves are the second half.
    others: Vec<Len>,
}

impl Index {
    fn key(shape: &Shape, axis: usize) -> impl Ord + use<> {
        (shape.size[axis], shape.size[1 - axis], shape.lot)
    }

    fn new(mut shapes: Vec<Shape>, axis: usize, is_on_offer: impl Fn(usize) -> bool) -> Self {
        shapes.sort_unstable_by_key(|shape| Self::key(shape, axis));
        let leaves = shapes.len().next_power_of_two();
        let mut others = vec![GONE; 2 * leaves];
        for (other, shape) in others[leaves..].iter_mut().zip(&shapes).filter(|(_, shape)| is_on_offer(shape.lot)) {
            *other = shape.size[1 - axis];
        }
        for node in (1..leaves).rev() {
            others[node] = others[2 * node].min(others[2 * node + 1]);
        }
        Self { axis, shapes, others }
    }

    fn set_on_offer(&mut self, shape: Shape, on_offer: bool) {
        let place = self.shapes.partition_point(|other| Self::key(other, self.axis) < Self::key(&shape, self.axis));
        let mut node = self.others.len() / 2 + place;
        self.others[node] = if on_offer { shape.size[1 - self.axis] } else { GONE };
        while node > 1 {
            node /= 2;
            self.others[node] = self.others[2 * node].min(self.others[2 * node + 1]);
        }
    }

    /// The shapes that fit `room`, the last first.
    fn fitting(&self, room: Size) -> impl Iterator<Item = Shape> {
        let mut end = self.shapes.partition_point(|shape| shape.size[self.axis] <= room[self.axis]);
        std::iter::from_fn(move || {
            end = self.last_before(end, room[1 - self.axis])?;
            Some(self.shapes[end])
        })
    }

    /// The last place before `end` whose other side is at most `room`.
    fn last_before(&self, end: usize, room: Len) -> Option<usize> {
        let leaves = self.others.len() / 2;
        let mut node = leaves + end.checked_sub(1)?;
        while self.others[node] > room {
            // Up while it is a left child, and then to the subtree on its left.
            node = (node >> node.trailing_zeros()) - 1;
            if node == 0 {
                return None;
            }
        }
        while node < leaves {
            node = 2 * node + usize::from(self.others[2 * node + 1] <= room);
        }
        Some(node - leaves)
    }
}

/// The copies that are left to cut. They outlast a sheet, so a whole order takes O(n log n).
pub(crate) struct Shelves<'a> {
    items: &'a [Item],
    lots: Vec<Lot>,
    followers: Vec<Option<usize>>,
    tiers: Vec<[Index; 2]>,
}

/// What to do with a hole.
enum Choice {
    Place {
        piece: Piece,
        remainder: Remainder,
    },
    /// Nothing fits before this defect.
    Pass(Rect),
}

impl Choice {
    fn area(&self) -> f64 {
        if let Self::Place { piece, .. } = self { area(piece.rect.size()) } else { 0.0 }
    }
}

impl<'a> Shelves<'a> {
    pub fn new(items: &'a [Item], lots: Vec<Lot>) -> Self {
        let mut followers = vec![None; lots.len()];
        let mut shapes = vec![Vec::new(); lots.iter().map(|lot| lot.tier + 1).max().unwrap_or(0)];
        for (index, lot) in lots.iter().enumerate() {
            shapes[lot.tier].extend(items[lot.item].sizes().map(|size| Shape { size, lot: index }));
            if let Some(before) = lot.after {
                followers[before] = Some(index);
            }
        }
        let mut shelves = Self { items, lots, followers, tiers: Vec::new() };
        let indices =
            |shapes: &Vec<Shape>| [X, Y].map(|axis| Index::new(shapes.clone(), axis, |lot| shelves.is_on_offer(lot)));
        shelves.tiers = shapes.iter().map(indices).collect();
        shelves
    }

    pub fn lots(&self) -> &[Lot] {
        &self.lots
    }

    pub fn is_on_offer(&self, lot: usize) -> bool {
        let Lot { left, after, .. } = self.lots[lot];
        left > 0 && after.is_none_or(|before| self.lots[before].left == 0)
    }

    pub fn set_left(&mut self, lot: usize, left: u32) {
        let changes_the_offer = (self.lots[lot].left > 0) != (left > 0);
        self.lots[lot].left = left;
        if changes_the_offer {
            self.update(lot);
            if let Some(follower) = self.followers[lot] {
                self.update(follower);
            }
        }
    }

    fn update(&mut self, lot: usize) {
        let on_offer = self.is_on_offer(lot);
        let Lot { item, tier, .. } = self.lots[lot];
        for size in self.items[item].sizes() {
            self.tiers[tier].iter_mut().for_each(|index| index.set_on_offer(Shape { size, lot }, on_offer));
        }
    }

    /// Takes the copies for one sheet, in the order of its tree. The pieces name lots, not items.
    pub fn fill(
        &mut self,
        size: Size,
        defects: &[Rect],
        splitter: Splitter,
        meter: &mut Meter,
    ) -> Result<CutTree, Halt> {
        let mut tree = TreeBuilder::default();
        self.fill_into(&mut tree, size, defects, splitter, meter)?;
        Ok(tree.finish(splitter.stages))
    }

    /// As [`Self::fill`]. After a halt, `tree` has the layout so far.
    pub fn fill_into(
        &mut self,
        tree: &mut TreeBuilder,
        size: Size,
        defects: &[Rect],
        splitter: Splitter,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let mut holes = vec![Hole::of_sheet(size)];
        while let Some(hole) = holes.pop() {
            meter.spend(250)?;
            tree.cut(hole.stage);
            let remainder = match self.choose(hole, splitter.room(hole), defects, splitter, DEFECTS_AVOIDED, meter) {
                Some(Choice::Place { piece, remainder }) => {
                    tree.push(piece);
                    self.set_left(piece.item, self.lots[piece.item].left - 1);
                    remainder
                }
                Some(Choice::Pass(defect)) => past(hole, &defect, splitter),
                None => continue,
            };
            holes.extend(remainder.into_iter().rev().flatten());
        }
        Ok(())
    }

    /// For the part of `hole` that lies within `room` of its corner.
    fn choose(
        &self,
        hole: Hole,
        room: Size,
        defects: &[Rect],
        splitter: Splitter,
        retries: u32,
        meter: &mut Meter,
    ) -> Option<Choice> {
        let along = splitter.stages.axis(hole.stage);
        let by = if hole.stage == 1 { along } else { 1 - along };
        let mut shapes = self.tiers.iter().flat_map(|tier| tier[by].fitting(room).take(SHAPES_TRIED));
        let (piece, remainder) = shapes.find_map(|shape| self.place(shape, hole, splitter))?;
        meter.charge(defects.len());
        let end = piece.rect.high[along];
        let must_miss = splitter.rules.is_some_and(|rules| !rules.cut_through_defects) && end < hole.rect.high[along];
        let cut = must_miss.then(|| hole.rect.between(along, end, end));
        let is_hit = |defect: &&Rect| defect.overlaps(&piece.rect) || cut.is_some_and(|cut| defect.overlaps(&cut));
        let hit = defects.iter().filter(is_hit);
        let Some(defect) = hit.min_by_key(|defect| defect.low[along]) else {
            return Some(Choice::Place { piece, remainder });
        };
        let mut best = Choice::Pass(*defect);
        for axis in [along, 1 - along].into_iter().filter(|_| retries > 0) {
            meter.charge(150);
            let mut less = room;
            less[axis] = defect.low[axis] - hole.rect.low[axis];
            let smaller = self.choose(hole, less, defects, splitter, retries - 1, meter);
            best = smaller.filter(|smaller| smaller.area() > best.area()).unwrap_or(best);
        }
        Some(best)
    }

    /// `shape` in the corner of `hole`, if the rules allow it.
    fn place(&self, shape: Shape, hole: Hole, splitter: Splitter) -> Option<(Piece, Remainder)> {
        let lot = &self.lots[shape.lot];
        let stages = splitter.stages;
        let level = match lot.divided {
            None => stages.footprint(shape.size).level,
            Some(axis) if shape.size == self.items[lot.item].size => stages.joined(stages.last, axis)?,
            Some(axis) => stages.joined(stages.last, 1 - axis)?,
        };
        let rect = Rect::at(hole.rect.low, shape.size);
        Some((Piece { item: shape.lot, rect }, splitter.split(hole, rect, level)?))
    }
}

/// Gives up the corner of `hole` as far as the far corner of `defect`.
fn past(hole: Hole, defect: &Rect, splitter: Splitter) -> Remainder {
    let high = [X, Y].map(|axis| defect.high[axis].min(hole.rect.high[axis]));
    let waste = Rect { low: hole.rect.low, high };
    // Waste needs no trimming, and no rule limits its size.
    let stages = Stages { exact: false, ..splitter.stages };
    Splitter::by_stages(stages).split(hole, waste, stages.footprint(waste.size()).level).unwrap_or_default()
}

/// A layout of one sheet. Demanded copies go first, then the densest that the area has room for, then the others.
///
/// With `random`, the densities are blurred, so that each call chooses other items. A halt leaves a valid layout.
pub(super) fn lay_out(
    penalised: &Penalised,
    stages: Stages,
    random: Option<&mut Random>,
    meter: &mut Meter,
) -> CutTree {
    let instance = &penalised.instance;
    let mut densities: Vec<f64> = instance.items.iter().map(Item::density).collect();
    if let Some(random) = random {
        let blur = random.between(LEAST_BLUR, 1.0);
        densities.iter_mut().for_each(|density| *density *= 1.0 + blur * random.fraction());
    }
    let mut lots: Vec<Lot> =
        instance.items.iter().zip(0..).map(|(item, index)| Lot::new(index, 0, item.most)).collect();
    let mut room = area(instance.size);
    let mut critical = 0.0;
    for index in highest_first(densities.iter().copied()) {
        if room > 0.0 {
            critical = densities[index];
        }
        room -= instance.items[index].area() * f64::from(lots[index].left);
        if !penalised.is_demanded(index) {
            lots[index].tier = if densities[index] >= NEARLY_AS_DENSE * critical { 1 } else { 2 };
        }
    }
    meter.charge(1_000 + 400 * lots.len());
    let mut tree = TreeBuilder::default();
    let splitter = Splitter::by_stages(stages);
    let _ = Shelves::new(&instance.items, lots).fill_into(&mut tree, instance.size, &instance.defects, splitter, meter);
    tree.finish(stages)
}
