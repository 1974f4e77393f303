//! Sheets are cut into pieces at random, and the searches must put them together again.

use serde_json::{Value, json};

use super::*;
use crate::geometry::{Len, Rect, X, Y, exact_area};
use crate::model::Options;
use crate::solve::runtime::control::Control;
use crate::solve::tests::rounds;
use crate::{Plan, Problem, Status, Watch};

/// The `sheets` in at least so many `pieces`. Each step cuts one of the larger pieces in two, or into a pinwheel.
fn cut_up(sheets: &[Size], pieces: usize, pinwheels: f64, random: &mut Random) -> Vec<Size> {
    let mut sizes = sheets.to_vec();
    while sizes.len() < pieces {
        sizes.sort_by_key(|&size| -exact_area(size));
        let at = random.below(sizes.len().div_ceil(3));
        let [length, width] = sizes.swap_remove(at);
        let is_pinwheel = random.chance(pinwheels) && length.min(width) > 2;
        let mut within = |low: Len, high: Len| low + 1 + random.below((high - low - 1) as usize) as Len;
        if is_pinwheel {
            let left = within(0, length - 1);
            let right = within(left, length);
            let bottom = within(0, width - 1);
            let top = within(bottom, width);
            sizes.extend([
                [right, bottom],
                [length - right, top],
                [length - left, width - top],
                [left, width - bottom],
            ]);
            sizes.push([right - left, top - bottom]);
        } else if length > width {
            let cut = within(0, length);
            sizes.extend([[cut, width], [length - cut, width]]);
        } else {
            let cut = within(0, width);
            sizes.extend([[length, cut], [length, width - cut]]);
        }
    }
    sizes
}

/// This share of them may turn, and half of those are given turned.
fn items_of(sizes: &[Size], turning: f64, random: &mut Random) -> Vec<Item> {
    let mut item = |&size: &Size| {
        let turns = random.chance(turning);
        Item {
            size: if turns && random.chance(0.5) { turned(size) } else { size },
            turns,
            value: 1.0,
            least: 0,
            most: 1,
        }
    };
    sizes.iter().map(&mut item).collect()
}

fn puzzle_of(items: &[Item], sheets: &[Size], free_cuts: bool) -> Puzzle {
    Puzzle { tiles: Tiles::new(items, |item| item.most).unwrap(), sheets: sheets.to_vec(), free_cuts }
}

fn with_work<T>(work: u64, search: impl FnOnce(&mut Meter) -> T) -> T {
    let options = Options { work_limit: Some(work), ..Options::default() };
    search(&mut Control::new(&options, &Watch::default(), std::time::Instant::now()).meter())
}

/// Returns the area that the `layouts` cover.
fn check(items: &[Item], sheets: &[Size], layouts: &[Layout]) -> i128 {
    assert_eq!(layouts.len(), sheets.len());
    let mut left: Vec<u32> = items.iter().map(|item| item.most).collect();
    for (layout, &sheet) in layouts.iter().zip(sheets) {
        for (at, piece) in layout.pieces().iter().enumerate() {
            let Rect { low, high } = piece.rect;
            assert!(fits_within([0, 0], low) && fits_within(high, sheet), "{piece:?} leaves {sheet:?}");
            assert!(items[piece.item].sizes().any(|size| size == piece.rect.size()), "{piece:?} has the wrong size");
            assert!(layout.pieces()[..at].iter().all(|other| !other.rect.overlaps(&piece.rect)), "{piece:?} overlaps");
            left[piece.item] = left[piece.item].checked_sub(1).expect("no more copies than there are");
        }
    }
    layouts.iter().flat_map(Layout::pieces).map(|piece| exact_area(piece.rect.size())).sum()
}

/// A puzzle with one to three sheets of about this `side`. In turn its areas agree, a piece is missing, a sheet is
/// a little larger, and there is a piece too many.
fn random_case(seed: u64, side: usize, pieces: usize, pinwheels: f64) -> (Vec<Item>, Vec<Size>) {
    let random = &mut Random::new(seed);
    let count = 1 + random.below(3);
    let mut sheets: Vec<Size> = (0..count).map(|_| [X, Y].map(|_| (side + random.below(side)) as Len)).collect();
    let mut sizes = cut_up(&sheets, pieces, pinwheels, random);
    sizes.sort_by_key(|&size| -exact_area(size));
    match seed % 4 {
        1 => sizes.truncate(sizes.len() - 1),
        2 => sheets[0] = sheets[0].map(|side| side + 1),
        3 => sizes.push([2, 3]),
        _ => {}
    }
    (items_of(&sizes, [0.0, 0.5, 1.0][seed as usize % 3], random), sheets)
}

/// Whether the beams of one search soon solve the case. A solution must be right.
fn solves(
    items: &[Item],
    puzzle: &Puzzle,
    mut step: impl FnMut(&mut Random, &mut Meter) -> Result<Option<Vec<Layout>>, Halt>,
) -> bool {
    let random = &mut Random::new(0);
    let outcome =
        with_work(10_000_000, |meter| std::iter::repeat_with(|| step(random, meter)).find_map(Result::transpose));
    let Some(Ok(layouts)) = outcome else { return false };
    assert_eq!(check(items, &puzzle.sheets, &layouts), puzzle.tiles.area.min(puzzle.sheet_area()));
    true
}

