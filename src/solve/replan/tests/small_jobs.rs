//! Small random jobs over every field. The brute force gives the plans to start from, and the truth about bounds.

use super::super::{Rank, loss, placed};
use super::placements_alone;
use crate::model::{Layout, Plan, Problem, Status};
use crate::solve::tests::rounds;
use crate::solve::tests::small_jobs::brute_force::{Shaving, best_plan};
use crate::solve::tests::small_jobs::generate::{self, Dice, Fields};
use crate::solve::tests::small_jobs::trial;
use crate::{Watch, verify};

const FIELDS: &str = "all";
/// Too little for most searches to find anything, so that the start decides.
const LITTLE_WORK: u64 = 1_000;
/// Far above the rounding of these sums, and far below the difference of any two.
const MONEY_TOLERANCE: f64 = 1e-6;

struct Case {
    seed: u64,
    job: Problem,
    best: Plan,
    dice: Dice<'static>,
}

fn cases(count: u64) -> impl Iterator<Item = Case> {
    rounds(count).map(|seed| {
        let mut dice = Dice::new(&[], seed);
        let mut job = trial::read(&generate::job(&mut dice, &Fields::named(FIELDS)));
        job.options.threads = Some(1);
        job.options.work_limit = Some(dice.pick(&[LITTLE_WORK, 1_000 * LITTLE_WORK]));
        Case { seed, best: best_plan(&job, Shaving::Whole), job, dice }
    })
}

impl Case {
    fn describe(&self) -> String {
        format!("seed {}: {}\n{}", self.seed, self.job.to_json(), self.best.to_json())
    }

    fn expect<T>(&self, outcome: Result<T, crate::Error>) -> T {
        outcome.unwrap_or_else(|error| panic!("{error} at {}", self.describe()))
    }

    fn assert_truthful(&self, plan: &Plan) {
        self.expect(verify(&self.job, plan));
        let possible = self.best.status == Status::Optimal;
        assert!(!possible || plan.status != Status::Infeasible, "false proof at {}", self.describe());
        if let Some(bound) = plan.bound.filter(|_| possible) {
            let excess = loss(&self.job, bound) - loss(&self.job, self.best.objective);
            assert!(excess <= MONEY_TOLERANCE, "false bound {bound} at {}", self.describe());
        }
    }
}

fn rank(job: &Problem, plan: &Plan) -> Rank {
    // Rounded, since credits can cancel a cost and leave only float noise.
    Rank::new(job, &placed(job, &plan.layouts), (plan.objective / MONEY_TOLERANCE).round())
}

/// Where the parts are, whatever the order in which they come off.
fn places(layouts: &[Layout]) -> Vec<Vec<String>> {
    let of_layout = |layout: &Layout| {
        let mut places: Vec<String> = layout.placements.iter().map(|placement| format!("{placement:?}")).collect();
        places.sort();
        places.push(format!("{} of sheet {}", layout.repeat, layout.sheet));
        places
    };
    layouts.iter().map(of_layout).collect()
}

#[test]
fn placements_alone_become_a_plan_with_a_true_bound() {
    for case in cases(300).filter(|case| !case.best.layouts.is_empty()) {
        let mut edited = placements_alone(&case.best.layouts);
        let faults = case.expect(case.job.faults(&edited));
        assert!(faults.is_empty(), "{faults:?} at {}", case.describe());
        let plan = case.expect(case.job.finish_plan(&edited));
        assert_eq!(places(&plan.layouts), places(&edited), "{}", case.describe());
        case.assert_truthful(&plan);

        // With a part less, the check and the finish must agree on whether it is a plan.
        if edited.last().is_some_and(|last| last.placements.len() > 1) {
            edited.last_mut().unwrap().placements.pop();
            let is_right = case.expect(case.job.faults(&edited)).is_empty();
            let plan = case.job.finish_plan(&edited);
            assert_eq!(plan.is_ok(), is_right, "{plan:?} at {}", case.describe());
            plan.iter().for_each(|plan| case.assert_truthful(plan));
        }
    }
}

#[test]
fn a_solve_never_returns_a_worse_plan_than_its_start() {
    for case in cases(300) {
        let plan = case.expect(case.job.solve_from(&case.best.layouts, &Watch::default()));
        case.assert_truthful(&plan);
        let order = rank(&case.job, &plan).order(&rank(&case.job, &case.best));
        assert!(order.is_le(), "{} at {}", plan.to_json(), case.describe());
    }
}

#[test]
fn a_start_of_another_job_or_with_faults_does_no_harm() {
    let mut earlier = Vec::new();
    for mut case in cases(300) {
        let mut damaged = case.best.layouts.clone();
        for layout in &mut damaged {
            layout.repeat = case.dice.pick(&[0, 1, 1, 1, 2, u32::MAX]);
            layout.sheet += case.dice.pick(&[0, 0, 0, 1, 1 << 30]);
            for placement in &mut layout.placements {
                placement.x += case.dice.pick(&[0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 1e300, f64::NAN]);
                placement.part += case.dice.pick(&[0, 0, 0, 0, 1, 1 << 30]);
            }
        }
        for start in [&earlier, &damaged] {
            case.assert_truthful(&case.expect(case.job.solve_from(start, &Watch::default())));
        }
        earlier = case.best.layouts;
    }
}

#[test]
fn what_is_cut_and_what_is_left_make_up_the_order() {
    let is_cut_from_sheets = |case: &Case| case.job.goal != Some(crate::model::Goal::MinLength);
    for mut case in cases(300).filter(|case| case.best.status == Status::Optimal).filter(is_cut_from_sheets) {
        let layouts = &case.best.layouts;
        let mut sheets = case.dice.between(0, 2) as u32;
        let mut done = layouts.clone();
        for layout in &mut done {
            layout.repeat = layout.repeat.min(sheets);
            sheets -= layout.repeat;
        }
        let cut: Vec<u32> = done.iter().map(|layout| layout.repeat).collect();
        let (rest, plan) = case.expect(case.job.solve_remaining(layouts, &cut, &[], &Watch::default()));
        case.expect(verify(&rest, &plan));
        assert_eq!(case.expect(Problem::from_json(&rest.to_json())), rest);
        let made = placed(&case.job, &done);
        let planned = placed(&rest, &plan.layouts);
        for (index, part) in case.job.parts.iter().enumerate() {
            let most = u64::from(part.quantity() + part.extra_quantity());
            assert!(made[index] + planned[index] <= most, "{}", case.describe());
        }
        // Listed offcuts come first, and may have to be passed over, which takes a search.
        if case.job.sheet_order() == crate::model::SheetOrder::Any {
            assert!(plan.bound.is_some(), "{} after {cut:?} at {}", plan.to_json(), case.describe());
        }
    }
}
