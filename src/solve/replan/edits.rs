//! Layouts that someone has edited: their faults, and their cuts and offcuts.
//!
//! The calling thread must come from [`crate::solve::threads`].

use std::collections::{HashMap, HashSet};

use super::{Draft, bare, price_of_area};
use crate::model::{Cuts, Error, KeepOffcuts, Layout, Pin, Pinned, Placement, Problem, SheetOrder};
use crate::solve::cut::Keep;
use crate::solve::finish;
use crate::verify::{Checker, Entry, Fault, Rule, Tally};

/// What edited layouts achieve, and at most `most` of their faults.
pub(crate) fn check_plan(problem: &Problem, layouts: &[Layout], most: usize) -> Result<(Tally, Vec<Fault>), Error> {
    let checker = Checker::new(problem)?;
    let sawn: Vec<Layout> = layouts.iter().map(|layout| with_needed_cuts(problem, &checker, layout)).collect();
    let (tally, faults) = checker.plan(&sawn, most);
    let restated = |fault: Fault| match fault.layout {
        Some(index) => in_terms_of(&layouts[index], &sawn[index], fault),
        None => fault,
    };
    Ok((tally, faults.into_iter().map(restated).collect()))
}

/// At most `most` faults of one edited layout, apart from its place in a plan.
pub(crate) fn check_layout(problem: &Problem, layout: &Layout, most: usize) -> Result<Vec<Fault>, Error> {
    let checker = Checker::new(problem)?;
    let sawn = with_needed_cuts(problem, &checker, layout);
    Ok(checker.layout_and_quantities(&sawn, most).into_iter().map(|fault| in_terms_of(layout, &sawn, fault)).collect())
}

/// Adds the cuts if the verifier cannot judge the layout without them, and they can be found.
fn with_needed_cuts(problem: &Problem, checker: &Checker, layout: &Layout) -> Layout {
    let may_lack_cuts = problem.cuts() == Cuts::Guillotine && layout.cuts.is_empty();
    let lacks_cuts = may_lack_cuts && only_lacks_cuts(&checker.layout(layout, 2));
    let keep = if layout.offcuts.is_empty() { Keep::Nothing } else { keep(problem, true) };
    lacks_cuts.then(|| cut_somehow(problem, layout, keep)).flatten().unwrap_or_else(|| layout.clone())
}

/// The first fault of a layout, other than that it does not list its cuts.
pub(super) fn fault_but_for_cuts(checker: &Checker, layout: &Layout) -> Option<Fault> {
    checker.layout(layout, 2).into_iter().find(|fault| fault.rule != Rule::CutsNotFound)
}

fn only_lacks_cuts(faults: &[Fault]) -> bool {
    matches!(faults, [Fault { rule: Rule::CutsNotFound, .. }])
}

/// Restates a fault of `sawn`, whose placements follow its cuts, for the layout that the caller gave.
fn in_terms_of(given: &Layout, sawn: &Layout, fault: Fault) -> Fault {
    if fault.rule == Rule::CutsNotFound {
        return Fault { layout: fault.layout, ..no_cuts_found() };
    }
    let as_given = |entry: Entry| match entry {
        Entry::Placement(index) if given.placements != sawn.placements => {
            let same = |placement: &Placement| *placement == sawn.placements[index];
            Entry::Placement(given.placements.iter().position(same).unwrap_or(index))
        }
        other => other,
    };
    Fault { entry: fault.entry.map(as_given), other: fault.other.map(as_given), ..fault }
}

fn no_cuts_found() -> Fault {
    Rule::CutsNotFound
        .broken("cannot be cut within the machine's rules in any way that was found")
        .in_field("placements")
}

/// Gives each layout its cuts and offcuts, unless those that it has are still right. Drops the sheets that are empty.
///
/// Cuts that the direct way does not find are searched for until the solve `is_over`.
pub(super) fn finished(
    problem: &Problem,
    checker: &Checker,
    layouts: &[Layout],
    is_over: &dyn Fn() -> bool,
) -> Result<Draft, Error> {
    let mut finished = Vec::with_capacity(layouts.len());
    let mut given_indices = Vec::with_capacity(layouts.len());
    for (index, layout) in layouts.iter().enumerate() {
        if layout.placements.is_empty() && problem.sheet_order() == SheetOrder::Any {
            continue;
        }
        given_indices.push(index);
        if is_finished(problem, checker, layout) {
            finished.push(layout.clone());
            continue;
        }
        let refuse = |fault: Fault| Error::from(Fault { layout: Some(index), ..fault });
        let uncut = Layout { repeat: layout.repeat, ..bare(layout.sheet, layout.placements.clone()) };
        if let Some(fault) = fault_but_for_cuts(checker, &uncut) {
            return Err(refuse(fault));
        }
        let keep = keep(problem, false);
        let sawn = if is_over() { cut(problem, &uncut, keep) } else { cut_somehow(problem, &uncut, keep) };
        finished.push(sawn.ok_or_else(|| refuse(no_cuts_found()))?);
    }
    settle_remnants(problem, &mut finished);
    let as_given = |fault: Fault| {
        let Some(index) = fault.layout else { return fault };
        let given = given_indices[index];
        Fault { layout: Some(given), ..in_terms_of(&layouts[given], &finished[index], fault) }
    };
    Ok(Draft::new(problem, checker, finished.clone()).map_err(as_given)?)
}

