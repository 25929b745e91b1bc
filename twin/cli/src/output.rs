//! Standard output, standard error, and files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use crate::failure::Failure;

/// Shared while a file is being written. An interrupt takes it whole, and so waits for them.
static WRITING: RwLock<()> = RwLock::new(());

/// Makes Ctrl-C end the process between files, never in one.
pub fn stop_cleanly_on_interrupt() {
    // If no handler can be set, Ctrl-C still ends the process, at worst leaving a hidden temporary file.
    let _ = ctrlc::set_handler(|| {
        let _no_more_files = WRITING.write();
        remark("\ninterrupted: no file was left half written\n");
        std::process::exit(130);
    });
}

/// Prints on standard output, with colour only on a terminal.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = anstream::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(print_failure)
}

/// Prints on standard error. There is nowhere to report that this failed.
pub fn remark(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub fn print_failure(error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => {
            Failure::new("standard output was closed early", "the rest was not printed")
        }
        _ => Failure::new(format!("cannot write to standard output: {error}"), advice(&error)),
    }
}

/// Guards against a slip such as `--stl part.nc`.
pub fn refuse_to_replace_an_input(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    let Ok(real) = fs::canonicalize(path) else { return Ok(()) };
    if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == real)) {
        return Err(Failure::new(
            format!("{} is one of the job's own files", path.display()),
            "write to another name",
        ));
    }
    Ok(())
}

/// Writes a file beside its place, then moves it there.
pub fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    replace(path, fill).map_err(|error| {
        Failure::new(format!("cannot write {}: {error}", path.display()), advice(&error))
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill_file = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 18, file);
        fill(&mut writer).and_then(|()| writer.flush())
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe is written to, never replaced.
        return fill_file(&File::options().write(true).open(path)?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let draft =
        tempfile::Builder::new().prefix(".twin-").make_in(folder, |name| File::create_new(name));
    let draft = draft.map_err(|error| io::Error::from(error.kind()))?;
    fill_file(draft.as_file())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failed| failed.error)
}

fn advice(error: &io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "free some space; any earlier file is as it was"
        }
        ErrorKind::NotFound => "make its folder first",
        _ => "choose another place for it",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_half_way_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("part.stl");
        fs::write(&path, "old").unwrap();
        let failure = write_file(&path, |file| {
            file.write_all(&vec![0; 1 << 20])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert!(failure.unwrap_err().0.hint.as_ref().unwrap().contains("free some space"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
