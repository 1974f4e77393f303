//! The master LP of Gilmore and Gomory: how often to cut each layout, in fractions.
//!
//! It has a row for each item, which its layouts must cover, and one for the stock of each type of sheet. A copy may
//! also be left out, for what it would earn or, if it is demanded, for a fine. So the LP is always feasible.

use crate::solve::lp::{Limits, Lp};
use crate::solve::order::bound::optional_gain;
use crate::solve::order::model::{Order, Residual, UNLIMITED};
use crate::solve::runtime::control::{Halt, Meter};

/// With more rows than this, a solve takes too long to be of use.
const MOST_ROWS: usize = 600;
/// For leaving out a sheet's worth of demanded copies, in units of the dearest sheet.
const FINE: f64 = 300.0;
/// Even the smallest copy is fined more than a sheet of its own would cost.
const LEAST_FINE: f64 = 2.0;
/// A layout must fetch this much more than it costs, in those units. The simplex would not pivot on much less.
const PAYS: f64 = 1e-6;
/// What the LP's tolerances leave of a value that should be zero or whole. No bound rests on it.
pub(crate) const LP_NOISE: f64 = 1e-7;
/// Prices outside this range, in those units, are the LP's failure and would only harm the knapsacks.
const PRICES: [f64; 2] = [1e-12, 1e12];

/// What sheets cost and optional copies earn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Costs {
    /// As the job says. Each layout brings its own surcharge or credit.
    True,
    /// As a [`DualBound`](crate::solve::order::bound::DualBound) counts them.
    Least,
}

/// The row of an item, and its columns for copies that are left out.
struct ItemRow {
    item: usize,
    row: usize,
    fined: usize,
    optional: usize,
    demanded_value: f64,
    optional_value: f64,
}

pub(crate) struct Master {
    lp: Lp,
    /// The money that is 1 to the LP.
    unit: f64,
    items: Vec<ItemRow>,
    item_rows: Vec<Option<usize>>,
    stock_rows: Vec<Option<usize>>,
    /// Of a sheet of each type.
    costs: Vec<f64>,
    /// Of each layout. Their columns follow all others.
    layout_costs: Vec<f64>,
    residual: Residual,
    /// The demanded copies of each item in the residual problem.
    demanded: Vec<u32>,

    /// After a solve: what a copy of each item fetches, and what a sheet of each type must.
    pub prices: Vec<f64>,
    pub sheet_prices: Vec<f64>,
    /// Of the residual problem, without fines.
    pub loss: f64,
    /// Some fine is paid.
    pub is_short: bool,
}

impl Master {
    pub fn suits(order: &Order) -> bool {
        let items = order.items.iter().filter(|item| item.most > 0).count();
        items + order.sheet_types.iter().filter(|sheet| sheet.stock > 0).count() <= MOST_ROWS
    }

    pub fn new(order: &Order, residual: &Residual, costs: Costs) -> Self {
        let mut limits = Vec::new();
        let mut add_row = |lower: f64, upper: f64| {
            limits.push(Limits { lower, upper });
            limits.len() - 1
        };
        let item_rows: Vec<_> =
            residual.most.iter().map(|&most| (most > 0).then(|| add_row(most.into(), f64::INFINITY))).collect();
        let stock_rows: Vec<_> =
            residual.stock.iter().map(|&stock| (stock > 0).then(|| add_row(0.0, stock_limit(stock)))).collect();
        let mut lp = Lp::new(&limits);

        let sheet_area = order.sheet_types.iter().map(|sheet| sheet.usable).fold(1.0, f64::max);
        let unit = money_unit(order, sheet_area);
        let forfeit_rate = if costs == Costs::Least { order.least_forfeit_rate() } else { 0.0 };
        let demanded: Vec<u32> = (0..order.items.len()).map(|item| residual.least(order, item)).collect();
        let mut items = Vec::new();
        for (item, row) in item_rows.iter().enumerate() {
            let Some(row) = *row else { continue };
            let demanded_value = order.terms[item].demanded_value;
            let optional_value = optional_gain(order, item, forfeit_rate);
            let fine = (FINE * order.items[item].area() / sheet_area).max(LEAST_FINE);
            let fined = lp.add_column(-fine - demanded_value.max(optional_value) / unit, f64::INFINITY, [(row, 1.0)]);
            let optional_copies = residual.most[item] - demanded[item];
            let optional = lp.add_column(-optional_value / unit, optional_copies.into(), [(row, 1.0)]);
            items.push(ItemRow { item, row, fined, optional, demanded_value, optional_value });
        }
        let sheets = order.sheet_types.iter();
        let costs: Vec<f64> =
            sheets.map(|sheet| if costs == Costs::Least { sheet.least_cost() } else { sheet.cost }).collect();
        Self {
            lp,
            unit,
            items,
            item_rows,
            stock_rows,
            layout_costs: Vec::new(),
            residual: residual.clone(),
            demanded,
            prices: vec![0.0; order.items.len()],
            sheet_prices: costs.clone(),
            costs,
            loss: 0.0,
            is_short: true,
        }
    }

