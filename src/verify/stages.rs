//! Whether a layout that lists no cuts could be cut edge to edge.
//!
//! Cutting at once wherever a cut can pass never costs a stage, so one greedy pass decides it.

use super::area::{Area, X, Y};
use super::layout::Taken;
use crate::geometry::{Len, to_steps};
use crate::model::{Error, FirstCut, Problem};

pub(super) fn suffice(problem: &Problem, taken: &Taken) -> Result<(), Error> {
    let first_axes: &[usize] = match problem.first_cut.unwrap_or_default() {
        FirstCut::AlongLength => &[Y],
        FirstCut::AlongWidth => &[X],
        FirstCut::Any => &[X, Y],
    };
    let kerf = to_steps(problem.kerf());
    let mut areas: Vec<_> =
        taken.areas.iter().enumerate().map(|(index, area)| (area.grown(kerf), index < taken.parts)).collect();
    let cause = match (first_axes.iter().filter_map(|&axis| needed(&mut areas, axis)).min(), problem.max_stages) {
        (None, _) => "cannot be separated by cuts that go edge to edge".to_owned(),
        (Some(needed), Some(most)) if needed > most => format!("need {needed} stages, but max_stages is {most}"),
        _ => return Ok(()),
    };
    Err(Error::wrong_plan("placements", cause))
}

/// The stages that separate all parts, or `None` if some areas cannot be separated at all.
/// Each area comes with whether it is a part.
fn needed(areas: &mut [(Area, bool)], first_axis: usize) -> Option<u32> {
    let mut deepest = 0;
    let mut pieces = vec![(areas, first_axis, 1)];
    while let Some((piece, axis, stage)) = pieces.pop() {
        if piece.iter().filter(|(_, is_part)| *is_part).count() > 1 {
            deepest = deepest.max(stage);
        }
        piece.sort_unstable_by_key(|(area, _)| area.low[axis]);
        let (whole, mut reach) = (piece.len(), Len::MIN);
        let strips = piece.chunk_by_mut(|(before, _), (after, _)| {
            reach = reach.max(before.high[axis]);
            after.low[axis] < reach
        });
        for strip in strips.filter(|strip| strip.len() > 1) {
            // Only the first stage may be empty.
            if strip.len() == whole && stage > 1 {
                return None;
            }
            pieces.push((strip, 1 - axis, stage + 1));
        }
    }
    Some(deepest)
}
