//! One thread on a sheet with guillotine cuts: takes a slice from its portfolio, runs that search, and reports.

use std::collections::HashMap;
use std::sync::Arc;

use super::beam::{Beam, BeamParameters};
use super::best_first::BestFirst;
use super::blocks::Blocks;
use super::gilmore_gomory::{Grid, Strips, Tables};
use super::lagrangian::Lagrangian;
use super::lns::{Lns, Valued};
use super::shares::{Aim, COARSE_WORK, Method, Role, Search};
use super::shelves;
use crate::solve::core::granularity::Granularity;
use crate::solve::core::instance::Instance;
use crate::solve::core::random::Random;
use crate::solve::core::tolerance::IMPROVEMENT;
use crate::solve::cut::{CutTree, Layout, Packing, Stages};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::runtime::incumbent::Incumbent;
use crate::solve::runtime::portfolio::{self, Feedback, Portfolio, Slice};
use crate::solve::sheet::penalised::Penalised;

/// The pieces that all states of one beam may hold together. Each takes about 200 bytes, in a sixth of the memory.
const MOST_PLACED: usize = 400_000;
const MEMORY_A_PIECE: usize = 1_200;
/// The work for each unit of a beam's width, until a run has measured it.
const FIRST_GUESS: f64 = 100_000.0;

/// What the threads share. They touch it only in turns.
pub(super) struct Shared<'a> {
    pub incumbent: Incumbent<'a>,
    /// For each direction of the first cuts.
    pub bounds: Vec<f64>,
}

impl Shared<'_> {
    pub fn review(&mut self, meter: &mut Meter) {
        self.incumbent.review(self.bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max), meter);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub original: &'a Instance,
    /// All searches see these items, and their values.
    pub penalised: &'a Penalised,
    pub granularity: Granularity,
    pub ways: &'a [Stages],
    /// How many the first layout holds.
    pub pieces: usize,
    /// A grid that rounds nothing off, if the first thread can afford one.
    pub exact: Option<Grid>,
}

/// A slice, and what has come of it so far.
pub(super) struct Task<'a> {
    job: Job<'a>,
    slice: Slice<Search>,
    best: Arc<Packing>,
    has_improved: bool,
    is_idle: bool,
    /// For the slice's direction of the first cuts.
    bound: f64,
}

impl Task<'_> {
    fn stages(&self) -> Stages {
        self.job.ways[self.slice.search.way]
    }

    /// What a better layout that meets the demands is worth in the penalised instance.
    fn cutoff(&self) -> f64 {
        self.job.penalised.cutoff_for(self.job.granularity.cutoff(self.best.objective()))
    }

    /// What the best layout is worth there.
    fn reached(&self) -> f64 {
        self.job.penalised.value_of(&self.best)
    }

    fn offer(&mut self, tree: CutTree) {
        let packing = self.job.penalised.to_original(self.job.original, Layout::Sawn(tree));
        if packing.beats(&self.best) {
            self.best = Arc::new(packing);
            self.has_improved = true;
        }
    }

    fn lower_bound(&mut self, penalised_bound: f64) {
        self.bound = self.bound.min(self.job.penalised.original_bound(penalised_bound));
    }
}

/// Tables that only estimate, and the shapes with their earnings.
struct Estimates {
    tables: Tables,
    shapes: Blocks,
}

/// What a thread keeps for one direction of the first cuts.
#[derive(Default)]
struct Way<'a> {
    grid: Option<Grid>,
    lagrangian: Option<Lagrangian<'a>>,
    /// The prices are tuned, and the next two are there as far as the role asks for them.
    is_priced: bool,
    best_first: Option<BestFirst<'a>>,
    estimates: Option<Estimates>,
    /// For the plain beam.
    shapes: Option<Blocks>,
    lns: Option<Lns>,
    /// The work for each unit of width, of each [`Method`] that is a beam.
    beam_costs: HashMap<Method, f64>,
}

/// The best tables for a beam of single shapes, and those shapes.
fn guide<'w>(estimates: &'w Option<Estimates>, exact: &'w Option<BestFirst>) -> Option<(&'w Blocks, &'w Tables)> {
    let by_bounds = exact.as_ref().map(|search| (&search.blocks, &search.tables));
    estimates.as_ref().map(|estimates| (&estimates.shapes, &estimates.tables)).or(by_bounds)
}

