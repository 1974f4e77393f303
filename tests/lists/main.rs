//! Cut lists and stock lists: every ordinary form gives the same parts, and every doubtful one an error.

mod forms;
mod meanings;
mod refusals;

use rectplan::Problem;
use serde_json::{Value, json};

fn job(unit: Option<&str>) -> Problem {
    let unit = unit.map_or_else(String::new, |unit| format!(r#", "unit": "{unit}""#));
    Problem::from_json(&format!(r#"{{"goal": "min_cost"{unit}}}"#)).unwrap()
}

fn as_json(problem: &Problem) -> Value {
    serde_json::from_str(&problem.to_json()).unwrap()
}

/// The parts that a list adds to a job in `unit`, and the notes.
#[track_caller]
fn read_in(unit: &str, list: impl AsRef<[u8]>) -> (Value, String) {
    let (mut problem, list) = (job(Some(unit)), list.as_ref());
    match problem.add_cut_list(list) {
        Ok(notes) => (as_json(&problem)["parts"].take(), notes),
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(list)),
    }
}

#[track_caller]
fn parts(list: impl AsRef<[u8]>) -> Value {
    read_in("mm", list).0
}

/// One field of every part.
#[track_caller]
fn field(list: &str, name: &str) -> Value {
    parts(list).as_array().unwrap().iter().map(|part| part[name].clone()).collect()
}
