//! DXF for CAM: version R2007, which has units and UTF-8, with the least structure that AutoCAD asks of it.

use std::fmt::Display;

use super::text::{decimal, ems, one_line, put, shorten};
use super::{Report, offcut_name};
use crate::io::summary::UsedStretch;
use crate::model::{Along, Error, Placement, Rectangle, Unit};

/// Each layer with its AutoCAD colour.
const LAYERS: [(&str, u8); 9] = [
    ("0", 7),
    ("SHEET", 8),
    ("TRIM", 9),
    ("DEFECTS", 6),
    ("PARTS", 7),
    ("BANDING", 30),
    ("CUTS", 1),
    ("OFFCUTS", 3),
    ("LABELS", 5),
];

// The handles that are named before their objects are written. All others are counted up from the last.
const MODEL_SPACE: u64 = 1;
const PAPER_SPACE: u64 = 2;
const ROOT: u64 = 3;
const GROUPS: u64 = 4;

struct Dxf {
    out: String,
    last_handle: u64,
    /// How far up the layout being written is moved.
    lift: f64,
}

impl Dxf {
    fn tag(&mut self, code: u16, value: impl Display) -> &mut Self {
        put!(self.out, "{code:>3}\r\n{value}\r\n");
        self
    }

    fn real(&mut self, code: u16, value: f64) -> &mut Self {
        self.tag(code, decimal(value, 7))
    }

    fn pointer(&mut self, code: u16, handle: u64) -> &mut Self {
        self.tag(code, format_args!("{handle:X}"))
    }

    fn point(&mut self, code: u16, x: f64, y: f64) -> &mut Self {
        let lifted = y + self.lift;
        self.real(code, x).real(code + 10, lifted)
    }

    fn new_handle(&mut self) -> u64 {
        self.last_handle += 1;
        self.last_handle
    }

    fn section(&mut self, name: &str) -> &mut Self {
        self.tag(0, "SECTION").tag(2, name)
    }

