//! A cutting pattern: the layout of one sheet, which the gate has accepted, with what the searches ask of it.

use std::sync::{Arc, OnceLock};

use super::model::{Order, PinnedSheet};
use crate::geometry::{Len, area};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::mix;
use crate::solve::cut::{Keep, Layout, Rules, Sawing};

/// The work of passing the gate, for each piece.
const GATE_WORK: usize = 350;

/// What the machine makes of a layout, as far as that has a price. All zero in a classic order.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Bill {
    /// With the trim cuts.
    pub cuts: u32,
    pub offcut_area: f64,
    /// The least `max_stages` that allows it.
    pub stages: u32,
    pub first_axis: usize,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub sheet_type: usize,
    pub layout: Layout,
    /// Its items in order, each with its copies.
    pub counts: Vec<(usize, u32)>,
    pub covered: f64,
    pub bill: Bill,
    with_remnant: OnceLock<Option<Bill>>,
}

/// A pattern, and how many sheets are cut that way.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    pub pattern: Arc<Pattern>,
    pub repeat: u32,
}

impl Run {
    /// Where sheets cost less if they are cut alike, the most of its sheets that can change without the others.
    pub fn usual_height(&self, order: &Order) -> u32 {
        let book = order.sheet_types[self.pattern.sheet_type].book;
        if order.objective.layout_cost > 0.0 { self.repeat } else { self.repeat.min(book) }
    }

    /// Whether `height` of its sheets can be cut otherwise without adding a layout or a cycle that has a price.
    pub fn may_give(&self, order: &Order, height: u32) -> bool {
        let book = order.sheet_types[self.pattern.sheet_type].book;
        let splits_freely = !order.has_setup_costs() || order.objective.layout_cost == 0.0 && height == book;
        self.repeat == height || self.repeat > height && splits_freely
    }
}

pub(crate) fn covered(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|piece| area(piece.rect.size())).sum()
}

/// How far the pieces reach along `axis`.
pub(crate) fn reach(pieces: &[Piece], axis: usize) -> Len {
    pieces.iter().map(|piece| piece.rect.high[axis]).fold(0, Len::max)
}

/// Each of the `items` once and in order, with how often it occurs.
pub(crate) fn tally(items: impl Iterator<Item = usize>) -> Vec<(usize, u32)> {
    let mut items: Vec<usize> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).map(|alike| (alike[0], alike.len() as u32)).collect()
}

impl Order {
    /// The cuts and offcuts of `layout`; `None` if it breaks a rule.
    pub fn sawing(&self, sheet_type: usize, layout: &Layout, keep: Keep) -> Option<Sawing> {
        match &self.sheet_types[sheet_type].blank {
            Some(blank) => blank.cut(self.saw.as_ref(), &self.split_blocks(layout), keep),
            None => Some(Sawing::default()),
        }
    }

    /// `None` if `layout` breaks a rule.
    pub fn bill(&self, sheet_type: usize, layout: &Layout, keep: Keep) -> Option<Bill> {
        let sheet = &self.sheet_types[sheet_type];
        let Some(blank) = sheet.blank.as_ref().filter(|_| !layout.pieces().is_empty()) else {
            return Some(Bill::default());
        };
        // Without a saw, offcuts change nothing but the credit, and finding them is slow. A restriction that earns no
        // credit must still find them, since its order takes over its patterns.
        let is_idle = self.saw.is_none() && keep == Keep::All && !self.rules.has(Rules::CREDIT);
        let keep = if is_idle { Keep::Nothing } else { keep };
        let parts = self.split_blocks(layout);
        let sawing = blank.cut(self.saw.as_ref(), &parts, keep)?;
        let stages = match (&self.saw, &*parts) {
            (Some(saw), Layout::Sawn(tree)) if saw.trimming_cuts => tree.partings().max().unwrap_or(0),
            _ => sawing.last_stage(),
        };
        Some(Bill {
            cuts: blank.trim_cuts + sawing.cuts.len() as u32,
            offcut_area: sawing.offcuts.iter().map(|offcut| blank.true_area(offcut)).sum(),
            stages,
            first_axis: sawing.first_axis,
        })
    }

    /// The work of making a pattern of so many pieces.
    pub fn gate_work(&self, pieces: usize) -> usize {
        if self.sheet_types[0].blank.is_some() { GATE_WORK * (pieces + 2) } else { 0 }
    }

