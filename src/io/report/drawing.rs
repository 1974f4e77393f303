//! One layout as SVG elements, for the SVG file and the HTML page alike.
//!
//! Colour only tells parts apart. Everything else differs by pattern or line, so that it survives a plain printer.

use super::frame::{Frame, Taken};
use super::label::Label;
use super::text::{amount, ems, markup, put};
use super::{Report, offcut_name};
use crate::model::{Along, Cut, Layout, Placement, Rectangle};

pub(super) const FONT: &str = r#"font-family="Arial, 'Liberation Sans', Helvetica, sans-serif""#;
pub(super) const INK: &str = "#1c2430";
pub(super) const GREY: &str = "#566070";
const RED: &str = "#b3261e";
const PASTELS: [&str; 10] =
    ["#cfe3f7", "#fbe3bd", "#d3ecd0", "#f6d5dc", "#e0d9f3", "#c9ecea", "#f5efb8", "#ecdccd", "#dde6c0", "#f1d6ee"];

const WASTE: &str = r#"fill="url(#rp-waste)""#;
const TRIM: &str = r##"fill="#9aa3af""##;
const OFFCUT: &str = r##"fill="url(#rp-offcut)" stroke="#2e7d4f" stroke-dasharray="5 3""##;
const DEFECT: &str = r##"fill="url(#rp-defect)" stroke="#1c2430""##;

pub(super) const PATTERNS: &str = r##"<defs>
<pattern id="rp-waste" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="6" height="6" fill="#f3f4f6"/><path d="M3 0v6" stroke="#bcc3cc" stroke-width=".8"/></pattern>
<pattern id="rp-offcut" width="8" height="8" patternUnits="userSpaceOnUse"><rect width="8" height="8" fill="#fff"/><circle cx="4" cy="4" r=".7" fill="#8dbba0"/></pattern>
<pattern id="rp-defect" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="4" height="4" fill="#fff"/><path d="M2 0v4M0 2h4" stroke="#1c2430" stroke-width="1.3"/></pattern>
</defs>
"##;

/// Room round a sheet for its sizes and for the numbers of cuts.
const MARGIN: f64 = 26.0;
const BADGE: f64 = 13.0;

pub(super) fn colour(part: usize) -> &'static str {
    PASTELS[part % PASTELS.len()]
}

/// How a sheet goes on the page: a long one is folded into rows, like a line of text.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// Pixels for each of the job's units.
    pub scale: f64,
    rows: usize,
}

impl Fit {
    /// The largest scale at which a sheet and its margins fit in `room`.
    pub fn new(length: f64, width: f64, room: (f64, f64)) -> Self {
        let scale = |rows: usize| {
            let rows = rows as f64;
            ((room.0 - 2.0 * MARGIN) * rows / length).min((room.1 / rows - 2.0 * MARGIN) / width)
        };
        let most_rows = if length > 5.0 * width { 100 } else { 1 };
        let rows = (1..=most_rows).reduce(|a, b| if scale(b) > 1.05 * scale(a) { b } else { a }).unwrap_or(1);
        Self { scale: scale(rows), rows }
    }

    pub fn is_folded(self) -> bool {
        self.rows > 1
    }

    /// The width and the height of the drawing.
    pub fn size(self, length: f64, width: f64) -> (f64, f64) {
        let rows = self.rows as f64;
        (length * self.scale / rows + 2.0 * MARGIN, rows * (width * self.scale + 2.0 * MARGIN))
    }
}

/// One row of a drawing: the stretch of the sheet from `start` to `end`.
struct Row<'a> {
    report: &'a Report<'a>,
    index: usize,
    layout: &'a Layout,
    start: f64,
    end: f64,
    scale: f64,
    /// Where the stretch is on the page.
    sheet: Frame,
    taken: Taken,
    /// Text, which goes on top of everything else.
    texts: String,
}

