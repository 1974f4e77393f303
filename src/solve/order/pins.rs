//! The pinned sheets of a first cutting. With racks, each must wait until the parts before its own have come off.

use std::sync::Arc;

use super::arrange::seat_pins;
use super::model::{Offer, Order, PinnedSheet, Residual};
use super::pack::{Packer, Task};
use super::pattern::{Pattern, Run};
use super::racks::Racks;
use crate::solve::core::random::Random;
use crate::solve::cut::Layout;
use crate::solve::runtime::control::{Halt, Meter};

/// A pinned sheet is first filled from so many items, in so many tries.
const MOST_OFFERS: usize = 200;
const TRIES: usize = 6;

/// The pinned sheets that are not cut yet. Their copies and sheets are held back from the residual.
pub(super) struct WaitingPins<'a> {
    order: &'a Order,
    sheets: Vec<&'a PinnedSheet>,
    packer: Packer,
}

impl<'a> WaitingPins<'a> {
    /// All, unless the `runs` honour them. `None` if the `residual` has too little for them.
    pub fn hold_back(order: &'a Order, runs: &[Run], residual: &mut Residual) -> Option<Self> {
        let sheets = if seat_pins(order, runs).is_some() { Vec::new() } else { order.pinned.iter().collect() };
        for pinned in &sheets {
            residual.stock[pinned.sheet_type] = residual.stock[pinned.sheet_type].checked_sub(1)?;
            for item in pinned.items(order) {
                residual.most[item] = residual.most[item].checked_sub(1)?;
            }
        }
        Some(Self { order, sheets, packer: Packer::new(Random::new(0)) })
    }

    /// For each item, whether a copy of it waits.
    pub fn waiting_items(&self) -> Vec<bool> {
        let mut waits = vec![false; self.order.items.len()];
        self.sheets.iter().flat_map(|pinned| pinned.items(self.order)).for_each(|item| waits[item] = true);
        waits
    }

    /// Where sheets are listed, no later type may be cut while these wait.
    pub fn first_type(&self) -> Option<usize> {
        self.sheets.iter().map(|pinned| pinned.sheet_type).min()
    }

    fn is_due(&self, pinned: &PinnedSheet, racks: &Racks, meter: &mut Meter) -> Result<bool, Halt> {
        meter.spend(100 + 50 * pinned.pieces.len() + self.order.racks.len())?;
        let parts = pinned.pieces.iter().flat_map(|piece| self.order.parts_of(piece));
        Ok(racks.are_due(self.order, parts.map(|part| part.item)))
    }

    pub fn any_is_due(&self, racks: &Racks, meter: &mut Meter) -> Result<bool, Halt> {
        for pinned in &self.sheets {
            if self.is_due(pinned, racks, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds those that are due to the `runs`. False if one cannot be cut.
    pub fn cut_those_due(
        &mut self,
        residual: &mut Residual,
        racks: &mut Racks,
        runs: &mut Vec<Run>,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        for pinned in std::mem::take(&mut self.sheets) {
            if !self.is_due(pinned, racks, meter)? {
                self.sheets.push(pinned);
                continue;
            }
            let Some(pattern) = self.fill(pinned, residual, racks, meter)? else { return Ok(false) };
            // By counts, since a pinned block may lie in the pattern as its members.
            pinned.items(self.order).for_each(|item| residual.most[item] += 1);
            residual.stock[pinned.sheet_type] += 1;
            residual.take(&pattern, 1);
            runs.push(Run { pattern, repeat: 1 });
        }
        Ok(true)
    }

    /// The pins and what fits round them, taken from the `racks`. If those refuse it, it does without racked parts.
    fn fill(
        &mut self,
        pinned: &PinnedSheet,
        residual: &Residual,
        racks: &mut Racks,
        meter: &mut Meter,
    ) -> Result<Option<Arc<Pattern>>, Halt> {
        let order = self.order;
        let tries: &[bool] = if order.racks.is_empty() { &[false] } else { &[true, false] };
        for &takes_racked in tries {
            let may_join = |item: usize| !order.is_racked(item) || takes_racked && racks.is_next(order, item);
            let mut offers = residual.offers(|item| if may_join(item) { order.items[item].area() } else { 0.0 });
            if !order.objective.maximises_value() {
                offers.iter_mut().for_each(|offer| offer.copies = residual.least(order, offer.item));
            }
            let offers: Vec<Offer> = offers.iter().copied().step_by(offers.len() / MOST_OFFERS + 1).collect();
            meter.spend(20 * order.items.len())?;
            let task = Task { pins: &pinned.pieces, ..Task::new(pinned.sheet_type, &[], &offers, 0.0) };
            let filled = self.packer.improve(order, task, TRIES, meter)?;
            let filled = filled.and_then(|filling| Pattern::new(order, pinned.sheet_type, filling.layout));
            if let Some(filled) = filled.filter(|filled| racks.try_take(order, filled, 1)) {
                return Ok(Some(filled));
            }
        }
        let bare = Pattern::new(order, pinned.sheet_type, Layout::Free(pinned.pieces.clone()));
        Ok(bare.filter(|bare| racks.try_take(order, bare, 1)))
    }
}
