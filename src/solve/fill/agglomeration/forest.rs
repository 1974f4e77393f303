//! The blocks with the pieces in them: those that lie on the sheets, and the loose ones.

use super::moves::{Block, Member, Move};
use crate::geometry::{Len, Rect, Size, X, Y, area, turned};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::cut::{CutTree, Layout};
use crate::solve::fill::Puzzle;

/// The share of a ruin's steps that take a block off a sheet. The others split a loose one.
const OFF_A_SHEET: f64 = 0.25;
/// How often the next step splits the block that the last one has freed, so that a ruin also reaches small blocks.
const DEEPER: f64 = 0.5;
/// A ruin frees at least so many blocks, however many are loose already.
const LEAST_FREED: usize = 5;

#[derive(Debug, Clone)]
enum Content {
    Item(usize),
    /// End to end along the axis. None of them is a strip along the same.
    Strip(usize, Vec<Tree>),
    /// In the order of [`Move::Pinwheel`].
    Pinwheel(Vec<Tree>),
}

#[derive(Debug, Clone)]
struct Tree {
    block: Block,
    content: Content,
}

impl Tree {
    /// Of at least one tree.
    fn strip(axis: usize, trees: Vec<Self>) -> Self {
        let mut members = Vec::with_capacity(trees.len());
        for tree in trees {
            match tree.content {
                Content::Strip(along, inner) if along == axis => members.extend(inner),
                _ => members.push(tree),
            }
        }
        if members.len() == 1 {
            return members.remove(0);
        }
        let block = members[1..].iter().fold(members[0].block, |block, member| block.joined(member.block, axis));
        Self { block, content: Content::Strip(axis, members) }
    }

    fn pinwheel(members: Vec<Self>) -> Self {
        let block = Block::pinwheel(std::array::from_fn(|at| members[at].block));
        Self { block, content: Content::Pinwheel(members) }
    }

    /// Exchanges x and y.
    fn turn(&mut self) {
        self.block.size = turned(self.block.size);
        match &mut self.content {
            Content::Item(_) => {}
            Content::Strip(axis, members) => {
                *axis = 1 - *axis;
                members.iter_mut().for_each(Self::turn);
            }
            Content::Pinwheel(members) => {
                members.swap(1, 3);
                members.iter_mut().for_each(Self::turn);
            }
        }
    }

    /// A strip falls in two at random, and a pinwheel into its members.
    fn split(self, random: &mut Random) -> Vec<Self> {
        match self.content {
            Content::Item(_) => vec![self],
            Content::Pinwheel(members) => members,
            Content::Strip(axis, mut members) => {
                let count = if random.chance(0.5) { 1 } else { 1 + random.below(members.len() - 1) };
                let taken = (0..count).map(|_| members.swap_remove(random.below(members.len()))).collect();
                vec![Self::strip(axis, taken), Self::strip(axis, members)]
            }
        }
    }

    /// Adds its pieces, each with the stage that parts it from the one before. Its own cuts are of this `stage`.
    fn lay_out(&self, mut low: [Len; 2], stage: u32, parting: u32, pieces: &mut Vec<(Piece, u32)>) {
        match &self.content {
            &Content::Item(item) => pieces.push((Piece { item, rect: Rect::at(low, self.block.size) }, parting)),
            Content::Strip(axis, members) => {
                for (at, member) in members.iter().enumerate() {
                    member.lay_out(low, stage + 1, if at == 0 { parting } else { stage }, pieces);
                    low[*axis] += member.block.size[*axis];
                }
            }
            Content::Pinwheel(members) => {
                let [near, beside, far, above, _] = std::array::from_fn(|at| members[at].block.size);
                let centre = [near[X].min(above[X]), near[Y].min(beside[Y])];
                let far_corner = [X, Y].map(|axis| self.block.size[axis] - far[axis]);
                for (member, offset) in members.iter().zip([[0, 0], [near[X], 0], far_corner, [0, near[Y]], centre]) {
                    member.lay_out([low[X] + offset[X], low[Y] + offset[Y]], stage, parting, pieces);
                }
            }
        }
    }

    fn layout(&self, free_cuts: bool) -> Layout {
        let mut parted = Vec::new();
        self.lay_out([0, 0], 1, 1, &mut parted);
        let (pieces, partings): (Vec<Piece>, Vec<u32>) = parted.into_iter().unzip();
        match self.content {
            _ if free_cuts => Layout::Free(pieces),
            Content::Strip(axis, _) => Layout::Sawn(CutTree::of_pieces(axis, pieces, &partings)),
            _ => Layout::Sawn(CutTree::of_pieces(Y, pieces, &partings)),
        }
    }
}

#[derive(Debug, Clone)]
struct Sheet {
    size: Size,
    /// Each takes its length along the axis off the hole that those before it leave.
    placed: Vec<(usize, Tree)>,
}