    /// Writes a table. `rest` adds what follows the name of each record.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: impl Fn(&mut Self, usize)) {
        let table = self.new_handle();
        self.tag(0, "TABLE")
            .tag(2, kind)
            .pointer(5, table)
            .tag(330, 0)
            .tag(100, "AcDbSymbolTable")
            .tag(70, names.len());
        if kind == "DIMSTYLE" {
            self.tag(100, "AcDbDimStyleTable");
        }
        for (index, name) in names.iter().enumerate() {
            let handle = if kind == "BLOCK_RECORD" { [MODEL_SPACE, PAPER_SPACE][index] } else { self.new_handle() };
            self.tag(0, kind).pointer(if kind == "DIMSTYLE" { 105 } else { 5 }, handle).pointer(330, table);
            self.tag(100, "AcDbSymbolTableRecord")
                .tag(100, format_args!("AcDb{class}TableRecord"))
                .tag(2, name)
                .tag(70, 0);
            rest(self, index);
        }
        self.tag(0, "ENDTAB");
    }

    /// The tables and blocks, with a first view that shows all of a drawing of this size.
    fn definitions(&mut self, length: f64, height: f64) {
        self.section("CLASSES").tag(0, "ENDSEC").section("TABLES");
        self.table("VPORT", "Viewport", &["*Active"], |dxf, _| {
            dxf.point(10, 0.0, 0.0).point(11, 1.0, 1.0).point(12, length / 2.0, height / 2.0);
            dxf.real(40, 1.1 * height.max(length / 1.5)).real(41, 1.5);
        });
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], |dxf, _| {
            dxf.tag(3, "").tag(72, 65).tag(73, 0).real(40, 0.0);
        });
        self.table("LAYER", "Layer", &LAYERS.map(|layer| layer.0), |dxf, index| {
            dxf.tag(62, LAYERS[index].1).tag(6, "Continuous").tag(370, -3).tag(390, 0);
        });
        self.table("STYLE", "TextStyle", &["Standard"], |dxf, _| {
            dxf.real(40, 0.0).real(41, 1.0).real(50, 0.0).tag(71, 0).real(42, 1.0).tag(3, "arial.ttf").tag(4, "");
        });
        self.table("VIEW", "View", &[], |_, _| {});
        self.table("UCS", "UCS", &[], |_, _| {});
        self.table("APPID", "RegApp", &["ACAD"], |_, _| {});
        self.table("DIMSTYLE", "DimStyle", &["Standard"], |_, _| {});
        self.table("BLOCK_RECORD", "Block", &["*Model_Space", "*Paper_Space"], |_, _| {});
        self.tag(0, "ENDSEC").section("BLOCKS");
        for (name, owner) in [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)] {
            self.object("BLOCK", owner, "0", "AcDbBlockBegin")
                .tag(2, name)
                .tag(70, 0)
                .point(10, 0.0, 0.0)
                .real(30, 0.0);
            self.tag(3, name).tag(1, "").object("ENDBLK", owner, "0", "AcDbBlockEnd");
        }
        self.tag(0, "ENDSEC");
    }

    fn object(&mut self, kind: &str, owner: u64, layer: &str, class: &str) -> &mut Self {
        let handle = self.new_handle();
        self.tag(0, kind).pointer(5, handle).pointer(330, owner).tag(100, "AcDbEntity").tag(8, layer).tag(100, class)
    }

    /// A closed polyline, anticlockwise from the lower left corner.
    fn rectangle(&mut self, layer: &str, Rectangle { x, y, length, width }: Rectangle) {
        self.object("LWPOLYLINE", MODEL_SPACE, layer, "AcDbPolyline").tag(90, 4).tag(70, 1);
        self.point(10, x, y).point(10, x + length, y).point(10, x + length, y + width).point(10, x, y + width);
    }

    fn line(&mut self, layer: &str, from: (f64, f64), to: (f64, f64)) {
        self.object("LINE", MODEL_SPACE, layer, "AcDbLine");
        self.point(10, from.0, from.1).real(30, 0.0).point(11, to.0, to.1).real(31, 0.0);
    }

    /// One line of text in the middle of `area`, no higher than `most`.
    fn label(&mut self, text: &str, area: Rectangle, most: f64) {
        // A string may have 2049 bytes, and an escape makes seven of one character.
        let text = shorten(&one_line(text), 250);
        // The height of DXF text is that of its capitals.
        let fitting = |along: f64, across: f64| (0.6 * along / ems(&text)).min(0.5 * across).min(most);
        let (level, turned) = (fitting(area.length, area.width), fitting(area.width, area.length));
        let (height, angle) = if turned > 1.35 * level { (turned, 90.0) } else { (level, 0.0) };
        let (x, y) = (area.x + area.length / 2.0, area.y + area.width / 2.0);
        self.object("TEXT", MODEL_SPACE, "LABELS", "AcDbText").point(10, x, y).real(30, 0.0).real(40, height.max(1e-7));
        self.tag(1, escape(&text)).real(50, angle).tag(72, 1).point(11, x, y).real(31, 0.0);
        self.tag(100, "AcDbText").tag(73, 2);
    }
}

/// Keeps CAD programs from reading `^J`, `%%d` or `\U+0041` in a name as codes.
fn escape(text: &str) -> String {
    let text = text.replace('^', "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+");
    if text.contains("%%") { text.replace('%', "%%%") } else { text }
}

