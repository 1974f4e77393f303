//! Suites of jobs: files with one JSON object a line, each with a `name` and a `job`.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use rectplan::Problem;
use serde::Deserialize;
use serde_json::Value;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
}

#[derive(Deserialize)]
pub struct Case {
    pub name: String,
    job: Value,
}

impl Case {
    pub fn problem(&self, options: Value) -> Result<Problem, rectplan::Error> {
        let mut job = self.job.clone();
        job["options"] = options;
        Problem::from_json(&job.to_string())
    }
}

/// Each path is a suite, or a folder of `.jsonl` files.
pub fn read(paths: &[PathBuf]) -> Outcome<Vec<Suite>> {
    let mut files = Vec::new();
    for path in paths {
        let Ok(folder) = fs::read_dir(path) else {
            files.push(path.clone());
            continue;
        };
        let mut inside = folder.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
        inside.retain(|file| file.extension().is_some_and(|ending| ending == "jsonl"));
        inside.sort();
        files.append(&mut inside);
    }
    files.iter().map(|file| suite(file).map_err(|error| format!("{}: {error}", file.display()).into())).collect()
}

fn suite(file: &Path) -> Outcome<Suite> {
    let text = fs::read_to_string(file)?;
    let cases = serde_json::Deserializer::from_str(&text).into_iter().collect::<Result<_, _>>()?;
    Ok(Suite { name: file.file_stem().unwrap_or_default().to_string_lossy().into(), cases })
}
