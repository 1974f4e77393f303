//! Generated jobs in the manner of the paper's, which are not published.

use super::Size;
use crate::random::Random;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    /// A sheet is cut up, and a fifth of the pieces on offer are spares that take no part in that.
    Whole,
    /// The same with two decimals.
    Decimal,
    /// Pieces of random sizes, with more area than the sheet, which they seldom fill.
    Loose,
}

pub struct Job {
    pub name: String,
    pub family: Family,
    /// Sizes are whole numbers of steps, of which this many make a unit.
    pub steps: i64,
    pub sheet: Size,
    pub pieces: Vec<Size>,
}

impl Job {
    pub fn new(family: Family, count: usize, seed: u64) -> Self {
        let mut random = Random::new(seed << 8 | count as u64);
        let steps = if family == Family::Decimal { 100 } else { 1 };
        let sheet = [6.0, 4.0].map(|side| (side * (count as f64).sqrt()) as i64 * steps);
        let mut pieces =
            if family == Family::Loose { Vec::new() } else { cut_up(sheet, count - count / 5, &mut random) };
        let mean = sheet.map(|side| side as f64 * (1.4 / count as f64).sqrt());
        pieces.resize_with(count, || mean.map(|side| (side * (0.5 + random.fraction())).round() as i64));
        for index in 1..count {
            pieces.swap(index, random.between(0, index as i64) as usize);
        }
        Self { name: format!("{family:?}-{count}").to_lowercase(), family, steps, sheet, pieces }
    }
}

/// Divides the largest piece again and again: in two, or into a pinwheel of five, which no guillotine can cut.
fn cut_up(sheet: Size, count: usize, random: &mut Random) -> Vec<Size> {
    let mut pieces = vec![sheet];
    while pieces.len() < count {
        pieces.sort_unstable_by_key(|size| (size[0] * size[1], *size));
        let [length, width] = pieces.pop().unwrap();
        let pinwheel = pieces.len() + 5 <= count && length.min(width) >= 6 && random.fraction() < 0.3;
        let mut cut = |side: i64, low: i64, high: i64| random.between((side * low / 10).max(1), side * high / 10);
        if pinwheel {
            let (left, right, low, high) = (cut(length, 2, 4), cut(length, 6, 8), cut(width, 2, 4), cut(width, 6, 8));
            pieces.extend([[right, low], [length - right, high], [length - left, width - high], [left, width - low]]);
            pieces.push([right - left, high - low]);
        } else if length >= width {
            let at = cut(length, 2, 8);
            pieces.extend([[at, width], [length - at, width]]);
        } else {
            let at = cut(width, 2, 8);
            pieces.extend([[length, at], [length, width - at]]);
        }
    }
    pieces
}
