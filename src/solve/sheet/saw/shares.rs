//! The searches for guillotine cuts, what each one's results are worth, and its share of the work.
//!
//! The figures were tuned on the guillotine suites of `docs/benchmarks.md`. They steer only how soon a result comes,
//! never whether it is true.

use super::around;
use super::best_first::Schedule;
use super::gilmore_gomory::{Grid, most_cells};
use super::lagrangian::Phase;
use crate::geometry::Len;
use crate::solve::core::instance::Instance;
use crate::solve::cut::{Stages, Support};
use crate::solve::runtime::portfolio::{Entry, Portfolio};

/// A slice must outweigh the report that ends it, and be short enough for threads to learn of each other's layouts.
const SHORTEST_SLICE: u64 = 100_000;
const LONGEST_SLICE: u64 = 80_000_000;
/// A beam cannot pause, so its slice sets its width. Slow growth tries many parameters at each width.
const BEAM_GROWTH: f64 = 1.0 / 12.0;
/// The coarse grid settles small jobs within this work, before a thread could start.
pub(super) const COARSE_WORK: u64 = 12_000_000;
/// The cells of a grid. Tables of unlimited stages take about 1 ms on the quick one, and 15 ms on the fine one.
const COARSE_CELLS: Len = 100 * 100;
const QUICK_CELLS: Len = 320 * 320;
const FINE_CELLS: Len = 1024 * 1024;
/// A grid that rounds nothing off is worth this many, which is any board in millimetres. Rounding half a cell off each
/// shape lets the tables promise layouts that do not fit, and on a crowded sheet those crowd out all that do.
const EXACT_CELLS: Len = 6_000_000;
/// Prices are tuned on the quick grid first if the true one has this many times its cells.
const QUICK_SAVING: Len = 4;
/// The master ends within about 20 steps; the subgradient method takes them all. On a large grid the work ends a phase.
const MOST_STEPS: u64 = 40;
const WORK_A_PHASE: u64 = 65_000_000;
/// The first round of the exact search then takes about 10 ms, and the third half a second.
const FIRST_ROOM: usize = 1 << 12;
/// With so many pieces on the sheet, what a grid rounds off them puts a proof out of reach, and misleads a beam.
const MANY_PIECES: usize = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Method {
    Lagrangian,
    BestFirst,
    BlockBeam,
    GuidedBeam,
    PlainBeam,
    Lns,
    Shelves,
}

/// A method, for one direction of the first cuts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Search {
    pub method: Method,
    pub way: usize,
}

/// What one thread works towards.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// To settle a small job at once.
    Coarse,
    Proof,
    Layouts,
}

/// Shares of the heuristics' work.
struct Heuristics {
    block_beam: f64,
    guided_beam: f64,
    plain_beam: f64,
    lns: f64,
}

/// The rest. Shelves are quick, and win only on sheets of hundreds of different pieces.
const SHELVES: f64 = 0.02;

/// How one thread spends its work.
#[derive(Clone, Copy)]
pub(super) struct Role {
    pub aim: Aim,
    /// Its beams place single shapes and go by tables of their own, with sizes rounded to the nearest cell.
    pub estimates: bool,
    exact: Option<Grid>,
    /// The sheet has defects, of which the tables and the blocks know nothing, and too many pieces to arrange round them.
    is_flawed: bool,
}

/// A grid that rounds nothing off, if its tables fit the `memory` for the searches of one direction.
pub(super) fn exact_grid(instance: &Instance, stages: Stages, memory: usize) -> Option<Grid> {
    Some(Grid::new(instance, EXACT_CELLS.min(most_cells(stages, memory)))).filter(|grid| grid.is_exact(instance))
}

fn is_large(grid: &Grid) -> bool {
    grid.area() > QUICK_SAVING * QUICK_CELLS
}

impl Role {
    /// For a sheet that holds about so many `pieces`, and has this [`exact_grid`].
    pub fn new(aim: Aim, instance: &Instance, pieces: usize, exact: Option<Grid>) -> Self {
        let goes_by_shapes = match aim {
            Aim::Coarse => false,
            Aim::Proof => exact.is_none(),
            // On a large grid, blocks come late. One thread waits for them, and the others start at once.
            Aim::Layouts => exact.is_none_or(|grid| is_large(&grid)),
        };
        let is_flawed = !instance.defects.is_empty() && pieces > around::MOST_PIECES;
        Self { aim, estimates: goes_by_shapes && pieces >= MANY_PIECES, exact, is_flawed }
    }

