//! The vector instructions of 64-bit ARM.

use std::arch::{aarch64::*, asm, is_aarch64_feature_detected};

use super::{Kernels, compile, integers::Lanes};

pub fn available() -> impl Iterator<Item = Kernels> {
    let newer = is_aarch64_feature_detected!("dotprod").then_some(
        compile!("NEON with dot products", Dot, integers: 5 x 4, floats: 5 x 16, fused: true, "dotprod"),
    );
    newer
        .into_iter()
        .chain([compile!("NEON", Neon, integers: 4 x 4, floats: 5 x 16, fused: true)])
}

struct Dot;

impl Lanes for Dot {
    type Vector = int32x4_t;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> int32x4_t {
        unsafe { vdupq_n_s32(bytes) }
    }

    /// Stable Rust has no function for this instruction.
    #[inline]
    #[target_feature(enable = "dotprod")]
    unsafe fn add_products(
        mut sums: int32x4_t,
        inputs: int32x4_t,
        weights: int32x4_t,
    ) -> int32x4_t {
        unsafe {
            asm!(
                "sdot {0:v}.4s, {1:v}.16b, {2:v}.16b",
                inout(vreg) sums, in(vreg) inputs, in(vreg) weights,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        sums
    }
}

struct Neon;

impl Lanes for Neon {
    type Vector = int32x4_t;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> int32x4_t {
        unsafe { vdupq_n_s32(bytes) }
    }

    #[inline(always)]
    unsafe fn add_products(sums: int32x4_t, inputs: int32x4_t, weights: int32x4_t) -> int32x4_t {
        unsafe {
            let (inputs, weights) = (vreinterpretq_s8_s32(inputs), vreinterpretq_s8_s32(weights));
            let low = vmull_s8(vget_low_s8(inputs), vget_low_s8(weights));
            vpadalq_s16(sums, vpaddq_s16(low, vmull_high_s8(inputs, weights)))
        }
    }
}
