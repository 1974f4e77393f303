//! The moves by which builders make a layout, and the tree that records them.
//!
//! A bottom-up builder [joins](Stages::join) two blocks. A top-down builder puts a block in a [`Hole`] and has the
//! [`Splitter`] cut round it. Under the stages alone, both are exact. Further rules are only kept as far as one move
//! can see them, so such a tree is a candidate until [`super::Blank::cut`] has accepted it.

use super::{CutTree, SawRules, Stages};
use crate::geometry::{Len, Rect, Size, X, Y};
use crate::solve::core::instance::Piece;

/// What the rules see of a block of pieces.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Footprint {
    pub size: Size,
    /// See [`Stages`].
    pub level: u32,
}

impl Stages {
    /// Of a single piece.
    pub fn footprint(&self, size: Size) -> Footprint {
        Footprint { size, level: self.last + 1 }
    }

    /// The first stage from `stage` on that divides `axis`.
    pub fn next_dividing(&self, stage: u32, axis: usize) -> u32 {
        stage + u32::from(self.axis(stage) != axis)
    }

    /// Whether blocks that `stage` separates may differ in size across it.
    #[inline]
    pub fn can_trim_after(&self, stage: u32) -> bool {
        !self.exact || stage < self.last
    }

    /// Two blocks end to end along `axis`; `None` if the saw could not part them.
    #[inline]
    pub fn join(&self, a: Footprint, b: Footprint, axis: usize) -> Option<Footprint> {
        let level = self.joined(a.level.min(b.level), axis)?;
        let mut size = [X, Y].map(|axis| a.size[axis].max(b.size[axis]));
        size[axis] = a.size[axis] + b.size[axis];
        if a.size[1 - axis] == b.size[1 - axis] || self.can_trim_after(level) {
            return Some(Footprint { size, level });
        }
        // An earlier stage along the same axis parts them, and leaves the next one to trim.
        (level > 2).then(|| Footprint { size, level: level - 2 })
    }
}

/// Empty room that `stage` cuts next.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hole {
    pub rect: Rect,
    pub stage: u32,
    /// How many strips that stage has already taken off the same piece.
    pub strips: u32,
}

impl Hole {
    pub fn of_sheet(size: Size) -> Self {
        Self { rect: Rect::at([0, 0], size), stage: 1, strips: 0 }
    }
}

/// What is left of a hole, in the order of the tree: in the block's strip before it and behind it, and beyond that strip.
pub(crate) type Remainder = [Option<Hole>; 3];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Splitter<'a> {
    pub stages: Stages,
    /// `None` where the stages are the only rule.
    pub rules: Option<&'a SawRules>,
}

