//! Which parts a plan leaves out, and why.

use std::collections::HashMap;

use super::prepare::{size_of, trimmed};
use crate::geometry::{Size, X, Y, fits_within, from_steps, to_steps, turned};
use crate::model::{Goal, Layout, Part, Problem, Sheet, Unplaced, UnplacedCode};

/// The sizes of one material's sheets that no other covers.
struct Rooms {
    in_stock: Vec<Size>,
    usable: Vec<Size>,
    whole: Vec<Size>,
    defects: bool,
    single: bool,
}

pub(super) fn list(problem: &Problem, layouts: &[Layout]) -> Vec<Unplaced> {
    let mut missing: Vec<u32> = problem.parts.iter().map(Part::quantity).collect();
    for layout in layouts {
        layout
            .placements
            .iter()
            .for_each(|placement| missing[placement.part] = missing[placement.part].saturating_sub(layout.repeat));
    }
    let mut materials: HashMap<&str, Vec<&Sheet>> = HashMap::new();
    problem.sheets.iter().for_each(|sheet| materials.entry(sheet.material()).or_default().push(sheet));
    let rooms: HashMap<&str, Rooms> =
        materials.iter().map(|(&material, sheets)| (material, Rooms::of(problem, sheets))).collect();
    let entry = |(index, (part, quantity)): (usize, (&Part, u32))| {
        let no_material = || (UnplacedCode::NoMaterial, format!("no sheet has the material {:?}", part.material()));
        let (code, reason) = rooms.get(part.material()).map_or_else(no_material, |rooms| rooms.cause(part));
        Unplaced { part: index, quantity, code, reason }
    };
    problem.parts.iter().zip(missing).enumerate().filter(|(_, (_, missing))| *missing > 0).map(entry).collect()
}

fn largest(sizes: impl Iterator<Item = Size>) -> Vec<Size> {
    let mut sizes: Vec<Size> = sizes.collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes.dedup_by(|smaller, kept| smaller[Y] <= kept[Y]);
    sizes
}

/// The first of `rooms`, which come from [`largest`], that is wide enough for `size`; or else the widest.
fn nearest(rooms: &[Size], size: Size) -> Option<Size> {
    rooms.get(rooms.partition_point(|room| room[Y] < size[Y])).or(rooms.last()).copied()
}

impl Rooms {
    fn of(problem: &Problem, sheets: &[&Sheet]) -> Self {
        let stocked = || sheets.iter().filter(|sheet| problem.stock(sheet) != Some(0));
        let one = stocked().count() == 1 && stocked().all(|sheet| problem.stock(sheet) == Some(1));
        Self {
            in_stock: largest(stocked().map(|sheet| trimmed(sheet).size())),
            usable: largest(sheets.iter().map(|sheet| trimmed(sheet).size())),
            whole: largest(sheets.iter().map(|sheet| [sheet.length, sheet.width].map(to_steps))),
            defects: stocked().any(|sheet| !sheet.defects.is_empty()),
            single: one && problem.goal != Some(Goal::MinCost),
        }
    }

    fn cause(&self, part: &Part) -> (UnplacedCode, String) {
        let size = size_of(part);
        let holds = |rooms: &[Size], size: Size| nearest(rooms, size).is_some_and(|room| fits_within(size, room));
        let fits = |rooms: &[Size]| holds(rooms, size) || part.rotate() && holds(rooms, turned(size));
        if fits(&self.in_stock) {
            let beside = if self.defects { "the parts placed and the defects" } else { "the parts placed" };
            (
                UnplacedCode::NoRoom,
                format!("{}no room beside {beside}", if self.single { "" } else { "the stock ran out: " }),
            )
        } else if fits(&self.usable) {
            (UnplacedCode::NoRoom, "no sheet that it fits is in stock".into())
        } else if holds(&self.usable, turned(size)) {
            (UnplacedCode::NeedsRotation, format!("{}; it fits only if turned", self.excess(part)))
        } else if fits(&self.whole) {
            (UnplacedCode::BlockedByTrim, format!("{}; it fits only without the trim", self.excess(part)))
        } else {
            (UnplacedCode::TooLarge, self.excess(part))
        }
    }

    /// By how much `part` is too large for the nearest sheet, turned the better way if it may be.
    fn excess(&self, part: &Part) -> String {
        let over = |size: Size| {
            let rooms = nearest(&self.usable, size).into_iter().chain(self.usable.iter().copied().take(64));
            rooms
                .map(|room| [X, Y].map(|axis| (size[axis] - room[axis]).max(0)))
                .min_by_key(|over| over[X] + over[Y])
                .unwrap_or(size)
        };
        let (straight, across) = (over(size_of(part)), over(turned(size_of(part))));
        let turn = part.rotate() && across[X] + across[Y] < straight[X] + straight[Y];
        let sides = if turn { across } else { straight }.into_iter().zip(["length", "width"]).filter(|side| side.0 > 0);
        let sides: Vec<_> = sides.map(|(by, side)| format!("{side} by {}", from_steps(by))).collect();
        let sheet = if self.usable.len() > 1 { "nearest sheet's" } else { "sheet's" };
        format!(
            "{}exceeds the {sheet} usable {}",
            if turn { "even turned, it " } else { "it " },
            sides.join(" and its ")
        )
    }
}
