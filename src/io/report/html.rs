//! The report for the shop: one page of HTML that needs no other file and prints one layout to a sheet of paper.

use super::drawing::{FONT, Fit, PATTERNS, colour};
use super::text::{counted, markup, percent, price, put, shorten};
use super::totals::Totals;
use super::{EDGES, Report, offcut_name, sequence};
use crate::io::json::Word;
use crate::io::summary::UsedStretch;
use crate::model::{Along, Cuts, Layout, Unit, Usage};

// The printed page in millimetres, which suits A4 and Letter turned sideways. These agree with report.css.
const PIXELS_PER_MM: f64 = 4.0;
const PAGE_WIDTH: f64 = 256.0;
const BESIDE_PARTS: f64 = 176.0;
const BELOW_HEADING: f64 = 172.0;
const TABLE_HEAD: f64 = 13.0;
const TABLE_ROW: f64 = 3.7;
const SMALLEST_DRAWING: f64 = 80.0;

/// Up to this many parts get a label each. In a larger order the like parts of a layout share one.
const MOST_LABELS: u64 = 5000;

/// Writes a table. A heading that starts with `>` makes its column one of figures.
fn table(out: &mut String, headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    let class = |column: usize| if headings[column].starts_with('>') { " class=\"n\"" } else { "" };
    out.push_str("<table><thead><tr>");
    for (column, heading) in headings.iter().enumerate() {
        put!(out, "<th{}>{}</th>", class(column), heading.trim_start_matches('>'));
    }
    out.push_str("</tr></thead><tbody>\n");
    for row in rows {
        out.push_str("<tr>");
        row.iter().enumerate().for_each(|(column, cell)| put!(out, "<td{}>{cell}</td>", class(column)));
        out.push_str("</tr>\n");
    }
    out.push_str("</tbody></table>\n");
}

/// Writes a long table as blocks of `columns` tables side by side, each of which stays on one page.
fn split_table(out: &mut String, headings: &[&str], rows: &[Vec<String>], columns: usize) {
    for block in rows.chunks(20 * columns) {
        put!(out, "<div class=\"split\" style=\"grid-template-columns:repeat({columns},minmax(0,1fr))\">\n");
        block.chunks(block.len().div_ceil(columns)).for_each(|rows| table(out, headings, rows.iter().cloned()));
        out.push_str("</div>\n");
    }
}

/// Shares a page among a drawing and its two tables so that the drawing is largest: the CSS class, the number of
/// columns of cuts, and the drawing's room. If the tables would crowd it out, it gets the page and they the next.
fn arrange(length: f64, width: f64, part_lines: usize, cuts: usize) -> (&'static str, usize, (f64, f64)) {
    let height = |lines: usize| if lines == 0 { 0.0 } else { TABLE_HEAD + TABLE_ROW * lines as f64 };
    let above_cuts = |columns: usize| BELOW_HEADING - height(cuts.div_ceil(columns));
    // Three columns of parts may be uneven by their second lines.
    let above_parts = above_cuts(4) - height(part_lines.div_ceil(2).min(part_lines / 3 + 4));
    let choices = [
        (height(part_lines) <= above_cuts(4), ("beside", 4, (BESIDE_PARTS, above_cuts(4)))),
        (height(part_lines) <= above_cuts(5), ("beside tight", 5, (BESIDE_PARTS, above_cuts(5)))),
        (height(part_lines) <= BELOW_HEADING, ("beside tall", 3, (BESIDE_PARTS, above_cuts(3)))),
        (true, ("below", 4, (PAGE_WIDTH, above_parts))),
    ];
    let scale =
        |(across, down): (f64, f64)| Fit::new(length, width, (across * PIXELS_PER_MM, down * PIXELS_PER_MM)).scale;
    let fitting =
        choices.into_iter().filter(|(fits, (.., room))| *fits && room.1 >= SMALLEST_DRAWING).map(|choice| choice.1);
    let best = fitting.reduce(|best, other| if scale(other.2) > 1.1 * scale(best.2) { other } else { best });
    best.unwrap_or(("below", 4, (PAGE_WIDTH, BELOW_HEADING)))
}

fn user_text(text: &Option<String>) -> String {
    markup(text.as_deref().unwrap_or(""))
}

fn part_tag(part: usize) -> String {
    format!("<b class=\"tag\" style=\"background:{}\">#{}</b>", colour(part), part + 1)
}

