//! Every layout of free cuts. Cell after cell either stays empty, or is the corner of a part or an offcut.
//!
//! Each item also takes a kerf above it and to its right, as far as the sheet goes.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::blank::Blank;
use super::filling::{Filling, Tree, offer};
use super::{Rect, X, Y};
use crate::model::Layout;

/// One bit for each cell of the trimmed sheet, column by column.
type Cells = u128;

/// Something that may lie with its corner in the cell in hand.
struct Item {
    rect: Rect,
    cells: Cells,
    filling: Filling,
}

pub(super) fn layouts(blank: &Blank) -> Vec<Layout> {
    let sheet = blank.trimmed;
    assert!(sheet.size()[X] * sheet.size()[Y] <= Cells::BITS as i32);
    // By the cells still to come that they take.
    let mut partial: BTreeMap<Cells, Vec<Filling>> = BTreeMap::from([(0, vec![Filling::default()])]);
    for corner in corners(sheet) {
        let cell = Rect::at(corner, [1, 1]);
        let bit = cells(sheet, cell);
        let done = Rect { low: sheet.low, high: [corner[X], sheet.high[Y]] };
        let items = items(blank, corner);
        for (taken, fillings) in std::mem::take(&mut partial) {
            if taken & bit != 0 || !blank.touches_a_pin(cell) {
                let kept = partial.entry(taken & !bit).or_default();
                for filling in fillings.iter().filter(|filling| blank.can_close(filling, done)) {
                    offer(kept, filling.clone(), || filling.tree.clone());
                }
            }
            for item in items.iter().filter(|item| item.cells & taken == 0) {
                for others in &fillings {
                    let Some(both) = blank.join(others, &item.filling) else { continue };
                    // A part's corner comes after that of the part before it in its match.
                    if both.open_joints.iter().any(|joint| !joint.lacks_next) {
                        continue;
                    }
                    offer(partial.entry((taken | item.cells) & !bit).or_default(), both, || {
                        let Item { rect, ref filling, .. } = *item;
                        Some(Rc::new(Tree::Beside { others: others.tree.clone(), item: filling.tree.clone(), rect }))
                    });
                }
            }
        }
    }
    let complete = partial.values().flatten().filter(|filling| filling.parts() > 0 && filling.open_joints.is_empty());
    let mut layouts: Vec<Layout> = complete.map(|filling| blank.layout(filling, X)).collect();
    // Free cuts release the parts in any order, so also in that of the racks.
    layouts.iter_mut().for_each(|layout| layout.placements.sort_by_key(|placement| placement.part));
    layouts
}

fn corners(rect: Rect) -> impl Iterator<Item = [i32; 2]> {
    (rect.low[X]..rect.high[X]).flat_map(move |x| (rect.low[Y]..rect.high[Y]).map(move |y| [x, y]))
}

fn cells(sheet: Rect, rect: Rect) -> Cells {
    let inside = corners(sheet).enumerate().filter(|&(_, corner)| rect.holds(Rect::at(corner, [1, 1])));
    inside.map(|(bit, _)| 1 << bit).sum()
}

fn items(blank: &Blank, corner: [i32; 2]) -> Vec<Item> {
    let mut items = Vec::new();
    for last_cell in corners(Rect { low: corner, ..blank.trimmed }) {
        let rect = Rect { low: corner, high: last_cell.map(|low| low + 1) };
        let with_kerf = Rect { low: corner, high: rect.high.map(|high| high + blank.kerf) };
        if blank.pins.iter().any(|&(_, pinned)| pinned != rect && pinned.overlaps(with_kerf)) {
            continue;
        }
        let offcut = blank.offcut(rect, true).filter(|_| !is_two_offcuts(blank, rect));
        let fillings = blank.parts(rect).into_iter().chain(offcut);
        items.extend(fillings.map(|filling| Item { rect, cells: cells(blank.trimmed, with_kerf), filling }));
    }
    items
}

/// Whether `rect` falls into two offcuts that earn as much. Leaving those out keeps the partial layouts few.
fn is_two_offcuts(blank: &Blank, rect: Rect) -> bool {
    let parts_at = |axis: usize, at: i32| {
        let halves = [rect.between(axis, rect.low[axis], at), rect.between(axis, at, rect.high[axis])];
        halves.into_iter().all(|half| blank.offcut(half, false).is_some())
    };
    blank.kerf == 0 && [X, Y].into_iter().any(|axis| (rect.low[axis] + 1..rect.high[axis]).any(|at| parts_at(axis, at)))
}
