//! A roll: the shortest length of the order's only kind that holds every piece.
//!
//! The band LP bounds the length. [`Shuffle`] tries to squeeze the pieces into one step less than the best, and the
//! one-sheet search tries lengths in between, which it may also refute. If the roll is too short for all, the same
//! searches first fill it as far as they can, and then shorten it for the pieces that they have placed.

use std::sync::{Arc, Mutex, PoisonError};

use super::bound::Tariff;
use super::bound::relax::Relaxation;
use super::bound::scales::{self, Scale};
use super::cutting::{Cutting, Pattern};
use super::master::Master;
use super::order::{Need, Order};
use super::pack::{self, Packer};
use super::shuffle::{Purpose, Shuffle};
use super::{ALONE, Aim, Outcome, shelves};
use crate::geometry::{Len, X, Y};
use crate::solve::control::{Halt, Meter};
use crate::solve::grain::Proved;
use crate::solve::guillotine::Stages;
use crate::solve::instance::{Instance, Piece};
use crate::solve::prepare::reachable;
use crate::solve::random::Random;
use crate::solve::sheet::push_to_origin;
use crate::solve::stock::tune;

const SHORTEST_SLICE: u64 = 300_000;
const LONGEST_SLICE: u64 = 20_000_000;
const HALVINGS: usize = 10;

/// What the threads share.
#[derive(Clone)]
struct State {
    /// The job's order; once it is proved that no more can be placed, only the copies that are.
    order: Arc<Order>,
    best: Arc<Cutting>,
    length: Len,
    /// No shorter length holds all of `order`.
    least: Len,
    infeasible: bool,
    prices: Arc<Vec<f64>>,
    work: u64,
    closed: bool,
}

#[derive(Default)]
struct News {
    pieces: Option<Vec<Piece>>,
    least: Len,
    prices: Option<Vec<f64>>,
    /// The whole roll holds no more area than `pieces` have.
    fullest: bool,
}

struct Roll<'a> {
    aim: &'a Aim<'a>,
    /// The objective if the pieces reach this far.
    reach: &'a (dyn Fn(Len) -> f64 + Sync),
    state: Mutex<State>,
}

fn length_of(pieces: &[Piece]) -> Len {
    pieces.iter().map(|piece| piece.rect.high[X]).fold(0, Len::max)
}

fn cutting_of(order: &Order, pieces: Vec<Piece>) -> Arc<Cutting> {
    Arc::new(Cutting::new(order, vec![(Pattern::new(0, pieces), 1)]))
}

/// The bound of a tariff whose weights grow in proportion to length.
fn least_length(order: &Order, tariff: &Tariff) -> Len {
    let sheets = tariff.demand(order, &Need::whole(order)) / tariff.holds[0].max(f64::MIN_POSITIVE);
    (sheets * order.kinds[0].size[X] as f64).ceil().min(4e18) as Len
}

impl State {
    fn whole(&self) -> Len {
        self.order.kinds[0].size[X]
    }

    fn offer(&mut self, mut pieces: Vec<Piece>) {
        if self.order.ways.is_empty() {
            let kind = &self.order.kinds[0];
            push_to_origin(&Instance::new(kind.size, Vec::new(), kind.defects.clone()), &mut pieces);
        }
        let (length, cutting) = (length_of(&pieces), cutting_of(&self.order, pieces));
        if super::cutting::compare(cutting.score.short, self.best.score.short).then(length.cmp(&self.length)).is_lt() {
            (self.best, self.length) = (cutting, length);
        }
    }

    /// The longest length that is shorter than the best and that a row of pieces can have.
    fn target(&self) -> Len {
        let (kind, below) = (&self.order.kinds[0], self.length - 1);
        match self.best.is_complete() {
            true if kind.defects.is_empty() && self.order.items.len() < 2_000 && below > 0 => {
                reachable([below, kind.size[Y]], &self.order.items)[X]
            }
            true => below,
            false => self.whole(),
        }
    }

    fn outcome(&self, roll: &Roll) -> Outcome {
        let least = if self.target() < self.least { self.length.max(self.least) } else { self.least };
        let reach = |length: Len| if length > 0 { (roll.reach)(length) } else { 0.0 };
        let bound = if self.infeasible { f64::INFINITY } else { reach(least) };
        Outcome { cuttings: vec![Arc::clone(&self.best)], loss: reach(self.length), bound, work: self.work }
    }