    /// Of its tables, with `memory` for the searches of one direction.
    pub fn grid(&self, instance: &Instance, stages: Stages, memory: usize) -> Grid {
        let most_cells = most_cells(stages, memory);
        let grid = match self.exact {
            _ if self.aim == Aim::Coarse => Grid::new(instance, COARSE_CELLS),
            // Round many defects the tables are only a rough guide, however fine.
            Some(grid) if grid.area() <= most_cells && !self.is_flawed => grid,
            _ => Grid::new(instance, FINE_CELLS.min(most_cells)),
        };
        if self.proving() > 0.0 { grid } else { grid.to_nearest() }
    }

    /// How prices are tuned for that `grid`.
    pub fn phases(&self, instance: &Instance, grid: Grid) -> Vec<Phase> {
        let phase = |grid| Phase { grid, steps: MOST_STEPS, work: WORK_A_PHASE };
        let quick = || phase(Grid::new(instance, QUICK_CELLS).to_nearest());
        match self.aim {
            Aim::Coarse => vec![Phase { steps: 2, ..phase(grid) }],
            Aim::Proof if !is_large(&grid) => vec![phase(grid)],
            Aim::Proof if !self.estimates => vec![quick(), phase(grid)],
            // With prices a little off the best, its blocks differ from those of the first thread.
            Aim::Layouts if !is_large(&grid) => vec![Phase { steps: 4, ..phase(grid) }],
            Aim::Proof | Aim::Layouts => vec![quick()],
        }
    }

    /// Of the exact search on that `grid`.
    pub fn schedule(&self, grid: &Grid) -> Schedule {
        let rounds_without_leads = match self.aim {
            Aim::Layouts => u32::MAX,
            // No other thread builds blocks on it, and few rows span it.
            Aim::Proof if is_large(grid) => 3,
            Aim::Coarse | Aim::Proof => 1,
        };
        Schedule { first_room: FIRST_ROOM, rounds_without_leads }
    }

    /// The share of the exact search.
    pub fn proving(&self) -> f64 {
        match self.aim {
            Aim::Coarse => 0.6,
            Aim::Proof if self.estimates || self.is_flawed => 0.3,
            Aim::Proof => 0.9,
            Aim::Layouts if self.estimates => 0.0,
            Aim::Layouts if self.is_flawed => 0.15,
            Aim::Layouts => 0.7,
        }
    }

    /// The tables and blocks are a thread's own, so each thread has a portfolio of its own too.
    pub fn portfolio(&self, ways: usize) -> Portfolio<Search> {
        let heuristics = 1.0 - self.proving();
        let Heuristics { block_beam, guided_beam, plain_beam, lns } = match self {
            Self { is_flawed: true, .. } => {
                Heuristics { block_beam: 0.0, guided_beam: 0.1, plain_beam: 0.2, lns: 0.68 }
            }
            Self { estimates: true, .. } => {
                Heuristics { block_beam: 0.0, guided_beam: 0.45, plain_beam: 0.03, lns: 0.5 }
            }
            _ => Heuristics { block_beam: 0.6, guided_beam: 0.0, plain_beam: 0.08, lns: 0.3 },
        };
        let entries = (0..ways).flat_map(|way| {
            let entry = |method, share| Entry::new(Search { method, way }, share);
            [
                // The tables know neither quantities nor defects. All others keep to every rule of an instance.
                entry(Method::Lagrangian, 1.0).honouring(Support::BoundOnly),
                entry(Method::BestFirst, self.proving()),
                entry(Method::BlockBeam, block_beam * heuristics).restarted(BEAM_GROWTH),
                entry(Method::GuidedBeam, guided_beam * heuristics).restarted(BEAM_GROWTH),
                entry(Method::PlainBeam, plain_beam * heuristics).restarted(BEAM_GROWTH),
                entry(Method::Lns, lns * heuristics).after(SHORTEST_SLICE),
                entry(Method::Shelves, SHELVES * heuristics).after(SHORTEST_SLICE),
            ]
        });
        Portfolio::new(SHORTEST_SLICE..=LONGEST_SLICE, entries)
    }
}
