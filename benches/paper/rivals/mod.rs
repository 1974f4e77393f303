//! The three models that the paper compares itself with, on HiGHS, and jobs like those it used.
//!
//! All work on one sheet, without turning, and a piece is worth its area.

mod mip;
mod pairs;
mod series;
mod strips;

use rectplan::{Problem, Status, Watch};
use serde_json::json;

pub use series::{Family, Job};

type Size = [i64; 2];
/// The corner of each piece that is placed.
type Corners = Vec<Option<[i64; 2]>>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Solver {
    P1,
    P2,
    P3,
    Paper,
    Auto,
}

/// Both are fractions of the sheet.
#[derive(Debug, Clone, Copy)]
pub struct Answer {
    pub fill: f64,
    pub bound: f64,
}

impl Answer {
    pub fn is_proved(&self) -> bool {
        self.bound <= self.fill + 1e-9
    }
}

impl Solver {
    pub const ALL: [Self; 5] = [Self::P1, Self::P2, Self::P3, Self::Paper, Self::Auto];

    /// On one thread. `None` if the job is beyond the model.
    pub fn solve(self, job: &Job, seconds: f64) -> Option<Answer> {
        let (corners, bound) = match self {
            Self::P1 => pairs::solve(job, pairs::two_binaries, seconds),
            Self::P2 => pairs::solve(job, pairs::four_binaries, seconds),
            Self::P3 => strips::solve(job, seconds)?,
            Self::Paper => return Some(by_rectplan(job, "paper", seconds)),
            Self::Auto => return Some(by_rectplan(job, "auto", seconds)),
        };
        let sheet = area(job.sheet);
        Some(Answer { fill: checked_area(job, &corners) / sheet, bound: (bound / sheet).min(1.0) })
    }
}

fn area(size: Size) -> f64 {
    (size[0] * size[1]) as f64
}

/// Panics unless the layout is valid.
fn checked_area(job: &Job, corners: &Corners) -> f64 {
    let placed: Vec<_> = corners.iter().zip(&job.pieces).filter_map(|(at, &size)| Some(((*at)?, size))).collect();
    for (index, &(at, size)) in placed.iter().enumerate() {
        let inside = (0..2).all(|axis| at[axis] >= 0 && at[axis] + size[axis] <= job.sheet[axis]);
        let apart = |&(other, extent): &(Size, Size)| {
            (0..2).any(|axis| at[axis] + size[axis] <= other[axis] || other[axis] + extent[axis] <= at[axis])
        };
        assert!(inside && placed[..index].iter().all(apart), "{}: a rival's layout is invalid", job.name);
    }
    placed.iter().fold(0.0, |sum, &(_, size)| sum + area(size))
}

fn by_rectplan(job: &Job, method: &str, seconds: f64) -> Answer {
    let steps = job.steps as f64;
    let sized = |size: &Size| json!({"length": size[0] as f64 / steps, "width": size[1] as f64 / steps});
    let parts: Vec<_> = job.pieces.iter().map(sized).collect();
    let options = json!({"method": method, "time_limit": seconds, "threads": 1});
    let text = json!({"goal": "max_value", "sheets": [sized(&job.sheet)], "parts": parts, "options": options});
    let plan = rectplan::solve(&Problem::from_json(&text.to_string()).unwrap(), &Watch::default()).unwrap();
    let sheet = area(job.sheet) / (steps * steps);
    let bound = if plan.status == Status::Optimal { plan.objective } else { plan.bound.unwrap() };
    Answer { fill: plan.objective / sheet, bound: bound / sheet }
}

/// Panics if any layout beats any bound. So two answers that are both proved are equal.
pub fn assert_consistent(job: &Job, answers: &[Option<Answer>]) {
    let best = answers.iter().flatten().map(|answer| answer.fill).fold(0.0, f64::max);
    let known = if job.family == Family::Loose { best } else { 1.0 };
    assert!(answers.iter().flatten().all(|answer| answer.bound >= known - 1e-9), "{}: {answers:?}", job.name);
}
