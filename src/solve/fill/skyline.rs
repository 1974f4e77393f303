//! A beam search that fills the smallest valley of a skyline, with one piece a level and no waste beyond the slack.
//!
//! A state is dropped when the width of a valley or the room above a segment is no sum of the sides that are left. The
//! rest are ranked by the perimeter of the pieces placed, less that of the empty room and a price for each segment. So
//! long pieces go first, and the small ones that fit in many ways are kept for a plain last gap.

use std::ops::Range;

use super::shortlist::{Child, Shortlist, trace};
use super::{Puzzle, Tile};
use crate::geometry::{Len, Rect, Size, Sums, X, Y, area, turned};
use crate::solve::core::instance::Piece;
use crate::solve::core::random::{Random, mix};
use crate::solve::cut::Layout;
use crate::solve::runtime::control::{Halt, Meter};

/// A beam gets this fraction of the work of all earlier ones,
const GROWTH: f64 = 0.12;
/// and at least and at most so much for the mean level.
const LEVEL_WORK: [f64; 2] = [10_000.0, 2_000_000.0];
/// Most children turn out to be dead ends, so this many times the width are shortlisted.
const SPARE: usize = 3;
/// The history and two levels take less than this for each piece of each state, in an eighth of the memory.
const BYTES_A_PIECE: usize = 100;
/// Sums are kept up to this many typical sides. Nearly every longer length is one.
const SUMS_REACH: f64 = 2.0;

#[derive(Default)]
pub(super) struct SkylineSearch {
    pub work: u64,
}

impl SkylineSearch {
    /// Runs one beam.
    pub fn step(
        &mut self,
        puzzle: &Puzzle,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Layout>>, Halt> {
        let before = meter.work();
        meter.spend(2_000 + 50 * puzzle.tiles.count())?;
        let level_work = (GROWTH * self.work as f64 / puzzle.tiles.count() as f64).clamp(LEVEL_WORK[0], LEVEL_WORK[1]);
        let beam = Beam::draw(puzzle, random);
        let steps = beam.run(level_work, meter)?;
        self.work += meter.work() - before;
        Ok(steps.map(|steps| beam.layouts(&steps)))
    }
}

/// The sheets stand side by side, with a full segment after each.
#[derive(Debug, Clone, Copy)]
struct Segment {
    width: Len,
    /// Between it and the end of the sheet.
    room: Len,
}

#[derive(Debug, Clone, Copy)]
enum Filling {
    /// At the left or the right end of the valley.
    Tile { index: u16, is_turned: bool, is_right: bool },
    /// Up to the lower of the valley's walls.
    Waste,
}

#[derive(Debug, Clone, Copy)]
struct Step {
    valley: u16,
    filling: Filling,
    cost: f32,
}

/// A segment that has more room than both its neighbours.
#[derive(Clone, Copy)]
struct Valley {
    index: usize,
    x: Len,
    width: Len,
    room: Len,
    /// The room of the left neighbour and of the right one.
    walls: [Len; 2],
}

impl Valley {
    fn at(segments: &[Segment], index: usize) -> Self {
        let Segment { width, room } = segments[index];
        let x = segments[..index].iter().map(|segment| segment.width).sum();
        Self { index, x, width, room, walls: Self::walls(segments, index) }
    }

    fn walls(segments: &[Segment], index: usize) -> [Len; 2] {
        [index.wrapping_sub(1), index + 1].map(|at| segments.get(at).map_or(0, |segment| segment.room))
    }

