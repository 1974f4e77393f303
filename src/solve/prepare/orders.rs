//! A job as one [`Order`] for each material.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::items::{self, Entry, most_of};
use super::ledger::Ledger;
use super::rules::rules_of;
use super::stock::{self, Stocked};
use super::{Growth, Unit, trimmed};
use crate::geometry::{Len, Rect, X, Y, fits_within, to_steps, turned};
use crate::model::{self, Goal, KeepOffcuts, Pinned, Problem, SheetOrder};
use crate::solve::core::instance::{Item, Piece};
use crate::solve::cut::{Blank, Rules, SawRules};
use crate::solve::order::Start;
use crate::solve::order::model::{Order, PinnedSheet, Residual, SheetType};
use crate::solve::order::objective::Objective;
use crate::solve::runtime::control::Meter;

pub(crate) struct Orders {
    pub orders: Vec<Order>,
    pub(in crate::solve) ledgers: Vec<Ledger>,
    /// Some part is demanded that no sheet in stock can take.
    pub impossible: bool,
    /// No plan honours the pins. There are no orders then.
    pub pins_fail: bool,
}

/// What the job has of one material, as indices into its lists.
#[derive(Default)]
struct Material {
    parts: Vec<usize>,
    sheets: Vec<usize>,
    pinned: Vec<usize>,
}

/// What all materials of a job have in common.
struct Job<'a> {
    problem: &'a Problem,
    rules: Rules,
    /// In steps.
    saw: Option<SawRules>,
    /// Otherwise the order is classic: the stages are its only rule.
    has_gate: bool,
    growth: Growth,
    pinned_parts: HashSet<usize>,
    pinned_sheets: HashSet<usize>,
}

impl Orders {
    pub fn new(problem: &Problem, meter: &mut Meter) -> Self {
        let job = Job::new(problem);
        let mut orders = Self { orders: Vec::new(), ledgers: Vec::new(), impossible: false, pins_fail: false };
        for material in materials(problem).values() {
            let stock = job.stock(material);
            let mut entries = job.entries(material);
            entries.retain(|entry| {
                let fits = stock.iter().any(|stocked| job.fits(entry, &stocked.sheet_type, meter));
                orders.impossible |= !fits && entry.item.least > 0;
                fits || !stock.is_empty() && job.binds_others(entry)
            });
            // A listed sheet can be used with no part on it.
            let passes_pinned_sheets = problem.sheet_order() == SheetOrder::Listed && !material.pinned.is_empty();
            if entries.is_empty() && (stock.is_empty() || !passes_pinned_sheets) {
                orders.pins_fail |= !material.pinned.is_empty();
                continue;
            }
            let (mut order, ledger) = job.order(material, entries, stock);
            match job.pinned_sheets(material, &order, &ledger) {
                Some(pinned) => order.pinned = pinned,
                None => orders.pins_fail = true,
            }
            orders.orders.push(order);
            orders.ledgers.push(ledger);
        }
        if orders.pins_fail {
            orders = Self { orders: Vec::new(), ledgers: Vec::new(), impossible: true, pins_fail: true };
        }
        orders
    }

    /// For each order, the `layouts` of a valid plan for the same job.
    pub fn starts(&self, problem: &Problem, layouts: &[model::Layout]) -> Vec<Start> {
        let mut by_material: HashMap<&str, Vec<&model::Layout>> = HashMap::new();
        for layout in layouts {
            by_material.entry(problem.sheets[layout.sheet].material()).or_default().push(layout);
        }
        let start = |ledger: &Ledger| {
            let layouts = by_material.get(problem.sheets[ledger.sheets[0][0]].material());
            layouts.map_or_else(Start::default, |layouts| ledger.start(problem, layouts))
        };
        self.ledgers.iter().map(start).collect()
    }
}

fn materials(problem: &Problem) -> BTreeMap<&str, Material> {
    let mut materials: BTreeMap<&str, Material> = BTreeMap::new();
    for (index, part) in problem.parts.iter().enumerate().filter(|(_, part)| most_of(part) > 0) {
        materials.entry(part.material()).or_default().parts.push(index);
    }
    for (index, pinned) in problem.pinned().iter().enumerate() {
        materials.entry(problem.sheets[pinned.sheet].material()).or_default().pinned.push(index);
    }
    for (index, sheet) in problem.sheets.iter().enumerate().filter(|(_, sheet)| problem.stock(sheet) != Some(0)) {
        materials.entry(sheet.material()).and_modify(|material| material.sheets.push(index));
    }
    materials
}

