//! The sheets that an attempt works on. The rest of the cutting stays frozen.

use crate::geometry::{Len, X, Y};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::cut::Layout;
use crate::solve::order::cutting::Cutting;
use crate::solve::order::model::{Offer, Order};
use crate::solve::order::pack::{End, Task};
use crate::solve::order::pattern::Run;

/// Of one attempt. More would each be visited too seldom.
pub(super) const MOST_SHEETS: usize = 80;
const MOST_PIECES: usize = 100_000;
/// The range of shares of a sheet by which an attempt tries to enlarge the remnant.
const LEAPS: [f64; 2] = [0.002, 0.15];

#[derive(Clone)]
pub(super) struct Sheet {
    pub sheet_type: usize,
    pub layout: Layout,
    /// Its entry among the order's pinned sheets.
    pub pinned: Option<usize>,
    pub end: Option<End>,
}

impl Sheet {
    pub fn empty(sheet_type: usize) -> Self {
        Self { sheet_type, layout: Layout::default(), pinned: None, end: None }
    }

    pub fn pins<'a>(&self, order: &'a Order) -> &'a [Piece] {
        self.pinned.map_or(&[], |pinned| &order.pinned[pinned].pieces)
    }

    pub fn movable<'a>(&'a self, order: &'a Order) -> impl Iterator<Item = &'a Piece> {
        let pins = self.pins(order);
        self.layout.pieces().iter().filter(move |piece| !pins.contains(piece))
    }

    pub fn task<'a>(&'a self, order: &'a Order, offers: &'a [Offer], cutoff: f64) -> Task<'a> {
        Task {
            pins: self.pins(order),
            end: self.end,
            ..Task::new(self.sheet_type, self.layout.pieces(), offers, cutoff)
        }
    }
}

/// Where sheets cost less if they are cut alike: a full book, or the height of some run.
pub(super) fn draw_height(order: &Order, start: &Cutting, random: &mut Random) -> u32 {
    let run = start.runs.get(random.below(start.runs.len())).filter(|_| order.has_setup_costs());
    run.map_or(1, |run| run.usual_height(order))
}

/// Takes sheets out of the runs, `height` at a time: all of a small cutting, or else a sample. Returns the runs that are
/// left, and the sheets with the emptiest last.
pub(super) fn thaw(order: &Order, start: &Cutting, height: u32, random: &mut Random) -> (Vec<Run>, Vec<Sheet>) {
    let pieces_each = start.pieces() / start.runs.len().max(1) + 1;
    let takes_all = start.sheets() <= MOST_SHEETS as u64 * u64::from(height) && random.chance(0.9);
    let most =
        if takes_all { MOST_SHEETS } else { random.between(8.0, 60.0) as usize }.min(2 + MOST_PIECES / pieces_each);
    let may_thaw = |run: &Run| run.pattern.is_editable(order) && run.may_give(order, height);
    let (mut open, mut frozen): (Vec<Run>, Vec<Run>) = start.unpinned_runs().into_iter().partition(may_thaw);
    let sheet_of = |run: &Run, pinned| Sheet {
        sheet_type: run.pattern.sheet_type,
        layout: run.pattern.layout.clone(),
        pinned,
        end: None,
    };
    let mut sheets = Vec::new();
    let mut next = open.len().checked_sub(1);
    while let Some(at) = next.filter(|_| sheets.len() < most) {
        sheets.push(sheet_of(&open[at], None));
        open[at].repeat -= height;
        if open[at].repeat < height {
            frozen.push(open.swap_remove(at));
        }
        // Of a few, the emptiest has the most to give.
        let draws = (0..1 + random.below(3)).map(|_| random.below(open.len())).filter(|&at| at < open.len());
        next = draws.min_by(|&a, &b| open[a].pattern.covered.total_cmp(&open[b].pattern.covered));
    }
    let share = most as f64 / order.pinned.len() as f64;
    for (pinned, run) in start.pinned_runs().into_iter().enumerate() {
        let has_its_pins = order.pinned[pinned].pieces.iter().all(|pin| run.pattern.pieces().contains(pin));
        if height == 1 && has_its_pins && run.pattern.is_editable(order) && random.chance(share) {
            sheets.push(sheet_of(&run, Some(pinned)));
        } else {
            frozen.push(run);
        }
    }
    frozen.append(&mut open);
    sheets.reverse();
    (frozen, sheets)
}

/// An end of a sheet that is worth keeping, and larger than the area that is `kept` now.
pub(super) fn draw_end(order: &Order, sheet_type: usize, kept: f64, random: &mut Random) -> Option<End> {
    let blank = order.sheet_types[sheet_type].blank.as_ref()?;
    let axes = order.saw.as_ref().map_or(&[X, Y][..], |saw| saw.first_axes);
    let axis = axes[random.below(axes.len())];
    let across = blank.size[1 - axis];
    let as_large = (kept / (across - blank.kerf) as f64) as Len + blank.kerf;
    let leap = (blank.size[axis] as f64 * random.between(LEAPS[0], LEAPS[1])) as Len + 1;
    let [shorter, longer] = blank.min_offcut;
    let at = blank.size[axis] - (as_large + leap).max(if across >= longer { shorter } else { longer });
    (at > 0).then_some(End { axis, at })
}
