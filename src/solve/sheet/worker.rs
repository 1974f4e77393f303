//! One thread: takes a slice from the schedule, runs that search, and reports to the board.

use std::sync::{Arc, Mutex};

use super::board::Board;
use super::fit::Fit;
use super::place::{Beam, Recipe, Refill, Wishes};
use super::proof::{Errand, Node, Prover, Ticket};
use super::scan::{Backlog, Branch, Scanner, Stock};
use super::schedule::Search;
use crate::solve::bands::{Master, Prices, Round};
use crate::solve::control::{Halt, Meter};
use crate::solve::instance::{Instance, Packing};
use crate::solve::random::Random;
use crate::solve::{STAT, stat, tune};

pub(super) struct Worker<'a, 'b> {
    instance: &'a Instance,
    wishes: &'a Wishes,
    board: &'a Mutex<Board<'b>>,
    leads: bool,
    random: Random,
    beam: Beam,
    /// The width and the work of the last beam.
    last_beam: (usize, u64),
    refill: Option<Refill<'a>>,
    prover: Option<Prover<'a>>,
    scanner: Option<Scanner<'a>>,
    fit: Fit,
    master: Option<Master<'a>>,
}

/// A slice of work, with what it needs from the board.
struct Slice {
    search: Search,
    work: u64,
    best: Arc<Packing>,
    cutoff: f64,
    bound: f64,
    prices: Arc<Prices>,
    recipe: Recipe,
    node: Option<(Ticket, Arc<Node>, u32)>,
    branches: Option<Vec<Branch>>,
}

/// What came of a slice.
#[derive(Default)]
struct Outcome {
    found: Option<Packing>,
    /// The value that a beam reached with its recipe.
    reached: Option<f64>,
    left: Vec<Node>,
    /// The search has nothing more to give.
    finished: bool,
}

impl<'a, 'b> Worker<'a, 'b> {
    pub fn new(
        instance: &'a Instance,
        wishes: &'a Wishes,
        board: &'a Mutex<Board<'b>>,
        seed: u64,
        seat: usize,
    ) -> Self {
        let random = Random::new(Random::new(seed).bits() ^ seat as u64);
        let (beam, last_beam) = (Beam::default(), (1, u64::MAX));
        Self {
            instance,
            wishes,
            board,
            leads: seat == 0,
            random,
            beam,
            last_beam,
            refill: None,
            prover: None,
            scanner: None,
            fit: Fit::default(),
            master: None,
        }
    }

    pub fn work_until(&mut self, end: u64, meter: &mut Meter) {
        let mut done = None;
        loop {
            let mut board = meter.turn(self.board);
            if let Some((slice, outcome, spent)) = done.take().filter(|_| !board.closed) {
                self.report(&mut board, slice, outcome, spent);
                board.review(meter);
            }
            if meter.work() >= end || meter.check().is_err() {
                if tune(63, 0.0) > 0.0 && end == u64::MAX {
                    STAT.with_borrow(|s| {
                        eprintln!(
                            "nodes {} fit y/n/u {:?} ms {:?} lp {} {}ms cut {} refill {:?} work ms {:?} real {:?}",
                            s[0],
                            &s[1..4],
                            [s[4] / 1000000, s[5] / 1000000, s[6] / 1000000],
                            s[7],
                            s[8] / 1000000,
                            s[9],
                            &s[10..14],
                            s[14..19].iter().map(|x| x / 1000000).collect::<Vec<_>>(),
                            s[19..24].iter().map(|x| x / 1000000).collect::<Vec<_>>()
                        )
                    });
                }
                return;
            }
            let mut slice = self.take_slice(&mut board);
            drop(board);
            let start = meter.work();
            let t = std::time::Instant::now();
            let outcome = match slice.search {
                Search::Beam => self.beam(&slice, meter),
                Search::Proof => self.prove(&slice, meter),
                Search::Refill => self.refill(&slice, meter),
                Search::Prices => self.price(&slice, meter),
                Search::Scan => self.scan(&mut slice, meter),
            };
            // Even a slice with nothing to do counts, so that a work limit is always reached.
            let _ = meter.spend(2_000);
            stat(14 + slice.search as usize, meter.work() - start);
            stat(19 + slice.search as usize, t.elapsed().as_nanos() as u64);
            done = Some((slice, outcome, meter.work() - start));
        }
    }

    fn take_slice(&mut self, board: &mut Board) -> Slice {
        let has_node = board.frontier.has_idle_node();
        let ready = |search| match search {
            Search::Proof => has_node,
            Search::Prices => self.leads,
            Search::Scan => board.backlog.as_ref().is_none_or(Backlog::has_idle_branch),
            Search::Beam | Search::Refill => true,
        };
        let (search, work) = board.schedule.next(board.work, ready);
        let recipe = match board.recipe {
            Some((recipe, _)) if self.random.chance(tune(48, 0.6)) => recipe.vary(&mut self.random),
            _ => Recipe::draw(&mut self.random),
        };
        let node = (search == Search::Proof).then(|| board.frontier.take(work)).flatten();
        if search == Search::Proof {
            self.prover.get_or_insert_with(|| Prover::new(self.instance, board.grain));
        }
        let branches = (search == Search::Scan).then(|| self.take_branches(board)).flatten();
        let (best, prices) = (Arc::clone(&board.best), Arc::clone(&board.prices));
        Slice { search, work, best, cutoff: board.cutoff(), bound: board.bound, prices, recipe, node, branches }
    }

