//! Readers for the files that a shop already has.

mod freecad;
mod fusion;
mod linuxcnc;
pub(crate) mod mesh;
pub(crate) mod offsets;
mod three_mf;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use twin_interp::Units;

use crate::files::{Folder, Reader, extension};
use crate::{LoadError, ToolSpec};

/// Tools by number, in the scene's units.
pub(crate) type ToolList = BTreeMap<u32, ToolSpec>;

/// Reads a tool list of any of the known kinds.
pub(crate) fn tool_list(
    folder: &Folder,
    path: &str,
    units: Units,
    reader: &mut Reader,
) -> Result<ToolList, LoadError> {
    let file = folder.shown(path);
    let bytes = reader.bytes(folder, path)?;
    let read = || {
        let bytes = if bytes.starts_with(b"PK") {
            unzip(&bytes, ".json", reader)?.swap_remove(0).1
        } else {
            bytes
        };
        let text = twin_interp::decode(bytes).map_err(LoadError::new)?;
        if text.trim().is_empty() {
            return Err(LoadError::new("the file is empty"));
        }
        let is_json = matches!(extension(path).as_str(), "json" | "tools" | "fctl" | "fctb");
        if !is_json && !text.trim_start().starts_with(['{', '[']) {
            return linuxcnc::read(&text, units);
        }
        let root = json(&text)?;
        if root.get("data").is_some() {
            fusion::read(&root, units)
        } else if root.get("tools").is_some() {
            freecad::library(&root, &folder.enter(path).0, units, reader)
        } else if root.get("parameter").is_some() {
            let error = LoadError::new("a FreeCAD tool bit has no T number");
            Err(error.with_hint(
                "name it in a tool, as in `3: (bit: \"mill.fctb\")`, or list its .fctl library",
            ))
        } else {
            Err(LoadError::new("this JSON is neither a Fusion nor a FreeCAD tool library"))
        }
    };
    let entries = read().map_err(|error| error.in_file(&file))?;
    let mut list = ToolList::new();
    for (number, tool) in entries {
        match tool.and_then(|tool| tool.check().map(|()| tool)) {
            Ok(_) if list.contains_key(&number) => reader
                .warnings
                .push(format!("{file}: T{number} is listed twice; the first is used")),
            Ok(tool) => _ = list.insert(number, tool),
            Err(error) => {
                reader.warnings.push(format!("{file}: T{number} is left out: {}", error.message))
            }
        }
    }
    if list.is_empty() {
        reader.warnings.push(format!("{file} holds no numbered tools"));
    }
    Ok(list)
}

/// Reads one FreeCAD tool bit.
pub(crate) fn tool_bit(
    folder: &Folder,
    path: &str,
    units: Units,
    reader: &mut Reader,
) -> Result<ToolSpec, LoadError> {
    let text = reader.text(folder, path)?;
    let tool = json(&text).and_then(|bit| freecad::bit(&bit, units));
    tool.and_then(|tool| tool.check().map(|()| tool))
        .map_err(|error| error.in_file(&folder.shown(path)))
}

/// Tools in the order of their file. One bad tool does not spoil the others.
type Entries = Vec<(u32, Result<ToolSpec, LoadError>)>;

fn json(text: &str) -> Result<serde_json::Value, LoadError> {
    serde_json::from_str(text).map_err(|cause| {
        LoadError::new(format!("bad JSON: {cause}")).at(text, cause.line(), cause.column())
    })
}

/// The members of a zip file whose names end in `ending`. There is at least one.
fn unzip(bytes: &[u8], ending: &str, reader: &Reader) -> Result<Vec<(String, Vec<u8>)>, LoadError> {
    let damaged =
        |cause: zip::result::ZipError| LoadError::new(format!("cannot unzip it: {cause}"));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut members = Vec::new();
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        if name.to_lowercase().ends_with(ending) && !name.starts_with("__MACOSX") {
            let bytes = reader.within_limit(
                member.size().saturating_add(unpacked),
                member,
                Path::new(&name),
            )?;
            unpacked += bytes.len() as u64;
            members.push((name, bytes));
        }
    }
    if members.is_empty() {
        return Err(LoadError::new(format!("this zip file holds no {ending} file")));
    }
    Ok(members)
}

/// A length in the scene's units, free of the noise that converting leaves.
fn in_units(length_mm: f64, units: Units) -> f64 {
    (units.of_mm(length_mm) * 1e7).round() / 1e7
}
