//! Steps on sixteen numbers at once, in forms that the compiler turns into vector instructions.

use crate::lattice::SIDE;

/// Rays in a packet.
pub(crate) const LANES: usize = SIDE * SIDE;

/// How many pitches each lane's ray lies from the packet's first, along the two sides.
pub(crate) const STEPS: [[f32; LANES]; 2] = [
    [0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3.],
    [0., 0., 0., 0., 1., 1., 1., 1., 2., 2., 2., 2., 3., 3., 3., 3.],
];

/// As `std::array::from_fn`, but sure to be compiled with its caller's vector instructions.
#[inline(always)]
pub(crate) fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    for (index, slot) in values.iter_mut().enumerate() {
        *slot = value(index);
    }
    values
}

/// Whether any lane passes a test. It asks them all, which takes one instruction and no branch.
#[inline(always)]
pub(crate) fn any(test: impl Fn(usize) -> bool) -> bool {
    let mut passed = false;
    for lane in 0..LANES {
        passed |= test(lane);
    }
    passed
}

/// One instruction, where `f32::min` spends three on NaN.
#[inline(always)]
pub(crate) fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// A choice with no branch for the compiler to move stores into.
#[inline(always)]
pub(crate) fn blend(first: bool, a: u32, b: u32) -> u32 {
    let mask = u32::from(first).wrapping_neg();
    a & mask | b & !mask
}

/// Adds by halves, an order that vector instructions can keep.
#[inline(always)]
pub(crate) fn sum(values: [f32; LANES]) -> f32 {
    let eight: [f32; 8] = each(|i| values[i] + values[i + 8]);
    let four: [f32; 4] = each(|i| eight[i] + eight[i + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}
