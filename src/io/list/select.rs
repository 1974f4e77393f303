//! Which rows are parts or sheets, and which are totals, headings or things that are not cut.

use super::columns::Columns;
use super::heading::{Column, Role};
use super::number;
use super::table::{Row, cell_error, is_blank, quote};
use super::words::{self, fold, is_one_of, yes_or_no};
use super::{ListKind, Notes};
use crate::model::Error;

/// Rows above the header are passed over as a title, so none of them may look like one of the list.
pub(super) fn refuse_parts_above(columns: &Columns, titles: &[Row]) -> Result<(), Error> {
    let sized = |row: &&Row| columns.sides().all(|side| number::sizes(row.cell(side.index)).is_some());
    titles.iter().find(sized).map_or(Ok(()), |row| {
        let cause = format!("has sizes but stands above the header, row {}; move or remove it", columns.header.number);
        Err(Error::invalid(format!("row {}", row.number), cause))
    })
}

/// The rows that are to be read, with a note for each other one.
pub(super) fn select<'a>(
    columns: &Columns,
    rows: &'a [Row],
    kind: ListKind,
    separator: u8,
    notes: &mut Notes,
) -> Result<Vec<&'a Row>, Error> {
    let sides = columns.sides().collect();
    let mut selector = Selector { columns, sides, separator: char::from(separator), sums: [0.0; 3], kept: Vec::new() };
    selector.refuse_swallowed_rows(&columns.header)?;
    for row in rows {
        selector.refuse_swallowed_rows(row)?;
        match selector.reason_to_skip(row)? {
            Some(_) if kind == ListKind::Parts && !selector.kept.is_empty() && heads_stock(row) => {
                let cause = "starts a list of stock, whose sheets would be read as parts; move it to a file of its own";
                return Err(Error::invalid(format!("row {}", row.number), cause));
            }
            Some(reason) => notes.on_row(reason, row),
            None => selector.keep(row),
        }
    }
    selector.refuse_shifted_rows()?;
    Ok(selector.kept)
}

fn heads_stock(row: &Row) -> bool {
    let mut filled = row.cells().filter(|cell| !is_blank(cell));
    filled.next().is_some_and(|cell| is_one_of(cell, words::STOCK)) && filled.next().is_none()
}

struct Selector<'a, 'r> {
    columns: &'a Columns,
    sides: Vec<Column>,
    separator: char,
    /// The lengths, widths and quantities so far.
    sums: [f64; 3],
    kept: Vec<&'r Row>,
}

