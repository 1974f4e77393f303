//! A user's Rust program.

use rectplan::{Error, Problem, Watch, solve};

fn main() -> Result<(), Error> {
    let job = Problem::from_json(
        r#"{"goal": "max_value", "sheets": [{"length": 100, "width": 50}],
            "parts": [{"length": 50, "width": 25, "quantity": 9}]}"#,
    )?;
    let plan = solve(&job, &Watch::default())?;
    println!("{:?}: {} parts", plan.status, plan.layouts[0].placements.len());
    Ok(())
}
