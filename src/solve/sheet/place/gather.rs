//! Lays the same pieces out again on less of the sheet, so that what is left over is one large piece.

use super::beam::Beam;
use super::best_fit::best_fit;
use super::recipe::Recipe;
use super::settle::push_to_origin;
use crate::geometry::{Len, Rect, Size, X, Y, area};
use crate::solve::control::{Halt, Meter, on_budget};
use crate::solve::instance::{Instance, Item, Packing, Piece};
use crate::solve::random::Random;

/// A fuller sheet has no leftover worth the search.
const FULL: f64 = 0.93;
const HALVINGS: usize = 6;
const WORK: u64 = 20_000_000;
/// Beyond this many pieces a beam is too slow for a finishing touch.
const MOST_FOR_A_BEAM: usize = 60;

/// Keeps the value. It has a small budget of its own, since the search is over.
pub(crate) fn gather(instance: &Instance, packing: &mut Packing) {
    push_to_origin(instance, &mut packing.pieces);
    let covered: f64 = packing.pieces.iter().map(|piece| area(piece.rect.size())).sum();
    if covered > FULL * area(instance.size) || packing.pieces.is_empty() {
        return;
    }
    let counts = packing.counts(instance);
    let chosen: Vec<usize> = (0..counts.len()).filter(|&item| counts[item] > 0).collect();
    let item =
        |&at: &usize| Item { value: instance.items[at].area(), least: 0, most: counts[at], ..instance.items[at] };
    let items: Vec<Item> = chosen.iter().map(item).collect();
    let (mut beam, mut random) = (Beam::default(), Random::new(0));
    on_budget(WORK, |meter| {
        for axis in [X, Y] {
            // Only a layout that leaves a larger strip than the present one is of use.
            let across = instance.size[1 - axis] as f64;
            let mut low = (covered / across) as Len;
            let mut high = instance.size[axis] - (largest_strip(instance, &packing.pieces) / across) as Len;
            for _ in 0..HALVINGS {
                if low >= high {
                    break;
                }
                let mut size = instance.size;
                size[axis] = low.midpoint(high - 1);
                let Some(mut pieces) = lay_out(instance, &items, size, (&mut beam, &mut random), meter)? else {
                    low = size[axis] + 1;
                    continue;
                };
                pieces.iter_mut().for_each(|piece| piece.item = chosen[piece.item]);
                push_to_origin(instance, &mut pieces);
                (high, packing.pieces) = (reach(&pieces, axis), pieces);
            }
        }
        Ok(())
    });
}

fn reach(pieces: &[Piece], axis: usize) -> Len {
    pieces.iter().map(|piece| piece.rect.high[axis]).fold(0, Len::max)
}

fn largest_strip(instance: &Instance, pieces: &[Piece]) -> f64 {
    let strip = |axis: usize| area([instance.size[axis] - reach(pieces, axis), instance.size[1 - axis]]);
    strip(X).max(strip(Y))
}

/// Every copy of `items` on the part of the sheet within `size`, if a quick try finds a way.
fn lay_out(
    instance: &Instance,
    items: &[Item],
    size: Size,
    (beam, random): (&mut Beam, &mut Random),
    meter: &mut Meter,
) -> Result<Option<Vec<Piece>>, Halt> {
    let whole = |item: &Item| item.on(size).filter(|fitted| fitted.most == item.most);
    let Some(items) = items.iter().map(whole).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let count = items.iter().map(|item| item.most as usize).sum();
    let value: f64 = items.iter().map(|item| item.value * f64::from(item.most)).sum();
    let defects = instance.defects.iter().copied().filter(|defect| defect.overlaps(&Rect::at([0, 0], size)));
    let part = Instance::new(size, items, defects.collect());
    let mut pieces = Vec::new();
    best_fit(&part, &mut pieces, meter)?;
    if pieces.len() < count && count <= MOST_FOR_A_BEAM {
        let recipe = Recipe::draw(random);
        beam.run(&part, (&recipe, &[]), (6, value * (1.0 - 1e-9)), meter)?;
        pieces = beam.pieces(&recipe).0;
    }
    Ok((pieces.len() == count).then_some(pieces))
}
