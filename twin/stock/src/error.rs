//! Why a stock or a tool outline was refused.

use glam::DVec3;

/// Why a stock could not be made or cut, or an outline or a design could not be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StockError {
    /// A size is zero, negative, not a number, or beyond any machine.
    #[error("the {what} must be more than 0 and at most 100 m, but it is {value_mm} mm")]
    Size {
        /// Which size.
        what: &'static str,
        /// What was given.
        value_mm: f64,
    },
    /// A tool profile does not describe a solid.
    #[error("the tool's profile {0}")]
    Profile(&'static str),
    /// A mesh does not describe a solid.
    #[error("the mesh {0}")]
    DegenerateMesh(&'static str),
    /// A mesh has a hole, or triangles that face opposite ways.
    #[error(
        "the mesh is not closed: {edges} edges have no matching neighbour, one of them near \
         ({:.3}, {:.3}, {:.3}) mm; export it again as a solid, or repair it",
        near.x, near.y, near.z
    )]
    OpenMesh {
        /// How many edges are unmatched.
        edges: usize,
        /// The middle of one of them.
        near: DVec3,
    },
    /// The grid would outgrow its memory limit. Nothing was allocated for it.
    #[error(
        "a stock grid of {pitch_mm} mm needs about {} MiB, and the limit is {} MiB",
        needed_bytes.div_ceil(1 << 20), limit_bytes >> 20
    )]
    TooLarge {
        /// The grid's pitch.
        pitch_mm: f64,
        /// The predicted size.
        needed_bytes: u64,
        /// The limit in force.
        limit_bytes: u64,
    },
}

/// No length or coordinate on a mill comes near this.
pub(crate) const LONGEST_MM: f64 = 1e5;

/// Passes a usable length through.
pub(crate) fn size(what: &'static str, value_mm: f64) -> Result<f64, StockError> {
    if value_mm > 0.0 && value_mm <= LONGEST_MM {
        Ok(value_mm)
    } else {
        Err(StockError::Size { what, value_mm })
    }
}
