//! Builds a cutting plate after plate, in the order in which the parts come off.
//!
//! This is the search for racks, listed sheets and sheets with defects, where a layout cannot be judged apart from
//! those before it. Each [`Pass`] is one run of a [`beam`] search. Whole passes get ever wider. Between them, smaller
//! ones plan the end of the best cutting again, or without racks any few of its sheets.

mod beam;
mod front;
mod guide;
mod layouts;
mod limits;
mod line;
mod pass;
mod supply;
#[cfg(test)]
mod tests;

use super::cutting::Cutting;
use super::model::{Order, Residual};
use super::pack::Packer;
use super::pattern::Run;
use super::search::{Entry, Findings, Known, Search, start};
use crate::geometry::{X, Y};
use crate::model::Goal;
use crate::solve::core::random::Random;
use crate::solve::runtime::control::{Halt, Meter};
use limits::Frame;
use pass::{Pass, Task};

pub(super) const ENTRY: Entry = Entry::new(start::<Sequencer>, share);

/// The beam places every copy on its own, so with more it would not finish in the time that anyone gives it.
const MOST_COPIES: u64 = 50_000;
/// Each whole pass takes so many times the work of the last. The range keeps the threads from ending theirs together.
const GROWTH: [f64; 2] = [2.0, 4.0];
/// The smaller passes after a whole one take this share of its work together. Without racks they can pick any sheets,
/// and gain more than a wider beam does.
const SHARE_OF_SMALLER: f64 = 0.5;
const SHARE_OF_SMALLER_WITHOUT_RACKS: f64 = 3.0;
/// Each of them takes a share in this range.
const SHARE_OF_ONE_SMALLER: [f64; 2] = [0.02, 0.15];
/// Without racks, a smaller pass takes at most so many.
const MOST_SHEETS_FREED: u64 = 16;

fn share(order: &Order, first: &Cutting) -> f64 {
    /// Under racks the other searches can do little but bound.
    const RACKED: f64 = 30.0;
    /// If all sheets in use have defects. Where the gate may also refuse a layout, the others seldom pass it.
    const FLAWED: f64 = 2.0;
    const FLAWED_AND_GATED: f64 = 15.0;
    const LISTED: f64 = 0.5;
    /// With more items than this and no racks, value correction is quicker and better.
    const MANY_ITEMS: f64 = 150.0;

    let whole = Residual::whole(order);
    let copies: u64 = (0..order.items.len()).map(|item| u64::from(supply::copies(order, &whole, item))).sum();
    if copies > MOST_COPIES {
        return 0.0;
    }
    if !order.racks.is_empty() {
        return RACKED;
    }
    let flawed = first.runs.iter().filter(|run| !order.sheet_types[run.pattern.sheet_type].defects.is_empty());
    let flawed_share = flawed.map(|run| f64::from(run.repeat)).sum::<f64>() / first.sheets().max(1) as f64;
    let for_defects = flawed_share * if order.needs_gate() { FLAWED_AND_GATED } else { FLAWED };
    let giving_way = (order.items.len() as f64 / MANY_ITEMS).clamp(1.0, 5.0);
    for_defects.max(if order.listed { LISTED } else { 0.0 }) / giving_way
}

#[derive(Default)]
struct Sequencer {
    pass: Option<Pass>,
    /// Whether that is a whole pass, or completes one.
    is_whole: bool,
    /// What the latest whole pass was given.
    planned: f64,
    /// The work that it took, and that of the smaller ones since.
    whole_work: u64,
    smaller_work: u64,
    /// Memory has kept the latest whole pass from getting wider.
    is_widest: bool,
    /// That of the latest pass to improve the cutting.
    good_frame: Option<Frame>,
    frame: Option<Frame>,
}

impl Search for Sequencer {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let end = meter.work() + work;
        while meter.work() < end {
            let start = meter.work();
            let outcome = self.advance(known, findings, end - start, &mut packer.random, meter);
            *if self.is_whole { &mut self.whole_work } else { &mut self.smaller_work } += meter.work() - start;
            outcome?;
        }
        Ok(())
    }
}

