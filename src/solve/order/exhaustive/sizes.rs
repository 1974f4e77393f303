//! The least sizes of a piece from which a saw can cut a set of parts: Pareto fronts, by a programme over subsets.
//!
//! A piece in stage k is one strip, or a strip and the rest of the row. A strip of stage k is a piece in stage k + 1.
//! The programme knows the stages, the widths of strips, the order of racks, and the simplest limits on cuts. It leaves
//! out whatever depends on places or on waste: defects, pins, matches and slivers. So it is a relaxation: a piece that
//! is smaller than every size of the front cannot yield the set, nor any set that contains it.

use std::sync::Arc;

use super::question::Parts;
use super::set::{Memo, Set};
use crate::geometry::{Len, Size, X, Y, exact_area, fits_within};
use crate::solve::cut::SawRules;
use crate::solve::runtime::control::{Halt, Meter};

/// Each stage that is told apart multiplies the work, and small jobs rarely feel a later limit.
const MOST_STAGES: u32 = 6;
/// Stands for every stage from which on nothing limits the cuts.
const UNLIMITED: u32 = u32::MAX;
const ANY_STAGE: Stage = Stage { number: UNLIMITED, axis: X };
const SPLIT_WORK: usize = 90;
const JOIN_WORK: usize = 12;
/// A front's entry in the map, with the map's slack, and its allocation.
const FRONT_BYTES: usize = 200;

/// Ascending on x, and so descending on y.
#[derive(Clone, Default)]
pub(super) struct Front(Arc<[Size]>);

impl Front {
    /// The least size on `axis` within `room`.
    pub fn least(&self, axis: usize, room: Size) -> Option<Len> {
        let mut fitting = self.0.iter().filter(|&&size| fits_within(size, room));
        let least = if axis == X { fitting.next() } else { fitting.next_back() };
        least.map(|size| size[axis])
    }

    /// Its sizes, from the least on `axis` upwards.
    fn nth(&self, axis: usize, index: usize) -> Option<Size> {
        let index = if axis == X { index } else { self.0.len().checked_sub(index + 1)? };
        self.0.get(index).copied()
    }
}

/// A stage, and the axis that it divides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    pub number: u32,
    pub axis: usize,
}

