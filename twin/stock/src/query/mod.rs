//! Questions about the material that change nothing.

mod contact;
mod headroom;
mod overlap;
mod region;
mod scratch;
mod surface;

pub use contact::Contact;
pub(crate) use scratch::Scratches;
pub(crate) use surface::Facet;
pub use surface::Hit;
