//! Brute force, in the terms of the job: true sizes, a kerf between parts, none to defects. It prunes only by area and
//! value, and uses nothing of the solvers.

use crate::solve::Random;

pub type Pair = [i64; 2];
/// Corner and size.
pub type Spot = (Pair, Pair);

#[derive(Debug, Clone)]
pub struct Part {
    pub size: Pair,
    pub turns: bool,
    pub value: i64,
    pub least: u32,
    pub most: u32,
}

#[derive(Debug, Clone)]
pub struct Job {
    pub sheet: Pair,
    pub kerf: i64,
    pub defects: Vec<Spot>,
    pub parts: Vec<Part>,
}

fn apart(a: Spot, b: Spot, gap: i64) -> bool {
    (0..2).any(|axis| a.0[axis] + a.1[axis] + gap <= b.0[axis] || b.0[axis] + b.1[axis] + gap <= a.0[axis])
}

impl Job {
    /// A few parts on a sheet of a few units a side, or on one of many thousands with no common factor.
    pub fn random(random: &mut Random) -> Self {
        let unit = if random.chance(0.3) { 10_007 } else { 1 };
        let mut between = |low: i64, high: i64| low + random.below((high - low + 1) as usize) as i64;
        let mut sheet = [between(4 * unit, 9 * unit), between(4 * unit, 8 * unit)];
        let (turning, by_area, demands, square) =
            (between(0, 2), between(0, 2) == 0, between(0, 3) == 0, between(0, 4) == 0);
        sheet[0] = if square { sheet[1] } else { sheet[0] };
        let (mut parts, mut copies) = (Vec::new(), if unit == 1 { between(5, 8) } else { between(4, 6) });
        while copies > 0 {
            let size = sheet.map(|side| between(unit, side * 3 / 4));
            let size = if between(0, 5) == 0 { [between(unit, sheet[0] + 1), unit] } else { size };
            let most = between(1, 3).min(copies);
            let value = if by_area { size[0] * size[1] } else { size[0] * size[1] / unit / unit + between(0, 12) };
            let least = if demands { between(0, most) } else { 0 };
            parts.push(Part { size, turns: between(0, 1) < turning, value, least: least as u32, most: most as u32 });
            copies -= most;
        }
        let defect = |_| {
            let size = [between(1, 2 * unit), between(1, 2 * unit)];
            ([0, 1].map(|axis| between(0, sheet[axis] - size[axis])), size)
        };
        let defects: Vec<_> = (0..2).map(defect).collect();
        let (kerf, defects) = (between(-3 * unit, 2 * unit).max(0), defects[..between(-3, 2).max(0) as usize].to_vec());
        Self { sheet, kerf, defects, parts }
    }

    /// The most value that meets the least quantities; `None` if nothing does.
    pub fn optimum(&self) -> Option<i64> {
        let mut best = None;
        self.choose(0, &mut Vec::new(), 0, &mut best);
        best
    }

    fn choose(&self, next: usize, chosen: &mut Vec<(Pair, bool)>, value: i64, best: &mut Option<i64>) {
        let rest: i64 = self.parts[next..].iter().map(|part| part.value * i64::from(part.most)).sum();
        if best.is_some_and(|best| value + rest <= best) || !self.fits(chosen) {
            return;
        }
        let Some(part) = self.parts.get(next) else { return *best = Some(value) };
        let before = chosen.len();
        for copies in (part.least..=part.most).rev() {
            chosen.resize(before + copies as usize, (part.size, part.turns));
            self.choose(next + 1, chosen, value + part.value * i64::from(copies), best);
        }
        chosen.truncate(before);
    }

    /// Whether these sizes, each of which may turn or not, fit together.
    pub fn fits(&self, pieces: &[(Pair, bool)]) -> bool {
        let grown = |size: Pair| (size[0] + self.kerf) * (size[1] + self.kerf);
        let mut pieces = pieces.to_vec();
        pieces.sort_by_key(|&(size, turns)| (-grown(size), size, turns));
        let spots = (0..pieces.len()).map(|piece| (piece, self.spots(&pieces, piece)));
        pieces.iter().map(|&(size, _)| grown(size)).sum::<i64>() <= grown(self.sheet)
            && self.place(&pieces, spots.collect())
    }

    pub fn is_sound(&self, spot: Spot) -> bool {
        self.defects.iter().all(|&defect| apart(spot, defect, 0))
    }

    /// With the sheet and the parts so many times as large.
    pub fn scaled(&self, factor: i64) -> Self {
        let part = |part: &Part| Part { size: part.size.map(|side| side * factor), ..part.clone() };
        Self {
            sheet: self.sheet.map(|side| side * factor),
            parts: self.parts.iter().map(part).collect(),
            ..self.clone()
        }
    }

    /// Where a piece could lie if it were alone.
    fn spots(&self, pieces: &[(Pair, bool)], piece: usize) -> Vec<Spot> {
        let ((size, turns), [xs, ys]) = (pieces[piece], [0, 1].map(|axis| self.places(pieces, piece, axis)));
        let sizes = [size, [size[1], size[0]]].into_iter().take(1 + usize::from(turns && size[0] != size[1]));
        let corners: Vec<Pair> = xs.iter().flat_map(|&x| ys.iter().map(move |&y| [x, y])).collect();
        let inside = |&(at, size): &Spot| (0..2).all(|axis| at[axis] + size[axis] <= self.sheet[axis]);
        let sound = |&spot: &Spot| self.is_sound(spot);
        sizes.flat_map(|size| corners.iter().map(move |&at| (at, size))).filter(inside).filter(sound).collect()
    }

