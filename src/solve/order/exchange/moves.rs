//! The random changes to a nesting. Most pair things of about one size, since nothing else fits a tight sheet.
//!
//! Each is kept if it costs no more than an allowance, and returns `None` if it is not.

use super::nesting::{Edit, Nesting, Place};
use super::units::{HEIGHT, LENGTH, Pose, Stack};
use crate::solve::core::random::Random;

/// A partner for a strip is the nearest in height of up to so many.
const TOURNAMENT: usize = 6;
/// Swapping units of one size changes nothing, unless one of them is the freer to turn or to go.
const SWAPS_OF_EQUALS: f64 = 0.2;

/// A unit in the pose that it has or is to get, and where it lies if it is placed.
#[derive(Clone, Copy)]
struct Mover {
    pose: Pose,
    origin: Option<(Place, Pose)>,
}

impl Nesting {
    /// The shares of the kinds of move matter little, as long as each has some.
    #[inline]
    pub fn try_a_move(&mut self, allowance: f64, random: &mut Random) {
        let unit = random.below(self.units.all.len());
        let origin = self.find(unit);
        let mover = Mover { pose: Pose::new(unit, random.below(2)), origin };
        let _ = match (random.below(32), origin) {
            (0, _) => self.open_a_strip(mover, allowance, random),
            (1..4, _) | (16.., None) => self.pile(mover, allowance, random),
            (4..10, _) | (_, None) => self.stand(mover, allowance, random),
            (10..20, Some(origin)) => self.swap(origin, allowance, random),
            (20..22, Some((place, _))) => self.trade_stacks::<1, 0>(place.strip, allowance, random),
            (22..26, Some((place, _))) => self.trade_stacks::<1, 1>(place.strip, allowance, random),
            (26..28, Some((place, _))) => self.trade_stacks::<1, 2>(place.strip, allowance, random),
            (28, Some((place, _))) => self.trade_stacks::<2, 2>(place.strip, allowance, random),
            (29, Some((place, _))) => self.trade_a_strip::<0>(place.strip, allowance, random),
            (30, Some((place, _))) => self.trade_a_strip::<1>(place.strip, allowance, random),
            (_, Some((place, _))) => self.trade_a_strip::<2>(place.strip, allowance, random),
        };
    }

    /// A unit that is about as long or as high. An extra that waits would mostly meet its like, so it takes any.
    #[inline]
    fn partner(&self, mover: Mover, side: usize, random: &mut Random) -> usize {
        match mover.origin {
            Some(_) => self.units.neighbour(mover.pose, side, random).unit(),
            None => random.below(self.units.all.len()),
        }
    }

    /// On top of another stack.
    #[inline]
    fn pile(&mut self, mover: Mover, allowance: f64, random: &mut Random) -> Option<()> {
        let (place, _) = self.find(self.partner(mover, LENGTH, random))?;
        let stack = self.stack(place);
        if mover.origin.is_some_and(|(own, _)| own == place) || stack.poses().len() == Stack::MOST_LAYERS {
            return None;
        }
        let stack = stack.changed(&self.units, None, Some(mover.pose));
        self.relocate(mover, Edit { strip: place.strip, out: &[place.stack], new: &[stack] }, allowance)
    }

    /// As a stack of its own.
    #[inline]
    fn stand(&mut self, mover: Mover, allowance: f64, random: &mut Random) -> Option<()> {
        let strip = self.home(self.partner(mover, HEIGHT, random))?;
        self.relocate(mover, Edit { strip, out: &[], new: &[Stack::of(&self.units, [mover.pose])] }, allowance)
    }

    fn open_a_strip(&mut self, mover: Mover, allowance: f64, random: &mut Random) -> Option<()> {
        let strip = self.empty_strip(random.below(self.sheets.len()));
        self.relocate(mover, Edit { strip, out: &[], new: &[Stack::of(&self.units, [mover.pose])] }, allowance)
    }

    /// Takes `mover` from where it lies, and makes the edit of its `arrival`.
    #[inline]
    fn relocate(&mut self, mover: Mover, arrival: Edit, allowance: f64) -> Option<()> {
        match mover.origin {
            Some((place, pose)) => {
                let rest = self.stack(place).changed(&self.units, Some(pose), None);
                self.replace_and(place, rest, arrival, allowance)
            }
            None => self.edit([arrival], allowance + self.gain(mover.pose, arrival.strip)?),
        }
    }

