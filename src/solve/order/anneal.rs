//! Simulated annealing on the true cost, for orders in which a sheet's cost depends on how it is cut: credits, prices of
//! cuts, and extras.
//!
//! A move lays out one or two runs again with all that is demanded of them, tops them up with extras, and has the gate
//! price them. A small reward for uneven sheets leads the waste together, until it is large enough to earn a credit.

use std::sync::Arc;

use super::cutting::Cutting;
use super::model::{Offer, Order, Residual};
use super::pack::{Packer, Task};
use super::pattern::{Pattern, Run, covered, tally};
use super::polish::tidy_pattern;
use super::restrictions::is_too_rich;
use super::search::{Entry, Findings, Known, Search, start};
use crate::model::Goal;
use crate::solve::core::instance::Piece;
use crate::solve::core::random::Random;
use crate::solve::core::tolerance::IMPROVEMENT;
use crate::solve::cut::Layout;
use crate::solve::runtime::control::{Halt, Meter};

/// The work of the first cooling, for each piece. Each later one takes half as long again.
const FIRST_COOLING: f64 = 60_000.0;
/// The range of first temperatures, as shares of a sheet's price, and the share of that at which a cooling ends.
const HEAT: [f64; 2] = [0.0003, 0.03];
const COLD: f64 = 0.05;
/// The share of moves that take two runs, and how much of its weight the first of them may lose.
const PAIRS: f64 = 0.8;
const DIP: f64 = 0.15;
/// Where simplicity is asked for, a cut counts as this share of a sheet's price.
const TOKEN_CUT: f64 = 0.001;
/// The share of a cooling that goes to tidying one sheet, and the most work that this takes, since it cannot be cancelled.
const TIDYING: f64 = 0.1;
const MOST_TIDYING: u64 = 3_000_000;
/// A top-up sees a sample of so many extras.
const MOST_EXTRAS: usize = 16;

pub(super) const ENTRY: Entry = Entry {
    is_ready: |known| !known.best.runs.is_empty(),
    ..Entry::new(start::<Annealing>, |order, _| if is_too_rich(order) { 1.0 } else { 0.0 })
};

#[derive(Clone)]
struct Slot {
    run: Run,
    /// Its entry among the order's pinned sheets.
    pinned: Option<usize>,
    /// It is the last sheet, and its end is kept.
    has_remnant: bool,
}

#[derive(Default)]
struct Annealing {
    cooling: Option<Cooling>,
    coolings: i32,
    /// The last cutting of the plain restriction that a cooling has started from.
    plain: Option<Arc<Cutting>>,
}

struct Cooling {
    slots: Vec<Slot>,
    residual: Residual,
    /// The items whose further copies earn something.
    extras: Vec<usize>,
    /// Against the start: now, and the least so far.
    cost: f64,
    least_cost: f64,
    /// The slots at the least cost, until they are handed in.
    found: Option<Vec<Slot>>,
    /// Of a sheet, or one where they are free.
    price: f64,
    heat: f64,
    /// The reward for a full sheet, as a share of the price.
    evenness: f64,
    most_stages: u32,
    spent: u64,
    length: f64,
}

impl Search for Annealing {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let order = &*known.order;
        // The plain order has saved a sheet, or placed more, but has not been annealed yet.
        let is_new = |plain: &&Arc<Cutting>| self.plain.as_ref().is_none_or(|seen| plain.is_leaner(order, seen));
        if let Some(plain) = known.plain.as_ref().filter(is_new) {
            self.plain = Some(Arc::clone(plain));
            if !known.best.is_leaner(order, plain) {
                self.cooling = Some(Cooling::new(order, plain, self.coolings, &mut packer.random));
            }
        }
        let mut cooling =
            self.cooling.take().unwrap_or_else(|| Cooling::new(order, &known.best, self.coolings, &mut packer.random));
        // An order of fillers alone may have no sheet to work on.
        if cooling.slots.is_empty() {
            return meter.spend(work as usize);
        }
        let start = meter.work();
        if cooling.spent == 0 {
            cooling.tidy_the_emptiest(order, meter);
        }
        let ran = meter.within(work, |meter| {
            loop {
                let progress = (cooling.spent + meter.work() - start) as f64 / cooling.length;
                if progress >= 1.0 {
                    return Ok(());
                }
                cooling.make_move(order, cooling.heat * COLD.powf(progress), packer, meter)?;
            }
        });
        cooling.spent += meter.work() - start;
        if let Some(mut slots) = cooling.found.take() {
            slots.sort_by_key(|slot| slot.has_remnant);
            let cutting = Cutting::new(order, slots.into_iter().map(|slot| slot.run).collect());
            meter.charge(cutting.work(order));
            findings.offer(known, cutting);
        }
        if ran?.is_some() {
            self.coolings += 1;
        } else {
            self.cooling = Some(cooling);
        }
        Ok(())
    }
}