/// Of each kind of [`random_case`], at least half must be solved.
fn assert_mostly(is_solved: impl Fn(u64) -> bool) {
    for kind in 0..4 {
        let seeds = rounds(12).map(|round| 4 * round + kind);
        let (solved, missed): (Vec<u64>, Vec<u64>) = seeds.partition(|&seed| is_solved(seed));
        assert!(solved.len() >= missed.len(), "seeds {missed:?} are not solved");
    }
}

#[test]
fn agglomeration_puts_sheets_together_again() {
    for free_cuts in [false, true] {
        assert_mostly(|seed| {
            // No move builds a pinwheel that lacks a piece.
            let pinwheels = if free_cuts && seed % 4 != 1 { 0.4 } else { 0.0 };
            let (items, sheets) = random_case(seed, 700, 25, pinwheels);
            let puzzle = puzzle_of(&items, &sheets, free_cuts);
            let mut search = Agglomeration::default();
            solves(&items, &puzzle, |random, meter| search.step(&puzzle, random, meter))
        });
    }
}

#[test]
fn the_skyline_fills_sheets_with_coarse_pieces() {
    assert_mostly(|seed| {
        let (mut items, sheets) = random_case(seed, 7, 20, 0.4);
        for copies in items.chunk_by_mut(|a, b| a == b) {
            copies[0].most = copies.len() as u32;
            copies[1..].iter_mut().for_each(|copy| copy.most = 0);
        }
        let puzzle = puzzle_of(&items, &sheets, true);
        let mut search = SkylineSearch::default();
        solves(&items, &puzzle, |random, meter| search.step(&puzzle, random, meter))
    });
}

#[test]
fn a_puzzle_without_a_solution_halts_at_the_work_limit() {
    // Alike pieces have the most moves, and no sum of even sides is odd.
    let items = [Item { size: [2, 4], turns: true, value: 1.0, least: 0, most: 99 }];
    let mut filler = Filler::new(puzzle_of(&items, &[[33, 24]], true));
    with_work(5_000_000, |meter| {
        assert!(filler.run(u64::MAX / 2, &mut Random::new(0), meter).is_err());
        assert!(meter.work() < 6_000_000, "{}", meter.work());
    });
}

/// Parts that come off the `sheets` with a kerf of 3 and no waste. The sheets are given with their last kerf.
fn parts_from(sheets: &[Size], pinwheels: f64, seed: u64) -> Vec<Value> {
    let random = &mut Random::new(seed);
    let sizes = std::iter::repeat_with(|| cut_up(sheets, 45, pinwheels, random))
        .find(|sizes| sizes.as_flattened().iter().all(|&side| side > 3));
    let part = |item: Item| json!({"length": item.size[X] - 3, "width": item.size[Y] - 3, "rotate": item.turns});
    items_of(&sizes.unwrap(), 0.7, random).into_iter().map(part).collect()
}

/// Twice, with the same result. The verifier has passed the plan and its cuts.
fn solve(mut job: Value) -> Plan {
    job["kerf"] = 3.into();
    job["options"] = json!({"work_limit": 200_000_000, "threads": 2});
    let problem = Problem::from_json(&job.to_string()).unwrap();
    let [plan, again] = [(); 2].map(|()| crate::solve(&problem, &Watch::default()).unwrap());
    assert_eq!((&plan.layouts, plan.work), (&again.layouts, again.work));
    assert_eq!(plan.status, Status::Optimal, "{job}");
    plan
}

#[test]
fn an_order_finds_the_sheets_that_its_parts_fill() {
    let sheet = |[length, width]: Size| json!({"length": length - 3, "width": width - 3, "cost": length * width, "quantity": 3});
    let stock = [[1210, 807], [903, 1511], [655, 702], [1999, 1013]];
    let used = [stock[0], stock[1], stock[1]];
    for (seed, cuts) in [(0, "guillotine"), (1, "guillotine"), (2, "free")] {
        let parts = parts_from(&used, 0.0, seed);
        let mut job = json!({"goal": "min_cost", "cuts": cuts, "parts": parts, "sheets": stock.map(sheet)});
        if seed == 1 {
            job["first_cut"] = "along_width".into();
        }
        assert_eq!(solve(job).objective, used.map(exact_area).iter().sum::<i128>() as f64);
    }
}

#[test]
fn a_roll_and_one_sheet_are_filled_without_waste() {
    let parts = parts_from(&[[2003, 1253]], 0.0, 3);
    let roll = json!([{"length": 9000, "width": 1250}]);
    assert_eq!(
        solve(json!({"goal": "min_length", "cuts": "guillotine", "parts": parts, "sheets": roll})).objective,
        2000.0
    );

    let parts = parts_from(&[[2003, 1253]], 0.5, 4);
    let plan = solve(json!({"goal": "max_value", "parts": parts, "sheets": [{"length": 2000, "width": 1250}]}));
    assert_eq!(plan.layouts[0].placements.len(), parts.len());

    let parts = parts_from(&[[2003, 1253]], 0.0, 5);
    for first_cut in ["along_length", "along_width"] {
        let sheets = json!([{"length": 2000, "width": 1250}]);
        let job = json!({"goal": "max_value", "cuts": "guillotine", "first_cut": first_cut, "parts": parts, "sheets": sheets});
        assert_eq!(solve(job).layouts[0].placements.len(), parts.len());
    }
}
