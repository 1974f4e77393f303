//! How soon a cancel and the time limit take effect, on suites of jobs: `make bench-latency`.

mod delays;
#[path = "../random.rs"]
mod random;
mod suites;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
struct Arguments {
    /// Files of JSON lines, or folders of them.
    #[arg(required = true)]
    suites: Vec<PathBuf>,
    /// How many solves of each suite to stop by a cancel, and as many by the time limit.
    #[arg(long, default_value_t = 12)]
    solves: usize,
    /// Each is stopped at a random moment before this many seconds.
    #[arg(long, default_value_t = 1.0)]
    time: f64,
    /// 0 is one for each core.
    #[arg(long, default_value_t = 0)]
    threads: u32,
    #[arg(long, default_value = "auto")]
    method: String,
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
    let measured = suites::read(&arguments.suites).and_then(|suites| delays::measure(&suites, &arguments));
    measured.inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
