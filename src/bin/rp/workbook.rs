//! Worksheets as CSV, so that the library's one reader serves them too.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

/// The library looks no further for a column.
const MAX_COLUMNS: u32 = 1024;

/// The cells that hold anything, by row and column.
type Cells = BTreeMap<u32, BTreeMap<u32, String>>;

/// The name and the CSV of the worksheet called `wanted`, or else of every visible one.
pub fn worksheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<(String, Vec<u8>)>, String> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|_| "cannot be opened as a workbook; it may be damaged or have a password")?;
    let all = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let chosen = all.filter(|sheet| match wanted {
        Some(name) => sheet.name.to_lowercase() == name.to_lowercase(),
        None => sheet.visible == SheetVisible::Visible,
    });
    let names: Vec<String> = chosen.map(|sheet| sheet.name.clone()).collect();
    if names.is_empty() {
        return Err(format!("has no such worksheet, only {:?}", book.sheet_names()));
    }
    let convert = |name: String| match cells(&mut book, &name) {
        Ok(cells) => Ok((name, to_csv(&cells))),
        Err(error) => Err(format!("worksheet {name:?}: {error}")),
    };
    names.into_iter().map(convert).collect()
}

fn cells(book: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Cells, calamine::Error> {
    let mut cells = Cells::new();
    let mut keep = |(row, column): (u32, u32), data: &Data| {
        if column < MAX_COLUMNS && *data != Data::Empty {
            cells.entry(row).or_default().insert(column, text(data));
        }
    };
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, since one stray cell in a far corner makes a range of billions.
        let mut reader = book.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell()? {
            keep(cell.get_position(), &cell.get_value().clone().into());
        }
    } else {
        let range = book.worksheet_range(name)?;
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().for_each(|(row, column, data)| keep((top + row as u32, left + column as u32), data));
    }
    Ok(cells)
}

fn text(data: &Data) -> String {
    match data {
        Data::Float(number) => {
            // Fifteen digits, as a spreadsheet shows. Exactly three decimals could be read as thousands.
            let text = format!("{number:.14e}").parse().unwrap_or(*number).to_string();
            if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) { text + "0" } else { text }
        }
        // Spreadsheets turn a typed 3/4 into a date, whose serial number must not pass for a size.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "(a date)".into(),
        other => other.to_string(),
    }
}

/// Keeps every row at its number, and makes all of them as long as the longest.
fn to_csv(cells: &Cells) -> Vec<u8> {
    const LAST_ROW: u32 = 1 << 24;
    let last_column = cells.values().filter_map(|row| row.keys().last()).max().map_or(0, |&last| last);
    let (mut csv, mut next) = (String::from("\u{feff}"), 0);
    for (&number, row) in cells {
        csv += &"\n".repeat(number.saturating_sub(next).min(LAST_ROW) as usize);
        let quoted =
            |column| row.get(&column).map_or_else(String::new, |cell| format!("\"{}\"", cell.replace('"', "\"\"")));
        csv += &(0..=last_column).map(quoted).collect::<Vec<_>>().join("\t");
        csv.push('\n');
        next = number.saturating_add(1);
    }
    csv.into_bytes()
}