    /// `layout` with a cut tree, if a gate needs one. Blocks stay whole if they can.
    fn with_tree(&self, sheet_type: usize, layout: Layout) -> Option<Layout> {
        let (Some(saw), Some(blank), Layout::Free(pieces)) = (&self.saw, &self.sheet_types[sheet_type].blank, &layout)
        else {
            return Some(layout);
        };
        if pieces.is_empty() {
            return Some(layout);
        }
        let keep = self.objective.keep();
        let tree_of = |pieces: &[Piece]| Some(blank.find_tree(saw, pieces, keep)?.0);
        let parts = self.split_blocks(&layout);
        if parts.pieces().len() == pieces.len() {
            return tree_of(pieces);
        }
        let whole = tree_of(pieces).filter(|tree| self.sawing(sheet_type, tree, keep).is_some());
        whole.or_else(|| tree_of(parts.pieces()))
    }
}

impl Pattern {
    /// `None` if the gate refuses `layout`. It may hold whole blocks, or all the members of some.
    pub fn new(order: &Order, sheet_type: usize, layout: Layout) -> Option<Arc<Self>> {
        let layout = order.with_tree(sheet_type, layout)?;
        let bill = order.bill(sheet_type, &layout, order.objective.keep())?;
        let counts = tally(layout.pieces().iter().filter_map(|piece| order.counted_as(piece)));
        let covered = covered(layout.pieces());
        Some(Arc::new(Self { sheet_type, layout, counts, covered, bill, with_remnant: OnceLock::new() }))
    }

    /// A sheet that is passed over.
    pub fn empty(sheet_type: usize) -> Arc<Self> {
        Arc::new(Self {
            sheet_type,
            layout: Layout::default(),
            counts: Vec::new(),
            covered: 0.0,
            bill: Bill::default(),
            with_remnant: OnceLock::new(),
        })
    }

    pub fn pieces(&self) -> &[Piece] {
        self.layout.pieces()
    }

    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn copies_of(&self, item: usize) -> u32 {
        self.counts.binary_search_by_key(&item, |count| count.0).map_or(0, |at| self.counts[at].1)
    }

    /// Whether each piece is one copy of an item, so that a builder can take it up. The members of a block are not.
    pub fn is_editable(&self, order: &Order) -> bool {
        self.pieces().iter().all(|piece| order.terms[piece.item].block.is_none())
    }

    /// Its bill as the last sheet; `None` if it leaves no remnant.
    pub fn as_last(&self, order: &Order) -> Option<Bill> {
        let bill = || order.bill(self.sheet_type, &self.layout, Keep::Remnant).filter(|bill| bill.offcut_area > 0.0);
        *self.with_remnant.get_or_init(bill)
    }

    /// Whether it can be the `pinned` sheet.
    pub fn honours(&self, order: &Order, pinned: &PinnedSheet) -> bool {
        if self.sheet_type != pinned.sheet_type {
            return false;
        }
        let parts = order.split_blocks(&self.layout);
        pinned.pieces.iter().flat_map(|piece| order.parts_of(piece)).all(|pin| parts.pieces().contains(&pin))
    }

    /// A hash of its sheet type and counts.
    pub fn key(&self) -> u64 {
        let add = |key: u64, &(item, count): &(usize, u32)| mix(key ^ (item as u64) << 32 ^ u64::from(count));
        self.counts.iter().fold(mix(self.sheet_type as u64 + 1), add)
    }

    /// As the master takes it.
    pub fn column(&self) -> impl Iterator<Item = (usize, f64)> {
        self.counts.iter().map(|&(item, count)| (item, count.into()))
    }

    pub fn worth(&self, values: &[f64]) -> f64 {
        self.counts.iter().map(|&(item, count)| values[item] * f64::from(count)).sum()
    }

    /// Without the copies beyond the `most` of each item; `None` if what is left breaks a rule.
    pub fn within(self: &Arc<Self>, order: &Order, most: impl Fn(usize) -> u32) -> Option<Arc<Self>> {
        if self.counts.iter().all(|&(item, count)| count <= most(item)) {
            return Some(Arc::clone(self));
        }
        if !self.is_editable(order) {
            return None;
        }
        let mut left: Vec<u32> = self.counts.iter().map(|&(item, _)| most(item)).collect();
        let mut layout = self.layout.clone();
        layout.retain(|piece| {
            let left = &mut left[self.counts.partition_point(|count| count.0 < piece.item)];
            let is_wanted = *left > 0;
            *left -= u32::from(is_wanted);
            is_wanted
        });
        Self::new(order, self.sheet_type, layout)
    }
}
