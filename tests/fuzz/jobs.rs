//! The JSON job: what is accepted is written as it was read, and can be solved.

use rectplan::{Error, Problem, Watch, solve};
use serde_json::{Value, json};

use crate::campaign::{Campaign, Outcome};
use crate::{json, outputs, samples};

/// A few milliseconds, which is enough for every kind of search to begin.
const MOST_WORK: u64 = 3_000_000;
/// Of one part on one sheet. Millions are allowed, but each such job would take the time of thousands.
const MOST_COPIES: u64 = 20_000;

#[test]
fn jobs() {
    let campaign =
        Campaign { name: "jobs", quick: 500, samples: samples("format1", ".job.json"), change: json::change };
    campaign.run(|input| attempt(&String::from_utf8_lossy(input)).map_or_else(Outcome::Refused, Outcome::Accepted));
}

fn attempt(text: &str) -> Result<String, Error> {
    let problem = Problem::from_json(text)?;
    assert!(Problem::from_json(&problem.to_json()).unwrap() == problem, "the job changed when it was saved");

    let mut job: Value = serde_json::from_str(&problem.to_json()).unwrap();
    for (option, most) in [("work_limit", MOST_WORK), ("threads", 3)] {
        let given = job["options"][option].as_u64().filter(|&given| given > 0);
        job["options"][option] = json!(given.unwrap_or(most).min(most));
    }
    job["options"].as_object_mut().unwrap().remove("time_limit");
    limit_tiny_parts(&mut job);
    let problem = Problem::from_json(&job.to_string()).unwrap();
    let plan = solve(&problem, &Watch::default())?;
    outputs::check(&problem, &plan);

    let rules = ["goal", "cuts", "first_cut", "trimming_cuts"].map(|field| job[field].to_string().replace('"', ""));
    let sizes = [plan.layouts.len(), job["parts"].as_array().map_or(0, Vec::len)].map(|count| "i".repeat(count.min(9)));
    let cause = plan.unplaced.first().map(|unplaced| unplaced.code);
    Ok(format!("{} {:?} {:?} {cause:?} {}", rules.join(" "), plan.status, plan.stopped_by, sizes.join(" of ")))
}

fn limit_tiny_parts(job: &mut Value) {
    let area = |item: &Value| item["length"].as_f64().unwrap() * item["width"].as_f64().unwrap();
    let room = job["sheets"].as_array().into_iter().flatten().map(area).fold(0.0, f64::max);
    let parts = job.get_mut("parts").and_then(Value::as_array_mut).into_iter().flatten();
    for part in parts.filter(|part| room / area(part) > MOST_COPIES as f64) {
        for field in ["quantity", "min_quantity"] {
            if part[field].as_u64() > Some(MOST_COPIES) {
                part[field] = json!(MOST_COPIES);
            }
        }
    }
}
