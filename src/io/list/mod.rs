//! Cut lists and stock lists, as people and their programs save them.
//!
//! A list passes through [`table`] (bytes to rows), [`columns`] (the header), [`select`] (which rows count),
//! [`notation`] (the decimal mark and the unit) and [`entry`] (a row to a part or a sheet). What could be read in two
//! ways is an error, and whatever is passed over goes into the notes.

mod columns;
mod entry;
mod heading;
mod materials;
mod notation;
mod number;
mod select;
mod table;
mod words;

use columns::Columns;
use entry::Entry;
use heading::Role;
use materials::Materials;
use notation::Notation;
use number::{Mark, Number};
use table::Row;

use super::json::Word;
use crate::model::{Error, Problem, Unit, limits};
use crate::validate;

/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum ListKind {
    Parts,
    Stock,
}

impl Problem {
    /// Appends the parts of a cut list in CSV, and returns a few lines that say how it was read.
    ///
    /// # Errors
    /// [`Error::Invalid`] names the row and the column that is bad or ambiguous, and the job stays as it was.
    pub fn add_cut_list(&mut self, csv: &[u8]) -> Result<String, Error> {
        let list = read(self, csv, ListKind::Parts, |entry, notes| entry.part(notes), |part| &mut part.material)?;
        validate::count("parts", self.parts.len() + list.entries.len(), limits::PARTS)?;
        self.parts.extend(list.entries);
        self.unit = list.unit;
        Ok(list.notes)
    }

    /// Appends the sheets of a stock list, as [`add_cut_list`](Self::add_cut_list) does parts.
    ///
    /// # Errors
    /// As for a cut list.
    pub fn add_stock_list(&mut self, csv: &[u8]) -> Result<String, Error> {
        let list = read(self, csv, ListKind::Stock, |entry, notes| entry.sheet(notes), |sheet| &mut sheet.material)?;
        validate::count("sheets", self.sheets.len() + list.entries.len(), limits::SHEETS)?;
        self.sheets.extend(list.entries);
        self.unit = list.unit;
        Ok(list.notes)
    }

    /// Reads what a person typed for one size or several, such as `1/8"` or `2800 x 2070`, in the job's unit.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it is no size, or has a unit while the job has none.
    pub fn parse_sizes(&self, text: &str) -> Result<Vec<f64>, Error> {
        let refuse = |cause: &str| Error::invalid("size", format!("{} {cause}", table::quote(text)));
        let resolve = |size: number::Size| match (size.number, size.unit, self.unit) {
            (Number::Doubtful { mark: Mark::Comma, .. }, ..) => {
                Err(refuse("may have decimals or thousands; write a decimal point, or no separator"))
            }
            (_, Some(_), None) => Err(refuse("has a unit but the job has none; set the job's unit")),
            (_, None, Some(unit)) if size.fraction && number::is_metric(unit) => {
                Err(refuse("looks like inches; add its unit"))
            }
            (number, Some(from), Some(to)) => Ok(number::convert(number.as_decimal(), from, to)),
            (number, None, _) => Ok(number.as_decimal()),
        };
        number::sizes(text).ok_or_else(|| refuse("is not a size"))?.into_iter().map(resolve).collect()
    }

    fn has_sizes(&self) -> bool {
        !self.parts.is_empty() || !self.sheets.is_empty() || self.kerf() > 0.0
    }
}

