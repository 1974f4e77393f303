//! The rule book: what a saw may do with one piece.

use super::{Blank, Stages};
use crate::geometry::{Len, Rect, Size, X, Y, to_steps};
use crate::model::{Cuts, FirstCut, Problem, StageLimit};

/// The most passes of the blade with which a heuristic grinds a sliver to dust. Each takes the saw's time, and eight
/// remove the usual least waste of 12 to 25 mm with any panel saw's blade.
const MOST_PASSES: Len = 8;

/// A piece on the saw's table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Region {
    pub rect: Rect,
    /// The stage of the cut that made it. The trimmed sheet counts as made by the first.
    pub stage: u32,
    /// The axis that this cut divided.
    pub axis: usize,
    /// How many parts it holds.
    pub parts: usize,
}

impl Region {
    /// The stage of a cut that divides `axis`.
    pub fn stage_of_cut(&self, axis: usize) -> u32 {
        self.stage + u32::from(axis != self.axis)
    }
}

/// What one stage may make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StripLimits {
    /// The range of grown sizes, across the stage's cuts, of a strip that holds a part.
    pub least: Len,
    pub most: Len,
    /// Of the cuts that [count](SawRules::counts), in one strip of the stage before.
    pub most_cuts: u32,
}

impl StripLimits {
    pub const NONE: Self = Self { least: 0, most: Len::MAX, most_cuts: u32::MAX };

    pub fn admit(&self, size: Len) -> bool {
        self.least <= size && size <= self.most
    }
}

/// The rules of a job with guillotine cuts. Every least size is grown, and is zero where the job has none.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SawRules {
    pub kerf: Len,
    /// The axes that the first stage may divide.
    pub first_axes: &'static [usize],
    pub max_stages: Option<u32>,
    /// A cut through a piece with at most one part counts against no limit.
    pub trimming_cuts: bool,
    /// Of both pieces that a cut between parts leaves.
    pub min_strip: Len,
    /// From the first stage on.
    pub stage_limits: Vec<StripLimits>,
    /// Of both sides of a piece that is no part.
    pub min_waste: Len,
    pub cut_through_defects: bool,
}

impl SawRules {
    /// In steps; `None` for free cuts.
    pub fn of(problem: &Problem) -> Option<Self> {
        let kerf = to_steps(problem.kerf());
        let grown = |size: f64| if size > 0.0 { to_steps(size) + kerf } else { 0 };
        let limits = |&StageLimit { min_strip, max_strip, max_cuts }: &StageLimit| StripLimits {
            least: min_strip.map_or(0, grown),
            most: max_strip.map_or(Len::MAX, grown),
            most_cuts: max_cuts.unwrap_or(u32::MAX),
        };
        let mut stage_limits: Vec<StripLimits> = problem.stage_limits().iter().map(limits).collect();
        while stage_limits.pop_if(|last| *last == StripLimits::NONE).is_some() {}
        (problem.cuts() == Cuts::Guillotine).then(|| Self {
            kerf,
            first_axes: match problem.first_cut.unwrap_or_default() {
                FirstCut::AlongLength => &[Y],
                FirstCut::AlongWidth => &[X],
                FirstCut::Any => &[Y, X],
            },
            max_stages: problem.max_stages,
            trimming_cuts: problem.trimming_cuts(),
            min_strip: grown(problem.min_strip()),
            stage_limits,
            min_waste: grown(problem.min_waste()),
            cut_through_defects: problem.cut_through_defects(),
        })
    }

    /// The lengths that a unit must divide for [`Self::in_unit`].
    pub fn lengths(&self) -> impl Iterator<Item = Len> {
        let limits = self.stage_limits.iter().flat_map(|limits| [limits.least, limits.most]);
        limits.filter(|&length| length != Len::MAX).chain([self.kerf, self.min_strip, self.min_waste])
    }

    /// The same rules, counted in `unit`s.
    pub fn in_unit(&self, unit: Len) -> Self {
        let scaled = |length: Len| if length == Len::MAX { length } else { length / unit };
        let limits =
            |limits: &StripLimits| StripLimits { least: scaled(limits.least), most: scaled(limits.most), ..*limits };
        Self {
            kerf: scaled(self.kerf),
            min_strip: scaled(self.min_strip),
            stage_limits: self.stage_limits.iter().map(limits).collect(),
            min_waste: scaled(self.min_waste),
            ..*self
        }
    }

