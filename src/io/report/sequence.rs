//! What each cut means at the saw: where to set the fence, and which parts come free.

use std::collections::{BTreeMap, HashMap};

use crate::geometry::{Len, from_steps, to_steps};
use crate::model::{Along, Layout, Sheet};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Step {
    /// From the lower or left edge of the piece to the blade. Trim cuts have none.
    pub fence: Option<f64>,
    /// The parts that are finished by this cut, as indices into the job's parts.
    pub frees: Vec<usize>,
}

/// The low and high end of a piece in x, then in y.
type Piece = [[Len; 2]; 2];

/// The pieces on the saw, each found by a cut in either direction.
#[derive(Default)]
struct Pieces(BTreeMap<(usize, [Len; 2], Len), Piece>);

impl Pieces {
    fn keys(piece: Piece) -> [(usize, [Len; 2], Len); 2] {
        [0, 1].map(|across| (across, piece[1 - across], piece[across][0]))
    }

    fn add(&mut self, piece: Piece) {
        self.0.extend(Self::keys(piece).map(|key| (key, piece)));
    }

    /// Takes the piece that a blade from `at` to `end` runs through, over the whole of `span`.
    fn take(&mut self, across: usize, span: [Len; 2], at: Len, end: Len) -> Option<Piece> {
        let (_, &piece) = self.0.range((across, span, Len::MIN)..(across, span, end.max(at + 1))).next_back()?;
        for key in Self::keys(piece) {
            self.0.remove(&key);
        }
        Some(piece)
    }
}

/// One step for each cut of a verified layout.
pub(super) fn steps(sheet: &Sheet, layout: &Layout, kerf: f64) -> Vec<Step> {
    let span = |start: f64, size: f64| [to_steps(start), to_steps(start) + to_steps(size)];
    let parts: HashMap<Piece, usize> =
        layout.placements.iter().map(|p| ([span(p.x, p.length), span(p.y, p.width)], p.part)).collect();
    let [left, right, bottom, top] = sheet.trim().map(to_steps);
    let mut pieces = Pieces::default();
    pieces.add([[left, to_steps(sheet.length) - right], [bottom, to_steps(sheet.width) - top]]);
    let mut step = |cut: &crate::model::Cut| {
        let across = usize::from(cut.along == Along::Length);
        let (at, end) = (to_steps(cut.at), to_steps(cut.at) + to_steps(kerf));
        let piece = pieces.take(across, [to_steps(cut.from), to_steps(cut.to)], at, end)?;
        let [low, high] = piece[across];
        let mut frees = Vec::new();
        for ends in [[low, at], [end, high]].into_iter().filter(|ends| ends[0] < ends[1]) {
            let mut half = piece;
            half[across] = ends;
            frees.extend(parts.get(&half));
            pieces.add(half);
        }
        Some(Step { fence: Some(from_steps((at - low).max(0))), frees })
    };
    layout.cuts.iter().map(|cut| if cut.stage == 0 { None } else { step(cut) }.unwrap_or_default()).collect()
}
