//! The summary's figures by name, and a saved summary against the true one.

use std::collections::BTreeMap;

use super::value::{Fields, Value, unknown_field};
use crate::model::{Error, Summary, Usage, Within, limits};

const RELATIVE_TOLERANCE: f64 = 1e-9;

/// In the order of writing. A figure that does not apply is `None`.
pub(super) fn figures(usage: &Usage) -> [(&'static str, Option<f64>); 10] {
    let &Usage {
        sheet_count,
        part_count,
        cut_count,
        sheet_area,
        part_area,
        offcut_area,
        waste_area,
        cut_length,
        sheet_cost,
    } = usage;
    [
        ("sheet_count", Some(sheet_count as f64)),
        ("part_count", Some(part_count as f64)),
        ("cut_count", Some(cut_count as f64)),
        ("sheet_area", Some(sheet_area)),
        ("part_area", Some(part_area)),
        ("offcut_area", Some(offcut_area)),
        ("waste_area", Some(waste_area)),
        ("yield", Some(usage.r#yield())),
        ("cut_length", Some(cut_length)),
        ("sheet_cost", sheet_cost),
    ]
}

/// One figure by its name. One that does not apply is NaN.
pub(crate) fn usage_number(usage: &Usage, name: &str) -> Option<f64> {
    figures(usage).into_iter().find(|figure| figure.0 == name).map(|figure| figure.1.unwrap_or(f64::NAN))
}

/// The figures that a saved plan gives. Any may be missing, as those of a later release will be in today's plans.
#[derive(Default)]
struct StatedUsage(BTreeMap<&'static str, f64>);

impl StatedUsage {
    /// `other` is the one field beside the figures.
    fn set(&mut self, name: &str, value: Value<'_>, other: &str) -> Result<(), Error> {
        let names = figures(&Usage::default()).map(|figure| figure.0);
        let unknown = || unknown_field(&format!("{}, {other}", names.join(", ")));
        self.0.insert(names.into_iter().find(|known| *known == name).ok_or_else(unknown)?, value.finite()?);
        Ok(())
    }

    fn check(&self, usage: &Usage) -> Result<(), Error> {
        for (name, truth) in figures(usage) {
            let Some(&stated) = self.0.get(name) else { continue };
            let truth = truth.ok_or_else(|| Error::wrong_plan(name, "is given, but does not apply to this job"))?;
            // Another program may have found the waste by subtracting.
            let scale = if name.ends_with("_area") { usage.sheet_area } else { truth };
            if (stated - truth).abs() > RELATIVE_TOLERANCE * scale {
                return Err(Error::wrong_plan(name, format!("is {stated:?}, but the layouts give {truth:?}")));
            }
        }
        Ok(())
    }
}

#[derive(Default)]
pub(super) struct StatedSummary {
    total: StatedUsage,
    by_sheet: Option<Vec<StatedSheet>>,
}

#[derive(Default)]
struct StatedSheet {
    sheet: usize,
    usage: StatedUsage,
}

impl StatedSummary {
    pub fn check(&self, summary: &Summary) -> Result<(), Error> {
        self.total.check(&summary.total)?;
        let Some(by_sheet) = &self.by_sheet else { return Ok(()) };
        if !by_sheet.iter().map(|stated| &stated.sheet).eq(summary.by_sheet.keys()) {
            return Err(Error::wrong_plan("by_sheet", "must list each sheet of the layouts once, in the job's order"));
        }
        let mut pairs = by_sheet.iter().zip(summary.by_sheet.values()).enumerate();
        pairs.try_for_each(|(index, (stated, usage))| stated.usage.check(usage).within_item("by_sheet", index))
    }
}

impl Fields for StatedSummary {
    const REQUIRED: &'static [&'static str] = &[];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "by_sheet" => value.list(limits::SHEETS).map(|list| self.by_sheet = Some(list)),
            _ => self.total.set(name, value, "by_sheet"),
        }
    }
}

impl Fields for StatedSheet {
    const REQUIRED: &'static [&'static str] = &["sheet"];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "sheet" => value.whole().map(|sheet| self.sheet = sheet),
            _ => self.usage.set(name, value, "sheet"),
        }
    }
}
