//! A way to cut an order: which patterns, how often, in which order, and how good that is.

use std::cmp::Ordering;
use std::sync::Arc;

use super::arrange::{all_are_free, arranged, first_that_may_end, seat_pins, spare_room};
use super::model::{Order, Residual};
use super::pattern::{Bill, Pattern, Run, reach};
use crate::geometry::{Len, X};
use crate::model::Goal;
use crate::solve::core::tolerance::{TIE, sum};

/// So many of the emptiest sheets are tried for the remnant. A fuller one seldom leaves the larger end.
const REMNANTS_TRIED: usize = 4;

pub(crate) fn compare(a: f64, b: f64) -> Ordering {
    if (a - b).abs() <= TIE * a.abs().min(b.abs()) { Ordering::Equal } else { a.total_cmp(&b) }
}

/// By how much the demands are missed.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Shortfall {
    /// A pin or the order of racks or sheets is not honoured, which is worse than any missing part.
    pub breaks_a_rule: bool,
    /// The missing bulk at each level of priority, up to the last that misses any.
    pub by_level: Vec<f64>,
}

impl Shortfall {
    pub fn of(order: &Order, residual: &Residual) -> Self {
        let mut shortfall = Self::default();
        // A block counts by its members, which may differ in priority.
        for (item, terms) in order.terms.iter().enumerate().filter(|(_, terms)| terms.members.is_empty()) {
            let missing = residual.least(order, terms.block.unwrap_or(item));
            if missing > 0 {
                shortfall.by_level.resize(shortfall.by_level.len().max(terms.level + 1), 0.0);
                shortfall.by_level[terms.level] += terms.bulk * f64::from(missing);
            }
        }
        shortfall
    }

    pub fn is_none(&self) -> bool {
        !self.breaks_a_rule && self.by_level.is_empty()
    }

    pub fn total(&self) -> f64 {
        self.by_level.iter().sum()
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let at = |shortfall: &Self, level: usize| shortfall.by_level.get(level).copied().unwrap_or(0.0);
        let levels = 0..self.by_level.len().max(other.by_level.len());
        let first_difference =
            levels.map(|level| compare(at(self, level), at(other, level))).find(|order| order.is_ne());
        self.breaks_a_rule.cmp(&other.breaks_a_rule).then(first_difference.unwrap_or(Ordering::Equal))
    }
}

/// How hard a cutting is to saw, the weightiest first. All zero unless the job asks for simplicity.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Complexity {
    pub stages: u32,
    /// Some sheets start with cuts along their length, and some with cuts across.
    pub mixes_directions: bool,
    /// In all cycles.
    pub cuts: u64,
    /// The different items on each sheet, summed.
    pub scatter: u64,
}

/// Less is better, and each figure counts only when those before it are equal.
#[derive(Debug, Clone)]
pub(crate) struct Score {
    pub short: Shortfall,
    /// The cost, the value with a minus sign, or the length of a roll.
    pub loss: f64,
    pub complexity: Complexity,
    /// Where sheets cost nothing, their area.
    pub spread: f64,
    /// The room on the last sheet, with a minus sign.
    pub last: f64,
    pub layouts: usize,
}

