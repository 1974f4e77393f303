//! The figures of a plan, and the sentences that say what it achieves.

use std::collections::BTreeMap;

use super::Report;
use super::text::{amount, counted, decimal, percent, put};
use crate::geometry::{Len, to_steps};
use crate::io::summary::{self, UsedStretch};
use crate::model::{Goal, Layout, Status, StoppedBy, Summary, Usage};

/// The summary, and what only reports add to it.
#[derive(Default)]
pub(super) struct Totals {
    pub summary: Summary,
    pub unplaced: u64,
    /// The length of banding, by its thickness in steps.
    pub banding: BTreeMap<Len, f64>,
}

impl Report<'_> {
    pub(super) fn is_roll(&self) -> bool {
        summary::is_roll(self.problem)
    }

    pub(super) fn used_length(&self, layout: &Layout) -> f64 {
        UsedStretch::of(self.problem, layout).length()
    }

    pub(super) fn yield_of(&self, layout: &Layout) -> String {
        percent(Usage::of(self.problem, layout).r#yield())
    }

    /// What the plan takes from stock, and what becomes of it.
    pub fn summary_figures(&self) -> Summary {
        Summary::of(self.problem, self.plan)
    }

    pub(super) fn totals(&self) -> Totals {
        let mut totals = Totals { summary: self.summary_figures(), ..Totals::default() };
        for layout in &self.plan.layouts {
            let repeat = f64::from(layout.repeat);
            for part in layout.placements.iter().map(|placement| &self.problem.parts[placement.part]) {
                // A band covers the finished edge, which includes the bands at its two ends.
                let bands @ [left, right, bottom, top] = part.banding();
                let (length, width) = (part.length + left + right, part.width + bottom + top);
                for (thickness, edge) in
                    bands.into_iter().zip([width, width, length, length]).filter(|band| band.0 > 0.0)
                {
                    *totals.banding.entry(to_steps(thickness)).or_default() += repeat * edge;
                }
            }
        }
        totals.unplaced = self.plan.unplaced.iter().map(|unplaced| u64::from(unplaced.quantity)).sum();
        totals
    }

    /// How many of each part a layout holds, by index into the job's parts.
    pub(super) fn part_counts(layout: &Layout) -> BTreeMap<usize, u64> {
        let mut counts = BTreeMap::new();
        layout.placements.iter().for_each(|placement| *counts.entry(placement.part).or_default() += 1);
        counts
    }

    /// An objective or a bound in words, such as `a cost of 125`.
    fn in_words(&self, figure: f64) -> String {
        let valued = self.problem.parts.iter().any(|part| part.value.is_some());
        let priced = self.problem.sheets.iter().any(|sheet| sheet.cost.is_some());
        match self.problem.goal {
            Some(Goal::MinLength) => format!("a length of {}{}", self.measure.size(figure), self.measure.suffix()),
            Some(Goal::MaxValue) if valued => format!("a value of {}", amount(figure)),
            Some(Goal::MaxValue) => format!("a part area of {}", self.measure.area(figure)),
            _ if priced || self.problem.layout_cost.is_some_and(|cost| cost > 0.0) => {
                format!("a cost of {}", amount(figure))
            }
            _ => format!("a sheet area of {}", self.measure.area(figure)),
        }
    }

    /// How close to the best possible the plan is proved to be: a few words, and then the whole of it.
    pub(super) fn verdict(&self) -> (String, String) {
        let plan = self.plan;
        let (headline, mut detail) = match (plan.status, plan.bound) {
            (Status::Optimal, _) => {
                ("Optimal".into(), format!("No plan does better than {}.", self.in_words(plan.objective)))
            }
            (Status::Feasible, Some(bound)) => {
                let gap = (plan.objective - bound).abs() / bound;
                // Rounded up, since it is a promise.
                let within = || format!("Within {}%", decimal(((gap * 1e4 - 1e-6).ceil() / 100.0).max(0.01), 2));
                let (has, best) = (self.in_words(plan.objective), self.in_words(bound));
                let headline = if gap.is_finite() { within() } else { "Not proved".into() };
                (headline, format!("This plan has {has}; no plan does better than {best}."))
            }
            (Status::Infeasible, _) => ("Incomplete".into(), "No plan can hold all the required parts.".into()),
            _ => ("Incomplete".into(), "Some required parts are missing; a plan with all of them may exist.".into()),
        };
        detail += match plan.stopped_by {
            Some(StoppedBy::TimeLimit) => " The search reached its time limit.",
            Some(StoppedBy::WorkLimit) => " The search reached its work limit.",
            Some(StoppedBy::Memory) => " The search reached its memory limit.",
            Some(StoppedBy::Cancelled) => " The search was cancelled.",
            None => " The search had not ended.",
            Some(StoppedBy::Proof | StoppedBy::Gap | StoppedBy::Method) => "",
        };
        (headline, detail)
    }

    /// A few lines for a terminal or a log: what to buy, the yield, the proof, and what is left out.
    pub fn summary(&self) -> String {
        const MOST_LINES: usize = 10;
        let (totals, (headline, detail)) = (self.totals(), self.verdict());
        let all = totals.summary.total;
        let mut out = format!("Placed {} of {}", all.part_count, counted(all.part_count + totals.unplaced, "part"));
        let time = match self.plan.seconds {
            seconds if seconds < 1.0 => format!("{} ms", decimal(1000.0 * seconds, 1)),
            seconds => format!("{} s", decimal(seconds, 1)),
        };
        if !self.is_roll() {
            put!(out, " on {}", counted(all.sheet_count, "sheet"));
        }
        put!(out, ", yield {}, in {time}.\n", percent(all.r#yield()));
        let mut list = |lines: Vec<String>| {
            lines.iter().take(MOST_LINES).for_each(|line| put!(out, "  {}\n", super::text::one_line(line)));
            if lines.len() > MOST_LINES {
                put!(out, "  and {} more\n", lines.len() - MOST_LINES);
            }
        };
        let bought = totals
            .summary
            .by_sheet
            .iter()
            .map(|(&sheet, usage)| format!("{} × {}", usage.sheet_count, self.sheet_title(sheet)));
        list(bought.collect());
        list(self.banding_lines(&totals).map(|(band, length)| format!("{length} of {band} edge banding")).collect());
        let missing = self.plan.unplaced.iter().map(|unplaced| {
            format!("not placed: {} × {}: {}", unplaced.quantity, self.part_title(unplaced.part), unplaced.reason)
        });
        list(missing.collect());
        put!(out, "{headline}. {detail}\n");
        out
    }

    /// Each thickness of banding with its length.
    pub(super) fn banding_lines(&self, totals: &Totals) -> impl Iterator<Item = (String, String)> {
        totals.banding.iter().map(|(&steps, &length)| {
            let thickness = self.measure.size(crate::geometry::from_steps(steps));
            (format!("{thickness}{}", self.measure.suffix()), self.measure.total_length(length))
        })
    }
}
