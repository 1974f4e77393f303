//! The bounded revised simplex on a dense inverse.
//!
//! The variables are the sums of the rows, and then the columns. A dual simplex with steepest edges first makes the last
//! basis feasible, if limits have changed; it ignores the gains of new columns. A primal simplex with Devex weights then
//! makes it optimal. Both use Harris's ratio test. The masters are very degenerate, so the limits of the rows are
//! loosened by a hair, each by its own, until the answer is read off.

use super::TOLERANCE;
use super::inverse::Inverse;
use super::programme::{Answer, Entry, Limits, Programme};
use crate::solve::core::random::fraction_of;
use crate::solve::runtime::control::{Halt, Meter};

/// Limits and reduced costs are nudged by one to two times this, which the tolerance can still tell apart.
const PERTURBATION: f64 = 1e-7;
/// A smaller entry is not pivoted on.
const LEAST_PIVOT: f64 = 1e-8;
/// Rounding errors add up, so the basis is inverted afresh after this many pivots,
const OLDEST: usize = 1_000;
/// or if an optimum misses its limits or its prices by more than this when they are worked out again.
const DRIFT: f64 = 1e-8;
/// It gives up after so many such optima, or after so many pivots for each variable.
const MOST_TRIES: usize = 4;
const MOST_PIVOTS_A_VARIABLE: usize = 30;
/// Devex starts from a new reference when a weight has grown to this.
const HEAVIEST: f64 = 1e8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Basic,
    AtLower,
    AtUpper,
    /// Its limits are equal.
    Fixed,
}

impl State {
    /// Which way the variable can move into the basis; zero if it cannot.
    #[inline]
    fn sense(self) -> f64 {
        match self {
            Self::AtLower => 1.0,
            Self::AtUpper => -1.0,
            Self::Basic | Self::Fixed => 0.0,
        }
    }
}

/// What came of one iteration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Moved,
    /// The basis is feasible, for the dual simplex, or optimal, for the primal.
    Done,
    /// No pivot is large enough, or the programme is infeasible or unbounded.
    Stuck,
}

#[derive(Default)]
pub(super) struct Dense {
    inverse: Inverse,
    /// Pivots since it was inverted.
    age: usize,
    /// For each place in the basis: its variable, and that one's value.
    basis: Vec<usize>,
    values: Vec<f64>,
    /// For each variable.
    states: Vec<State>,
    limits: Vec<Limits>,
    reduced_costs: Vec<f64>,
    weights: Vec<f64>,
    /// The row of the tableau that is pivoted on.
    pivot_row: Vec<f64>,
    /// The column of the tableau that is pivoted on.
    direction: Vec<f64>,
    prices: Vec<f64>,
    scratch: Vec<f64>,
}

fn hair(key: usize) -> f64 {
    PERTURBATION * (1.0 + fraction_of(key as u64))
}

fn dot(column: &[Entry], row: &[f64]) -> f64 {
    column.iter().map(|entry| entry.factor * row[entry.row]).sum()
}

impl Dense {
    /// `programme` must have the rows and the first columns of the last call. False if it found no optimum.
    pub fn solve(&mut self, programme: &Programme, answer: &mut Answer, meter: &mut Meter) -> Result<bool, Halt> {
        let rows = programme.rows.len();
        if self.states.is_empty() {
            self.inverse.reset(rows);
            self.basis = (0..rows).collect();
            self.states = vec![State::Basic; rows];
        }
        self.set_limits(programme, true);
        let mut pivots_left = MOST_PIVOTS_A_VARIABLE * self.states.len();
        let mut tries = 0;
        while tries < MOST_TRIES {
            if self.age >= OLDEST || tries > 1 {
                self.invert(programme, meter);
            }
            meter.spend(2_000 + 3 * rows * rows + 5 * programme.entries.len() + 30 * self.states.len())?;
            let step = self.iterate(programme, &mut pivots_left, meter)?;
            if step == Step::Done && self.is_optimal(programme) {
                self.read_answer(programme, answer);
                return Ok(true);
            }
            tries += usize::from(step != Step::Moved);
        }
        Ok(false)
    }

