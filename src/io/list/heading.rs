//! What the name of a column says that it holds.

use super::table::Row;
use super::words::{self, fold, has, rank};
use super::{ListKind, number};
use crate::model::Unit;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Length,
    Width,
    Height,
    Depth,
    Thickness,
    /// Length and width in one cell.
    Size,
    Name,
    Quantity,
    MinQuantity,
    Material,
    /// Tells sheet parts from hardware and the like.
    Kind,
    Rotate,
    Fixed,
    Grain,
    Enabled,
    Unit,
    Value,
    Cost,
    Trim,
    /// The left, right, bottom or top edge.
    Band(usize),
    /// Banding on no edge in particular.
    SomeBand,
}

impl Role {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Width => "width",
            Self::Height => "height",
            Self::Depth => "depth",
            Self::Thickness => "thickness",
            Self::Size => "length x width",
            Self::Name => "name",
            Self::Quantity => "quantity",
            Self::MinQuantity => "least quantity",
            Self::Material => "material",
            Self::Kind => "kind of material",
            Self::Rotate => "may be turned",
            Self::Fixed => "may not be turned",
            Self::Grain => "grain",
            Self::Enabled => "switched on",
            Self::Unit => "unit",
            Self::Value => "value",
            Self::Cost => "cost",
            Self::Trim => "trim",
            Self::Band(edge) => ["left banding", "right banding", "bottom banding", "top banding"][edge],
            Self::SomeBand => "banding",
        }
    }

    pub fn serves(self, kind: ListKind) -> bool {
        match self {
            Self::Cost | Self::Trim => kind == ListKind::Stock,
            Self::MinQuantity | Self::Rotate | Self::Fixed | Self::Value | Self::Band(_) | Self::SomeBand => {
                kind == ListKind::Parts
            }
            _ => true,
        }
    }

    pub fn holds_sizes(self) -> bool {
        matches!(self, Self::Length | Self::Width | Self::Size | Self::Thickness | Self::Trim | Self::Band(_))
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Column {
    pub index: usize,
    pub role: Role,
    pub unit: Option<Unit>,
    /// It holds sizes with the banding on.
    pub finished: bool,
    /// Of two columns with one role, the lower rank is read.
    pub rank: usize,
}

/// A column's name, taken apart.
struct Heading {
    words: Vec<String>,
    /// The words in brackets, less the unit.
    aside: Vec<String>,
    unit: Option<Unit>,
}

impl Heading {
    fn new(text: &str) -> Self {
        let split = |text: &str| fold(text).split_whitespace().map(String::from).collect::<Vec<_>>();
        let text = &text.chars().map(words::narrow).collect::<String>()[..];
        let (main, aside) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let (aside, after) = aside.rsplit_once([')', ']']).unwrap_or((aside, ""));
        let (mut words, mut aside) = (split(&format!("{main} {after}")), split(aside));
        let mut unit = aside.last().and_then(|word| words::unit(word)).inspect(|_| aside.truncate(aside.len() - 1));
        if unit.is_none() && words.len() > 1 {
            unit = words.last().and_then(|word| words::unit(word)).inspect(|_| words.truncate(words.len() - 1));
        }
        Self { words, aside, unit: unit.or(text.contains(['"', '″', '”']).then_some(Unit::Inch)) }
    }

    /// `Cut length`, `Longueur finie` or `Zuschnittlänge`: the role, its rank, and whether it is a finished size.
    fn as_size(&self) -> Option<(Role, usize, bool)> {
        let (mut cut, mut finished) = (false, false);
        let mut core = Vec::new();
        for word in &self.words {
            let mut rest = word.as_str();
            for (list, flag) in [(words::CUT, &mut cut), (words::FINISHED, &mut finished), (words::FILLER, &mut false)]
            {
                let mut stripped = list.split('|').filter_map(|prefix| rest.strip_prefix(prefix));
                if let Some(tail) =
                    stripped.find(|tail| tail.is_empty() || (tail.len() > 3 && size_role(tail).is_some()))
                {
                    (*flag, rest) = (true, tail);
                }
            }
            core.extend(Some(rest).filter(|rest| !rest.is_empty()));
        }
        cut |= self.aside.iter().any(|word| has(words::CUT, word));
        finished |= self.aside.iter().any(|word| has(words::FINISHED, word));
        // `Length L` and `Length X` say the same thing twice.
        let said_twice = |letter: &str, role| size_role(letter) == Some(role) || ["x", "y", "z"].contains(&letter);
        let role = size_role(&core.join(" ")).or_else(|| match core[..] {
            [name, letter] => size_role(name).filter(|&role| said_twice(letter, role)),
            _ => None,
        })?;
        let qualified = !cut && !finished && self.aside.iter().any(|word| word.len() > 1);
        let rank = if cut { 0 } else { 1 + usize::from(qualified) + 2 * usize::from(finished) };
        Some((role, rank, finished && !cut))
    }

    /// `Top band`, `Edge Length 1`, `Kante vorne` or plain `W2`.
    fn as_band(&self) -> Option<(Role, usize)> {
        let all = || self.words.iter().chain(&self.aside).map(String::as_str);
        let numbered = all().zip(all().skip(1)).find_map(|(side, number)| {
            let second = ["1", "2"].iter().position(|&known| known == number)?;
            let first = [(words::WIDTH, 0), ("a", 0), (words::LENGTH, 2)].iter().find(|(list, _)| has(list, side))?.1;
            Some(first + second)
        });
        let bare = self.words.len() == 2 && self.words[0].len() == 1 && numbered.is_some();
        if !bare && !all().any(|word| has(words::BAND, word)) {
            return None;
        }
        let edge = numbered.or_else(|| words::EDGES.iter().position(|list| all().any(|word| has(list, word))));
        let rank = usize::from(!all().any(|word| has(words::THICKNESS, word)));
        Some((edge.map_or(Role::SomeBand, Role::Band), rank))
    }

    fn as_other(&self) -> Option<(Role, usize)> {
        const LISTS: [(&str, Role); 13] = [
            (words::NAME, Role::Name),
            (words::QUANTITY, Role::Quantity),
            (words::MIN_QUANTITY, Role::MinQuantity),
            (words::MATERIAL, Role::Material),
            (words::KIND, Role::Kind),
            (words::ROTATE, Role::Rotate),
            (words::FIXED, Role::Fixed),
            (words::GRAIN, Role::Grain),
            (words::ENABLED, Role::Enabled),
            (words::UNIT, Role::Unit),
            (words::VALUE, Role::Value),
            (words::COST, Role::Cost),
            (words::TRIM, Role::Trim),
        ];
        let without_currency = self.words.iter().map(String::as_str).filter(|word| !has(words::CURRENCIES, word));
        let phrase = without_currency.collect::<Vec<_>>().join(" ");
        // A price for each square metre is not the price of a sheet.
        let per_size = self.unit.is_some() || self.aside.iter().any(|word| has("m|qm|sq|sqft|sqm|ft|kg", word));
        let (role, rank) = LISTS.iter().find_map(|&(list, role)| Some((role, rank(&phrase, list)?)))?;
        (!(per_size && matches!(role, Role::Cost | Role::Value))).then_some((role, rank))
    }
}

fn size_role(phrase: &str) -> Option<Role> {
    const LISTS: [(&str, Role); 6] = [
        (words::LENGTH, Role::Length),
        (words::WIDTH, Role::Width),
        (words::HEIGHT, Role::Height),
        (words::DEPTH, Role::Depth),
        (words::THICKNESS, Role::Thickness),
        (words::SIZE, Role::Size),
    ];
    LISTS.iter().find(|(list, _)| has(list, phrase)).map(|&(_, role)| role)
}

/// Every column of `header` whose name is known.
pub(super) fn recognise(header: &Row) -> Vec<Column> {
    const MAX_COLUMNS: usize = 1024;
    const MAX_NAME: usize = 200;
    let named =
        || header.cells().take(MAX_COLUMNS).enumerate().filter(|(_, text)| (1..=MAX_NAME).contains(&text.len()));
    let french = named().any(|(_, text)| fold(text).split(' ').any(|word| has(words::FRENCH, word)));
    let capital_l = named().any(|(_, text)| text.split([' ', '(']).next() == Some("L"));
    let column = |(index, text): (usize, &str)| {
        let heading = Heading::new(text);
        let other = || heading.as_other().or_else(|| heading.as_band()).map(|(role, rank)| (role, rank, false));
        let (role, rank, finished) = match heading.as_size().or_else(other)? {
            // French writes L for the length and l for the width.
            (Role::Length, rank, finished) if capital_l && text.split([' ', '(']).next() == Some("l") => {
                (Role::Width, rank, finished)
            }
            (Role::Name, ..) if french && heading.words == ["nombre"] => (Role::Quantity, usize::MAX, false),
            found => found,
        };
        Some(Column { index, role, unit: heading.unit, finished, rank })
    };
    named().filter_map(column).collect()
}

/// If `row` could be a header: how doubtful that is, and how many of its columns are known.
pub(super) fn header_score(row: &Row) -> Option<(u8, usize)> {
    let columns = recognise(row);
    let sides = columns.iter().filter(|c| matches!(c.role, Role::Length | Role::Width | Role::Height | Role::Depth));
    let two_sides = sides.count() >= 2;
    // A title may well say `Length, 2800, Width, 2070` or `Format, A4`.
    let doubt = || 2 * u8::from(row.cells().any(|cell| number::sizes(cell).is_some())) + u8::from(!two_sides);
    (two_sides || columns.iter().any(|column| column.role == Role::Size)).then(|| (doubt(), columns.len()))
}

/// A unit in the name of a column that sizes cannot be converted from.
pub(super) fn unknown_unit(name: &str) -> Option<String> {
    Heading::new(name).aside.into_iter().find(|word| has(words::OTHER_UNITS, word))
}
