//! Writes the benchmark's programs and scenes. They are metric, and LinuxCNC reads them too.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::failure::Failure;
use crate::output::write_file;

const BLOCK_MM: DVec3 = dvec3(200.0, 150.0, 40.0);
const PLAQUE_MM: DVec3 = dvec3(80.0, 80.0, 20.0);
const RISER_MM: f64 = 100.0;
const BALL: &str = "Ball(diameter: 6)";

/// A folder of jobs. Each method writes a program with its scene, and returns the program's path.
pub struct Jobs<'a>(pub &'a Path);

impl Jobs<'_> {
    /// A 6 mm ball finishes rolling hills, row by row. With `fixture_triangles`, the riser and the
    /// clamps are meshes of about so many triangles in all.
    pub fn finish(
        &self,
        name: &str,
        blocks: u32,
        fixture_triangles: Option<u32>,
    ) -> Result<PathBuf, Failure> {
        self.scene(name, BLOCK_MM, BALL, fixture_triangles)?;
        self.program(name, |out| hills(out, BLOCK_MM.truncate(), blocks))
    }

    /// The same hills on a small plaque.
    pub fn relief(&self, blocks: u32) -> Result<PathBuf, Failure> {
        self.scene("relief", PLAQUE_MM, BALL, None)?;
        self.program("relief", |out| hills(out, PLAQUE_MM.truncate(), blocks))
    }

    /// A 12 mm flat mill clears the block 16 mm deep, in circles that creep along lanes.
    pub fn rough(&self, blocks: u32) -> Result<PathBuf, Failure> {
        self.scene("rough", BLOCK_MM, "Flat(diameter: 12)", None)?;
        self.program("rough", |out| circles(out, blocks))
    }

    /// A macro that counts for minutes between short moves.
    pub fn macro_loop(&self) -> Result<PathBuf, Failure> {
        self.scene("loop", BLOCK_MM, BALL, None)?;
        self.program("loop", |out| {
            writeln!(out, "#1=0\nWHILE [#1 LT 2000] DO1\nG1 X[20.+[#1 MOD 2]*5.]\n#2=0")?;
            writeln!(out, "WHILE [#2 LT 20000] DO2\n#2=#2+1\nEND2\n#1=#1+1\nEND1")
        })
    }

    fn program(
        &self,
        name: &str,
        moves: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf, Failure> {
        let path = self.0.join(name).with_extension("nc");
        write_file(&path, |out| {
            writeln!(out, "G17 G21 G90 G54\nT1 M6\nS7000 M3\nG0 X0. Y0.\nG43 H1 Z6. F3000.")?;
            moves(out)?;
            writeln!(out, "G1 Z6.\nG0 Z25.\nM30")
        })?;
        Ok(path)
    }

    /// The blank stands on a riser, with a clamp half its height against each end.
    fn scene(
        &self,
        name: &str,
        blank: DVec3,
        cutter: &str,
        triangles: Option<u32>,
    ) -> Result<(), Failure> {
        let (clamp, beside) = (dvec3(25.0, 60.0, blank.z / 2.0), blank.x / 2.0 + 12.5);
        let boxes = [
            ("riser", dvec3(blank.x + 60.0, blank.y, RISER_MM), DVec3::ZERO),
            ("left", clamp, dvec3(-beside, 0.0, RISER_MM)),
            ("right", clamp, dvec3(beside, 0.0, RISER_MM)),
        ];
        let triple = |v: DVec3| format!("({}, {}, {})", v.x, v.y, v.z);
        let mut fixtures = String::new();
        for (fixture, size, at) in boxes {
            let mut shape = format!("Box(size: {})", triple(size));
            if let Some(triangles) = triangles {
                write_file(&self.0.join(fixture).with_extension("stl"), |out| {
                    tiled_box(out, size, triangles / 3)
                })?;
                shape = format!("Mesh(path: \"{fixture}.stl\", units: Mm)");
            }
            fixtures +=
                &format!("        (name: \"{fixture}\", shape: {shape}, at: {}),\n", triple(at));
        }
        let holder = "Steps([(diameter: 50, length: 100)])";
        write_file(&self.0.join(name).with_extension("ron"), |out| {
            writeln!(
                out,
                "Scene(\n    version: 1,\n    machine: \"haas-vf-2\",\n    units: Mm,\n    fixtures: [\n{fixtures}    ],"
            )?;
            writeln!(
                out,
                "    stock: [(name: \"blank\", shape: Box(size: {}), at: (0, 0, {RISER_MM}))],",
                triple(blank)
            )?;
            writeln!(
                out,
                "    tools: {{1: (cutter: {cutter}, flute_length: 25, stickout: 40, holder: {holder})}},"
            )?;
            writeln!(out, "    work_offsets: {{\"G54\": Stock(x: Min, y: Min, z: Max)}},\n)")
        })
    }
}

