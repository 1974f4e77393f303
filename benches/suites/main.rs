//! Measures the solver on suites of jobs: `make bench-suites` and `make bench-latency`.

mod files;
mod latency;
mod quality;
#[path = "../random.rs"]
mod random;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
struct Arguments {
    /// Files of JSON lines, or folders of them.
    #[arg(required = true)]
    suites: Vec<PathBuf>,
    /// Seconds for each job.
    #[arg(long, default_value_t = 1.0)]
    time: f64,
    /// 0 is one for each core.
    #[arg(long, default_value_t = 0)]
    threads: u32,
    #[arg(long, default_value = "auto")]
    method: String,
    /// Appends every run to this file, for benches/plot.py.
    #[arg(long, conflicts_with = "latency")]
    log: Option<PathBuf>,
    /// Instead, stops this many solves of each suite at random moments before --time, by a cancel and by the time
    /// limit, and measures how late they return.
    #[arg(long, value_name = "SOLVES")]
    latency: Option<usize>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Arguments {
    fn options(&self, time_limit: f64) -> serde_json::Value {
        serde_json::json!({"time_limit": time_limit, "threads": self.threads, "method": self.method})
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let measured = files::read(&arguments.suites).and_then(|suites| match arguments.latency {
        Some(solves) => latency::measure(&suites, solves, &arguments),
        None => quality::measure(&suites, &arguments),
    });
    measured.inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
