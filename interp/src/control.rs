//! The controls that the interpreter can stand in for.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A CNC control.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Control {
    /// The Haas mill control: the classic one, with the codes that later ones added.
    #[default]
    Haas,
    /// The Fanuc 11M, as fitted by Monarch.
    Fanuc11m,
    /// A Fanuc of the 0i family.
    Fanuc0i,
    /// The Fadal CNC 88.
    Fadal,
}

impl Control {
    /// Every control.
    pub const ALL: &[Control] = &[Self::Haas, Self::Fanuc11m, Self::Fanuc0i, Self::Fadal];

    /// The name used in files and JSON.
    pub const fn id(self) -> &'static str {
        ["haas", "fanuc-11m", "fanuc-0i", "fadal"][self as usize]
    }

    /// The name that people use.
    pub const fn name(self) -> &'static str {
        ["Haas", "Fanuc 11M", "Fanuc 0i", "Fadal CNC 88"][self as usize]
    }

    /// The highest H or D number.
    pub const fn tool_offsets(self) -> u32 {
        [200, 99, 400, 99][self as usize]
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
