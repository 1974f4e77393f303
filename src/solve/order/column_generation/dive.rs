//! Whole numbers from the master: a diving heuristic that prices new layouts on the way (Sadykov et al. 2019).
//!
//! A dive first rounds the number of sheets of each type, then cuts the patterns that the LP cuts most and solves again
//! for what is left. It ends where the LP can no longer match the best cutting. The next dive goes back to a step of the
//! last one or to the root, which is then priced further, and chooses differently at random.
//!
//! The root ignores pins and racks. A dive starts from the pinned sheets of the best cutting; with racks there is none.

use std::sync::Arc;

use super::columns::Columns;
use super::master::LP_NOISE;
use crate::solve::core::random::Random;
use crate::solve::order::construct::{self, Shelving};
use crate::solve::order::cutting::Cutting;
use crate::solve::order::model::{Order, Residual};
use crate::solve::order::pack::Packer;
use crate::solve::order::pattern::{Pattern, Run};
use crate::solve::order::search::{Duals, Findings, Known, Search};
use crate::solve::runtime::control::{Halt, Meter};

/// The root's work before the first dive, for each 50 items. Each later dive allows half of all the work so far.
const FIRST_ROOT: u64 = 40_000_000;
/// The first dive takes about this many steps.
const FIRST_STEPS: f64 = 12.0;
/// The root counts as solved after so many rounds of pricing in a row that have found nothing.
const IDLE_ROUNDS: u32 = 2;
/// Later dives rank the patterns by their sheets, up to one, plus this much noise.
const NOISE: f64 = 0.4;
/// While the root leaves no room for a better cutting, it is priced about ten rounds longer before each dive.
const WITHOUT_ROOM: f64 = 0.1;
/// A fraction of sheets this near to a whole number is that number.
const WHOLE: f64 = 10.0 * LP_NOISE;

#[derive(Default)]
pub(super) struct Dive {
    root: Option<Columns>,
    /// The dive under way; the root is priced while there is none.
    node: Option<Columns>,
    /// The pinned sheets, and then the steps of the dive.
    fixed: Vec<Run>,
    /// Patterns that the last dive has found.
    met: Vec<Arc<Pattern>>,
    /// The last cutting whose patterns the root has seen.
    taught: Option<Arc<Cutting>>,
    dives: u32,
    /// Rounds of pricing at this step, and how many in a row have found nothing.
    rounds: u32,
    idle: u32,
    spent: u64,
    root_spent: u64,
    duals: Option<Duals>,
    failed: bool,
}

impl Search for Dive {
    fn step(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        work: u64,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let end = meter.work() + work;
        let mut ran = self.learn(known, meter);
        while ran.is_ok() && !self.failed && findings.cutting.is_none() && meter.work() < end {
            ran = self.advance(known, findings, packer, meter);
        }
        findings.duals.clone_from(&self.duals);
        findings.retired = self.failed;
        ran
    }
}

/// The last type of listed sheet that `best` reaches. A cheaper cutting reaches no later one.
fn last_listed(order: &Order, best: &Cutting) -> Option<usize> {
    best.runs.last().map(|run| run.pattern.sheet_type).filter(|_| order.listed && best.is_complete())
}

/// The least by which a better cutting beats the best, as far as the LP can tell.
fn step(known: &Known) -> f64 {
    if known.order.has_setup_costs() || known.order.prices_layouts() { 0.0 } else { known.bounds.step }
}

/// What is left after `runs`, within the listed sheets that are of use.
fn residual_after(known: &Known, runs: &[Run]) -> Residual {
    let mut residual = Residual::after(&known.order, runs);
    if let Some(last) = last_listed(&known.order, &known.best) {
        residual.stock[last + 1..].fill(0);
    }
    residual
}

impl Dive {
    /// Gives the root the patterns that other searches have found.
    fn learn(&mut self, known: &Known, meter: &mut Meter) -> Result<(), Halt> {
        let mut patterns = known.patterns.clone();
        if self.taught.as_ref().is_none_or(|taught| !Arc::ptr_eq(taught, &known.best)) {
            patterns.extend(known.best.runs.iter().map(|run| Arc::clone(&run.pattern)));
            self.taught = Some(Arc::clone(&known.best));
        }
        match &mut self.root {
            Some(root) => root.learn(&known.order, &patterns),
            None => self.root = Some(Columns::new(&known.order, &residual_after(known, &[]), &patterns, meter)?),
        }
        meter.spend(300 * patterns.len())
    }

