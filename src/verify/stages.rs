//! Whether a layout that lists no cuts could be cut edge to edge.
//!
//! Cutting at once wherever a cut can pass never costs a stage, so one greedy pass decides it. That does not
//! hold beside a part that is narrower than `min_strip`, so such a layout must list its cuts.

use super::area::{Area, X, Y};
use super::layout::Taken;
use crate::geometry::{Len, to_steps};
use crate::model::{Error, FirstCut, Problem};

pub(super) fn suffice(problem: &Problem, usable: Area, taken: &Taken) -> Result<(), Error> {
    let min_strip = to_steps(problem.min_strip());
    let narrow = |area: &Area| area.size().iter().any(|&side| side < min_strip);
    if let Some(part) = taken.areas[..taken.parts].iter().position(narrow) {
        let cause = format!("must be listed, because {} is narrower than min_strip", taken.path(part));
        return Err(Error::wrong_plan("cuts", cause));
    }
    let first_axes: &[usize] = match problem.first_cut.unwrap_or_default() {
        FirstCut::AlongLength => &[Y],
        FirstCut::AlongWidth => &[X],
        FirstCut::Any => &[X, Y],
    };
    let kerf = to_steps(problem.kerf());
    let mut areas: Vec<_> =
        taken.areas.iter().enumerate().map(|(index, area)| (area.grown(kerf), index < taken.parts)).collect();
    let needs =
        first_axes.iter().filter_map(|&axis| needed(&mut areas, usable.grown(kerf), axis, problem.trimming_cuts()));
    let cause = match (needs.min(), problem.max_stages) {
        (None, _) => "cannot be separated by cuts that go edge to edge".to_owned(),
        (Some(needed), Some(most)) if needed > most => format!("need {needed} stages, but max_stages is {most}"),
        _ => return Ok(()),
    };
    Err(Error::wrong_plan("placements", cause))
}

/// The stages that separate all parts, or `None` if some areas cannot be separated at all.
/// Each area comes with whether it is a part. Without `trimming`, the stages must also cut every area to size.
fn needed(areas: &mut [(Area, bool)], sheet: Area, first_axis: usize, trimming: bool) -> Option<u32> {
    let mut deepest = 0;
    let mut pieces = vec![(areas, first_axis, 1)];
    while let Some((piece, axis, stage)) = pieces.pop() {
        if piece.iter().filter(|(_, is_part)| *is_part).count() > 1 {
            deepest = deepest.max(stage);
        }
        // The stage before has cut the piece down to what it holds.
        let extent = |area: Area| (area.low[1 - axis], area.high[1 - axis]);
        let held = piece.iter().map(|&(area, _)| extent(area)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let across = held.filter(|_| stage > 1).unwrap_or(extent(sheet));
        piece.sort_unstable_by_key(|(area, _)| area.low[axis]);
        let (whole, mut reach) = (piece.len(), Len::MIN);
        let strips = piece.chunk_by_mut(|(before, _), (after, _)| {
            reach = reach.max(before.high[axis]);
            after.low[axis] < reach
        });
        for strip in strips {
            if let [(area, _)] = *strip {
                if !trimming {
                    deepest = deepest.max(stage + u32::from(extent(area) != across));
                }
                continue;
            }
            // Only the first stage may be empty.
            if strip.len() == whole && stage > 1 {
                return None;
            }
            pieces.push((strip, 1 - axis, stage + 1));
        }
    }
    Some(deepest)
}
