//! Works out the summary of a verified plan, for JSON, the C API and the reports alike.

use crate::geometry::{Len, from_steps, to_steps};
use crate::model::{Along, Cut, Goal, Layout, Plan, Problem, Rectangle, Summary, Usage};

impl Summary {
    pub(crate) fn of(problem: &Problem, plan: &Plan) -> Self {
        let mut summary = Self::default();
        summary.total.sheet_cost = problem.sheets.first().and_then(|_| price(problem, 0)).map(|_| 0.0);
        for layout in &plan.layouts {
            let usage = Usage::of(problem, layout);
            summary.total.add(&usage);
            summary.by_sheet.entry(layout.sheet).or_default().add(&usage);
        }
        summary
    }

    /// Of one of the job's sheets, which the plan need not use.
    pub(crate) fn of_sheet(&self, sheet: usize) -> Usage {
        let unused = Usage { sheet_cost: self.total.sheet_cost.map(|_| 0.0), ..Usage::default() };
        self.by_sheet.get(&sheet).copied().unwrap_or(unused)
    }
}

impl Usage {
    /// Of all the sheets that are cut to one layout. Each is measured in whole steps, so a full one has no waste.
    pub(super) fn of(problem: &Problem, layout: &Layout) -> Self {
        let area = |length: Len, width: f64| i128::from(length) * i128::from(to_steps(width));
        let used = UsedStretch::of(problem, layout);
        let sheet = area(used.0, problem.sheets[layout.sheet].width);
        let parts: i128 = layout.placements.iter().map(|part| area(to_steps(part.length), part.width)).sum();
        let offcuts: i128 = layout
            .offcuts
            .iter()
            .filter_map(|&one| used.offcut(one))
            .map(|one| area(to_steps(one.length), one.width))
            .sum();
        let cuts = layout.cuts.iter().filter_map(|&cut| used.cut(cut));
        let cuts: i128 = cuts.map(|cut| i128::from(to_steps(cut.to) - to_steps(cut.from))).sum();

        let (repeat, unit) = (u64::from(layout.repeat), to_steps(1.0) as f64);
        let in_units = |area: i128| area as f64 * repeat as f64 / (unit * unit);
        Self {
            sheet_count: repeat,
            part_count: repeat * layout.placements.len() as u64,
            cut_count: repeat * layout.cuts.len() as u64,
            sheet_area: in_units(sheet),
            part_area: in_units(parts),
            offcut_area: in_units(offcuts),
            waste_area: in_units(sheet - parts - offcuts),
            cut_length: cuts as f64 * repeat as f64 / unit,
            sheet_cost: price(problem, layout.sheet).map(|cost| repeat as f64 * cost),
        }
    }
}

/// The whole length of a sheet, or as much of a roll as the parts reach.
#[derive(Clone, Copy)]
pub(super) struct UsedStretch(Len);

impl UsedStretch {
    pub fn of(problem: &Problem, layout: &Layout) -> Self {
        let reach = || layout.placements.iter().map(|part| to_steps(part.x) + to_steps(part.length)).max();
        Self(is_roll(problem).then(reach).flatten().unwrap_or(to_steps(problem.sheets[layout.sheet].length)))
    }

    pub fn length(self) -> f64 {
        from_steps(self.0)
    }

    /// As much of an offcut as lies in the stretch.
    pub fn offcut(self, offcut: Rectangle) -> Option<Rectangle> {
        let room = self.0 - to_steps(offcut.x);
        (room > 0).then_some(Rectangle { length: offcut.length.min(from_steps(room)), ..offcut })
    }

    /// As much of a cut as lies in the stretch or at its end.
    pub fn cut(self, cut: Cut) -> Option<Cut> {
        match cut.along {
            Along::Length => (to_steps(cut.from) < self.0).then_some(Cut { to: cut.to.min(self.length()), ..cut }),
            Along::Width => (to_steps(cut.at) <= self.0).then_some(cut),
        }
    }
}

pub(super) fn is_roll(problem: &Problem) -> bool {
    problem.goal == Some(Goal::MinLength)
}

/// A roll is not used up, so its price says nothing of the plan.
fn price(problem: &Problem, sheet: usize) -> Option<f64> {
    problem.sheets[sheet].cost.filter(|_| !is_roll(problem))
}