impl<'a> Job<'a> {
    fn new(problem: &'a Problem) -> Self {
        let rules = rules_of(problem);
        let has_gate = !rules.is_empty() || problem.options.simplify();
        let pins = problem.pinned().iter().flat_map(|pinned| &pinned.placements);
        Self {
            problem,
            rules,
            saw: SawRules::of(problem),
            has_gate,
            growth: if has_gate { Growth::by_kerf(problem) } else { Growth::to_min_strip(problem) },
            pinned_parts: pins.map(|pin| pin.part).collect(),
            pinned_sheets: problem.pinned().iter().map(|pinned| pinned.sheet).collect(),
        }
    }

    /// Layouts that differ only in the names on them are still distinct, which matters once that has a price.
    fn names_are_free(&self, material: &Material) -> bool {
        let has_books = material.sheets.iter().any(|&sheet| self.problem.sheets[sheet].book() > 1);
        self.problem.layout_cost() == 0.0 && !(has_books && self.rules.has(Rules::SAW_TIME))
    }

    fn stock(&self, material: &Material) -> Vec<Stocked> {
        let reader = stock::Reader {
            problem: self.problem,
            has_gate: self.has_gate,
            names_are_free: self.names_are_free(material),
            pinned_sheets: &self.pinned_sheets,
        };
        reader.stock(&material.sheets)
    }

    fn entries(&self, material: &Material) -> Vec<Entry> {
        let reader = items::Reader {
            problem: self.problem,
            growth: self.growth,
            names_are_free: self.names_are_free(material),
            pinned_parts: &self.pinned_parts,
        };
        reader.entries(&material.parts)
    }

    /// False only if no layout of `sheet` holds a copy.
    fn fits(&self, entry: &Entry, sheet: &SheetType, meter: &mut Meter) -> bool {
        let has_a_spot = |piece: &Entry| stock::may_hold(sheet, self.saw.as_ref(), &piece.item, meter);
        entry.item.sizes().any(|size| fits_within(size, sheet.room)) && entry.pieces().all(has_a_spot)
    }

    /// Whether the order needs `entry` even if it fits nowhere: it then holds up its rack, or defeats a pin.
    fn binds_others(&self, entry: &Entry) -> bool {
        let binds = |&part: &usize| self.problem.parts[part].rack().is_some() || self.pinned_parts.contains(&part);
        entry.pieces().flat_map(|piece| &piece.parts).any(binds)
    }

    /// Without its pins.
    fn order(&self, material: &Material, entries: Vec<Entry>, stock: Vec<Stocked>) -> (Order, Ledger) {
        let mut entries = items::with_members(items::joined(entries));
        let racks = items::racks(self.problem, &mut entries);
        let mut items: Vec<Item> = entries.iter().map(|entry| entry.item).collect();
        let (terms, parts) = entries.into_iter().map(|entry| (entry.terms, entry.parts)).unzip();
        let (sheet_types, sheets): (Vec<_>, _) = stock.into_iter().map(|one| (one.sheet_type, one.sheets)).unzip();
        let unit = self.unit(material, &items, &sheet_types);
        items.iter_mut().for_each(|item| item.size = unit.point(item.size));
        // In a classic order, the sizes have already taken in the kerf and the least strip.
        let in_unit = |saw: &SawRules| match self.has_gate {
            true => saw.in_unit(unit.0[X]),
            false => SawRules { kerf: 0, min_strip: 0, min_waste: 0, ..saw.clone() },
        };
        let order = Order {
            sheet_types: stock::in_unit(sheet_types, unit, &items),
            items,
            terms,
            ways: self.saw.as_ref().map_or_else(Vec::new, SawRules::relaxed),
            saw: self.saw.as_ref().map(in_unit),
            rules: self.rules,
            racks,
            listed: self.problem.sheet_order() == SheetOrder::Listed,
            pinned: Vec::new(),
            objective: self.objective(unit),
        };
        (order, Ledger { sheets, parts, unit, growth: self.growth })
    }

    fn unit(&self, material: &Material, items: &[Item], sheet_types: &[SheetType]) -> Unit {
        if !self.has_gate {
            return Unit::of(items, sheet_types.iter().flat_map(|sheet| &sheet.defects).map(|defect| defect.high));
        }
        let blanks = sheet_types.iter().filter_map(|sheet| sheet.blank.as_ref());
        let pinned = material.pinned.iter().map(|&index| &self.problem.pinned()[index]);
        // Rounded to the unit, a least offcut that earns a credit could leave a small job without its proof.
        let is_priced = self.problem.offcut_credit() > 0.0 && self.problem.min_offcut.is_some();
        let least_offcuts = blanks.clone().filter(|_| is_priced).flat_map(|blank| blank.min_offcut);
        let lengths = (items.iter().flat_map(|item| item.size))
            .chain(blanks.flat_map(Blank::lengths))
            .chain(least_offcuts)
            .chain(self.saw.iter().flat_map(SawRules::lengths))
            .chain(pinned.flat_map(|pinned| self.corners(pinned)).flatten());
        Unit::dividing(lengths)
    }