    fn depth(&self) -> Len {
        self.room - self.walls[0].max(self.walls[1])
    }
}

struct State {
    segments: Range<usize>,
    cost: f32,
    slack: f64,
    hash: u64,
}

#[derive(Default)]
struct Level {
    states: Vec<State>,
    segments: Vec<Segment>,
    /// For each state, a bit set of the tiles that are left.
    left: Vec<u64>,
}

/// One run, with preferences of its own. Their ranges were tuned on generated puzzles and those of Hopper and Turton.
struct Beam {
    /// The sheets and the tiles have x and y exchanged.
    is_transposed: bool,
    sheets: Vec<Size>,
    tiles: Vec<Tile>,
    /// What placing each tile takes off the cost.
    weights: Vec<f32>,
    segment_price: f32,
    /// For each unit of the empty room's outline, and of wasted area.
    outline_price: f32,
    waste_price: f32,
    noise: f32,
    /// A tile is tried at both ends of a valley, and not only at the higher wall.
    tries_both_ends: bool,
    sums_reach: Len,
    slack: f64,
    salt: u64,
}

/// The sums that the tiles that are left can make along each axis.
struct Reachable {
    sums: [Sums<u128>; 2],
    reach: Len,
}

impl Reachable {
    /// How much of this `length` along `axis` must stay empty.
    #[inline]
    fn shortfall(&self, length: Len, axis: usize) -> Len {
        if length > self.reach { 0 } else { length - self.sums[axis].best(length) }
    }
}

impl Beam {
    fn draw(puzzle: &Puzzle, random: &mut Random) -> Self {
        let is_transposed = random.chance(0.5);
        let oriented = |size: Size| if is_transposed { turned(size) } else { size };
        let typical = puzzle.tiles.typical_side();
        let power = random.between(1.0, 1.4);
        let by_area = random.between(0.03, 0.4);
        let tiles: Vec<Tile> =
            puzzle.tiles.tiles.iter().map(|tile| Tile { size: oriented(tile.size), ..*tile }).collect();
        let weight = |tile: &Tile| {
            let side = (1.0 - by_area) * (tile.size[X] + tile.size[Y]) as f64 + by_area * area(tile.size).sqrt();
            ((side / typical).powf(power) * random.between(0.95, 1.05)) as f32
        };
        Self {
            is_transposed,
            sheets: puzzle.sheets.iter().copied().map(oriented).collect(),
            weights: tiles.iter().map(weight).collect(),
            tiles,
            segment_price: random.between(0.25, 1.4) as f32,
            outline_price: (random.between(0.3, 1.0) / typical) as f32,
            waste_price: (random.between(1.0, 8.0) / puzzle.slack().max(1.0)) as f32,
            noise: random.between(0.03, 0.3) as f32,
            tries_both_ends: random.chance(0.5),
            sums_reach: ((SUMS_REACH * typical) as Len).max(u128::BITS as Len - 1),
            slack: puzzle.slack(),
            salt: random.bits(),
        }
    }

    fn words(&self) -> usize {
        self.tiles.len().div_ceil(64)
    }

    fn first_level(&self) -> Level {
        let with_divider = |sheet: &Size| [Segment { width: sheet[X], room: sheet[Y] }, Segment { width: 1, room: 0 }];
        let segments: Vec<Segment> = self.sheets.iter().flat_map(with_divider).collect();
        let mut left = vec![0; self.words()];
        (0..self.tiles.len()).for_each(|tile| left[tile / 64] |= 1 << (tile % 64));
        let state = State { segments: 0..segments.len(), cost: 0.0, slack: self.slack, hash: self.salt };
        Level { states: vec![state], segments, left }
    }

    /// The steps of a solution.
    fn run(&self, level_work: f64, meter: &mut Meter) -> Result<Option<Vec<Step>>, Halt> {
        let widest = (meter.memory() / 8 / BYTES_A_PIECE / SPARE / (self.tiles.len() + self.sheets.len())).max(1);
        let mut level = self.first_level();
        let mut next = Level::default();
        let mut history = Vec::new();
        let mut shortlist = Shortlist::new();
        let mut left = Vec::new();
        let mut width = 1;
        let mut state_work = 15.0 * self.tiles.len() as f64;
        while !level.states.is_empty() {
            let before = meter.work();
            // The last levels decide, so they get the most work.
            let progress = history.len() as f64 / self.tiles.len() as f64;
            let next_width = ((level_work * (0.2 + 2.4 * progress.powi(2)) / state_work) as usize).clamp(1, widest);
            shortlist.reset(SPARE * next_width);
            let mut expanded = 0;
            for parent in 0..level.states.len() {
                let segments = &level.segments[level.states[parent].segments.clone()];
                list_bits(&level.left[parent * self.words()..][..self.words()], &mut left);
                if left.is_empty() || segments.iter().all(|segment| segment.room == 0) {
                    return Ok(Some(trace(&history, parent)));
                }
                meter.spend(60 + 9 * left.len() + 12 * segments.len())?;
                if self.expand(&level, parent, &left, &mut shortlist) {
                    meter.spend(50 + 9 * left.len() + shortlist.take_work())?;
                    expanded += 1;
                }
                if expanded == width {
                    break;
                }
            }
            next.states.clear();
            next.segments.clear();
            next.left.clear();
            let children: Vec<Child<Step>> = shortlist.ranked().collect();
            for &child in &children {
                self.push(&level, child, &mut next);
                meter.spend(90 + 4 * level.states[child.parent as usize].segments.len())?;
            }
            state_work = (meter.work() - before) as f64 / expanded.max(next_width) as f64 + 100.0;
            width = next_width;
            history.push(children);
            std::mem::swap(&mut level, &mut next);
        }
        Ok(None)
    }

