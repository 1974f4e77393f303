//! The cheapest sequence of runs, as a shortest path whose edges are priced only when it uses them (Dellin and
//! Srinivasa 2016).
//!
//! A path starts with a *target*: the copies that the cutting places in all. A node is what is still to be placed, with
//! the sheets that are used up and the pins that are still due. An edge is a run, or passes over listed sheets. Every
//! node and edge has a lower bound that only rises, so the shortest path by those bounds is a bound on all cuttings.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::set::{Memo, Set};
use super::sheets::{Load, LoadId, Sheets, parts_of};
use crate::model::Goal;
use crate::solve::core::tolerance::sum;
use crate::solve::order::cutting::Shortfall;
use crate::solve::order::model::{Order, Residual, UNLIMITED};
use crate::solve::runtime::control::{Halt, Meter};

const STEP_WORK: usize = 60;
const EDGE_WORK: usize = 200;
const NODE_WORK: usize = 300;
/// With its entry in the map, and the slack of both.
const NODE_BYTES: usize = 350;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    waiting: Set,
    /// The sheets taken of each type that can run out, by its counter.
    used: Set,
    /// Listed sheets: the type that is due.
    due: usize,
    /// A bit for each pinned sheet that no run has honoured yet.
    pins: u32,
}

struct Node {
    state: State,
    /// Of any path from here to the end.
    least: f64,
    /// `None` until they are needed.
    edges: Option<BinaryHeap<Edge>>,
}

#[derive(Clone, Copy)]
enum Step {
    /// From the start to a target. Its `rank` is the place of its shortfall among all.
    Target {
        rank: u32,
        earnings: f64,
    },
    Run {
        id: LoadId,
        repeat: u32,
    },
    PassOver {
        cost: f64,
    },
}

/// The greatest is the most promising.
#[derive(Clone, Copy)]
struct Edge {
    step: Step,
    next: usize,
    /// Of a path that starts with it, when that was last worked out.
    least: f64,
}

impl Edge {
    fn rank(&self) -> u32 {
        if let Step::Target { rank, .. } = self.step { rank } else { 0 }
    }
}

impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank().cmp(&self.rank()).then(other.least.total_cmp(&self.least))
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Edge {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Edge {}

/// What no cutting beats: none falls less short, and none that falls as short has less loss.
#[derive(Debug, Clone)]
pub(super) struct Floor {
    pub short: Shortfall,
    pub loss: f64,
}

pub(super) struct Runs {
    order: Arc<Order>,
    pub sheets: Sheets,
    /// For each type that can run out, the place in [`State::used`] where it is counted.
    counters: Vec<Option<usize>>,
    /// The copies on each pinned sheet.
    pinned: Vec<Set>,
    /// By rank.
    shortfalls: Vec<Shortfall>,
    targets: BinaryHeap<Edge>,
    nodes: Vec<Node>,
    places: Memo<State, usize>,
    edges: usize,
}

/// Every copy that may be placed.
pub(super) fn all_copies(order: &Order) -> Set {
    order.items.iter().enumerate().map(|(index, item)| Set::of(index, item.most)).sum()
}

impl Runs {
    pub fn new(order: Arc<Order>, meter: &mut Meter) -> Self {
        let copies = order.copies();
        let counter = |sheet_type: usize| match order.listed {
            true => Some(0),
            false => (order.sheet_types[sheet_type].stock < copies).then_some(sheet_type),
        };
        let pinned = order.pinned.iter().map(|pinned| pinned.items(&order).map(|item| Set::of(item, 1)).sum());
        let mut runs = Self {
            sheets: Sheets::new(Arc::clone(&order)),
            counters: (0..order.sheet_types.len()).map(counter).collect(),
            pinned: pinned.collect(),
            shortfalls: Vec::new(),
            targets: BinaryHeap::new(),
            nodes: Vec::new(),
            places: Memo::default(),
            edges: 0,
            order,
        };
        runs.add_targets(meter);
        runs
    }

    pub fn bytes(&self) -> usize {
        self.sheets.bytes() + self.nodes.len() * NODE_BYTES + self.edges * size_of::<Edge>()
    }

    fn add_targets(&mut self, meter: &mut Meter) {
        let order = Arc::clone(&self.order);
        let all = all_copies(&order);
        let mut residual = Residual::whole(&order);
        let mut targets = Vec::new();
        for set in all.subsets().filter(|&set| self.may_come_first(set, all)) {
            meter.charge(2 * EDGE_WORK);
            residual.most.iter_mut().enumerate().for_each(|(item, left)| *left = (all - set).copies(item));
            targets.push((Shortfall::of(&order, &residual), set));
        }
        // Sorted exactly, since the comparison with a tolerance is no total order.
        targets.sort_by(|(a, _), (b, _)| a.by_level.partial_cmp(&b.by_level).unwrap_or(Ordering::Equal));
        let mut classes: Vec<(Shortfall, Vec<Set>)> = Vec::new();
        for (short, set) in targets {
            match classes.last_mut().filter(|(last, _)| last.compare(&short).is_eq()) {
                Some((_, sets)) => sets.push(set),
                None => classes.push((short, vec![set])),
            }
        }
        for (rank, (short, sets)) in classes.into_iter().enumerate() {
            self.shortfalls.push(short);
            for set in sets {
                let earnings = sum(set.items().map(|item| order.earnings(item, set.copies(item))));
                let start = State { waiting: set, used: Set::EMPTY, due: 0, pins: (1 << order.pinned.len()) - 1 };
                let edge = self
                    .node(start, meter)
                    .and_then(|next| self.edge(Step::Target { rank: rank as u32, earnings }, next));
                self.targets.extend(edge);
            }
        }
    }

    /// Whether the racks let `set` come off before the rest of `all`.
    fn may_come_first(&self, set: Set, all: Set) -> bool {
        let order = &*self.order;
        order.racks.is_empty() || self.sheets.parts().in_order(parts_of(order, set), parts_of(order, all - set))
    }

    /// `None` if no path goes through it.
    fn edge(&self, step: Step, next: usize) -> Option<Edge> {
        let own = match step {
            Step::Target { earnings, .. } => -earnings,
            Step::Run { id, repeat } => self.sheets.least_loss(id, repeat),
            Step::PassOver { cost } => cost,
        };
        let least = own + self.nodes[next].least;
        (least < f64::INFINITY).then_some(Edge { step, next, least })
    }

    /// `None` if no path leads on from `state`.
    fn node(&mut self, state: State, meter: &mut Meter) -> Option<usize> {
        if let Some(&place) = self.places.get(&state) {
            return Some(place);
        }
        meter.charge(NODE_WORK + 20 * self.counters.len());
        let least = self.least_by_area(&state)?;
        self.places.insert(state, self.nodes.len());
        self.nodes.push(Node { state, least, edges: None });
        Some(self.nodes.len() - 1)
    }

    fn stock(&self, state: &State, sheet_type: usize) -> u64 {
        let stock = self.order.sheet_types[sheet_type].stock;
        let counter = self.counters[sheet_type].filter(|_| !self.order.listed || sheet_type == state.due);
        stock - counter.map_or(0, |counter| state.used.copies(counter).into())
    }

    /// `None` if the stock is too small, or the pins need copies that are gone.
    fn least_by_area(&self, state: &State) -> Option<f64> {
        let order = &*self.order;
        let due_pins = self.pinned.iter().enumerate().filter(|&(index, _)| state.pins >> index & 1 == 1);
        if !state.waiting.contains(due_pins.map(|(_, &set)| set).sum()) {
            return None;
        }
        if state.waiting.is_empty() {
            return (state.pins == 0 || order.listed).then_some(0.0);
        }
        let area = self.sheets.parts().area(state.waiting);
        let mut capacity: i128 = 0;
        let mut rate = f64::INFINITY;
        for sheet_type in (state.due..order.sheet_types.len()).filter(|&sheet_type| self.stock(state, sheet_type) > 0) {
            let sheet = &order.sheet_types[sheet_type];
            let room = self.sheets.room(sheet_type);
            capacity = capacity.saturating_add(room.saturating_mul(self.stock(state, sheet_type).into()));
            rate = rate.min(sheet.least_cost() / room as f64 + sheet.forfeit_rate());
        }
        (area <= capacity).then_some(rate * area as f64 + order.objective.layout_cost + order.objective.cycle_cost)
    }

    fn edges_from(&mut self, state: State, meter: &mut Meter) -> Vec<Edge> {
        let order = Arc::clone(&self.order);
        let types = order.sheet_types.len();
        let has_remnant = order.objective.remnant && order.has_credit();
        // Runs that can change places are taken in the order of their lowest items.
        let commute = order.racks.is_empty() && !order.listed && !has_remnant;
        let mut edges = Vec::new();
        for set in state.waiting.subsets().filter(|set| !set.is_empty()) {
            meter.charge(STEP_WORK);
            let is_all = set == state.waiting;
            let allowed = (is_all || order.objective.goal != Goal::MinLength)
                && (!commute || set.first() == state.waiting.first())
                && self.may_come_first(set, state.waiting);
            let area = self.sheets.parts().area(set);
            let sheet_types = if order.listed { state.due..state.due + 1 } else { 0..types };
            for sheet_type in sheet_types.filter(|_| allowed) {
                if area <= self.sheets.room(sheet_type) {
                    let keeps_remnant = has_remnant && is_all && order.sheet_types[sheet_type].credit_rate > 0.0;
                    self.add_runs(
                        state,
                        Load { sheet_type, set, pins: 0, repeat: 1, keeps_remnant },
                        &mut edges,
                        meter,
                    );
                }
            }
        }
        if order.listed {
            self.add_passes(state, &mut edges, meter);
        }
        edges
    }

    /// Adds the steps that pass over all sheets of the type that is due, or over one that is pinned without pins.
    fn add_passes(&mut self, state: State, edges: &mut Vec<Edge>, meter: &mut Meter) {
        let order = Arc::clone(&self.order);
        let sheet = &order.sheet_types[state.due];
        let stock = self.stock(&state, state.due);
        let mut pass = |sheets: u64, next: State| {
            let step = Step::PassOver { cost: sheet.cost * sheets as f64 };
            edges.extend(self.node(next, meter).and_then(|next| self.edge(step, next)));
        };
        if state.due + 1 < order.sheet_types.len() && sheet.stock != UNLIMITED {
            pass(stock, State { used: Set::EMPTY, due: state.due + 1, ..state });
        }
        for (index, pinned) in order.pinned.iter().enumerate().filter(|&(index, _)| state.pins >> index & 1 == 1) {
            if pinned.sheet_type == state.due && pinned.pieces.is_empty() && stock > 0 {
                pass(1, State { used: state.used + Set::of(0, 1), pins: state.pins & !(1 << index), ..state });
            }
        }
    }

    /// Adds the runs of `sheet`, with every repeat that could save something and every choice of pins.
    fn add_runs(&mut self, mut state: State, sheet: Load, edges: &mut Vec<Edge>, meter: &mut Meter) {
        let order = Arc::clone(&self.order);
        let due = state.pins;
        let elsewhere = order.pinned.iter().enumerate().filter(|(_, pinned)| pinned.sheet_type != sheet.sheet_type);
        let eligible = elsewhere.fold(due, |eligible, (index, _)| eligible & !(1 << index));
        let most_repeats = if order.has_setup_costs() { u32::MAX } else { 1 };
        for repeat in 1..=most_repeats {
            if self.stock(&state, sheet.sheet_type) == 0 || !state.waiting.contains(sheet.set) {
                return;
            }
            state.waiting = state.waiting - sheet.set;
            state.used = state.used + self.counters[sheet.sheet_type].map_or(Set::EMPTY, |counter| Set::of(counter, 1));
            for pins in (0..=eligible).filter(|pins| pins & !eligible == 0 && pins.count_ones() <= repeat) {
                meter.charge(EDGE_WORK);
                let Some(next) = self.node(State { pins: due & !pins, ..state }, meter) else { continue };
                let keeps_remnant = sheet.keeps_remnant && pins == due;
                let id = self.sheets.id(Load { pins, repeat, keeps_remnant, ..sheet }, meter);
                edges.extend(self.edge(Step::Run { id, repeat }, next));
            }
        }
    }

    /// Brings the best of `edges` up to date, and returns it.
    fn best_of(&self, edges: &mut BinaryHeap<Edge>, meter: &mut Meter) -> Option<Edge> {
        loop {
            meter.charge(STEP_WORK);
            let stale = *edges.peek()?;
            let fresh = self.edge(stale.step, stale.next);
            if fresh.is_some_and(|fresh| fresh.least <= stale.least) {
                return Some(stale);
            }
            edges.pop();
            edges.extend(fresh);
        }
    }

    /// `None` if no cutting honours the pins.
    pub fn floor(&mut self, meter: &mut Meter) -> Option<Floor> {
        let mut targets = std::mem::take(&mut self.targets);
        let best = self.best_of(&mut targets, meter);
        self.targets = targets;
        best.map(|best| Floor { short: self.shortfalls[best.rank() as usize].clone(), loss: best.least })
    }

    /// The runs of a path that meets the latest [`Self::floor`] by the present bounds. `None` if a bound rose instead.
    pub fn shortest_path(&mut self, meter: &mut Meter) -> Result<Option<Vec<(LoadId, u32)>>, Halt> {
        let Some(target) = self.targets.peek() else { return Ok(None) };
        let mut path = vec![*target];
        while let Some(&Edge { next: place, .. }) = path.last() {
            meter.spend(STEP_WORK)?;
            let state = self.nodes[place].state;
            if state.waiting.is_empty() && state.pins == 0 {
                let run =
                    |edge: &Edge| if let Step::Run { id, repeat } = edge.step { Some((id, repeat)) } else { None };
                return Ok(Some(path.iter().filter_map(run).collect()));
            }
            let mut edges = self.nodes[place].edges.take().unwrap_or_else(|| {
                let edges = self.edges_from(state, meter);
                self.edges += edges.capacity();
                edges.into()
            });
            let best = self.best_of(&mut edges, meter);
            let node = &mut self.nodes[place];
            node.edges = Some(edges);
            match best.filter(|best| best.least <= node.least) {
                Some(best) => path.push(best),
                None => {
                    node.least = best.map_or(f64::INFINITY, |best| best.least);
                    path.pop();
                }
            }
        }
        Ok(None)
    }
}
