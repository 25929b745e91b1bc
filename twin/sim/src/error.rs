//! Why a job could not be run.

use twin_stock::StockError;

/// Something that kept a run from giving its answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A blank, a tool or the design has a shape that cannot be used.
    #[error("{of}: {cause}")]
    Shape {
        /// Whose shape.
        of: String,
        /// What is wrong with it.
        cause: StockError,
    },
    /// The caller's progress function asked for a stop.
    #[error("the run was cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn shape(of: impl std::fmt::Display) -> impl FnOnce(StockError) -> Error {
        move |cause| Error::Shape { of: of.to_string(), cause }
    }

    /// What to try.
    pub fn hint(&self) -> &'static str {
        match self {
            Self::Shape { cause: StockError::TooLarge { .. }, .. } => {
                "choose a coarser `--resolution`, or raise the limit with `--limit grid-mib=N`"
            }
            Self::Shape { .. } => "correct it in the scene",
            Self::Cancelled => "run it again for an answer",
        }
    }
}
