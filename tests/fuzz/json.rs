//! Changes to a JSON document that mostly keep it well formed, and often valid.

use serde_json::{Value, json};

use crate::random::Random;
use crate::text;

const NUMBERS: [f64; 22] = [
    0.0,
    1.0,
    2.0,
    3.0,
    -1.0,
    0.5,
    1e-6,
    9e-7,
    1e-12,
    0.001,
    100.0 / 3.0,
    0.1 + 0.2,
    1e3,
    1e5,
    999_999_999.999_999,
    1e9,
    2_147_483_647.0,
    2_147_483_648.0,
    4_294_967_296.0,
    1e18,
    1e300,
    5e-324,
];
const WORDS: &str = "max_value¦min_cost¦min_length¦mm¦cm¦m¦in¦ft¦free¦guillotine¦any¦along_length¦along_width¦auto¦paper¦\
    optimal¦feasible¦infeasible¦unknown¦proof¦gap¦memory¦cancelled¦length¦width¦too_large¦no_room¦no_material¦¦ ¦\
    <b>&¦=1+1¦two\nlines¦درب¦側板 🪵¦\0";
const SIZES: [&str; 14] =
    ["length", "width", "x", "y", "kerf", "trim", "left", "right", "bottom", "top", "min_strip", "at", "from", "to"];

pub fn change(random: &mut Random, input: &[u8], other: &[u8]) -> Vec<u8> {
    let (Ok(mut document), Ok(donor), false) =
        (serde_json::from_slice::<Value>(input), serde_json::from_slice::<Value>(other), random.one_in(8))
    else {
        return text::change(random, input, other);
    };
    if random.one_in(12) {
        scale(&mut document, *random.pick(&[1e-6, 1e-3, 1.0 / 25.4, 1.0 / 3.0, 7.0, 1e3, 3e5]), false);
    }
    for _ in 0..*random.pick(&[1, 1, 1, 2, 2, 4]) {
        change_inside(random, &mut document, &donor);
    }
    document.to_string().into_bytes()
}

/// Walks down both documents together, so that what the donor gives lands where it belongs.
fn change_inside(random: &mut Random, value: &mut Value, donor: &Value) {
    match value {
        _ if random.one_in(150) => {
            *value = random.pick(&[json!(null), json!([]), json!({}), json!("1"), json!(1)]).clone()
        }
        _ if !donor.is_null() && random.one_in(15) => *value = donor.clone(),
        Value::Object(fields) => {
            let offered = donor.as_object().filter(|offered| !offered.is_empty() && random.one_in(6));
            if let Some((name, given)) = offered.and_then(|offered| offered.iter().nth(random.below(offered.len()))) {
                fields.insert(name.clone(), given.clone());
            } else if let Some(name) = field_to_change(random, fields) {
                if random.one_in(8) {
                    fields.remove(&name);
                } else {
                    change_inside(random, &mut fields[&name], &donor[&name]);
                }
            }
        }
        Value::Array(items) if items.is_empty() => items.extend(donor.get(0).cloned()),
        Value::Array(items) => {
            let (one, another) = (random.below(items.len()), random.below(items.len()));
            let given = &donor[random.below(donor.as_array().map_or(0, Vec::len))];
            match random.below(16) {
                0 => drop(items.remove(one)),
                1 => items.truncate(one + 1),
                2 => items.swap(one, another),
                3 => items.insert(another, items[one].clone()),
                4 if !given.is_null() => items.push(given.clone()),
                _ => change_inside(random, &mut items[one], given),
            }
        }
        Value::Number(number) => *value = json!(another_number(random, number.as_f64().unwrap())),
        Value::String(word) if random.one_in(10) => *word = format!("{word}ü").repeat(random.below(120)),
        Value::String(word) => *word = random.word(WORDS).into(),
        Value::Bool(flag) => *flag = !*flag,
        Value::Null => *value = donor.clone(),
    }
}

/// Lists hold most of a document, so they are chosen more often.
fn field_to_change(random: &mut Random, fields: &serde_json::Map<String, Value>) -> Option<String> {
    let weighted = fields.iter().flat_map(|(name, value)| vec![name; if value.is_array() { 5 } else { 1 }]);
    let names: Vec<&String> = weighted.collect();
    (!names.is_empty()).then(|| random.pick(&names).to_string())
}

fn another_number(random: &mut Random, number: f64) -> f64 {
    let sign = *random.pick(&[1.0, -1.0]);
    match random.below(7) {
        0 | 1 => *random.pick(&NUMBERS),
        2 => number + sign * random.pick(&[1e-13, 4e-7, 1e-6, 0.1, 1.0]),
        3 => number * random.pick(&[0.5, 2.0, 10.0, 0.001, 1000.0]),
        4 => (number * random.below(200) as f64 / 100.0).round(),
        5 => number * random.below(2_000_000) as f64 / 1e6,
        _ => random.below(12) as f64,
    }
}

/// The same document in another unit.
fn scale(value: &mut Value, factor: f64, is_size: bool) {
    match value {
        Value::Object(fields) => {
            fields.iter_mut().for_each(|(name, inner)| scale(inner, factor, SIZES.contains(&name.as_str())));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| scale(item, factor, false)),
        Value::Number(number) if is_size => *value = json!(number.as_f64().unwrap() * factor),
        _ => {}
    }
}
