//! A virtual CNC mill that proves out Haas, Fanuc and Fadal programs.