    /// Of each pin, in steps from the corner of the trimmed sheet.
    fn corners(&self, pinned: &Pinned) -> Vec<[Len; 2]> {
        let origin = trimmed(&self.problem.sheets[pinned.sheet]).low;
        pinned.placements.iter().map(|pin| [to_steps(pin.x) - origin[X], to_steps(pin.y) - origin[Y]]).collect()
    }

    fn objective(&self, unit: Unit) -> Objective {
        let problem = self.problem;
        Objective {
            goal: problem.goal.unwrap_or(Goal::MinCost),
            layout_cost: problem.layout_cost(),
            cycle_cost: problem.cycle_cost(),
            cut_cost: problem.cut_cost(),
            remnant: problem.keep_offcuts() == KeepOffcuts::Remnant,
            simplify: problem.options.simplify(),
            reach_origin: trimmed(&problem.sheets[0]).low[X] - self.growth.kerf,
            reach_unit: unit.0[X],
        }
    }

    /// `None` if they cannot all be honoured, since a pinned member brings its whole block with it.
    fn pinned_sheets(&self, material: &Material, order: &Order, ledger: &Ledger) -> Option<Vec<PinnedSheet>> {
        if material.pinned.is_empty() {
            return Some(Vec::new());
        }
        let item_of = ledger.items_by_part();
        let type_of = ledger.types_by_sheet();
        let mut left = Residual::whole(order).most;
        let mut sheets = Vec::new();
        for pinned in material.pinned.iter().map(|&index| &self.problem.pinned()[index]) {
            let sheet_type = *type_of.get(&pinned.sheet)?;
            let mut blocks = Vec::new();
            let mut turned_squares = Vec::new();
            for (pin, corner) in pinned.placements.iter().zip(self.corners(pinned)) {
                let size = ledger.unit.point(self.growth.of(super::size_of(&self.problem.parts[pin.part])));
                let rect = Rect::at(ledger.unit.point(corner), if pin.rotated() { turned(size) } else { size });
                let piece = Piece { item: item_of[&pin.part], rect };
                // The places of a block's members say how it is turned.
                let is_lone_square = size[X] == size[Y] && order.terms[piece.item].block.is_none();
                turned_squares.extend((pin.rotated() && is_lone_square).then_some(piece));
                blocks.push(with_its_block(order, piece, pin.rotated())?);
            }
            // Several pins may belong to one block. Two blocks that differ may not share a member.
            blocks.sort_unstable_by_key(|block| (block[0].rect, block[0].item, block[block.len() - 1].rect));
            blocks.dedup();
            let mut parts = blocks.concat();
            parts.sort_unstable_by_key(|piece| (piece.rect, piece.item));
            if parts.windows(2).any(|two| two[0] == two[1]) {
                return None;
            }
            let blank = order.sheet_types[sheet_type].blank.as_ref()?;
            if !parts.iter().all(|piece| blank.takes(&piece.rect)) || members_collide(order, &parts) {
                return None;
            }
            for item in parts.iter().filter_map(|piece| order.counted_as(piece)) {
                left[item] = left[item].checked_sub(1)?;
            }
            sheets.push(PinnedSheet { sheet_type, pieces: order.join_blocks(&parts), turned_squares });
        }
        Some(sheets)
    }
}

/// All members of the block that `piece` is a member of, or else itself. `None` if that block may not be turned so.
fn with_its_block(order: &Order, piece: Piece, is_turned: bool) -> Option<Vec<Piece>> {
    let Some(block) = order.terms[piece.item].block else { return Some(vec![piece]) };
    let at_origin = order.members_at(block, [0, 0], is_turned);
    let offset = at_origin.iter().find(|member| member.item == piece.item)?.rect.low;
    let corner = [X, Y].map(|axis| piece.rect.low[axis] - offset[axis]);
    (!is_turned || order.items[block].turns).then(|| order.members_at(block, corner, is_turned))
}

/// The pins themselves are known to lie apart.
fn members_collide(order: &Order, parts: &[Piece]) -> bool {
    let collides = |member: &Piece| parts.iter().any(|other| other != member && other.rect.overlaps(&member.rect));
    parts.iter().filter(|piece| order.terms[piece.item].block.is_some()).any(collides)
}