impl Sequencer {
    /// Starts a pass, or goes on with one for at most `work`.
    fn advance(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let order = &*known.order;
        let Some(pass) = &mut self.pass else {
            let task = self.next_task(order, findings.cutting.as_ref().unwrap_or(&known.best), random);
            self.pass = Pass::new(order, task, random, meter);
            self.is_widest |= self.is_whole && self.pass.as_ref().is_some_and(|pass| pass.is_widest);
            return meter.check();
        };
        let has_ended = meter.within(work, |meter| pass.run(meter))?.is_some();
        if let Some(pass) = self.pass.take_if(|_| has_ended) {
            let completion = pass.finish(order, meter);
            let cutting = Cutting::new(order, completion.runs);
            meter.charge(cutting.work(order));
            if findings.offer(known, cutting) && self.is_whole {
                self.good_frame = self.frame;
            }
            self.pass = completion.rest.and_then(|task| Pass::new(order, task, random, meter));
        }
        meter.check()
    }

    fn next_task(&mut self, order: &Order, best: &Cutting, random: &mut Random) -> Task {
        let last_whole = self.whole_work as f64;
        let share = if order.racks.is_empty() { SHARE_OF_SMALLER_WITHOUT_RACKS } else { SHARE_OF_SMALLER };
        self.is_whole = best.sheets() < 2 || self.smaller_work as f64 >= share * last_whole;
        let frames = frames(order);
        let mut frame = frames[random.below(frames.len())];
        let is_short = !best.is_complete();
        if !self.is_whole {
            let work = last_whole * random.between(SHARE_OF_ONE_SMALLER[0], SHARE_OF_ONE_SMALLER[1]);
            return Task { kept: some_sheets(order, best, random), frame, work, is_short };
        }
        // Of two directions, the one that has done best then gets two passes in three.
        frame = self.good_frame.filter(|_| random.chance(1.0 / 3.0)).unwrap_or(frame);
        self.frame = Some(frame);
        let growth = if self.is_widest { 1.0 } else { random.between(GROWTH[0], GROWTH[1]) };
        self.planned = growth * if self.planned > 0.0 { self.planned } else { last_whole };
        self.whole_work = 0;
        self.smaller_work = 0;
        let kept = if order.racks.is_empty() { best.pinned_runs() } else { first_sheets(best, 0) };
        Task { kept, frame, work: self.planned, is_short }
    }
}

/// The ways in which a line may lie. On a roll its strips must run across, so that the beam shortens the roll.
fn frames(order: &Order) -> Vec<Frame> {
    let first_axes = order.saw.as_ref().map_or(&[Y, X][..], |saw| saw.first_axes);
    if order.objective.goal == Goal::MinLength {
        let has_second_stage = order.saw.as_ref().is_none_or(|saw| saw.has_stage(2, 2));
        if first_axes.contains(&X) || has_second_stage {
            return vec![Frame { axis: X, first_stage: if first_axes.contains(&X) { 1 } else { 2 } }];
        }
    }
    first_axes.iter().map(|&axis| Frame { axis, first_stage: 1 }).collect()
}

/// The sheets of `best` that a smaller pass keeps. It is as likely to free one or two as ten to twenty.
fn some_sheets(order: &Order, best: &Cutting, random: &mut Random) -> Vec<Run> {
    let most = if order.racks.is_empty() { best.sheets().min(MOST_SHEETS_FREED) } else { best.sheets() };
    let freed = random.between(1.0, most as f64 + 1.0) as u64;
    if !order.racks.is_empty() {
        return first_sheets(best, best.sheets().saturating_sub(freed));
    }
    let mut runs = best.unpinned_runs();
    runs.retain(|run| !run.pattern.is_empty());
    // The last sheet is the emptiest, and the one to get rid of.
    let mut at = runs.len().checked_sub(1);
    for _ in 0..=freed {
        let Some(run) = at else { break };
        runs[run].repeat -= 1;
        runs.retain(|run| run.repeat > 0);
        at = (!runs.is_empty()).then(|| random.below(runs.len()));
    }
    [best.pinned_runs(), runs].concat()
}

/// So many of the first sheets of `best`, or as many more as take in the pinned ones.
fn first_sheets(best: &Cutting, mut sheets: u64) -> Vec<Run> {
    let pinned_end = best.pinned_end();
    let mut kept = Vec::new();
    for (at, run) in best.runs.iter().enumerate() {
        let repeat = if at < pinned_end { run.repeat } else { sheets.min(run.repeat.into()) as u32 };
        if repeat == 0 {
            break;
        }
        sheets = sheets.saturating_sub(repeat.into());
        kept.push(Run { repeat, ..run.clone() });
    }
    kept
}
