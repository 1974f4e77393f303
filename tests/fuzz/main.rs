//! Feeds the readers with changed copies of our own sample files. docs/testing.md says how to run it for longer.

mod campaign;
mod jobs;
mod json;
mod lists;
mod outputs;
mod plans;
mod random;
mod text;

use std::fs;
use std::path::{Path, PathBuf};

/// The files in a folder under `tests` whose names end so, in a fixed order.
fn samples(folder: &str, ending: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(ending));
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}
