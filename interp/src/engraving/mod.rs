//! Engraving: one single-stroke font, and the three systems that cut it.
//!
//! They are the bundled macro library (O80088 to O80090), Fadal's L9201 and Haas's G47.

mod detail;
mod fadal_layout;
mod font;
pub(crate) mod library;
mod stroke;

pub use detail::{DetailBlock, DetailError};
pub use font::lettering;
