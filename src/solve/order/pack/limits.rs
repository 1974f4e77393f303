//! The saw's rules as far as a builder can see them when it adds one piece. The gate has the last word.

use std::ops::Range;

use crate::geometry::{Len, Size, X, Y};
use crate::solve::cut::{Stages, StripLimits};
use crate::solve::order::model::Order;

/// For the strips that one stage cuts.
#[derive(Debug, Clone, Copy)]
pub(in crate::solve::order) struct StageLimits {
    /// The range of room for a piece that is such a strip, and so a strip of every later stage too.
    pub smallest: Size,
    pub largest: Size,
    /// Of a strip that holds several pieces.
    pub widest: Len,
    /// In one strip of the stage before.
    pub most_strips: u32,
}

impl StageLimits {
    const NONE: Self = Self { smallest: [0, 0], largest: [Len::MAX; 2], widest: Len::MAX, most_strips: u32::MAX };
}

/// For one sheet and one direction of the first cuts.
#[derive(Debug, Clone)]
pub(in crate::solve::order) struct Limits {
    pub way: Stages,
    /// From the first stage on. The last entry serves all later stages.
    stages: Vec<StageLimits>,
    /// Gaps that can neither be left nor ground away.
    slivers: Range<Len>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { way: Stages::FREE, stages: vec![StageLimits::NONE], slivers: 0..0 }
    }
}

impl Limits {
    pub fn reset(&mut self, order: &Order, room: Size, way: Stages) {
        self.way = way;
        self.stages.clear();
        self.slivers = 0..0;
        let Some(saw) = order.saw.as_ref().filter(|_| order.needs_gate()) else {
            return self.stages.push(StageLimits::NONE);
        };
        self.slivers = saw.widest_ground() + 1..saw.min_waste;
        let mut later = StageLimits { smallest: [X, Y].map(|axis| saw.min_strip.min(room[axis])), ..StageLimits::NONE };
        self.stages.push(later);
        for stage in (1..=saw.stage_limits.len() as u32).rev() {
            let StripLimits { least, most, most_cuts } = saw.strip_limits(stage);
            let axis = way.axis(stage);
            later.smallest[axis] = later.smallest[axis].max(least);
            later.largest[axis] = later.largest[axis].min(most);
            // The last strip needs no cut behind it if it takes the rest of the piece, or is trimmed later.
            self.stages.push(StageLimits { widest: most, most_strips: most_cuts.saturating_add(1), ..later });
        }
        self.stages.reverse();
    }

    #[inline]
    pub fn of(&self, stage: u32) -> &StageLimits {
        &self.stages[(stage as usize).min(self.stages.len()) - 1]
    }

    /// The room that a piece of this `size` takes as a strip of `stage`.
    #[inline]
    pub fn cell(&self, size: Size, stage: u32) -> Size {
        let smallest = self.of(stage).smallest;
        [X, Y].map(|axis| size[axis].max(smallest[axis]))
    }

    pub fn slivers(&self) -> Range<Len> {
        self.slivers.clone()
    }

    #[inline]
    pub fn is_sliver(&self, gap: Len) -> bool {
        self.slivers.contains(&gap)
    }

    /// The latest stage that may part a piece from its neighbours. A block needs its own cuts to be in time too.
    #[inline]
    pub fn latest_stage(&self, order: &Order, item: usize, size: Size) -> u32 {
        let is_across = order.saw.is_some() && order.inner_axis(item, size) == Some(1 - self.way.axis(self.way.last));
        self.way.last - u32::from(is_across)
    }
}