    fn reachable(&self, left: &[usize]) -> Reachable {
        let reach = self.sums_reach;
        let mut sums = [Sums::<u128>::up_to(reach); 2];
        for tile in left.iter().map(|&index| &self.tiles[index]) {
            for axis in [X, Y].into_iter().filter(|&axis| tile.size[axis] <= reach) {
                sums[axis].add(tile.size[axis]);
                if tile.turns {
                    sums[1 - axis].add(tile.size[axis]);
                }
            }
        }
        Reachable { sums, reach }
    }

    /// The valley with the least area above it; `None` if more than the `slack` is sure to be wasted.
    fn smallest_valley(segments: &[Segment], reachable: &Reachable, slack: f64) -> Option<Valley> {
        let mut smallest: Option<(f64, usize)> = None;
        let mut waste = [0.0; 2];
        for (index, &Segment { width, room }) in segments.iter().enumerate() {
            waste[Y] += area([width, reachable.shortfall(room, Y)]);
            let [left_wall, right_wall] = Valley::walls(segments, index);
            let depth = room - left_wall.max(right_wall);
            if depth > 0 {
                waste[X] += area([reachable.shortfall(width, X), depth]);
                if smallest.is_none_or(|(least, _)| area([width, room]) < least) {
                    smallest = Some((area([width, room]), index));
                }
            }
        }
        smallest.filter(|_| waste[X].max(waste[Y]) <= slack).map(|(_, index)| Valley::at(segments, index))
    }

    /// Whether the tiles that are too long for any room have more area than may stay out.
    fn strands_tiles(&self, segments: &[Segment], left: &[usize]) -> bool {
        let mut largest = [0, 0];
        let mut span = 0;
        for segment in segments {
            span = if segment.room > 0 { span + segment.width } else { 0 };
            largest = [largest[X].max(span), largest[Y].max(segment.room)];
        }
        let stranded = left.iter().map(|&index| &self.tiles[index]).filter(|tile| !tile.fits(largest));
        stranded.map(|tile| area(tile.size)).sum::<f64>() > (-self.slack).max(0.0)
    }

    /// Offers the children of the state `parent`, which has these tiles `left`. False if it is a dead end.
    fn expand(&self, level: &Level, parent: usize, left: &[usize], shortlist: &mut Shortlist<Step>) -> bool {
        let state = &level.states[parent];
        let segments = &level.segments[state.segments.clone()];
        let slack = state.slack.max(0.0);
        let reachable = self.reachable(left);
        let Some(valley) = Self::smallest_valley(segments, &reachable, slack) else { return false };
        if self.strands_tiles(segments, left) {
            return false;
        }
        let mut offer = |filling: Filling, size: Size, gain: f32| {
            let cost = state.cost - gain + self.outline_cost(&valley, filling, size);
            if cost < shortlist.threshold {
                let step = Step { valley: valley.index as u16, filling, cost };
                let hash = state.hash ^ self.hash_of(&valley, filling);
                shortlist.offer(Child { parent: parent as u32, step }, cost, hash, self.noise);
            }
        };
        let right_is_higher = valley.walls[1] < valley.walls[0];
        let mut last_item = usize::MAX;
        for &index in left {
            let tile = &self.tiles[index];
            if std::mem::replace(&mut last_item, tile.item) == tile.item {
                continue;
            }
            for is_turned in [false, true].into_iter().take(1 + usize::from(tile.turns)) {
                let size = if is_turned { turned(tile.size) } else { tile.size };
                let rest = [valley.width - size[X], valley.room - size[Y]];
                if rest[X] < 0
                    || rest[Y] < 0
                    || area([size[X], reachable.shortfall(rest[Y], Y)]) > slack
                    || area([reachable.shortfall(rest[X], X), size[Y].min(valley.depth())]) > slack
                {
                    continue;
                }
                let ends = 1 + usize::from(self.tries_both_ends && rest[X] > 0);
                for is_right in [right_is_higher, !right_is_higher].into_iter().take(ends) {
                    offer(Filling::Tile { index: index as u16, is_turned, is_right }, size, self.weights[index]);
                }
            }
        }
        let wasted = [valley.width, valley.depth()];
        if area(wasted) <= slack {
            // It competes with states that have placed one more tile.
            let mean_weight = left.iter().map(|&index| self.weights[index]).sum::<f32>() / left.len() as f32;
            offer(Filling::Waste, wasted, mean_weight - self.waste_price * area(wasted) as f32);
        }
        true
    }