    /// Pivots until the optimum is reached, or the inverse is old.
    fn iterate(&mut self, programme: &Programme, pivots_left: &mut usize, meter: &mut Meter) -> Result<Step, Halt> {
        self.find_values(programme);
        self.find_reduced_costs(programme);
        let mut is_feasible = self.is_feasible(TOLERANCE);
        if !is_feasible {
            self.hide_gains();
        }
        self.weights.clear();
        self.weights.resize(self.states.len(), 1.0);
        while self.age < OLDEST {
            let Some(fewer) = pivots_left.checked_sub(1) else { return Ok(Step::Stuck) };
            *pivots_left = fewer;
            meter.spend(200 + 10 * self.basis.len() + 7 * self.states.len() + programme.entries.len())?;
            match if is_feasible { self.primal_step(programme, meter) } else { self.dual_step(programme, meter) } {
                Step::Moved => {}
                Step::Done if !is_feasible => {
                    is_feasible = true;
                    self.find_reduced_costs(programme);
                }
                ended => return Ok(ended),
            }
        }
        Ok(Step::Moved)
    }

    /// Takes in new columns and limits. Each variable outside the basis stays at a limit that it has.
    fn set_limits(&mut self, programme: &Programme, loosened: bool) {
        let of_row = |(row, limits): (usize, &Limits)| {
            let slack = if loosened { hair(row) } else { 0.0 };
            Limits { lower: limits.lower - slack, upper: limits.upper + slack }
        };
        self.limits.clear();
        self.limits.extend(programme.rows.iter().enumerate().map(of_row));
        self.limits.extend(programme.uppers.iter().map(|&upper| Limits { lower: 0.0, upper }));
        if !loosened {
            return;
        }
        self.states.resize(self.limits.len(), State::AtLower);
        for (state, limits) in self.states.iter_mut().zip(&self.limits).filter(|(state, _)| **state != State::Basic) {
            *state = resting(*limits, *state == State::AtUpper);
        }
    }

    fn resting_value(&self, variable: usize) -> f64 {
        if self.states[variable] == State::AtUpper { self.limits[variable].upper } else { self.limits[variable].lower }
    }

    fn find_values(&mut self, programme: &Programme) {
        let rows = programme.rows.len();
        let mut rest: Vec<Entry> = (0..rows).map(|row| Entry { row, factor: 0.0 }).collect();
        for variable in (0..self.states.len()).filter(|&variable| self.states[variable] != State::Basic) {
            let value = self.resting_value(variable);
            if variable < rows {
                rest[variable].factor += value;
            } else if value != 0.0 {
                programme
                    .column(variable - rows)
                    .iter()
                    .for_each(|entry| rest[entry.row].factor -= value * entry.factor);
            }
        }
        self.inverse.times(&rest, &mut self.values);
    }

    fn find_reduced_costs(&mut self, programme: &Programme) {
        let rows = programme.rows.len();
        let cost = |&variable: &usize| variable.checked_sub(rows).map_or(0.0, |column| programme.costs[column]);
        self.scratch.clear();
        self.scratch.extend(self.basis.iter().map(cost));
        self.inverse.after(&self.scratch, &mut self.prices);
        let reduced = |column: usize| programme.costs[column] - dot(programme.column(column), &self.prices);
        self.reduced_costs.clone_from(&self.prices);
        self.reduced_costs.extend((0..programme.columns()).map(reduced));
    }

    /// Lets every variable lose at least a hair by entering, as the dual simplex needs.
    fn hide_gains(&mut self) {
        for (variable, (reduced, state)) in self.reduced_costs.iter_mut().zip(&self.states).enumerate() {
            let sense = state.sense();
            *reduced = sense * ((sense * *reduced).min(0.0) - hair(variable));
        }
    }

    /// By how much the variable at a `place` of the basis is beyond its limits; negative if it is below them.
    #[inline]
    fn excess(&self, place: usize) -> f64 {
        let Limits { lower, upper } = self.limits[self.basis[place]];
        let value = self.values[place];
        (value - upper).max(0.0) + (value - lower).min(0.0)
    }

    fn is_feasible(&self, tolerance: f64) -> bool {
        (0..self.basis.len()).all(|place| self.excess(place).abs() <= tolerance)
    }

    /// Works the values and prices out again, and holds them against the programme itself.
    fn is_optimal(&mut self, programme: &Programme) -> bool {
        self.find_values(programme);
        self.find_reduced_costs(programme);
        let holds = |(&state, &reduced): (&State, &f64)| match state {
            State::Basic => reduced.abs() <= DRIFT,
            _ => state.sense() * reduced <= 2.0 * TOLERANCE,
        };
        self.is_feasible(DRIFT) && self.states.iter().zip(&self.reduced_costs).all(holds)
    }

