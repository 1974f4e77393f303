//! One thread on a sheet with free cuts: takes a slice from the portfolio, runs that search, and reports.

use std::sync::Arc;

use super::fit::Fit;
use super::place::{Beam, BeamParameters, Lns, SqueakyWheel};
use super::proof::{Node, Prover, Subproblem, Ticket};
use super::scan::{Batch, Scanner};
use super::shared::Shared;
use super::shares::{self, Search};
use crate::solve::bands::{Master, Prices, Round};
use crate::solve::core::granularity::Granularity;
use crate::solve::core::instance::Instance;
use crate::solve::core::random::Random;
use crate::solve::core::tolerance::{IMPROVEMENT, PROOF};
use crate::solve::cut::{Layout, Packing};
use crate::solve::fill::{Filler, Puzzle};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::runtime::portfolio::{self, Feedback, Slice};
use crate::solve::sheet::penalised::Penalised;

/// How often a beam starts from the parameters that have done best.
const NEAR_THE_BEST: f64 = 0.6;
/// A beam's work is not quite in proportion to its width, so that grows by this factor at most from one to the next.
const MOST_WIDENING: f64 = 4.0;
/// An incumbent within this share of the bound may be one step from meeting it. A beam may also aim this far below it.
const NEAR: f64 = 0.03;
/// Model IV is left unfinished after this much work. Its bound is true at any point.
const MOST_PRICING: u64 = 3_000_000_000;

pub(super) struct Worker<'a> {
    instance: &'a Instance,
    penalised: &'a Penalised,
    granularity: Granularity,
    /// The first thread alone holds the LP.
    seat: usize,
    random: Random,
    beam: Beam,
    last_beam_width: usize,
    last_beam_work: u64,
    lns: Option<Lns<'a>>,
    squeaky_wheel: Option<SqueakyWheel<'a>>,
    filler: Option<Filler>,
    fit: Fit,
    prover: Option<Prover<'a>>,
    scanner: Option<Scanner<'a>>,
    master: Option<Master<'a>>,
}

pub(super) struct Task {
    slice: Slice<Search>,
    known: Known,
    step: Step,
    found: Option<Packing>,
}

/// The shared state as it was when a slice was taken.
struct Known {
    best: Arc<Packing>,
    bound: f64,
    prices: Arc<Prices>,
}

/// What each search takes and hands back, besides a layout.
enum Step {
    Beam {
        parameters: BeamParameters,
        reached: f64,
    },
    Lns,
    SqueakyWheel,
    ExactFill {
        solved: bool,
    },
    Branching {
        ticket: Ticket,
        node: Arc<Node>,
        still_open: Vec<Node>,
    },
    Scan(Batch),
    Bands {
        finished: bool,
    },
    /// The search has nothing to do for now.
    Pass,
}

impl<'a> portfolio::Worker for Worker<'a> {
    type Shared = Shared<'a>;
    type Task = Task;

    fn is_closed(shared: &Shared) -> bool {
        shared.incumbent.closed
    }

    fn take(&mut self, shared: &mut Shared) -> Option<Task> {
        let ready = |search| match search {
            Search::Branching => shared.frontier.has_node_for(self.seat),
            Search::Scan => shared.backlog.has_work(),
            Search::Bands => self.seat == 0,
            Search::Beam | Search::Lns | Search::SqueakyWheel | Search::ExactFill => true,
        };
        let slice = shared.portfolio.next(ready)?;
        let step = match slice.search {
            Search::Beam => {
                let model = shared.best_parameters.filter(|_| self.random.chance(NEAR_THE_BEST));
                Step::Beam { parameters: BeamParameters::draw_near(model, &mut self.random), reached: 0.0 }
            }
            Search::Lns => Step::Lns,
            Search::SqueakyWheel => Step::SqueakyWheel,
            Search::ExactFill => Step::ExactFill { solved: false },
            Search::Branching => match shared.frontier.take(slice.work) {
                Some((ticket, node)) => Step::Branching { ticket, node, still_open: Vec::new() },
                None => Step::Pass,
            },
            Search::Scan => {
                shared.backlog.take(self.instance, shared.incumbent.cutoff()).map_or(Step::Pass, Step::Scan)
            }
            Search::Bands => Step::Bands { finished: false },
        };
        let known =
            Known { best: Arc::clone(&shared.incumbent.best), bound: shared.bound, prices: Arc::clone(&shared.prices) };
        Some(Task { slice, known, step, found: None })
    }

