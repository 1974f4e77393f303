//! The open nodes of the proof. The highest of their bounds is the bound of the whole sheet.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::solve::core::instance::{Instance, highest_first};

/// More than this is of no use, whatever the memory limit.
const MOST_BYTES: usize = 48 << 20;

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// The shape of each piece taken.
    pub taken: Vec<u32>,
    /// Shapes that may still be added, by falling value per area; an item's shapes are neighbours.
    pub open: Vec<u32>,
    pub bound: f64,
    /// The work that the fit test of `taken` needs at least; zero unless it has run out before.
    pub effort: u64,
}

impl Node {
    /// The `effort` of a node with too many pieces to search. It only holds up the bound.
    pub const BEYOND_REACH: u64 = u64::MAX;

    fn bytes(&self) -> usize {
        160 + 4 * (self.taken.len() + self.open.len())
    }
}

/// Orders nodes by bound, the newest first among equals. The bits of a float that is not negative order as it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(Reverse<(u64, u64)>);

struct Entry {
    node: Arc<Node>,
    in_hand: bool,
    /// The seat of a thread.
    left_by: usize,
}

impl Entry {
    fn is_idle(&self) -> bool {
        !self.in_hand && self.node.effort != Node::BEYOND_REACH
    }
}

pub(crate) struct Frontier {
    entries: BTreeMap<Ticket, Entry>,
    issued: u64,
    bytes: usize,
    /// Past this size the newest node is taken first, which is depth first and stops the growth.
    most_bytes: usize,
}

impl Frontier {
    /// The root, unless its `bound` is negative.
    pub fn new(instance: &Instance, bound: f64, most_bytes: usize) -> Self {
        let densities = instance.shapes.iter().map(|shape| instance.items[shape.item].density());
        let open = highest_first(densities).map(|shape| shape as u32).collect();
        let mut frontier =
            Self { entries: BTreeMap::new(), issued: 0, bytes: 0, most_bytes: most_bytes.min(MOST_BYTES) };
        frontier.push(Node { taken: Vec::new(), open, bound, effort: 0 }, 0);
        frontier
    }

    /// Negative infinity once no node is left.
    pub fn bound(&self) -> f64 {
        self.entries.values().next().map_or(f64::NEG_INFINITY, |entry| entry.node.bound)
    }

    pub fn drop_below(&mut self, cutoff: f64) {
        while let Some(last) = self.entries.last_entry().filter(|last| last.get().node.bound < cutoff) {
            self.bytes -= last.remove().node.bytes();
        }
    }

    /// A sole node stays with the thread that left it, whose fit test remembers what it has refuted so far.
    pub fn has_node_for(&self, seat: usize) -> bool {
        let is_reserved = |entry: &Entry| self.entries.len() == 1 && entry.node.effort > 0 && entry.left_by != seat;
        self.entries.values().any(|entry| entry.is_idle() && !is_reserved(entry))
    }

    /// The best node that needs no more than `effort`, or else the easiest. It stays here until it is settled.
    pub fn take(&mut self, effort: u64) -> Option<(Ticket, Arc<Node>)> {
        let idle = || self.entries.iter().filter(|(_, entry)| entry.is_idle());
        let (&ticket, _) = if self.bytes > self.most_bytes {
            idle().max_by_key(|(ticket, _)| ticket.0.0.1)?
        } else {
            idle().find(|(_, entry)| entry.node.effort <= effort).or_else(|| idle().min_by_key(|e| e.1.node.effort))?
        };
        let entry = self.entries.get_mut(&ticket)?;
        entry.in_hand = true;
        Some((ticket, Arc::clone(&entry.node)))
    }

    /// Replaces a node by what the thread in `seat` has left of it.
    pub fn settle(&mut self, ticket: Ticket, left: Vec<Node>, seat: usize) {
        if let Some(entry) = self.entries.remove(&ticket) {
            self.bytes -= entry.node.bytes();
            left.into_iter().for_each(|node| self.push(node, seat));
        }
    }

    fn push(&mut self, node: Node, left_by: usize) {
        if node.bound >= 0.0 {
            self.issued += 1;
            self.bytes += node.bytes();
            let ticket = Ticket(Reverse((node.bound.abs().to_bits(), self.issued)));
            self.entries.insert(ticket, Entry { node: Arc::new(node), in_hand: false, left_by });
        }
    }
}
