//! Reads layouts into a nesting, and writes them back.

use std::cmp::Reverse;

use super::nesting::{Nesting, Strip};
use super::tariff::{Tariff, Usage};
use super::units::{HEIGHT, LENGTH, Stack};
use crate::geometry::{X, Y};
use crate::solve::core::instance::Piece;
use crate::solve::cut::{CutTree, Layout};
use crate::solve::order::model::Order;
use crate::solve::order::pattern::Pattern;

/// The cut tree of `pattern`, if its pieces are free to move. With free cuts, the one with the fewest bundles.
pub(super) fn movable_tree(order: &Order, pattern: &Pattern) -> Option<CutTree> {
    // The rectangle of a square block cannot say which way its members lie.
    let is_square_block = |piece: &Piece| {
        let [length, width] = piece.rect.size();
        length == width && !order.terms[piece.item].members.is_empty()
    };
    let is_sound = order.sheet_types[pattern.sheet_type].defects.is_empty();
    if !is_sound || !pattern.is_editable(order) || pattern.pieces().iter().any(is_square_block) {
        return None;
    }
    if let Layout::Sawn(tree) = &pattern.layout {
        return Some(tree.clone());
    }
    let trees = [Y, X].into_iter().filter_map(|axis| CutTree::nest(pattern.pieces(), axis, |piece| piece.rect));
    trees.min_by_key(|tree| tree.partings().filter(|&parting| parting > 3).count())
}

impl Nesting {
    /// Adds a sheet that is cut by `tree`. False if it cannot be priced by its gaps.
    pub fn read(&mut self, order: &Order, tree: &CutTree, usage: Usage, tariff: Tariff) -> bool {
        let known = self.units.all.len();
        let pieces: Vec<(Piece, u32)> = tree.pieces().iter().copied().zip(tree.partings()).collect();
        let later_than = |stage: u32| move |_: &(Piece, u32), next: &(Piece, u32)| next.1 > stage;
        let mut read_stack = |pieces: &[(Piece, u32)]| {
            let mut layers: Vec<&[(Piece, u32)]> = pieces.chunk_by(later_than(3)).take(Stack::MOST_LAYERS).collect();
            // The last layer takes any that a stack has no room for.
            layers.pop();
            let below: usize = layers.iter().map(|layer| layer.len()).sum();
            layers.push(&pieces[below..]);
            let poses: Vec<_> =
                layers.into_iter().map(|layer| self.units.add(order, &self.limits, layer, usage.across)).collect();
            Stack::of(&self.units, poses)
        };
        let read_strip = |strip: &[(Piece, u32)]| strip.chunk_by(later_than(2)).map(&mut read_stack).collect();
        let strips = pieces.chunk_by(later_than(1)).map(read_strip).collect();
        let is_added = self.add_sheet(usage, tariff, strips);
        if !is_added {
            self.units.truncate(known);
        }
        is_added
    }

    /// The largest comes first at each level, so that the leftovers lie together.
    pub fn write(&self, order: &Order, sheet: usize) -> Layout {
        let across = self.sheets[sheet].usage.across;
        let mut strips: Vec<&Strip> = self.sheets[sheet].strips.iter().map(|&strip| &self.strips[strip]).collect();
        strips.sort_by_key(|strip| Reverse(strip.measure.size[HEIGHT]));
        let mut pieces = Vec::new();
        let mut partings = Vec::new();
        let mut bottom = 0;
        for strip in strips {
            let mut stacks = strip.stacks.clone();
            stacks.sort_by_key(|stack| Reverse((stack.size[HEIGHT], stack.size[LENGTH])));
            let mut corner = [0, 0];
            let mut parting = 1;
            for stack in stacks {
                let mut poses = stack.poses().to_vec();
                poses.sort_by_key(|&pose| Reverse(self.units.shape(pose).size));
                corner[across] = bottom;
                for pose in poses {
                    for (at, (piece, inner_parting)) in self.units.pieces_at(pose, corner, across).enumerate() {
                        pieces.push(piece);
                        partings.push(if at == 0 { parting } else { inner_parting });
                    }
                    corner[across] += self.units.shape(pose).size[HEIGHT];
                    parting = 3;
                }
                corner[1 - across] += stack.size[LENGTH];
                parting = 2;
            }
            bottom += strip.measure.size[HEIGHT];
        }
        order.layout(across, pieces, &partings)
    }
}
