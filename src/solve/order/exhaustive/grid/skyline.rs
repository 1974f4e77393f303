//! Free cuts on a small grid, where offcuts earn a credit: the parts and the offcuts are packed together.
//!
//! The cells are decided row by row. The first that is still open is the corner of a part, is the corner of an offcut of
//! any size, or is waste, which covers every layout. What is decided is a skyline. A branch ends if the same skyline was
//! reached with the same parts and no less offcut, or if the cells that are left could not make up for the difference.

use super::Grid;
use crate::geometry::{Len, Rect, X, Y, exact_area};
use crate::solve::core::instance::Piece;
use crate::solve::cut::Layout;
use crate::solve::order::exhaustive::question::{Best, Question, is_less, most_offcut_area};
use crate::solve::order::exhaustive::set::{Memo, most_entries};
use crate::solve::runtime::control::{Halt, Meter};

/// Cells in a row, which runs along the shorter side.
const MOST_COLUMNS: usize = 16;
const STATE_WORK: usize = 200;
const MOVE_WORK: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// The cells that are decided in each column.
    heights: [u8; MOST_COLUMNS],
    /// A bit for each group that is still to be placed.
    waiting: u64,
}

#[derive(Clone, Copy)]
enum Filling {
    Group { index: usize, is_turned: bool },
    Offcut,
    Waste,
}

#[derive(Clone, Copy)]
struct Move {
    rect: Rect,
    filling: Filling,
}

struct Visit {
    state: State,
    /// The true area of its offcuts.
    kept: Len,
    reached_by: Option<Move>,
    /// The next one last.
    untried: Vec<Move>,
}

pub(in crate::solve::order::exhaustive) struct Skyline {
    grid: Grid,
    /// The axis along a row.
    axis: usize,
    pins: Vec<Piece>,
    /// For each column and height, the cells from there on that are neither pinned nor defective.
    usable: Vec<Vec<Len>>,
    stack: Vec<Visit>,
    /// The most offcut with which each state was reached.
    seen: Memo<State, Len>,
    /// The least cost on the grid so far.
    least: f64,
}

impl Skyline {
    pub fn new(grid: Grid) -> Option<Self> {
        let size = grid.blank.size;
        let axis = if size[X] <= size[Y] { X } else { Y };
        if size[axis] as usize > MOST_COLUMNS || grid.groups.len() > u64::BITS as usize {
            return None;
        }
        let loose = grid.groups.iter().enumerate().filter(|(_, group)| !group.pinned);
        let start = State { heights: [0; MOST_COLUMNS], waiting: loose.map(|(index, _)| 1 << index).sum() };
        let mut search = Self {
            pins: grid.pins(),
            grid,
            axis,
            usable: Vec::new(),
            stack: Vec::new(),
            seen: Memo::default(),
            least: f64::INFINITY,
        };
        search.usable = (0..size[axis]).map(|column| search.usable_in(column)).collect();
        let untried = search.moves(&start);
        search.stack.push(Visit { state: start, kept: 0, reached_by: None, untried });
        Some(search)
    }

    fn rect(&self, column: Len, height: Len, columns: Len, rows: Len) -> Rect {
        let rect = Rect::at([column, height], [columns, rows]);
        if self.axis == X { rect } else { rect.transposed() }
    }

    fn rows(&self) -> Len {
        self.grid.blank.size[1 - self.axis]
    }

    fn is_clear(&self, rect: &Rect) -> bool {
        self.grid.blank.is_sound(rect) && !self.pins.iter().any(|pin| pin.rect.overlaps(rect))
    }

    fn usable_in(&self, column: Len) -> Vec<Len> {
        let mut usable = vec![0; self.rows() as usize + 1];
        for height in (0..self.rows() as usize).rev() {
            usable[height] = usable[height + 1] + Len::from(self.is_clear(&self.rect(column, height as Len, 1, 1)));
        }
        usable
    }