    fn take_branches(&mut self, board: &mut Board) -> Option<Vec<Branch>> {
        if board.backlog.is_none() {
            board.backlog = Stock::new(self.instance, board.cutoff()).map(Backlog::new);
        }
        let backlog = board.backlog.as_mut()?;
        self.scanner.get_or_insert_with(|| Scanner::new(self.instance, board.grain, Arc::clone(&backlog.stock)));
        Some(backlog.take())
    }

    fn scan(&mut self, slice: &mut Slice, meter: &mut Meter) -> Outcome {
        let (Some(scanner), Some(branches)) = (&mut self.scanner, &mut slice.branches) else {
            return Outcome::default();
        };
        let _ = meter.within(slice.work, |meter| Ok(scanner.search(branches, slice.cutoff, &mut self.fit, meter)));
        Outcome { found: scanner.found.take(), ..Outcome::default() }
    }

    fn report(&self, board: &mut Board, slice: Slice, outcome: Outcome, spent: u64) {
        board.work += spent;
        let mut paid = outcome.found.is_some_and(|packing| board.offer(packing));
        if paid && tune(63, 0.0) > 1.0 {
            eprintln!(
                "{:.1} {:?} {} bound {} {:?}",
                board.work as f64 / 1e6,
                slice.search,
                board.best.value,
                board.frontier.bound(),
                (slice.search == Search::Beam).then_some((self.last_beam.0, slice.recipe))
            );
        }
        if let Some((ticket, ..)) = slice.node {
            board.frontier.settle(ticket, outcome.left);
            board.frontier.drop_below(board.cutoff());
        }
        if let (Some(backlog), Some(left)) = (&mut board.backlog, slice.branches) {
            backlog.settle(left);
        }
        if let Some(value) = outcome.reached.filter(|&value| board.recipe.is_none_or(|(_, best)| value >= best)) {
            board.recipe = Some((slice.recipe, value));
        }
        if let Some(master) = self.master.as_ref().filter(|master| master.bound < board.bound) {
            (board.prices, board.bound, paid) = (Arc::new(master.prices.clone()), master.bound, true);
        }
        board.schedule.report(slice.search, (slice.work, spent), paid, board.work);
        if outcome.finished {
            board.schedule.retire(slice.search);
        }
    }

    fn beam(&mut self, slice: &Slice, meter: &mut Meter) -> Outcome {
        let (wishes, (last_width, last_work), start) = (self.wishes, self.last_beam, meter.work());
        let width = ((last_width as f64 * (slice.work as f64 / last_work as f64).min(4.0)) as usize).clamp(1, 1 << 20);
        let cutoff = if slice.best.meets_demand() { wishes.of_original(&slice.best).value } else { 0.0 };
        let cutoff = if self.random.chance(tune(49, 0.5)) { cutoff * (1.0 + 1e-9) } else { cutoff * tune(50, 0.97) };
        let gains = slice.prices.gains(self.instance);
        let loss = |item: usize| (-gains[wishes.original_item(item)]).max(0.0);
        let losses: Vec<f64> = (0..wishes.instance.items.len()).map(loss).collect();
        let _ = self.beam.run(&wishes.instance, (&slice.recipe, &losses), (width, cutoff), meter);
        self.last_beam = (width, (meter.work() - start).max(1));
        let (pieces, value) = self.beam.pieces(&slice.recipe);
        if tune(63, 0.0) > 2.0 {
            let r = &slice.recipe;
            eprintln!(
                "R {width} {value} {} {} {} {} {} {} {} {} {}",
                r.gain,
                r.area,
                r.reach,
                r.steps,
                r.outline,
                r.jitter,
                r.prices,
                r.height_weight,
                u8::from(r.both_sides)
            );
        }
        Outcome { found: Some(wishes.to_original(self.instance, &pieces)), reached: Some(value), ..Outcome::default() }
    }

    fn refill(&mut self, slice: &Slice, meter: &mut Meter) -> Outcome {
        let (wishes, best) = (self.wishes, self.wishes.of_original(&slice.best));
        let enough = if self.instance.items.iter().any(|item| item.least > 0) {
            f64::INFINITY
        } else {
            slice.bound * (1.0 - 1e-10)
        };
        let refill = match &mut self.refill {
            Some(refill) if refill.best.1 >= best.value * (1.0 - 1e-11) => refill,
            stale => stale.insert(Refill::new(&wishes.instance, best)),
        };
        let _ = meter.within(slice.work, |meter| refill.run(enough, &mut self.beam, &mut self.random, meter));
        Outcome { found: Some(wishes.to_original(self.instance, &refill.best.0)), ..Outcome::default() }
    }

    fn prove(&mut self, slice: &Slice, meter: &mut Meter) -> Outcome {
        let (Some(prover), Some((_, node, _))) = (&mut self.prover, &slice.node) else { return Outcome::default() };
        prover.search(&Errand { node, cutoff: slice.cutoff, prices: &slice.prices, work: slice.work }, meter);
        Outcome { found: prover.found.take(), left: std::mem::take(&mut prover.left), ..Outcome::default() }
    }

    /// Column generation on the whole sheet, for a bound and for prices that all the searches use.
    fn price(&mut self, slice: &Slice, meter: &mut Meter) -> Outcome {
        if self.master.is_none() {
            self.master = meter.spend(300_000).ok().and_then(|()| Master::on_both_axes(self.instance));
        }
        let end = meter.work() + slice.work;
        let mut round: Result<Round, Halt> = Ok(if self.master.is_some() { Round::Grew } else { Round::Failed });
        while let (Some(master), Ok(Round::Grew), true) = (&mut self.master, round, meter.work() < end) {
            round = master.round(meter);
        }
        Outcome { finished: round != Ok(Round::Grew), ..Outcome::default() }
    }
}