    fn read_answer(&mut self, programme: &Programme, answer: &mut Answer) {
        let rows = programme.rows.len();
        self.set_limits(programme, false);
        self.find_values(programme);
        answer.prices.clone_from(&self.prices);
        for (column, value) in answer.values.iter_mut().enumerate() {
            *value = self.resting_value(rows + column);
        }
        for (&variable, &value) in self.basis.iter().zip(&self.values) {
            match variable.checked_sub(rows) {
                Some(column) => answer.values[column] = value.max(0.0).min(programme.uppers[column]),
                None => answer.prices[variable] = 0.0,
            }
        }
    }

    /// From the basis of all row sums. A column that has become dependent on the others leaves the basis.
    fn invert(&mut self, programme: &Programme, meter: &mut Meter) {
        let rows = programme.rows.len();
        let mut columns = std::mem::replace(&mut self.basis, (0..rows).collect());
        columns.retain(|&variable| variable >= rows);
        // Short columns first keep the inverse sparse for longer.
        columns.sort_by_key(|&variable| programme.column(variable - rows).len());
        self.inverse.reset(rows);
        for variable in columns {
            self.find_direction(programme, variable);
            let is_open = |&place: &usize| self.basis[place] == place && self.states[place] != State::Basic;
            let size = |place: usize| self.direction[place].abs();
            let place = (0..rows).filter(is_open).max_by(|&a, &b| size(a).total_cmp(&size(b)));
            if let Some(place) = place.filter(|&place| size(place) > LEAST_PIVOT) {
                meter.charge(10 * rows + self.inverse.pivot(place, &self.direction) / 4);
                self.basis[place] = variable;
            } else {
                self.states[variable] = resting(self.limits[variable], false);
            }
        }
        self.basis.iter().for_each(|&variable| self.states[variable] = State::Basic);
        self.age = 0;
    }

    fn find_direction(&mut self, programme: &Programme, variable: usize) {
        let own_row = [Entry { row: variable, factor: -1.0 }];
        let column = variable.checked_sub(programme.rows.len()).map_or(&own_row[..], |column| programme.column(column));
        self.inverse.times(column, &mut self.direction);
    }

    /// Its entries are zero for the variables that cannot enter.
    fn find_pivot_row(&mut self, programme: &Programme, place: usize) {
        self.inverse.row(place, &mut self.scratch);
        let (of_rows, of_columns) = self.states.split_at(programme.rows.len());
        let can_enter = |state: &State| matches!(state, State::AtLower | State::AtUpper);
        let of_row = |(state, entry): (&State, &f64)| if can_enter(state) { -entry } else { 0.0 };
        let of_column = |(column, state): (usize, &State)| {
            if can_enter(state) { dot(programme.column(column), &self.scratch) } else { 0.0 }
        };
        self.pivot_row.clear();
        self.pivot_row.extend(of_rows.iter().zip(&self.scratch).map(of_row));
        self.pivot_row.extend(of_columns.iter().enumerate().map(of_column));
    }

    fn primal_step(&mut self, programme: &Programme, meter: &mut Meter) -> Step {
        let mut entering = None;
        let mut steepest = 0.0;
        for (variable, state) in self.states.iter().enumerate() {
            let gain = state.sense() * self.reduced_costs[variable];
            if gain > TOLERANCE && gain * gain > steepest * self.weights[variable] {
                steepest = gain * gain / self.weights[variable];
                entering = Some(variable);
            }
        }
        let Some(entering) = entering else { return Step::Done };
        self.find_direction(programme, entering);
        let sense = self.states[entering].sense();
        let blocker = |place: usize| {
            let Limits { lower, upper } = self.limits[self.basis[place]];
            let fall = sense * self.direction[place];
            let room = if fall > 0.0 { self.values[place] - lower } else { upper - self.values[place] };
            Blocker { name: place, room, rate: fall.abs() }
        };
        let blocked = harris((0..self.basis.len()).map(blocker));
        let range = self.limits[entering].upper - self.limits[entering].lower;
        let Some(blocker) = blocked.filter(|blocker| blocker.step() < range) else {
            if !range.is_finite() {
                return Step::Stuck;
            }
            self.move_along(sense * range);
            self.states[entering] = resting(self.limits[entering], sense > 0.0);
            return Step::Moved;
        };
        let place = blocker.name;
        self.find_pivot_row(programme, place);
        self.reweigh(entering, place);
        self.pivot(entering, place, sense * blocker.step(), sense * self.direction[place] < 0.0, meter);
        Step::Moved
    }

