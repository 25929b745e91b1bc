//! Writes the user's changes to their files.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use twin_interp::FileId;
use twin_scenes::{Input, Job, LoadError, Request};

use super::document::{Changes, Document};

/// The scene file that a request reads, or would read if it were there. None for a bundled job.
pub(crate) fn scene_path(request: &Request) -> Option<PathBuf> {
    let Input::File(path) = &request.input else { return None };
    let is_scene = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ron"));
    let beside = if is_scene { path.clone() } else { path.with_extension("ron") };
    Some(request.scene.clone().unwrap_or(beside))
}

/// Saves whichever of the program and the scene has changed. `job` has the document's changes.
pub(super) fn in_place(
    document: &mut Document,
    job: &Job,
    unchanged: Changes,
    scene: &Path,
) -> Result<(), LoadError> {
    if document.program_is_unsaved() {
        let source = job.library.source(FileId(0));
        let path = Path::new(source.name());
        // A control may insist on the line ends that the file came with.
        let had_crlf =
            std::fs::read(path).is_ok_and(|old| old.windows(2).any(|end| end == b"\r\n"));
        replace(path, &source.text().replace('\n', if had_crlf { "\r\n" } else { "\n" }))?;
    }
    if document.scene_is_unsaved() {
        replace(scene, &job.scene_text(folder_of(scene)))?;
    }
    document.mark_saved(&unchanged);
    Ok(())
}

/// Saves the scene as `path` and the program beside it under the same name, so that neither of
/// the original files changes.
pub(super) fn as_copy(request: &Request, job: &Job, path: &Path) -> Result<(), LoadError> {
    let program = path.with_extension("nc");
    let mut scene: twin_scenes::Scene =
        twin_scenes::read_ron(&path.to_string_lossy(), &job.scene_text(folder_of(path)), u32::MAX)?;
    let name = program.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let replaced: Vec<_> = scene.programs.splice(..scene.programs.len().min(1), [name]).collect();
    if let Input::Example(name) = &request.input {
        let example = twin_scenes::examples().into_iter().filter(|example| example.name == name);
        for (file, text) in example.flat_map(|example| example.files()).skip(1) {
            if !replaced.iter().any(|main| main == file) {
                replace(&folder_of(path).join(file), text)?;
            }
        }
    }
    replace(&program, job.library.source(FileId(0)).text())?;
    replace(path, &scene.to_ron())
}

/// What a job that has no changes holds.
pub(super) fn contents(job: &Job) -> Changes {
    let program = job.library.source(FileId(0)).text().into();
    Changes { scene: Some(Arc::new(job.scene.clone())), program: Some(program) }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes a file whole or not at all. What it held is kept as `NAME.bak`, since a scene's
/// comments and a program's encoding do not come through.
fn replace(path: &Path, text: &str) -> Result<(), LoadError> {
    if std::fs::read(path).is_ok_and(|old| old != text.as_bytes()) {
        std::fs::copy(path, path.with_added_extension("bak")).map_err(unwritten(path))?;
    }
    write_whole(path, text.as_bytes())
}

/// Writes a file whole or not at all.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), LoadError> {
    let write = || {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // Opened here, so that it gets the permissions of any new file and not a private one's.
        let mut file = tempfile::Builder::new()
            .make_in(folder_of(&target), |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        if let Ok(old) = target.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.persist(target).map(drop).map_err(|refused| refused.error)
    };
    write().map_err(unwritten(path))
}

pub(super) fn unwritten(path: &Path) -> impl Fn(std::io::Error) -> LoadError {
    move |cause| {
        LoadError::new(format!("cannot write {}: {cause}", path.display()))
            .with_hint("check that the folder is there, is writable and has room")
    }
}
