//! P3, of Tsai et al. after Brown: list every pattern for a strip of unit thickness, choose how many strips get each,
//! and discard the pieces that come out broken.
//!
//! The strips are put in a good order and the pieces stacked exactly, so that no more is discarded than need be.

use std::time::Instant;

use highs::{Col, RowProblem};

use super::mip::maximise;
use super::{Corners, Job, area};

const MOST_PATTERNS: usize = 50_000;
/// Stacking may take this share of the time limit, on top of it.
const TIME_TO_STACK: f64 = 0.2;

/// A bit for each piece that a strip crosses.
type Pattern = u64;

fn holds(pattern: Pattern, piece: usize) -> bool {
    pattern >> piece & 1 == 1
}

/// The layout, and a bound on the area. `None` for decimal sizes, or too many patterns.
pub fn solve(job: &Job, seconds: f64) -> Option<(Corners, f64)> {
    let started = Instant::now();
    let patterns = patterns(job).filter(|_| job.steps == 1)?;
    let (mut problem, length) = (RowProblem::default(), job.sheet[0] as f64);
    let counts: Vec<Col> = patterns.iter().map(|_| problem.add_integer_column(0.0, 0.0..=length)).collect();
    problem.add_row(..=length, counts.iter().map(|&count| (count, 1.0)));
    for (piece, &size) in job.pieces.iter().enumerate() {
        let taken = problem.add_integer_column(area(size), 0..=1);
        let crossing = patterns.iter().zip(&counts).filter(|&(&pattern, _)| holds(pattern, piece));
        problem.add_row(0..=0, crossing.map(|(_, &count)| (count, 1.0)).chain([(taken, -size[0] as f64)]));
    }
    let solved = maximise(problem, seconds - started.elapsed().as_secs_f64());
    let strips = patterns.into_iter().zip(counts).map(|(pattern, count)| (pattern, solved.whole(count)));
    let strips = in_good_order(job, strips.filter(|&(_, count)| count > 0).collect());
    Some((stack(job, &starts(job, &strips), seconds * TIME_TO_STACK), solved.bound))
}

fn patterns(job: &Job) -> Option<Vec<Pattern>> {
    let mut patterns = vec![(0, job.sheet[1])];
    for (piece, size) in job.pieces.iter().enumerate() {
        let with_room = patterns.iter().filter(|&&(_, room)| size[1] <= room);
        patterns.extend(with_room.map(|(pattern, room)| (pattern | 1 << piece, room - size[1])).collect::<Vec<_>>());
        if patterns.len() > MOST_PATTERNS {
            return None;
        }
    }
    Some(patterns[1..].iter().map(|&(pattern, _)| pattern).collect())
}

/// The x of each piece whose strips are neighbours.
fn starts(job: &Job, strips: &[(Pattern, i64)]) -> Vec<Option<i64>> {
    let start = |piece: usize| {
        let first = strips.iter().position(|strip| holds(strip.0, piece))?;
        let run: i64 = strips[first..].iter().take_while(|strip| holds(strip.0, piece)).map(|strip| strip.1).sum();
        (run == job.pieces[piece][0]).then(|| strips[..first].iter().map(|strip| strip.1).sum())
    };
    (0..job.pieces.len()).map(start).collect()
}

/// Reverses runs of strips while that leaves more area unbroken, from several first orders.
fn in_good_order(job: &Job, strips: Vec<(Pattern, i64)>) -> Vec<(Pattern, i64)> {
    let unbroken = |order: &[(Pattern, i64)]| -> i64 {
        starts(job, order).iter().zip(&job.pieces).filter_map(|(x, size)| x.map(|_| size[0] * size[1])).sum()
    };
    let improved = |shift: usize| {
        let mut order = strips.clone();
        order.rotate_left(shift);
        let (mut before, mut best) = (-1, unbroken(&order));
        while std::mem::replace(&mut before, best) < best {
            for (from, to) in (0..strips.len()).flat_map(|to| (0..to).map(move |from| (from, to))) {
                order[from..=to].reverse();
                match unbroken(&order) {
                    value if value >= best => best = value,
                    _ => order[from..=to].reverse(),
                }
            }
        }
        (best, order)
    };
    (0..strips.len()).map(improved).max().map_or(Vec::new(), |(_, order)| order)
}

/// Gives one y to as much area as possible of the pieces that have an x.
fn stack(job: &Job, starts: &[Option<i64>], seconds: f64) -> Corners {
    let (mut problem, width) = (RowProblem::default(), job.sheet[1] as f64);
    let mut columns = |(x, &size): (&Option<i64>, &[i64; 2])| {
        let y = x.map(|_| problem.add_column(0.0, 0.0..=width - size[1] as f64))?;
        Some(((*x)?, size, y, problem.add_integer_column(area(size), 0..=1)))
    };
    let pieces: Vec<_> = starts.iter().zip(&job.pieces).map(&mut columns).collect();
    let whole: Vec<_> = pieces.iter().flatten().collect();
    if whole.is_empty() {
        return vec![None; pieces.len()];
    }
    for (index, &&(x, size, y, kept)) in whole.iter().enumerate() {
        let rivals = whole[..index].iter().filter(|other| other.0 < x + size[0] && x < other.0 + other.1[0]);
        for &&(_, other_size, other_y, other_kept) in rivals {
            let below = problem.add_integer_column(0.0, 0..=1);
            let row =
                |sign: f64| [(y, sign), (other_y, -sign), (below, sign * width), (kept, width), (other_kept, width)];
            problem.add_row(..=3.0 * width - size[1] as f64, row(1.0));
            problem.add_row(..=2.0 * width - other_size[1] as f64, row(-1.0));
        }
    }
    let solved = maximise(problem, seconds);
    let corner = |(x, _, y, kept)| (solved.whole(kept) == 1).then(|| [x, solved.whole(y)]);
    pieces.iter().map(|piece| piece.and_then(corner)).collect()
}