    fn reweigh(&mut self, entering: usize, place: usize) {
        let unit = self.weights[entering] / self.direction[place].powi(2);
        if unit > HEAVIEST {
            return self.weights.fill(1.0);
        }
        for (weight, entry) in self.weights.iter_mut().zip(&self.pivot_row) {
            *weight = weight.max(entry * entry * unit);
        }
        self.weights[self.basis[place]] = unit.max(1.0);
    }

    fn dual_step(&mut self, programme: &Programme, meter: &mut Meter) -> Step {
        meter.charge(self.basis.len().pow(2) / 5);
        self.inverse.row_norms(&mut self.scratch);
        let steepness = |place: usize| self.excess(place).powi(2) / self.scratch[place];
        let infeasible = (0..self.basis.len()).filter(|&place| self.excess(place).abs() > TOLERANCE);
        let Some(place) = infeasible.max_by(|&a, &b| steepness(a).total_cmp(&steepness(b))) else { return Step::Done };
        let excess = self.excess(place);
        self.find_pivot_row(programme, place);
        let blocker = |variable: usize| {
            let sense = self.states[variable].sense();
            let rate = sense * excess.signum() * self.pivot_row[variable];
            Blocker { name: variable, room: -sense * self.reduced_costs[variable], rate }
        };
        let Some(Blocker { name: entering, room, .. }) = harris((0..self.states.len()).map(blocker)) else {
            return Step::Stuck;
        };
        if room < 0.0 {
            self.reduced_costs[entering] = 0.0;
        }
        self.find_direction(programme, entering);
        self.pivot(entering, place, excess / self.direction[place], excess > 0.0, meter);
        Step::Moved
    }

    /// The entering variable changes by `step`.
    fn move_along(&mut self, step: f64) {
        self.values.iter_mut().zip(&self.direction).for_each(|(value, entry)| *value -= step * entry);
    }

    fn pivot(&mut self, entering: usize, place: usize, step: f64, leaves_at_upper: bool, meter: &mut Meter) {
        let leaving = self.basis[place];
        let dual_step = self.reduced_costs[entering] / self.direction[place];
        self.reduced_costs.iter_mut().zip(&self.pivot_row).for_each(|(reduced, entry)| *reduced -= dual_step * entry);
        self.reduced_costs[leaving] = -dual_step;
        self.move_along(step);
        self.values[place] = self.resting_value(entering) + step;
        self.states[leaving] = resting(self.limits[leaving], leaves_at_upper);
        self.states[entering] = State::Basic;
        self.basis[place] = entering;
        self.age += 1;
        meter.charge(self.inverse.pivot(place, &self.direction) / 4);
    }
}

/// The state of a variable outside the basis, which must rest at a finite limit.
fn resting(limits: Limits, prefers_upper: bool) -> State {
    match () {
        () if limits.lower == limits.upper => State::Fixed,
        () if limits.upper.is_finite() && (prefers_upper || !limits.lower.is_finite()) => State::AtUpper,
        () => State::AtLower,
    }
}

/// Something that a step uses up the `room` of, at this `rate`.
#[derive(Clone, Copy)]
struct Blocker {
    name: usize,
    room: f64,
    rate: f64,
}

impl Blocker {
    fn step(&self) -> f64 {
        self.room.max(0.0) / self.rate
    }
}

/// Of the blockers that stop a step within the tolerance of the first, the one with the largest pivot.
#[inline]
fn harris(blockers: impl Iterator<Item = Blocker> + Clone) -> Option<Blocker> {
    let blockers = blockers.filter(|blocker| blocker.rate > LEAST_PIVOT && blocker.room < f64::INFINITY);
    let mut longest = f64::INFINITY;
    for blocker in blockers.clone() {
        let room = blocker.room.max(0.0) + 0.5 * TOLERANCE;
        if room < longest * blocker.rate {
            longest = room / blocker.rate;
        }
    }
    blockers.filter(|blocker| blocker.room <= longest * blocker.rate).max_by(|a, b| a.rate.total_cmp(&b.rate))
}
