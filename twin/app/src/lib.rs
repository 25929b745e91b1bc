//! The window of the twin virtual CNC mill.
