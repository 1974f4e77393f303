//! The holes and moves of all states of one beam, shared among them as linked lists, and the cut tree that they spell.

use std::collections::HashMap;

use crate::geometry::{Len, Rect};
use crate::solve::cut::{Hole, Remainder, Splitter, TreeBuilder};
use crate::solve::sheet::saw::blocks::Blocks;

/// Ends a list.
pub(super) const END: u32 = u32::MAX;

/// What is done with a hole. With `skips`, its own stage leaves it whole and the next one acts.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// A strip is cut off for `block`, which lies `offset` from the strip's start.
    Place {
        block: u32,
        skips: bool,
        offset: Len,
    },
    Cut {
        at: Len,
        skips: bool,
    },
    Discard,
}

/// The hole as the acting stage sees it.
#[inline(always)]
pub(super) fn acted_on(splitter: &Splitter, hole: Hole, skips: bool) -> Option<Hole> {
    if skips { splitter.skip(hole) } else { Some(hole) }
}

#[inline]
pub(super) fn corner(splitter: &Splitter, hole: &Hole, offset: Len) -> [Len; 2] {
    let mut corner = hole.rect.low;
    corner[1 - splitter.stages.axis(hole.stage)] += offset;
    corner
}

impl Move {
    /// `None` if the saw cannot make this move.
    #[inline(always)]
    pub fn remainder(self, hole: Hole, blocks: &Blocks, splitter: &Splitter) -> Option<Remainder> {
        match self {
            Self::Place { block, skips, offset } => {
                let block = &blocks.list[block as usize];
                let hole = acted_on(splitter, hole, skips)?;
                splitter.split(hole, Rect::at(corner(splitter, &hole, offset), block.size), block.level)
            }
            Self::Cut { at, skips } => {
                let [near, far] = splitter.cut(acted_on(splitter, hole, skips)?, at)?;
                Some([None, Some(near), Some(far)])
            }
            Self::Discard => Some([None; 3]),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stacked {
    pub hole: Hole,
    pub below: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub hole: u32,
    pub chosen: Move,
    /// The holes of its [`Remainder`]; [`END`] where there is none that a shape could fit.
    pub leaves: [u32; 3],
    pub previous: u32,
}

#[derive(Default)]
pub(super) struct History {
    pub holes: Vec<Stacked>,
    pub steps: Vec<Step>,
}

impl History {
    /// Returns the new top of the stack.
    pub fn push_hole(&mut self, hole: Hole, below: u32) -> u32 {
        self.holes.push(Stacked { hole, below });
        self.holes.len() as u32 - 1
    }

    pub fn push_step(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.steps.len() as u32 - 1
    }

    /// The steps that lead to `last`, each under the hole that it fills.
    pub fn steps_by_hole(&self, last: u32) -> HashMap<u32, Step> {
        let step = |index: u32| self.steps.get(index as usize).copied();
        std::iter::successors(step(last), |later| step(later.previous)).map(|step| (step.hole, step)).collect()
    }

    /// Adds to `tree` what such steps have put into the hole `root`.
    pub fn lay_out(
        &self,
        by_hole: &HashMap<u32, Step>,
        root: u32,
        blocks: &Blocks,
        splitter: &Splitter,
        tree: &mut TreeBuilder,
    ) {
        enum Waiting {
            Hole(u32),
            Block { block: u32, hole: Hole, offset: Len },
        }
        let mut waiting = vec![Waiting::Hole(root)];
        while let Some(next) = waiting.pop() {
            match next {
                Waiting::Block { block, hole, offset } => {
                    let block = &blocks.list[block as usize];
                    // A block that may share its strip leaves the hole's own stage to that strip.
                    let stage = hole.stage + u32::from(block.level > hole.stage);
                    blocks.lay_out(block, corner(splitter, &hole, offset), stage, tree);
                }
                Waiting::Hole(index) => {
                    let Some(step) = by_hole.get(&index) else { continue };
                    let hole = self.holes[index as usize].hole;
                    let [before, behind, beyond] = step.leaves.map(Waiting::Hole);
                    tree.cut(hole.stage);
                    waiting.extend([beyond, behind]);
                    if let Move::Place { block, skips, offset } = step.chosen {
                        waiting.extend(acted_on(splitter, hole, skips).map(|hole| Waiting::Block {
                            block,
                            hole,
                            offset,
                        }));
                    }
                    waiting.push(before);
                }
            }
        }
    }
}
