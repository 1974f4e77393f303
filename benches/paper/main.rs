//! The paper's comparison, on generated jobs: `make bench-paper`. An argument sets the seconds for each run.

#[path = "../random.rs"]
mod random;
mod rivals;

use std::time::Instant;

use rivals::{Answer, Family, Job, Solver};

const SECONDS: f64 = 8.0;
/// The speedup is taken over the jobs on which the best rival needs more seconds than this.
const TRIVIAL: f64 = 0.1;
const SERIES: [(Family, &[usize]); 3] = [
    (Family::Whole, &[5, 7, 9, 11, 13, 16, 20, 25, 30, 40]),
    (Family::Decimal, &[6, 10, 14, 20]),
    (Family::Loose, &[6, 8, 10, 12]),
];

struct Run {
    answer: Option<Answer>,
    seconds: f64,
}

impl Run {
    fn of(solver: Solver, job: &Job, limit: f64) -> Self {
        let started = Instant::now();
        Self { answer: solver.solve(job, limit), seconds: started.elapsed().as_secs_f64() }
    }

    fn seconds_to_prove(&self) -> Option<f64> {
        self.answer.filter(Answer::is_proved).map(|_| self.seconds)
    }

    fn cell(&self) -> String {
        let Some(answer) = self.answer else { return "-".into() };
        format!("{:.4} s {:5.1}{}", self.seconds, 100.0 * answer.fill, if answer.is_proved() { "*" } else { " " })
    }
}

fn print_row(name: &str, cells: impl Iterator<Item = String>) {
    println!("| {name:<10} |{}", cells.map(|cell| format!(" {cell:>16} |")).collect::<String>());
}

fn print_speedup(jobs: &str, ratios: &[f64]) {
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("  {mean:7.0} times, over the {} {jobs}", ratios.len());
}

fn main() {
    let limit = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(SECONDS);
    println!("Seconds on one thread, with a limit of {limit}, and fill in %. A * marks a proved optimum.");
    println!("P3 takes no decimal sizes, and gives up when a strip has too many patterns.\n");
    print_row("job", ["P1", "P2", "P3", "paper", "auto"].into_iter().map(String::from));
    print_row("---", Solver::ALL.iter().map(|_| "---:".into()));
    let (mut proofs, mut with_proof, mut all) = ([0; 5], Vec::new(), Vec::new());
    for job in SERIES.iter().flat_map(|&(family, counts)| counts.iter().map(move |&count| Job::new(family, count, 1))) {
        let runs = Solver::ALL.map(|solver| Run::of(solver, &job, limit));
        print_row(&job.name, runs.iter().map(Run::cell));
        rivals::assert_consistent(&job, &runs.each_ref().map(|run| run.answer));
        let seconds = runs.each_ref().map(Run::seconds_to_prove);
        proofs.iter_mut().zip(seconds).for_each(|(count, proof)| *count += usize::from(proof.is_some()));
        let [p1, p2, p3, _, auto] = seconds;
        let rival = [p1, p2, p3].into_iter().flatten().reduce(f64::min);
        if rival.is_none_or(|seconds| seconds > TRIVIAL) {
            let ratio = rival.unwrap_or(limit) / auto.unwrap_or(limit);
            all.push(ratio);
            with_proof.extend(rival.map(|_| ratio));
        }
    }
    print_row("proved", proofs.iter().map(usize::to_string));
    println!("\nSpeedup of auto to a proof, against the fastest of P1, P2 and P3, as a geometric mean:");
    print_speedup(&format!("jobs that take that rival more than {TRIVIAL} s; no proof counts as the limit"), &all);
    print_speedup("of those that a rival proves", &with_proof);
}
