//! The running machine of the twin virtual CNC mill: collisions, findings and reports.