    /// Every whole coordinate on a small sheet. On a large one, those that other pieces reach end to end.
    fn places(&self, pieces: &[(Pair, bool)], piece: usize, axis: usize) -> Vec<i64> {
        if self.sheet[axis] < 100 {
            return (0..self.sheet[axis]).collect();
        }
        let mut places: Vec<i64> = self.defects.iter().map(|(at, size)| at[axis] + size[axis]).chain([0]).collect();
        for (_, &(size, turns)) in pieces.iter().enumerate().filter(|&(other, _)| other != piece) {
            let sides = [size[axis], size[if turns { 1 - axis } else { axis }]];
            let further: Vec<i64> = places.iter().flat_map(|at| sides.map(|side| at + side + self.kerf)).collect();
            places.extend(further.into_iter().filter(|&at| at < self.sheet[axis]));
            places.sort_unstable();
            places.dedup();
        }
        places
    }

    /// Tries every spot of the piece that has the fewest left. Equal pieces lie in the order of their corners.
    fn place(&self, pieces: &[(Pair, bool)], mut loose: Vec<(usize, Vec<Spot>)>) -> bool {
        let Some(fewest) = (0..loose.len()).min_by_key(|&at| loose[at].1.len()) else { return true };
        let (piece, spots) = loose.swap_remove(fewest);
        spots.into_iter().any(|spot| {
            let narrowed = |(other, spots): &(usize, Vec<Spot>)| {
                let in_order = |beside: Spot| pieces[*other] != pieces[piece] || (*other < piece) == (beside < spot);
                let left: Vec<Spot> =
                    spots.iter().copied().filter(|&s| apart(spot, s, self.kerf) && in_order(s)).collect();
                (!left.is_empty()).then_some((*other, left))
            };
            loose.iter().map(narrowed).collect::<Option<_>>().is_some_and(|loose| self.place(pieces, loose))
        })
    }

    /// The job in JSON, with every size times `unit`, on a sheet with this much `trim` round it.
    pub fn json(&self, unit: f64, trim: i64) -> serde_json::Value {
        use serde_json::json;
        let real = |size: i64| size as f64 * unit;
        let defect = |(at, size): &Spot| json!({"x": real(at[0] + trim), "y": real(at[1] + trim), "length": real(size[0]), "width": real(size[1])});
        let part = |part: &Part| {
            json!({"length": real(part.size[0]), "width": real(part.size[1]), "rotate": part.turns, "value": part.value,
                   "quantity": part.most, "min_quantity": part.least})
        };
        json!({
            "goal": "max_value",
            "kerf": real(self.kerf),
            "sheets": [{"length": real(self.sheet[0] + 2 * trim), "width": real(self.sheet[1] + 2 * trim), "trim": real(trim),
                        "defects": self.defects.iter().map(defect).collect::<Vec<_>>()}],
            "parts": self.parts.iter().map(part).collect::<Vec<_>>(),
        })
    }
}

/// Cuts a sheet into about `count` pieces, by straight cuts and pinwheels. So they fit, with no waste.
pub fn dissect(sheet: Pair, count: usize, random: &mut Random) -> Vec<Pair> {
    let mut pieces = vec![sheet];
    while pieces.len() < count {
        let [a, b] = [0; 2].map(|_| random.below(pieces.len()));
        let [length, width] =
            pieces.swap_remove(if pieces[a][0] * pieces[a][1] > pieces[b][0] * pieces[b][1] { a } else { b });
        let pinwheel = length > 2 && width > 2 && random.chance(0.3);
        let mut cut = |side: i64| 1 + random.below(side as usize - 1) as i64;
        if pinwheel {
            let [left, low] = [cut(length - 1), cut(width - 1)];
            let [right, high] = [left + cut(length - left), low + cut(width - low)];
            pieces.extend([[right, low], [length - right, high], [length - left, width - high], [left, width - low]]);
            pieces.push([right - left, high - low]);
        } else if length >= width && length > 1 {
            let at = cut(length);
            pieces.extend([[at, width], [length - at, width]]);
        } else if width > 1 {
            let at = cut(width);
            pieces.extend([[length, at], [length, width - at]]);
        } else {
            pieces.push([length, width]);
        }
    }
    pieces
}

/// Too large for brute force, small enough to prove at once: about ten of its pieces fit.
pub fn medium_job(random: &mut Random) -> Job {
    let (side, turns) = ([30, 100, 5_000][random.below(3)], random.chance(0.4));
    let sheet = [side, if random.chance(0.3) { side } else { side * 4 / 5 }];
    let part = |_| {
        let size = sheet.map(|side| side / 6 + random.below(side as usize * 2 / 5) as i64);
        let value = size[0] * size[1] * (4 + random.below(3) as i64);
        Part { size, turns, value, least: u32::from(random.chance(0.05)), most: 1 + random.below(2) as u32 }
    };
    Job { sheet, kerf: 0, defects: Vec::new(), parts: (0..9).map(part).collect() }
}
