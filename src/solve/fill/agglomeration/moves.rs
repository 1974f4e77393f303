//! Blocks as a beam sees them, and the moves that make fewer of them.

use crate::geometry::{Size, X, Y, fits_within, turned};

/// The hole of a sheet that is full.
pub(super) const CLOSED: Size = [0, 0];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Block {
    pub size: Size,
    /// All its pieces may.
    pub turns: bool,
}

impl Block {
    /// With the longer side first if it turns, so that alike blocks are equal.
    pub fn upright(self) -> Self {
        if self.turns && self.size[X] < self.size[Y] { Self { size: turned(self.size), ..self } } else { self }
    }

    pub fn fits(self, hole: Size) -> bool {
        fits_within(self.size, hole) || self.turns && fits_within(turned(self.size), hole)
    }

    /// With `other` at its end along `axis`.
    #[inline]
    pub fn joined(self, other: Self, axis: usize) -> Self {
        let side = |along: usize| match along == axis {
            true => self.size[along] + other.size[along],
            false => self.size[along].max(other.size[along]),
        };
        Self { size: [side(X), side(Y)], turns: self.turns && other.turns }
    }

    /// Of `members` in the order of [`Move::Pinwheel`].
    pub fn pinwheel(members: [Self; 5]) -> Self {
        let [near, beside, _, above, _] = members.map(|member| member.size);
        Self { size: [near[X] + beside[X], near[Y] + above[Y]], turns: members.iter().all(|member| member.turns) }
    }

    /// What is left of a `hole` that gives up this block's length along `axis`.
    pub fn taken_off(self, mut hole: Size, axis: usize) -> Size {
        hole[axis] -= self.size[axis];
        if hole[axis] == 0 { CLOSED } else { hole }
    }
}

/// A block of a state, as it lies in a move.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub index: u16,
    pub is_turned: bool,
}

impl Member {
    pub fn new(index: usize, is_turned: bool) -> Self {
        Self { index: index as u16, is_turned }
    }

    /// Every way in which one of the `blocks` can lie.
    pub fn all(blocks: &[Block]) -> impl Iterator<Item = Self> + Clone {
        let ways = |(index, block): (usize, &Block)| {
            let differs_turned = block.turns && block.size[X] != block.size[Y];
            [Self::new(index, false), Self::new(index, true)].into_iter().take(1 + usize::from(differs_turned))
        };
        blocks.iter().enumerate().flat_map(ways)
    }

    #[inline]
    pub fn of(self, blocks: &[Block]) -> Block {
        let block = blocks[usize::from(self.index)];
        if self.is_turned { Block { size: turned(block.size), ..block } } else { block }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Move {
    /// End to end along `axis`.
    Join { members: [Member; 2], axis: u8 },
    /// Four corners and the centre. The corners are the one at the origin, the one beside it along x, the far one, and
    /// the one above the first.
    Pinwheel([Member; 5]),
    /// The hole gives up the member's length along `axis`.
    Place { member: Member, hole: u16, axis: u8 },
}

impl Move {
    pub fn members(&self) -> &[Member] {
        match self {
            Self::Join { members, .. } => members,
            Self::Pinwheel(members) => members,
            Self::Place { member, .. } => std::slice::from_ref(member),
        }
    }

    /// What it makes of some of the `blocks`.
    #[inline]
    pub fn outcome(&self, holes: &[Size], blocks: &[Block]) -> Outcome {
        match *self {
            Self::Join { members: [first, second], axis } => {
                Outcome::Block(first.of(blocks).joined(second.of(blocks), axis.into()).upright())
            }
            Self::Pinwheel(members) => Outcome::Block(Block::pinwheel(members.map(|one| one.of(blocks))).upright()),
            Self::Place { member, hole, axis } => {
                let index = usize::from(hole);
                Outcome::Hole { index, size: member.of(blocks).taken_off(holes[index], axis.into()) }
            }
        }
    }
}

pub(super) enum Outcome {
    Block(Block),
    Hole { index: usize, size: Size },
}
