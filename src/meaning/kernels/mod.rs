//! The arithmetic that takes the time. It is written once, compiled for each set of vector
//! instructions, and the best set that the processor has is chosen at run time.

#[cfg(target_arch = "aarch64")]
mod arm;
pub mod floats;
mod integers;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::LazyLock;

pub use self::{
    floats::Rows,
    integers::{Linear, quantize},
};

/// Weights are stored for this many outputs side by side, and every width is a multiple of it.
pub const PANEL: usize = 64;

/// Only [`Kernels::available`] hands one out, so the processor can run its functions.
#[derive(Clone, Copy)]
pub struct Kernels {
    pub name: &'static str,
    linear: unsafe fn(&Linear, &mut [f32], &mut [f32]),
    product: unsafe fn(Rows, &[f32], &mut [f32], usize),
    softmax: unsafe fn(&mut [f32], usize),
    gelu: unsafe fn(&mut [f32]),
    normalize: unsafe fn(&[f32], &[f32], &mut [f32]),
}

/// Compiles the kernels with `features`. A tile is as many rows and vectors or floats as fit in the
/// registers, and `fused` says whether there is an instruction that multiplies and adds.
macro_rules! compile {
    ($name:literal, $lanes:ty, integers: $rows:literal x $vectors:literal,
     floats: $float_rows:literal x $floats:literal, fused: $fused:literal $(, $features:literal)?) => {{
        use crate::meaning::kernels::{Kernels, Linear, Rows, floats, integers};

        $(#[target_feature(enable = $features)])?
        fn linear(layer: &Linear, inputs: &mut [f32], outputs: &mut [f32]) {
            // SAFETY: this function has the features that the lanes need.
            unsafe { integers::linear::<$lanes, $rows, $vectors>(layer, inputs, outputs) }
        }
        $(#[target_feature(enable = $features)])?
        fn product(left: Rows, panel: &[f32], outputs: &mut [f32], stride: usize) {
            floats::product::<$fused, $float_rows, $floats>(left, panel, outputs, stride);
        }
        $(#[target_feature(enable = $features)])?
        fn softmax(row: &mut [f32], count: usize) {
            floats::softmax::<$fused>(row, count);
        }
        $(#[target_feature(enable = $features)])?
        fn gelu(values: &mut [f32]) {
            floats::gelu::<$fused>(values);
        }
        $(#[target_feature(enable = $features)])?
        fn normalize(inputs: &[f32], norm: &[f32], outputs: &mut [f32]) {
            floats::normalize(inputs, norm, outputs);
        }
        Kernels { name: $name, linear, product, softmax, gelu, normalize }
    }};
}
#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
use compile;

// SAFETY, of each call below: the processor has the features, and the kernels check their bounds.
impl Kernels {
    pub fn best() -> Self {
        static BEST: LazyLock<Kernels> = LazyLock::new(|| Kernels::available()[0]);
        *BEST
    }

    /// Quickest first.
    pub fn available() -> Vec<Self> {
        let mut sets = Vec::new();
        #[cfg(target_arch = "x86_64")]
        sets.extend(x86::available());
        #[cfg(target_arch = "aarch64")]
        sets.extend(arm::available());
        sets.extend([
            compile!("no vector instructions", integers::Plain, integers: 2 x 4, floats: 2 x 16, fused: false),
        ]);
        sets
    }

    /// Adds what a layer makes of each row of `inputs` to that row of `outputs`. It spoils `inputs`.
    pub fn add_linear(self, layer: &Linear, inputs: &mut [f32], outputs: &mut [f32]) {
        unsafe { (self.linear)(layer, inputs, outputs) }
    }

    /// Multiplies by a matrix of [`PANEL`] columns, into rows that begin `stride` apart.
    pub fn product(self, left: Rows, panel: &[f32], outputs: &mut [f32], stride: usize) {
        unsafe { (self.product)(left, panel, outputs, stride) }
    }

    /// Of the first `count` values. The rest of the row is padding.
    pub fn softmax(self, row: &mut [f32], count: usize) {
        unsafe { (self.softmax)(row, count) }
    }

    pub fn gelu(self, values: &mut [f32]) {
        unsafe { (self.gelu)(values) }
    }

    /// Layer normalisation of each row. `norm` has the gains and then the biases.
    pub fn normalize(self, inputs: &[f32], norm: &[f32], outputs: &mut Vec<f32>) {
        outputs.resize(inputs.len(), 0.0);
        unsafe { (self.normalize)(inputs, norm, outputs) }
    }
}
