//! The parts of one material, the sheets in stock for them and every rule that binds them, in the unit of the searches.

use super::objective::Objective;
use super::pattern::{Pattern, Run};
use crate::geometry::{Len, Rect, Size, Sums, Wide, X, Y, fits_within};
use crate::solve::core::instance::{Instance, Item, Piece};
use crate::solve::core::random::Random;
use crate::solve::cut::{Blank, CutTree, Layout, Rules, SawRules, Splitter, Stages};
use crate::solve::runtime::control::{Halt, Meter};

/// More sheets than any order can use.
pub(crate) const UNLIMITED: u64 = 1 << 60;

/// The rules under which the gate may refuse a layout that keeps to the stages.
pub(crate) const MACHINE_RULES: Rules = Rules::STAGE_LIMITS
    .and(Rules::MIN_WASTE)
    .and(Rules::UNCUT_DEFECTS)
    .and(Rules::NARROW_PARTS)
    .and(Rules::NO_TRIMMING)
    .and(Rules::MATCHES);

/// The share of attempts whose weights follow the master's prices. The others keep to area, in case those mislead.
const BY_PRICE: f64 = 0.85;
/// The prices then weigh so many times as much as the areas.
const PRICE_WEIGHT: [f64; 2] = [2.0, 100.0];
/// Where each sheet has defects of its own, the master is far from solved and its prices are mostly noise.
const PRICE_WEIGHT_WITH_DEFECTS: [f64; 2] = [0.1, 3.0];

/// Sheets that are alike in everything that a search sees.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct SheetType {
    /// Every set of pieces that fits the `room` also fits this, which is cut back to the longest sums of sides.
    pub size: Size,
    /// Where pieces may lie.
    pub room: Size,
    pub defects: Vec<Rect>,
    pub cost: f64,
    pub stock: u64,
    /// The area that pieces can cover at most.
    pub usable: f64,
    /// How many are cut in one cycle.
    pub book: u32,
    /// What a unit of an offcut's true area earns.
    pub credit_rate: f64,
    /// `None` in a classic order, whose layouts need no gate.
    pub blank: Option<Blank>,
}

impl SheetType {
    /// With no rule and no credit.
    pub fn plain(size: Size, defects: Vec<Rect>, cost: f64, stock: u64) -> Self {
        let mut sheet_type =
            Self { size, room: size, defects, cost, stock, usable: 0.0, book: 1, credit_rate: 0.0, blank: None };
        sheet_type.resize(size);
        sheet_type
    }

    pub fn resize(&mut self, size: Size) {
        self.defects.retain(|defect| defect.overlaps(&Rect::at([0, 0], size)));
        let empty = Instance::new(size, Vec::new(), std::mem::take(&mut self.defects));
        self.size = size;
        self.room = size;
        self.usable = empty.usable_area();
        self.defects = empty.defects;
    }

    /// Where one copy of `item` misses the defects, if anywhere.
    pub fn spot(&self, item: &Item, meter: &mut Meter) -> Result<Option<Rect>, Halt> {
        for size in item.sizes().filter(|&size| fits_within(size, self.size)) {
            let starts = self.defects.iter().map(|defect| defect.high[X]).filter(|&x| x > 0);
            for x in [0].into_iter().chain(starts).filter(|x| x + size[X] <= self.size[X]) {
                let mut rect = Rect::at([x, 0], size);
                let mut column: Vec<&Rect> =
                    self.defects.iter().filter(|defect| defect.overlaps_along(&rect, X)).collect();
                column.sort_unstable_by_key(|defect| defect.low[Y]);
                for defect in &column {
                    if defect.overlaps(&rect) {
                        rect = Rect::at([x, defect.high[Y]], size);
                    }
                }
                if rect.high[Y] <= self.size[Y] {
                    return Ok(Some(rect));
                }
                meter.spend(2 * self.defects.len() + 40 * column.len())?;
            }
        }
        Ok(None)
    }
}

/// `order.racks[rack][place]` names the item.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RackPlace {
    pub rack: usize,
    pub place: usize,
}

/// What an order says of an item besides its shape and quantities.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ItemTerms {
    /// What a demanded copy adds to the shortfall when it is missing.
    pub bulk: f64,
    /// The rank of its priority; the highest is 0.
    pub level: usize,
    /// What a demanded copy earns, and what each further one does.
    pub demanded_value: f64,
    pub optional_value: f64,
    pub rack: Option<RackPlace>,
    /// Of a matched block: its members from the origin outwards. They follow each other on the axis `along`, unless the
    /// block is turned.
    pub members: Vec<usize>,
    pub along: usize,
    /// Of a member: its block. A member is an item with no copies of its own, and the size that it has in the block.
    pub block: Option<usize>,
}

