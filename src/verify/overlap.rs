//! Finds overlapping areas by sweeping along x, in O(n log n).

use std::collections::BTreeMap;

use super::area::{Area, X, Y};
use crate::geometry::Len;

/// Two areas that are less than `kerf` apart.
pub(super) fn among(areas: &[Area], kerf: Len) -> Option<(usize, usize)> {
    // Until the first overlap, the areas under the sweep line are disjoint in y.
    let mut crossed: BTreeMap<Len, (Len, usize)> = BTreeMap::new();
    for (_, enters, index) in events(areas.iter().map(|area| area.grown(kerf))) {
        let area = areas[index].grown(kerf);
        if !enters {
            crossed.remove(&area.low[Y]);
            continue;
        }
        match crossed.range(..area.high[Y]).next_back() {
            Some((_, &(top, other))) if top > area.low[Y] => return Some((other, index)),
            _ => crossed.insert(area.low[Y], (area.high[Y], index)),
        };
    }
    None
}

/// An area of `first` and one of `second` that overlap. Areas of the same list may overlap freely.
pub(super) fn across(first: &[Area], second: &[Area]) -> Option<(usize, usize)> {
    if first.is_empty() || second.is_empty() {
        return None;
    }
    let lists = [first, second];
    let mut crossed = lists.map(Intervals::new);
    for (_, enters, index) in events(first.iter().chain(second).copied()) {
        let (list, index) = if index < first.len() { (0, index) } else { (1, index - first.len()) };
        let area = lists[list][index];
        if enters && crossed[1 - list].meet(area) {
            let other = lists[1 - list].iter().position(|other| other.overlaps(area))?;
            return Some(if list == 0 { (index, other) } else { (other, index) });
        }
        crossed[list].add(area, if enters { 1 } else { -1 });
    }
    None
}

/// Where each area enters and leaves the sweep. At the same x, leaving comes first: areas may touch.
fn events(areas: impl Iterator<Item = Area>) -> Vec<(Len, bool, usize)> {
    let mut events: Vec<_> = areas
        .enumerate()
        .flat_map(|(index, area)| [(area.low[X], true, index), (area.high[X], false, index)])
        .collect();
    events.sort_unstable();
    events
}

/// The y extents of the areas under the sweep line.
struct Intervals {
    bottoms: Counts,
    tops: Counts,
}

impl Intervals {
    fn new(areas: &[Area]) -> Self {
        Self {
            bottoms: Counts::new(areas.iter().map(|area| area.low[Y]).collect()),
            tops: Counts::new(areas.iter().map(|area| area.high[Y]).collect()),
        }
    }

    fn add(&mut self, area: Area, change: i32) {
        self.bottoms.add(area.low[Y], change);
        self.tops.add(area.high[Y], change);
    }

    /// Of the extents that start below the area's top, those that do not end by its bottom meet it.
    fn meet(&self, area: Area) -> bool {
        self.bottoms.below(area.high[Y]) > self.tops.below(area.low[Y] + 1)
    }
}

/// A Fenwick tree that counts at positions known beforehand.
struct Counts {
    positions: Vec<Len>,
    tree: Vec<i32>,
}

impl Counts {
    fn new(mut positions: Vec<Len>) -> Self {
        positions.sort_unstable();
        positions.dedup();
        Self { tree: vec![0; positions.len() + 1], positions }
    }

    fn add(&mut self, position: Len, change: i32) {
        let mut node = self.positions.partition_point(|&other| other <= position);
        while node < self.tree.len() {
            self.tree[node] += change;
            node += 1 << node.trailing_zeros();
        }
    }

    fn below(&self, position: Len) -> i32 {
        let (mut node, mut sum) = (self.positions.partition_point(|&other| other < position), 0);
        while node > 0 {
            sum += self.tree[node];
            node &= node - 1;
        }
        sum
    }
}
