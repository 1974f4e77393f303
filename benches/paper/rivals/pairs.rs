//! P1 and P2: each piece has a corner, and binaries say which side of each other piece it keeps to.
//!
//! Both also get a row that limits the area taken. Without it they could not even prove a full sheet quickly.

use highs::{Col, RowProblem};

use super::mip::maximise;
use super::{Corners, Job, area};

/// A sum of binaries and a constant. It is zero where a rule applies, and at least one where it is waived.
type Waiver = (Vec<(Col, f64)>, f64);

/// Makes one of four rules apply if both pieces are `taken`.
type Choice = fn(&mut RowProblem, taken: [Col; 2]) -> [Waiver; 4];

/// P1, of Tsai et al.: the four values of two binaries name the rule.
pub fn two_binaries(problem: &mut RowProblem, taken: [Col; 2]) -> [Waiver; 4] {
    let [u, v] = [(); 2].map(|()| problem.add_integer_column(0.0, 0..=1));
    [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)]
        .map(|(a, b)| (vec![(u, 1.0 - 2.0 * a), (v, 1.0 - 2.0 * b), (taken[0], -1.0), (taken[1], -1.0)], a + b + 2.0))
}

/// P2, of Chen et al.: one binary for each rule.
pub fn four_binaries(problem: &mut RowProblem, taken: [Col; 2]) -> [Waiver; 4] {
    let rules = [(); 4].map(|()| problem.add_integer_column(0.0, 0..=1));
    problem.add_row(-1.0.., rules.map(|rule| (rule, 1.0)).into_iter().chain(taken.map(|piece| (piece, -1.0))));
    rules.map(|rule| (vec![(rule, -1.0)], 1.0))
}

/// The best layout found, and a bound on the area.
pub fn solve(job: &Job, choice: Choice, seconds: f64) -> (Corners, f64) {
    let (mut problem, pieces) = (RowProblem::default(), &job.pieces);
    let taken: Vec<Col> = pieces.iter().map(|&size| problem.add_integer_column(area(size), 0..=1)).collect();
    let mut corner = |size: &[i64; 2]| [0, 1].map(|a| problem.add_column(0.0, 0.0..=(job.sheet[a] - size[a]) as f64));
    let corners: Vec<[Col; 2]> = pieces.iter().map(&mut corner).collect();
    problem.add_row(..=area(job.sheet), taken.iter().zip(pieces).map(|(&piece, &size)| (piece, area(size))));
    for (i, j) in (0..pieces.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let rules = [(0, i, j), (0, j, i), (1, i, j), (1, j, i)];
        for ((axis, first, second), (binaries, constant)) in
            rules.into_iter().zip(choice(&mut problem, [taken[i], taken[j]]))
        {
            // The first piece ends before the second begins, or else a whole sheet's length is waived.
            let side = job.sheet[axis] as f64;
            let waived = binaries.into_iter().map(|(binary, factor)| (binary, -side * factor));
            let terms = waived.chain([(corners[first][axis], 1.0), (corners[second][axis], -1.0)]);
            problem.add_row(..=side * constant - pieces[first][axis] as f64, terms);
        }
    }
    let solved = maximise(problem, seconds);
    let placed = |(&piece, at): (&Col, &[Col; 2])| (solved.whole(piece) == 1).then(|| at.map(|at| solved.whole(at)));
    (taken.iter().zip(&corners).map(placed).collect(), solved.bound)
}
