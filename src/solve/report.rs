//! From what a search found to the [`Plan`] that users read.

use super::finish;
use super::grain::Proved;
use super::instance::Packing;
use super::prepare::{Prepared, size_of, trimmed};
use crate::geometry::{Size, X, Y, fits_within, from_steps, to_steps, turned};
use crate::model::{Part, Plan, Problem, Sheet, Status, Unplaced, UnplacedCode};

/// A plan for the job's only sheet. The caller adds how the search ended.
pub(super) fn plan(problem: &Problem, prepared: &Prepared, packing: &Packing, proved: Proved) -> Plan {
    let placements = prepared.placements(problem, &packing.pieces);
    let mut placed = vec![0; problem.parts.len()];
    placements.iter().for_each(|placement| placed[placement.part] += 1);
    let objective = packing.value;
    let (status, bound) = match proved {
        _ if prepared.impossible => (Status::Infeasible, None),
        Proved::NoneBetter if packing.meets_demand() => (Status::Optimal, Some(objective)),
        Proved::NoneBetter => (Status::Infeasible, None),
        Proved::Bound(bound) if packing.meets_demand() => (Status::Feasible, Some(bound)),
        Proved::Bound(_) => (Status::Unknown, None),
    };
    let missing = problem.parts.iter().zip(placed).enumerate().filter(|(_, (part, placed))| *placed < part.quantity());
    let unplaced = missing.map(|(index, (part, placed))| {
        let (code, reason) = cause(problem, &problem.sheets[0], part);
        Unplaced { part: index, quantity: part.quantity() - placed, code, reason }
    });
    let layout = (!placements.is_empty()).then(|| finish::layout(problem, 0, placements));
    let (layouts, unplaced) = (layout.into_iter().collect(), unplaced.collect());
    Plan { status, objective, bound, stopped_by: None, seconds: 0.0, work: 0, layouts, unplaced }
}

/// Why copies of `part` are missing.
fn cause(problem: &Problem, sheet: &Sheet, part: &Part) -> (UnplacedCode, String) {
    let (size, usable, whole) = (size_of(part), trimmed(sheet).size(), [sheet.length, sheet.width].map(to_steps));
    let fits = |room: Size| fits_within(size, room) || part.rotate() && fits_within(turned(size), room);
    if part.material() != sheet.material() {
        (UnplacedCode::NoMaterial, format!("no sheet has the material {:?}", part.material()))
    } else if fits(usable) && problem.stock(sheet) == Some(0) {
        (UnplacedCode::NoRoom, "no sheet is in stock".into())
    } else if fits(usable) {
        let beside = if sheet.defects.is_empty() { "the parts placed" } else { "the parts placed and the defects" };
        (UnplacedCode::NoRoom, format!("no room beside {beside}"))
    } else if fits_within(turned(size), usable) {
        (UnplacedCode::NeedsRotation, format!("{}; it fits only if turned", excess(part, usable)))
    } else if fits(whole) {
        (UnplacedCode::BlockedByTrim, format!("{}; it fits only without the trim", excess(part, usable)))
    } else {
        (UnplacedCode::TooLarge, excess(part, usable))
    }
}

/// By how much `part` is too large for `room`, turned the better way if it may be.
fn excess(part: &Part, room: Size) -> String {
    let over = |size: Size| [X, Y].map(|axis| (size[axis] - room[axis]).max(0));
    let (straight, across) = (over(size_of(part)), over(turned(size_of(part))));
    let turn = part.rotate() && across[X] + across[Y] < straight[X] + straight[Y];
    let sides = if turn { across } else { straight }.into_iter().zip(["length", "width"]).filter(|side| side.0 > 0);
    let sides: Vec<_> = sides.map(|(by, side)| format!("{side} by {}", from_steps(by))).collect();
    format!("{}exceeds the sheet's usable {}", if turn { "even turned, it " } else { "it " }, sides.join(" and its "))
}
