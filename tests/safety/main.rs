//! What docs/safety.md promises about memory, extreme jobs and repeated runs, for every goal and kind of cut.
//!
//! With `RECTPLAN_FULL_SIZE` set, the jobs are as large and the runs as long as that page says.

#[cfg(target_os = "linux")]
mod extremes;
mod jobs;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(target_os = "linux")]
mod process;
#[path = "../../benches/random.rs"]
mod random;
mod repeats;

fn sized<T>(quick: T, full: T) -> T {
    if std::env::var_os("RECTPLAN_FULL_SIZE").is_some() { full } else { quick }
}