impl Slot {
    fn pins<'a>(&self, order: &'a Order) -> &'a [Piece] {
        self.pinned.map_or(&[], |pinned| &order.pinned[pinned].pieces)
    }

    fn can_change(&self, order: &Order) -> bool {
        let pattern = &self.run.pattern;
        pattern.is_editable(order) && self.pins(order).iter().all(|pin| pattern.pieces().contains(pin))
    }

    fn task<'a>(&'a self, order: &'a Order, offers: &'a [Offer], cutoff: f64) -> Task<'a> {
        Task {
            pins: self.pins(order),
            ..Task::new(self.run.pattern.sheet_type, self.run.pattern.pieces(), offers, cutoff)
        }
    }

    fn with_repeat(&self, repeat: u32) -> Self {
        Self { run: Run { repeat, pattern: Arc::clone(&self.run.pattern) }, ..*self }
    }
}

/// The cost of some slots, and the same less the reward for uneven sheets.
#[derive(Clone, Copy, Default)]
struct Energy {
    cost: f64,
    guided: f64,
}

impl Cooling {
    fn new(order: &Order, start: &Cutting, coolings: i32, random: &mut Random) -> Self {
        let pinned = start.pinned_runs().into_iter().zip(0..).map(|(run, at)| Slot {
            run,
            pinned: Some(at),
            has_remnant: false,
        });
        let mut slots: Vec<Slot> =
            start.unpinned_runs().into_iter().map(|run| Slot { run, pinned: None, has_remnant: false }).collect();
        slots.splice(0..0, pinned);
        if let Some(last) = slots.last_mut().filter(|last| order.objective.remnant && last.run.repeat == 1) {
            last.has_remnant = true;
        }
        let runs: Vec<Run> = slots.iter().map(|slot| slot.run.clone()).collect();
        let pays =
            |&item: &usize| order.items[item].most > order.items[item].least && order.terms[item].optional_value > 0.0;
        let outlay: f64 = runs.iter().map(|run| order.outlay(run.pattern.sheet_type, run.repeat)).sum();
        let price = if outlay > 0.0 { outlay / start.sheets() as f64 } else { 1.0 };
        let height = start.sheets() as f64 / runs.len().max(1) as f64;
        Self {
            slots,
            residual: Residual::after(order, &runs),
            extras: (0..order.items.len()).filter(pays).filter(|_| order.objective.goal == Goal::MinCost).collect(),
            cost: 0.0,
            least_cost: 0.0,
            found: None,
            price,
            heat: price * height * random.between(HEAT[0], HEAT[1]),
            evenness: if order.has_credit() { random.between(0.01, 0.3) } else { random.between(0.001, 0.1) },
            most_stages: if order.objective.simplify { start.score.complexity.stages } else { u32::MAX },
            spent: 0,
            length: FIRST_COOLING * (start.pieces() + 1) as f64 * 1.5_f64.powi(coolings),
        }
    }