impl Stage {
    pub fn next(self) -> Self {
        Self { number: self.number + 1, axis: 1 - self.axis }
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    set: Set,
    stage: Stage,
    is_strip: bool,
}

/// The fronts within one sheet, worked out as they are asked for. The recursion is as deep as the set is large.
pub(super) struct Sizes {
    rules: SawRules,
    parts: Arc<Parts>,
    sheet: Size,
    /// The last stage that is told apart.
    last: u32,
    fronts: Memo<Key, Front>,
    bytes: usize,
}

impl Sizes {
    pub fn new(rules: SawRules, parts: Arc<Parts>, sheet: Size) -> Self {
        let limited = (rules.stage_limits.len() as u32).min(MOST_STAGES);
        let last = limited.max(rules.max_stages.filter(|&last| last <= MOST_STAGES).unwrap_or(0));
        Self { rules, parts, sheet, last, fronts: Memo::default(), bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Of a piece that `stage` is about to cut, or is cutting.
    pub fn row(&mut self, stage: Stage, set: Set, meter: &mut Meter) -> Result<Front, Halt> {
        if stage.number > self.last && !self.rules.has_stage(stage.number, set.len()) && set.len() > 1 {
            return Ok(Front::default());
        }
        let stage = if stage.number > self.last { ANY_STAGE } else { stage };
        self.front(Key { set, stage, is_strip: false }, meter)
    }

    /// Of a piece as `stage` leaves it.
    pub fn strip(&mut self, stage: Stage, set: Set, meter: &mut Meter) -> Result<Front, Halt> {
        if stage.number > self.last {
            return self.row(stage.next(), set, meter);
        }
        self.front(Key { set, stage, is_strip: true }, meter)
    }

    fn front(&mut self, key: Key, meter: &mut Meter) -> Result<Front, Halt> {
        if let Some(front) = self.fronts.get(&key) {
            return Ok(front.clone());
        }
        let Key { set, stage, is_strip } = key;
        let mut sizes = Vec::new();
        if self.parts.area(set) <= exact_area(self.sheet) {
            match stage.number {
                UNLIMITED => self.add_unlimited(set, &mut sizes, meter)?,
                _ if is_strip => self.add_strips(stage, set, &mut sizes, meter)?,
                _ => self.add_rows(stage, set, &mut sizes, meter)?,
            }
        }
        self.bytes += FRONT_BYTES + size_of_val(&sizes[..]);
        let front = Front(sizes.into());
        self.fronts.insert(key, front.clone());
        meter.spend(3 * SPLIT_WORK).map(|()| front)
    }

    fn add_unlimited(&mut self, set: Set, sizes: &mut Vec<Size>, meter: &mut Meter) -> Result<(), Halt> {
        if let Some(item) = set.first().filter(|_| set.len() == 1) {
            self.parts.0[item].sizes().for_each(|size| self.insert(sizes, size));
        }
        let key = |set: Set| Key { set, stage: ANY_STAGE, is_strip: false };
        for first in self.splits(set) {
            let near = self.front(key(first), meter)?;
            let far = self.front(key(set - first), meter)?;
            for axis in [X, Y] {
                meter.charge(self.join(sizes, [&near, &far], axis, false));
            }
        }
        Ok(())
    }

    fn add_strips(&mut self, stage: Stage, set: Set, sizes: &mut Vec<Size>, meter: &mut Meter) -> Result<(), Halt> {
        let limits = self.rules.strip_limits(stage.number);
        for mut size in self.row(stage.next(), set, meter)?.0.iter().copied() {
            size[stage.axis] = size[stage.axis].max(limits.least);
            if limits.admit(size[stage.axis]) {
                self.insert(sizes, size);
            }
        }
        Ok(())
    }

    fn add_rows(&mut self, stage: Stage, set: Set, sizes: &mut Vec<Size>, meter: &mut Meter) -> Result<(), Halt> {
        sizes.extend_from_slice(&self.strip(stage, set, meter)?.0);
        let most_cuts = self.rules.strip_limits(stage.number).most_cuts as usize;
        let is_last = self.rules.max_stages == Some(stage.number);
        let least_cuts = if is_last { set.len() - 1 } else { 1 };
        if !self.rules.has_stage(stage.number, 2) || least_cuts > most_cuts {
            return Ok(());
        }
        let untrimmed = is_last && !self.rules.trimming_cuts;
        for first in self.splits(set) {
            let near = self.strip(stage, first, meter)?;
            meter.charge(SPLIT_WORK / 2);
            if !near.0.is_empty() {
                let rest = set - first;
                let far = if most_cuts == 1 { self.strip(stage, rest, meter) } else { self.row(stage, rest, meter) }?;
                meter.charge(self.join(sizes, [&near, &far], stage.axis, untrimmed));
            }
        }
        Ok(())
    }

    /// What may lie on the near side of a cut through `set`. Without racks the sides can change places.
    fn splits(&self, set: Set) -> Vec<Set> {
        let has_racks = self.parts.have_racks(set);
        let proper = set.subsets().filter(|&first| first != set && !first.is_empty());
        let allowed = |&first: &Set| match has_racks {
            true => self.parts.in_order(first, set - first),
            false => first.first() == set.first(),
        };
        proper.filter(allowed).collect()
    }

    /// Adds the sizes of two pieces end to end on `axis`, and returns the work.
    ///
    /// If they stay `untrimmed`, they must be equally wide. Such a row has no waste, so none of its sizes dominates
    /// another, provided that none is lengthened.
    fn join(&self, sizes: &mut Vec<Size>, fronts: [&Front; 2], axis: usize, untrimmed: bool) -> usize {
        let across = 1 - axis;
        let least = if untrimmed { 0 } else { self.rules.min_strip };
        let mut places = [0, 0];
        while let Some((near, far)) = fronts[0].nth(axis, places[0]).zip(fronts[1].nth(axis, places[1])) {
            if !untrimmed || near[across] == far[across] {
                let mut size = [near[across].max(far[across]); 2];
                size[axis] = near[axis].max(least) + far[axis].max(least);
                self.insert(sizes, size);
            }
            places[usize::from(far[across] > near[across])] += 1;
        }
        SPLIT_WORK + JOIN_WORK * (places[0] + places[1])
    }

    fn insert(&self, sizes: &mut Vec<Size>, size: Size) {
        let longer = sizes.partition_point(|other| other[X] <= size[X]);
        if !fits_within(size, self.sheet) || longer > 0 && sizes[longer - 1][Y] <= size[Y] {
            return;
        }
        let first = longer - usize::from(longer > 0 && sizes[longer - 1][X] == size[X]);
        let end = longer + sizes[longer..].partition_point(|other| other[Y] >= size[Y]);
        sizes.splice(first..end, [size]);
    }
}
