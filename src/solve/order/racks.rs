//! The order in which parts come off: all copies of one item of a rack before the next.

use super::model::{Order, RackPlace};
use super::pattern::Pattern;
use crate::solve::cut::Layout;

/// How far one rack is filled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Front {
    place: usize,
    copies: u32,
}

/// How far every rack is filled.
#[derive(Debug, Clone)]
pub(super) struct Racks(Vec<Front>);

impl Racks {
    pub fn new(order: &Order) -> Self {
        Self(vec![Front::default(); order.racks.len()])
    }

    /// Takes so many `copies` of the part `item`. False, and nothing changes, if they are not due.
    pub fn take_part(&mut self, order: &Order, item: usize, copies: u32) -> bool {
        let Some(RackPlace { rack, place }) = order.terms[item].rack else { return true };
        let front = &mut self.0[rack];
        let owed = order.copies_of(item).saturating_sub(front.copies);
        if front.place != place || copies > owed {
            return false;
        }
        *front = if copies == owed {
            Front { place: place + 1, copies: 0 }
        } else {
            Front { place, copies: front.copies + copies }
        };
        true
    }

    /// Whether one copy of each of these `parts` could come off next, in some order.
    pub fn are_due(&self, order: &Order, parts: impl Iterator<Item = usize>) -> bool {
        let mut parts: Vec<usize> = parts.collect();
        parts.sort_unstable_by_key(|&item| order.terms[item].rack);
        let mut after = self.clone();
        parts.into_iter().all(|item| after.take_part(order, item, 1))
    }

    /// Whether `item`, or the first member of that block, stands at the front of its rack.
    pub fn is_next(&self, order: &Order, item: usize) -> bool {
        let first = order.terms[item].members.first().unwrap_or(&item);
        order.terms[*first].rack.is_some_and(|RackPlace { rack, place }| self.0[rack].place == place)
    }

    /// Takes `repeat` sheets of `pattern`. False if some part is not due; the racks then mean nothing.
    pub fn take(&mut self, order: &Order, pattern: &Pattern, repeat: u32) -> bool {
        if order.racks.is_empty() {
            return true;
        }
        let mut parts = racked_parts(order, &pattern.layout);
        if repeat == 1 {
            return parts.into_iter().all(|item| self.take_part(order, item, 1));
        }
        // The first item of a rack would come again after the second, so a rack may have only one.
        parts.sort_unstable_by_key(|&item| order.terms[item].rack);
        let rack_of = |item: usize| order.terms[item].rack.map(|place| place.rack);
        parts.chunk_by(|&a, &b| rack_of(a) == rack_of(b)).all(|alike| {
            let is_one_item = alike.first() == alike.last();
            is_one_item && self.take_part(order, alike[0], (alike.len() as u32).saturating_mul(repeat))
        })
    }

    /// As [`Self::take`], but nothing changes if it fails.
    pub fn try_take(&mut self, order: &Order, pattern: &Pattern, repeat: u32) -> bool {
        let mut after = self.clone();
        let is_due = after.take(order, pattern, repeat);
        if is_due {
            *self = after;
        }
        is_due
    }
}

impl Order {
    /// Whether `item` has a rack, or is a block with a member that has.
    pub fn is_racked(&self, item: usize) -> bool {
        self.terms[item].members.iter().chain([&item]).any(|&part| self.terms[part].rack.is_some())
    }
}

/// The parts of `layout` that have a rack, as they come off. With free cuts that is in any order that suits.
fn racked_parts(order: &Order, layout: &Layout) -> Vec<usize> {
    let parts = order.split_blocks(layout);
    let items = parts.pieces().iter().map(|piece| piece.item);
    let mut racked: Vec<usize> = items.filter(|&item| order.terms[item].rack.is_some()).collect();
    if order.saw.is_none() {
        racked.sort_unstable_by_key(|&item| order.terms[item].rack);
    }
    racked
}

/// The items with a racked part, in chains: a builder that takes each chain in its order fills the racks in theirs.
///
/// A chain is a rack, except that racks which share a block make one chain, in a topological order (Kahn).
pub(super) fn chains(order: &Order) -> Vec<Vec<usize>> {
    let has_member = |rack: &&Vec<usize>| rack.iter().any(|&item| order.terms[item].block.is_some());
    let mut chains: Vec<Vec<usize>> = order.racks.iter().filter(|rack| !has_member(rack)).cloned().collect();
    let mut later = vec![Vec::new(); order.items.len()];
    let mut waits_for = vec![None::<usize>; order.items.len()];
    for rack in order.racks.iter().filter(has_member) {
        let mut items: Vec<usize> = rack.iter().map(|&item| order.terms[item].block.unwrap_or(item)).collect();
        items.dedup();
        waits_for[items[0]].get_or_insert(0);
        for pair in items.windows(2) {
            later[pair[0]].push(pair[1]);
            *waits_for[pair[1]].get_or_insert(0) += 1;
        }
    }
    let mut joint: Vec<usize> = (0..waits_for.len()).filter(|&item| waits_for[item] == Some(0)).collect();
    let mut done = 0;
    while let Some(&item) = joint.get(done) {
        done += 1;
        for &next in &later[item] {
            waits_for[next] = waits_for[next].map(|count| count - 1);
            joint.extend((waits_for[next] == Some(0)).then_some(next));
        }
    }
    // Items that wait for each other need a block to be taken apart. They come last, in case some can be placed.
    joint.extend((0..waits_for.len()).filter(|&item| waits_for[item] > Some(0)));
    let groups = linked_groups(&later);
    joint.sort_by_key(|&item| groups[item]);
    chains.extend(joint.chunk_by(|&a, &b| groups[a] == groups[b]).map(<[usize]>::to_vec));
    chains
}

/// For each item, the first of those that it is linked with, either way and through any others.
fn linked_groups(later: &[Vec<usize>]) -> Vec<usize> {
    let mut neighbours = later.to_vec();
    for (item, followers) in later.iter().enumerate() {
        followers.iter().for_each(|&next| neighbours[next].push(item));
    }
    let mut groups = vec![usize::MAX; later.len()];
    for first in 0..later.len() {
        let mut open = vec![first];
        while let Some(item) = open.pop() {
            if groups[item] == usize::MAX {
                groups[item] = first;
                open.extend(&neighbours[item]);
            }
        }
    }
    groups
}
