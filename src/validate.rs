//! Refuses the jobs that make no sense or pass a limit.
//!
//! A job is built in any order, so there are three levels: each value on its own, checked whenever
//! one is set; the rules between values, checked when a whole job is loaded; and that nothing is
//! missing, checked before a solve.

use crate::geometry::to_steps;
use crate::model::{Cuts, Error, FirstCut, Goal, Options, Part, Problem, Rectangle, Sheet, Trim, Within, limits};

type Checked = Result<(), Error>;

/// Every check: the job can be solved.
pub(crate) fn complete(problem: &Problem) -> Checked {
    consistent(problem)?;
    require(!problem.sheets.is_empty(), "sheets", "the job has no sheets")?;
    require(!problem.parts.is_empty(), "parts", "the job has no parts")?;
    room_is_limited(problem)
}

/// Every check that adding sheets and parts could not satisfy later.
pub(crate) fn consistent(problem: &Problem) -> Checked {
    settings(problem)?;
    optional("min_offcut", problem.min_offcut, |least| {
        require(least.length.is_some(), "length", "is missing")?;
        require(least.width.is_some(), "width", "is missing")
    })?;
    count("sheets", problem.sheets.len(), limits::SHEETS)?;
    count("parts", problem.parts.len(), limits::PARTS)?;
    for (index, one) in problem.sheets.iter().enumerate() {
        sheet(one).and_then(|()| trim_and_defects_fit(one)).within_item("sheets", index)?;
    }
    for (index, one) in problem.parts.iter().enumerate() {
        part(one).and_then(|()| quantities_agree(one)).within_item("parts", index)?;
    }
    all_or_none("sheets", "cost", problem.sheets.iter().map(|sheet| sheet.cost.is_some()))?;
    all_or_none("parts", "value", problem.parts.iter().map(|part| part.value.is_some()))?;
    rules_apply(problem)
}

/// The values of a job outside its sheets and parts, each on its own.
pub(crate) fn settings(problem: &Problem) -> Checked {
    optional("kerf", problem.kerf, margin)?;
    optional("max_stages", problem.max_stages, |stages| {
        require(stages >= 1, "", "must be at least 1; leave it out for no limit").and_then(|()| quantity(stages))
    })?;
    optional("min_strip", problem.min_strip, margin)?;
    optional("min_offcut", problem.min_offcut, |least| {
        optional("length", least.length, size).and_then(|()| optional("width", least.width, size))
    })?;
    optional("layout_cost", problem.layout_cost, money)?;
    options(&problem.options).within("options")
}

fn options(options: &Options) -> Checked {
    optional("time_limit", options.time_limit, |seconds| positive(seconds, limits::SECONDS))?;
    optional("threads", options.threads, |threads| between(threads.into(), 0.0, limits::THREADS.into()))?;
    optional("work_limit", options.work_limit, |work| {
        require(work >= 1, "", "must be at least 1; leave it out for no limit")
    })?;
    optional("memory_limit", options.memory_limit, |megabytes| positive(megabytes, limits::MEGABYTES))?;
    optional("gap", options.gap, |gap| between(gap, 0.0, 1.0))
}

/// The values of a sheet, each on its own.
pub(crate) fn sheet(sheet: &Sheet) -> Checked {
    optional("name", sheet.name.as_deref(), text)?;
    sides(sheet.length, sheet.width)?;
    optional("quantity", sheet.quantity, quantity)?;
    optional("cost", sheet.cost, money)?;
    optional("material", sheet.material.as_deref(), text)?;
    optional("trim", sheet.trim, edges)?;
    count("defects", sheet.defects.len(), limits::DEFECTS)?;
    sheet.defects.iter().enumerate().try_for_each(|(index, one)| defect(one).within_item("defects", index))
}

/// The values of a defect, each on its own.
pub(crate) fn defect(defect: &Rectangle) -> Checked {
    between(defect.x, 0.0, limits::SIZE).within("x")?;
    between(defect.y, 0.0, limits::SIZE).within("y")?;
    sides(defect.length, defect.width)
}

/// The values of a part, each on its own.
pub(crate) fn part(part: &Part) -> Checked {
    optional("name", part.name.as_deref(), text)?;
    sides(part.length, part.width)?;
    optional("quantity", part.quantity, quantity)?;
    optional("min_quantity", part.min_quantity, quantity)?;
    optional("value", part.value, money)?;
    optional("material", part.material.as_deref(), text)?;
    optional("banding", part.banding, edges)
}

/// A trim or a banding.
fn edges(edges: Trim) -> Checked {
    match edges {
        Trim::All(size) => margin(size),
        Trim::Edges { left, right, bottom, top } => {
            [("left", left), ("right", right), ("bottom", bottom), ("top", top)]
                .into_iter()
                .try_for_each(|(edge, size)| optional(edge, size, margin))
        }
    }
}

pub(crate) fn count(list: &str, count: usize, most: usize) -> Checked {
    if count > most { Err(Error::invalid(list, format!("more than the limit of {most} entries"))) } else { Ok(()) }
}

pub(crate) fn trim_and_defects_fit(sheet: &Sheet) -> Checked {
    let (length, width) = (to_steps(sheet.length), to_steps(sheet.width));
    let [left, right, bottom, top] = sheet.trim().map(to_steps);
    require(left + right < length, "trim", "leaves nothing of the sheet's length")?;
    require(bottom + top < width, "trim", "leaves nothing of the sheet's width")?;
    for (index, defect) in sheet.defects.iter().enumerate() {
        require(to_steps(defect.x) + to_steps(defect.length) <= length, "", "reaches past the sheet's length")
            .and(require(to_steps(defect.y) + to_steps(defect.width) <= width, "", "reaches past the sheet's width"))
            .within_item("defects", index)?;
    }
    Ok(())
}

