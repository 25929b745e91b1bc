//! Pockets that the control works out for itself.

mod circle;
mod general;
mod region;

pub(crate) use circle::Spiral;