    /// What a bound may assume: every layout within these rules keeps to one of these stages.
    pub fn relaxed(&self) -> Vec<Stages> {
        // With one stage, a part would have to span the untightened sheet, which `Stages` cannot say.
        let exact = !self.trimming_cuts && self.max_stages > Some(1);
        // Without a last stage, the first may be left empty at no cost.
        let directions = if self.max_stages.is_some() { self.first_axes.len() } else { 1 };
        self.first_axes[..directions].iter().map(|&axis| Stages::new(self.max_stages, axis, exact)).collect()
    }

    pub fn strip_limits(&self, stage: u32) -> StripLimits {
        self.stage_limits.get(stage as usize - 1).copied().unwrap_or(StripLimits::NONE)
    }

    /// Whether a cut through a piece with so many `parts` counts against `max_stages` and `most_cuts`.
    pub fn counts(&self, parts: usize) -> bool {
        parts > 1 || !self.trimming_cuts
    }

    /// Whether `stage` may cut a piece with so many `parts`.
    pub fn has_stage(&self, stage: u32, parts: usize) -> bool {
        !self.counts(parts) || self.max_stages.is_none_or(|last| stage <= last)
    }

    /// The two pieces that a cut leaves, the one with `parts_below` first; `None` if the cut breaks a rule.
    ///
    /// Counting the cuts of a stage against [`StripLimits::most_cuts`] is left to the caller, who sees all of them.
    pub fn split(
        &self,
        blank: &Blank,
        region: Region,
        axis: usize,
        at: Len,
        parts_below: usize,
    ) -> Option<[Region; 2]> {
        let rect = region.rect;
        let stage = region.stage_of_cut(axis);
        let below = Region { rect: rect.between(axis, rect.low[axis], at), stage, axis, parts: parts_below };
        let above =
            Region { rect: rect.between(axis, at, rect.high[axis]), stage, axis, parts: region.parts - parts_below };
        let narrower = (at - rect.low[axis]).min(rect.high[axis] - at);
        let separates_parts = below.parts > 0 && above.parts > 0;
        let ends_a_strip = stage > region.stage && region.parts > 0;
        let allowed = narrower > 0
            && !self.is_dust(rect.size())
            && self.has_stage(stage, region.parts)
            && (!separates_parts || narrower >= self.min_strip)
            && (!ends_a_strip || self.strip_limits(region.stage).admit(rect.size()[region.axis]))
            && self.may_cut(blank, &rect, axis, at);
        allowed.then_some([below, above])
    }

    /// Whether the defects of `blank` let a cut pass through `rect`.
    pub fn may_cut(&self, blank: &Blank, rect: &Rect, axis: usize, at: Len) -> bool {
        self.cut_through_defects || blank.defects_under_blade(rect, axis, at).next().is_none()
    }

    /// Whether `region` may be a finished part. It is then a strip of its own stage and of every later one.
    pub fn admits_part(&self, region: &Region) -> bool {
        let size = region.rect.size();
        let later = self.stage_limits.iter().skip(region.stage as usize - 1);
        later.zip([region.axis, 1 - region.axis].into_iter().cycle()).all(|(limits, axis)| limits.admit(size[axis]))
    }

    /// Whether the blade takes a piece of this size whole.
    pub fn is_dust(&self, size: Size) -> bool {
        size[X].min(size[Y]) <= self.kerf
    }

    /// Whether a piece of this size may be left as waste or as an offcut.
    pub fn admits_waste(&self, size: Size) -> bool {
        self.is_dust(size) || size[X].min(size[Y]) >= self.min_waste
    }

    /// Whether a `gap` between two strips, or beside one, is too wide for the blade and too narrow for a piece.
    #[inline]
    pub fn is_sliver(&self, gap: Len) -> bool {
        self.kerf < gap && gap < self.min_waste
    }

    /// The widest gap that the blade removes in a few passes.
    pub fn widest_ground(&self) -> Len {
        MOST_PASSES * self.kerf
    }

    /// Whether a `gap` is a sliver that the blade cannot grind away either. A builder must not leave one.
    #[inline]
    pub fn leaves_sliver(&self, gap: Len) -> bool {
        self.is_sliver(gap) && gap > self.widest_ground()
    }
}
