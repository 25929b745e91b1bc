use std::sync::{Arc, LazyLock};

use glam::DVec3;
use proptest::prelude::*;
use twin_interp::{Axis, Position};
use twin_kinematics::Rig;
use twin_machines::{LinkId, Machine, Mount, catalog};

/// Every machine, and a VF-2 with a fourth axis, each with the link that carries its work.
static RIGS: LazyLock<Vec<(Rig, LinkId)>> = LazyLock::new(|| {
    let indexed = Machine::from_catalog("haas-vf-2")
        .unwrap()
        .with_rotary("hrt-210", DVec3::X * 200.0)
        .unwrap();
    let machines = catalog().map(|id| Machine::from_catalog(id).unwrap()).chain([indexed]);
    let rig = |machine: Machine| {
        let mount = machine.mount(Mount::Rotary).or(machine.mount(Mount::Table)).unwrap();
        (Rig::new(Arc::new(machine)), mount)
    };
    machines.map(rig).collect()
});

fn named(id: &str) -> &'static (Rig, LinkId) {
    RIGS.iter().find(|(rig, _)| rig.machine().id == id).unwrap()
}

#[test]
fn a_trunnion_reaches_a_side_face_by_the_nearer_of_its_two_ways() {
    let (rig, platter) = named("haas-vf-2tr");
    let angles = |b| {
        rig.aim(*platter, DVec3::Y, &Position::ZERO.with(Axis::B, b))
            .map(|at| [Axis::A, Axis::B].map(|axis| at[axis].round()))
    };
    assert_eq!(angles(10.0), Some([90.0, 0.0]));
    assert_eq!(angles(530.0), Some([-90.0, 540.0]));
    assert_eq!(
        rig.aim(*platter, DVec3::NEG_Z, &Position::ZERO),
        None,
        "the underside is past the end of the tilt"
    );
}

#[test]
fn a_three_axis_machine_can_only_point_straight_down() {
    let (rig, table) = named("haas-vf-2");
    assert_eq!(rig.aim(*table, DVec3::Z, &Position::ZERO), Some(Position::ZERO));
    assert_eq!(rig.aim(*table, DVec3::new(0.0, 0.1, 1.0), &Position::ZERO), None);
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn inverse_kinematics_undo_forward_kinematics(
        shares in prop::array::uniform7(0.0..1.0), others in prop::array::uniform7(0.0..1.0), length_mm in 0.0..300.0,
    ) {
        for (rig, mount) in RIGS.iter() {
            let position = |shares: [f64; 7]| rig.machine().axes.iter().fold(Position::ZERO, |at, (&axis, limits)| {
                let [low, high] = if limits.travel[0].is_finite() { limits.travel } else { [-720.0, 720.0] };
                at.with(axis, low + (high - low) * shares[axis as usize])
            });
            let tool = |at: Position| {
                let mount_from_spindle = rig.link_from_spindle(&at.into(), *mount);
                (mount_from_spindle.transform_point3(DVec3::NEG_Z * length_mm), mount_from_spindle.transform_vector3(DVec3::Z))
            };
            let at = position(shares);
            let (tip, up) = tool(at);
            let same = rig.reach(*mount, tip, length_mm, &at.with_xyz_mm(DVec3::ZERO)).unwrap();
            prop_assert!(same.xyz_mm().distance(at.xyz_mm()) < 1e-6);

            let aimed = rig.aim(*mount, up, &position(others)).unwrap();
            let (found_tip, found_up) = tool(rig.reach(*mount, tip, length_mm, &aimed).unwrap());
            prop_assert!(found_tip.distance(tip) < 1e-6 && found_up.distance(up) < 1e-6);
        }
    }
}