pub(super) struct Worker<'a> {
    job: Job<'a>,
    role: Role,
    portfolio: Portfolio<Search>,
    ways: Vec<Way<'a>>,
    random: Random,
}

impl<'a> portfolio::Worker for Worker<'a> {
    type Shared = Shared<'a>;
    type Task = Task<'a>;

    fn is_closed(shared: &Shared) -> bool {
        shared.incumbent.closed
    }

    fn take(&mut self, shared: &mut Shared) -> Option<Task<'a>> {
        if self.role.aim == Aim::Coarse && self.portfolio.work() >= COARSE_WORK {
            *self = Self::aiming_at(Aim::Proof, self.job, self.random.clone());
        }
        let cutoff = shared.incumbent.cutoff();
        let is_open = |way: usize| shared.bounds[way] >= cutoff;
        let is_pricing = (0..self.ways.len()).any(|way| is_open(way) && !self.ways[way].is_priced);
        let is_ready = |search: Search| match search.method {
            Method::Lagrangian => !self.ways[search.way].is_priced,
            _ if is_pricing => false,
            Method::BestFirst => self.ways[search.way].best_first.as_ref().is_some_and(BestFirst::has_work),
            _ => true,
        };
        let slice = self.portfolio.next(|search| is_open(search.way) && is_ready(search))?;
        let best = Arc::clone(&shared.incumbent.best);
        Some(Task { job: self.job, slice, best, has_improved: false, is_idle: false, bound: f64::INFINITY })
    }

    fn run(&mut self, task: &mut Task<'a>, meter: &mut Meter) {
        // After a halt, the task has what was found until then.
        let _ = match task.slice.search.method {
            Method::Lagrangian => self.tune_prices(task, meter),
            Method::BestFirst => self.build_blocks(task, meter),
            Method::BlockBeam | Method::GuidedBeam | Method::PlainBeam => self.run_beam(task, meter),
            Method::Lns => self.run_lns(task, meter),
            Method::Shelves => self.fill_shelves(task, meter),
        };
        meter.charge(2_000 + 30 * (self.job.original.items.len() + task.best.pieces().len()));
    }

    fn report(&mut self, shared: &mut Shared, task: Task, spent: u64, meter: &mut Meter) {
        shared.incumbent.work += spent;
        let improved = task.has_improved && shared.incumbent.offer(Arc::unwrap_or_clone(task.best));
        let bound = &mut shared.bounds[task.slice.search.way];
        *bound = bound.min(task.bound);
        self.portfolio.report(&task.slice, Feedback { idle: task.is_idle, ..Feedback::new(spent, improved) });
        shared.review(meter);
    }
}

impl<'a> Worker<'a> {
    /// The first thread aims at a proof, and the others at layouts.
    pub fn new(job: Job<'a>, seed: u64, seat: usize) -> Self {
        Self::aiming_at(if seat == 0 { Aim::Coarse } else { Aim::Layouts }, job, Random::for_seat(seed, seat))
    }

    fn aiming_at(aim: Aim, job: Job<'a>, random: Random) -> Self {
        let role = Role::new(aim, &job.penalised.instance, job.pieces, job.exact);
        let ways = job.ways.iter().map(|_| Way::default()).collect();
        Self { job, role, portfolio: role.portfolio(job.ways.len()), ways, random }
    }

    /// One step of the prices. After the last, it makes the tables that the other searches go by.
    fn tune_prices(&mut self, task: &mut Task, meter: &mut Meter) -> Result<(), Halt> {
        let instance = &self.job.penalised.instance;
        let stages = task.stages();
        let memory = meter.memory() / self.ways.len();
        let way = &mut self.ways[task.slice.search.way];
        let grid = *way.grid.get_or_insert_with(|| self.role.grid(instance, stages, memory));
        let lagrangian =
            way.lagrangian.get_or_insert_with(|| Lagrangian::new(instance, stages, self.role.phases(instance, grid)));
        if let Some(relaxed) = lagrangian.step(task.reached(), meter)? {
            task.lower_bound(relaxed.bound);
            relaxed.layout.into_iter().for_each(|tree| task.offer(tree));
            return Ok(());
        }
        if self.role.aim == Aim::Proof && stages.last <= Strips::MOST_STAGES {
            task.lower_bound(lagrangian.bound_by_strips(meter)?);
        }
        if self.role.proving() > 0.0 {
            let mut tables = lagrangian.tables(grid, meter)?;
            task.lower_bound(tables.bound());
            tables.surround(meter)?;
            way.best_first = Some(BestFirst::new(instance, tables, self.role.schedule(&grid), memory));
        }
        if self.role.estimates {
            let tables = lagrangian.tables(grid.to_nearest(), meter)?;
            way.estimates = Some(Estimates { shapes: Blocks::new(instance, stages, Some(&tables.earnings)), tables });
        }
        way.lagrangian = None;
        way.is_priced = true;
        Ok(())
    }

