//! Sheets as strips of stacks, and the changes to them that a price allows.

use super::tariff::{FORBIDDEN, Hope, Measure, Tariff, Usage};
use super::units::{HEIGHT, LENGTH, Pose, Stack, Units};
use crate::geometry::Len;
use crate::solve::order::pack::Limits;

pub(super) struct Sheet {
    pub usage: Usage,
    pub tariff: Tariff,
    pub strips: Vec<usize>,
    /// Of its strips together.
    height: Len,
}

#[derive(Default)]
pub(super) struct Strip {
    pub sheet: usize,
    pub stacks: Vec<Stack>,
    pub measure: Measure,
}

/// Where a unit lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    pub strip: usize,
    pub stack: usize,
}

/// A strip loses the stacks at the places `out`, and gains those of the `new` ones that are not empty.
#[derive(Clone, Copy)]
pub(super) struct Edit<'a> {
    pub strip: usize,
    pub out: &'a [usize],
    pub new: &'a [Stack],
}

impl Edit<'_> {
    #[inline]
    fn result<'a>(&'a self, strip: &'a Strip) -> impl Iterator<Item = &'a Stack> {
        let kept = strip.stacks.iter().enumerate().filter(|(at, _)| !self.out.contains(at));
        kept.map(|(_, stack)| stack).chain(self.new.iter().filter(|stack| !stack.poses().is_empty()))
    }
}

/// What a sheet gains.
#[derive(Clone, Copy, Default)]
struct Growth {
    strips: isize,
    height: Len,
}

impl Growth {
    #[inline]
    fn of(old: &Measure, new: &Measure) -> Self {
        let count = |measure: &Measure| isize::from(measure.size[HEIGHT] > 0);
        Self { strips: count(new) - count(old), height: new.size[HEIGHT] - old.size[HEIGHT] }
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        Self { strips: self.strips + other.strips, height: self.height + other.height }
    }
}

pub(super) struct Nesting {
    /// In the frame of the strips.
    pub limits: Limits,
    pub units: Units,
    pub sheets: Vec<Sheet>,
    pub strips: Vec<Strip>,
    /// Those that are on no sheet.
    empty_strips: Vec<usize>,
    /// The strip of each unit; `None` for an extra that is not placed.
    homes: Vec<Option<u32>>,
    /// The stacks that have been priced since this was last taken.
    pub priced: usize,
}

impl Nesting {
    pub fn new(limits: Limits) -> Self {
        let units = Units::default();
        Self {
            limits,
            units,
            sheets: Vec::new(),
            strips: Vec::new(),
            empty_strips: Vec::new(),
            homes: Vec::new(),
            priced: 0,
        }
    }

    /// Adds a sheet with these `strips`. False if it breaks a rule, as far as its tariff can tell.
    pub fn add_sheet(&mut self, usage: Usage, tariff: Tariff, strips: Vec<Vec<Stack>>) -> bool {
        let measure = |stacks: &Vec<Stack>| {
            let high = stacks.iter().map(|stack| stack.size[HEIGHT]).fold(0, Len::max);
            tariff.strip(&self.units, &self.limits, stacks.iter(), high)
        };
        let measures: Vec<Measure> = strips.iter().map(measure).collect();
        let height = measures.iter().map(|measure| measure.size[HEIGHT]).sum();
        let mut prices =
            measures.iter().map(|measure| measure.price).chain([tariff.top(&self.limits, strips.len(), height)]);
        if prices.any(|price| price == FORBIDDEN) || !strips.iter().flatten().all(|stack| stack.suits[usage.across]) {
            return false;
        }
        let sheet = self.sheets.len();
        let first = self.strips.len();
        self.strips.extend(strips.into_iter().zip(measures).map(|(stacks, measure)| Strip { sheet, stacks, measure }));
        self.sheets.push(Sheet { usage, tariff, strips: (first..self.strips.len()).collect(), height });
        true
    }

    /// Once all sheets and units are added.
    pub fn index(&mut self) {
        self.units.sort();
        self.homes = vec![None; self.units.all.len()];
        (0..self.strips.len()).for_each(|strip| self.settle(strip));
    }

    /// Prices all strips anew.
    pub fn set_hope(&mut self, hope: Hope) {
        self.sheets.iter_mut().for_each(|sheet| sheet.tariff.hope = hope);
        for strip in 0..self.strips.len() {
            self.strips[strip].measure = self.measure(&Edit { strip, out: &[], new: &[] });
        }
        self.priced += self.units.all.len();
    }

    fn settle(&mut self, strip: usize) {
        let poses = self.strips[strip].stacks.iter().flat_map(Stack::poses);
        poses.for_each(|pose| self.homes[pose.unit()] = Some(strip as u32));
    }

    #[inline]
    pub fn home(&self, unit: usize) -> Option<usize> {
        self.homes[unit].map(|strip| strip as usize)
    }

    /// Where and how `unit` lies, if it is placed.
    #[inline]
    pub fn find(&self, unit: usize) -> Option<(Place, Pose)> {
        let strip = self.home(unit)?;
        self.strips[strip].stacks.iter().enumerate().find_map(|(stack, own)| {
            Some((Place { strip, stack }, *own.poses().iter().find(|pose| pose.unit() == unit)?))
        })
    }

    #[inline]
    pub fn stack(&self, place: Place) -> &Stack {
        &self.strips[place.strip].stacks[place.stack]
    }

    /// A strip that joins `sheet` if the next change fills it.
    pub fn empty_strip(&mut self, sheet: usize) -> usize {
        if self.empty_strips.is_empty() {
            self.empty_strips.push(self.strips.len());
            self.strips.push(Strip::default());
        }
        self.strips[self.empty_strips[0]].sheet = sheet;
        self.empty_strips[0]
    }