/// A sheet that every cutting must have, with these pieces just there. Matched blocks are complete.
#[derive(Debug, Clone)]
pub(crate) struct PinnedSheet {
    pub sheet_type: usize,
    pub pieces: Vec<Piece>,
    /// Those of the `pieces` that are square and pinned as turned, which their rectangles cannot say.
    pub turned_squares: Vec<Piece>,
}

impl PinnedSheet {
    /// The item of each copy that it holds. A matched block counts once.
    pub fn items<'a>(&'a self, order: &'a Order) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| order.counted_as(piece))
    }

    /// Whether the two pin a square at one place and only one turns it, so that no layout serves both.
    pub fn clashes_with(&self, other: &Self) -> bool {
        let turns_alone = |one: &Self, other: &Self| {
            let is_unturned = |square: &Piece| other.pieces.contains(square) && !other.turned_squares.contains(square);
            one.turned_squares.iter().any(is_unturned)
        };
        self.sheet_type == other.sheet_type && (turns_alone(self, other) || turns_alone(other, self))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Order {
    /// `least` copies are demanded. `value` is the part's value under `max_value`, and else its true area.
    pub items: Vec<Item>,
    /// One for each item.
    pub terms: Vec<ItemTerms>,
    pub sheet_types: Vec<SheetType>,
    /// The stages for each direction that the first cuts may take; none for free cuts.
    pub ways: Vec<Stages>,
    /// `None` for free cuts.
    pub saw: Option<SawRules>,
    pub rules: Rules,
    /// The items of each rack in order. All copies of one come off before the next.
    pub racks: Vec<Vec<usize>>,
    /// The sheets arrive in the order of their types.
    pub listed: bool,
    pub pinned: Vec<PinnedSheet>,
    pub objective: Objective,
}

/// Copies of an item that one sheet may take, and what each is worth to the search that asks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Offer {
    pub item: usize,
    pub copies: u32,
    pub value: f64,
}

/// One sheet as the searches of one sheet take it.
pub(crate) struct Subproblem {
    pub instance: Instance,
    /// The order's item for each of its own, ascending if the offers were.
    pub names: Vec<usize>,
}

impl Subproblem {
    /// With those `offers` that a sheet of this `size` can take.
    pub fn new(order: &Order, size: Size, defects: Vec<Rect>, offers: &[Offer]) -> Self {
        let local = |offer: &Offer| {
            let item = Item { value: offer.value, least: 0, most: offer.copies, ..order.items[offer.item] };
            item.on(size).filter(|item| item.most > 0 && item.value > 0.0).map(|item| (item, offer.item))
        };
        let (items, names) = offers.iter().filter_map(local).unzip();
        Self { instance: Instance::new(size, items, defects), names }
    }

    pub fn copies(&self) -> u64 {
        self.instance.items.iter().map(|item| u64::from(item.most)).sum()
    }

    /// The same layout, naming the order's items.
    pub fn named(&self, mut layout: Layout) -> Layout {
        layout.pieces_mut().iter_mut().for_each(|piece| piece.item = self.names[piece.item]);
        layout
    }
}

impl Order {
    pub fn copies(&self) -> u64 {
        self.items.iter().map(|item| u64::from(item.most)).sum()
    }

    /// The most copies of an item, or of the block that it is a member of.
    pub fn copies_of(&self, item: usize) -> u32 {
        self.items[self.terms[item].block.unwrap_or(item)].most
    }

    /// Whether a layout that keeps to the stages and misses the defects may still break a rule.
    pub fn needs_gate(&self) -> bool {
        self.saw.is_some() && self.rules.has(MACHINE_RULES)
    }

    /// What a builder keeps its pieces off. A piece's kerf may lie on a defect, unless the blade must keep out of it too.
    pub fn obstacles(&self, sheet_type: usize) -> Vec<Rect> {
        let margin = self.saw.as_ref().filter(|saw| !saw.cut_through_defects).map_or(0, |saw| saw.kerf);
        let widened =
            |defect: &Rect| Rect { low: defect.low.map(|at| at - margin), high: defect.high.map(|at| at + margin) };
        self.sheet_types[sheet_type].defects.iter().map(widened).collect()
    }

