//! From a job's sheet and parts to an [`Instance`], and from its pieces back to placements.
//!
//! The trim comes off, and the sheet and every part grow by one kerf, after which pieces may touch. Sizes are then
//! divided by their common factor, so the unit and the number of decimals cost nothing. Parts that are alike become
//! one item, and items are sorted, so the order of the job's list steers nothing.

use super::grain::gcd;
use super::instance::{Instance, Item, Piece};
use crate::geometry::{Len, Rect, Size, Sums, Wide, X, Y, area, fits_within, from_steps, to_steps};
use crate::model::{Method, Part, Placement, Problem, Sheet};

pub(super) struct Prepared {
    pub instance: Instance,
    /// Some part is demanded that the sheet cannot take at all.
    pub impossible: bool,
    /// The parts of each item.
    parts: Vec<Vec<usize>>,
    usable: Rect,
    /// Steps in one unit of the instance.
    unit: [Len; 2],
}

/// The sheet inside its trim, in steps.
pub(super) fn trimmed(sheet: &Sheet) -> Rect {
    let [left, right, bottom, top] = sheet.trim().map(to_steps);
    Rect { low: [left, bottom], high: [to_steps(sheet.length) - right, to_steps(sheet.width) - top] }
}

pub(super) fn size_of(part: &Part) -> Size {
    [part.length, part.width].map(to_steps)
}

/// The room that something of this size takes: with its kerf, and no less than the narrowest strip.
fn widened(problem: &Problem, size: Size) -> Size {
    size.map(|side| side.max(to_steps(problem.min_strip())) + to_steps(problem.kerf()))
}

impl Prepared {
    pub fn new(problem: &Problem, sheet: &Sheet) -> Self {
        let (kerf, usable) = (to_steps(problem.kerf()), trimmed(sheet));
        let size = usable.size().map(|side| side + kerf);
        let (mut items, parts, impossible) = items_on(problem, sheet, size);
        // A part that is narrower than the saw's least strip takes that much room, unless the sheet itself is narrower.
        let size = widened(problem, usable.size());
        // The paper reports model IV of the job as given, which any tightening would change.
        let tighten = problem.options.method != Some(Method::Paper);

        // A grown piece is clear of a defect if it ends at most a kerf inside it, or starts behind it.
        let defects = sheet.defects.iter().map(|defect| {
            let rect = Rect::at([defect.x, defect.y].map(to_steps), [defect.length, defect.width].map(to_steps));
            let low = [X, Y].map(|axis| rect.low[axis] - usable.low[axis] + kerf);
            Rect { low, high: [X, Y].map(|axis| rect.high[axis] - usable.low[axis]) }
        });
        let defects: Vec<Rect> = defects.filter(|defect| defect.overlaps(&Rect::at([0, 0], size))).collect();

        // Pushed to the origin, a piece starts at a sum of sizes from the sheet's edge or a defect's far side.
        let unit = [X, Y].map(|axis| {
            let sizes = items.iter().flat_map(Item::sizes).map(|size| size[axis]);
            let edges = defects.iter().map(|defect| defect.high[axis]).chain((!tighten).then_some(size[axis]));
            sizes.chain(edges).fold(0, gcd).max(1)
        });
        let unit = if items.iter().any(|item| item.turns) { [gcd(unit[X], unit[Y]); 2] } else { unit };
        let scaled = |point: [Len; 2]| [X, Y].map(|axis| point[axis].div_euclid(unit[axis]));
        items.iter_mut().for_each(|item| item.size = scaled(item.size));
        let defects: Vec<Rect> = defects.iter().map(|d| Rect { low: scaled(d.low), high: scaled(d.high) }).collect();

        let size = if tighten && defects.is_empty() { reachable(scaled(size), &items) } else { scaled(size) };
        for item in &mut items {
            let by_area = Item { most: item.most.min((area(size) / item.area()).ceil() as u32), ..*item };
            *item = item.on(size).filter(|_| tighten).unwrap_or(by_area);
        }
        Self { instance: Instance::new(size, items, defects), impossible, parts, usable, unit }
    }