    /// What may fill the first open cell, the most promising last. Nothing, if no cell is open.
    fn moves(&self, state: &State) -> Vec<Move> {
        let blank = &self.grid.blank;
        let heights = &state.heights[..blank.size[self.axis] as usize];
        let lowest = heights.iter().copied().min().unwrap_or(0);
        let first = heights.iter().position(|&height| height == lowest).unwrap_or(0);
        let level = heights[first..].iter().take_while(|&&height| height == lowest).count() as Len;
        let height = Len::from(lowest);
        if height == self.rows() {
            return Vec::new();
        }
        let cell = self.rect(first as Len, height, 1, 1);
        let mut moves = vec![Move { rect: cell, filling: Filling::Waste }];
        for columns in 1..=level {
            let rects = (1..=self.rows() - height).map(|rows| self.rect(first as Len, height, columns, rows));
            let offcuts = rects.take_while(|rect| self.is_clear(rect)).filter(|rect| blank.worth_keeping(rect));
            moves.extend(offcuts.map(|rect| Move { rect, filling: Filling::Offcut }));
        }
        let groups = &self.grid.groups;
        let is_waiting = |index: usize| state.waiting >> index & 1 == 1;
        for (index, group) in groups.iter().enumerate().rev().filter(|&(index, _)| is_waiting(index)) {
            // Equal groups are placed in their order.
            let is_next = index == 0 || !is_waiting(index - 1) || groups[index - 1] != *group;
            for is_turned in group.turnings().filter(|_| is_next) {
                let rect = Rect::at(cell.low, group.size(is_turned));
                let fits = |piece: Piece| blank.takes(&piece.rect) && self.is_clear(&piece.rect);
                if rect.size()[self.axis] <= level && group.pieces_at(cell.low, is_turned).all(fits) {
                    moves.push(Move { rect, filling: Filling::Group { index, is_turned } });
                }
            }
        }
        moves
    }

    /// The most offcut that the open cells can add; `None` if they cannot take the waiting groups.
    fn most_offcut(&self, state: &State) -> Option<f64> {
        let blank = &self.grid.blank;
        let heights = &state.heights[..self.usable.len()];
        let open: Len = self.usable.iter().zip(heights).map(|(usable, &height)| usable[usize::from(height)]).sum();
        let rows = self.rows() - Len::from(*heights.iter().min()?);
        let mut spare = i128::from(open);
        for (_, group) in self.grid.groups.iter().enumerate().filter(|&(index, _)| state.waiting >> index & 1 == 1) {
            group.turnings().find(|&is_turned| group.size(is_turned)[1 - self.axis] <= rows)?;
            spare -= exact_area(group.size(false));
        }
        (spare >= 0).then(|| most_offcut_area(blank, [heights.len() as Len, rows], spare))
    }

    /// Returns a cost that no layout beats.
    pub fn run(&mut self, question: &Question, best: &mut Best, meter: &mut Meter) -> Result<f64, Halt> {
        let most_seen = most_entries::<State, Len>(meter.memory() / 4);
        while let Some(visit) = self.stack.last_mut() {
            meter.spend(MOVE_WORK)?;
            let Some(next) = visit.untried.pop() else {
                self.stack.pop();
                continue;
            };
            let mut state = visit.state;
            let mut kept = visit.kept;
            let columns = next.rect.low[self.axis] as usize..next.rect.high[self.axis] as usize;
            state.heights[columns].fill(next.rect.high[1 - self.axis] as u8);
            match next.filling {
                Filling::Group { index, .. } => state.waiting &= !(1 << index),
                Filling::Offcut => kept += self.grid.blank.true_area(&next.rect) as Len,
                Filling::Waste => {}
            }
            let Some(more) = self.most_offcut(&state) else { continue };
            // Offcuts cover whole cells, and a millionth of one covers the rounding of the bound.
            let least_cost = -self.grid.credit * (kept as f64 + more + 1e-6).floor();
            let has_hope = best.is_beaten_by(least_cost) && is_less(least_cost, self.least);
            if !has_hope || self.seen.get(&state).is_some_and(|&before| before >= kept) {
                continue;
            }
            if self.seen.len() < most_seen {
                self.seen.insert(state, kept);
            }
            let untried = self.moves(&state);
            meter.charge(STATE_WORK + MOVE_WORK * untried.len() / 2);
            let is_whole = untried.is_empty();
            self.stack.push(Visit { state, kept, reached_by: Some(next), untried });
            if is_whole {
                self.least = least_cost;
                best.offer(question, self.layout());
            }
        }
        Ok(self.grid.bound(self.least.min(best.cost)))
    }

    fn layout(&self) -> Layout {
        let mut pieces = self.pins.clone();
        let mut offcuts = Vec::new();
        for Move { rect, filling } in self.stack.iter().filter_map(|visit| visit.reached_by) {
            match filling {
                Filling::Group { index, is_turned } => {
                    pieces.extend(self.grid.groups[index].pieces_at(rect.low, is_turned))
                }
                Filling::Offcut => offcuts.push(rect),
                Filling::Waste => {}
            }
        }
        self.grid.in_units(Layout::Reserved { pieces, offcuts })
    }
}
