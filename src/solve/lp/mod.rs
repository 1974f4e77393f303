//! A linear programme that grows by columns. A [`dense`] simplex solves the small ones, and [`highs`] the others.
//!
//! Nothing that either returns is trusted: callers derive their bounds from its prices by arithmetic of their own.

mod dense;
mod highs;
mod inverse;
mod programme;
#[cfg(test)]
mod tests;

use crate::solve::runtime::control::{Halt, Meter};
use dense::Dense;
use highs::Highs;
pub(crate) use programme::Limits;
use programme::{Answer, Entry, Programme};

/// A hundredth of HiGHS's default, since a bound is only as tight as the prices that it is derived from.
const TOLERANCE: f64 = 1e-9;
/// That tolerance cannot be kept on rows that demand more.
const LARGEST_LIMIT: f64 = 1e4;
/// Up to here a dense inverse is the quicker. A run of HiGHS also reads two files for every processor.
const MOST_DENSE_ROWS: usize = 300;

enum Solver {
    Dense(Box<Dense>),
    Highs(Highs),
    Failed,
}

/// Maximises over columns that lie between zero and an upper limit.
pub(crate) struct Lp {
    programme: Programme,
    solver: Solver,
    /// The solvers see all limits and values divided by this.
    scale: f64,
    answer: Answer,
}

impl Lp {
    pub fn new(rows: &[Limits]) -> Self {
        Self::with_solver(rows, rows.len() <= MOST_DENSE_ROWS)
    }

    /// In HiGHS, whatever its size.
    pub fn sparse(rows: &[Limits]) -> Self {
        Self::with_solver(rows, false)
    }

    fn with_solver(rows: &[Limits], is_dense: bool) -> Self {
        let scale = rows.iter().map(|row| row.lower / LARGEST_LIMIT).fold(1.0, f64::max);
        let rows: Vec<Limits> = rows.iter().map(|row| scaled(*row, scale)).collect();
        let solver = if is_dense { Solver::Dense(Box::default()) } else { Solver::highs(&rows) };
        let answer = Answer { values: Vec::new(), prices: vec![0.0; rows.len()] };
        Self { programme: Programme { rows, ..Programme::default() }, solver, scale, answer }
    }

    /// Each of the `entries` is a row and its factor. Returns the column's index.
    pub fn add_column(&mut self, cost: f64, upper: f64, entries: impl IntoIterator<Item = (usize, f64)>) -> usize {
        if !cost.is_finite() {
            self.solver = Solver::Failed;
        }
        let programme = &mut self.programme;
        programme.costs.push(cost);
        programme.uppers.push(upper / self.scale);
        programme.entries.extend(entries.into_iter().map(|(row, factor)| Entry { row, factor }));
        programme.ends.push(programme.entries.len());
        programme.columns() - 1
    }

    /// Roughly what the model takes at most. HiGHS keeps several copies of it.
    pub fn bytes(&self) -> usize {
        300 * self.programme.columns() + 66 * self.programme.entries.len()
    }

    /// Holds a column at zero from now on.
    pub fn close_column(&mut self, column: usize) {
        self.limit_column(column, 0.0);
    }

    pub fn limit_row(&mut self, row: usize, limits: Limits) {
        self.programme.rows[row] = scaled(limits, self.scale);
        if let Solver::Highs(highs) = &mut self.solver {
            highs.limit_row(row, self.programme.rows[row]);
        }
    }

    pub fn limit_column(&mut self, column: usize, upper: f64) {
        self.programme.uppers[column] = upper / self.scale;
        if let Solver::Highs(highs) = &mut self.solver {
            highs.limit_column(column, self.programme.uppers[column]);
        }
    }

    /// Solves from the last basis. False if it found no optimum; the values and prices then mean nothing.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        let answer = &mut self.answer;
        answer.values.resize(self.programme.columns(), 0.0);
        if let Solver::Dense(dense) = &mut self.solver
            && !dense.solve(&self.programme, answer, meter)?
        {
            // HiGHS has more ways out of a stall or a singular basis.
            self.solver = Solver::highs(&self.programme.rows);
        }
        let solved = match &mut self.solver {
            Solver::Dense(_) => true,
            Solver::Highs(highs) => highs.solve(&self.programme, answer, meter)?,
            Solver::Failed => false,
        };
        #[cfg(test)]
        let solved = solved && super::faults::spoil_lp(&mut answer.values, &mut answer.prices);
        answer.values.iter_mut().for_each(|value| *value *= self.scale);
        Ok(solved && answer.values.iter().chain(&answer.prices).all(|number| number.is_finite()))
    }

    /// Of each column that the last solve had.
    pub fn values(&self) -> &[f64] {
        &self.answer.values
    }

    /// Of each row: what the optimum gains if its limit rises.
    pub fn prices(&self) -> &[f64] {
        &self.answer.prices
    }
}

impl Solver {
    fn highs(rows: &[Limits]) -> Self {
        Highs::new(rows).map_or(Self::Failed, Self::Highs)
    }
}

fn scaled(limits: Limits, scale: f64) -> Limits {
    Limits { lower: limits.lower / scale, upper: limits.upper / scale }
}
