//! What the gaps of a three-stage sheet cost.
//!
//! A sheet takes a cut for each piece but one, and another for each gap: beside a piece in its stack, above a stack in its
//! strip, at the end of a strip, and above the last strip. A gap that is large enough is an offcut. So the price of a
//! layout is a sum over its gaps, and a move need only price the strips that it changes.

use super::units::{HEIGHT, LENGTH, Shape, Stack, Units};
use crate::geometry::{Len, Size, area, fits_within, turned};
use crate::solve::order::model::Order;
use crate::solve::order::pack::Limits;

/// The price of what breaks a rule.
pub(super) const FORBIDDEN: f64 = f64::INFINITY;

/// For one sheet, and all that are cut alike. Sizes are in the frame of its strips.
#[derive(Clone)]
pub(super) struct Tariff {
    /// Where pieces may lie.
    pub room: Size,
    /// Where the gaps end.
    edge: Size,
    kerf: Len,
    /// A narrower gap must be ground away.
    min_waste: Len,
    min_offcut: Size,
    pub cut: f64,
    /// What a unit of true area earns in the gap above the last strip, and in any other.
    end_credit: f64,
    credit: f64,
    pub hope: Hope,
    /// Of the sheet with no piece. It saves its price and its trim cuts, and has no piece that takes no cut.
    unused: f64,
    /// One if the cut behind the last strip of a stage counts against its limit.
    last_cut: u32,
}

/// What a gap may earn from the extras that are not placed. It draws the waste together until they fit.
#[derive(Clone, Copy, Default)]
pub(super) struct Hope {
    /// The shorter side first.
    pub least: Size,
    /// For each unit of area.
    pub rate: f64,
}

/// A strip as a tariff sees it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Measure {
    pub size: Size,
    pub price: f64,
}

/// How a sheet is used.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub sheet_type: usize,
    /// The axis that its first stage divides.
    pub across: usize,
    /// So many are cut alike.
    pub repeat: u32,
    pub has_remnant: bool,
}

impl Tariff {
    /// A cut costs at least `token_cut`. `None` if the sheets have no gate, and so no prices.
    pub fn new(order: &Order, usage: Usage, token_cut: f64) -> Option<Self> {
        let sheet = &order.sheet_types[usage.sheet_type];
        let blank = sheet.blank.as_ref()?;
        let framed = |size: Size| if usage.across == HEIGHT { size } else { turned(size) };
        let credit = sheet.credit_rate * f64::from(usage.repeat);
        let cycles = f64::from(sheet.cycles(usage.repeat));
        let cut = (order.objective.cut_cost * cycles).max(token_cut);
        Some(Self {
            room: framed(sheet.room),
            edge: framed(blank.size),
            kerf: blank.kerf,
            min_waste: order.saw.as_ref().map_or(0, |saw| saw.min_waste),
            min_offcut: blank.min_offcut,
            cut,
            end_credit: if order.objective.remnant && !usage.has_remnant { 0.0 } else { credit },
            credit: if order.objective.remnant { 0.0 } else { credit },
            hope: Hope::default(),
            unused: cut * (1.0 - f64::from(blank.trim_cuts)) - order.outlay(usage.sheet_type, usage.repeat),
            last_cut: order.saw.as_ref().is_some_and(|saw| !saw.trimming_cuts).into(),
        })
    }

    /// The same for a sheet whose price is not saved if it stays empty.
    pub fn paid(&self) -> Self {
        Self { unused: -self.credit * area(self.edge.map(|side| side - self.kerf)), ..*self }
    }

    #[inline]
    fn admits(&self, limits: &Limits, stage: u32, strips: u32) -> bool {
        strips + self.last_cut <= limits.of(stage).most_strips
    }

    /// Of a gap that is so `wide`, along a cut of this `span`.
    #[inline]
    fn gap(&self, limits: &Limits, wide: Len, span: Len, credit: f64) -> f64 {
        if wide <= self.kerf {
            return if wide == 0 { 0.0 } else { self.cut };
        }
        if wide < self.min_waste {
            let passes = (wide + self.kerf - 1) / self.kerf.max(1);
            return if limits.is_sliver(wide) { FORBIDDEN } else { self.cut * passes as f64 };
        }
        let sides = [wide.min(span), wide.max(span)];
        let credit = if fits_within(self.min_offcut, sides) { credit } else { 0.0 };
        let hope = if fits_within(self.hope.least, sides) { self.hope.rate } else { 0.0 };
        self.cut - if credit > hope { credit } else { hope } * area([wide - self.kerf, span - self.kerf])
    }

    /// Of a gap along the `side` of a block or of any other piece. Each of its `strips` is trimmed alone.
    #[inline]
    fn trim(&self, limits: &Limits, wide: Len, side: Len, strips: u8) -> f64 {
        let span = if strips > 1 { side / Len::from(strips) } else { side };
        f64::from(strips) * self.gap(limits, wide, span, self.credit)
    }

    /// Of all that lies above so many `strips` of this `height` together.
    #[inline]
    pub fn top(&self, limits: &Limits, strips: usize, height: Len) -> f64 {
        match strips {
            0 => self.unused,
            _ if height > self.room[HEIGHT] || !self.admits(limits, 1, strips as u32) => FORBIDDEN,
            _ => self.gap(limits, self.edge[HEIGHT] - height, self.edge[LENGTH], self.end_credit),
        }
    }

    /// Of a strip with these `stacks`, which are so `high` at most.
    #[inline]
    pub fn strip<'a>(
        &self,
        units: &Units,
        limits: &Limits,
        stacks: impl Iterator<Item = &'a Stack>,
        high: Len,
    ) -> Measure {
        let height = high.max(limits.of(1).smallest[HEIGHT]);
        let must_be_flush = |stage: u32| limits.way.exact && limits.way.last == stage;
        let mut length = 0;
        let mut count = 0;
        let mut price = 0.0;
        for stack in stacks {
            length += stack.size[LENGTH];
            count += u32::from(stack.strips[LENGTH]);
            let above = height - stack.size[HEIGHT];
            price += self.trim(limits, above, stack.size[LENGTH], stack.strips[LENGTH]);
            if above > 0 && must_be_flush(2) || !self.admits(limits, 3, stack.strips[HEIGHT].into()) {
                price = FORBIDDEN;
            }
            for &pose in stack.poses().iter().filter(|_| stack.poses().len() > 1) {
                let Shape { size, strips, .. } = *units.shape(pose);
                let beside = stack.size[LENGTH] - size[LENGTH];
                let is_lawful = beside == 0 || !must_be_flush(3);
                price += if is_lawful { self.trim(limits, beside, size[HEIGHT], strips[HEIGHT]) } else { FORBIDDEN };
            }
        }
        if count == 0 {
            return Measure::default();
        }
        let fits = length <= self.room[LENGTH] && height <= limits.of(1).widest && self.admits(limits, 2, count);
        let end = if fits { self.gap(limits, self.edge[LENGTH] - length, height, self.credit) } else { FORBIDDEN };
        Measure { size: [length, height], price: price + end }
    }
}
