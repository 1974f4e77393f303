//! The scan: a second proof, which chooses its pieces while it sweeps the sheet band by band.
//!
//! With area at its critical price, a layout is worth the area bound less its losses: waste, and pieces worth less than
//! their area. A better layout than the best can afford only so much loss, which leaves few ways to fill each band.
//! The scan lists every assignment of x positions within that budget in which no piece could slide left, and hands
//! each set that is worth enough to the fit test. Where the branching proof refutes thousands of similar sets one by
//! one, the scan refutes their common bands once. It is slow where small pieces can fill any gap.

mod search;
mod stock;

use std::sync::Arc;

pub(super) use search::Scanner;
pub(super) use stock::Stock;

/// A part of the scan: all that follows these steps, with a next step of `first` or later.
#[derive(Debug, Clone, Default)]
pub(crate) struct Branch {
    steps: Vec<u32>,
    first: u32,
}

/// The parts of the scan that are still to do.
pub(super) struct Backlog {
    pub stock: Arc<Stock>,
    /// The last is next, which keeps the list as short as a depth-first search's stack.
    branches: Vec<Branch>,
    in_hand: usize,
}

impl Backlog {
    pub fn new(stock: Stock) -> Self {
        Self { stock: Arc::new(stock), branches: vec![Branch::default()], in_hand: 0 }
    }

    pub fn has_idle_branch(&self) -> bool {
        !self.branches.is_empty()
    }

    /// No layout is better than the best.
    pub fn is_done(&self) -> bool {
        self.branches.is_empty() && self.in_hand == 0
    }

    /// The deeper half of the branches, since those are small.
    pub fn take(&mut self) -> Vec<Branch> {
        self.in_hand += 1;
        self.branches.split_off(self.branches.len() / 2)
    }

    pub fn settle(&mut self, left: Vec<Branch>) {
        self.in_hand -= 1;
        self.branches.extend(left);
    }
}
