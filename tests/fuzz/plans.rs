//! The JSON plan: what passes the verifier is sound, and can be drawn.

use rectplan::{Error, Problem};

use crate::campaign::{Campaign, Outcome};
use crate::random::Random;
use crate::{json, outputs, samples};

/// An input is a job, this byte and a plan.
const BETWEEN: u8 = 0x1e;

#[test]
fn plans() {
    let pairs = samples("format1", ".job.json").into_iter().zip(samples("format1", ".plan.json"));
    let samples = pairs.map(|(job, plan)| [job, plan].join(&BETWEEN)).collect();
    let campaign = Campaign { name: "plans", quick: 2000, samples, change };
    campaign.run(|input| attempt(input).map_or_else(Outcome::Refused, Outcome::Accepted));
}

fn halves(input: &[u8]) -> [&[u8]; 2] {
    let mut halves = input.splitn(2, |&byte| byte == BETWEEN);
    [(); 2].map(|()| halves.next().unwrap_or_default())
}

fn change(random: &mut Random, input: &[u8], other: &[u8]) -> Vec<u8> {
    let (mut pair, half) = (halves(input).map(<[u8]>::to_vec), usize::from(!random.one_in(4)));
    pair[half] = json::change(random, &pair[half], halves(other)[half]);
    // A summary would give away most changes that are otherwise valid.
    if let (Ok(serde_json::Value::Object(mut plan)), true) = (serde_json::from_slice(&pair[1]), random.one_in(2)) {
        plan.remove("summary");
        pair[1] = serde_json::to_vec(&plan).unwrap();
    }
    pair.join(&BETWEEN)
}

fn attempt(input: &[u8]) -> Result<String, Error> {
    let [job, plan] = halves(input).map(String::from_utf8_lossy);
    let problem = Problem::from_json(&job)?;
    let plan = problem.load_plan(&plan)?;
    outputs::check(&problem, &plan);
    let lists = plan.layouts.iter().flat_map(|layout| [layout.cuts.len(), layout.offcuts.len()]);
    let counts = lists.chain([job.len() / 50]).map(|count| char::from(b'a' + (count % 26) as u8));
    Ok(format!("{:?} {:?} {}", plan.status, plan.stopped_by, counts.collect::<String>()))
}