    /// Makes the `edits`, each to another strip, if they cost no more than the `allowance`.
    #[inline]
    pub fn edit<const N: usize>(&mut self, edits: [Edit; N], allowance: f64) -> Option<()> {
        if !edits.iter().all(|edit| self.may_fit(edit)) {
            return None;
        }
        let measures = edits.each_ref().map(|edit| self.measure(edit));
        let mut price = 0.0;
        let mut growths = [(0, Growth::default()); N];
        for ((edit, new), growth) in edits.iter().zip(&measures).zip(&mut growths) {
            let old = &self.strips[edit.strip];
            self.priced += old.stacks.len() + 2;
            price += new.price - old.measure.price;
            *growth = (old.sheet, Growth::of(&old.measure, new));
        }
        if price + self.price_of(&growths) > allowance {
            return None;
        }
        edits.iter().zip(measures).for_each(|(edit, measure)| self.commit(edit, measure));
        edits.iter().for_each(|edit| self.settle(edit.strip));
        Some(())
    }

    /// Most edits fail here, which is quick.
    #[inline]
    fn may_fit(&self, edit: &Edit) -> bool {
        let strip = &self.strips[edit.strip];
        let sheet = &self.sheets[strip.sheet];
        let lost: Len = edit.out.iter().map(|&at| strip.stacks[at].size[LENGTH]).sum();
        let gained: Len = edit.new.iter().map(|stack| stack.size[LENGTH]).sum();
        strip.measure.size[LENGTH] - lost + gained <= sheet.tariff.room[LENGTH]
            && edit.new.iter().all(|stack| stack.suits[sheet.usage.across])
    }

    #[inline]
    fn measure(&self, edit: &Edit) -> Measure {
        let strip = &self.strips[edit.strip];
        let high = edit.result(strip).map(|stack| stack.size[HEIGHT]).fold(0, Len::max);
        self.sheets[strip.sheet].tariff.strip(&self.units, &self.limits, edit.result(strip), high)
    }

    /// How much more the tops of one or two sheets cost once they have grown so.
    #[inline]
    fn price_of(&self, growths: &[(usize, Growth)]) -> f64 {
        let price = |&(sheet, growth): &(usize, Growth)| {
            let Sheet { tariff, strips, height, .. } = &self.sheets[sheet];
            let grown =
                tariff.top(&self.limits, strips.len().wrapping_add_signed(growth.strips), height + growth.height);
            grown - tariff.top(&self.limits, strips.len(), *height)
        };
        match *growths {
            [(sheet, first), (other, second)] if sheet == other => price(&(sheet, first.and(second))),
            _ => growths.iter().map(price).sum(),
        }
    }

    fn commit(&mut self, edit: &Edit, measure: Measure) {
        let strip = &mut self.strips[edit.strip];
        let mut places = 0..;
        strip.stacks.retain(|stack| {
            let stays = places.next().is_some_and(|at| !edit.out.contains(&at));
            stack.poses().iter().for_each(|pose| self.homes[pose.unit()] = None);
            stays
        });
        strip.stacks.extend(edit.new.iter().filter(|stack| !stack.poses().is_empty()));
        let growth = Growth::of(&std::mem::replace(&mut strip.measure, measure), &measure);
        self.priced += strip.stacks.len() + 2;
        let sheet = &mut self.sheets[strip.sheet];
        sheet.height += growth.height;
        let [from, to] = match growth.strips {
            0 => return,
            1 => [&mut self.empty_strips, &mut sheet.strips],
            _ => [&mut sheet.strips, &mut self.empty_strips],
        };
        from.retain(|&other| other != edit.strip);
        to.push(edit.strip);
    }

    /// Sends the `strips` of each of two `sheets` to the other, if that costs no more than the `allowance`.
    pub fn trade_strips(&mut self, sheets: [usize; 2], strips: [&[usize]; 2], allowance: f64) -> Option<()> {
        let height = |strips: &[usize]| strips.iter().map(|&at| self.strips[at].measure.size[HEIGHT]).sum::<Len>();
        let growths = [0, 1].map(|own| {
            let [out, new] = [strips[own], strips[1 - own]];
            (sheets[own], Growth { strips: new.len() as isize - out.len() as isize, height: height(new) - height(out) })
        });
        let mut price = self.price_of(&growths);
        if price == FORBIDDEN {
            return None;
        }
        let moves = || [0, 1].into_iter().flat_map(|own| strips[own].iter().map(move |&at| (at, sheets[1 - own])));
        let measure = |nesting: &Self, strip: usize, sheet: usize| {
            let Strip { stacks, measure, .. } = &nesting.strips[strip];
            let Sheet { usage, tariff, .. } = &nesting.sheets[sheet];
            let suits = stacks.iter().all(|stack| stack.suits[usage.across]);
            suits.then(|| tariff.strip(&nesting.units, &nesting.limits, stacks.iter(), measure.size[HEIGHT]))
        };
        for (strip, sheet) in moves() {
            self.priced += self.strips[strip].stacks.len() + 2;
            price += measure(self, strip, sheet).map_or(FORBIDDEN, |new| new.price) - self.strips[strip].measure.price;
        }
        if price > allowance {
            return None;
        }
        for (strip, sheet) in moves() {
            self.strips[strip].measure = measure(self, strip, sheet).unwrap_or_default();
            let old = std::mem::replace(&mut self.strips[strip].sheet, sheet);
            self.sheets[old].strips.retain(|&other| other != strip);
            self.sheets[sheet].strips.push(strip);
        }
        growths.iter().for_each(|&(sheet, growth)| self.sheets[sheet].height += growth.height);
        Some(())
    }
}
