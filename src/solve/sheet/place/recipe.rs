//! What a beam search prefers. No one setting suits every job, so each run draws its own, often near one that has paid.

use crate::solve::random::Random;
use crate::solve::tune;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Recipe {
    /// Reward for placing a valuable piece now rather than later, as a share of its gain.
    pub gain: f64,
    /// Rewards for a piece's area, and for its area times its reach across the sheet, in area of waste.
    pub area: f64,
    pub reach: f64,
    /// Penalties on the outline: for each step, in mean pieces, and for its length, times a mean side.
    pub steps: f64,
    pub outline: f64,
    /// Each item's reward varies at random by this share of its area.
    pub jitter: f64,
    /// How far the band prices replace area in judging which pieces are worth their room.
    pub prices: f64,
    /// See [`super::skyline::Skyline::valley`].
    pub height_weight: f64,
    pub both_sides: bool,
    pub transposed: bool,
    pub seed: u64,
}

impl Recipe {
    pub fn draw(random: &mut Random) -> Self {
        let mut between = |low: f64, high: f64| low * (high / low).powf(random.fraction());
        Self {
            gain: between(0.02, 1.0),
            area: between(0.003, 0.3),
            reach: between(0.01, 1.0),
            steps: between(0.003, 0.3),
            outline: between(0.003, 0.3),
            jitter: between(0.002, 0.1),
            prices: between(0.03, 1.0),
            height_weight: between(0.01, 100.0),
            both_sides: random.chance(tune(20, 0.3)),
            transposed: random.chance(0.5),
            seed: random.bits(),
        }
    }

    /// Mostly the same, with a few settings moved towards a fresh draw.
    pub fn vary(&self, random: &mut Random) -> Self {
        let fresh = Self::draw(random);
        let mut blend = |own: f64, other: f64| own * (other / own).powf(random.fraction().powi(3));
        Self {
            gain: blend(self.gain, fresh.gain),
            area: blend(self.area, fresh.area),
            reach: blend(self.reach, fresh.reach),
            steps: blend(self.steps, fresh.steps),
            outline: blend(self.outline, fresh.outline),
            jitter: blend(self.jitter, fresh.jitter),
            prices: blend(self.prices, fresh.prices),
            height_weight: blend(self.height_weight, fresh.height_weight),
            transposed: if random.chance(0.7) { self.transposed } else { fresh.transposed },
            ..fresh
        }
    }
}