/// Remarks on rows, each with the rows that it applies to.
#[derive(Default)]
struct Notes(Vec<(&'static str, Vec<usize>)>);

impl Notes {
    fn on_row(&mut self, remark: &'static str, row: &Row) {
        match self.0.iter_mut().find(|(known, _)| *known == remark) {
            Some((_, rows)) if rows.last() == Some(&row.number) => {}
            Some((_, rows)) => rows.push(row.number),
            None => self.0.push((remark, vec![row.number])),
        }
    }

    fn lines(&self) -> impl Iterator<Item = String> {
        const MOST_NAMED: usize = 10;
        self.0.iter().map(|(remark, rows)| {
            let named: Vec<String> = rows.iter().take(MOST_NAMED).map(usize::to_string).collect();
            let more =
                if rows.len() > MOST_NAMED { format!(" and {} more", rows.len() - MOST_NAMED) } else { String::new() };
            format!("row{} {}{more}: {remark}", if rows.len() > 1 { "s" } else { "" }, named.join(", "))
        })
    }
}

struct List<T> {
    entries: Vec<T>,
    /// The job's unit, or the list's if the job had none.
    unit: Option<Unit>,
    notes: String,
}

/// The separator under which a header appears, its name, and how many rows with content stand above the header.
fn find_header(text: &str) -> Option<(u8, &'static str, usize)> {
    let candidates = table::SEPARATORS.into_iter().flat_map(|(separator, name)| {
        let rows = table::rows(text, separator).take(MAX_TITLE_ROWS + 1).enumerate();
        rows.filter_map(move |(above, row)| Some((heading::header_score(&row)?, (separator, name, above))))
    });
    // The first of the likeliest rows, under the separator that makes most of it.
    let best = candidates.min_by_key(|&((doubt, known), (.., above))| (doubt, above, usize::MAX - known));
    best.map(|(_, found)| found)
}

fn read<T>(
    job: &Problem,
    bytes: &[u8],
    kind: ListKind,
    entry: impl Fn(&Entry, &mut Notes) -> Result<T, Error>,
    material: fn(&mut T) -> &mut Option<String>,
) -> Result<List<T>, Error> {
    let list = if kind == ListKind::Parts { "cut list" } else { "stock list" };
    let (text, encoding) = table::decode(bytes).map_err(|cause| Error::invalid(list, cause))?;
    let (separator, separator_name, above) = find_header(&text).ok_or_else(|| {
        let cause = if text.trim().is_empty() { "the list is empty; it needs" } else { "not found; the list needs" };
        Error::invalid("header", format!("{cause} a row that names its columns, such as Name, Length, Width, Quantity"))
    })?;
    let mut rows = table::rows(&text, separator);
    let titles: Vec<Row> = rows.by_ref().take(above).collect();
    let header = rows.next().expect("the header was found in this text");
    let mut rows: Vec<Row> = rows.take(table::MAX_ROWS + 1).collect();
    validate::count(list, rows.len(), table::MAX_ROWS)?;

    let mut columns = Columns::new(header, &rows, kind)?;
    if rows.first().is_some_and(|row| columns.take_units_from(row)) {
        rows.remove(0);
    }
    let mut notes = Notes::default();
    select::refuse_parts_above(&columns, &titles)?;
    let kept = select::select(&columns, &rows, kind, separator, &mut notes)?;
    if kept.is_empty() {
        let skipped: String = notes.lines().map(|line| format!("; {line}")).collect();
        return Err(Error::invalid(
            list,
            format!("has nothing to add below its header, row {}{skipped}", columns.header.number),
        ));
    }
    columns.refuse_hidden_quantity(&kept)?;
    let notation = Notation::new(&titles, &columns, &kept, separator, job.unit);
    if let (None, Some(unit), true) = (job.unit, notation.unit, job.has_sizes()) {
        let cause =
            format!("is in {}, but the sizes that the job already has have no unit; set the job's unit", unit.word());
        return Err(Error::invalid(list, cause));
    }
    let entries = kept.iter().map(|row| entry(&Entry { columns: &columns, notation: &notation, row }, &mut notes));
    let mut entries = entries.collect::<Result<Vec<T>, Error>>()?;
    let mut materials = Materials::of(job);
    for (entry, row) in entries.iter_mut().zip(&kept) {
        if material(entry).as_mut().is_some_and(|material| materials.respell(material)) {
            notes.on_row("material taken as an earlier one that differs only in case, accents or spaces", row);
        }
    }
    columns.refuse_gaps_in_prices(&kept)?;

    let mut lines = vec![format!("{encoding} text, separated by {separator_name}")];
    let plural = if entries.len() == 1 { "" } else { "s" };
    lines.push(format!("{} row{plural} read, below the header in row {}", entries.len(), columns.header.number));
    lines.extend(columns.describe());
    lines.extend(notation.describe(job.unit));
    if kind == ListKind::Parts && columns.get(Role::Quantity).is_none() {
        lines.push("no column for the quantity: one of each part".into());
    }
    if columns.get(Role::Thickness).is_some() {
        lines.push("the thickness is part of each material's name".into());
    }
    lines.extend(notes.lines());
    Ok(List { entries, unit: notation.unit, notes: lines.join("\n") + "\n" })
}
