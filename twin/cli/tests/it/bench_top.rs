//! A folder with a job in it, and `twin` run there.

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::Value;

/// From G54 the bar spans X 0..5, Y -2..0, Z -0.75..0.
pub const SCENE: &str = r#"Scene(
    version: 1, machine: "haas-vf-2", units: Inch,
    fixtures: [(name: "base", shape: Box(size: (8, 4, 4)), at: (0, 0, 0))],
    stock: [(name: "bar", shape: Box(size: (5, 2, 0.75)), at: (0, 0, 4))],
    tools: {3: (cutter: Flat(diameter: 0.25), flute_length: 0.6, stickout: 1, holder: Named("cat40-er32"))},
    work_offsets: {"G54": Stock(x: Min, y: Max, z: Max)},
)"#;

/// A groove 0.1 deep across the bar. Line 5 is the plunge beside it, and line 6 the cut.
pub const GROOVE: &str = "%\nT3 M06\nG54 G90 G00 X1. Y0.5 S5000 M03\nG43 H03 Z1.\nZ-0.1\nG01 Y-2.5 F30.\nG00 Z1.\nM30\n%\n";

pub struct BenchTop(tempfile::TempDir);

/// What one run of `twin` gave.
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn rows(&self) -> Vec<Value> {
        self.out.lines().map(|row| serde_json::from_str(row).unwrap()).collect()
    }
}

impl BenchTop {
    /// With `part.nc` and its scene.
    pub fn with(program: &str) -> BenchTop {
        let top = BenchTop(tempfile::tempdir().unwrap());
        top.write("part.nc", program);
        top.write("part.ron", SCENE);
        top
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn spawning(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_twin"));
        command
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .args(arguments.split_whitespace());
        command
    }

    pub fn twin(&self, arguments: &str) -> Ran {
        let output = Command::from_std(self.spawning(arguments)).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

#[track_caller]
pub fn assert_near(got: &Value, wanted: f64, within: f64) {
    assert!((got.as_f64().unwrap() - wanted).abs() <= within, "got {got}, wanted {wanted}");
}
