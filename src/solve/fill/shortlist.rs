//! What the beams share: the choice of the best children of a level, and the way back from the last level.

/// A step from the state `parent` of the level before.
#[derive(Debug, Clone, Copy)]
pub(super) struct Child<S> {
    pub parent: u32,
    pub step: S,
}

/// The steps that lead to the state `index` of the last level of a `history`, the first one first.
pub(super) fn trace<S: Copy>(history: &[Vec<Child<S>>], mut index: usize) -> Vec<S> {
    let mut steps = Vec::with_capacity(history.len());
    for level in history.iter().rev() {
        steps.push(level[index].step);
        index = level[index].parent as usize;
    }
    steps.reverse();
    steps
}

/// The children of the lowest rank, most of the duplicates left out.
pub(super) struct Shortlist<S> {
    room: usize,
    children: Vec<(f32, Child<S>)>,
    /// A direct-mapped table of the hashes of their states.
    seen: Vec<u32>,
    /// A child must rank below this to stand a chance.
    pub threshold: f32,
    offers: usize,
}

impl<S: Copy> Shortlist<S> {
    /// With so many slots for each place, few duplicates slip through.
    const SLOTS_A_PLACE: usize = 8;

    pub fn new() -> Self {
        Self { room: 0, children: Vec::new(), seen: Vec::new(), threshold: f32::MAX, offers: 0 }
    }

    /// Empties it, and makes `room` for so many.
    pub fn reset(&mut self, room: usize) {
        self.room = room;
        self.children.clear();
        self.seen.clear();
        self.seen.resize((Self::SLOTS_A_PLACE * room).next_power_of_two(), 0);
        self.threshold = f32::MAX;
    }

    /// The `hash` of the child's state adds up to `noise` to its `cost`, which breaks ties anew in each run.
    #[inline]
    pub fn offer(&mut self, child: Child<S>, cost: f32, hash: u64, noise: f32) {
        self.offers += 1;
        let rank = cost + noise * f32::from((hash >> 48) as u16) / f32::from(u16::MAX);
        let slot = hash as usize & (self.seen.len() - 1);
        let tag = (hash >> 24) as u32 | 1;
        if rank >= self.threshold || std::mem::replace(&mut self.seen[slot], tag) == tag {
            return;
        }
        self.children.push((rank, child));
        if self.children.len() >= 2 * self.room {
            self.children.select_nth_unstable_by(self.room, |a, b| a.0.total_cmp(&b.0));
            self.threshold = self.children[self.room].0;
            self.children.truncate(self.room);
        }
    }

    /// Of the offers since this was last asked.
    pub fn take_work(&mut self) -> usize {
        35 * std::mem::take(&mut self.offers)
    }

    /// The best first.
    pub fn ranked(&mut self) -> impl Iterator<Item = Child<S>> {
        self.children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.children.iter().take(self.room).map(|&(_, child)| child)
    }
}
