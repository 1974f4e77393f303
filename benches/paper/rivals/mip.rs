//! Runs an integer programme whose objective is a whole number.

use highs::{Col, HighsSolutionStatus, RowProblem, Sense};

pub struct Solved {
    /// Empty if the time ran out before any solution was found.
    values: Vec<f64>,
    pub bound: f64,
}

impl Solved {
    pub fn whole(&self, column: Col) -> i64 {
        self.values.get(column.index()).map_or(0, |value| value.round() as i64)
    }
}

/// With HiGHS's defaults, but on one thread and to a full proof.
pub fn maximise(problem: RowProblem, seconds: f64) -> Solved {
    let mut model = problem.optimise(Sense::Maximise);
    model.set_option("threads", 1);
    model.set_option("time_limit", seconds.max(1e-3));
    model.set_option("mip_rel_gap", 0.0);
    let solved = model.solve();
    let found = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|_| found).unwrap_or(f64::INFINITY);
    let values = if found { solved.get_solution().columns().to_vec() } else { Vec::new() };
    Solved { values, bound: (bound + 0.01).floor() }
}
