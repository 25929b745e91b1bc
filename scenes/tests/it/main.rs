//! Tests of the crate as its users call it.

mod importing;
mod inferring;
mod mangled;
mod written;