impl Report<'_> {
    /// One layout, counted from 0, at its own coordinates; or all of them, each above the one before.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the plan has no such layout.
    pub fn dxf(&self, layout: Option<usize>) -> Result<String, Error> {
        let chosen = self.chosen(layout)?;
        let layouts = &self.plan.layouts[chosen.clone()];
        let widths = || layouts.iter().map(|layout| self.problem.sheets[layout.sheet].width);
        // A round distance between sheets, so that one is easily moved to the origin.
        let widest = widths().reduce(f64::max).unwrap_or(1.0);
        let round = 10f64.powf((widest / 2.0).log10().floor());
        let pitch = (1.15 * widest / round).ceil() * round;
        let length = layouts.iter().map(|layout| self.used_length(layout)).reduce(f64::max).unwrap_or(1.0);
        let height = pitch * layouts.len().max(1) as f64;

        let mut body = Dxf { out: String::new(), last_handle: GROUPS, lift: 0.0 };
        body.definitions(length, height);
        body.section("ENTITIES");
        for (place, index) in chosen.enumerate() {
            body.lift = pitch * place as f64;
            self.entities(&mut body, index, widest);
        }
        body.tag(0, "ENDSEC").section("OBJECTS");
        body.tag(0, "DICTIONARY").pointer(5, ROOT).tag(330, 0).tag(100, "AcDbDictionary").tag(281, 1);
        body.tag(3, "ACAD_GROUP").pointer(350, GROUPS);
        body.tag(0, "DICTIONARY").pointer(5, GROUPS).pointer(330, ROOT).tag(100, "AcDbDictionary").tag(281, 1);
        body.tag(0, "ENDSEC").tag(0, "EOF");

        let (units, metric) = match self.problem.unit {
            None => (0, 1),
            Some(Unit::Inch) => (1, 0),
            Some(Unit::Foot) => (2, 0),
            Some(Unit::Millimetre) => (4, 1),
            Some(Unit::Centimetre) => (5, 1),
            Some(Unit::Metre) => (6, 1),
        };
        let mut head = Dxf { out: String::new(), last_handle: 0, lift: 0.0 };
        head.section("HEADER").tag(9, "$ACADVER").tag(1, "AC1021").tag(9, "$HANDSEED").pointer(5, body.new_handle());
        head.tag(9, "$INSUNITS").tag(70, units).tag(9, "$MEASUREMENT").tag(70, metric);
        head.tag(9, "$EXTMIN")
            .point(10, 0.0, 0.0)
            .real(30, 0.0)
            .tag(9, "$EXTMAX")
            .point(10, length, height)
            .real(30, 0.0);
        head.tag(0, "ENDSEC");
        Ok(head.out + &body.out)
    }

    fn entities(&self, dxf: &mut Dxf, index: usize, widest: f64) {
        let layout = &self.plan.layouts[index];
        let (sheet, length) = (&self.problem.sheets[layout.sheet], self.used_length(layout));
        let text_height = widest / 60.0;
        dxf.rectangle("SHEET", Rectangle { x: 0.0, y: 0.0, length, width: sheet.width });
        let above = Rectangle { x: 0.0, y: sheet.width, length, width: widest / 15.0 };
        let title = format!("{}, {}", self.layout_heading(index).0, self.sheet_title(layout.sheet));
        dxf.label(&title, above, 1.5 * text_height);
        let trim @ [left, right, bottom, top] = sheet.trim();
        if trim != [0.0; 4] {
            let end = length.min(sheet.length - right);
            dxf.rectangle(
                "TRIM",
                Rectangle { x: left, y: bottom, length: end - left, width: sheet.width - bottom - top },
            );
        }
        sheet.defects.iter().filter(|defect| defect.x < length).for_each(|&defect| dxf.rectangle("DEFECTS", defect));
        for placement in &layout.placements {
            let &Placement { part, x, y, length, width, .. } = placement;
            let area = Rectangle { x, y, length, width };
            dxf.rectangle("PARTS", area);
            let name = self.problem.parts[part].name.as_deref().unwrap_or("");
            dxf.label(format!("#{} {name}", part + 1).trim_end(), area, text_height);
            let (x2, y2) = (x + length, y + width);
            let edges = [((x, y), (x, y2)), ((x2, y), (x2, y2)), ((x, y), (x2, y)), ((x, y2), (x2, y2))];
            for ((from, to), _) in edges.into_iter().zip(self.banding_as_placed(placement)).filter(|edge| edge.1 > 0.0)
            {
                dxf.line("BANDING", from, to);
            }
        }
        let used = UsedStretch::of(self.problem, layout);
        for cut in layout.cuts.iter().filter_map(|&cut| used.cut(cut)) {
            let middle = cut.at + self.problem.kerf() / 2.0;
            match cut.along {
                Along::Length => dxf.line("CUTS", (cut.from, middle), (cut.to, middle)),
                Along::Width => dxf.line("CUTS", (middle, cut.from), (middle, cut.to)),
            }
        }
        for (number, &offcut) in layout.offcuts.iter().enumerate() {
            let Some(offcut) = used.offcut(offcut) else { continue };
            dxf.rectangle("OFFCUTS", offcut);
            dxf.label(&offcut_name(index, number), offcut, text_height);
        }
    }
}