    /// The area of each item, mostly with some multiple of its price added. `prices` may be empty.
    pub fn weights(&self, prices: &[f64], random: &mut Random) -> Vec<f64> {
        let mut weights: Vec<f64> = self.items.iter().map(Item::area).collect();
        let total =
            |each: &[f64]| -> f64 { each.iter().zip(&self.items).map(|(one, item)| one * f64::from(item.most)).sum() };
        let priced = total(prices);
        if priced > 0.0 && random.chance(BY_PRICE) {
            let all_are_flawed = self.sheet_types.iter().all(|sheet| !sheet.defects.is_empty());
            let [least, most] = if all_are_flawed { PRICE_WEIGHT_WITH_DEFECTS } else { PRICE_WEIGHT };
            let factor = random.between(least, most) * total(&weights) / priced;
            weights.iter_mut().zip(prices).for_each(|(weight, price)| *weight += factor * price);
        }
        weights
    }

    /// Ways that are sure to be allowed, and take at most `stages` where they may choose.
    pub fn ways_within(&self, stages: u32) -> Vec<Stages> {
        let within = |axis: usize| Stages::new(Some(stages), axis, false);
        let may_skip_a_stage = !self.rules.has(Rules::STAGE_LIMITS);
        if may_skip_a_stage && self.ways.iter().all(|way| way.last > stages + u32::from(way.exact)) {
            return vec![within(Y), within(X)];
        }
        let shortened = |way: Stages| if way.last > stages { within(way.first_axis) } else { way };
        self.building_ways().map(shortened).collect()
    }

    /// The ways among which a builder chooses. Without a last stage, `ways` has only one direction.
    pub fn building_ways(&self) -> impl Iterator<Item = Stages> + Clone {
        let is_open = self.ways.iter().all(|way| !way.are_limited());
        let axes: &[usize] = match &self.saw {
            _ if !is_open => &[],
            Some(saw) if self.rules.has(Rules::STAGE_LIMITS) => saw.first_axes,
            _ => &[Y, X],
        };
        let exact = self.saw.as_ref().is_some_and(|saw| !saw.trimming_cuts);
        let limited = self.ways.iter().map(move |&way| Stages { exact, ..way }).filter(move |_| !is_open);
        limited.chain(axes.iter().map(|&axis| Stages::new(None, axis, false)))
    }

    /// The layout of a builder whose first stage divides `first_axis`; see [`CutTree::of_pieces`]. If the saw must
    /// start the other way, its first stage stays empty.
    pub fn layout(&self, first_axis: usize, pieces: Vec<Piece>, partings: &[u32]) -> Layout {
        match &self.saw {
            None => Layout::Free(pieces),
            Some(saw) if saw.first_axes.contains(&first_axis) => {
                Layout::Sawn(CutTree::of_pieces(first_axis, pieces, partings))
            }
            Some(_) => {
                let later: Vec<u32> = partings.iter().map(|parting| parting + 1).collect();
                Layout::Sawn(CutTree::of_pieces(1 - first_axis, pieces, &later))
            }
        }
    }

    /// As [`Self::layout`], for a builder that returns its tree.
    pub fn adopt(&self, tree: CutTree) -> Layout {
        if self.saw.as_ref().is_some_and(|saw| saw.first_axes.contains(&tree.first_axis())) {
            return Layout::Sawn(tree);
        }
        self.layout(tree.first_axis(), tree.pieces().to_vec(), &tree.partings().collect::<Vec<_>>())
    }

    /// For a builder that works top-down in this `way`.
    pub fn splitter(&self, way: Stages) -> Splitter<'_> {
        Splitter { stages: way, rules: self.saw.as_ref().filter(|_| self.needs_gate()) }
    }

    /// The stages that a bound may assume of the items. A matched block need not be one piece of the cut tree, so with
    /// matches it may assume none.
    pub fn relaxed_ways(&self) -> &[Stages] {
        if self.rules.has(Rules::MATCHES) { &[] } else { &self.ways }
    }

    /// One sheet of a type, on which everything fits that fits under the rules.
    pub fn relaxed_sheet(&self, sheet_type: usize, offers: &[Offer]) -> Subproblem {
        let sheet = &self.sheet_types[sheet_type];
        let mut defects = sheet.defects.clone();
        if self.rules.has(Rules::MATCHES) {
            defects.retain(is_wider_than_the_kerf);
        }
        Subproblem::new(self, sheet.size, defects, offers)
    }

    /// The same roll, cut off at `length`.
    pub fn shortened(&self, length: Len) -> Self {
        let mut order = self.clone();
        let roll = &mut order.sheet_types[0];
        roll.resize([length, roll.room[Y]]);
        order
    }

    /// The longest that a layout of the roll can be if it is shorter than `length` and pushed to the origin.
    pub fn next_shorter(&self, length: Len) -> Len {
        /// With more items, every length is a sum and finding that out is slow.
        const MOST_ITEMS: usize = 2_000;
        let roll = &self.sheet_types[0];
        let below = length - 1;
        let can_be_pushed = roll.defects.is_empty() && self.pinned.is_empty() && !self.needs_gate();
        if can_be_pushed && self.items.len() < MOST_ITEMS && below > 0 {
            reachable([below, roll.size[Y]], &self.items)[X]
        } else {
            below
        }
    }
}

