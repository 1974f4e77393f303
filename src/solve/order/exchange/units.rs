//! What an exchange moves. Sizes are in the frame of a strip: its length, and then its height.

use crate::geometry::{Len, Rect, Size, X, Y, fits_within, turned};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::order::model::Order;
use crate::solve::order::pack::Limits;

pub(super) const LENGTH: usize = X;
pub(super) const HEIGHT: usize = Y;
/// A neighbour is at most so many places away. Each is as likely, since any number of copies may be alike.
const WINDOWS: [usize; 6] = [4, 8, 16, 32, 64, 128];

/// One piece, or the rigid bundle of those that only a fourth stage parts.
pub(super) struct Unit {
    /// From its corner. Each has the stage that parts it from the one before.
    pub pieces: Vec<(Piece, u32)>,
    /// What it earns if it is an extra, which need not be placed.
    pub value: Option<f64>,
}

/// A unit, and the axis of its own pieces that lies across the strip.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Pose(u32);

impl Pose {
    pub fn new(unit: usize, across: usize) -> Self {
        Self((2 * unit + across) as u32)
    }

    pub fn unit(self) -> usize {
        self.0 as usize / 2
    }

    pub fn across(self) -> usize {
        self.0 as usize % 2
    }

    pub fn turned(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The room that a pose takes, and where it may.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub size: Size,
    /// For each axis, whether it may lie on a sheet whose first stage divides that.
    pub suits: [bool; 2],
    /// The third stage may part it from others.
    pub stacks: bool,
    /// Into so many strips its own cuts may divide each side.
    pub strips: [u8; 2],
}

impl Shape {
    /// Of `pieces` that together have this `size` in the strip, on any sheet.
    fn of(order: &Order, limits: &Limits, pieces: &[(Piece, u32)], size: Size) -> Self {
        let cell = limits.cell(size, 2);
        let (is_allowed, latest_stage, strips) = if let [(Piece { item, .. }, _)] = *pieces {
            // A piece that is narrower than its room needs trimming.
            let is_allowed = fits_within(cell, limits.of(2).largest) && (cell == size || !limits.way.exact);
            let members = |side: usize| {
                if order.inner_axis(item, size) == Some(side) { order.terms[item].members.len() } else { 1 }
            };
            (is_allowed, limits.latest_stage(order, item, size), [LENGTH, HEIGHT].map(members))
        } else {
            // A narrow piece may need room that lies outside its bundle.
            let narrowest = limits.of(2).smallest.into_iter().fold(0, Len::max);
            let is_allowed = pieces.iter().all(|(piece, _)| fits_within([narrowest; 2], piece.rect.size()));
            let layers = 1 + pieces[1..].iter().filter(|&&(_, parting)| parting == 3).count();
            (is_allowed, limits.way.last, [pieces.len(), layers])
        };
        Self {
            size: cell,
            suits: [is_allowed && latest_stage >= 2; 2],
            stacks: latest_stage >= 3,
            strips: strips.map(|count| count.try_into().unwrap_or(u8::MAX)),
        }
    }
}

#[derive(Default)]
pub(super) struct Units {
    pub all: Vec<Unit>,
    /// For each pose.
    shapes: Vec<Shape>,
    /// The poses by length and by height, and the place of each pose in those lists.
    sorted: [Vec<Pose>; 2],
    ranks: Vec<[u32; 2]>,
}

impl Units {
    #[inline]
    pub fn shape(&self, pose: Pose) -> &Shape {
        &self.shapes[pose.0 as usize]
    }

    /// Adds `pieces` that lie together on a sheet whose first stage divides `across`, and returns their pose there.
    pub fn add(&mut self, order: &Order, limits: &Limits, pieces: &[(Piece, u32)], across: usize) -> Pose {
        let rects = pieces.iter().map(|(piece, _)| piece.rect);
        let corner = [X, Y].map(|axis| rects.clone().map(|rect| rect.low[axis]).fold(Len::MAX, Len::min));
        let size = [X, Y].map(|axis| rects.clone().map(|rect| rect.high[axis] - corner[axis]).fold(0, Len::max));
        for own in [X, Y] {
            let framed = if own == HEIGHT { size } else { turned(size) };
            let mut shape = Shape::of(order, limits, pieces, framed);
            // Turned in its strip, a bundle would need other stages.
            let is_allowed = own == across || pieces.len() == 1;
            let turns = pieces.iter().all(|(piece, _)| order.items[piece.item].sizes().count() == 2);
            shape.suits = [X, Y].map(|axis| shape.suits[axis] && is_allowed && (axis == own || turns));
            self.shapes.push(shape);
        }
        let from_corner = |&(piece, parting): &(Piece, u32)| {
            let low = [X, Y].map(|axis| piece.rect.low[axis] - corner[axis]);
            (Piece { rect: Rect::at(low, piece.rect.size()), ..piece }, parting)
        };
        self.all.push(Unit { pieces: pieces.iter().map(from_corner).collect(), value: None });
        Pose::new(self.all.len() - 1, across)
    }

