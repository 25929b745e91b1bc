//! The machines that are built in.

use crate::MachineError;
use crate::error::suggest;

macro_rules! bundle {
    ($($id:literal)*) => { &[$(($id, include_str!(concat!("../catalog/", $id, ".ron")))),*] };
}

const FILES: &[(&str, &str)] = bundle! {
    "haas-vf-1" "haas-vf-1yt" "haas-vf-2" "haas-vf-2yt" "haas-vf-3" "haas-vf-3yt" "haas-vf-4"
    "haas-vf-5-40" "haas-vf-5-40xt" "haas-vf-6-40" "haas-vf-7-40" "haas-vf-8-40" "haas-vf-9-40"
    "haas-vf-10-40" "haas-vf-11-40" "haas-vf-3yt-50" "haas-vf-5-50" "haas-vf-5-50xt" "haas-vf-6-50"
    "haas-vf-7-50" "haas-vf-8-50" "haas-vf-9-50" "haas-vf-10-50" "haas-vf-11-50" "haas-vf-2ss"
    "haas-vf-2ssyt" "haas-vf-3ss" "haas-vf-3ssyt" "haas-vf-4ss" "haas-vf-6ss" "haas-vf-2tr"
    "haas-vf-5-40tr" "haas-vf-6-40tr" "haas-vf-5-50tr" "haas-vf-6-50tr" "haas-vm-2" "haas-vm-3"
    "haas-vm-6" "haas-tm-1" "haas-tm-1p" "haas-tm-2" "haas-mini-mill" "haas-super-mini-mill"
    "monarch-vmc-75" "monarch-vmc-150" "fadal-vmc-15" "fadal-vmc-3016" "fadal-vmc-4020"
    "fadal-vmc-6030" "fanuc-vmc"
};

/// The id of every machine in the catalog.
pub fn catalog() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(id, _)| *id)
}

/// The machine file of a catalog id.
pub fn catalog_ron(id: &str) -> Result<&'static str, MachineError> {
    // A Haas that comes with either taper is the 40 unless its name says otherwise.
    let with_taper = format!("{id}-40");
    let found = FILES.iter().find(|(known, _)| *known == id || *known == with_taper);
    found.map(|(_, text)| *text).ok_or_else(|| {
        let nearest = catalog().find(|known| known.ends_with(&id.to_lowercase()));
        let guess = nearest
            .map_or_else(|| suggest(id, catalog()), |known| format!("did you mean `{known}`?"));
        let hint = if guess.ends_with('?') { guess + " " } else { String::new() };
        MachineError::new(format!("there is no machine `{id}` in the catalog"))
            .hint(hint + "`twin machines` lists them")
    })
}
