//! What users say and get, in their own units.

mod error;
mod plan;
mod problem;

pub use error::Error;
pub use plan::{Along, Cut, Layout, Placement, Plan, Status, StoppedBy, Unplaced, UnplacedCode};
pub use problem::{Cuts, FirstCut, Goal, Method, Options, Part, Problem, Rectangle, Sheet, Trim, Unit};
