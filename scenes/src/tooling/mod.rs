//! The library of holders and workholding.

pub(crate) mod holders;
pub(crate) mod vises;
pub(crate) mod workholding;

use crate::LoadError;

/// The names in the tooling library, for a scene's `Named(..)` and `model:`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolingNames {
    /// Tool holders.
    pub holders: Vec<&'static str>,
    /// Vises.
    pub vises: Vec<&'static str>,
    /// Clamps.
    pub clamps: Vec<&'static str>,
    /// Plates and blocks.
    pub plates: Vec<&'static str>,
    /// Chucks.
    pub chucks: Vec<&'static str>,
}

/// Lists the tooling library.
pub fn tooling() -> ToolingNames {
    ToolingNames {
        holders: names(holders::HOLDERS),
        vises: names(vises::VISES),
        clamps: names(workholding::CLAMPS),
        plates: names(workholding::PLATES),
        chucks: names(workholding::CHUCKS),
    }
}

type Catalog<T> = &'static [(&'static str, T)];

fn names<T>(catalog: Catalog<T>) -> Vec<&'static str> {
    catalog.iter().map(|entry| entry.0).collect()
}

fn find<T>(what: &str, catalog: Catalog<T>, name: &str) -> Result<&'static T, LoadError> {
    let found = catalog.iter().find(|entry| entry.0.eq_ignore_ascii_case(name));
    found
        .map(|entry| &entry.1)
        .ok_or_else(|| LoadError::unknown(what, name, names(catalog)).under(name))
}