impl Score {
    /// By what the job asks for, without the preferences.
    pub fn by_goal(&self, other: &Self) -> Ordering {
        self.short.compare(&other.short).then(compare(self.loss, other.loss))
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.by_goal(other)
            .then(self.complexity.cmp(&other.complexity))
            .then(compare(self.spread, other.spread))
            .then(compare(self.last, other.last))
            .then(self.layouts.cmp(&other.layouts))
            .is_lt()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Cutting {
    /// As the plan lists them.
    pub runs: Vec<Run>,
    /// The last run is one sheet, whose end is kept.
    pub has_remnant: bool,
    /// The run of each pinned sheet.
    pub seats: Vec<usize>,
    pub score: Score,
}

impl Cutting {
    /// `runs` must keep to the quantities and the stock. If they break another rule, the cutting has none of them.
    pub fn new(order: &Order, mut runs: Vec<Run>) -> Self {
        runs.retain(|run| run.repeat > 0 && !run.pattern.is_empty());
        if !order.objective.remnant {
            return Self::priced(order, runs, None);
        }
        let mut best = Self::priced(order, runs.clone(), None);
        let richest = best.richest_remnant(order).and_then(|at| Self::ending_with(order, best.runs.clone(), at));
        let as_given = runs.len().checked_sub(1).and_then(|at| Self::ending_with(order, runs, at));
        for cutting in [as_given, richest].into_iter().flatten() {
            let is_first = !best.has_remnant && cutting.score.by_goal(&best.score).is_le();
            if is_first || cutting.score.beats(&best.score) {
                best = cutting;
            }
        }
        best
    }

    /// The run that leaves the largest remnant, of those that could come last.
    fn richest_remnant(&self, order: &Order) -> Option<usize> {
        let room = |at: usize| spare_room(order, &self.runs[at], true);
        let mut candidates: Vec<usize> = (first_that_may_end(order, &self.runs)..self.runs.len()).collect();
        candidates.sort_by(|&a, &b| room(b).total_cmp(&room(a)));
        let worth = |&at: &usize| {
            let pattern = &self.runs[at].pattern;
            let area = pattern.as_last(order)?.offcut_area;
            Some(([area * order.sheet_types[pattern.sheet_type].credit_rate, area], at))
        };
        let richer = |a: ([f64; 2], usize), b: ([f64; 2], usize)| if b.0 > a.0 { b } else { a };
        Some(candidates.iter().take(REMNANTS_TRIED).filter_map(worth).reduce(richer)?.1)
    }

    /// With one sheet of the run `at` last, for its remnant.
    fn ending_with(order: &Order, mut runs: Vec<Run>, at: usize) -> Option<Self> {
        let pattern = Arc::clone(&runs[at].pattern);
        pattern.as_last(order)?;
        runs[at].repeat -= 1;
        Some(Self::priced(order, runs, Some(pattern)))
    }

    fn priced(order: &Order, runs: Vec<Run>, remnant: Option<Arc<Pattern>>) -> Self {
        let has_remnant = remnant.is_some();
        let lawful = arranged(order, runs, remnant).and_then(|runs| Some((seat_pins(order, &runs)?, runs)));
        let breaks_a_rule = lawful.is_none();
        let (seats, runs) = lawful.unwrap_or_default();
        let residual = Residual::after(order, &runs);
        let all_are_free = all_are_free(order, &runs);
        let sheet_area = |run: &Run| order.sheet_types[run.pattern.sheet_type].usable * f64::from(run.repeat);
        let score = Score {
            short: Shortfall { breaks_a_rule, ..Shortfall::of(order, &residual) },
            loss: 0.0,
            complexity: Complexity::default(),
            spread: if all_are_free { runs.iter().map(sheet_area).sum() } else { 0.0 },
            last: -runs.last().map_or(0.0, |run| spare_room(order, run, all_are_free)),
            layouts: runs.len(),
        };
        let mut cutting = Self { runs, has_remnant: has_remnant && !breaks_a_rule, seats, score };
        cutting.score.loss = cutting.loss(order, &residual);
        if order.objective.simplify {
            cutting.score.complexity = cutting.complexity(order);
        }
        cutting
    }

    /// How the run `at` is cut.
    pub fn bill(&self, order: &Order, at: usize) -> Bill {
        let pattern = &self.runs[at].pattern;
        let is_remnant = self.has_remnant && at + 1 == self.runs.len();
        is_remnant.then(|| pattern.as_last(order)).flatten().unwrap_or(pattern.bill)
    }

    fn loss(&self, order: &Order, residual: &Residual) -> f64 {
        if order.objective.goal == Goal::MinLength {
            return order.objective.reach(self.length());
        }
        let cost = |(at, run): (usize, &Run)| match run.pattern.is_empty() {
            true => order.run_cost(&run.pattern, run.repeat),
            false => order.billed_cost(run.pattern.sheet_type, &self.bill(order, at), run.repeat),
        };
        let earnings = |item: usize| order.earnings(item, order.items[item].most - residual.most[item]);
        sum(self.runs.iter().enumerate().map(cost)) - sum((0..order.items.len()).map(earnings))
    }

    fn complexity(&self, order: &Order) -> Complexity {
        let mut complexity = Complexity::default();
        let mut directions = [false; 2];
        for (at, run) in self.runs.iter().enumerate().filter(|(_, run)| !run.pattern.is_empty()) {
            let bill = self.bill(order, at);
            let cycles = order.sheet_types[run.pattern.sheet_type].cycles(run.repeat);
            directions[bill.first_axis] = true;
            complexity.stages = complexity.stages.max(bill.stages);
            complexity.cuts += u64::from(bill.cuts) * u64::from(cycles);
            complexity.scatter += run.pattern.counts.len() as u64 * u64::from(run.repeat);
        }
        Complexity { mixes_directions: directions == [true; 2], ..complexity }
    }

    /// Whether it places more than `other`, or pays less for its sheets, layouts and cycles.
    pub fn is_leaner(&self, order: &Order, other: &Self) -> bool {
        let outlay = |cutting: &Self| {
            cutting.runs.iter().map(|run| order.outlay(run.pattern.sheet_type, run.repeat)).sum::<f64>()
        };
        let by_goal = if order.objective.maximises_value() {
            self.score.by_goal(&other.score)
        } else {
            self.score.short.compare(&other.score.short)
        };
        by_goal.then(compare(outlay(self), outlay(other))).is_lt()
    }

    pub fn is_complete(&self) -> bool {
        self.score.short.is_none()
    }

    /// What is left over.
    pub fn residual(&self, order: &Order) -> Residual {
        Residual::after(order, &self.runs)
    }

    /// The copies of each of so many items.
    pub fn placed(&self, items: usize) -> Vec<u32> {
        let mut placed = vec![0; items];
        for Run { pattern, repeat } in &self.runs {
            pattern.counts.iter().for_each(|&(item, count)| placed[item] += count * repeat);
        }
        placed
    }

    pub fn sheets(&self) -> u64 {
        self.runs.iter().map(|run| u64::from(run.repeat)).sum()
    }

    /// The share of its runs whose sheets have no defect.
    pub fn sound_share(&self, order: &Order) -> f64 {
        let sound = self.runs.iter().filter(|run| order.sheet_types[run.pattern.sheet_type].defects.is_empty());
        sound.count() as f64 / self.runs.len().max(1) as f64
    }

    /// The pieces of its patterns, each pattern once.
    pub fn pieces(&self) -> usize {
        self.runs.iter().map(|run| run.pattern.pieces().len()).sum()
    }

    /// How far the pieces of a roll reach.
    pub fn length(&self) -> Len {
        self.runs.first().map_or(0, |run| reach(run.pattern.pieces(), X))
    }

    /// One sheet for each pinned one, in their order.
    pub fn pinned_runs(&self) -> Vec<Run> {
        self.seats.iter().map(|&at| Run { pattern: Arc::clone(&self.runs[at].pattern), repeat: 1 }).collect()
    }

    /// How many of the first runs it takes to include every pinned sheet.
    pub fn pinned_end(&self) -> usize {
        self.seats.iter().max().map_or(0, |last| last + 1)
    }

    /// Its runs without the pinned sheets and those that are passed over.
    pub fn unpinned_runs(&self) -> Vec<Run> {
        let mut runs = self.runs.clone();
        self.seats.iter().for_each(|&at| runs[at].repeat -= 1);
        runs.retain(|run| run.repeat > 0 && !run.pattern.is_empty());
        runs
    }

    /// The work of making one like it.
    pub fn work(&self, order: &Order) -> usize {
        let once = 500 + 10 * (order.items.len() + order.sheet_types.len() + self.pieces()) + 200 * self.runs.len();
        once * if order.objective.remnant { 3 } else { 1 } + 60 * order.pinned.len() * self.runs.len()
    }
}