    fn run(&mut self, task: &mut Task, meter: &mut Meter) {
        let Task { slice, known, step, found } = task;
        let instance = self.instance;
        let cutoff = self.granularity.cutoff(known.best.objective());
        match step {
            Step::Beam { parameters, reached } => {
                self.run_beam(known, parameters, slice.work, meter);
                *found = Some(self.penalised.to_original(instance, Layout::Free(self.beam.pieces())));
                *reached = self.beam.value();
            }
            Step::Lns => *found = Some(self.run_lns(known, slice.work, meter)),
            Step::SqueakyWheel => *found = self.run_squeaky_wheel(known, slice.work, meter).ok(),
            Step::ExactFill { solved } => {
                *found = self.run_exact_fill(slice.work, meter);
                *solved = found.is_some();
            }
            Step::Branching { node, still_open, .. } => {
                let prover = self.prover.get_or_insert_with(|| Prover::new(instance, self.granularity));
                let subproblem = Subproblem { node, cutoff, prices: &known.prices, work: slice.work };
                (*found, *still_open) = prover.search(&subproblem, &mut self.fit, meter);
            }
            Step::Scan(batch) => {
                let scanner = self.scanner.get_or_insert_with(|| Scanner::new(instance, self.granularity));
                // A halt leaves what is not done in the batch.
                let _ = meter.within(slice.work, |meter| scanner.search(batch, cutoff, &mut self.fit, meter));
                *found = scanner.found.take();
            }
            Step::Bands { finished } => *finished = self.generate_bands(slice.work, meter) != Ok(Round::Grew),
            Step::Pass => {}
        }
        meter.charge(2_000 + 20 * (instance.items.len() + known.best.pieces().len()));
    }

    fn report(&mut self, shared: &mut Shared, task: Task, spent: u64, meter: &mut Meter) {
        shared.incumbent.work += spent;
        let work = shared.incumbent.work;
        let mut feedback = Feedback::new(spent, false);
        if let Some(packing) = task.found {
            feedback.improved = shared.incumbent.offer(packing);
        }
        match task.step {
            Step::Beam { parameters, reached } if reached >= shared.best_beam_value => {
                shared.best_parameters = Some(parameters);
                shared.best_beam_value = reached;
            }
            Step::ExactFill { solved: true } => shared.portfolio.retire(Search::ExactFill),
            Step::ExactFill { solved: false } => feedback.promise = shares::exact_fill_promise(work),
            Step::Beam { .. } | Step::Lns | Step::SqueakyWheel => {}
            Step::Branching { ticket, still_open, .. } => {
                shared.frontier.settle(ticket, still_open, self.seat);
                feedback.promise = shares::branching_promise(shared.gap_closed_by_branching(), work);
            }
            Step::Scan(left) => {
                shared.backlog.settle(left);
                feedback.promise = shares::scan_promise(shared.backlog.progress(), work);
            }
            Step::Bands { finished } => {
                if let Some(master) = self.master.as_ref().filter(|master| master.bound < shared.bound) {
                    shared.prices = Arc::new(master.prices.clone());
                    shared.bound = master.bound;
                    feedback.improved = true;
                }
                if finished || task.slice.spent_before + spent > MOST_PRICING {
                    shared.portfolio.retire(Search::Bands);
                }
            }
            Step::Pass => feedback.idle = true,
        }
        shared.portfolio.report(&task.slice, feedback);
        shared.review(meter);
    }
}

impl<'a> Worker<'a> {
    pub fn new(
        instance: &'a Instance,
        penalised: &'a Penalised,
        granularity: Granularity,
        seed: u64,
        seat: usize,
    ) -> Self {
        Self {
            instance,
            penalised,
            granularity,
            seat,
            random: Random::for_seat(seed, seat),
            beam: Beam::default(),
            last_beam_width: 1,
            last_beam_work: u64::MAX,
            lns: None,
            squeaky_wheel: None,
            filler: None,
            fit: Fit::default(),
            prover: None,
            scanner: None,
            master: None,
        }
    }

