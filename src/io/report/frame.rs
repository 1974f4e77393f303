//! Boxes on a drawing, in pixels from its upper left corner, and a record of the places that text has taken.

use std::collections::HashSet;
use std::fmt;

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
#[derive(Default)]
pub(super) struct Taken(HashSet<(i32, i32)>);

impl Taken {
    fn cells(frame: Frame) -> impl Iterator<Item = (i32, i32)> {
        let cells = |from: f64, to: f64| (from / 2.0).round() as i32..=((to / 2.0).round() as i32 - 1);
        cells(frame.x, frame.right()).flat_map(move |x| cells(frame.y, frame.bottom()).map(move |y| (x, y)))
    }

    pub fn take(&mut self, frame: Frame) {
        self.0.extend(Self::cells(frame));
    }

    pub fn is_free(&self, frame: Frame) -> bool {
        !Self::cells(frame).any(|cell| self.0.contains(&cell))
    }
}