    fn energy<'a>(&self, order: &Order, slots: impl Iterator<Item = &'a Slot>) -> Energy {
        let mut energy = Energy::default();
        for Slot { run: Run { pattern, repeat }, has_remnant, .. } in slots.filter(|slot| slot.run.repeat > 0) {
            if pattern.is_empty() {
                continue;
            }
            let bill = has_remnant.then(|| pattern.as_last(order)).flatten().unwrap_or(pattern.bill);
            let token = if order.objective.simplify { TOKEN_CUT * self.price * f64::from(bill.cuts) } else { 0.0 };
            let cost = order.billed_cost(pattern.sheet_type, &bill, *repeat) + token * f64::from(*repeat);
            let fill = pattern.covered / order.sheet_types[pattern.sheet_type].usable;
            energy.cost += cost;
            energy.guided += cost - self.evenness * self.price * fill * fill * f64::from(*repeat);
        }
        energy
    }

    /// Single moves seldom bring all the room of a nearly empty sheet together.
    fn tidy_the_emptiest(&mut self, order: &Order, meter: &mut Meter) {
        let is_free =
            |&at: &usize| self.slots[at].pinned.is_none() && self.slots[at].can_change(order) && order.has_credit();
        let covered = |at: usize| self.slots[at].run.pattern.covered;
        let Some(at) = (0..self.slots.len()).filter(is_free).min_by(|&a, &b| covered(a).total_cmp(&covered(b))) else {
            return;
        };
        let work = ((self.length * TIDYING) as u64).min(MOST_TIDYING);
        meter.charge(work as usize);
        let slot = &self.slots[at];
        let Some(pattern) =
            tidy_pattern(order, &slot.run.pattern, work).filter(|pattern| pattern.bill.stages <= self.most_stages)
        else {
            return;
        };
        let tidy = Slot { run: Run { pattern, ..slot.run }, ..*slot };
        let saving = self.energy(order, [slot].into_iter()).cost - self.energy(order, [&tidy].into_iter()).cost;
        if saving > 0.0 {
            self.slots[at] = tidy;
            self.record(-saving, meter);
        }
    }

    /// Takes in that the slots now cost so much `more`.
    fn record(&mut self, more: f64, meter: &mut Meter) {
        self.cost += more;
        if self.cost < self.least_cost - IMPROVEMENT * self.price {
            self.least_cost = self.cost;
            self.found = Some(self.slots.clone());
            meter.charge(15 * self.slots.len());
        }
    }

    /// One slot, or two that are mostly of one height. The remnant's sheet is often the second.
    fn draw_slots(&self, random: &mut Random) -> Vec<usize> {
        let first = random.below(self.slots.len());
        let differs = |&at: &usize| self.slots[at].run.repeat != self.slots[first].run.repeat;
        let mut second = (0..3).map(|_| random.below(self.slots.len())).min_by_key(differs).unwrap_or(first);
        if random.chance(0.3) {
            second = self.slots.iter().rposition(|slot| slot.has_remnant).unwrap_or(second);
        }
        if second != first && random.chance(PAIRS) { vec![first, second] } else { vec![second] }
    }

    fn make_move(
        &mut self,
        order: &Order,
        temperature: f64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        meter.spend(400)?;
        let chosen = self.draw_slots(&mut packer.random);
        let Some(height) = chosen.iter().map(|&at| Some(self.slots.get(at)?.run.repeat)).min().flatten() else {
            return Ok(());
        };
        let old: Vec<Slot> = chosen.iter().map(|&at| self.slots[at].with_repeat(height)).collect();
        if !old.iter().all(|slot| slot.can_change(order)) {
            return Ok(());
        }
        let Some(layouts) = self.lay_out(order, &old, packer, meter)? else { return Ok(()) };

        let before = self.energy(order, chosen.iter().map(|&at| &self.slots[at]));
        let rests: Vec<Slot> =
            chosen.iter().map(|&at| self.slots[at].with_repeat(self.slots[at].run.repeat - height)).collect();
        let mut touched: Vec<usize> =
            old.iter().flat_map(|slot| &slot.run.pattern.counts).map(|&(item, _)| item).collect();
        touched.extend(&self.extras);
        touched.sort_unstable();
        touched.dedup();
        let earnings = |residual: &Residual| -> f64 {
            touched.iter().map(|&item| order.earnings(item, order.items[item].most - residual.most[item])).sum()
        };
        let earned_before = earnings(&self.residual);
        meter.spend(30 * touched.len())?;

        old.iter().for_each(|slot| self.residual.give_back(&slot.run.pattern, height));
        let new = self.top_up(order, &old, layouts, packer, meter);
        let after = self.energy(order, new.iter().chain(&rests));
        let earned = earnings(&self.residual) - earned_before;
        let is_lawful =
            new.len() == old.len() && new.iter().all(|slot| slot.run.pattern.bill.stages <= self.most_stages);
        if !is_lawful || after.guided - earned - before.guided > temperature * packer.random.exponential() {
            new.iter().for_each(|slot| self.residual.give_back(&slot.run.pattern, slot.run.repeat));
            old.iter().for_each(|slot| self.residual.take(&slot.run.pattern, height));
            return Ok(());
        }
        chosen.iter().zip(new).for_each(|(&at, slot)| self.slots[at] = slot);
        self.slots.extend(rests);
        self.slots.retain(|slot| slot.run.repeat > 0);
        self.record(after.cost - earned - before.cost, meter);
        meter.spend(3 * self.slots.len())
    }

    /// New layouts for the `slots` that together hold all that they must. The first may take from the second.
    fn lay_out(
        &self,
        order: &Order,
        slots: &[Slot],
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Layout>>, Halt> {
        let mut offers = self.required(order, slots, &mut packer.random);
        let mut layouts = Vec::new();
        for (place, slot) in slots.iter().enumerate() {
            let all: f64 = offers.iter().map(|offer| offer.value * f64::from(offer.copies)).sum();
            let is_last = place + 1 == slots.len();
            let held = slot.run.pattern.covered - covered(slot.pins(order));
            let room_elsewhere = slots.last().map_or(0.0, |last| order.sheet_types[last.run.pattern.sheet_type].usable);
            let least = (held.min(all) * (1.0 - DIP * packer.random.fraction())).max(all - room_elsewhere);
            let cutoff = if is_last { all * (1.0 - IMPROVEMENT) } else { least };
            let Some(filling) = packer.repack(order, slot.task(order, &offers, cutoff), meter)? else {
                return Ok(None);
            };
            for piece in filling.layout.pieces().iter().filter(|piece| !slot.pins(order).contains(piece)) {
                let at = offers.partition_point(|offer| offer.item < piece.item);
                offers[at].copies -= 1;
            }
            layouts.push(filling.layout);
        }
        Ok(offers.iter().all(|offer| offer.copies == 0).then_some(layouts))
    }

    /// The pieces of `slots` that are no pins, without most of those that no demand needs.
    fn required(&self, order: &Order, slots: &[Slot], random: &mut Random) -> Vec<Offer> {
        let pieces = slots
            .iter()
            .flat_map(|slot| slot.run.pattern.pieces().iter().filter(|piece| !slot.pins(order).contains(piece)));
        let mut offers: Vec<Offer> =
            pieces.map(|piece| Offer { item: piece.item, copies: 1, value: order.items[piece.item].area() }).collect();
        Offer::merge(&mut offers);
        for offer in offers.iter_mut().filter(|_| order.objective.goal == Goal::MinCost) {
            let item = &order.items[offer.item];
            let surplus = (item.most - self.residual.most[offer.item]).saturating_sub(item.least) / slots[0].run.repeat;
            if surplus > 0 && random.chance(0.7) {
                offer.copies -= surplus.min(offer.copies);
            }
        }
        offers
    }

    /// The slots with their new `layouts` and mostly some extras, taken from the residual. Fewer if the gate refuses one.
    fn top_up(
        &mut self,
        order: &Order,
        old: &[Slot],
        layouts: Vec<Layout>,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Vec<Slot> {
        let height = old[0].run.repeat;
        let count = |residual: &mut Residual, layout: &Layout, change: fn(u32, u32) -> u32| {
            layout
                .pieces()
                .iter()
                .for_each(|piece| residual.most[piece.item] = change(residual.most[piece.item], height));
        };
        layouts.iter().for_each(|layout| count(&mut self.residual, layout, |most, height| most - height));
        let mut new = Vec::new();
        for (slot, layout) in old.iter().zip(layouts) {
            let fuller = self.with_extras(order, slot, &layout, packer, meter);
            count(&mut self.residual, &layout, |most, height| most + height);
            let layout = fuller.unwrap_or(layout);
            meter.charge(order.gate_work(layout.pieces().len()) * (1 + usize::from(slot.has_remnant)));
            let pattern = Pattern::new(order, slot.run.pattern.sheet_type, layout);
            // A pinned sheet stays in use even if it has no pins.
            if let Some(pattern) = pattern.filter(|pattern| !pattern.is_empty() || slot.pinned.is_none()) {
                let repeat = if pattern.is_empty() { 0 } else { height };
                self.residual.take(&pattern, repeat);
                new.push(Slot { run: Run { pattern, repeat }, ..*slot });
            }
        }
        new
    }

    fn with_extras(
        &self,
        order: &Order,
        slot: &Slot,
        layout: &Layout,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Option<Layout> {
        let is_wanted = !self.extras.is_empty() && !layout.pieces().is_empty() && packer.random.chance(0.9);
        if !is_wanted {
            return None;
        }
        let pins = slot.pins(order);
        let value = |item: usize| order.terms[item].optional_value;
        let share = MOST_EXTRAS as f64 / self.extras.len() as f64;
        // Where room may earn a credit instead, not every extra that fits is worth its room.
        let most = if order.has_credit() && packer.random.chance(0.5) { 1 } else { u32::MAX };
        let sampled = self.extras.iter().filter(|_| packer.random.chance(share));
        let spare = |&item: &usize| Offer {
            item,
            copies: (self.residual.most[item] / slot.run.repeat).min(most),
            value: value(item),
        };
        let mut offers: Vec<Offer> = sampled.map(spare).filter(|offer| offer.copies > 0).collect();
        if offers.is_empty() {
            return None;
        }
        let is_in_place = order.saw.is_none() && !pins.is_empty();
        let movable = layout.pieces().iter().filter(|piece| !is_in_place && !pins.contains(piece));
        offers.extend(movable.map(|piece| Offer {
            item: piece.item,
            copies: 1,
            value: value(piece.item).max(f64::MIN_POSITIVE.sqrt()),
        }));
        Offer::merge(&mut offers);
        let pins = if is_in_place { layout.pieces() } else { pins };
        let task = Task { pins, ruins: false, ..Task::new(slot.run.pattern.sheet_type, layout.pieces(), &offers, 0.0) };
        let fuller = packer.repack(order, task, meter).ok()??.layout;
        let counts = |layout: &Layout| tally(layout.pieces().iter().map(|piece| piece.item));
        let after = counts(&fuller);
        let keeps = |&(item, count): &(usize, u32)| {
            after.binary_search_by_key(&item, |entry| entry.0).is_ok_and(|at| after[at].1 >= count)
        };
        counts(layout).iter().all(keeps).then_some(fuller)
    }
}