    /// One beam, as wide as `work` allows.
    fn run_beam(&mut self, known: &Known, parameters: &BeamParameters, work: u64, meter: &mut Meter) {
        let penalised = self.penalised;
        let widening = (work as f64 / self.last_beam_work as f64).min(MOST_WIDENING);
        let width = (self.last_beam_width as f64 * widening).ceil() as usize;
        let gains = known.prices.gains(self.instance);
        let loss = |item: usize| (-gains[penalised.original_item(item)]).max(0.0);
        let losses: Vec<f64> = (0..penalised.instance.items.len()).map(loss).collect();
        let cutoff = self.draw_beam_cutoff(known);

        let start = meter.work();
        self.last_beam_width =
            self.beam.run_priced(&penalised.instance, parameters, &losses, width, cutoff, meter).unwrap_or(1);
        self.last_beam_work = (meter.work() - start).max(1);
    }

    /// A beam that accepts less finds something more often; one that aims at the bound spends all its width there.
    fn draw_beam_cutoff(&mut self, known: &Known) -> f64 {
        let best = self.penalised.value_of(&known.best);
        let bound = self.penalised.with_bonuses(known.bound);
        match self.random.fraction() {
            draw if draw < 0.4 && bound - best < NEAR * bound => bound * (1.0 - IMPROVEMENT),
            draw if draw < 0.8 => best * (1.0 + IMPROVEMENT),
            _ => best * (1.0 - NEAR),
        }
    }

    /// A layout that is worth this in the penalised instance meets the bound.
    fn enough(&self, known: &Known) -> f64 {
        self.penalised.with_bonuses(known.bound) * (1.0 - PROOF)
    }

    /// Goes on with this thread's walk, unless another search has overtaken it.
    fn run_lns(&mut self, known: &Known, work: u64, meter: &mut Meter) -> Packing {
        let best = self.penalised.value_of(&known.best);
        let enough = self.enough(known);
        let lns = match &mut self.lns {
            Some(lns) if lns.best_value >= best * (1.0 - IMPROVEMENT) => lns,
            stale => stale.insert(Lns::new(&self.penalised.instance, self.penalised.pieces_of(&known.best))),
        };
        let _ = meter.within(work, |meter| lns.run(enough, &mut self.beam, &mut self.random, meter));
        self.penalised.to_original(self.instance, Layout::Free(lns.best.clone()))
    }

    fn run_squeaky_wheel(&mut self, known: &Known, work: u64, meter: &mut Meter) -> Result<Packing, Halt> {
        let enough = self.enough(known);
        let end = meter.work() + work;
        let search = match &mut self.squeaky_wheel {
            Some(search) => search,
            none => none.insert(SqueakyWheel::new(&self.penalised.instance, &mut self.random, meter)?),
        };
        // A run cannot pause, so the last one may outlast the slice.
        loop {
            let halted = search.run(&mut self.random, meter).is_err();
            if halted || meter.work() >= end || search.best_value >= enough {
                return Ok(self.penalised.to_original(self.instance, Layout::Free(search.best.clone())));
            }
        }
    }

    /// `None` until the sheet is full or holds every piece.
    fn run_exact_fill(&mut self, work: u64, meter: &mut Meter) -> Option<Packing> {
        let filler = match &mut self.filler {
            Some(filler) => filler,
            none => none.insert(Filler::new(Puzzle::of_sheet(self.instance, true)?)),
        };
        let layout = filler.run(work, &mut self.random, meter).ok()??.pop()?;
        Some(Packing::new(self.instance, layout))
    }

    /// Column generation on the whole sheet, for a bound and for prices that the other searches use.
    fn generate_bands(&mut self, work: u64, meter: &mut Meter) -> Result<Round, Halt> {
        let end = meter.work() + work;
        if self.master.is_none() {
            meter.spend(300_000)?;
            self.master = Master::on_both_axes(self.instance);
        }
        let Some(master) = &mut self.master else { return Ok(Round::Failed) };
        let mut round = master.round(meter)?;
        while round == Round::Grew && meter.work() < end {
            round = master.round(meter)?;
        }
        Ok(round)
    }
}
