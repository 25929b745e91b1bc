//! Set-ups for the twin virtual CNC mill: scene files, tooling and inference.
