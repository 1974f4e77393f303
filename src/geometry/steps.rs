//! Users' real sizes as whole steps of 0.000001 of their unit.

/// An exact length: a count of steps, or of a larger unit that divides every size of a job.
pub(crate) type Len = i64;

const STEPS_PER_UNIT: f64 = 1e6;
const FLOAT_NOISE: f64 = 1e-12;

/// A size within float noise of a whole step is that step; any other is rounded down.
pub(crate) fn to_steps(size: f64) -> Len {
    let steps = size * STEPS_PER_UNIT;
    let nearest = steps.round();
    (if (steps - nearest).abs() <= FLOAT_NOISE * steps.abs() { nearest } else { steps.floor() }) as Len
}

pub(crate) fn from_steps(steps: Len) -> f64 {
    steps as f64 / STEPS_PER_UNIT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn float_noise_is_not_a_step() {
        assert_eq!(to_steps(0.1 + 0.2), 300_000);
        assert_eq!(to_steps(0.7 - 0.4), 300_000);
        assert_eq!(to_steps(100.0 / 3.0), 33_333_333);
        assert_eq!(to_steps(0.000_000_9), 0);
    }

    #[test]
    fn steps_survive_the_round_trip() {
        for steps in [1, 3_200_000, 498_400_001, 999_999_999_999_999] {
            assert_eq!(to_steps(from_steps(steps)), steps);
        }
    }
}
