//! The dense simplex against HiGHS, on programmes that grow and change as the masters do.

use super::*;
use crate::solve::core::random::Random;
use crate::solve::runtime::control::unlimited;
use crate::solve::tests::rounds;

/// Rows that must be covered, rows of stock, and equations. A dear column for each keeps them feasible.
fn draw_rows(random: &mut Random) -> Vec<Limits> {
    let count = 1 + random.below(40);
    let row = |_| match random.below(6) {
        0 => Limits { lower: 0.0, upper: random.below(5) as f64 },
        1 => Limits { lower: 1.0, upper: 1.0 },
        2 => Limits { lower: f64::NEG_INFINITY, upper: random.below(2) as f64 },
        _ => Limits::at_least(1.0 + random.below(3) as f64),
    };
    (0..count).map(row).collect()
}

/// Holds the answer against the programme, and returns its value.
fn checked_value(lp: &Lp) -> f64 {
    const SLACK: f64 = 1e-5;
    let programme = &lp.programme;
    let mut sums = vec![0.0; programme.rows.len()];
    let mut value = 0.0;
    for (column, &taken) in lp.values().iter().enumerate() {
        let entries = programme.column(column);
        entries.iter().for_each(|entry| sums[entry.row] += taken * entry.factor);
        let paid: f64 = entries.iter().map(|entry| entry.factor * lp.prices()[entry.row]).sum();
        let gain = programme.costs[column] - paid;
        assert!(gain < SLACK || taken > programme.uppers[column] - SLACK, "column {column} should rise");
        assert!(gain > -SLACK || taken < SLACK, "column {column} should fall");
        value += taken * programme.costs[column];
    }
    for ((limits, sum), price) in programme.rows.iter().zip(sums).zip(lp.prices()) {
        assert!(sum > limits.lower - SLACK && sum < limits.upper + SLACK, "{sum} is outside {limits:?}");
        assert!(*price < SLACK || sum > limits.upper - SLACK);
        assert!(*price > -SLACK || sum < limits.lower + SLACK);
    }
    value
}

#[test]
fn both_solvers_reach_the_same_optimum_after_every_change() {
    for seed in rounds(40) {
        let mut random = Random::new(seed);
        let rows = draw_rows(&mut random);
        let mut both = [Lp::new(&rows), Lp::sparse(&rows)];
        for row in 0..rows.len() {
            both.iter_mut().for_each(|lp| _ = lp.add_column(-30.0, f64::INFINITY, [(row, 1.0)]));
        }
        for _ in 0..30 {
            for _ in 0..random.below(12) {
                let is_boxed = random.chance(0.2);
                let cost = if is_boxed { random.fraction() } else { -1.0 };
                let upper = if is_boxed { random.below(3) as f64 } else { f64::INFINITY };
                let mut entry = |row: usize| random.chance(0.2).then(|| (row, 1.0 + random.below(2) as f64));
                let entries: Vec<(usize, f64)> = (0..rows.len()).filter_map(&mut entry).collect();
                both.iter_mut().for_each(|lp| _ = lp.add_column(cost, upper, entries.iter().copied()));
            }
            for _ in 0..random.below(3) {
                let row = random.below(rows.len());
                let limits = draw_rows(&mut random)[0];
                let column = rows.len() + random.below(both[0].programme.columns());
                for lp in &mut both {
                    lp.limit_row(row, limits);
                    if column < lp.programme.columns() {
                        lp.close_column(column);
                    }
                }
            }
            assert!(both.iter_mut().all(|lp| unlimited(|meter| lp.solve(meter))), "seed {seed}");
            assert!(matches!(both[0].solver, Solver::Dense(_)), "seed {seed}");
            let values = both.each_ref().map(checked_value);
            assert!((values[0] - values[1]).abs() < 1e-5, "seed {seed}: {values:?}");
        }
    }
}

#[test]
fn a_programme_without_an_optimum_is_not_solved() {
    let mut infeasible = Lp::new(&[Limits::at_least(2.0)]);
    infeasible.add_column(1.0, 1.0, [(0, 1.0)]);
    let mut unbounded = Lp::new(&[Limits::at_least(2.0)]);
    unbounded.add_column(1.0, f64::INFINITY, [(0, 1.0)]);
    for mut lp in [infeasible, unbounded] {
        assert!(!unlimited(|meter| lp.solve(meter)));
    }
}
