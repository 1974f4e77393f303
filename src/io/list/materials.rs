//! One spelling for each material, since a part goes only on a sheet with the very same text.

use std::collections::HashMap;

use super::words::fold;
use crate::model::Problem;

pub(super) struct Materials {
    /// The spelling to use, for every spelling met so far.
    known: HashMap<String, String>,
    /// The first spelling, by what is left of it without case, accents, spacing and a final full stop.
    first: HashMap<String, String>,
}

fn essence(material: &str) -> String {
    let material = material.trim_end_matches('.');
    // Grades such as A+ and A- differ by their signs alone.
    fold(&material.to_lowercase()).chars().chain(material.chars().filter(char::is_ascii_punctuation)).collect()
}

impl Materials {
    /// The spellings that the job already has stay as they are.
    pub fn of(job: &Problem) -> Self {
        let mut materials = Self { known: HashMap::new(), first: HashMap::new() };
        let of_sheets = job.sheets.iter().map(|sheet| sheet.material());
        for material in of_sheets.chain(job.parts.iter().map(|part| part.material())) {
            if !materials.known.contains_key(material) {
                materials.known.insert(material.into(), material.into());
                materials.first.entry(essence(material)).or_insert_with(|| material.into());
            }
        }
        materials
    }

    /// Replaces `material` by its first spelling, and says whether that changed it.
    pub fn respell(&mut self, material: &mut String) -> bool {
        if !material.contains(char::is_alphanumeric) {
            return false;
        }
        let spelling = self
            .known
            .entry(material.clone())
            .or_insert_with(|| self.first.entry(essence(material)).or_insert_with(|| material.clone()).clone());
        let differs = spelling != material;
        material.clone_from(spelling);
        differs
    }
}
