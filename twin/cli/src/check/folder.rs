//! Finds the jobs in a folder of programs.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::failure::Failure;

const PROGRAM_ENDINGS: [&str; 10] =
    ["nc", "ncc", "ncf", "tap", "cnc", "ngc", "gcode", "eia", "fnc", "pgm"];

/// Enough of a file to tell what it is. No subprogram is taken to be longer.
const HEAD_BYTES: u64 = 1 << 20;

/// The programs and scenes under a folder, in the order of their names. Left out are a program that a
/// scene runs, a scene that is a program's own, subprograms, hidden folders and links to folders.
pub fn jobs_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let unreadable = |error| {
        Failure::new(format!("cannot read {}: {error}", folder.display()), "check its permissions")
    };
    let mut entries = fs::read_dir(folder)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .map_err(unreadable)?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(fs::DirEntry::file_name);
    let (mut programs, mut scenes, mut below) = (Vec::new(), Vec::new(), Vec::new());
    for entry in entries {
        let path = entry.path();
        let ending = path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase())
            .unwrap_or_default();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            below.extend(jobs_in(&path)?);
        } else if path.is_file() && ending == "ron" {
            let text = head(&path);
            if text.contains("Scene") && text.contains("programs") && !text.contains("Lesson") {
                scenes.push((path, text));
            }
        } else if path.is_file() && is_main_program(&path, &ending) {
            programs.push(path);
        }
    }
    programs.retain(|program| {
        let quoted = format!("\"{}\"", program.file_name().unwrap_or_default().to_string_lossy());
        !scenes.iter().any(|(_, text)| text.contains(&quoted))
    });
    scenes.retain(|(scene, _)| {
        !programs.iter().any(|program| program.with_extension("ron") == *scene)
    });
    programs.extend(scenes.into_iter().map(|(path, _)| path));
    programs.sort();
    programs.extend(below);
    Ok(programs)
}

fn is_main_program(path: &Path, ending: &str) -> bool {
    let named_so = PROGRAM_ENDINGS.contains(&ending);
    if !named_so && !matches!(ending, "" | "txt") {
        return false;
    }
    let text = head(path).to_uppercase();
    let is_subprogram =
        text.contains("M99") && !["M30", "M02", "M6", "M06"].iter().any(|code| text.contains(code));
    (named_so || text.trim_start().starts_with('%')) && !is_subprogram
}

/// An unreadable file gives no text here, and its own error when it is checked.
fn head(path: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = fs::File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut bytes));
    bytes.retain(|&byte| byte != 0 && byte.is_ascii());
    String::from_utf8_lossy(&bytes).into_owned()
}
