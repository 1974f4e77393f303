//! The sheets of an order as questions: what each may hold, and what is known of its price.

use std::sync::Arc;

use super::inquiry::{Answer, Inquiry};
use super::question::{Aim, Best, Group, Part, Parts, Question, loosened};
use super::set::{Memo, Set};
use super::sizes::Sizes;
use crate::geometry::{Len, Rect, exact_area};
use crate::model::Goal;
use crate::solve::core::instance::Piece;
use crate::solve::cut::{Blank, Keep};
use crate::solve::order::cutting::Cutting;
use crate::solve::order::model::Order;
use crate::solve::order::pattern::{Pattern, Run};
use crate::solve::runtime::control::{Halt, Meter};

const QUESTION_WORK: usize = 1_000;
const INQUIRY_WORK: usize = 5_000;
/// An answer with its entry in the map, and a layout of a few parts.
const ANSWER_BYTES: usize = 600;

/// A run whose layout is still open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Load {
    pub sheet_type: usize,
    /// The copies on each sheet. A block counts as one.
    pub set: Set,
    /// A bit for each pinned sheet that the run honours.
    pub pins: u32,
    pub repeat: u32,
    pub keeps_remnant: bool,
}

/// The number of a [`Load`] that has been met.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct LoadId(u32);

struct Asked {
    load: Load,
    answer: Answer,
    /// No search can add to the answer.
    is_final: bool,
}

/// What questions are made of.
struct Shop {
    order: Arc<Order>,
    parts: Arc<Parts>,
    blanks: Vec<Blank>,
}

pub(super) struct Sheets {
    shop: Shop,
    /// For each type, if there is a saw.
    sizes: Vec<Option<Sizes>>,
    ids: Memo<Load, LoadId>,
    asked: Vec<Asked>,
    /// The one that was halted.
    inquiry: Option<(LoadId, Inquiry)>,
}

impl Shop {
    fn new(order: Arc<Order>) -> Self {
        let part = |item: usize| Part {
            size: order.items[item].size,
            turns: order.items[order.terms[item].block.unwrap_or(item)].turns,
            rack: order.terms[item].rack.map(|place| [place.rack, place.place]),
        };
        let parts = Arc::new(Parts((0..order.items.len()).map(part).collect()));
        let blanks = order
            .sheet_types
            .iter()
            .map(|sheet| sheet.blank.clone().unwrap_or_else(|| Blank::plain(sheet.size, sheet.defects.clone())));
        Self { parts, blanks: blanks.collect(), order }
    }

    /// The pins of `load`, and then its other copies from the largest down. `None` if the pins rule it out.
    fn groups(&self, load: &Load) -> Option<Vec<Group>> {
        let order = &*self.order;
        let honoured = order.pinned.iter().enumerate().filter(|&(index, _)| load.pins >> index & 1 == 1);
        if honoured.clone().any(|(_, one)| honoured.clone().any(|(_, other)| one.clashes_with(other))) {
            return None;
        }
        let mut pins: Vec<Piece> = Vec::new();
        for pin in honoured.flat_map(|(_, pinned)| &pinned.pieces).flat_map(|piece| order.parts_of(piece)) {
            match pins.iter().find(|other| other.rect.overlaps(&pin.rect)) {
                None => pins.push(pin),
                Some(other) if *other == pin => {}
                Some(_) => return None,
            }
        }
        let pinned: Set = pins.iter().filter_map(|pin| order.counted_as(pin)).map(|item| Set::of(item, 1)).sum();
        let has_whole_blocks = parts_of(order, pinned) == pins.iter().map(|pin| Set::of(pin.item, 1)).sum();
        if !load.set.contains(pinned) || !has_whole_blocks {
            return None;
        }
        let loose = load.set - pinned;
        let mut items: Vec<usize> = loose.items().collect();
        items.sort_by_key(|&item| -exact_area(order.items[item].size));
        let mut groups: Vec<Group> =
            pins.into_iter().map(|pin| Group { members: vec![pin], turns: false, pinned: true }).collect();
        for item in items {
            let members = order.parts_of(&Piece { item, rect: Rect::at([0, 0], order.items[item].size) });
            let group = Group { members, turns: order.items[item].turns, pinned: false };
            groups.extend(std::iter::repeat_n(group, loose.copies(item) as usize));
        }
        Some(groups)
    }

    /// The price of a cut, shared among the sheets of the run.
    fn cut_price(&self, load: &Load) -> f64 {
        let cycles = self.order.sheet_types[load.sheet_type].cycles(load.repeat);
        self.order.objective.cut_cost * (f64::from(cycles) / f64::from(load.repeat))
    }

    fn question<'a>(&'a self, load: &Load, groups: &'a [Group]) -> Question<'a> {
        let objective = &self.order.objective;
        let credit = self.order.sheet_types[load.sheet_type].credit_rate;
        let aim = match objective.goal {
            Goal::MinLength => Aim::Reach,
            _ if load.keeps_remnant => Aim::Remnant(credit),
            _ if credit > 0.0 && !objective.remnant => Aim::Offcuts(credit),
            _ => Aim::Fit,
        };
        let cut_price = self.cut_price(load);
        let keep = match aim {
            Aim::Remnant(_) => Keep::Remnant,
            Aim::Fit | Aim::Reach if cut_price == 0.0 => Keep::Nothing,
            _ => objective.keep(),
        };
        let blank = &self.blanks[load.sheet_type];
        Question { blank, saw: self.order.saw.as_ref(), parts: &self.parts, groups, aim, keep, cut_price }
    }
}

