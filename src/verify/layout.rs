//! The rules of one layout.

use super::area::{Area, X};
use super::{CutList, cuts, overlap, require, stages};
use crate::geometry::{Len, to_steps};
use crate::model::{Cuts, Error, Layout, Placement, Problem, Rectangle, Sheet, Within, limits};

/// The parts and then the offcuts of a layout.
pub(super) struct Taken {
    pub areas: Vec<Area>,
    pub parts: usize,
}

impl Taken {
    /// The path of an area within its layout.
    pub fn path(&self, index: usize) -> String {
        if index < self.parts { format!("placements[{index}]") } else { format!("offcuts[{}]", index - self.parts) }
    }
}

/// Returns the largest x that a part reaches.
pub(super) fn check(problem: &Problem, layout: &Layout, cut_list: CutList) -> Result<Len, Error> {
    let sheet = problem.sheets.get(layout.sheet).ok_or_else(|| no_such("sheet", layout.sheet))?;
    require((1..=limits::QUANTITY).contains(&layout.repeat), "repeat", "must be from 1 to 2147483647")?;

    let usable = Area::trimmed(sheet);
    let inside = |area| require(usable.holds(area), "", "reaches outside the sheet or into its trim").map(|()| area);
    let mut areas = Vec::with_capacity(layout.placements.len() + layout.offcuts.len());
    for (index, placement) in layout.placements.iter().enumerate() {
        areas.push(placed(problem, sheet, placement).and_then(inside).within_item("placements", index)?);
    }
    let reach = areas.iter().map(|area| area.high[X]).max().unwrap_or(0);
    for (index, offcut) in layout.offcuts.iter().enumerate() {
        areas.push(kept(offcut).and_then(inside).within_item("offcuts", index)?);
    }
    let taken = Taken { areas, parts: layout.placements.len() };

    keep_apart(&taken, to_steps(problem.kerf()))?;
    avoid_defects(&taken, sheet)?;
    match problem.cuts() {
        Cuts::Guillotine if layout.cuts.is_empty() && cut_list == CutList::Optional => {
            stages::suffice(problem, usable, &taken)?
        }
        Cuts::Guillotine => cuts::replay(problem, sheet, &layout.cuts, &taken)?,
        Cuts::Free => require(layout.cuts.is_empty(), "cuts", "are listed, but the job's cuts are free")?,
    }
    Ok(reach)
}

fn placed(problem: &Problem, sheet: &Sheet, placement: &Placement) -> Result<Area, Error> {
    let &Placement { part, x, y, length, width, rotated } = placement;
    let part = problem.parts.get(part).ok_or_else(|| no_such("part", part))?;
    require(part.rotate() || !rotated, "rotated", "the part may not be turned")?;
    require(part.material() == sheet.material(), "part", "is of another material than the sheet")?;
    let area = Area::of(&Rectangle { x, y, length, width })?;
    let size = if rotated { [part.width, part.length] } else { [part.length, part.width] };
    if area.size() != size.map(to_steps) {
        let cause = format!("is {length} x {width}, but the part lies {} x {}", size[0], size[1]);
        return Err(Error::wrong_plan("", cause));
    }
    Ok(area)
}

fn kept(offcut: &Rectangle) -> Result<Area, Error> {
    let area = Area::of(offcut)?;
    require(area.size().iter().all(|&side| side > 0), "", "has no area").map(|()| area)
}

fn keep_apart(taken: &Taken, kerf: Len) -> Result<(), Error> {
    let Some((first, second)) = overlap::among(&taken.areas, kerf) else { return Ok(()) };
    let fault = if taken.areas[first].overlaps(taken.areas[second]) { "overlaps" } else { "is less than a kerf from" };
    Err(Error::wrong_plan(taken.path(first.max(second)), format!("{fault} {}", taken.path(first.min(second)))))
}

fn avoid_defects(taken: &Taken, sheet: &Sheet) -> Result<(), Error> {
    let defects = sheet.defects.iter().map(Area::of).collect::<Result<Vec<_>, _>>()?;
    overlap::across(&taken.areas, &defects).map_or(Ok(()), |(area, defect)| {
        Err(Error::wrong_plan(taken.path(area), format!("lies on the sheet's defects[{defect}]")))
    })
}

pub(super) fn no_such(field: &str, index: usize) -> Error {
    Error::wrong_plan(field, format!("the job has no {field}s[{index}]"))
}