    /// Adds a layout of these items, each at most once, with their copies. It costs `surcharge` more than its sheet.
    pub fn add(&mut self, sheet_type: usize, surcharge: f64, copies: impl IntoIterator<Item = (usize, f64)>) {
        let covers = copies.into_iter().filter_map(|(item, copies)| Some((self.item_rows[item]?, copies)));
        let stock_row = self.stock_rows[sheet_type];
        let cost = self.costs[sheet_type] + surcharge;
        let most = if stock_row.is_some() { f64::INFINITY } else { 0.0 };
        self.lp.add_column(-cost / self.unit, most, covers.chain(stock_row.map(|row| (row, 1.0))));
        self.layout_costs.push(cost);
    }

    /// Holds the layout that was added as number `layout` at zero.
    pub fn close(&mut self, layout: usize) {
        self.lp.close_column(2 * self.items.len() + layout);
    }

    /// Goes on with less to place. Optional copies can only become fewer once the demanded ones are placed.
    pub fn lower(&mut self, order: &Order, residual: &Residual) {
        for &ItemRow { item, row, optional, .. } in &self.items {
            if residual.most[item] != self.residual.most[item] {
                self.demanded[item] = residual.least(order, item);
                self.lp.limit_row(row, Limits::at_least(residual.most[item].into()));
                if order.items[item].most > order.items[item].least {
                    self.lp.limit_column(optional, (residual.most[item] - self.demanded[item]).into());
                }
            }
        }
        for ((&stock, &before), row) in residual.stock.iter().zip(&self.residual.stock).zip(&self.stock_rows) {
            if let Some(row) = row.filter(|_| stock != before) {
                self.lp.limit_row(row, Limits { lower: 0.0, upper: stock_limit(stock) });
            }
        }
        self.residual.clone_from(residual);
    }

    /// From now on at least so many `sheets` of a type are paid for, whether they are cut or not.
    pub fn commit_to(&mut self, sheet_type: usize, sheets: u64) {
        if let Some(row) = self.stock_rows[sheet_type] {
            self.lp
                .limit_row(row, Limits { lower: sheets as f64, upper: stock_limit(self.residual.stock[sheet_type]) });
        }
    }

    /// False if the LP found no optimum.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        if !self.lp.solve(meter)? {
            return Ok(false);
        }
        for ((price, cost), row) in self.sheet_prices.iter_mut().zip(&self.costs).zip(&self.stock_rows) {
            *price = cost + row.map_or(0.0, |row| self.lp.prices()[row] * self.unit);
        }
        self.loss = self.layout_costs.iter().zip(self.sheets()).map(|(cost, sheets)| cost * sheets).sum();
        self.is_short = false;
        for row in &self.items {
            let price = -self.lp.prices()[row.row];
            self.prices[row.item] = if price > PRICES[0] { price.min(PRICES[1]) * self.unit } else { 0.0 };
            let demanded = self.demanded[row.item];
            let optional = self.residual.most[row.item] - demanded;
            self.loss -= row.demanded_value * (f64::from(demanded) - self.lp.values()[row.fined]);
            self.loss -= row.optional_value * (f64::from(optional) - self.lp.values()[row.optional]);
            self.is_short |= self.lp.values()[row.fined] > 10.0 * LP_NOISE;
        }
        Ok(true)
    }

    /// How often the last solve cut each layout.
    pub fn sheets(&self) -> &[f64] {
        self.lp.values().get(2 * self.items.len()..).unwrap_or(&[])
    }

    /// What a layout must fetch, besides its surcharge, to improve the LP.
    pub fn threshold(&self, sheet_type: usize) -> f64 {
        self.sheet_prices[sheet_type] + PAYS * self.unit
    }

    pub fn pays(&self, sheet_type: usize, fetches: f64) -> bool {
        fetches > self.threshold(sheet_type)
    }
}

/// About the most that one sheet costs or earns.
fn money_unit(order: &Order, sheet_area: f64) -> f64 {
    let dearest = if order.objective.maximises_value() {
        let earnings = order.items.iter().map(|item| item.value * f64::from(item.most).min(sheet_area / item.area()));
        earnings.fold(0.0, f64::max)
    } else {
        (0..order.sheet_types.len()).map(|sheet_type| order.outlay(sheet_type, 1)).fold(0.0, f64::max)
    };
    if dearest > 0.0 { dearest } else { 1.0 }
}

fn stock_limit(stock: u64) -> f64 {
    if stock > UNLIMITED / 2 { f64::INFINITY } else { stock as f64 }
}
