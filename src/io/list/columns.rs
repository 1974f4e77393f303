//! Which column holds what, going by the header row.

use super::heading::{Column, Role, recognise, unknown_unit};
use super::table::{Row, cell_error, is_blank, letter, quote};
use super::words::{self, fold};
use super::{ListKind, number};
use crate::model::Error;

pub(super) struct Columns {
    pub header: Row,
    /// One column for each role that is read.
    pub read: Vec<Column>,
    /// The thickness comes from a column with another name, such as Height.
    pub thickness_is_inferred: bool,
}

impl Columns {
    pub fn new(header: Row, rows: &[Row], kind: ListKind) -> Result<Self, Error> {
        let mut found = recognise(&header);
        found.retain(|column| column.role.serves(kind));
        found.sort_by_key(|column| column.rank);
        let mut columns = Self { header, read: Vec::new(), thickness_is_inferred: false };
        for column in found {
            match columns.get(column.role) {
                None => columns.read.push(column),
                Some(first) => columns.refuse_twins(first, column, rows)?,
            }
        }
        columns.choose_sides()?;
        columns.find_quantity(rows);
        columns.refuse_other_units()?;
        columns.read.sort_by_key(|column| column.index);
        Ok(columns)
    }

    pub fn get(&self, role: Role) -> Option<Column> {
        self.read.iter().copied().find(|column| column.role == role)
    }

    /// The length and the width, or the one column with both.
    pub fn sides(&self) -> impl Iterator<Item = Column> {
        [Role::Length, Role::Width, Role::Size].into_iter().filter_map(|role| self.get(role))
    }

    fn error(&self, column: usize, cause: impl Into<String>) -> Error {
        cell_error(&self.header, &self.header, column, cause)
    }

    /// Two columns with equal claim to a role are harmless only if they agree.
    fn refuse_twins(&self, first: Column, second: Column, rows: &[Row]) -> Result<(), Error> {
        let same_name = fold(self.header.cell(first.index)) == fold(self.header.cell(second.index));
        let rivals = match first.role {
            Role::Name | Role::Kind | Role::Unit | Role::Band(_) | Role::SomeBand => false,
            // One size in two units is given twice, not ambiguous.
            _ if first.unit.is_some() && second.unit.is_some() && first.unit != second.unit => false,
            _ => first.rank == second.rank && (same_name || first.role.holds_sizes()),
        };
        if rivals && rows.iter().any(|row| row.cell(first.index) != row.cell(second.index)) {
            let (other, role) = (letter(first.index), first.role.describe());
            return Err(self.error(second.index, format!("column {other} also gives the {role}; rename one of them")));
        }
        Ok(())
    }

    /// Leaves a length and a width, or one column with both, and perhaps a thickness.
    fn choose_sides(&mut self) -> Result<(), Error> {
        use Role::{Depth, Height, Length, Size, Thickness, Width};
        let sides: Vec<Role> = [Length, Width, Height, Depth].into_iter().filter(|&r| self.get(r).is_some()).collect();
        let new_roles: &[Role] = match sides[..] {
            [Length, Width, _] if self.get(Thickness).is_none() => &[Length, Width, Thickness],
            [Length, Width, ..] | [_, _] => &[Length, Width],
            [] | [_] if self.get(Size).is_some() => &[],
            _ => {
                let cause = "cannot tell which two columns are the sides; name them Length and Width";
                return Err(Error::invalid(format!("row {}", self.header.number), cause));
            }
        };
        self.thickness_is_inferred = new_roles.contains(&Thickness);
        self.read.retain_mut(|column| match sides.iter().position(|&side| side == column.role) {
            Some(side) => new_roles.get(side).map(|&role| column.role = role).is_some(),
            None => column.role != Size || new_roles.is_empty(),
        });
        Ok(())
    }