    fn build_blocks(&mut self, task: &mut Task, meter: &mut Meter) -> Result<(), Halt> {
        let Some(best_first) = &mut self.ways[task.slice.search.way].best_first else { return Ok(()) };
        let cutoff = task.cutoff();
        let work = task.slice.work;
        let mut offer = |tree| {
            task.offer(tree);
            task.cutoff()
        };
        let outcome = best_first.run(cutoff, work, &mut offer, meter);
        task.lower_bound(best_first.bound());
        outcome
    }

    /// One beam, as wide as the slice allows.
    fn run_beam(&mut self, task: &mut Task, meter: &mut Meter) -> Result<(), Halt> {
        let instance = &self.job.penalised.instance;
        let Search { method, way } = task.slice.search;
        let way = &mut self.ways[way];
        let shapes = way.shapes.get_or_insert_with(|| Blocks::new(instance, task.stages(), None));
        let cost = way.beam_costs.entry(method).or_insert(FIRST_GUESS);

        let most_placed = MOST_PLACED.min(meter.memory() / MEMORY_A_PIECE);
        let widest = most_placed / (task.best.pieces().len() + shapes.tally.words() + 10);
        let width = ((task.slice.work as f64 / *cost) as usize).min(widest).max(1);
        let parameters = BeamParameters::draw(width, &mut self.random);
        let mut beam = match (method, &way.best_first, guide(&way.estimates, &way.best_first)) {
            (Method::BlockBeam, Some(search), _) => Beam::of_blocks(instance, search, parameters),
            (Method::GuidedBeam, _, Some((shapes, tables))) => Beam::guided(instance, shapes, tables, parameters),
            _ => Beam::plain(instance, shapes, parameters),
        };
        let start = meter.work();
        let outcome = beam.run(task.reached() * (1.0 + IMPROVEMENT), meter);
        task.offer(beam.tree());
        // A beam that dies early says little about the next, so the width at most doubles for it.
        *cost = ((meter.work() - start) as f64 / width as f64).max(*cost / 2.0);
        outcome
    }

    /// Goes on with this thread's walk, unless another search has overtaken it in the same direction.
    fn run_lns(&mut self, task: &mut Task, meter: &mut Meter) -> Result<(), Halt> {
        let penalised = self.job.penalised;
        let way = &mut self.ways[task.slice.search.way];
        let is_overtaken = way.lns.as_ref().is_none_or(|lns| lns.best.value < task.reached() * (1.0 - IMPROVEMENT));
        if is_overtaken
            && let Layout::Sawn(tree) = penalised.layout_of(&task.best)
            && tree.first_axis() == task.stages().first_axis
            && !tree.pieces().is_empty()
        {
            way.lns = Some(Lns::new(Valued::new(&penalised.instance, tree)));
        }
        let Some((lns, (shapes, tables))) = way.lns.as_mut().zip(guide(&way.estimates, &way.best_first)) else {
            task.is_idle = true;
            return Ok(());
        };
        let end = meter.work() + task.slice.work;
        let mut outcome = Ok(());
        while outcome.is_ok() && meter.work() < end {
            outcome = lns.step(&penalised.instance, shapes, tables, way.best_first.as_ref(), &mut self.random, meter);
        }
        task.offer(lns.best.tree.clone());
        outcome
    }

    fn fill_shelves(&mut self, task: &mut Task, meter: &mut Meter) -> Result<(), Halt> {
        task.offer(shelves::lay_out(self.job.penalised, task.stages(), Some(&mut self.random), meter));
        meter.check()
    }
}
