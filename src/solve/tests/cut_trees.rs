//! Brute force for guillotine cuts.

use std::collections::HashMap;

use super::oracle::{Job, Pair};

/// Every multiset of parts that each piece of a small sheet can hold, by trying every whole cut.
pub struct CutTrees<'a> {
    job: &'a Job,
    trims: bool,
    known: HashMap<(Pair, Pair, usize, u32), Vec<Vec<u32>>>,
}

impl CutTrees<'_> {
    /// The next stage splits `axis`, and `stages` are left.
    fn holds(&mut self, at: Pair, piece: Pair, axis: usize, stages: u32) -> Vec<Vec<u32>> {
        let at = if self.job.defects.is_empty() { [0, 0] } else { at };
        if let Some(known) = self.known.get(&(at, piece, axis, stages)) {
            return known.clone();
        }
        let parts = &self.job.parts;
        let mut sets = vec![vec![0; parts.len()]];
        for (index, part) in parts.iter().enumerate() {
            let fits = |size: Pair| {
                let mut corners = (0..=piece[0] - size[0])
                    .flat_map(|x| (0..=piece[1] - size[1]).map(move |y| [at[0] + x, at[1] + y]));
                (self.trims || size == piece) && corners.any(|corner| self.job.is_sound((corner, size)))
            };
            if fits(part.size) || part.turns && fits([part.size[1], part.size[0]]) {
                sets.push((0..parts.len()).map(|other| u32::from(other == index)).collect());
            }
        }
        for width in (1..=piece[axis]).filter(|_| stages > 0) {
            let (mut strip, mut rest) = (piece, piece);
            (strip[axis], rest[axis]) = (width, (piece[axis] - width - self.job.kerf).max(0));
            let mut next = at;
            next[axis] += width + self.job.kerf;
            let seconds = self.holds(next, rest, axis, stages);
            for first in self.holds(at, strip, 1 - axis, stages - 1) {
                let together = |second: Vec<u32>| first.iter().zip(second).map(|(a, b)| a + b).collect::<Vec<_>>();
                let ordered = |set: &Vec<u32>| set.iter().zip(parts).all(|(&count, part)| count <= part.most);
                sets.extend(seconds.iter().cloned().map(together).filter(ordered));
            }
            sets.sort_unstable();
            sets.dedup();
        }
        self.known.insert((at, piece, axis, stages), sets.clone());
        sets
    }

    /// The copies of each part in everything that the sheet can hold.
    pub fn layouts(job: &Job, axes: &[usize], stages: u32, trims: bool) -> Vec<Vec<u32>> {
        let mut trees = CutTrees { job, trims, known: HashMap::new() };
        axes.iter().flat_map(|&axis| trees.holds([0, 0], job.sheet, axis, stages)).collect()
    }

    pub fn optimum(job: &Job, axes: &[usize], stages: u32, trims: bool) -> Option<i64> {
        let sets = Self::layouts(job, axes, stages, trims).into_iter();
        let sets = sets.filter(|set| set.iter().zip(&job.parts).all(|(&count, part)| count >= part.least));
        sets.map(|set| set.iter().zip(&job.parts).map(|(&count, part)| i64::from(count) * part.value).sum()).max()
    }
}