    fn review(&mut self, roll: &Roll, meter: &mut Meter) {
        self.infeasible |= self.least > self.whole();
        self.closed = roll.aim.review(self.outcome(roll), self.best.is_complete() && self.target() < self.least, meter);
    }

    /// Goes on with only the copies that are placed.
    fn give_up_the_rest(&mut self) {
        let (mut order, placed) = (Order::clone(&self.order), self.best.placed(self.order.items.len()));
        order.items.iter_mut().zip(placed).for_each(|(item, placed)| (item.least, item.most) = (placed, placed));
        self.best = Arc::new(Cutting::new(&order, self.best.runs.clone()));
        (self.least, self.order, self.infeasible) = (plain_bound(&order), Arc::new(order), true);
    }
}

/// By area, and by the longest piece.
fn plain_bound(order: &Order) -> Len {
    let (sheet, placed) = (order.kinds[0].size, order.items.iter().filter(|item| item.most > 0));
    let longest = placed.filter_map(|item| item.sizes().filter(|size| size[Y] <= sheet[Y]).map(|size| size[X]).min());
    let areas = order.items.iter().map(|item| item.area()).collect();
    longest.fold(least_length(order, &Tariff::new(order, areas, vec![crate::geometry::area(sheet)])), Len::max)
}

pub(crate) fn solve(order: &Order, reach: &(dyn Fn(Len) -> f64 + Sync), aim: &Aim, meter: &mut Meter) -> Outcome {
    let mut state = State {
        order: Arc::new(order.clone()),
        best: cutting_of(order, Vec::new()),
        length: 0,
        least: plain_bound(order),
        infeasible: aim.impossible,
        prices: Arc::default(),
        work: 0,
        closed: false,
    };
    let _ = begin(&mut state, meter);
    state.work = meter.work();
    let roll = Roll { aim, reach, state: Mutex::new(state) };
    meter.turn(&roll.state).review(&roll, meter);

    let worker = |seat: usize| Worker {
        roll: &roll,
        seat,
        packer: Packer::new(Random::new(Random::new(aim.seed).bits() ^ seat as u64)),
        shuffle: None,
        stride: 0.3,
        bands: None,
        spent: [0; 3],
    };
    let mut lead = worker(0);
    lead.work_until(meter.work() + ALONE, meter);
    if meter.check().is_ok() {
        meter.with_all_threads(
            |meter| lead.work_until(u64::MAX, meter),
            |meter, seat| worker(seat).work_until(u64::MAX, meter),
        );
    }
    roll.state.lock().unwrap_or_else(PoisonError::into_inner).outcome(&roll)
}

/// Shelves across and along the roll, and the bounds that come at once.
fn begin(state: &mut State, meter: &mut Meter) -> Result<(), Halt> {
    let order = Arc::clone(&state.order);
    let ways = if order.ways.iter().all(|way| !way.are_limited()) {
        vec![Stages::new(None, X, false), Stages::FREE]
    } else {
        order.ways.clone()
    };
    let shelve = |state: &mut State, way: Stages, length: Len, meter: &mut Meter| {
        let (shorter, mut runs) = (order.shortened(length), Vec::new());
        shelves::cut(&shorter, way, &mut Need::whole(&shorter), &mut runs, meter)?;
        runs.iter().for_each(|run| state.offer(run.0.pieces.clone()));
        Ok(())
    };
    meter.past_work_limit(|meter| ways.iter().try_for_each(|&way| shelve(state, way, state.whole(), meter)))?;
    for (_, tariff) in scales::best_pairs(&order, true, meter)? {
        state.least = state.least.max(least_length(&order, &tariff));
    }
    for &way in ways.iter().filter(|way| way.first_axis == Y) {
        let mut low = state.least;
        for _ in 0..HALVINGS {
            let length = low.midpoint(state.length - 1);
            if low < state.length && state.best.is_complete() {
                shelve(state, way, length, meter)?;
                low = if state.length > length { length + 1 } else { low };
            }
        }
    }
    Ok(())
}

