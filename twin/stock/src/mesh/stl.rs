//! Binary STL.

use super::Mesh;
use glam::{DAffine3, Vec3};
use std::io::{self, Write};

const TRIANGLE_BYTES: usize = 50;

impl Mesh {
    /// Writes meshes as one binary STL. Each comes with the transform from its stock's frame to the
    /// file's, which also scales millimetres to the file's unit. `out` needs no buffer.
    ///
    /// # Errors
    /// Those of `out`, and one if there are more triangles than the format can count.
    pub fn write_stl(meshes: &[(&Self, DAffine3)], mut out: impl Write) -> io::Result<()> {
        let count: usize = meshes.iter().map(|(mesh, _)| mesh.triangles.len()).sum();
        let count = u32::try_from(count)
            .map_err(|_| io::Error::other("too many triangles for an STL file"))?;
        let mut bytes = format!("{:<80}", "Stock cut by twin").into_bytes();
        bytes.extend(count.to_le_bytes());
        out.write_all(&bytes)?;
        for (mesh, file_from_stock) in meshes {
            // Each vertex is rounded once, so the triangles that share it still do.
            let place = |&point: &[f32; 3]| {
                file_from_stock.transform_point3(Vec3::from(point).as_dvec3()).as_vec3()
            };
            let points: Vec<Vec3> = mesh.positions.iter().map(place).collect();
            let is_mirrored = file_from_stock.matrix3.determinant() < 0.0;
            for group in mesh.triangles.chunks(4096) {
                bytes.clear();
                bytes.resize(group.len() * TRIANGLE_BYTES, 0);
                for (triangle, record) in group.iter().zip(bytes.chunks_exact_mut(TRIANGLE_BYTES)) {
                    let [a, b, c] = triangle.map(|corner| points[corner as usize]);
                    let (b, c) = if is_mirrored { (c, b) } else { (b, c) };
                    let vectors =
                        [(b - a).cross(c - a).normalize_or_zero(), a, b, c].map(|v| v.to_array());
                    for (number, slot) in
                        vectors.as_flattened().iter().zip(record.chunks_exact_mut(4))
                    {
                        slot.copy_from_slice(&number.to_le_bytes());
                    }
                }
                out.write_all(&bytes)?;
            }
        }
        out.flush()
    }
}
