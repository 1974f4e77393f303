//! The job. A field that the user left out is `None`; the method of the same name gives its default.

/// A job: the sheets in stock, the parts to cut from them, and the rules.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Problem {
    pub(crate) format: Option<u32>,
    pub(crate) goal: Option<Goal>,
    pub(crate) unit: Option<Unit>,
    pub(crate) kerf: Option<f64>,
    pub(crate) cuts: Option<Cuts>,
    pub(crate) max_stages: Option<u32>,
    pub(crate) first_cut: Option<FirstCut>,
    pub(crate) min_strip: Option<f64>,
    pub(crate) trimming_cuts: Option<bool>,
    pub(crate) min_offcut: Option<MinOffcut>,
    pub(crate) layout_cost: Option<f64>,
    pub(crate) sheets: Vec<Sheet>,
    pub(crate) parts: Vec<Part>,
    pub(crate) options: Options,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    MaxValue,
    MinCost,
    MinLength,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Millimetre,
    Centimetre,
    Metre,
    Inch,
    Foot,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Cuts {
    #[default]
    Free,
    Guillotine,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FirstCut {
    #[default]
    Any,
    AlongLength,
    AlongWidth,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Auto,
    Paper,
}

/// The least leftover worth keeping, either way round. Its sides are set one at a time, and a solve needs both.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct MinOffcut {
    pub length: Option<f64>,
    pub width: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Sheet {
    pub name: Option<String>,
    pub length: f64,
    pub width: f64,
    pub quantity: Option<u32>,
    pub cost: Option<f64>,
    pub material: Option<String>,
    pub trim: Option<Trim>,
    pub defects: Vec<Rectangle>,
}

/// The margin that no part may use.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Trim {
    All(f64),
    Edges { left: Option<f64>, right: Option<f64>, bottom: Option<f64>, top: Option<f64> },
}

/// The thickness of the band on each edge of a part, before any turn. It has the same two forms as a trim.
pub(crate) type Banding = Trim;

/// A defect or an offcut, measured from the sheet's lower left corner.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub length: f64,
    pub width: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Part {
    pub name: Option<String>,
    pub length: f64,
    pub width: f64,
    pub quantity: Option<u32>,
    pub min_quantity: Option<u32>,
    pub value: Option<f64>,
    pub rotate: Option<bool>,
    pub material: Option<String>,
    /// Only drawn and totalled: `length` and `width` are already the size to cut.
    pub banding: Option<Banding>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Options {
    pub time_limit: Option<f64>,
    pub threads: Option<u32>,
    pub seed: Option<u64>,
    pub work_limit: Option<u64>,
    /// Megabytes.
    pub memory_limit: Option<f64>,
    pub gap: Option<f64>,
    pub method: Option<Method>,
}

impl Problem {
    pub(crate) fn kerf(&self) -> f64 {
        self.kerf.unwrap_or(0.0)
    }

    pub(crate) fn cuts(&self) -> Cuts {
        self.cuts.unwrap_or_default()
    }

    /// The least width of the two pieces that a cut between parts leaves.
    pub(crate) fn min_strip(&self) -> f64 {
        self.min_strip.unwrap_or(0.0)
    }

    /// Whether a piece with at most one part may be cut after the last stage.
    pub(crate) fn trimming_cuts(&self) -> bool {
        self.trimming_cuts.unwrap_or(true)
    }

    /// How many of `sheet` are in stock; `None` is no limit.
    pub(crate) fn stock(&self, sheet: &Sheet) -> Option<u32> {
        sheet.quantity.or((self.goal != Some(Goal::MinCost)).then_some(1))
    }

    /// How many of `part` a plan must hold to meet the job's demands.
    pub(crate) fn demand(&self, part: &Part) -> u32 {
        match self.goal {
            Some(Goal::MaxValue) => part.min_quantity.unwrap_or(0),
            _ => part.quantity(),
        }
    }
}

impl Sheet {
    pub(crate) fn material(&self) -> &str {
        self.material.as_deref().unwrap_or("")
    }

    /// The trim on the left, right, bottom and top.
    pub(crate) fn trim(&self) -> [f64; 4] {
        self.trim.map_or([0.0; 4], Trim::edges)
    }
}

impl Trim {
    /// The left, right, bottom and top.
    pub(crate) fn edges(self) -> [f64; 4] {
        match self {
            Self::All(size) => [size; 4],
            Self::Edges { left, right, bottom, top } => [left, right, bottom, top].map(|size| size.unwrap_or(0.0)),
        }
    }
}

impl Part {
    pub(crate) fn quantity(&self) -> u32 {
        self.quantity.unwrap_or(1)
    }

    pub(crate) fn value(&self) -> f64 {
        self.value.unwrap_or(self.length * self.width)
    }

    /// The banding on the left, right, bottom and top.
    pub(crate) fn banding(&self) -> [f64; 4] {
        self.banding.map_or([0.0; 4], Banding::edges)
    }

    pub(crate) fn rotate(&self) -> bool {
        self.rotate.unwrap_or(false)
    }

    pub(crate) fn material(&self) -> &str {
        self.material.as_deref().unwrap_or("")
    }
}

impl Options {
    /// Seconds; `None` is no limit.
    pub(crate) fn time_limit(&self) -> Option<f64> {
        self.time_limit.or(self.work_limit.is_none().then_some(10.0))
    }

    /// Bytes, for all threads together. A limit beyond the address space is the whole of it.
    pub(crate) fn memory_limit(&self) -> usize {
        ((self.memory_limit.unwrap_or(1024.0) * 1024.0 * 1024.0) as usize).max(1)
    }
}