    fn find_quantity(&mut self, rows: &[Row]) {
        let counts = |index: usize| {
            words::is_one_of(self.header.cell(index), words::MAYBE_QUANTITY)
                && rows.iter().take(100).any(|row| number::count(row.cell(index)).is_some())
        };
        if let Some(index) = (0..self.header.len()).find(|&index| self.get(Role::Quantity).is_none() && counts(index)) {
            self.read.retain(|column| column.index != index);
            self.read.push(Column { index, role: Role::Quantity, unit: None, finished: false, rank: 0 });
        }
    }

    fn refuse_other_units(&self) -> Result<(), Error> {
        for column in self.read.iter().filter(|column| column.role.holds_sizes()) {
            if let Some(unit) = unknown_unit(self.header.cell(column.index)) {
                return Err(self.error(column.index, format!("the unit {unit} is not known; use mm, cm, m, in or ft")));
            }
        }
        Ok(())
    }

    /// Takes the units from a second header row, if `row` is one.
    pub fn take_units_from(&mut self, row: &Row) -> bool {
        let unit = |column: &Column| words::unit_in_cell(row.cell(column.index));
        let holds_units = self.sides().all(|side| unit(&side).is_some());
        for column in self.read.iter_mut().filter(|column| holds_units && column.role.holds_sizes()) {
            column.unit = unit(column).or(column.unit);
        }
        holds_units
    }

    /// Costs and values are given for all or for none.
    pub fn refuse_gaps_in_prices(&self, rows: &[&Row]) -> Result<(), Error> {
        let Some(column) = self.get(Role::Cost).or(self.get(Role::Value)) else { return Ok(()) };
        let blank = |row: &&&Row| is_blank(row.cell(column.index));
        match rows.iter().find(blank).filter(|_| !rows.iter().all(|row| blank(&row))) {
            Some(row) => {
                Err(cell_error(&self.header, row, column.index, "is empty; fill it in on every row or on none"))
            }
            None => Ok(()),
        }
    }

    /// The named columns that are not read.
    fn unread(&self) -> impl Iterator<Item = usize> {
        let is_read = |index| self.read.iter().any(|column| column.index == index && column.role != Role::SomeBand);
        (0..self.header.len()).filter(move |&index| !self.header.cell(index).is_empty() && !is_read(index))
    }

    /// Without a quantity every part is cut once, which would be a silent fault if it only has an unknown name.
    pub fn refuse_hidden_quantity(&self, rows: &[&Row]) -> Result<(), Error> {
        let known = recognise(&self.header);
        let unknown = |&index: &usize| {
            let name = fold(self.header.cell(index));
            let priced = name.split(' ').any(|word| words::has(words::COST, word));
            known.iter().all(|column| column.index != index) && !priced && !words::has(words::NUMBERING, &name)
        };
        let looks_like_counts = |&index: &usize| {
            let small = |row: &&Row| row.cell(index).parse::<u32>().ok().filter(|&count| count < 1000);
            rows.iter().map(small).collect::<Option<Vec<_>>>().is_some_and(|counts| {
                let numbers_the_rows = counts.len() > 1 && counts.windows(2).all(|pair| pair[1] == pair[0] + 1);
                !numbers_the_rows && counts.iter().any(|&count| count != 1)
            })
        };
        match self.unread().filter(|_| self.get(Role::Quantity).is_none()).filter(unknown).find(looks_like_counts) {
            Some(index) => {
                Err(self.error(index, "may hold quantities; name it Quantity, or add a column of that name"))
            }
            None => Ok(()),
        }
    }

    /// What was read from which column, and what was not.
    pub fn describe(&self) -> Vec<String> {
        let name = |index: usize| format!("{} {}", letter(index), quote(self.header.cell(index)));
        let read = self.read.iter().filter(|column| column.role != Role::SomeBand);
        let mut lines: Vec<String> = read.map(|c| format!("column {}: {}", name(c.index), c.role.describe())).collect();
        let unread: Vec<String> = self.unread().take(50).map(name).collect();
        if !unread.is_empty() {
            lines.push(format!("not read: {}", unread.join(", ")));
        }
        lines
    }
}
