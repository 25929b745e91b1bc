//! Meshes from STL, OBJ and 3MF files.

use glam::DVec3;
use twin_interp::Units;
use twin_machines::TriMesh;

use crate::LoadError;
use crate::files::{Folder, Reader, extension};

/// The name of the limit on triangles, as `--limit` takes it.
pub(crate) const TRIANGLES_LIMIT: &str = "mesh-triangles";
pub(crate) const MOST_TRIANGLES: usize = 5_000_000;

/// Triangles as a file gave them, in millimetres.
#[derive(Default)]
pub(super) struct Soup {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

/// Reads a mesh whose numbers are in `units`, unless its format states its own.
pub(crate) fn read(
    folder: &Folder,
    path: &str,
    units: Units,
    reader: &mut Reader,
) -> Result<TriMesh, LoadError> {
    let file = folder.shown(path);
    let bytes = reader.bytes(folder, path)?;
    let states_units = bytes.starts_with(b"PK\x03\x04");
    let most = reader.most_triangles;
    let mesh = match extension(path).as_str() {
        _ if states_units => super::three_mf::read(&bytes, most, reader).and_then(Soup::into_mesh),
        "obj" => obj(bytes, units).and_then(Soup::into_mesh),
        "step" | "stp" | "iges" | "igs" => Err(LoadError::new("this is a CAD model, not a mesh")
            .with_hint("export it as STL, OBJ or 3MF")),
        _ => stl(bytes, units, most),
    };
    let mesh = mesh.map_err(|error| error.in_file(&file))?;
    let (min, max) = mesh.bounds_mm();
    let across_mm = (max - min).max_element();
    if mesh.triangles().len() > most {
        return Err(too_many_triangles(most).in_file(&file));
    }
    if across_mm < 1e-4 || min.abs().max(max.abs()).max_element() > 1e6 {
        let error = LoadError::new(format!(
            "the mesh is {across_mm:.3e} mm across, or far from its origin"
        ));
        return Err(error.with_hint("export it in millimetres or inches").in_file(&file));
    }
    let other = match units {
        Units::Inch if across_mm > 1200.0 => Some("`units: Mm`"),
        Units::Mm if across_mm < 0.5 => Some("it in metres"),
        Units::Mm if across_mm < 13.0 => Some("`units: Inch`"),
        _ => None,
    };
    if let Some(other) = other.filter(|_| !states_units) {
        let (across, unit) = (units.of_mm(across_mm), units.symbol());
        reader.warnings.push(format!("{file} is {across:.2} {unit} across, which suggests the wrong unit: did you mean {other}?"));
    }
    Ok(mesh)
}

pub(super) fn too_many_triangles(most: usize) -> LoadError {
    LoadError::new(format!("the mesh has more than {most} triangles")).with_hint(format!(
        "export it coarser, or raise the limit with `--limit {TRIANGLES_LIMIT}=N`"
    ))
}

impl Soup {
    fn into_mesh(self) -> Result<TriMesh, LoadError> {
        TriMesh::new(self.points, self.triangles).map_err(LoadError::new)
    }
}

fn stl(mut bytes: Vec<u8>, units: Units, most: usize) -> Result<TriMesh, LoadError> {
    let count = bytes
        .get(80..84)
        .and_then(|count| count.try_into().ok())
        .map(|count| u32::from_le_bytes(count) as usize);
    // Some writers pad the end of a binary file.
    if let Some(count) = count.filter(|&count| {
        count > 0 && (84 + 50 * count..84 + 50 * count + 512).contains(&bytes.len())
    }) {
        if count > most {
            return Err(too_many_triangles(most));
        }
        bytes.truncate(84 + 50 * count);
        return TriMesh::from_stl(&bytes, units).map_err(LoadError::new);
    }
    let cut_short = || LoadError::new("this is not a whole STL file").with_hint("export it again");
    let text = twin_interp::decode(bytes).map_err(|_| cut_short())?;
    let mut soup = Soup::default();
    for (index, line) in text.lines().enumerate() {
        let mut words = line.split_whitespace();
        if words.next().is_some_and(|word| word.eq_ignore_ascii_case("vertex")) {
            let numbers: Option<Vec<f64>> =
                words.map(|word| word.replace(',', ".").parse().ok()).collect();
            let point = numbers.and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
            let point = point.ok_or_else(|| {
                LoadError::new("a vertex is three numbers").at(&text, index + 1, 1)
            })?;
            soup.points.push(DVec3::from(point) * units.to_mm(1.0));
        }
    }
    let last_line = text.trim_end().lines().next_back().unwrap_or_default().to_lowercase();
    if soup.points.len() % 3 != 0 || !last_line.contains("endsolid") {
        return Err(cut_short());
    }
    soup.triangles = (0..soup.points.len() as u32 / 3)
        .map(|face| [3 * face, 3 * face + 1, 3 * face + 2])
        .collect();
    soup.into_mesh()
}

fn obj(bytes: Vec<u8>, units: Units) -> Result<Soup, LoadError> {
    let text = twin_interp::decode(bytes).map_err(LoadError::new)?;
    // Only the shape matters, so a missing material or a broken texture index does not.
    let shape = text
        .lines()
        .map(str::trim)
        .filter(|line| matches!(line.split_whitespace().next(), Some("v" | "f")));
    let corners = |line: &str| {
        line.split_whitespace()
            .filter_map(|word| word.split('/').next())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let shape: String = shape.map(|line| corners(line) + "\n").collect();
    let options = tobj::LoadOptions {
        triangulate: true,
        ignore_points: true,
        ignore_lines: true,
        ..Default::default()
    };
    let (models, _) = tobj::load_obj_buf(&mut shape.as_bytes(), &options, |_| {
        Err(tobj::LoadError::OpenFileFailed)
    })
    .map_err(|cause| LoadError::new(format!("this is not an OBJ file: {cause}")))?;
    let mut soup = Soup::default();
    for mesh in models.iter().map(|model| &model.mesh) {
        let first = soup.points.len() as u32;
        let point = |xyz: &[f32; 3]| DVec3::from(xyz.map(|value| units.to_mm(value.into())));
        soup.points.extend(mesh.positions.as_chunks().0.iter().map(point));
        soup.triangles.extend(
            mesh.indices.as_chunks::<3>().0.iter().map(|face| face.map(|corner| first + corner)),
        );
    }
    Ok(soup)
}