impl Sheet {
    fn hole(&self) -> Size {
        self.placed.iter().fold(self.size, |hole, (axis, tree)| tree.block.taken_off(hole, *axis))
    }

    /// Frees the block `at`, and then those that no longer span the hole: all from the next change of axis on.
    fn take_off(&mut self, at: usize) -> Vec<Tree> {
        let (axis, tree) = self.placed.remove(at);
        let kept = at + self.placed[at..].iter().take_while(|(along, _)| *along == axis).count();
        std::iter::once(tree).chain(self.placed.drain(kept..).map(|(_, tree)| tree)).collect()
    }

    fn tree(&self) -> Option<Tree> {
        let mut placed = self.placed.iter().rev().cloned();
        let (_, last) = placed.next()?;
        Some(placed.fold(last, |rest, (axis, tree)| Tree::strip(axis, vec![tree, rest])))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Forest {
    sheets: Vec<Sheet>,
    /// Upright and sorted, as the blocks of a beam's state are.
    loose: Vec<Tree>,
}

impl Forest {
    pub fn new(puzzle: &Puzzle) -> Self {
        let sheets = puzzle.sheets.iter().map(|&size| Sheet { size, placed: Vec::new() }).collect();
        let mut forest = Self { sheets, loose: Vec::new() };
        for tile in &puzzle.tiles.tiles {
            let block = Block { size: tile.size, turns: tile.turns };
            forest.insert(Tree { block, content: Content::Item(tile.item) });
        }
        forest
    }

    pub fn holes(&self) -> Vec<Size> {
        self.sheets.iter().map(Sheet::hole).collect()
    }

    pub fn blocks(&self) -> Vec<Block> {
        self.loose.iter().map(|tree| tree.block).collect()
    }

    /// That of the loose blocks or that of the holes, whichever is less. Nothing is left of a solved puzzle.
    pub fn area_left(&self) -> f64 {
        let loose: f64 = self.loose.iter().map(|tree| area(tree.block.size)).sum();
        loose.min(self.sheets.iter().map(|sheet| area(sheet.hole())).sum())
    }

    pub fn layouts(&self, free_cuts: bool) -> Vec<Layout> {
        let layout = |sheet: &Sheet| sheet.tree().map(|tree| tree.layout(free_cuts)).unwrap_or_default();
        self.sheets.iter().map(layout).collect()
    }

    /// Returns its place.
    fn insert(&mut self, mut tree: Tree) -> usize {
        if tree.block != tree.block.upright() {
            tree.turn();
        }
        let at = self.loose.partition_point(|other| other.block < tree.block);
        self.loose.insert(at, tree);
        at
    }

    /// The trees of the `members`, turned as those are.
    fn take(&mut self, members: &[Member]) -> Vec<Tree> {
        let mut trees = Vec::with_capacity(members.len());
        for (count, member) in members.iter().enumerate() {
            let gone_before = members[..count].iter().filter(|earlier| earlier.index < member.index).count();
            let mut tree = self.loose.remove(usize::from(member.index) - gone_before);
            if member.is_turned {
                tree.turn();
            }
            trees.push(tree);
        }
        trees
    }

    pub fn apply(&mut self, step: Move) {
        let mut trees = self.take(step.members());
        match step {
            Move::Join { axis, .. } => _ = self.insert(Tree::strip(axis.into(), trees)),
            Move::Pinwheel(_) => _ = self.insert(Tree::pinwheel(trees)),
            Move::Place { hole, axis, .. } => {
                self.sheets[usize::from(hole)].placed.push((axis.into(), trees.remove(0)))
            }
        }
    }

    /// Takes blocks off the sheets and splits loose ones, until about so many `blocks` are loose.
    pub fn ruin(&mut self, blocks: usize, random: &mut Random) {
        let blocks = blocks.max(self.loose.len() + LEAST_FREED);
        let mut just_freed = None;
        // A step may meet an empty sheet or a single piece, and there may be no more to free.
        for _ in 0..4 * blocks {
            let freed = match just_freed.take().filter(|_| random.chance(DEEPER)) {
                _ if self.loose.len() >= blocks => return,
                Some(at) => self.loose.remove(at).split(random),
                None if self.loose.is_empty() || random.chance(OFF_A_SHEET) => self.take_off_a_sheet(random),
                None => self.loose.remove(random.below(self.loose.len())).split(random),
            };
            for tree in freed.into_iter().rev() {
                just_freed = Some(self.insert(tree));
            }
        }
    }

    fn take_off_a_sheet(&mut self, random: &mut Random) -> Vec<Tree> {
        let at = random.below(self.sheets.len());
        let sheet = &mut self.sheets[at];
        if sheet.placed.is_empty() { Vec::new() } else { sheet.take_off(random.below(sheet.placed.len())) }
    }
}