    /// One solve of the master, and then pricing or a step down.
    fn advance(
        &mut self,
        known: &Known,
        findings: &mut Findings,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let start = meter.work();
        match self.node.take() {
            Some(node) => self.node = self.descend(known, node, findings, packer, meter)?,
            None => {
                let is_due = self.price_root(&known.order, packer, meter)?;
                let is_worth_it = self.dives == 0 || self.leaves_room(known) || packer.random.chance(WITHOUT_ROOM);
                if is_due && is_worth_it && known.order.racks.is_empty() {
                    self.begin(known, &mut packer.random, meter)?;
                }
                self.failed |= !known.order.racks.is_empty() && self.idle > 2 * IDLE_ROUNDS;
                self.root_spent += meter.work() - start;
            }
        }
        self.spent += meter.work() - start;
        Ok(())
    }

    /// True if the next dive is due.
    fn price_root(&mut self, order: &Order, packer: &mut Packer, meter: &mut Meter) -> Result<bool, Halt> {
        let Some(root) = &mut self.root else { return Ok(false) };
        if !root.solve(order, meter)? {
            self.failed = true;
            return Ok(false);
        }
        let effort = f64::from(1 + 2 * self.idle.min(3));
        let found = root.price(order, effort, packer, meter)?;
        self.idle = if found == 0 { self.idle + 1 } else { 0 };
        let converged = self.idle >= IDLE_ROUNDS;
        self.duals = Some(Duals {
            prices: root.master.prices.clone(),
            sheet_prices: root.master.sheet_prices.clone(),
            loss: root.master.loss,
            patterns: root.in_use().map(|(pattern, _)| Arc::clone(pattern)).collect(),
            converged,
        });
        let dived = self.spent - self.root_spent;
        Ok(converged || self.root_spent >= FIRST_ROOT * (1 + order.items.len() as u64 / 50) + dived)
    }

    /// The next dive keeps the first steps of the last one, or none.
    fn begin(&mut self, known: &Known, random: &mut Random, meter: &mut Meter) -> Result<(), Halt> {
        let Some(root) = &self.root else { return Ok(()) };
        let order = &*known.order;
        let kept = if random.chance(0.5) { (self.fixed.len() as f64 * random.fraction()) as usize } else { 0 };
        let is_fresh = kept <= order.pinned.len();
        self.fixed.truncate(kept);
        if is_fresh {
            self.fixed = known.best.pinned_runs();
        }
        let mut patterns = root.best_patterns();
        patterns.extend(self.met.drain(..).filter(|_| !is_fresh));
        let node = self.node.insert(Columns::new(order, &residual_after(known, &self.fixed), &patterns, meter)?);
        if let Some(last) = last_listed(order, &known.best) {
            node.commit_to_all_before(order, last);
        }
        self.dives += 1;
        self.idle = 0;
        // The root itself needs no more pricing.
        self.rounds = if self.fixed.is_empty() { u32::MAX } else { 0 };
        Ok(())
    }

    /// Whether the root's LP is cheap enough for a cutting that beats the best.
    fn leaves_room(&self, known: &Known) -> bool {
        let best = &known.best.score;
        let root_loss = self.duals.as_ref().map_or(f64::MIN, |duals| duals.loss);
        !known.best.is_complete() || root_loss < best.loss - step(known) + LP_NOISE * best.loss.abs()
    }

    /// Whether the LP of `node` can no longer match the `best` cutting.
    fn is_behind(&self, known: &Known, best: &Cutting, node: &Columns) -> bool {
        let order = &*known.order;
        let earnings = |item: usize| order.earnings(item, order.items[item].most - node.residual.most[item]);
        let costs: f64 = self.fixed.iter().map(|run| order.run_cost(&run.pattern, run.repeat)).sum();
        let loss = node.master.loss + costs - (0..order.items.len()).map(earnings).sum::<f64>();
        let tolerance = LP_NOISE * best.score.loss.abs();
        // While the root leaves room for a better cutting, three dives in four accept nothing less.
        let must_gain = self.dives % 4 != 1 && self.leaves_room(known);
        let aim = best.score.loss - if must_gain { step(known) } else { 0.0 };
        best.is_complete() && (node.master.is_short || loss > aim + tolerance)
    }

