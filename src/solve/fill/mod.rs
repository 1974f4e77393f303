//! Exact fills: layouts for pieces whose area is that of their sheets, or very nearly.
//!
//! The other searches rank layouts by the area that they cover, which says nothing about how near one is to having no
//! waste at all. These allow none beyond the slack, and rank by how well what is left still fits together.
//! [`agglomeration`] works bottom-up, and finds the one layout of pieces that were cut from the sheets. [`skyline`] needs
//! free cuts, and finds one of the many layouts that coarse sizes allow. Neither proves anything by failing.

mod agglomeration;
mod shortlist;
mod skyline;
#[cfg(test)]
mod tests;

use crate::geometry::{Size, exact_area, fits_within, turned};
use crate::solve::core::instance::{Instance, Item};
use crate::solve::core::random::Random;
use crate::solve::cut::Layout;
use crate::solve::runtime::control::{Halt, Meter};
use agglomeration::Agglomeration;
use skyline::SkylineSearch;

/// The narrowest beam takes work that grows with the cube of the pieces, and about 20 million units for this many.
pub(crate) const MOST_PIECES: u64 = 500;
/// Areas that only nearly agree often do so by chance, so the first beam must be cheaper.
const MOST_PIECES_IF_INEXACT: u64 = 200;
/// The share of the pieces' area by which that of the sheets may differ. With more, the other searches do as well.
const MOST_SLACK: f64 = 0.01;

/// How nearly the area of some sheets is that of the pieces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tightness {
    Exact,
    Near,
    Loose,
}

/// One copy of an item.
#[derive(Debug, Clone, Copy)]
struct Tile {
    item: usize,
    size: Size,
    turns: bool,
}

impl Tile {
    fn fits(&self, room: Size) -> bool {
        fits_within(self.size, room) || self.turns && fits_within(turned(self.size), room)
    }
}

/// The pieces to be laid out, with alike ones next to each other.
#[derive(Debug, Clone)]
pub(crate) struct Tiles {
    tiles: Vec<Tile>,
    pub area: i128,
}

impl Tiles {
    /// So many `copies` of each of the `items`; `None` if that makes none, or too many.
    pub fn new(items: &[Item], copies: impl Fn(&Item) -> u32) -> Option<Self> {
        let count: u64 = items.iter().map(|item| u64::from(copies(item))).sum();
        if !(1..=MOST_PIECES).contains(&count) {
            return None;
        }
        let copies_of = |(index, item): (usize, &Item)| {
            std::iter::repeat_n(Tile { item: index, size: item.size, turns: item.turns }, copies(item) as usize)
        };
        let tiles: Vec<Tile> = items.iter().enumerate().flat_map(copies_of).collect();
        Some(Self { area: tiles.iter().map(|tile| exact_area(tile.size)).sum(), tiles })
    }

    pub fn count(&self) -> usize {
        self.tiles.len()
    }

    /// The item of each.
    pub fn items(&self) -> impl Iterator<Item = usize> {
        self.tiles.iter().map(|tile| tile.item)
    }

    /// By how much the area of the sheets may differ from theirs.
    pub fn most_slack(&self) -> i128 {
        if self.count() as u64 <= MOST_PIECES_IF_INEXACT { (MOST_SLACK * self.area as f64) as i128 } else { 0 }
    }

    pub fn tightness(&self, sheet_area: i128) -> Tightness {
        match (sheet_area - self.area).abs() {
            0 => Tightness::Exact,
            slack if slack <= self.most_slack() => Tightness::Near,
            _ => Tightness::Loose,
        }
    }

    /// The side of a square with their mean area.
    fn typical_side(&self) -> f64 {
        (self.area as f64 / self.count() as f64).sqrt()
    }
}

/// Place all the `tiles` on the `sheets`. Where the tiles have the larger area, cover the sheets with some of them.
#[derive(Debug, Clone)]
pub(crate) struct Puzzle {
    pub tiles: Tiles,
    /// They have no defects.
    pub sheets: Vec<Size>,
    /// Otherwise guillotine cuts, in any number of stages.
    pub free_cuts: bool,
}

impl Puzzle {
    /// For every copy of every item; `None` unless their area is near that of the sheet.
    pub fn of_sheet(instance: &Instance, free_cuts: bool) -> Option<Self> {
        let tiles = Tiles::new(&instance.items, |item| item.most).filter(|_| instance.defects.is_empty())?;
        let puzzle = Self { tiles, sheets: vec![instance.size], free_cuts };
        (puzzle.tightness() != Tightness::Loose).then_some(puzzle)
    }

    pub fn tightness(&self) -> Tightness {
        self.tiles.tightness(self.sheet_area())
    }

    fn sheet_area(&self) -> i128 {
        self.sheets.iter().copied().map(exact_area).sum()
    }

    /// The area that may be wasted; if negative, that of the tiles that stay out.
    fn slack(&self) -> f64 {
        (self.sheet_area() - self.tiles.area) as f64
    }
}

/// Both searches for one puzzle.
pub(crate) struct Filler {
    puzzle: Puzzle,
    agglomeration: Agglomeration,
    skyline: SkylineSearch,
}

impl Filler {
    pub fn new(puzzle: Puzzle) -> Self {
        Self { puzzle, agglomeration: Agglomeration::default(), skyline: SkylineSearch::default() }
    }

    /// What its runs have taken together.
    pub fn work(&self) -> u64 {
        self.agglomeration.work() + self.skyline.work
    }

    /// Its work for each unit of the agglomeration's. The coarser the sizes, the more layouts there are for it to find.
    fn skyline_share(&self) -> f64 {
        /// With such a typical side, the two solve equally many puzzles.
        const EVEN_SIDE: f64 = 22.0;
        if self.puzzle.free_cuts {
            (EVEN_SIDE / self.puzzle.tiles.typical_side()).powi(2).clamp(0.25, 4.0)
        } else {
            0.0
        }
    }

    /// Goes on for about `work`. A solution has a layout for each sheet, which is a cut tree unless cuts are free.
    pub fn run(&mut self, work: u64, random: &mut Random, meter: &mut Meter) -> Result<Option<Vec<Layout>>, Halt> {
        let end = meter.work() + work;
        let skyline_share = self.skyline_share();
        loop {
            let solution = if (self.skyline.work as f64) < skyline_share * self.agglomeration.work() as f64 {
                self.skyline.step(&self.puzzle, random, meter)?
            } else {
                self.agglomeration.step(&self.puzzle, random, meter)?
            };
            if solution.is_some() || meter.work() >= end {
                return Ok(solution);
            }
        }
    }
}
