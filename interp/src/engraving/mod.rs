//! Engraving: one single-stroke font, and the three systems that cut it.
//!
//! They are the bundled macro library (O80088 to O80090), Fadal's L9201 and Haas's G47.

mod cut;
mod detail;
mod fadal_layout;
mod font;
mod g47;
mod l9201;
pub(crate) mod library;
mod stroke;
#[cfg(test)]
mod tests;

pub use detail::{DetailBlock, DetailError};
pub use font::lettering;
pub use library::stripped;