    /// What a `filling` of this `size` adds to the cost by the segments and the outline that it leaves.
    #[inline]
    fn outline_cost(&self, valley: &Valley, filling: Filling, size: Size) -> f32 {
        let is_right = matches!(filling, Filling::Tile { is_right: true, .. });
        let [touched, other] = if is_right { [valley.walls[1], valley.walls[0]] } else { valley.walls };
        let room = valley.room - size[Y];
        let along_wall = |wall: Len| (room - wall).abs() - (valley.room - wall);
        let spans_valley = size[X] == valley.width;
        let along_end = if room == 0 { 2 * size[X] } else { 0 };
        let outline = along_wall(touched) + if spans_valley { along_wall(other) } else { size[Y] } - along_end;
        let ends_level = room == 0 || room == touched;
        let meets_other = spans_valley && room == other && room > 0;
        let segments = i32::from(!spans_valley) - i32::from(ends_level) - i32::from(meets_other);
        self.segment_price * segments as f32 + self.outline_price * outline as f32
    }

    /// What a `filling` covers. Sheets are filled from their far end, so y is the room that remains.
    #[inline]
    fn rect_of(&self, valley: &Valley, filling: Filling) -> Rect {
        let Filling::Tile { index, is_turned, is_right } = filling else {
            return Rect::at([valley.x, valley.room - valley.depth()], [valley.width, valley.depth()]);
        };
        let size = self.tiles[usize::from(index)].size;
        let size = if is_turned { turned(size) } else { size };
        Rect::at([valley.x + if is_right { valley.width - size[X] } else { 0 }, valley.room - size[Y]], size)
    }

    /// Corners that meet cancel out, so a state's hash depends only on its skyline and its tiles.
    #[inline]
    fn hash_of(&self, valley: &Valley, filling: Filling) -> u64 {
        let Rect { low, high } = self.rect_of(valley, filling);
        let corner = |x: Len, y: Len| mix((x as u64).rotate_left(32) ^ y as u64 ^ self.salt);
        let tile = if let Filling::Tile { index, .. } = filling { mix(u64::from(index) ^ !self.salt) } else { 0 };
        tile ^ corner(low[X], low[Y]) ^ corner(low[X], high[Y]) ^ corner(high[X], low[Y]) ^ corner(high[X], high[Y])
    }

    /// Adds a `child` of a state of the `level` to the `next`, and returns what it covers.
    fn push(&self, level: &Level, child: Child<Step>, next: &mut Level) -> Rect {
        let parent = &level.states[child.parent as usize];
        let segments = &level.segments[parent.segments.clone()];
        let Step { valley, filling, cost } = child.step;
        let valley = Valley::at(segments, valley.into());
        let rect = self.rect_of(&valley, filling);

        let first_word = next.left.len();
        next.left.extend_from_slice(&level.left[child.parent as usize * self.words()..][..self.words()]);
        let mut slack = parent.slack;
        match filling {
            Filling::Tile { index, .. } => next.left[first_word + usize::from(index / 64)] ^= 1 << (index % 64),
            Filling::Waste => slack -= area(rect.size()),
        }

        let first = next.segments.len();
        next.segments.extend_from_slice(&segments[..valley.index]);
        let in_valley = [
            Segment { width: rect.low[X] - valley.x, room: valley.room },
            Segment { width: rect.size()[X], room: rect.low[Y] },
            Segment { width: valley.x + valley.width - rect.high[X], room: valley.room },
        ];
        for segment in in_valley.iter().chain(&segments[valley.index + 1..]).filter(|segment| segment.width > 0) {
            match next.segments[first..].last_mut() {
                Some(last) if last.room == segment.room => last.width += segment.width,
                _ => next.segments.push(*segment),
            }
        }
        let hash = parent.hash ^ self.hash_of(&valley, filling);
        next.states.push(State { segments: first..next.segments.len(), cost, slack, hash });
        rect
    }

    /// Replays the `steps` of a solution.
    fn layouts(&self, steps: &[Step]) -> Vec<Layout> {
        let mut pieces = vec![Vec::new(); self.sheets.len()];
        let mut level = self.first_level();
        for &step in steps {
            let mut next = Level::default();
            let rect = self.push(&level, Child { parent: 0, step }, &mut next);
            level = next;
            let Filling::Tile { index, .. } = step.filling else { continue };
            let mut sheet = 0;
            let mut x = rect.low[X];
            while x > self.sheets[sheet][X] {
                x -= self.sheets[sheet][X] + 1;
                sheet += 1;
            }
            let rect = Rect::at([x, self.sheets[sheet][Y] - rect.high[Y]], rect.size());
            let rect = if self.is_transposed { rect.transposed() } else { rect };
            pieces[sheet].push(Piece { item: self.tiles[usize::from(index)].item, rect });
        }
        pieces.into_iter().map(Layout::Free).collect()
    }
}

/// Lists the places of the set bits of `words`.
fn list_bits(words: &[u64], places: &mut Vec<usize>) {
    places.clear();
    for (index, &word) in words.iter().enumerate() {
        let mut bits = word;
        while bits != 0 {
            places.push(64 * index + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}
