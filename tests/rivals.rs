//! `auto` and `paper` against the paper's three rivals, which share no code with them.

#[path = "../benches/random.rs"]
mod random;
#[path = "../benches/paper/rivals/mod.rs"]
mod rivals;

use rivals::{Family, Job, Solver};

#[test]
fn all_proofs_agree_and_no_layout_beats_a_bound() {
    for family in [Family::Whole, Family::Decimal, Family::Loose] {
        for (count, seed) in [(4, 1), (5, 2), (5, 3), (6, 4), (6, 5)] {
            let job = Job::new(family, count, seed);
            let answers = Solver::ALL.map(|solver| solver.solve(&job, 600.0));
            rivals::assert_consistent(&job, &answers);
            let [p1, p2, p3, _, auto] = answers;
            assert!([p1, p2, auto].iter().all(|answer| answer.unwrap().is_proved()), "{}: {answers:?}", job.name);
            assert_eq!(p3.is_some(), family != Family::Decimal);
        }
    }
}