/// A narrower defect may lie between two members of a matched block.
pub(crate) fn is_wider_than_the_kerf(defect: &Rect) -> bool {
    defect.size().iter().all(|&side| side > 0)
}

/// The sheet cut back to the longest sums of pieces that it holds.
pub(crate) fn reachable(size: Size, items: &[Item]) -> Size {
    [X, Y].map(|axis| {
        let mut sums = Sums::<Wide<128>>::up_to(size[axis]);
        for item in items {
            item.sizes().for_each(|shape| sums.add_copies(shape[axis], item.most, size[axis]));
            if sums.best(size[axis]) == size[axis] {
                break;
            }
        }
        let longest = sums.best(size[axis]);
        if longest == 0 { size[axis] } else { longest }
    })
}

/// The residual problem: what is still to be placed, and the sheets that are left for it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Residual {
    pub most: Vec<u32>,
    pub stock: Vec<u64>,
}

impl Residual {
    pub fn whole(order: &Order) -> Self {
        Self {
            most: order.items.iter().map(|item| item.most).collect(),
            stock: order.sheet_types.iter().map(|sheet| sheet.stock).collect(),
        }
    }

    pub fn after(order: &Order, runs: &[Run]) -> Self {
        let mut residual = Self::whole(order);
        runs.iter().for_each(|run| residual.take(&run.pattern, run.repeat));
        residual
    }

    /// The copies of `item` that are still demanded.
    pub fn least(&self, order: &Order, item: usize) -> u32 {
        self.most[item].saturating_sub(order.items[item].most - order.items[item].least)
    }

    /// Keeps only the copies that are still demanded.
    pub fn drop_optional(&mut self, order: &Order) {
        self.most = (0..order.items.len()).map(|item| self.least(order, item)).collect();
    }

    /// The sheets of a type that one run can still take.
    pub fn sheets(&self, sheet_type: usize) -> u32 {
        self.stock[sheet_type].min(u32::MAX.into()) as u32
    }

    /// How often `pattern` can still be cut.
    pub fn repeats(&self, pattern: &Pattern) -> u32 {
        let by_item = pattern.counts.iter().map(|&(item, count)| self.most[item] / count);
        by_item.fold(self.sheets(pattern.sheet_type), u32::min)
    }

    pub fn take(&mut self, pattern: &Pattern, repeat: u32) {
        pattern.counts.iter().for_each(|&(item, count)| self.most[item] -= count * repeat);
        self.stock[pattern.sheet_type] -= u64::from(repeat);
    }

    pub fn give_back(&mut self, pattern: &Pattern, repeat: u32) {
        pattern.counts.iter().for_each(|&(item, count)| self.most[item] += count * repeat);
        self.stock[pattern.sheet_type] += u64::from(repeat);
    }

    /// Every item that is left and has a `value`.
    pub fn offers(&self, value: impl Fn(usize) -> f64) -> Vec<Offer> {
        let offer = |(item, &copies): (usize, &u32)| (copies > 0).then(|| Offer { item, copies, value: value(item) });
        self.most.iter().enumerate().filter_map(offer).filter(|offer| offer.value > 0.0).collect()
    }
}

impl Offer {
    /// Sorts the `offers` by item, and sums the copies of each.
    pub fn merge(offers: &mut Vec<Self>) {
        offers.sort_unstable_by_key(|offer| offer.item);
        offers.dedup_by(|later, first| {
            let is_same = later.item == first.item;
            if is_same {
                first.copies += later.copies;
            }
            is_same
        });
    }

    /// What each sheet of a run of this `height` may take of the `offers`.
    pub fn for_height<'a>(offers: impl IntoIterator<Item = &'a Self>, height: u32) -> Vec<Self> {
        let shares = offers.into_iter().map(|offer| Self { copies: offer.copies / height, ..*offer });
        shares.filter(|offer| offer.copies > 0).collect()
    }
}
