//! Where a scene's paths lead: a folder on disk, or the files built into the binary.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

use twin_interp::{Limit, Limits};

use crate::LoadError;
use crate::import::mesh::MOST_TRIANGLES;

/// Files that are built into the binary, as name and text.
pub(crate) type Bundle = &'static [(&'static str, &'static str)];

/// The place from which a scene's paths start.
#[derive(Clone, Debug)]
pub(crate) enum Folder {
    Disk(PathBuf),
    Bundled(Bundle),
}

impl Folder {
    pub fn current() -> Folder {
        Folder::Disk(PathBuf::new())
    }

    /// The folder that holds a file of this folder, and the file's name there.
    pub fn enter(&self, path: &str) -> (Folder, String) {
        let Some(whole) = self.on_disk(path) else { return (self.clone(), path.to_owned()) };
        let name =
            whole.file_name().map_or(path.into(), |name| name.to_string_lossy()).into_owned();
        (Folder::Disk(whole.parent().unwrap_or(Path::new("")).to_owned()), name)
    }

    pub fn on_disk(&self, path: &str) -> Option<PathBuf> {
        let Folder::Disk(folder) = self else { return None };
        // A scene written on Windows has backslashes.
        let as_written = folder.join(path);
        Some(if path.contains('\\') && !as_written.exists() {
            folder.join(path.replace('\\', "/"))
        } else {
            as_written
        })
    }

    /// What messages call a file.
    pub fn shown(&self, path: &str) -> String {
        self.on_disk(path).map_or_else(|| path.to_owned(), |whole| whole.display().to_string())
    }

    /// The way to a file of this folder from another folder.
    pub fn seen_from(&self, other: &Path, path: &str) -> String {
        let real = |path: &Path| {
            let path = Path::new(".").join(path);
            path.canonicalize().or_else(|_| std::path::absolute(&path)).ok()
        };
        let (Some(target), Some(start)) =
            (self.on_disk(path).and_then(|whole| real(&whole)), real(other))
        else {
            return path.to_owned();
        };
        let shared =
            target.components().zip(start.components()).take_while(|(a, b)| a == b).count();
        if shared <= 1 {
            return target.display().to_string();
        }
        let steps = start
            .components()
            .skip(shared)
            .map(|_| Component::ParentDir)
            .chain(target.components().skip(shared));
        let way: Vec<_> = steps.map(|step| step.as_os_str().to_string_lossy()).collect();
        if way.is_empty() { ".".to_owned() } else { way.join("/") }
    }
}

/// Reads the files of one load, within the limits, and remembers which.
pub(crate) struct Reader {
    pub limits: Limits,
    pub most_triangles: usize,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Default for Reader {
    fn default() -> Reader {
        Reader {
            limits: Limits::default(),
            most_triangles: MOST_TRIANGLES,
            files: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

impl Reader {
    pub fn bytes(&mut self, folder: &Folder, path: &str) -> Result<Vec<u8>, LoadError> {
        let whole = match folder {
            Folder::Bundled(files) => {
                let found =
                    files.iter().find(|file| file.0 == path).map(|file| file.1.as_bytes().to_vec());
                return found.ok_or_else(|| {
                    LoadError::unknown("file", path, files.iter().map(|file| file.0))
                });
            }
            Folder::Disk(_) => folder.on_disk(path).unwrap_or_default(),
        };
        let bytes = std::fs::File::open(&whole)
            .map_err(|cause| unreadable(&whole, &cause))
            .and_then(|file| {
                self.within_limit(file.metadata().map_or(0, |about| about.len()), file, &whole)
            });
        self.note(whole);
        bytes.map_err(|error| error.under(format!("\"{path}\"")))
    }

    /// Reads to the end, unless that is past the limit. `stated_size` may be a lie.
    pub fn within_limit(
        &self,
        stated_size: u64,
        from: impl Read,
        name: &Path,
    ) -> Result<Vec<u8>, LoadError> {
        let most = self.limits.get(Limit::FileBytes);
        let mut bytes = Vec::new();
        if stated_size <= most {
            bytes.reserve(stated_size as usize + 1);
            from.take(most.saturating_add(1))
                .read_to_end(&mut bytes)
                .map_err(|cause| unreadable(name, &cause))?;
        }
        if stated_size.max(bytes.len() as u64) > most {
            let error =
                LoadError::new(format!("{} is over the limit of {most} bytes", name.display()));
            return Err(error.with_hint(Limit::FileBytes.hint()));
        }
        Ok(bytes)
    }

    /// The text of a file in any encoding.
    pub fn text(&mut self, folder: &Folder, path: &str) -> Result<String, LoadError> {
        twin_interp::decode(self.bytes(folder, path)?)
            .map_err(|cause| LoadError::new(cause).in_file(&folder.shown(path)))
    }

    pub fn note(&mut self, file: PathBuf) {
        if !self.files.contains(&file) {
            self.files.push(file);
        }
    }
}

fn unreadable(path: &Path, cause: &std::io::Error) -> LoadError {
    let error = LoadError::new(format!("cannot read {}: {cause}", path.display()));
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let neighbours = std::fs::read_dir(Path::new(".").join(path.parent().unwrap_or(path)))
        .into_iter()
        .flatten()
        .flatten();
    let mut names =
        neighbours.take(2000).map(|entry| entry.file_name().to_string_lossy().into_owned());
    match names.find(|other| strsim::levenshtein(&other.to_lowercase(), &name) <= 1) {
        Some(other) if cause.kind() == std::io::ErrorKind::NotFound => {
            error.with_hint(format!("did you mean {other}?"))
        }
        _ => error,
    }
}

/// A path's extension, in lower case.
pub(crate) fn extension(path: &str) -> String {
    Path::new(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
