//! A roll as a row of short sheets, each priced by its length, so that the searches for sheets can plan it.

use super::cutting_of;
use crate::geometry::{Len, Rect, X, Y, fits_within};
use crate::model::Goal;
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::cut::{CutTree, Layout, Rules, SawRules, Stages};
use crate::solve::order::model::{SheetType, UNLIMITED};
use crate::solve::order::objective::Objective;
use crate::solve::order::pack::Packer;
use crate::solve::order::pattern::reach;
use crate::solve::order::search::{Entry, Findings, Known, Search, start};
use crate::solve::order::{self, Cutting, Order, Request};
use crate::solve::runtime::control::{Halt, Meter};

const MOST_LENGTHS: usize = 24;
/// With so many items it does better than squeezing, by value correction. With more it gets up to this share.
const MANY_ITEMS: usize = 200;
const MOST_SHARE: f64 = 6.0;
/// The master needs about this much for a first dive.
const LEAST_WORK: u64 = 9_000_000;
/// Value correction needs about this much for its first passes. It cuts more copies of an item than these in runs.
const WORK_A_COPY: u64 = 130_000;
const MOST_COPIES: u32 = 6;

pub(super) const ENTRY: Entry =
    Entry { after: 10_000_000, restart_growth: Some(2.0), ..Entry::new(start::<Segments>, share) };

/// It pays with many items or copies, and sooner on a saw, whose layouts are rows of segments anyway.
fn share(order: &Order, _: &Cutting) -> f64 {
    let is_uniform = order.sheet_types[0].defects.is_empty() && !order.rules.has(Rules::PINS | Rules::RACKS);
    if !is_uniform || order.saw.is_some() && segment_way(order).is_none() {
        return 0.0;
    }
    if order.items.len() >= MANY_ITEMS {
        return (1.5 * (order.items.len() as f64 / MANY_ITEMS as f64).powi(2)).min(MOST_SHARE);
    }
    (order.copies() as f64 / if order.saw.is_none() { 1_000.0 } else { 200.0 }).min(1.5)
}

/// The stages within a segment. Where the first cuts must run along the roll, segments are cut off by the second stage.
fn segment_way(roll: &Order) -> Option<Stages> {
    let across = |way: Stages| match way.first_axis {
        X => Some(way),
        _ if roll.rules.has(Rules::STAGE_LIMITS) || way.last <= 1 + u32::from(way.exact) => None,
        _ => Some(Stages::new(way.are_limited().then(|| way.last - 1), X, way.exact)),
    };
    roll.building_ways().filter_map(across).max_by_key(|way| way.last)
}

#[derive(Default)]
struct Segments;

impl Search for Segments {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let roll = &*known.order;
        let order = as_sheets(roll, &mut packer.random);
        if order.sheet_types.is_empty() {
            findings.retired = true;
            return Ok(());
        }
        let request = Request {
            seed: packer.random.bits(),
            gap: 0.0,
            is_counted: false,
            impossible: false,
            starts: &[],
            publish: &|_| {},
        };
        let copies: u64 = roll.items.iter().map(|item| u64::from(item.most.min(MOST_COPIES))).sum();
        let least_work = if roll.items.len() >= MANY_ITEMS { WORK_A_COPY * copies } else { LEAST_WORK };
        let outcome = meter.aside(work + least_work, |meter| order::SHEETS.search(&[order], &request, meter));
        let layout = outcome.cuttings.first().and_then(|cutting| in_a_row(roll, cutting));
        if let Some(cutting) = layout.and_then(|layout| cutting_of(roll, layout)) {
            meter.charge(100 * cutting.pieces() + roll.gate_work(cutting.pieces()));
            findings.offer(known, cutting);
        }
        meter.check()
    }
}

fn as_sheets(roll: &Order, random: &mut Random) -> Order {
    let way = roll.saw.as_ref().and_then(|_| segment_way(roll));
    let whole = &roll.sheet_types[0];
    let segment = |length: Len| {
        let mut sheet = SheetType::plain([length, whole.room[Y]], Vec::new(), length as f64, UNLIMITED);
        sheet.blank.clone_from(&whole.blank);
        sheet
    };
    let crosscut_first = |(saw, way): (&SawRules, Stages)| SawRules {
        first_axes: &[X],
        max_stages: way.are_limited().then_some(way.last),
        ..saw.clone()
    };
    Order {
        sheet_types: lengths(roll, way.is_none_or(|way| way.last > 2), random).into_iter().map(segment).collect(),
        ways: way.into_iter().collect(),
        saw: roll.saw.as_ref().zip(way).map(crosscut_first),
        objective: Objective::plain(Goal::MinCost),
        ..roll.clone()
    }
}

/// The longest shape, a sample of the others, and where pieces may lie end to end in a segment, `sums` of them.
fn lengths(roll: &Order, sums: bool, random: &mut Random) -> Vec<Len> {
    let room = roll.sheet_types[0].room;
    let shapes = roll.items.iter().filter(|item| item.most > 0).flat_map(|item| item.sizes());
    let sides: Vec<Len> = shapes.filter(|&size| fits_within(size, room)).map(|size| size[X]).collect();
    let Some(longest) = sides.iter().copied().max() else { return Vec::new() };
    if roll.items.len() >= MANY_ITEMS {
        // So many items fill any length that has room for a few of them, and one size of sheet is the quickest.
        let typical = sides.iter().map(|&side| side as f64).sum::<f64>() / sides.len() as f64;
        return vec![longest.saturating_add((typical * random.between(1.0, 4.0)) as Len).min(room[X])];
    }
    let mut lengths = vec![longest];
    let wanted = if sums { MOST_LENGTHS / 3 } else { MOST_LENGTHS };
    for _ in 0..4 * MOST_LENGTHS {
        let terms = if sums { 1 + random.below(4) } else { 1 };
        let length = (0..terms).map(|_| sides[random.below(sides.len())]).sum();
        if lengths.len() < wanted && length <= room[X] && !lengths.contains(&length) {
            lengths.push(length);
        }
    }
    lengths
}

/// As many segments of `cutting` as the roll holds, each no longer than its pieces need.
fn in_a_row(roll: &Order, cutting: &Cutting) -> Option<Layout> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for run in &cutting.runs {
        let length = reach(run.pattern.pieces(), X);
        for _ in 0..Len::from(run.repeat).min((roll.sheet_types[0].room[X] - start) / length) {
            let moved = |rect: Rect| Rect::at([start + rect.low[X], rect.low[Y]], rect.size());
            pieces.extend(run.pattern.pieces().iter().map(|piece| Piece { rect: moved(piece.rect), ..*piece }));
            start += length;
        }
    }
    if roll.saw.is_none() {
        return Some(Layout::Free(pieces));
    }
    CutTree::nest(&pieces, X, |piece| piece.rect).map(|tree| roll.adopt(tree))
}
