//! Reads the cuts off a cut tree, in the order of sawing.
//!
//! A piece gets all its parallel cuts in one run, so it is turned once. Its strips are then finished one after the other.
//! A run goes from the origin outwards. Only where that breaks a limit are the strips first parted and then trimmed.

use super::offcuts::{self, Leftover};
use super::outline::Outline;
use super::sawyer::{Sawyer, Side, Workpiece, gap_to_edge};
use super::spans::Row;
use super::{Blank, CutTree, Holds, Keep, SawRules, Sawing, Span};
use crate::geometry::Len;

/// A strip of the tree, and where its row is to cut it.
#[derive(Clone, Copy)]
struct Slot {
    strip: usize,
    span: Span,
    parts: usize,
}

/// A strip of the tree that has been cut free, and is still to be finished.
struct Waiting {
    strip: usize,
    piece: Workpiece,
    /// The axis that its own strips divide.
    axis: usize,
}

/// `None` if the tree breaks a rule, or does not describe its pieces.
pub(super) fn replay(rules: &SawRules, blank: &Blank, tree: &CutTree, keep: Keep) -> Option<Sawing> {
    let first_axis = tree.first_axis();
    if !rules.first_axes.contains(&first_axis) && (rules.max_stages.is_some() || !rules.stage_limits.is_empty()) {
        return None;
    }
    // Without limits, a tree that starts the other way only leaves the first stage empty.
    let stage_one_axis = if rules.first_axes.contains(&first_axis) { first_axis } else { 1 - first_axis };
    let outline = Outline::new(rules, tree)?;
    let (mut sawyer, sheet) = Sawyer::new(rules, blank, stage_one_axis, tree.pieces().len());
    let mut waiting = vec![Waiting { strip: Outline::SHEET, piece: sheet, axis: first_axis }];
    let mut leftovers = Vec::new();
    let mut strips = Vec::new();
    let mut spans = Vec::new();
    while let Some(Waiting { strip, piece, axis }) = waiting.pop() {
        let contents = outline.contents(strip);
        let mut may_be_cut = true;
        match contents.holds {
            Holds::Piece => sawyer.free(piece, contents.held, axis)?,
            Holds::Waste => {
                sawyer.discard(piece)?;
                may_be_cut = false;
            }
            Holds::Strips => {
                strips.clear();
                strips.extend(outline.children(strip));
                let keeps_all = keep == Keep::All;
                let row =
                    Row { rules, blank, outline: &outline, region: piece.region, axis, strips: &strips, keeps_all };
                let first = waiting.len();
                cut_row(&mut sawyer, &row, piece, &mut spans, &mut waiting)?;
                waiting[first..].reverse();
            }
        }
        let place = sawyer.cuts.len();
        leftovers.extend(sawyer.leftovers.drain(..).map(|piece| Leftover { piece, place, may_be_cut }));
    }
    Some(offcuts::with_offcuts(sawyer, stage_one_axis, leftovers, keep))
}

/// Cuts `piece` into the strips of `row`, and adds those to `waiting`.
fn cut_row(
    sawyer: &mut Sawyer,
    row: &Row,
    piece: Workpiece,
    spans: &mut Vec<Span>,
    waiting: &mut Vec<Waiting>,
) -> Option<()> {
    let first = waiting.len();
    let mut attempt = |spans: &[Span], outwards: bool| {
        let slot = |(&strip, &span): (&usize, &Span)| Slot { strip, span, parts: row.outline.contents(strip).parts };
        let slots: Vec<Slot> = row.strips.iter().zip(spans).map(slot).collect();
        waiting.truncate(first);
        sawyer.attempt(|sawyer| {
            let mut run = Run { sawyer, axis: row.axis, waiting };
            if outwards { run.outwards(piece, &slots) } else { run.parted_first(piece, &slots) }
        })
    };
    row.tight_spans(spans);
    attempt(spans, true).or_else(|| attempt(spans, false)).or_else(|| {
        row.wide_spans(spans);
        attempt(spans, false)
    })
}

/// The parallel cuts of one piece.
struct Run<'a, 'b> {
    sawyer: &'a mut Sawyer<'b>,
    axis: usize,
    waiting: &'a mut Vec<Waiting>,
}

impl Run<'_, '_> {
    fn put_aside(&mut self, slot: &Slot, piece: Workpiece) {
        self.waiting.push(Waiting { strip: slot.strip, piece, axis: 1 - self.axis });
    }

