//! Program files: their bytes, their lines and the programs in them.

mod decode;
mod layout;
mod library;
mod source;

pub use decode::{NotText, decode};
pub(crate) use layout::{Place, Span};
pub use library::{Bundled, Library, ProgramInfo};
pub(crate) use library::{Program, Wanted};
pub use source::{ReadError, Source};