impl<'r> Selector<'_, 'r> {
    fn cell<'c>(&self, row: &'c Row, role: Role) -> &'c str {
        self.columns.get(role).map_or("", |column| row.cell(column.index))
    }

    fn error(&self, row: &Row, column: usize, cause: impl Into<String>) -> Error {
        cell_error(&self.columns.header, row, column, cause)
    }

    /// A stray quote makes one cell of all that follows, whole rows included.
    fn refuse_swallowed_rows(&self, row: &Row) -> Result<(), Error> {
        let like_a_row = |line: &str| {
            let cell = |side: &Column| line.split(self.separator).nth(side.index).map(|cell| cell.trim_matches('"'));
            line.contains(self.separator) && self.sides.iter().all(|side| cell(side).and_then(number::sizes).is_some())
        };
        match row.record.iter().position(|cell| cell.lines().skip(1).any(like_a_row)) {
            Some(column) => {
                Err(self.error(row, column, "opens a quote that takes in the rows below; close or remove it"))
            }
            None => Ok(()),
        }
    }

    fn amounts(&self, row: &Row) -> [Option<f64>; 3] {
        [Role::Length, Role::Width, Role::Quantity]
            .map(|role| Some(number::size(self.cell(row, role))?.number.as_decimal()))
    }

    /// For the length, the width and the quantity: whether the row holds the sum of the rows above.
    fn adds_up(&self, row: &Row) -> [bool; 3] {
        let amounts = self.amounts(row);
        [0, 1, 2].map(|i| amounts[i].is_some_and(|amount| (amount - self.sums[i]).abs() <= 1e-6 * amount))
    }

    fn reason_to_skip(&self, row: &Row) -> Result<Option<&'static str>, Error> {
        const TOTALS: Option<&str> = Some("skipped as totals");
        let sides = || self.sides.iter().map(|side| row.cell(side.index));
        let sized = sides().all(|cell| number::sizes(cell).is_some());
        let (first_column, first) = row.cells().enumerate().find(|(_, cell)| !cell.is_empty()).unwrap_or_default();
        let (name, quantity) = (self.cell(row, Role::Name), self.cell(row, Role::Quantity));
        let label = [first, name].into_iter().find(|cell| is_one_of(cell, words::TOTAL));

        if !sized {
            if self.sides.iter().all(|side| row.cell(side.index) == self.columns.header.cell(side.index)) {
                return Ok(Some("skipped as a repeated header"));
            }
            let has_no_size = !sides().any(|cell| number::sizes(cell).is_some());
            let starts_with_total = fold(first).split(' ').next().is_some_and(|word| words::has(words::TOTAL, word));
            let unnamed_sum = sides().all(is_blank) && name.is_empty() && self.adds_up(row)[2];
            if label.is_some() || unnamed_sum || (has_no_size && starts_with_total) {
                return Ok(TOTALS);
            }
            let remark = row.cells().filter(|cell| !is_blank(cell)).count() == 1
                && !first.starts_with(|c: char| c.is_ascii_digit());
            if has_no_size && (first.starts_with("# ") || remark || (sides().all(is_blank) && is_blank(quantity))) {
                return Ok(Some("skipped as a heading or remark, with no sizes"));
            }
        } else if label.is_some() {
            return if self.adds_up(row).contains(&true) {
                Ok(TOTALS)
            } else {
                let cause = format!("{} reads like totals but does not add up; remove or rename the row", quote(first));
                Err(self.error(row, first_column, cause))
            };
        } else if name.is_empty() && self.kept.len() > 1 && self.adds_up(row) == [true; 3] {
            return Ok(TOTALS);
        }

        if is_one_of(self.cell(row, Role::Kind), words::NOT_SHEET) {
            return Ok(Some("skipped as not sheet material"));
        }
        if let Some(column) = self.columns.get(Role::Enabled) {
            let cell = row.cell(column.index);
            let cause = || format!("{} is neither yes nor no", quote(cell));
            if !yes_or_no(cell).ok_or_else(|| self.error(row, column.index, cause()))? {
                return Ok(Some("skipped as switched off"));
            }
        }
        let none_wanted = number::count(quantity).is_some_and(|count| count.as_decimal() == 0.0);
        Ok((none_wanted && row.len() <= self.columns.header.len()).then_some("skipped for a quantity of 0"))
    }

    fn keep(&mut self, row: &'r Row) {
        for (index, amount) in self.amounts(row).into_iter().enumerate() {
            self.sums[index] += amount.unwrap_or(0.0);
        }
        self.kept.push(row);
    }

    /// An unquoted `562,5` makes two cells and moves the rest along, perhaps only into a column that was empty.
    fn refuse_shifted_rows(&self) -> Result<(), Error> {
        let named = self.columns.header.len();
        let usual = self.kept.iter().map(|row| row.len()).min().unwrap_or(0).max(named);
        let pushed_out = |row: &Row| {
            let odd_one_out = self.separator == ',' && row.len() > usual;
            (named..row.len()).find(|&column| odd_one_out || !row.cell(column).is_empty())
        };
        let Some((row, column)) = self.kept.iter().find_map(|row| Some((row, pushed_out(row)?))) else { return Ok(()) };
        let fix = format!("put quotes round any number or name that holds {:?}", self.separator);
        Err(self.error(row, column, format!("the row has more cells than the header; {fix}")))
    }
}
