//! Boxes on a drawing, in pixels from its upper left corner, and a record of the places that text has taken.

use std::fmt;
use std::ops::Range;

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    pub fn around((x, y): (f64, f64), width: f64, height: f64) -> Self {
        Self { x: x - width / 2.0, y: y - height / 2.0, width, height }
    }

    pub fn centre(self) -> (f64, f64) {
        (self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(self) -> f64 {
        self.y + self.height
    }

    pub fn inset(self, margin: f64) -> Self {
        Self::around(self.centre(), self.width - 2.0 * margin, self.height - 2.0 * margin)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.x < other.right() && other.x < self.right() && self.y < other.bottom() && other.y < self.bottom()
    }
}

/// The attributes of an SVG `rect`.
impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#, self.x, self.y, self.width, self.height)
    }
}

/// The cells of a fine grid that already hold text.
pub(super) struct Taken {
    area: Frame,
    columns: usize,
    cells: Vec<bool>,
}

impl Taken {
    const CELL: f64 = 2.0;

    pub fn new(area: Frame) -> Self {
        let [columns, rows] = [area.width, area.height].map(|size| (size / Self::CELL) as usize + 1);
        Self { area, columns, cells: vec![false; columns * rows] }
    }

    /// The cells under `frame`, row by row.
    fn runs(&self, frame: Frame) -> impl Iterator<Item = Range<usize>> + use<> {
        let cell = |from_edge: f64, cells: usize| ((from_edge / Self::CELL).round() as usize).min(cells);
        let (columns, rows) = (self.columns, self.cells.len() / self.columns);
        let [left, right] = [frame.x, frame.right()].map(|x| cell(x - self.area.x, columns));
        let [top, bottom] = [frame.y, frame.bottom()].map(|y| cell(y - self.area.y, rows));
        (top..bottom).map(move |row| row * columns + left..row * columns + right)
    }

    pub fn take(&mut self, frame: Frame) {
        self.runs(frame).for_each(|run| self.cells[run].fill(true));
    }

    pub fn is_free(&self, frame: Frame) -> bool {
        !self.runs(frame).any(|run| self.cells[run].contains(&true))
    }
}
