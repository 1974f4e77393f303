//! `auto` for one sheet with guillotine cuts.
//!
//! For each direction of the first cuts: [`lagrangian`] prices tune the [`gilmore_gomory`] tables, which bound the sheet;
//! the exact search in [`best_first`] lowers that bound; and a [`beam`] assembles its blocks into layouts, which [`lns`] improves.
//! All of it runs first on a coarse grid, which settles small jobs, and then on a fine one with all threads.
//! Every layout is a cut tree.

mod around;
mod beam;
mod best_first;
mod blocks;
mod exact_fill;
mod gilmore_gomory;
mod lagrangian;
mod lns;
mod ruin;
mod shares;
mod shelves;
#[cfg(test)]
mod tests;
mod worker;

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::geometry::{X, Y};
use crate::solve::bands::Prices;
use crate::solve::core::granularity::Granularity;
use crate::solve::core::instance::{Instance, Piece};
use crate::solve::core::random::Random;
use crate::solve::cut::{CutTree, Layout, Packing, Stages};
use crate::solve::runtime::control::{Halt, Meter};
use crate::solve::runtime::incumbent::{Incumbent, Request, Solved};
use crate::solve::runtime::portfolio;
use crate::solve::sheet::gather::gather;
use crate::solve::sheet::penalised::Penalised;
use beam::{Beam, BeamParameters};
use blocks::Blocks;
pub(crate) use gilmore_gomory::{Rounding, StripProblem, Strips};
pub(crate) use shelves::{Lot, NEARLY_AS_DENSE, Shelves};
use worker::{Job, Shared, Worker};

/// As [`crate::solve::sheet::solve`].
pub(crate) fn solve(instance: &Instance, ways: &[Stages], request: &Request, meter: &mut Meter) -> Solved {
    let penalised = Penalised::new(instance);
    let granularity = Granularity::of(instance).above(request.floor);
    let first = meter.past_work_limit(|meter| first_layouts(&penalised, ways[0], meter));
    let [by_shelves, by_beam] = first.map(|tree| penalised.to_original(instance, Layout::Sawn(tree)));
    let mut incumbent = Incumbent::new(request, granularity, by_shelves, meter.work());
    incumbent.offer(by_beam);
    meter.hold(ways.len() * penalised.instance.shapes.len(), incumbent.best.pieces().len());

    let by_area = Prices::of_area(instance).map_or(f64::NEG_INFINITY, |prices| prices.bound(instance));
    let exact = shares::exact_grid(&penalised.instance, ways[0], meter.memory() / ways.len());
    let pieces = incumbent.best.pieces().len();
    let job = Job { original: instance, penalised: &penalised, granularity, ways, pieces, exact };
    let mut shared = Shared { incumbent, bounds: vec![by_area; ways.len()] };
    shared.review(meter);
    exact_fill::try_once(&mut shared, instance, ways, request.seed, meter);
    let worker = |seat| Worker::new(job, request.seed, seat);
    portfolio::run(shared, shares::COARSE_WORK, worker, meter).incumbent.into_solved()
}

/// By shelves, and by a greedy beam. A halt leaves valid layouts.
fn first_layouts(penalised: &Penalised, stages: Stages, meter: &mut Meter) -> [CutTree; 2] {
    let by_shelves = shelves::lay_out(penalised, stages, None, meter);
    let shapes = Blocks::new(&penalised.instance, stages, None);
    let mut beam = Beam::plain(&penalised.instance, &shapes, BeamParameters::GREEDY);
    let _ = meter.check().and_then(|()| beam.run(0.0, meter));
    [by_shelves, beam.tree()]
}

/// As [`crate::solve::sheet::tidy`].
pub(crate) fn tidy(instance: &Instance, ways: &[Stages], packing: &mut Packing, work: u64) {
    let mut random = Random::new(0);
    gather(instance, packing, work, |part, meter| lay_out_simply(part, ways, &mut random, meter).map(Layout::Sawn));
}

/// One plain beam of this `width`.
pub(crate) fn beam_once(
    instance: &Instance,
    stages: Stages,
    width: usize,
    random: &mut Random,
    meter: &mut Meter,
) -> Result<CutTree, Halt> {
    let shapes = Blocks::new(instance, stages, None);
    let mut beam = Beam::plain(instance, &shapes, BeamParameters::draw(width, random));
    beam.run(0.0, meter)?;
    Ok(beam.tree())
}

/// Of two quick layouts, the one with the most pieces, and then the fewest lines to cut along.
fn lay_out_simply(
    instance: &Instance,
    ways: &[Stages],
    random: &mut Random,
    meter: &mut Meter,
) -> Result<CutTree, Halt> {
    /// Tidying tries a dozen sizes of sheet on a small budget.
    const WIDTH: usize = 4;

    let mut layouts = Vec::new();
    for &stages in ways.iter().cycle().take(2) {
        layouts.push(beam_once(instance, stages, WIDTH, random, meter)?);
    }
    let lines = |pieces: &[Piece]| {
        pieces.iter().flat_map(|piece| [X, Y].map(|axis| (axis, piece.rect.high[axis]))).collect::<HashSet<_>>().len()
    };
    let rank = |tree: &CutTree| (Reverse(tree.pieces().len()), lines(tree.pieces()));
    Ok(layouts.into_iter().min_by_key(rank).unwrap_or_default())
}