impl Splitter<'_> {
    pub fn by_stages(stages: Stages) -> Self {
        Self { stages, rules: None }
    }

    /// The largest block that `hole` can take. A block is a strip of the hole's stage and of every later one.
    pub fn room(&self, hole: Hole) -> Size {
        let mut room = hole.rect.size();
        let limits = self.rules.map_or(&[][..], |rules| &rules.stage_limits);
        for (stage, limits) in (1..).zip(limits).skip(hole.stage as usize - 1) {
            let axis = self.stages.axis(stage);
            room[axis] = room[axis].min(limits.most);
        }
        room
    }

    /// The whole of `hole` as one strip, which the next stage cuts.
    #[inline]
    pub fn skip(&self, hole: Hole) -> Option<Hole> {
        let admits = |rules: &SawRules| {
            let limits = rules.strip_limits(hole.stage);
            limits.admit(hole.rect.size()[self.stages.axis(hole.stage)]) && hole.strips <= limits.most_cuts
        };
        let allowed = hole.stage < self.stages.last && self.rules.is_none_or(admits);
        allowed.then_some(Hole { rect: hole.rect, stage: hole.stage + 1, strips: 0 })
    }

    /// `hole` cut in two by its stage, the side nearer the origin first.
    pub fn cut(&self, hole: Hole, at: Len) -> Option<[Hole; 2]> {
        let axis = self.stages.axis(hole.stage);
        let Rect { low, high } = hole.rect;
        // Nobody counts the strips of the near side for the far one, so under a limit it takes only one.
        let limit = self.rules.map_or(u32::MAX, |rules| rules.strip_limits(hole.stage).most_cuts);
        let near = Hole { rect: hole.rect.between(axis, low[axis], at), ..hole };
        let near = Hole { strips: if limit == u32::MAX { hole.strips } else { limit }, ..near };
        let far = Hole { rect: hole.rect.between(axis, at, high[axis]), strips: hole.strips + 1, ..hole };
        (low[axis] < at && at < high[axis] && hole.stage <= self.stages.last && hole.strips < limit)
            .then_some([near, far])
    }

    /// Cuts a strip off `hole` for a block of `level` that lies at `block`, against the hole's near edge.
    #[inline(always)]
    pub fn split(&self, hole: Hole, block: Rect, level: u32) -> Option<Remainder> {
        let Hole { rect, stage, strips } = hole;
        let along = self.stages.axis(stage);
        let across = 1 - along;
        let is_flush = block.size()[across] == rect.size()[across];
        if stage > self.stages.last.min(level) || !is_flush && !self.stages.can_trim_after(stage) {
            return None;
        }
        let mut shares_its_strip = stage < self.stages.last.min(level);
        let mut end = block.high;
        if let Some(rules) = self.rules {
            end = self.end_of_cell(rules, hole, block)?;
            let most_cuts = rules.strip_limits(stage).most_cuts;
            if strips > most_cuts {
                return None;
            }
            if strips == most_cuts && end[along] < rect.high[along] {
                // No cut is left for this strip's far edge, but a part that lies alone in it can be trimmed.
                if rules.counts(1) {
                    return None;
                }
                shares_its_strip = false;
            }
        }
        let strip = rect.between(along, rect.low[along], end[along]);
        let in_strip = |from: Len, to: Len| {
            let rect = strip.between(across, from, to);
            (shares_its_strip && from < to).then_some(Hole { rect, stage: stage + 1, strips: 1 })
        };
        let rest = Hole { rect: rect.between(along, end[along], rect.high[along]), stage, strips: strips + 1 };
        Some([in_strip(rect.low[across], block.low[across]), in_strip(end[across], rect.high[across]), Some(rest)])
    }

    /// Where the strips of the hole's stage and of the next end that hold `block`; `None` if no strips can.
    fn end_of_cell(&self, rules: &SawRules, hole: Hole, block: Rect) -> Option<[Len; 2]> {
        let mut end = block.high;
        for stage in [hole.stage, hole.stage + 1] {
            let axis = self.stages.axis(stage);
            let limits = rules.strip_limits(stage);
            let size = block.size()[axis].max(limits.least);
            end[axis] = block.low[axis] + size;
            if end[axis] > hole.rect.high[axis] || size > limits.most {
                return None;
            }
            end[axis] = end[axis].max(block.low[axis] + rules.min_strip).min(hole.rect.high[axis]);
            let gaps =
                [block.low[axis] - hole.rect.low[axis], end[axis] - block.high[axis], hole.rect.high[axis] - end[axis]];
            let is_too_narrow_to_part =
                end[axis] - block.low[axis] < rules.min_strip && (hole.strips > 0 && stage == hole.stage);
            if is_too_narrow_to_part || gaps.into_iter().any(|gap| rules.leaves_sliver(gap)) {
                return None;
            }
        }
        let mut later = hole.stage + 2..=rules.stage_limits.len() as u32;
        later.all(|stage| block.size()[self.stages.axis(stage)] <= rules.strip_limits(stage).most).then_some(end)
    }
}

/// Records pieces depth first, the side nearer the origin first, with the cuts between them.
#[derive(Debug, Clone)]
pub(crate) struct TreeBuilder {
    pieces: Vec<Piece>,
    partings: Vec<u32>,
    /// The earliest stage that has cut since the last piece.
    parting: u32,
}

impl Default for TreeBuilder {
    fn default() -> Self {
        Self { pieces: Vec::new(), partings: Vec::new(), parting: 1 }
    }
}

impl TreeBuilder {
    /// A cut of `stage` lies between the pieces so far and those to come.
    pub fn cut(&mut self, stage: u32) {
        self.parting = self.parting.min(stage);
    }

    /// Some cut must have parted it from the piece before.
    pub fn push(&mut self, piece: Piece) {
        debug_assert!(self.parting < u32::MAX);
        self.pieces.push(piece);
        self.partings.push(self.parting);
        self.parting = u32::MAX;
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// Each piece, after the stage of the cut that parts it from the one before.
    pub fn parted_pieces(&self) -> impl Iterator<Item = (u32, Piece)> {
        self.partings.iter().copied().zip(self.pieces.iter().copied())
    }

    pub fn finish(self, stages: Stages) -> CutTree {
        CutTree::of_pieces(stages.first_axis, self.pieces, &self.partings)
    }
}