    /// Takes one strip after the other off the near edge.
    fn outwards(&mut self, mut rest: Workpiece, slots: &[Slot]) -> Option<()> {
        if slots.is_empty() {
            return self.sawyer.discard(rest);
        }
        for (index, slot) in slots.iter().enumerate() {
            if self.sawyer.rules.is_dust(rest.rect().size()) {
                return (rest.region.parts == 0).then_some(());
            }
            let mut piece = self.sawyer.take_off(rest, self.axis, Side::Near, slot.span.low)?;
            if let Some(next) = slots.get(index + 1) {
                // A strip that is too narrow to hold comes off with the waste behind it.
                let too_narrow = slot.parts > 0 && slot.span.high - slot.span.low < self.sawyer.rules.min_strip;
                let at = if too_narrow { next.span.low } else { slot.span.high };
                [piece, rest] = self.sawyer.cut(piece, self.axis, at, slot.parts)?;
            }
            piece = self.sawyer.take_off(piece, self.axis, Side::Far, slot.span.high)?;
            self.put_aside(slot, piece);
        }
        Some(())
    }

    /// Parts the strips that hold parts with one cut between each two, and trims each when it has come off.
    ///
    /// No order of the same cuts is better: it leaves each strip the widest piece, and the fewest cuts that count.
    fn parted_first(&mut self, mut rest: Workpiece, slots: &[Slot]) -> Option<()> {
        let holding: Vec<usize> = (0..slots.len()).filter(|&index| slots[index].parts > 0).collect();
        let partings = self.partings(&rest, slots, &holding)?;
        let mut first = 0;
        for (place, &index) in holding.iter().enumerate() {
            let slot = &slots[index];
            let mut piece = rest;
            let mut end = slots.len();
            if let Some(&at) = partings.get(place) {
                [piece, rest] = self.sawyer.cut(rest, self.axis, at, slot.parts)?;
                end = slots.partition_point(|slot| slot.span.high <= at);
            }
            piece = self.trim(piece, Side::Near, slot.span.low, &slots[first..index])?;
            let own = self.waiting.len();
            piece = self.trim(piece, Side::Far, slot.span.high, &slots[index + 1..end])?;
            self.waiting.insert(own, Waiting { strip: slot.strip, piece, axis: 1 - self.axis });
            first = end;
        }
        Some(())
    }

    /// Removes all on one `side` of `at`, where only the empty strips `beside` lie, with one cut that counts.
    fn trim(&mut self, piece: Workpiece, side: Side, at: Len, beside: &[Slot]) -> Option<Workpiece> {
        let is_free = !self.sawyer.rules.counts(piece.region.parts);
        if beside.is_empty() && (is_free || gap_to_edge(&piece.rect(), self.axis, side, at) <= 0) {
            return self.sawyer.take_off(piece, self.axis, side, at);
        }
        let [kept, waste] = self.sawyer.detach(piece, self.axis, side, at)?;
        self.outwards(waste, beside)?;
        Some(kept)
    }

    /// Where to part each two neighbours of `holding`: at one of the edges between them, so that every piece is wide
    /// enough and the fewest trims count. A dynamic programme over the gaps.
    fn partings(&self, piece: &Workpiece, slots: &[Slot], holding: &[usize]) -> Option<Vec<Len>> {
        struct Choice {
            at: Len,
            counted: usize,
            /// Its place among the choices of the gap before.
            before: usize,
        }
        let rules = self.sawyer.rules;
        let least = if holding.len() > 1 { rules.min_strip } else { 0 };
        let mut gaps = vec![vec![Choice { at: piece.rect().low[self.axis], counted: 0, before: 0 }]];
        for (place, &index) in holding.iter().enumerate() {
            let Slot { span, parts, .. } = slots[index];
            let mut edges = vec![piece.rect().high[self.axis]];
            if let Some(&next) = holding.get(place + 1) {
                edges = slots[index..=next].windows(2).flat_map(|two| [two[0].span.high, two[1].span.low]).collect();
                edges.dedup();
            }
            let choice = |at: Len| {
                let earlier = gaps[place].iter().enumerate().filter(|(_, start)| at - start.at >= least);
                let choices = earlier.map(|(before, start)| {
                    let trims = usize::from(start.at < span.low) + usize::from(span.high < at);
                    Choice { at, counted: start.counted + if rules.counts(parts) { trims } else { 0 }, before }
                });
                choices.min_by_key(|choice| choice.counted)
            };
            let choices = edges.into_iter().filter_map(choice).collect();
            gaps.push(choices);
        }
        let mut chosen = gaps.pop()?.first().filter(|_| !holding.is_empty())?.before;
        let mut partings = Vec::new();
        for choices in gaps[1..].iter().rev() {
            partings.push(choices[chosen].at);
            chosen = choices[chosen].before;
        }
        partings.reverse();
        Some(partings)
    }
}