impl Report<'_> {
    /// The whole report: what to buy, each layout with its parts and cuts, offcuts, unplaced parts and labels.
    pub fn html(&self) -> String {
        let totals = self.totals();
        let mut out = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>Cutting plan</title>\n<style>\n{}</style>\n</head>\n<body>\n\
             <svg class=\"patterns\" aria-hidden=\"true\">{PATTERNS}</svg>\n",
            include_str!("report.css")
        );
        self.overview(&mut out, &totals);
        (0..self.plan.layouts.len()).for_each(|index| self.layout_page(&mut out, index));
        self.leftovers(&mut out);
        self.labels(&mut out, &totals);
        out + "</body>\n</html>\n"
    }

    /// The rules of the job in one line.
    fn rules(&self) -> String {
        let problem = self.problem;
        let mut rules =
            vec![String::from(if problem.cuts() == Cuts::Guillotine { "Guillotine cuts" } else { "Free cuts" })];
        rules.extend(problem.max_stages.map(|stages| format!("at most {}", counted(stages.into(), "stage"))));
        rules.extend((!problem.trimming_cuts()).then(|| "no trimming cuts".into()));
        let min_strip = problem.min_strip.filter(|&width| width > 0.0).map(|width| self.measure.size(width));
        rules.extend(min_strip.map(|width| format!("strips of at least {width}{}", self.measure.suffix())));
        rules.push(format!("kerf {}{}", self.measure.size(problem.kerf()), self.measure.suffix()));
        rules.extend(
            problem.unit.map(|unit| format!("sizes in {}", if unit == Unit::Inch { "inches" } else { unit.word() })),
        );
        rules.join(" · ")
    }

    fn overview(&self, out: &mut String, totals: &Totals) {
        let (all, (headline, detail)) = (totals.summary.total, self.verdict());
        put!(out, "<section id=\"overview\">\n<header><h1>Cutting plan</h1><p>{}</p></header>\n<dl>\n", self.rules());
        let mut figure = |name: &str, value: String, note: String| {
            put!(out, "<div><dt>{name}</dt><dd><strong>{value}</strong>{note}</dd></div>\n");
        };
        match self.plan.layouts.first().filter(|_| self.is_roll()) {
            Some(layout) => {
                let length = self.measure.size(self.used_length(layout)) + &self.measure.suffix();
                figure("Length of roll", length, self.measure.area(all.sheet_area));
            }
            None => {
                let layouts = counted(self.plan.layouts.len() as u64, "layout");
                figure(
                    "Sheets",
                    all.sheet_count.to_string(),
                    format!("{layouts}, {}", self.measure.area(all.sheet_area)),
                );
            }
        }
        let cuts = format!("{}, {} in all", counted(all.cut_count, "cut"), self.measure.total_length(all.cut_length));
        let placed = format!("{} of {}", all.part_count, all.part_count + totals.unplaced);
        figure("Parts placed", placed, if all.cut_count > 0 { cuts } else { self.measure.area(all.part_area) });
        let share = |area: f64| percent(area / all.sheet_area.max(f64::MIN_POSITIVE));
        let waste = share(all.waste_area);
        figure("Yield", percent(all.r#yield()), format!("offcuts {}, waste {waste}", share(all.offcut_area)));
        figure("Against the best possible", headline, detail);
        out.push_str("</dl>\n");
        if totals.unplaced > 0 {
            put!(
                out,
                "<p class=\"warning\"><a href=\"#unplaced\">Not placed: {}.</a> ",
                counted(totals.unplaced, "part")
            );
            out.push_str("The reasons follow the layouts.</p>\n");
        }
        if !self.plan.layouts.is_empty() {
            self.purchases(out, totals);
            self.contents(out);
        }
        out.push_str("</section>\n");
    }

    fn purchases(&self, out: &mut String, totals: &Totals) {
        out.push_str("<h2>What to buy</h2>\n");
        let headings = ["Sheet", "Material", "Size", ">Quantity", ">Area", ">Parts", ">Yield", ">Cost"];
        let row = |names: [String; 3], usage: &Usage| {
            let figures = [
                usage.sheet_count.to_string(),
                self.measure.area(usage.sheet_area),
                usage.part_count.to_string(),
                percent(usage.r#yield()),
            ];
            names.into_iter().chain(figures).chain(usage.sheet_cost.map(price)).collect::<Vec<_>>()
        };
        let rows = totals.summary.by_sheet.iter().map(|(&index, usage)| {
            let sheet = &self.problem.sheets[index];
            let name = sheet.name.as_deref().map_or_else(|| format!("Sheet {}", index + 1), markup);
            row([name, user_text(&sheet.material), self.sheet_size(index)], usage)
        });
        let sum = row(["Total".into(), String::new(), String::new()], &totals.summary.total);
        let sum =
            (totals.summary.by_sheet.len() > 1).then(|| sum.iter().map(|cell| format!("<b>{cell}</b>")).collect());
        table(out, &headings[..7 + usize::from(totals.summary.total.sheet_cost.is_some())], rows.chain(sum));
        if let Some(cost) = self.problem.layout_cost.filter(|&cost| cost > 0.0) {
            let layouts = self.plan.layouts.len();
            let (count, sum) = (counted(layouts as u64, "layout"), price(cost * layouts as f64));
            put!(out, "<p>Setting up {count} at {} each adds {sum}.</p>\n", price(cost));
        }
        if !totals.banding.is_empty() {
            out.push_str("<div class=\"narrow\">");
            let rows = self.banding_lines(totals).map(|(band, length)| vec![format!("{band} thick"), length]);
            table(out, &["Edge banding", ">Length, with no allowance"], rows);
            out.push_str("</div>\n");
        }
    }

    fn contents(&self, out: &mut String) {
        if self.plan.layouts.len() > 1 {
            out.push_str("<h2>Layouts</h2>\n<div class=\"small\">");
            let row = |(index, layout): (usize, &Layout)| {
                let link = format!("<a href=\"#layout-{0}\">Layout {0}</a>", index + 1);
                let sheet = markup(&shorten(&self.sheet_title(layout.sheet), 60));
                vec![link, sheet, layout.repeat.to_string(), layout.placements.len().to_string(), self.yield_of(layout)]
            };
            let rows: Vec<_> = self.plan.layouts.iter().enumerate().map(row).collect();
            split_table(out, &["Layout", "Sheet", ">Times", ">Parts", ">Yield"], &rows, 2);
            out.push_str("</div>\n");
        }
    }

    fn layout_page(&self, out: &mut String, index: usize) {
        let layout = &self.plan.layouts[index];
        let (title, facts) = self.layout_heading(index);
        put!(out, "<section class=\"layout small\" id=\"layout-{}\">\n", index + 1);
        put!(out, "<header><h1>{title}</h1><p>{}</p></header>\n", markup(&facts));
        let (parts, cuts) = (self.part_rows(layout), self.cut_rows(layout));
        let part_lines = parts.len() + parts.iter().filter(|row| row[1].contains("<small>")).count();
        let (length, width) = (self.used_length(layout), self.problem.sheets[layout.sheet].width);
        let (arrangement, cut_columns, room) = arrange(length, width, part_lines, cuts.len());

        put!(out, "<div class=\"{arrangement}\">\n");
        self.figure(out, index, room);
        put!(out, "<div class=\"parts\">\n<h2>Parts of layout {}</h2>\n", index + 1);
        let headings = ["No.", "Name", "Size", ">Qty"];
        if room.0 == PAGE_WIDTH {
            split_table(out, &headings, &parts, 3)
        } else {
            table(out, &headings, parts)
        }
        out.push_str("</div>\n");
        if !cuts.is_empty() {
            put!(out, "<div class=\"cuts\">\n<h2>Cuts of layout {} ", index + 1);
            out.push_str(
                "<span>Fence: from the lower or left edge of the piece. At: from that of the sheet.</span></h2>\n",
            );
            split_table(out, &[">No.", "Stage", ">Fence", ">At", "Frees"], &cuts, cut_columns);
            out.push_str("</div>\n");
        }
        out.push_str("</div>\n</section>\n");
    }

    /// The drawing of a layout and its legend, in a room given in millimetres.
    fn figure(&self, out: &mut String, index: usize, room: (f64, f64)) {
        let layout = &self.plan.layouts[index];
        let (length, width) = (self.used_length(layout), self.problem.sheets[layout.sheet].width);
        let across = room.0 * PIXELS_PER_MM;
        let fit = Fit::new(length, width, (across, room.1 * PIXELS_PER_MM));
        let down = fit.size(length, width).1.ceil();
        put!(
            out,
            "<svg viewBox=\"0 0 {across} {}\" {FONT} role=\"img\" aria-label=\"Layout {}\">\n",
            down + 16.0,
            index + 1
        );
        self.draw(out, index, fit);
        put!(out, "<g transform=\"translate(0 {down})\">");
        self.legend(out, layout);
        out.push_str("</g></svg>\n");
    }

    fn part_rows(&self, layout: &Layout) -> Vec<Vec<String>> {
        let row = |(index, count): (usize, u64)| {
            let part = &self.problem.parts[index];
            let mut name = user_text(&part.name);
            if part.banding() != [0.0; 4] {
                put!(name, "<small>banding {}</small>", self.banding_text(part));
            }
            vec![part_tag(index), name, self.measure.sides(part.length, part.width), count.to_string()]
        };
        Self::part_counts(layout).into_iter().map(row).collect()
    }

    fn cut_rows(&self, layout: &Layout) -> Vec<Vec<String>> {
        let steps = sequence::steps(&self.problem.sheets[layout.sheet], layout, self.problem.kerf());
        let rows = (1..).zip(&layout.cuts).zip(steps).map(|((number, cut), step): ((u64, _), _)| {
            let direction = if cut.along == Along::Length { '↔' } else { '↕' };
            let stage = if cut.stage == 0 { "trim".into() } else { cut.stage.to_string() };
            let fence = step.fence.map_or_else(String::new, |fence| format!("<b>{}</b>", self.measure.size(fence)));
            let frees: Vec<String> = step.frees.iter().map(|part| format!("#{}", part + 1)).collect();
            let at = self.measure.size(cut.at);
            vec![number.to_string(), format!("<i>{direction}</i>{stage}"), fence, at, frees.join(" ")]
        });
        rows.collect()
    }

    fn leftovers(&self, out: &mut String) {
        let offcuts = self.plan.layouts.iter().enumerate().flat_map(|(index, layout)| {
            let used = UsedStretch::of(self.problem, layout);
            layout.offcuts.iter().enumerate().map(move |(number, offcut)| {
                let undrawn = if used.offcut(*offcut).is_none() { ", left on the roll" } else { "" };
                let material = user_text(&self.problem.sheets[layout.sheet].material);
                let (size, area) =
                    (self.measure.sides(offcut.length, offcut.width), self.measure.area(offcut.length * offcut.width));
                vec![offcut_name(index, number) + undrawn, material, size, area, layout.repeat.to_string()]
            })
        });
        let offcuts: Vec<_> = offcuts.collect();
        if offcuts.is_empty() && self.plan.unplaced.is_empty() {
            return;
        }
        out.push_str("<section>\n");
        if !offcuts.is_empty() {
            out.push_str(
                "<header id=\"offcuts\"><h1>Offcuts to keep</h1><p>Offcut 2.1 is the first of layout 2</p></header>\n",
            );
            out.push_str("<div class=\"small\">");
            split_table(out, &["Offcut", "Material", "Size", ">Area of one", ">Quantity"], &offcuts, 2);
            out.push_str("</div>\n");
        }
        if !self.plan.unplaced.is_empty() {
            out.push_str("<header id=\"unplaced\"><h1>Parts not placed</h1></header>\n");
            let rows = self.plan.unplaced.iter().map(|unplaced| {
                let part = &self.problem.parts[unplaced.part];
                let (size, missing) = (
                    self.measure.sides(part.length, part.width),
                    format!("{} of {}", unplaced.quantity, part.quantity()),
                );
                vec![
                    part_tag(unplaced.part),
                    user_text(&part.name),
                    user_text(&part.material),
                    size,
                    missing,
                    markup(&unplaced.reason),
                ]
            });
            table(out, &["No.", "Name", "Material", "Size", ">Missing", "Reason"], rows);
        }
        out.push_str("</section>\n");
    }

    fn labels(&self, out: &mut String, totals: &Totals) {
        if totals.summary.total.part_count == 0 {
            return;
        }
        let one_each = totals.summary.total.part_count <= MOST_LABELS;
        let note = if one_each { "One for each part" } else { "One for each stack of like parts" };
        put!(
            out,
            "<section id=\"labels\">\n<header><h1>Labels</h1><p>{note}. A heavy side is a banded edge.</p></header>\n"
        );
        out.push_str("<div class=\"labels\">\n");
        let mut printed = vec![0; self.problem.parts.len()];
        for (number, layout) in (1..).zip(&self.plan.layouts) {
            for (index, count) in Self::part_counts(layout) {
                let (part, copies) = (&self.problem.parts[index], count * u64::from(layout.repeat));
                let sides = EDGES.into_iter().zip(part.banding());
                let sides: String = sides.filter(|side| side.1 > 0.0).map(|side| format!(" {}", side.0)).collect();
                let mut label =
                    format!("<div class=\"label{sides}\"><p>{} {}</p>", part_tag(index), user_text(&part.name));
                put!(
                    label,
                    "<strong>{}{}</strong>",
                    self.measure.sides(part.length, part.width),
                    self.measure.suffix()
                );
                let grain = if part.rotate() { String::new() } else { "grain ↔".into() };
                let banding =
                    if sides.is_empty() { String::new() } else { format!("banding {}", self.banding_text(part)) };
                let facts: Vec<String> =
                    [user_text(&part.material), grain].into_iter().filter(|fact| !fact.is_empty()).collect();
                put!(label, "<p>{}</p><p>{banding}</p>", facts.join(" · "));
                for _ in 0..if one_each { copies } else { 1 } {
                    printed[index] += 1;
                    let which = if one_each {
                        format!("piece {} of {}", printed[index], part.quantity())
                    } else {
                        counted(copies, "piece")
                    };
                    put!(out, "{label}<p>Layout {number} · {which}</p></div>\n");
                }
            }
        }
        out.push_str("</div>\n</section>\n");
    }
}
