//! A knapsack whose entries share copies: the stacks of a strip, or the strips of a sheet.
//!
//! A dynamic programme that ignores the sharing, on sizes rounded down, bounds a depth-first search that respects it.

use std::ops::Range;

use super::supply::Supply;
use crate::geometry::Len;
use crate::solve::core::vector::vectorised;

/// Of the programme. On a board they are 3 or 4 mm long, and more do not repay their time.
const CELLS: f64 = 700.0;
/// The search first accepts only what comes within these shares of the bound. That prunes most where copies are plenty.
const SHORTFALLS: [f32; 4] = [0.002, 0.008, 0.03, 1.0];
/// The entries are to be this many times as long as the room together, however small each is,
const CHOICE: Len = 3;
/// but there are never more than this many.
const MOST_ENTRIES: usize = 256;

/// How much choice a knapsack gets, and how hard it is searched.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    pub entries: usize,
    /// So many entries may want the same copy. More would only loosen the bound.
    pub rivals: i64,
    /// For each of the [`SHORTFALLS`].
    pub nodes: usize,
}

/// What may be filled.
#[derive(Clone, Default)]
pub(super) struct Room {
    pub size: Len,
    pub most_entries: usize,
    /// Of the room that may not be left over.
    pub slivers: Range<Len>,
}

struct Entry {
    size: Len,
    value: f32,
    /// In [`Knapsack::items`].
    items: Range<usize>,
    name: usize,
}

#[derive(Default)]
pub(super) struct Knapsack {
    room: Room,
    effort: Effort,
    entries: Vec<Entry>,
    items: Vec<u32>,
    total_size: Len,
    /// For each item, how many entries want it.
    wanted: Vec<i64>,
    /// A row for each entry and one more: the most that it and those after it are worth in so many cells.
    table: Vec<f32>,
    columns: usize,
    cells_a_unit: f64,
    path: Vec<usize>,
    chosen: Vec<usize>,
    best: f32,
    nodes_left: usize,
}

impl Knapsack {
    pub fn begin(&mut self, room: Room, effort: Effort, supply: &Supply) {
        self.items.drain(..).for_each(|item| self.wanted[item as usize] = 0);
        self.wanted.resize(supply.left.len(), 0);
        self.entries.clear();
        self.total_size = 0;
        self.room = room;
        self.effort = effort;
    }

    /// Whether it has all the choice that it needs.
    pub fn is_full(&self) -> bool {
        let count = self.entries.len();
        count >= MOST_ENTRIES || count >= self.effort.entries && self.total_size / CHOICE >= self.room.size
    }

    /// Adds an entry as often as the room and the `supply` allow. The most promising should come first.
    #[inline]
    pub fn offer(&mut self, name: usize, size: Len, value: f32, items: &[u32], supply: &mut Supply) {
        let is_overbooked = |&item: &u32| self.wanted[item as usize] >= self.effort.rivals * supply.left[item as usize];
        if items.iter().any(is_overbooked) {
            return;
        }
        let first = self.entries.len();
        let mut free = self.room.size;
        while size <= free && self.entries.len() < MOST_ENTRIES && supply.take(items) {
            free -= size;
            let start = self.items.len();
            self.items.extend_from_slice(items);
            self.entries.push(Entry { size, value, items: start..self.items.len(), name });
            self.total_size = self.total_size.saturating_add(size);
        }
        for _ in first..self.entries.len() {
            supply.give_back(items);
            items.iter().for_each(|&item| self.wanted[item as usize] += 1);
        }
    }

    /// Looks for the best choice that is worth more than `floor`. Returns the work done.
    pub fn solve(&mut self, floor: f32, supply: &mut Supply) -> usize {
        self.chosen.clear();
        if self.entries.is_empty() {
            return 0;
        }
        self.tabulate();
        let mut work = 20 * self.entries.len() + self.entries.len() * self.columns / 8;
        let bound = self.table[self.columns - 1];
        for shortfall in SHORTFALLS {
            let aim = bound * (1.0 - shortfall);
            self.best = aim.max(floor);
            self.nodes_left = self.effort.nodes;
            self.branch(0, self.room.size, 0.0, supply);
            work += 7 * (self.effort.nodes - self.nodes_left);
            if !self.chosen.is_empty() || aim <= floor {
                break;
            }
        }
        work
    }

    /// The names of the entries that the last solve chose; none if nothing passed its floor.
    pub fn chosen(&self) -> impl Iterator<Item = usize> {
        self.chosen.iter().map(|&at| self.entries[at].name)
    }

    #[inline]
    fn cells(&self, size: Len) -> usize {
        (size as f64 * self.cells_a_unit) as u32 as usize
    }

    fn tabulate(&mut self) {
        self.cells_a_unit = (CELLS / self.room.size as f64).min(1.0);
        let columns = self.cells(self.room.size) + 1;
        self.columns = columns;
        let end = self.entries.len() * columns;
        self.table.resize(self.table.len().max(end + columns), 0.0);
        self.table[end..end + columns].fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for at in (0..self.entries.len()).rev() {
                    let cells = self.cells(self.entries[at].size);
                    let value = self.entries[at].value;
                    let (row, later) = self.table[at * columns..][..2 * columns].split_at_mut(columns);
                    row[..cells].copy_from_slice(&later[..cells]);
                    for ((most, &without), &rest) in row[cells..].iter_mut().zip(&later[cells..]).zip(&*later) {
                        *most = if rest + value > without { rest + value } else { without };
                    }
                }
            },
        );
    }

    fn branch(&mut self, first: usize, free: Len, value: f32, supply: &mut Supply) {
        if value > self.best && !self.room.slivers.contains(&free) {
            self.best = value;
            self.chosen.clone_from(&self.path);
        }
        if self.path.len() >= self.room.most_entries {
            return;
        }
        let cells = self.cells(free);
        for at in first..self.entries.len() {
            if self.nodes_left == 0 || value + self.table[at * self.columns + cells] <= self.best {
                return;
            }
            self.nodes_left -= 1;
            let entry = &self.entries[at];
            let rest = free - entry.size;
            let with_it = value + entry.value;
            if rest < 0 || with_it + self.table[(at + 1) * self.columns + self.cells(rest)] <= self.best {
                continue;
            }
            let repeats_a_branch = at > first && self.entries[at - 1].name == entry.name;
            let items = entry.items.clone();
            // Trying the copies takes as long as two more nodes.
            self.nodes_left = self.nodes_left.saturating_sub(2);
            if repeats_a_branch || !supply.take(&self.items[items.clone()]) {
                continue;
            }
            self.path.push(at);
            self.branch(at + 1, rest, with_it, supply);
            self.path.pop();
            supply.give_back(&self.items[items]);
        }
    }
}