pub(crate) fn quantities_agree(part: &Part) -> Checked {
    match part.min_quantity {
        Some(least) if least > part.quantity() => {
            Err(Error::invalid("min_quantity", format!("{least} is more than the quantity, {}", part.quantity())))
        }
        _ => Ok(()),
    }
}

fn all_or_none(list: &str, field: &str, given: impl Iterator<Item = bool> + Clone) -> Checked {
    match (given.clone().position(|given| given), given.clone().position(|given| !given)) {
        (Some(with), Some(without)) => Err(Error::invalid(
            format!("{list}[{without}].{field}"),
            format!("is missing, but {list}[{with}] has one; give it on all {list} or on none"),
        )),
        _ => Ok(()),
    }
}

/// A rule that would have no effect is a mistake in the job, and is not passed over in silence.
fn rules_apply(problem: &Problem) -> Checked {
    require(problem.goal.is_some(), "goal", "is missing; give max_value, min_cost or min_length")?;
    if problem.cuts() == Cuts::Free {
        let cause = "applies to guillotine cuts only, but `cuts` is free";
        require(problem.max_stages.is_none(), "max_stages", cause)?;
        require(problem.first_cut.unwrap_or_default() == FirstCut::Any, "first_cut", cause)?;
        require(problem.min_strip() == 0.0, "min_strip", cause)?;
        require(problem.trimming_cuts(), "trimming_cuts", cause)?;
    }
    let cause = "false forbids cuts after the last stage, but `max_stages` is missing";
    require(problem.trimming_cuts() || problem.max_stages.is_some(), "trimming_cuts", cause)?;
    if problem.goal != Some(Goal::MinCost) {
        require(problem.layout_cost.unwrap_or(0.0) == 0.0, "layout_cost", "applies to the goal min_cost only")?;
    }
    if problem.goal == Some(Goal::MinLength) {
        require(problem.sheets.len() <= 1, "sheets", "the goal min_length takes exactly one sheet, the roll")?;
        let one_roll = problem.sheets.iter().all(|roll| roll.quantity.unwrap_or(1) == 1);
        require(one_roll, "sheets[0].quantity", "must be 1 under the goal min_length")?;
    }
    Ok(())
}

/// Fills the largest sheet with the smallest parts, by area, to bound the size of any one layout.
fn room_is_limited(problem: &Problem) -> Checked {
    let area = |length: f64, width: f64| (length + problem.kerf()) * (width + problem.kerf());
    let mut room = problem.sheets.iter().map(|sheet| area(sheet.length, sheet.width)).fold(0.0, f64::max);
    let mut parts: Vec<_> = problem.parts.iter().map(|part| area(part.length, part.width)).zip(0..).collect();
    parts.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut placements = 0.0;
    for (area, index) in parts {
        let copies = (room / area).floor().clamp(0.0, problem.parts[index].quantity().into());
        room -= copies * area;
        placements += copies;
        if placements > limits::PLACEMENTS as f64 {
            let cause = format!("one sheet could take more than the limit of {} parts", limits::PLACEMENTS);
            return Err(Error::invalid(format!("parts[{index}].quantity"), cause));
        }
    }
    Ok(())
}

fn sides(length: f64, width: f64) -> Checked {
    size(length).within("length")?;
    size(width).within("width")
}

fn size(size: f64) -> Checked {
    positive(size, limits::SIZE)?;
    if to_steps(size) < 1 { refuse("must be at least 0.000001", size) } else { Ok(()) }
}

/// A size that may be zero.
fn margin(margin: f64) -> Checked {
    between(margin, 0.0, limits::SIZE)?;
    if margin > 0.0 && to_steps(margin) < 1 { refuse("must be 0 or at least 0.000001", margin) } else { Ok(()) }
}

fn money(amount: f64) -> Checked {
    between(amount, 0.0, limits::MONEY)?;
    if amount > 0.0 && amount < limits::LEAST_MONEY {
        return refuse(&format!("must be 0 or at least {}", shown(limits::LEAST_MONEY)), amount);
    }
    Ok(())
}

fn quantity(quantity: u32) -> Checked {
    between(quantity.into(), 0.0, limits::QUANTITY.into())
}

fn text(text: &str) -> Checked {
    if text.len() > limits::TEXT_BYTES {
        return Err(Error::invalid("", format!("is longer than the limit of {} bytes", limits::TEXT_BYTES)));
    }
    require(!text.contains('\0'), "", "holds a NUL character")
}

fn positive(number: f64, most: f64) -> Checked {
    if number <= 0.0 { refuse("must be more than 0", number) } else { between(number, 0.0, most) }
}

fn between(number: f64, least: f64, most: f64) -> Checked {
    if !number.is_finite() {
        refuse("must be a finite number", number)
    } else if number < least {
        refuse(&format!("must be at least {}", shown(least)), number)
    } else if number > most {
        refuse(&format!("must be at most {}", shown(most)), number)
    } else {
        Ok(())
    }
}

fn refuse(rule: &str, number: f64) -> Checked {
    Err(Error::invalid("", format!("{rule}, not {}", shown(number))))
}

/// A number for a message: 1e300 is not spelt out.
fn shown(number: f64) -> String {
    if number == 0.0 || (1e-6..1e12).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

fn optional<T>(field: &str, value: Option<T>, check: impl FnOnce(T) -> Checked) -> Checked {
    value.map_or(Ok(()), check).within(field)
}

fn require(holds: bool, field: &str, cause: &str) -> Checked {
    if holds { Ok(()) } else { Err(Error::invalid(field, cause)) }
}
