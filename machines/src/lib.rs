//! The machine model and catalog of the twin virtual CNC mill.
