//! Runs each case of a test in a process of its own, whose memory is capped and can be measured.

use std::process::Command;
use std::{env, fs, thread};

const CAP: u64 = 4 << 30;
const CASE: &str = "RECTPLAN_TEST_CASE";

/// Runs all cases before it fails. The line that `run` returns is printed.
pub fn each_alone<T>(mut cases: impl Iterator<Item = T>, run: impl Fn(T) -> String) {
    if let Ok(index) = env::var(CASE) {
        // SAFETY: the pointer is to a live value.
        assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &libc::rlimit { rlim_cur: CAP, rlim_max: CAP }) }, 0);
        return println!("\n{CASE}{}", run(cases.nth(index.parse().unwrap()).unwrap()));
    }
    let test = thread::current().name().unwrap().to_owned();
    let fails = |&index: &usize| {
        let mut child = Command::new(env::current_exe().unwrap());
        let output = child.args(["--exact", &test, "--nocapture"]).env(CASE, index.to_string()).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        let line = printed.lines().find_map(|line| line.strip_prefix(CASE)).filter(|_| output.status.success());
        match line {
            Some(line) => println!("{line}"),
            None => println!("case {index}: {}: {}", output.status, String::from_utf8_lossy(&output.stderr)),
        }
        line.is_none()
    };
    assert_eq!((0..cases.count()).filter(fails).collect::<Vec<_>>(), [0; 0], "these cases failed");
}

/// The most that this process has had resident so far.
pub fn peak_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
    peak.parse::<f64>().unwrap() / 1024.0
}

/// Of all threads of this process.
pub fn processor_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live value.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time) }, 0);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}
