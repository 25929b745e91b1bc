//! Any bytes as a mesh, for a fixture and for stock.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let name = match bytes {
        [b'P', b'K', ..] => "mesh.3mf",
        [b'v', ..] => "mesh.obj",
        _ => "mesh.stl",
    };
    let list = if bytes.len().is_multiple_of(2) { "fixtures" } else { "stock" };
    let scene = format!(r#"Scene(version: 1, {list}: [(name: "it", shape: Mesh(path: FILE), at: (0, 0, 4))])"#);
    twin_fuzz::check_with_file(&scene, name, bytes);
});
