//! Tri-dexel material for the twin virtual CNC mill: cut, query and mesh.