struct Worker<'a> {
    roll: &'a Roll<'a>,
    seat: usize,
    packer: Packer,
    /// On the order cut off at its target, with the work that it may still take.
    shuffle: Option<(Order, Shuffle, u64)>,
    /// The share of the gap to the bound that it tries to gain at once.
    stride: f64,
    bands: Option<(Order, Relaxation)>,
    /// By the squeeze, the one-sheet search and the band LP.
    spent: [u64; 3],
}

impl Worker<'_> {
    fn work_until(&mut self, end: u64, meter: &mut Meter) {
        let mut done: Option<(Arc<Order>, News, u64)> = None;
        loop {
            let mut shared = meter.turn(&self.roll.state);
            if let Some((order, news, spent)) = done.take().filter(|_| !shared.closed) {
                shared.work += spent;
                if Arc::ptr_eq(&order, &shared.order) {
                    news.pieces.into_iter().for_each(|pieces| shared.offer(pieces));
                    shared.least = shared.least.max(news.least);
                    shared.prices = news.prices.map_or_else(|| Arc::clone(&shared.prices), Arc::new);
                    if news.fullest && !shared.best.is_complete() {
                        shared.give_up_the_rest();
                    }
                }
                if tune("trace", 0.0) > 0.0 {
                    eprintln!(
                        "{} seat {} {:?} len {} least {}",
                        meter.work() / 1000000,
                        self.seat,
                        self.spent.map(|s| s / 1000000),
                        shared.length,
                        shared.least
                    );
                }
                shared.review(self.roll, meter);
            }
            if meter.work() >= end || meter.check().is_err() {
                return;
            }
            let (state, start, mut news) = (shared.clone(), meter.work(), News::default());
            drop(shared);
            let bands = if self.seat == 0 && Master::suits(&state.order) && !state.infeasible { 0.5 } else { 0.0 };
            let shares = [tune("squeeze", 1.0), tune("whole", 0.15), bands];
            let served = |search: &usize| (self.spent[*search] as f64 + 1e5) / shares[*search];
            let search = (0..3).min_by(|a, b| served(a).total_cmp(&served(b))).unwrap_or(0);
            let slice = (self.spent.iter().map(|spent| spent % (1 << 60)).sum::<u64>() / 16)
                .clamp(SHORTEST_SLICE, LONGEST_SLICE);
            let _ = match search {
                0 => self.squeeze(&state, slice, &mut news, meter),
                1 => self.search_whole(&state, &mut news, meter),
                _ => self.price_bands(&state, slice, &mut news, meter),
            };
            let _ = meter.spend(20_000 + 300 * state.order.items.len() + 50 * state.best.pieces());
            self.spent[search] += meter.work() - start;
            done = Some((state.order, news, meter.work() - start));
        }
    }

    fn squeeze(&mut self, state: &State, work: u64, news: &mut News, meter: &mut Meter) -> Result<(), Halt> {
        let (end, mut state) = (meter.work() + work, state.clone());
        while meter.work() < end && state.target() >= state.least.min(state.whole()) {
            let target = state.target();
            let stale = |(order, _, patience): &mut (Order, Shuffle, u64)| {
                order.kinds[0].size[X] > target || *patience == 0 || order.items != state.order.items
            };
            if self.shuffle.as_mut().is_none_or(stale) {
                self.begin_squeeze(&state, target, meter)?;
            }
            let Some((order, shuffle, patience)) = &mut self.shuffle else { break };
            let start = meter.work();
            let ran = meter.within(work.min(*patience), |meter| shuffle.run(order, &mut self.packer, meter));
            *patience = if shuffle.is_over() { 0 } else { patience.saturating_sub(meter.work() - start) };
            if let Some((pattern, _)) = shuffle.take_found(order).and_then(|mut found| found.runs.pop()) {
                state.offer(pattern.pieces.clone());
                news.pieces = state.best.runs.first().map(|run| run.0.pieces.clone());
            }
            ran?;
        }
        Ok(())
    }

    fn begin_squeeze(&mut self, state: &State, target: Len, meter: &mut Meter) -> Result<(), Halt> {
        let (random, before) = (&mut self.packer.random, self.shuffle.take().map(|attempt| attempt.1));
        // Far from the bound, or with fine units, single steps would be too slow. Leaps shrink while they fail.
        let succeeded = before.as_ref().is_some_and(Shuffle::is_over);
        self.stride = (self.stride * if succeeded { 1.3 } else { tune("shrink", 0.75) }).clamp(1e-3, 0.3);
        let leap = if state.best.is_complete() { ((target - state.least) as f64 * self.stride) as Len } else { 0 };
        let order = state.order.shortened(target - leap);
        let pieces = state.best.runs.iter().flat_map(|run| &run.0.pieces);
        let start = cutting_of(&order, pieces.filter(|piece| piece.rect.high[X] <= target - leap).copied().collect());
        let purpose = if state.best.is_complete() { Purpose::Squeeze } else { Purpose::Fill };
        let mut shuffle = Shuffle::new(&order, start, purpose, &state.prices, random);
        before.filter(|_| random.chance(tune("inherit", 0.5))).inspect(|before| shuffle.inherit(before));
        if order.ways.is_empty() {
            let work = ((self.spent[0] as f64 * tune("rebuild", 0.05)) as u64).min(tune("rebmax", 1e7) as u64);
            meter.within(work, |meter| {
                shuffle.rebuild(&order, (work / 3000 / order.copies().max(1)) as usize, &mut self.packer, meter)
            })?;
        }
        let random = &mut self.packer.random;
        let patience = (tune("rpat", 1e8)
            * random.between(0.3, 3.0)
            * (1e-3 / self.stride).max(if leap > 0 { 0.05 } else { 1.0 })) as u64;
        self.shuffle = Some((order, shuffle, patience + self.spent[0] / 32));
        meter.spend(5_000 + 300 * (state.order.items.len() + state.best.pieces()))
    }

    /// The one-sheet search on a length between the bound and the best, for as long as all its earlier tries together.
    fn search_whole(&mut self, state: &State, news: &mut News, meter: &mut Meter) -> Result<(), Halt> {
        let (random, target) = (&mut self.packer.random, state.target());
        let demanding = state.best.is_complete() || !state.infeasible && random.chance(0.5);
        let leap = if state.best.is_complete() && random.chance(0.6) {
            (target - state.least) as f64 * random.fraction()
        } else {
            0.0
        };
        let order = state.order.shortened(target - leap as Len);
        let offers = Need::whole(&order).offers(|item| order.items[item].value);
        let (mut instance, names) = order.instance(0, &offers);
        let all_fit = instance.items.iter().map(|item| u64::from(item.most)).sum::<u64>() == order.copies();
        if !all_fit {
            news.least = order.kinds[0].size[X] + 1;
        }
        if demanding && !all_fit {
            return Ok(());
        }
        instance.items.iter_mut().for_each(|item| item.least = if demanding { item.most } else { 0 });
        let (mut best, proved) =
            pack::search(&order, &instance, (0.0, (self.spent[1] / 3).max(SHORTEST_SLICE), random.bits()), meter)?;
        if proved == Proved::NoneBetter && (best.pieces.len() as u64) < order.copies() {
            (news.least, news.fullest) = (order.kinds[0].size[X] + 1, !demanding);
        }
        best.pieces.iter_mut().for_each(|piece| piece.item = names[piece.item]);
        news.pieces = Some(best.pieces);
        Ok(())
    }

    fn price_bands(&mut self, state: &State, work: u64, news: &mut News, meter: &mut Meter) -> Result<(), Halt> {
        let (order, bands) = self.bands.get_or_insert_with(|| {
            // As many rolls as it takes, each at a price of one.
            let mut order = state.order.shortened(if state.best.is_complete() { state.length } else { state.whole() });
            (order.kinds[0].cost, order.kinds[0].stock) = (1.0, super::UNLIMITED);
            let bands = Relaxation::of_bands(&order, X, [Scale::Plain; 2]);
            (order, bands)
        });
        let (end, mut open) = (meter.work() + work, true);
        while open && meter.work() < end {
            open = bands.round(order, f64::MIN, meter)?;
        }
        news.least = least_length(order, &bands.best).min(order.kinds[0].size[X] + 1);
        news.prices = Some(bands.best.weights.clone());
        // It is never due again.
        self.spent[2] += if open { 0 } else { 1 << 60 };
        Ok(())
    }
}