/// Points as far apart along a row as the rows are, between 2 and 12 mm deep.
fn hills(out: &mut dyn Write, size: DVec2, blocks: u32) -> io::Result<()> {
    let rows = (f64::from(blocks) * size.y / size.x).sqrt().round().max(2.0) as u32;
    let columns = (blocks / rows).max(2);
    for index in 0..rows * columns {
        let (row, step) = (index / columns, index % columns);
        let column = if row % 2 == 0 { step } else { columns - 1 - step };
        let at = size
            * dvec2(
                f64::from(column) / f64::from(columns - 1),
                f64::from(row) / f64::from(rows - 1),
            );
        writeln!(
            out,
            "G1 X{:.3} Y{:.3} Z{:.3}",
            at.x,
            at.y,
            5.0 * (at.x / 13.0).sin() * (at.y / 17.0).cos() - 7.0
        )?;
    }
    Ok(())
}

/// Each circle is three arcs, and a line takes it to the next.
fn circles(out: &mut dyn Write, blocks: u32) -> io::Result<()> {
    let lanes: Vec<(i32, i32)> =
        [-8, -16].into_iter().flat_map(|z| (15..140).step_by(20).map(move |y| (y, z))).collect();
    let count = (blocks / (4 * lanes.len() as u32)).max(1);
    let middle = |circle: u32| 5.0 + 190.0 * f64::from(circle) / f64::from(count);
    for (y, z) in lanes {
        let (front, back) = (y - 5, y + 5);
        writeln!(out, "G1 Z6.\nX5. Y{front}.\nZ{z}.")?;
        for circle in 0..count {
            let x = middle(circle);
            writeln!(
                out,
                "G3 X{:.3} Y{y}. J5.\nG3 X{x:.3} Y{back}. I-5.\nG3 X{x:.3} Y{front}. J-5.",
                x + 5.0
            )?;
            writeln!(out, "G1 X{:.3}", middle(circle + 1))?;
        }
    }
    Ok(())
}

/// A box standing on the origin as a binary STL, each face a grid of squares.
fn tiled_box(out: &mut dyn Write, size: DVec3, triangles: u32) -> io::Result<()> {
    let side = (f64::from(triangles) / 12.0).sqrt().ceil() as u32;
    out.write_all(&[0; 80])?;
    out.write_all(&(12 * side * side).to_le_bytes())?;
    for (axis, level) in (0..3).flat_map(|axis| [(axis, 0), (axis, side)]) {
        for (u, v) in (0..side * side).map(|square| (square % side, square / side)) {
            let corner = |[du, dv]: [u32; 2]| {
                let mut steps = glam::UVec3::ZERO;
                (steps[axis], steps[(axis + 1) % 3], steps[(axis + 2) % 3]) =
                    (level, u + du, v + dv);
                (steps.as_dvec3() / f64::from(side) - dvec3(0.5, 0.5, 0.0)) * size
            };
            for mut half in [[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]] {
                if level == 0 {
                    half.reverse();
                }
                let numbers = [DVec3::ZERO]
                    .into_iter()
                    .chain(half.map(corner))
                    .flat_map(|v| v.as_vec3().to_array());
                out.write_all(
                    &numbers.flat_map(f32::to_le_bytes).chain([0; 2]).collect::<Vec<u8>>(),
                )?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use twin_sim::{Options, Report, Request, Verdict};

    use super::*;

    fn check(program: Result<PathBuf, Failure>) -> Report {
        let (job, mut options) =
            (twin_sim::load(Request::file(program.unwrap())).unwrap(), Options::default());
        options.resolution_mm = Some(1.0);
        twin_sim::check(&job, &options, &mut |_| ControlFlow::Continue(())).unwrap().report
    }

    #[test]
    fn the_jobs_pass_with_the_blocks_asked_for_and_meshes_change_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let jobs = Jobs(folder.path());
        let reports = [
            jobs.finish("boxes", 3000, None),
            jobs.finish("meshes", 3000, Some(900)),
            jobs.rough(3000),
            jobs.relief(3000),
        ]
        .map(check);
        for report in &reports {
            assert_eq!(report.verdict(), Verdict::Pass, "{:?}", report.findings);
            assert!((2900..3100).contains(&report.blocks) && report.assumptions.is_empty());
        }
        assert_eq!(reports[0].removed_mm3, reports[1].removed_mm3);
        // Seven lanes, 20 apart and 22 wide, 16 deep.
        assert!((reports[2].removed_mm3 / (200.0 * 142.0 * 16.0) - 1.0).abs() < 0.01);
    }
}