    /// Keeps the first so many.
    pub fn truncate(&mut self, count: usize) {
        self.all.truncate(count);
        self.shapes.truncate(2 * count);
    }

    /// Once all are added, for [`Self::neighbour`].
    pub fn sort(&mut self) {
        self.ranks = vec![[0, 0]; self.shapes.len()];
        for side in [LENGTH, HEIGHT] {
            let mut poses: Vec<Pose> = (0..self.shapes.len() as u32).map(Pose).collect();
            poses.sort_by_key(|&pose| [side, 1 - side].map(|side| self.shape(pose).size[side]));
            poses.iter().zip(0..).for_each(|(pose, rank)| self.ranks[pose.0 as usize][side] = rank);
            self.sorted[side] = poses;
        }
    }

    /// A pose that is about as long or as high, as `side` says. Among equals, the other side is likely to be near too.
    #[inline]
    pub fn neighbour(&self, pose: Pose, side: usize, random: &mut Random) -> Pose {
        let sorted = &self.sorted[side];
        let window = WINDOWS[random.below(WINDOWS.len())];
        let rank = self.ranks[pose.0 as usize][side] as usize;
        let first = rank.saturating_sub(window);
        let end = (rank + window + 1).min(sorted.len());
        sorted[first + random.below(end - first)]
    }

    /// The pieces of `pose` at `corner`, on a sheet whose first stage divides `across`.
    pub fn pieces_at(&self, pose: Pose, corner: [Len; 2], across: usize) -> impl Iterator<Item = (Piece, u32)> {
        self.all[pose.unit()].pieces.iter().map(move |&(piece, parting)| {
            let rect = if pose.across() == across { piece.rect } else { piece.rect.transposed() };
            let low = [X, Y].map(|axis| corner[axis] + rect.low[axis]);
            (Piece { rect: Rect::at(low, rect.size()), ..piece }, parting)
        })
    }
}

/// Units on top of each other, which the third stage parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Stack {
    pub size: Size,
    /// As for a [`Shape`].
    pub suits: [bool; 2],
    pub strips: [u8; 2],
    count: u8,
    poses: [Pose; Self::MOST_LAYERS],
}

impl Stack {
    /// With so many, a stack takes less than a line of the cache.
    pub const MOST_LAYERS: usize = 7;

    /// It must have room for all.
    #[inline]
    pub fn of(units: &Units, poses: impl IntoIterator<Item = Pose>) -> Self {
        let mut stack = Self { suits: [true; 2], ..Self::default() };
        let mut all_stack = true;
        for pose in poses {
            let shape = units.shape(pose);
            stack.size = [stack.size[LENGTH].max(shape.size[LENGTH]), stack.size[HEIGHT] + shape.size[HEIGHT]];
            stack.suits = [X, Y].map(|axis| stack.suits[axis] && shape.suits[axis]);
            all_stack &= shape.stacks;
            stack.strips[LENGTH] = if stack.count == 0 { shape.strips[LENGTH] } else { 1 };
            stack.strips[HEIGHT] = stack.strips[HEIGHT].saturating_add(shape.strips[HEIGHT]);
            stack.poses[usize::from(stack.count)] = pose;
            stack.count += 1;
        }
        if stack.count > 1 && !all_stack {
            stack.suits = [false; 2];
        }
        stack
    }

    #[inline]
    pub fn poses(&self) -> &[Pose] {
        &self.poses[..self.count.into()]
    }

    /// Without the unit of `out`, and with `new`, for which it must have room.
    #[inline]
    pub fn changed(&self, units: &Units, out: Option<Pose>, new: Option<Pose>) -> Self {
        Self::of(units, self.poses().iter().copied().filter(|&pose| Some(pose) != out).chain(new))
    }
}