/// Whether the layout has come with cuts or offcuts, and they are right.
pub(super) fn is_finished(problem: &Problem, checker: &Checker, layout: &Layout) -> bool {
    let has_them = if problem.cuts() == Cuts::Free { !layout.offcuts.is_empty() } else { !layout.cuts.is_empty() };
    has_them && checker.layout(layout, 1).is_empty()
}

pub(super) fn keep(problem: &Problem, is_last: bool) -> Keep {
    match problem.keep_offcuts() {
        KeepOffcuts::All => Keep::All,
        KeepOffcuts::Remnant if is_last => Keep::Remnant,
        KeepOffcuts::Remnant => Keep::Nothing,
    }
}

/// The layout with new cuts and offcuts. Its placements must be on the sheet, and apart.
pub(super) fn cut(problem: &Problem, layout: &Layout, keep: Keep) -> Option<Layout> {
    let sawn = match layout.placements[..] {
        [] => bare(layout.sheet, Vec::new()),
        _ => finish::of_placements(problem, layout.sheet, &layout.placements, keep)?,
    };
    let leaves_racks_in_order = problem.cuts() == Cuts::Free || racks_are_in_order(problem, &sawn);
    leaves_racks_in_order.then_some(Layout { repeat: layout.repeat, ..sawn })
}

fn racks_are_in_order(problem: &Problem, layout: &Layout) -> bool {
    let mut latest = HashMap::new();
    layout.placements.iter().all(|&Placement { part, .. }| {
        let before = problem.parts[part].rack().and_then(|rack| latest.insert(rack, part));
        before.is_none_or(|before| before <= part)
    })
}

/// [`cut`], or else a search for the cuts.
fn cut_somehow(problem: &Problem, layout: &Layout, keep: Keep) -> Option<Layout> {
    cut(problem, layout, keep).or_else(|| {
        let sawn = finish::by_search(problem, layout.sheet, &layout.placements, keep)?;
        Some(Layout { repeat: layout.repeat, ..sawn })
    })
}

/// One sheet of the layout as an entry of `pinned`.
pub(super) fn pinned(layout: &Layout) -> Pinned {
    let pin = |&Placement { part, x, y, rotated, .. }: &Placement| Pin {
        part,
        x,
        y,
        rotated: Some(rotated),
        ..Pin::default()
    };
    Pinned { sheet: layout.sheet, placements: layout.placements.iter().map(pin).collect() }
}

/// Where only a remnant is kept, sees that the last layout of each material has it, and no other.
pub(super) fn settle_remnants(problem: &Problem, layouts: &mut [Layout]) {
    let mut materials = HashSet::new();
    for layout in layouts.iter_mut().rev().filter(|_| problem.keep_offcuts() == KeepOffcuts::Remnant) {
        let is_last = materials.insert(problem.sheets[layout.sheet].material());
        if !is_last || layout.repeat > 1 {
            layout.offcuts.clear();
        } else if layout.offcuts.is_empty()
            && let Some(sawn) = cut(problem, layout, Keep::Remnant)
            && is_worth_it(problem, layout, &sawn)
        {
            *layout = sawn;
        }
    }
}

/// Whether `sawn` has a remnant, and costs no more than `layout`.
fn is_worth_it(problem: &Problem, layout: &Layout, sawn: &Layout) -> bool {
    let Some(remnant) = sawn.offcuts.first() else { return false };
    let price_of_area = price_of_area(&problem.sheets[layout.sheet]);
    let credit = problem.offcut_credit() * price_of_area * remnant.length * remnant.width;
    let further_cuts = sawn.cuts.len() as f64 - layout.cuts.len() as f64;
    credit >= problem.cut_cost() * further_cuts
}
