//! Gives a brick its vertices: an octree, divided until one vertex serves each cube.

use super::crossing::{Column, Crossing};
use super::vertex::{self, Vertex};
use super::{BRICK, Detail};
use crate::stock::Stock;
use glam::{DVec3, IVec3};

#[derive(Clone, Copy)]
enum Node {
    Void,
    Vertex(u32),
    /// The place of the first of eight children.
    Divided(u32),
}

pub(super) struct Brick {
    pub place: IVec3,
    /// In the stock's frame.
    pub vertices: Vec<Vertex>,
    /// Those on its own edges that may give a triangle.
    pub crossings: Vec<Crossing>,
    /// The root is first.
    nodes: Vec<Node>,
}

impl Brick {
    /// The wanted bricks of one column that have any surface.
    pub fn column(
        stock: &Stock,
        place: [u32; 2],
        is_wanted: impl Fn(u32) -> bool,
        detail: Detail,
    ) -> Vec<Self> {
        let column = Column::new(stock, place);
        let bricks = column.levels().into_iter().filter(|&level| is_wanted(level)).map(|level| {
            let place = IVec3::new(place[0] as i32, place[1] as i32, level as i32);
            let pitch = stock.lattice.pitch;
            let crossings = column.crossings(level);
            let mut builder = Builder {
                brick: Self {
                    place,
                    vertices: Vec::new(),
                    crossings: Vec::new(),
                    nodes: vec![Node::Void],
                },
                corner: stock.lattice.origin + (place * BRICK).as_dvec3() * pitch,
                pitch,
                detail,
                members: (0..crossings.len() as u32).collect(),
                crossings: &crossings,
            };
            builder.build(0, IVec3::ZERO, BRICK, 0..crossings.len());
            builder.brick.crossings.shrink_to_fit();
            builder.brick
        });
        bricks.collect()
    }

    /// The vertex that serves a cell.
    #[inline]
    pub fn vertex_of(&self, cell: IVec3) -> Option<u32> {
        let (mut node, mut half) = (self.nodes[0], BRICK / 2);
        loop {
            match node {
                Node::Void => return None,
                Node::Vertex(vertex) => return Some(vertex),
                Node::Divided(first) => {
                    node = self.nodes[(first + (cell & half).cmpne(IVec3::ZERO).bitmask()) as usize]
                }
            }
            half /= 2;
        }
    }
}

struct Builder<'a> {
    brick: Brick,
    corner: DVec3,
    pitch: f64,
    detail: Detail,
    crossings: &'a [Crossing],
    /// A stack of lists of the crossings in and on each cube being built.
    members: Vec<u32>,
}

impl Builder<'_> {
    fn build(&mut self, node: usize, low: IVec3, size: i32, list: std::ops::Range<usize>) {
        if list.is_empty() {
            return;
        }
        let members =
            self.members[list.clone()].iter().map(|&index| &self.crossings[index as usize]);
        let vertex = if size == 1 {
            Some(vertex::of_cell(members.clone(), low.as_vec3()))
        } else {
            let tolerance = (self.detail.tolerance_mm / self.pitch) as f32;
            vertex::of_cube(
                members.clone(),
                low.as_vec3(),
                size as f32,
                tolerance,
                self.detail.tag_mask,
            )
        };
        let Some(vertex) = vertex else { return self.divide(node, low, size / 2, list) };
        self.brick.nodes[node] = Node::Vertex(self.brick.vertices.len() as u32);
        let point = (self.corner + vertex.point.as_dvec3() * self.pitch).as_vec3();
        self.brick.vertices.push(Vertex { point, ..vertex });
        // A cube owns the edges that start in its cells. One that runs through its inside has this
        // vertex on all four sides, and gives nothing.
        self.brick.crossings.extend(members.filter(|crossing| {
            let offset = crossing.node.as_ivec3() - low;
            let on_faces = offset.cmpeq(IVec3::ZERO).bitmask() & !(1 << crossing.axis);
            offset.max_element() < size && on_faces != 0
        }));
    }

    fn divide(&mut self, node: usize, low: IVec3, half: i32, list: std::ops::Range<usize>) {
        let first = self.brick.nodes.len();
        self.brick.nodes[node] = Node::Divided(first as u32);
        self.brick.nodes.extend([Node::Void; 8]);
        // Each child gets room for the whole list.
        let (base, room) = (self.members.len(), list.len());
        self.members.resize(base + 8 * room, 0);
        let mut counts = [0; 8];
        for place in list {
            let index = self.members[place];
            let crossing = &self.crossings[index as usize];
            let offset = crossing.node.as_ivec3() - low;
            // The children that touch the edge: on a dividing plane, those on both sides.
            let mut children = 0xff_u64;
            for (axis, upper) in [0xaa, 0xcc, 0xf0].into_iter().enumerate() {
                let in_lower = offset[axis] + i32::from(usize::from(crossing.axis) == axis) <= half;
                children &= (if in_lower { !upper } else { 0 })
                    | (if offset[axis] >= half { upper } else { 0 });
            }
            for child in crate::carve::bits(children) {
                self.members[base + child * room + counts[child]] = index;
                counts[child] += 1;
            }
        }
        for (child, count) in counts.into_iter().enumerate() {
            let (step, start) = (child as i32, base + child * room);
            self.build(
                first + child,
                low + IVec3::new(step & 1, step >> 1 & 1, step >> 2) * half,
                half,
                start..start + count,
            );
        }
        self.members.truncate(base);
    }
}