    /// Returns the node to go on from.
    fn descend(
        &mut self,
        known: &Known,
        mut node: Columns,
        findings: &mut Findings,
        packer: &mut Packer,
        meter: &mut Meter,
    ) -> Result<Option<Columns>, Halt> {
        let order = &*known.order;
        if !node.solve(order, meter)? {
            return Ok(None);
        }
        // A node that is behind is priced harder before it is given up.
        let behind = self.is_behind(known, findings.cutting.as_ref().unwrap_or(&known.best), &node);
        let most_rounds = (1 + self.dives.ilog2()) * if behind { 4 } else { 1 };
        if self.rounds < most_rounds {
            self.rounds += 1;
            if node.price(order, if behind { 3.0 } else { 1.0 }, packer, meter)? > 0 {
                return Ok(Some(node));
            }
        }
        self.rounds = 0;
        if !behind && self.dives > 1 && self.round_a_type(order, &mut node, &mut packer.random) {
            return Ok(Some(node));
        }
        let runs = self.choose(order, &node, &mut packer.random);
        let ends = behind || runs.is_empty();
        if ends {
            self.met = node.best_patterns();
            self.idle = IDLE_ROUNDS;
        }
        let steps = self.fixed.len();
        node.fix(order, &runs, meter)?;
        self.fixed.extend(runs);
        let is_over = ends || node.residual.most.iter().all(|&most| most == 0);
        if let Some(way) = order.building_ways().next().filter(|_| steps == order.pinned.len() || is_over) {
            let cutting = construct::complete(order, Shelving::new(way), self.fixed.clone(), meter)?;
            if is_over && self.leaves_room(known) && cutting.score.by_goal(&known.best.score).is_eq() {
                findings.near_miss = Some(Arc::new(cutting.clone()));
            }
            findings.offer(known, cutting);
        }
        if is_over {
            self.fixed.truncate(steps);
        }
        Ok((!is_over).then_some(node))
    }

    /// Rounds the sheets of one type up or down. Every third dive does without, in case that finds more.
    fn round_a_type(&self, order: &Order, node: &mut Columns, random: &mut Random) -> bool {
        /// A smaller fraction is not worth a step of the dive.
        const FRACTIONAL: f64 = 1e-4;
        let mut sheets = vec![0.0; order.sheet_types.len()];
        node.in_use().for_each(|(pattern, count)| sheets[pattern.sheet_type] += count);
        let is_fractional =
            |&at: &usize| (sheets[at] - sheets[at].round()).abs() > FRACTIONAL && node.may_confine(at, sheets[at]);
        let types: Vec<usize> = (0..sheets.len()).filter(is_fractional).collect();
        if sheets.len() < 2 || order.objective.maximises_value() || types.is_empty() || self.dives.is_multiple_of(3) {
            return false;
        }
        let sheet_type = types[random.below(types.len())];
        let sheets = sheets[sheet_type];
        match random.chance(sheets.fract().clamp(0.2, 0.8)) {
            true => node.confine(order, sheet_type, sheets.ceil() as u64, u64::MAX),
            false => node.confine(order, sheet_type, 0, sheets as u64),
        }
        true
    }

    /// The runs to cut next. Where cycles have a price, they are counted in books.
    fn choose(&self, order: &Order, node: &Columns, random: &mut Random) -> Vec<Run> {
        struct Choice<'a> {
            pattern: &'a Arc<Pattern>,
            book: u32,
            books: f64,
            rank: f64,
        }
        let noise = if self.dives > 1 { NOISE } else { 0.0 };
        let in_books = order.has_setup_costs();
        let mut choices = Vec::new();
        for (pattern, sheets) in node.in_use() {
            let full = if in_books { order.sheet_types[pattern.sheet_type].book } else { 1 };
            let book = full.min(node.residual.repeats(pattern)).max(1);
            let books = sheets / f64::from(book);
            choices.push(Choice { pattern, book, books, rank: books.min(1.0) + noise * random.fraction() });
        }
        choices.sort_by(|a, b| b.rank.total_cmp(&a.rank));
        let all: f64 = choices.iter().map(|choice| choice.books).sum();
        let whole: f64 = choices.iter().map(|choice| (choice.books + WHOLE).floor()).sum();
        // Whole sheets cost the LP nothing, but later dives hold some back to have more choice at the end.
        let held_back = if self.dives > 1 && whole > 2.0 { random.fraction().powi(2) } else { 0.0 };
        // Fractions are rounded up only once the whole sheets are a small part of all.
        let to_round = if whole > 0.2 * all { 0.0 } else { (all / FIRST_STEPS / f64::from(self.dives).sqrt()).ceil() };
        let mut residual = node.residual.clone();
        let mut runs = Vec::new();
        let mut rounded = 0.0;
        for Choice { pattern, book, books, .. } in choices {
            let mut whole_books = ((books + WHOLE) as u32).saturating_sub(random.chance(held_back).into());
            let rounds_up = books < 1.0 - WHOLE && rounded < to_round && (rounded == 0.0 || books > 0.5);
            if rounds_up || runs.is_empty() && whole_books == 0 {
                whole_books = 1;
                rounded += 1.0;
            }
            let repeat = whole_books.min(residual.repeats(pattern) / book) * book;
            residual.take(pattern, repeat);
            runs.extend((repeat > 0).then(|| Run { pattern: Arc::clone(pattern), repeat }));
        }
        runs
    }
}