    /// Gives each piece to one of its item's parts: first what each demands, then in the order of the job.
    pub fn placements(&self, problem: &Problem, pieces: &[Piece]) -> Vec<Placement> {
        let copies_of = |parts: &'_ Vec<usize>| {
            let copies = |count: fn(&Problem, &Part) -> u32| {
                parts.clone().into_iter().flat_map(move |at| (0..count(problem, &problem.parts[at])).map(move |_| at))
            };
            copies(|job, part| job.demand(part)).chain(copies(|job, part| part.quantity() - job.demand(part)))
        };
        let mut pieces = pieces.to_vec();
        pieces.sort_unstable_by_key(|piece| (piece.item, piece.rect));
        let mut placements = Vec::with_capacity(pieces.len());
        for alike in pieces.chunk_by(|a, b| a.item == b.item) {
            placements.extend(alike.iter().zip(copies_of(&self.parts[alike[0].item])).map(|(piece, index)| {
                let part = &problem.parts[index];
                let [x, y] =
                    [X, Y].map(|axis| from_steps(self.usable.low[axis] + piece.rect.low[axis] * self.unit[axis]));
                let rotated = piece.rect.size()[X] * self.unit[X] != widened(problem, size_of(part))[X]
                    || !fits_within(size_of(part), self.usable.size());
                let (length, width) = if rotated { (part.width, part.length) } else { (part.length, part.width) };
                Placement { part: index, x, y, length, width, rotated }
            }));
        }
        placements
    }
}

/// The items that fit `size`, the parts of each, and whether a demanded part fits nowhere.
fn items_on(problem: &Problem, sheet: &Sheet, size: Size) -> (Vec<Item>, Vec<Vec<usize>>, bool) {
    let (kerf, mut impossible) = (to_steps(problem.kerf()), false);
    let mut single = Vec::new();
    for (index, part) in problem.parts.iter().enumerate().filter(|(_, part)| part.quantity() > 0) {
        let (mut grown, turns) = (size_of(part).map(|side| side + kerf), part.rotate());
        if turns {
            grown.sort_unstable();
        }
        let item = Item { size: grown, turns, value: part.value(), least: problem.demand(part), most: part.quantity() };
        match item.on(size).filter(|_| part.material() == sheet.material() && problem.stock(sheet) != Some(0)) {
            Some(fitted) => {
                let size = widened(problem, fitted.size.map(|side| side - kerf));
                single.push((Item { size, turns: fitted.turns && size[X] != size[Y], ..item }, index));
            }
            None => impossible |= item.least > 0,
        }
    }
    let key = |item: &Item| (item.size, item.turns, item.value.to_bits());
    single.sort_unstable_by_key(|(item, index)| (key(item), *index));
    let merge = |alike: &[(Item, usize)]| {
        let sum = |count: fn(&Item) -> u32| alike.iter().fold(0u32, |sum, (item, _)| sum.saturating_add(count(item)));
        let item = Item { least: sum(|item| item.least), most: sum(|item| item.most), ..alike[0].0 };
        (item, alike.iter().map(|&(_, index)| index).collect())
    };
    let (items, parts) = single.chunk_by(|a, b| key(&a.0) == key(&b.0)).map(merge).unzip();
    (items, parts, impossible)
}

/// The sheet cut back to the longest sums of pieces that it holds.
fn reachable(size: Size, items: &[Item]) -> Size {
    [X, Y].map(|axis| {
        let mut sums = Sums::<Wide<128>>::up_to(size[axis]);
        let full = items.iter().any(|item| {
            item.sizes().for_each(|shape| sums.add_copies(shape[axis], item.most, size[axis]));
            sums.best(size[axis]) == size[axis]
        });
        if full || items.is_empty() { size[axis] } else { sums.best(size[axis]) }
    })
}
