//! A plan for people and machines to cut from: SVG, HTML, DXF, CSV and a summary in words.

mod csv;
mod drawing;
mod dxf;
mod frame;
mod html;
mod label;
mod sequence;
mod svg;
mod text;
mod totals;

use std::ops::Range;

use text::{Measure, counted};

use crate::model::{Error, Part, Placement, Plan, Problem};

/// A plan that has been checked against its job, ready to be written in any form.
pub struct Report<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    measure: Measure,
}

impl<'a> Report<'a> {
    /// # Errors
    /// Those of [`verify`](crate::verify()): a plan that is wrong for the job is never drawn.
    pub fn new(problem: &'a Problem, plan: &'a Plan) -> Result<Self, Error> {
        crate::verify(problem, plan)?;
        Ok(Self::of_verified(problem, plan))
    }

    pub(crate) fn of_verified(problem: &'a Problem, plan: &'a Plan) -> Self {
        Self { problem, plan, measure: Measure(problem.unit) }
    }

    /// The plan as JSON, with its summary.
    pub fn json(&self) -> String {
        super::json::plan_with_summary(self.plan, &self.summary_figures())
    }

    fn chosen(&self, layout: Option<usize>) -> Result<Range<usize>, Error> {
        match (layout, self.plan.layouts.len()) {
            (None, count) => Ok(0..count),
            (Some(index), count) if index < count => Ok(index..index + 1),
            (Some(_), count) => {
                Err(Error::invalid("layout", format!("the plan has {}", counted(count as u64, "layout"))))
            }
        }
    }

    /// The size of a sheet, or of as much of a roll as is used.
    fn sheet_size(&self, index: usize) -> String {
        let sheet = &self.problem.sheets[index];
        let size = match self.plan.layouts.first().filter(|_| self.is_roll()) {
            Some(layout) => self.measure.sides(self.used_length(layout), sheet.width),
            None => self.measure.sides(sheet.length, sheet.width),
        };
        size + &self.measure.suffix()
    }

    /// Such as `2800 × 2070 mm, White board, MDF 18`.
    fn sheet_title(&self, index: usize) -> String {
        let sheet = &self.problem.sheets[index];
        let name = sheet.name.as_deref().unwrap_or("");
        let material = Some(sheet.material()).filter(|material| !name.contains(material));
        let texts = [name].into_iter().chain(material).filter(|text| !text.is_empty());
        texts.fold(self.sheet_size(index), |title, text| format!("{title}, {text}"))
    }

    /// Such as `#3 Side, 720 × 560`. People count from 1.
    fn part_title(&self, index: usize) -> String {
        let part = &self.problem.parts[index];
        let name = format!("#{} {}", index + 1, part.name.as_deref().unwrap_or(""));
        format!("{}, {}", name.trim_end(), self.measure.sides(part.length, part.width))
    }

    /// The title of a layout, and its facts. Only the facts hold users' text, and at their end.
    fn layout_heading(&self, index: usize) -> (String, String) {
        let layout = &self.plan.layouts[index];
        let mut title = format!("Layout {} of {}", index + 1, self.plan.layouts.len());
        if !self.is_roll() {
            title += &format!(": cut {}", counted(layout.repeat.into(), "sheet"));
        }
        let (parts, each) =
            (counted(layout.placements.len() as u64, "part"), if layout.repeat > 1 { " each" } else { "" });
        (title, format!("{parts}{each} · yield {} · {}", self.yield_of(layout), self.sheet_title(layout.sheet)))
    }

    /// The banding on the left, right, bottom and top as the part lies. A turn is a quarter turn anticlockwise.
    fn banding_as_placed(&self, placement: &Placement) -> [f64; 4] {
        let bands @ [left, right, bottom, top] = self.problem.parts[placement.part].banding();
        if placement.rotated { [top, bottom, left, right] } else { bands }
    }

    /// Such as `2 all round` or `2 left, 0.5 top`.
    fn banding_text(&self, part: &Part) -> String {
        let bands = part.banding();
        if bands == [bands[0]; 4] {
            return format!("{} all round", self.measure.size(bands[0]));
        }
        let banded = bands.into_iter().zip(EDGES).filter(|(thickness, _)| *thickness > 0.0);
        banded
            .map(|(thickness, edge)| format!("{} {edge}", self.measure.size(thickness)))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

const EDGES: [&str; 4] = ["left", "right", "bottom", "top"];

fn offcut_name(layout: usize, offcut: usize) -> String {
    format!("Offcut {}.{}", layout + 1, offcut + 1)
}