impl Report<'_> {
    /// Draws a layout with the upper left corner of its margins at the origin.
    pub(super) fn draw(&self, out: &mut String, index: usize, fit: Fit) {
        let layout = &self.plan.layouts[index];
        let stretch = self.used_length(layout) / fit.rows as f64;
        let height = self.problem.sheets[layout.sheet].width * fit.scale;
        for number in (0..fit.rows).map(|number| number as f64) {
            let sheet =
                Frame { x: MARGIN, y: MARGIN + number * (height + 2.0 * MARGIN), width: stretch * fit.scale, height };
            let (start, end) = (number * stretch, (number + 1.0) * stretch);
            let (taken, texts) = (Taken::new(sheet.inset(-MARGIN)), String::new());
            let mut row = Row { report: self, index, layout, start, end, scale: fit.scale, sheet, taken, texts };
            row.board(out);
            row.offcuts(out);
            row.parts(out);
            row.defects(out);
            row.cuts(out);
            row.folds(out, [number > 0.0, number + 1.0 < fit.rows as f64]);
            row.dimensions(out, fit.is_folded());
            put!(
                out,
                "<g class=\"labels\" text-anchor=\"middle\" fill=\"{INK}\" pointer-events=\"none\">\n{}</g>\n",
                row.texts
            );
        }
    }

    /// Explains the marks that a layout uses, on one line from the origin, 14 pixels high.
    pub(super) fn legend(&self, out: &mut String, layout: &Layout) {
        let sheet = &self.problem.sheets[layout.sheet];
        let parts = || layout.placements.iter().map(|placement| &self.problem.parts[placement.part]);
        let swatch = Frame { x: 0.0, y: 1.0, width: 20.0, height: 12.0 };
        let patch = |style: &str| format!("<rect {swatch} {style}/>");
        let mut cut = format!(r#"<path d="M-2 7h24" stroke="{RED}"/>"#);
        badge(&mut cut, 1, swatch.centre(), BADGE);
        let entries = [
            (parts().any(|part| !part.rotate()), "Grain", marks(&arrow(Frame::around((10.0, 7.0), 18.0, 5.0)))),
            (layout.placements.iter().any(|p| p.rotated), "Turned", marks(&turn(Frame::around((10.0, 8.0), 9.0, 5.0)))),
            (
                parts().any(|part| part.banding() != [0.0; 4]),
                "Edge banding",
                format!(r#"<path d="M0 7h20" stroke="{INK}" stroke-width="3"/>"#),
            ),
            (!layout.cuts.is_empty(), "Cut, in order", cut),
            (!layout.offcuts.is_empty(), "Offcut", patch(OFFCUT)),
            (!sheet.defects.is_empty(), "Defect", patch(DEFECT)),
            (sheet.trim() != [0.0; 4], "Trim", patch(TRIM)),
            (true, "Waste", patch(&format!(r##"{WASTE} stroke="#bcc3cc""##))),
        ];
        let mut x = MARGIN;
        for (_, name, mark) in entries.iter().filter(|entry| entry.0) {
            put!(
                out,
                r#"<g transform="translate({x:.1})">{mark}<text x="27" y="10.5" font-size="10" fill="{GREY}">{name}</text></g>"#
            );
            x += 41.0 + 10.0 * ems(name);
        }
        out.push('\n');
    }
}

fn arrow(frame: Frame) -> String {
    let (y, head) = (frame.centre().1, frame.height / 2.0);
    let (left, right) = (frame.x, frame.right());
    format!("M{left:.1} {y:.1}H{right:.1}m-3 -{head}l3 {head}l-3 {head}M{left:.1} {y:.1}m3 -{head}l-3 {head}l3 {head}")
}

/// A quarter turn anticlockwise.
fn turn(frame: Frame) -> String {
    format!("M{:.1} {:.1}a6 6 0 0 0 -6 -6h-2m2.5 -2.5l-2.5 2.5l2.5 2.5", frame.x + 8.0, frame.bottom() + 1.0)
}

fn marks(path: &str) -> String {
    format!("<path class=\"marks\" d=\"{path}\" fill=\"none\" stroke=\"{GREY}\" stroke-width=\".9\"/>")
}

fn badge_frame(number: usize, centre: (f64, f64), height: f64) -> Frame {
    Frame::around(centre, height * (0.3 + 0.38 * f64::from(number.ilog10() + 1)).max(1.0), height)
}

fn badge(out: &mut String, number: usize, centre: (f64, f64), height: f64) {
    let (frame, font) = (badge_frame(number, centre, height), 0.66 * height);
    put!(out, r##"<rect {frame} rx="{:.1}" fill="#fff" stroke="{RED}" stroke-width=".8"/>"##, height / 2.0);
    let (x, y) = (centre.0, centre.1 + 0.36 * font);
    put!(out, r#"<text x="{x:.2}" y="{y:.2}" font-size="{font:.1}" text-anchor="middle" fill="{RED}">{number}</text>"#);
}

impl Row<'_> {
    /// A place on the sheet, which has y upwards, as a place on the page.
    fn point(&self, x: f64, y: f64) -> (f64, f64) {
        (self.sheet.x + (x - self.start) * self.scale, self.sheet.bottom() - y * self.scale)
    }

    /// As much of a rectangle as lies in this row.
    fn frame(&self, area: Rectangle) -> Option<Frame> {
        let (from, to) = (area.x.max(self.start), (area.x + area.length).min(self.end));
        let (x, y) = self.point(from, area.y + area.width);
        (to - from > 1e-9 * area.length).then_some(Frame {
            x,
            y,
            width: (to - from) * self.scale,
            height: area.width * self.scale,
        })
    }

    fn board(&self, out: &mut String) {
        let sheet = &self.report.problem.sheets[self.layout.sheet];
        let [left, right, bottom, top] = sheet.trim();
        put!(out, "<rect class=\"sheet\" {} {TRIM} stroke=\"{INK}\" stroke-width=\"1.2\"/>\n", self.sheet);
        let usable =
            Rectangle { x: left, y: bottom, length: sheet.length - left - right, width: sheet.width - bottom - top };
        if let Some(frame) = self.frame(usable).filter(|frame| frame.width > 0.0 && frame.height > 0.0) {
            put!(out, "<rect class=\"usable\" {frame} {WASTE}/>\n");
        }
    }

    fn offcuts(&mut self, out: &mut String) {
        for (number, &offcut) in self.layout.offcuts.iter().enumerate() {
            let Some(frame) = self.frame(offcut) else { continue };
            let (name, size) =
                (offcut_name(self.index, number), self.report.measure.sides(offcut.length, offcut.width));
            put!(out, "<rect class=\"offcut\" {frame} {OFFCUT}><title>{name}, {size}</title></rect>\n");
            let label = Label::fit(&name, "", &size, frame.inset(0.1 * frame.width.min(frame.height)));
            put!(out, "<rect {} fill=\"#fff\"/>\n", label.extent(frame));
            label.write(&mut self.texts, frame);
            self.taken.take(label.extent(frame));
        }
    }

    fn parts(&mut self, out: &mut String) {
        let (mut bands, mut arrows) = (String::new(), String::new());
        put!(out, "<g class=\"parts\" stroke=\"{INK}\" stroke-width=\".8\">\n");
        for placement in &self.layout.placements {
            let &Placement { part: index, x, y, length, width, .. } = placement;
            let Some(frame) = self.frame(Rectangle { x, y, length, width }) else { continue };
            let (part, shortest) = (&self.report.problem.parts[index], frame.width.min(frame.height));
            put!(out, r#"<rect {frame} fill="{}""#, colour(index));
            if shortest < 16.0 {
                put!(out, r#" stroke-width="{:.2}""#, shortest / 20.0);
            }
            let (title, turned) =
                (markup(&self.report.part_title(index)), if placement.rotated { ", turned" } else { "" });
            put!(out, "><title>{title}{turned}</title></rect>\n");

            let room = self.bands(&mut bands, placement, frame);
            let size = self.report.measure.sides(part.length, part.width);
            let label = Label::fit(&format!("#{}", index + 1), part.name.as_deref().unwrap_or(""), &size, room);
            label.write(&mut self.texts, room);
            self.taken.take(label.extent(room));

            let mark =
                Frame { x: room.x + 4.0, y: room.bottom() - 9.0, width: (room.width - 8.0).min(18.0), height: 5.0 };
            if (placement.rotated || !part.rotate())
                && mark.width >= 9.0
                && room.height >= 13.0
                && !mark.inset(-1.0).overlaps(label.extent(room))
            {
                arrows += &if placement.rotated { turn(mark) } else { arrow(mark) };
                self.taken.take(mark);
            }
        }
        out.push_str("</g>\n");
        if !bands.is_empty() {
            put!(out, "<g class=\"banding\" fill=\"{INK}\">\n{bands}</g>\n");
        }
        if !arrows.is_empty() {
            put!(out, "{}\n", marks(&arrows));
        }
    }

    /// Draws a heavy line inside each banded edge, and returns the room that is left for the label.
    fn bands(&self, out: &mut String, placement: &Placement, frame: Frame) -> Frame {
        let mut bands = self.report.banding_as_placed(placement);
        // An end that lies in another row is drawn there.
        let slack = 1e-9 * placement.length;
        bands[0] *= f64::from(placement.x >= self.start - slack);
        bands[1] *= f64::from(placement.x + placement.length <= self.end + slack);
        if bands == [0.0; 4] {
            return frame;
        }
        let weight = (frame.width.min(frame.height) / 12.0).min(2.5);
        let outer = frame.inset(0.8 * weight);
        let strips = [
            Frame { width: weight, ..outer },
            Frame { x: outer.right() - weight, width: weight, ..outer },
            Frame { y: outer.bottom() - weight, height: weight, ..outer },
            Frame { height: weight, ..outer },
        ];
        for (strip, _) in strips.iter().zip(bands).filter(|(_, thickness)| *thickness > 0.0) {
            put!(out, "<rect {strip}/>\n");
        }
        frame.inset(1.5 * weight)
    }

    fn defects(&mut self, out: &mut String) {
        for &defect in &self.report.problem.sheets[self.layout.sheet].defects {
            if let Some(frame) = self.frame(defect) {
                let size = self.report.measure.sides(defect.length, defect.width);
                put!(out, "<rect class=\"defect\" {frame} {DEFECT}><title>Defect, {size}</title></rect>\n");
                self.taken.take(Frame::around(frame.centre(), frame.width.min(40.0), frame.height.min(40.0)));
            }
        }
    }

    /// The two ends of the middle of the blade, as far as they lie in this row.
    fn blade(&self, cut: &Cut) -> Option<[(f64, f64); 2]> {
        let middle = cut.at + self.report.problem.kerf() / 2.0;
        match cut.along {
            Along::Length => {
                let (from, to) = (cut.from.max(self.start), cut.to.min(self.end));
                (from < to).then(|| [self.point(from, middle), self.point(to, middle)])
            }
            Along::Width => {
                let here = (cut.at > self.start || self.start == 0.0) && cut.at <= self.end * (1.0 + 1e-12);
                here.then(|| [self.point(middle, cut.from), self.point(middle, cut.to)])
            }
        }
    }

    /// A number goes in the margin if its cut reaches it, else on a free stretch of the cut, else nowhere.
    fn cuts(&mut self, out: &mut String) {
        if self.layout.cuts.is_empty() {
            return;
        }
        let [_, right_trim, _, top_trim] =
            self.report.problem.sheets[self.layout.sheet].trim().map(|t| t * self.scale + 0.01);
        // Lines as heavy as those of a plain layout would bury a crowded one.
        let spacing = (self.sheet.width * self.sheet.height / self.layout.cuts.len() as f64).sqrt();
        put!(out, "<g class=\"cuts\" stroke=\"{RED}\" stroke-width=\"{:.2}\">\n", (spacing / 40.0).min(1.1));
        for (number, cut) in (1..).zip(&self.layout.cuts) {
            let Some([(x1, y1), (x2, y2)]) = self.blade(cut) else { continue };
            let outside = match cut.along {
                Along::Length => {
                    (x2 + right_trim >= self.sheet.right()).then(|| (self.sheet.right() + MARGIN / 2.0, y2))
                }
                Along::Width => (y2 - top_trim <= self.sheet.y).then(|| (x2, self.sheet.y - MARGIN / 2.0)),
            };
            let along = [0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9].map(|t| (x1 + t * (x2 - x1), y1 + t * (y2 - y1)));
            let places = |height| outside.into_iter().chain(along).map(move |centre| (centre, height));
            let mut places = [BADGE, 0.8 * BADGE, 0.62 * BADGE].into_iter().flat_map(places);
            let place = places.find(|&(centre, height)| self.taken.is_free(badge_frame(number, centre, height)));
            let (x2, y2) = outside.filter(|&centre| place.is_some_and(|place| place.0 == centre)).unwrap_or((x2, y2));
            put!(out, "<path d=\"M{x1:.2} {y1:.2}L{x2:.2} {y2:.2}\"><title>Cut {number}</title></path>\n");
            if let Some((centre, height)) = place {
                self.taken.take(badge_frame(number, centre, height));
                badge(&mut self.texts, number, centre, height);
            }
        }
        out.push_str("</g>\n");
    }

    /// Breaks the outline at the left and the right end, where the sheet goes on in another row.
    fn folds(&self, out: &mut String, folded: [bool; 2]) {
        for (x, _) in [self.sheet.x, self.sheet.right()].into_iter().zip(folded).filter(|end| end.1) {
            let path = format!("M{x:.2} {:.2}V{:.2}", self.sheet.y, self.sheet.bottom());
            put!(out, "<path d=\"{path}\" stroke=\"#fff\" stroke-width=\"3\" stroke-dasharray=\"5 2\"/>\n");
        }
    }

    fn dimensions(&self, out: &mut String, folded: bool) {
        let (measure, sheet) = (self.report.measure, self.sheet);
        let length = match folded {
            true => format!("{} to {}", amount(self.start), amount(self.end)),
            false => measure.size(self.end),
        };
        let width = measure.size(self.report.problem.sheets[self.layout.sheet].width);
        let (x, y, middle) = (sheet.x - 8.0, sheet.bottom() + 8.0, sheet.centre());
        put!(
            out,
            r#"<path fill="none" stroke="{GREY}" stroke-width=".6" d="M{:.2} {y:.2}m0 -3v6m0 -3H{:.2}m0 -3v6"#,
            sheet.x,
            sheet.right()
        );
        put!(out, "M{x:.2} {:.2}m-3 0h6m-3 0V{:.2}m-3 0h6\"/>\n", sheet.y, sheet.bottom());
        put!(out, r#"<g font-size="11" text-anchor="middle" fill="{GREY}">"#);
        put!(out, r#"<text x="{:.2}" y="{:.2}">{length}{}</text>"#, middle.0, y + 12.0, measure.suffix());
        put!(
            out,
            r#"<text transform="translate({:.2} {:.2}) rotate(-90)">{width}{}</text>"#,
            x - 5.0,
            middle.1,
            measure.suffix()
        );
        out.push_str("</g>\n");
    }
}
