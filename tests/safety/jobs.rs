//! The same sheet and parts as a job of every kind.

use std::fmt;

use rectplan::{Error, Plan, Problem, Watch};
use serde_json::{Value, json};

use crate::random::Random;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Goal {
    OneSheet,
    ThreeSheets,
    MinCost,
    MinLength,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cuts {
    Free,
    Guillotine,
    ThreeStages,
}

#[derive(Clone, Copy)]
pub struct Kind(pub Goal, pub Cuts);

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&format!("{:?}, {:?}", self.0, self.1))
    }
}

impl Kind {
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let goals = [Goal::OneSheet, Goal::ThreeSheets, Goal::MinCost, Goal::MinLength].into_iter();
        goals.flat_map(|goal| [Cuts::Free, Cuts::Guillotine, Cuts::ThreeStages].map(|cuts| Self(goal, cuts)))
    }

    /// `parts` is the text of a JSON list. A roll is ten times as long as the sheet.
    pub fn job(self, mut sheet: Value, parts: &str, options: Value) -> Result<Problem, Error> {
        let goal = match self.0 {
            Goal::OneSheet | Goal::ThreeSheets => "max_value",
            Goal::MinCost => "min_cost",
            Goal::MinLength => "min_length",
        };
        match self.0 {
            Goal::ThreeSheets => sheet["quantity"] = 3.into(),
            Goal::MinLength => sheet["length"] = (10.0 * sheet["length"].as_f64().unwrap()).into(),
            Goal::OneSheet | Goal::MinCost => {}
        }
        let cuts = match self.1 {
            Cuts::Free => r#""free""#,
            Cuts::Guillotine => r#""guillotine""#,
            Cuts::ThreeStages => r#""guillotine", "max_stages": 3"#,
        };
        let job = format!(
            r#"{{"goal": "{goal}", "cuts": {cuts}, "sheets": [{sheet}], "parts": {parts}, "options": {options}}}"#
        );
        Problem::from_json(&job)
    }
}

/// The plan has passed the verifier.
pub fn solve(problem: &Problem) -> Result<Plan, Error> {
    rectplan::solve(problem, &Watch::default())
}

pub fn sheet(length: f64, width: f64) -> Value {
    json!({"length": length, "width": width})
}

/// Parts whose sides have six decimals and lie between `side` and three times that. `more` gives their other fields.
pub fn parts(count: usize, side: f64, mut more: impl FnMut(&mut Random) -> String) -> String {
    let mut random = Random::new(count as u64);
    let part = |_| {
        let [length, width] = [(); 2].map(|()| side * (1.0 + 2.0 * random.fraction()));
        format!(r#"{{"length": {length:.6}, "width": {width:.6}, {}}}"#, more(&mut random))
    };
    format!("[{}]", (0..count).map(part).collect::<Vec<_>>().join(","))
}

pub fn a_few_that_may_turn(random: &mut Random) -> String {
    format!(r#""quantity": {}, "rotate": {}"#, random.between(1, 3), random.fraction() < 0.5)
}
