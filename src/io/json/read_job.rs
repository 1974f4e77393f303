//! The job's fields by name.

use super::value::{Fields, Value, unknown_field};
use crate::model::{Banding, Error, MinOffcut, Options, Part, Problem, Rectangle, Sheet, Trim, limits};

impl Fields for Problem {
    const REQUIRED: &'static [&'static str] = &[];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "format" => self.format = value.optional(super::format)?,
            "goal" => self.goal = value.optional(Value::word)?,
            "unit" => self.unit = value.optional(Value::word)?,
            "kerf" => self.kerf = value.optional(Value::number)?,
            "cuts" => self.cuts = value.optional(Value::word)?,
            "max_stages" => self.max_stages = value.optional(Value::whole)?,
            "first_cut" => self.first_cut = value.optional(Value::word)?,
            "min_strip" => self.min_strip = value.optional(Value::number)?,
            "trimming_cuts" => self.trimming_cuts = value.optional(Value::flag)?,
            "min_offcut" if matches!(value, Value::Absent) => self.min_offcut = None,
            "min_offcut" => value.merge_into(self.min_offcut.get_or_insert_with(MinOffcut::blank))?,
            "layout_cost" => self.layout_cost = value.optional(Value::number)?,
            "sheets" => self.sheets = value.list(limits::SHEETS)?,
            "parts" => self.parts = value.list(limits::PARTS)?,
            "options" if matches!(value, Value::Absent) => self.options = Options::blank(),
            "options" => value.merge_into(&mut self.options)?,
            _ if Options::blank().set(name, Value::Absent).is_ok() => {
                return Err(Error::invalid("", format!("belongs in the options, as options.{name}")));
            }
            _ => {
                return Err(unknown_field(
                    "format, goal, unit, kerf, cuts, max_stages, first_cut, min_strip, trimming_cuts, min_offcut, \
                     layout_cost, sheets, parts, options",
                ));
            }
        }
        Ok(())
    }
}

impl Fields for MinOffcut {
    const REQUIRED: &'static [&'static str] = &["length", "width"];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "length" => self.length = Some(value.number()?),
            "width" => self.width = Some(value.number()?),
            _ => return Err(unknown_field("length, width")),
        }
        Ok(())
    }
}

impl Fields for Options {
    const REQUIRED: &'static [&'static str] = &[];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "time_limit" => self.time_limit = value.optional(Value::number)?,
            "threads" => self.threads = value.optional(Value::whole)?,
            "seed" => self.seed = value.optional(Value::whole)?,
            "work_limit" => self.work_limit = value.optional(Value::whole)?,
            "memory_limit" => self.memory_limit = value.optional(Value::number)?,
            "gap" => self.gap = value.optional(Value::number)?,
            "method" => self.method = value.optional(Value::word)?,
            _ => return Err(unknown_field("time_limit, threads, seed, work_limit, memory_limit, gap, method")),
        }
        Ok(())
    }
}

impl Fields for Sheet {
    const REQUIRED: &'static [&'static str] = &["length", "width"];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "name" => self.name = value.optional(Value::text)?,
            "length" => self.length = value.number()?,
            "width" => self.width = value.number()?,
            "quantity" => self.quantity = value.optional(Value::whole)?,
            "cost" => self.cost = value.optional(Value::number)?,
            "material" => self.material = value.optional(Value::text)?,
            "trim" if value.is_object() => value.merge_into(self.trim.get_or_insert_with(Trim::blank))?,
            "trim" => self.trim = value.optional(Value::number)?.map(Trim::All),
            "defects" => self.defects = value.list(limits::DEFECTS)?,
            _ => return Err(unknown_field("name, length, width, quantity, cost, material, trim, defects")),
        }
        Ok(())
    }
}

impl Fields for Trim {
    const REQUIRED: &'static [&'static str] = &[];

    fn blank() -> Self {
        Self::Edges { left: None, right: None, bottom: None, top: None }
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        let [mut left, mut right, mut bottom, mut top] = match *self {
            Self::All(trim) => [Some(trim); 4],
            Self::Edges { left, right, bottom, top } => [left, right, bottom, top],
        };
        let edge = match name {
            "left" => &mut left,
            "right" => &mut right,
            "bottom" => &mut bottom,
            "top" => &mut top,
            _ => return Err(unknown_field("left, right, bottom, top")),
        };
        *edge = value.optional(Value::number)?;
        *self = Self::Edges { left, right, bottom, top };
        Ok(())
    }
}

impl Fields for Rectangle {
    const REQUIRED: &'static [&'static str] = &["x", "y", "length", "width"];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "x" => self.x = value.number()?,
            "y" => self.y = value.number()?,
            "length" => self.length = value.number()?,
            "width" => self.width = value.number()?,
            _ => return Err(unknown_field("x, y, length, width")),
        }
        Ok(())
    }
}

impl Fields for Part {
    const REQUIRED: &'static [&'static str] = &["length", "width"];

    fn blank() -> Self {
        Self::default()
    }

    fn set(&mut self, name: &str, value: Value<'_>) -> Result<(), Error> {
        match name {
            "name" => self.name = value.optional(Value::text)?,
            "length" => self.length = value.number()?,
            "width" => self.width = value.number()?,
            "quantity" => self.quantity = value.optional(Value::whole)?,
            "min_quantity" => self.min_quantity = value.optional(Value::whole)?,
            "value" => self.value = value.optional(Value::number)?,
            "rotate" => self.rotate = value.optional(Value::flag)?,
            "material" => self.material = value.optional(Value::text)?,
            "banding" if value.is_object() => value.merge_into(self.banding.get_or_insert_with(Banding::blank))?,
            "banding" => self.banding = value.optional(Value::number)?.map(Banding::All),
            _ => {
                return Err(unknown_field(
                    "name, length, width, quantity, min_quantity, value, rotate, material, banding",
                ));
            }
        }
        Ok(())
    }
}
