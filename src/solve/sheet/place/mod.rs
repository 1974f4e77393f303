//! Placement searches: good layouts soon, with no proof.
//!
//! They see a [`Wishes`] instance, in which a demanded copy is simply a very valuable one.

mod beam;
mod best_fit;
mod contour;
mod gather;
mod recipe;
mod refill;
mod settle;
mod skyline;
mod wishes;

pub(super) use beam::Beam;
pub(super) use best_fit::best_fit;
pub(super) use gather::gather;
pub(super) use recipe::Recipe;
pub(super) use refill::Refill;
pub(super) use wishes::Wishes;
