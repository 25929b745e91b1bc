//! 3MF: zipped XML that states its unit and places each object.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use roxmltree::{Document, Node};

use super::mesh::{Soup, too_many_triangles};
use crate::LoadError;
use crate::files::Reader;

/// An object is known by its model file and its id there.
type Key = (String, String);

/// The triangles of everything on the build plate, in millimetres.
pub(super) fn read(
    bytes: &[u8],
    most_triangles: usize,
    reader: &Reader,
) -> Result<Soup, LoadError> {
    let mut texts = Vec::new();
    for (name, bytes) in super::unzip(bytes, ".model", reader)? {
        texts.push((format!("/{name}"), twin_interp::decode(bytes).map_err(LoadError::new)?));
    }
    let mut models = Vec::new();
    for (name, text) in &texts {
        models.push((
            name,
            Document::parse(text)
                .map_err(|cause| LoadError::new(format!("bad XML in {name}: {cause}")))?,
        ));
    }
    let mut objects = HashMap::new();
    let mut pending: Vec<(Key, DAffine3)> = Vec::new();
    for (name, model) in &models {
        let root = model.root_element();
        for object in
            children(root, "resources").flat_map(|resources| children(resources, "object"))
        {
            objects.insert(
                ((*name).clone(), object.attribute("id").unwrap_or_default().to_owned()),
                object,
            );
        }
        let scale = DAffine3::from_scale(DVec3::splat(unit_mm(
            root.attribute("unit").unwrap_or("millimeter"),
        )?));
        for item in children(root, "build").flat_map(|build| children(build, "item")) {
            pending.push((key(item, name), scale * transform(item)?));
        }
    }

    let mut soup = Soup::default();
    for _ in 0..100_000 {
        let Some((object_key, placed)) = pending.pop() else { return Ok(soup) };
        let object = *objects
            .get(&object_key)
            .ok_or_else(|| LoadError::new(format!("object {} is missing", object_key.1)))?;
        for part in children(object, "components").flat_map(|parts| children(parts, "component")) {
            pending.push((key(part, &object_key.0), placed * transform(part)?));
        }
        children(object, "mesh").try_for_each(|mesh| add_mesh(&mut soup, mesh, placed))?;
        if soup.triangles.len().max(soup.points.len() / 3).max(pending.len()) > most_triangles {
            return Err(too_many_triangles(most_triangles));
        }
    }
    Err(LoadError::new("its objects contain themselves, or are too many"))
}

fn add_mesh(soup: &mut Soup, mesh: Node, placed: DAffine3) -> Result<(), LoadError> {
    let first = soup.points.len() as u32;
    for vertex in children(mesh, "vertices").flat_map(|list| children(list, "vertex")) {
        soup.points.push(placed.transform_point3(DVec3::from(three(vertex, ["x", "y", "z"])?)));
    }
    let mirrored = placed.matrix3.determinant() < 0.0;
    for triangle in children(mesh, "triangles").flat_map(|list| children(list, "triangle")) {
        let [a, b, c] =
            three::<u32>(triangle, ["v1", "v2", "v3"])?.map(|corner| corner.saturating_add(first));
        soup.triangles.push(if mirrored { [a, c, b] } else { [a, b, c] });
    }
    Ok(())
}

fn children<'a, 'text>(
    node: Node<'a, 'text>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'text>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

fn three<T: std::str::FromStr>(node: Node, names: [&str; 3]) -> Result<[T; 3], LoadError> {
    match names.map(|name| node.attribute(name)?.trim().parse().ok()) {
        [Some(a), Some(b), Some(c)] => Ok([a, b, c]),
        _ => Err(LoadError::new(format!(
            "a {} lacks a number for {}",
            node.tag_name().name(),
            names.join(", ")
        ))),
    }
}

fn key(reference: Node, own_model: &str) -> Key {
    let model = reference
        .attributes()
        .find(|attribute| attribute.name() == "path")
        .map_or(own_model, |path| path.value());
    (model.to_owned(), reference.attribute("objectid").unwrap_or_default().to_owned())
}

fn transform(reference: Node) -> Result<DAffine3, LoadError> {
    let Some(text) = reference.attribute("transform") else { return Ok(DAffine3::IDENTITY) };
    let numbers: Option<Vec<f64>> =
        text.split_whitespace().map(|number| number.parse().ok()).collect();
    let columns = numbers.and_then(|numbers| <[f64; 12]>::try_from(numbers).ok());
    columns
        .map(|columns| DAffine3::from_cols_array(&columns))
        .ok_or_else(|| LoadError::new("a transform is not 12 numbers"))
}

fn unit_mm(unit: &str) -> Result<f64, LoadError> {
    let units = [
        ("micron", 0.001),
        ("millimeter", 1.0),
        ("centimeter", 10.0),
        ("inch", 25.4),
        ("foot", 304.8),
        ("meter", 1000.0),
    ];
    let found = units.iter().find(|known| known.0 == unit);
    found
        .map(|known| known.1)
        .ok_or_else(|| LoadError::unknown("unit", unit, units.map(|known| known.0)))
}