/// Whether the order has no rule but the stages, and so no gate.
pub(super) fn is_classic(order: &Order) -> bool {
    order.sheet_types.iter().all(|sheet| sheet.blank.is_none())
}

/// `set` with the members of its blocks in their stead.
pub(super) fn parts_of(order: &Order, set: Set) -> Set {
    let parts = |item: usize| match &order.terms[item].members[..] {
        [] => Set::of(item, set.copies(item)),
        members => members.iter().map(|&member| Set::of(member, set.copies(item))).sum(),
    };
    set.items().map(parts).sum()
}

impl Sheets {
    pub fn new(order: Arc<Order>) -> Self {
        let shop = Shop::new(order);
        let sizes = |blank: &Blank| Some(Sizes::new(shop.order.saw.clone()?, Arc::clone(&shop.parts), blank.size));
        let sizes = shop.blanks.iter().map(sizes).collect();
        Self { shop, sizes, ids: Memo::default(), asked: Vec::new(), inquiry: None }
    }

    pub fn parts(&self) -> &Parts {
        &self.shop.parts
    }

    /// The area in which the parts of a sheet must lie.
    pub fn room(&self, sheet_type: usize) -> i128 {
        exact_area(self.shop.blanks[sheet_type].room)
    }

    pub fn bytes(&self) -> usize {
        self.asked.len() * ANSWER_BYTES + self.sizes.iter().flatten().map(Sizes::bytes).sum::<usize>()
    }

    /// Runs that differ only in their repeat share a number, if their best layouts are the same.
    pub fn id(&mut self, load: Load, meter: &mut Meter) -> LoadId {
        let single = Load { repeat: 1, ..load };
        let load = if self.shop.cut_price(&load) == self.shop.cut_price(&single) { single } else { load };
        *self.ids.entry(load).or_insert_with(|| {
            meter.charge(QUESTION_WORK);
            let groups = self.shop.groups(&load);
            let least = groups.map_or(f64::INFINITY, |groups| self.shop.question(&load, &groups).least_cost());
            self.asked.push(Asked { load, answer: Answer { least, best: Best::NONE }, is_final: false });
            LoadId(self.asked.len() as u32 - 1)
        })
    }

    /// What so many sheets add to the loss at least.
    pub fn least_loss(&self, id: LoadId, repeat: u32) -> f64 {
        let Asked { load, answer, .. } = &self.asked[id.0 as usize];
        let order = &self.shop.order;
        if answer.least == f64::INFINITY {
            return f64::INFINITY;
        }
        if order.objective.goal == Goal::MinLength {
            return order.objective.reach(answer.least as Len);
        }
        let trimming = self.shop.cut_price(load) * f64::from(self.shop.blanks[load.sheet_type].trim_cuts);
        order.outlay(load.sheet_type, repeat) + f64::from(repeat) * (trimming + answer.least)
    }

    pub fn is_final(&self, id: LoadId) -> bool {
        self.asked[id.0 as usize].is_final
    }

    /// Takes the best layout that was found for the best that there is. True if that is not proved.
    pub fn concede(&mut self, id: LoadId) -> bool {
        let answer = &mut self.asked[id.0 as usize].answer;
        let is_open = !answer.is_settled();
        if is_open {
            answer.least = answer.best.cost;
        }
        is_open
    }

    /// Searches until the answer is final. The sheets of the `incumbent` are tried first.
    pub fn inquire(&mut self, id: LoadId, incumbent: &Cutting, meter: &mut Meter) -> Result<(), Halt> {
        let Asked { load, answer, is_final } = &mut self.asked[id.0 as usize];
        let order = &*self.shop.order;
        let groups = self.shop.groups(load).unwrap_or_default();
        let question = self.shop.question(load, &groups);
        meter.charge(INQUIRY_WORK);
        for pattern in incumbent.runs.iter().map(|run| &run.pattern) {
            let set: Set = pattern.counts.iter().map(|&(item, copies)| Set::of(item, copies)).sum();
            if pattern.sheet_type == load.sheet_type && set == load.set {
                let layout = order.split_blocks(&pattern.layout).into_owned();
                let mut pins = groups.iter().filter(|group| group.pinned);
                if pins.all(|pin| layout.pieces().contains(&pin.members[0])) {
                    meter.charge(INQUIRY_WORK);
                    answer.best.offer(&question, layout);
                }
            }
        }
        if !answer.is_settled() {
            self.inquiry.take_if(|(halted, _)| *halted != id);
            let (_, inquiry) = self.inquiry.get_or_insert_with(|| (id, Inquiry::new(&question)));
            inquiry.run(&question, self.sizes[load.sheet_type].as_mut(), answer, meter)?;
        }
        self.inquiry = None;
        *is_final = true;
        Ok(())
    }

    /// With the best layout so far.
    pub fn run(&self, id: LoadId, repeat: u32) -> Option<Run> {
        let Asked { load, answer, .. } = &self.asked[id.0 as usize];
        let order = &*self.shop.order;
        let layout = answer.best.layout.as_ref()?;
        // The sheet of a classic order is cut back, so the spans of its strips are not those on the real one.
        let layout = loosened(layout).filter(|_| is_classic(order)).unwrap_or_else(|| layout.clone());
        Some(Run { pattern: Pattern::new(order, load.sheet_type, layout)?, repeat })
    }
}