    /// Puts `stack` at `place`, and makes the `other` edit, which brings one stack and takes at most one.
    #[inline]
    fn replace_and(&mut self, place: Place, stack: Stack, other: Edit, allowance: f64) -> Option<()> {
        if other.strip != place.strip {
            return self.edit([other, Edit { strip: place.strip, out: &[place.stack], new: &[stack] }], allowance);
        }
        let out = [place.stack, other.out.first().copied().unwrap_or_default()];
        self.edit([Edit { out: &out[..1 + other.out.len()], new: &[stack, other.new[0]], ..other }], allowance)
    }

    /// What an extra brings in `strip`: its value, less the cut that parts it. `None` if it is no extra.
    fn gain(&self, pose: Pose, strip: usize) -> Option<f64> {
        Some(self.units.all[pose.unit()].value? - self.sheets[self.strips[strip].sheet].tariff.cut)
    }

    /// With a neighbour by size.
    #[inline]
    fn swap(&mut self, (place, pose): (Place, Pose), allowance: f64, random: &mut Random) -> Option<()> {
        let new = self.units.neighbour(pose, random.below(2), random);
        let Some((other_place, other_pose)) = self.find(new.unit()) else {
            return self.give_way((place, pose), Some(new), allowance);
        };
        if other_place == place {
            return self.give_way((place, pose), None, allowance);
        }
        if self.units.shape(pose).size == self.units.shape(new).size && !random.chance(SWAPS_OF_EQUALS) {
            return None;
        }
        // If the neighbour turns to be like this unit, then this one turns to be as that was.
        let returned = if new == other_pose { pose } else { pose.turned() };
        let own = self.stack(place).changed(&self.units, Some(pose), Some(new));
        let other = self.stack(other_place).changed(&self.units, Some(other_pose), Some(returned));
        self.replace_and(
            place,
            own,
            Edit { strip: other_place.strip, out: &[other_place.stack], new: &[other] },
            allowance,
        )
    }

    /// An extra leaves its place, to a `new` one that has waited or to none.
    fn give_way(&mut self, (place, pose): (Place, Pose), new: Option<Pose>, allowance: f64) -> Option<()> {
        let lost = self.gain(pose, place.strip)?;
        let gained = new.map_or(Some(0.0), |new| self.gain(new, place.strip))?;
        let stack = self.stack(place).changed(&self.units, Some(pose), new);
        self.edit([Edit { strip: place.strip, out: &[place.stack], new: &[stack] }], allowance + gained - lost)
    }

    /// So many stacks of `strip` for so many of a strip of about its height.
    #[inline]
    fn trade_stacks<const GIVEN: usize, const TAKEN: usize>(
        &mut self,
        strip: usize,
        allowance: f64,
        random: &mut Random,
    ) -> Option<()> {
        let height = |strip: usize| self.strips[strip].measure.size[HEIGHT];
        let drawn = (0..1 + random.below(TOURNAMENT)).map(|_| random.below(self.strips.len()));
        let partners = drawn.filter(|&other| other != strip && height(other) > 0);
        let other = partners.min_by_key(|&other| (height(other) - height(strip)).abs())?;
        let given = distinct::<GIVEN>(self.strips[strip].stacks.len(), random)?;
        let taken = distinct::<TAKEN>(self.strips[other].stacks.len(), random)?;
        let leaving = given.map(|at| self.strips[strip].stacks[at]);
        let coming = taken.map(|at| self.strips[other].stacks[at]);
        let edits = [Edit { strip: other, out: &taken, new: &leaving }, Edit { strip, out: &given, new: &coming }];
        self.edit(edits, allowance)
    }

    /// For so many strips of another sheet.
    fn trade_a_strip<const TAKEN: usize>(&mut self, strip: usize, allowance: f64, random: &mut Random) -> Option<()> {
        let sheet = self.strips[strip].sheet;
        let other = Some(random.below(self.sheets.len())).filter(|&other| other != sheet)?;
        let strips = &self.sheets[other].strips;
        let taken = distinct::<TAKEN>(strips.len(), random)?.map(|at| strips[at]);
        self.trade_strips([sheet, other], [&[strip], &taken], allowance)
    }
}

/// Up to two different numbers below `count`; `None` if there are not so many.
#[inline]
fn distinct<const N: usize>(count: usize, random: &mut Random) -> Option<[usize; N]> {
    if count < N {
        return None;
    }
    let first = random.below(count);
    Some(std::array::from_fn(|at| if at == 0 { first } else { (first + 1 + random.below(count - 1)) % count }))
}
