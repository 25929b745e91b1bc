//! Blanks, tools and measures that the tests share.

use glam::{DVec3, Vec3, dvec3};
use std::collections::HashMap;
use std::sync::Arc;
use twin_stock::{Mesh, Outline, Path, Shape, Stock, StockError, Sweep, Tag};

pub const LIMIT: u64 = 1 << 30;
/// Deeper than this is a crash.
pub const DEPTH: f64 = 0.02;

/// X -20..20, Y -15..15, Z -10..0.
pub fn block(pitch: f64) -> Stock {
    let shape = Shape::Box { min: dvec3(-20.0, -15.0, -10.0), max: dvec3(20.0, 15.0, 0.0) };
    Stock::new(&shape, pitch, LIMIT).unwrap()
}

/// Radius 10, Z 0..30.
pub fn bar(pitch: f64) -> Stock {
    Stock::new(&Shape::Cylinder { diameter_mm: 20.0, length_mm: 30.0 }, pitch, LIMIT).unwrap()
}

pub fn tool(outline: Result<Outline, StockError>) -> Arc<Outline> {
    Arc::new(outline.unwrap())
}

pub fn sweep(outline: &Arc<Outline>, path: Path) -> Sweep {
    Sweep { outline: outline.clone(), tag: Tag(1), path }
}

pub fn line(outline: &Arc<Outline>, from: impl Into<DVec3>, to: impl Into<DVec3>) -> Sweep {
    sweep(outline, Path::Straight { from: from.into(), to: to.into(), axis: DVec3::Z })
}

/// About the Z axis.
pub fn arc(outline: &Arc<Outline>, from: [f64; 3], degrees: f64, rise_mm: f64) -> Sweep {
    let angle_rad = degrees.to_radians();
    sweep(
        outline,
        Path::Arc { from: from.into(), center: DVec3::ZERO, axis: DVec3::Z, angle_rad, rise_mm },
    )
}

/// A radial tool that goes round the bar a degree at a time.
pub fn wrap(outline: &Arc<Outline>, radius: f64, z: f64, degrees: u32) -> Vec<Sweep> {
    let pose = |degree: u32| {
        let axis = glam::DVec2::from_angle(f64::from(degree).to_radians()).extend(0.0);
        (axis * radius + DVec3::Z * z, axis)
    };
    (0..degrees).map(|d| sweep(outline, Path::Turning { from: pose(d), to: pose(d + 1) })).collect()
}

pub fn cut(mut stock: Stock, sweeps: &[Sweep]) -> Stock {
    stock.cut(sweeps).unwrap();
    stock
}

pub fn random_point(random: &mut fastrand::Rng, half_size: [f64; 3]) -> DVec3 {
    DVec3::from(half_size.map(|half| (random.f64() * 2.0 - 1.0) * half))
}

/// One of each kind, about 6 mm across and 14 mm long.
pub fn cutters() -> Vec<Arc<Outline>> {
    let dovetail = [(3.0, 0.0), (1.5, 2.5), (1.5, 14.0)];
    let tee = [(3.0, 0.0), (3.0, 1.5), (1.0, 1.5), (1.0, 14.0)];
    let outlines = [
        Outline::flat(6.0, 14.0),
        Outline::ball(6.0, 14.0),
        Outline::bull(6.0, 1.0, 14.0),
        Outline::cone(6.0, 90.0, 0.0, 14.0),
        Outline::cone(6.0, 118.0, 1.0, 14.0),
        Outline::sphere(6.0),
        Outline::profile(&dovetail),
        Outline::profile(&tee),
    ];
    outlines.map(tool).into()
}

pub fn corners(mesh: &Mesh) -> impl Iterator<Item = [DVec3; 3]> + '_ {
    (mesh.triangles.iter())
        .map(|triangle| triangle.map(|i| Vec3::from(mesh.positions[i as usize]).as_dvec3()))
}

pub fn enclosed_volume(mesh: &Mesh) -> f64 {
    corners(mesh).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// Whether every edge, known only by its ends' coordinates, is walked as often each way.
pub fn is_closed(triangles: impl Iterator<Item = [DVec3; 3]>) -> bool {
    let mut edges = HashMap::new();
    for [a, b, c] in triangles.map(|corners| corners.map(|p| p.to_array().map(f64::to_bits))) {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *edges.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    !edges.is_empty() && edges.values().all(|&balance| balance == 0)
}

#[track_caller]
pub fn assert_near(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance, "got {got}, wanted {want} ± {tolerance}");
}
