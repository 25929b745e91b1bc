// Lines. A ribbon's vertex also has the way that its line runs, half its width (signed by its
// side), and the moment at which the tool is there.

#import bevy_pbr::{mesh_functions::get_world_from_local, mesh_view_bindings::view}

// Widths are in these parts of the picture's height, whatever its number of pixels.
const ROWS: f32 = 620.0;

struct Ink {
    section: vec4<f32>,
    now_seconds: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> ink: Ink;

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
#ifdef VERTEX_NORMALS
    @location(1) along: vec3<f32>,
    @location(2) half_width_and_seconds: vec2<f32>,
#endif
    @location(5) colour: vec4<f32>,
}

struct Point {
    @builtin(position) clip: vec4<f32>,
    @location(0) colour: vec4<f32>,
    // How far it is on the removed side of the section, and how long ago the tool passed.
    @location(1) beyond: vec2<f32>,
}

@vertex
fn vertex(in: Vertex) -> Point {
    let place = get_world_from_local(in.instance);
    var world = (place * vec4(in.position, 1.0)).xyz;
    var beyond = vec2(dot(world, ink.section.xyz) - ink.section.w, 0.0);
    let to_eye = view.world_position - world;
    let row_mm = 2.0 * length(to_eye) / (view.clip_from_view[1][1] * ROWS);
    // A line lies on a face, and must win over it.
    world += normalize(to_eye) * row_mm * 1.5;
#ifdef VERTEX_NORMALS
    let side = cross((place * vec4(in.along, 0.0)).xyz, to_eye);
    world += side / max(length(side), 1e-9) * in.half_width_and_seconds.x * row_mm;
    beyond.y = ink.now_seconds.x - in.half_width_and_seconds.y;
#endif
    return Point(view.clip_from_world * vec4(world, 1.0), in.colour, beyond);
}

@fragment
fn fragment(in: Point) -> @location(0) vec4<f32> {
    let done = vec4(in.colour.rgb * 0.3 + 0.02, in.colour.a * 0.5);
    let colour = select(in.colour, done, in.beyond.y > 0.0);
    return vec4(colour.rgb, colour.a * step(in.beyond.x, 0.0));
}
