//! A job that is ready to run: what is really on the machine, and what its control believes.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DVec3};
use twin_interp::{Config, Library, Memory, Position, ToolNumber, Units, WorkOffset};
use twin_machines::{Machine, Mount, Piece, TriMesh};

use crate::infer::Guesses;
use crate::{LoadError, Request, Scene, Tool};

/// Everything that a run needs. [`Request::load`] makes one.
#[derive(Clone)]
#[non_exhaustive]
pub struct Job {
    /// The name of the file or example.
    pub name: String,
    /// The scene, with whatever it left out filled in.
    pub scene: Scene,
    /// The units of the scene, the control and the report.
    pub units: Units,
    /// The machine, with its rotary and changer fitted.
    pub machine: Arc<Machine>,
    /// How the control is set up.
    pub config: Config,
    /// The programs in the control.
    pub library: Library,
    /// The offsets and variables that the control believes, right or wrong.
    pub memory: Memory,
    /// Whatever holds the work or stands near it.
    pub fixtures: Vec<Fixture>,
    /// The material to cut.
    pub blanks: Vec<Blank>,
    /// The real tools.
    pub tools: BTreeMap<ToolNumber, Tool>,
    /// The tool in the spindle at the start.
    pub in_spindle: Option<ToolNumber>,
    /// Where the axes stand at the start: at home, unless the scene says otherwise.
    pub start_position: Position,
    /// Where the axes other than X, Y and Z stood while the offsets were set.
    pub setup_position: Position,
    /// Where each work offset of the scene lies, in the table's frame.
    pub work_zeros_mm: BTreeMap<WorkOffset, DVec3>,
    /// The lowest-numbered of those, which is the origin of an exported part.
    pub part_origin_mm: DVec3,
    /// The part as drawn, to compare with.
    pub design: Option<Design>,
    /// The grid pitch that the scene asks for.
    pub resolution_mm: Option<f64>,
    /// One line for each guess about the set-up.
    pub assumptions: Vec<String>,
    /// What looked wrong in the files and did not stop the load.
    pub warnings: Vec<String>,
    /// Which parts of the set-up as a whole are guesses.
    pub guessed: Guessed,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    pub(crate) guesses: Guesses,
    pub(crate) request: Request,
    pub(crate) folder: crate::files::Folder,
}

impl Job {
    /// This job's programs and options with another scene, such as an edited [`Job::scene`].
    /// Whatever that scene states is taken as fact.
    pub fn with_scene(&self, scene: Scene) -> Result<Job, LoadError> {
        crate::load::from_scene(&self.request, self.folder.clone(), self.name.clone(), scene)
    }

    /// The complete scene as a file to correct, with a comment on each guess. Its paths are
    /// made relative to `folder`, where it is to be saved.
    pub fn scene_text(&self, folder: &std::path::Path) -> String {
        let mut scene = self.scene.clone();
        scene.for_each_path(|path| *path = self.folder.seen_from(folder, path));
        crate::scene::write(&scene, &self.guesses)
    }
}

/// Which parts of a set-up are guesses. A finding that rests on one is only a warning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guessed {
    /// Nobody named the machine.
    pub machine: bool,
    /// Nobody said where the work offsets lie.
    pub offsets: bool,
}

/// A rigid thing that no tool may touch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixture {
    /// What findings call it.
    pub name: String,
    /// What carries it.
    pub mount: Mount,
    /// Its shape, in the mount's frame.
    pub pieces: Vec<Piece>,
    /// Whether it is a guess.
    pub assumed: bool,
}

/// A piece of material before the program cuts it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Blank {
    /// What findings call it.
    pub name: String,
    /// What carries it.
    pub mount: Mount,
    /// Where it stands.
    pub mount_from_stock: DAffine3,
    /// Its shape, in its own frame.
    pub shape: BlankShape,
    /// Whether it is a guess.
    pub assumed: bool,
}

/// The shape of a [`Blank`]. A box and a cylinder stand on the origin, at the middle of their base.
#[derive(Clone, Debug)]
pub enum BlankShape {
    /// A block.
    Box {
        /// Along X, Y and Z.
        size_mm: DVec3,
    },
    /// A bar along Z.
    Cylinder {
        /// Across.
        diameter_mm: f64,
        /// Along Z.
        length_mm: f64,
    },
    /// A closed mesh in millimetres: a casting, or what an earlier operation left.
    Mesh(Arc<TriMesh>),
}

/// The part as it was drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// Its surface, in millimetres, in the frame of the blank that it is cut from.
    pub mesh: Arc<TriMesh>,
    /// That blank's place in [`Job::blanks`].
    pub blank: usize,
    /// How far a cut may stray from it.
    pub tolerance_mm: f64,
}
