//! Placements and offcuts as CSV.

use super::text::decimal;
use super::{Report, offcut_name};
use crate::io::json::Word;
use crate::io::looks_like_formula;

/// A user's text as a cell that no spreadsheet will run. The list reader takes the apostrophe off again.
fn text(text: Option<&str>) -> String {
    let text = text.unwrap_or("");
    if looks_like_formula(text) { format!("'{text}") } else { text.into() }
}

/// Exactly three decimals could be read as thousands, so they get a fourth.
fn size(size: f64) -> String {
    let text = decimal(size, 6);
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) { text + "0" } else { text }
}

fn table(header: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut writer = ::csv::WriterBuilder::new().terminator(::csv::Terminator::CRLF).from_writer(Vec::new());
    let rows = [header.split(',').map(String::from).collect()].into_iter().chain(rows);
    rows.for_each(|row| writer.write_record(row).expect("rows of one length, written to memory"));
    let text = String::from_utf8(writer.into_inner().expect("written to memory")).expect("text in, text out");
    // Without the mark, Excel takes UTF-8 for the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

impl Report<'_> {
    /// One row for each placement of each layout. Layouts, sheets and parts are numbered from 1, as in the drawings.
    pub fn placements_csv(&self) -> String {
        let header = "layout,repeat,sheet,sheet_name,material,part,name,x,y,length,width,rotated,unit";
        let unit = self.problem.unit.map_or("", Word::word);
        let rows = self.plan.layouts.iter().enumerate().flat_map(|(index, layout)| {
            let sheet = &self.problem.sheets[layout.sheet];
            layout.placements.iter().map(move |placement| {
                let mut row = vec![(index + 1).to_string(), layout.repeat.to_string(), (layout.sheet + 1).to_string()];
                row.extend([text(sheet.name.as_deref()), text(sheet.material.as_deref())]);
                row.extend([
                    (placement.part + 1).to_string(),
                    text(self.problem.parts[placement.part].name.as_deref()),
                ]);
                row.extend([placement.x, placement.y, placement.length, placement.width].map(size));
                row.extend([if placement.rotated { "yes" } else { "no" }, unit].map(String::from));
                row
            })
        });
        table(header, rows)
    }

    /// The offcuts as a stock list. They cost nothing, if the job has costs at all.
    pub fn offcuts_csv(&self) -> String {
        let priced = self.problem.sheets.iter().any(|sheet| sheet.cost.is_some());
        let header = format!("name,length,width,unit,quantity,material{}", if priced { ",cost" } else { "" });
        let unit = self.problem.unit.map_or("", Word::word);
        let rows = self.plan.layouts.iter().enumerate().flat_map(|(index, layout)| {
            layout.offcuts.iter().enumerate().map(move |(number, offcut)| {
                let material = text(self.problem.sheets[layout.sheet].material.as_deref());
                let (name, quantity) = (offcut_name(index, number), layout.repeat.to_string());
                let row = [name, size(offcut.length), size(offcut.width), unit.into(), quantity, material];
                row.into_iter().chain(priced.then(|| "0".into())).collect()
            })
        });
        table(&header, rows)
    }
}
