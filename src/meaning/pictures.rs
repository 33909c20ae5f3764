//! The picture half of the model.

use std::io::{self, Read};

use super::{
    Vector,
    kernels::{Kernels, Linear, PANEL, Rows, floats},
    transformer::{Layer, Normed, Perceptron, Shape, Workspace},
};

/// It is all in memory, which takes some 95 MB. Threads can share it.
pub struct PictureEncoder {
    shape: Shape,
    /// The side of a patch, in pixels.
    patch: usize,
    /// In floats, because 8 bits here would cost more accuracy than in all other layers together.
    patch_weights: Vec<f32>,
    positions: Vec<f32>,
    layers: Vec<Layer>,
    /// The head, in which one learned query looks at all patches.
    query: Vec<f32>,
    keys_and_values: Normed,
    output: Linear,
    perceptron: Perceptron,
}

impl PictureEncoder {
    pub(super) fn read(source: &mut impl Read, shape: Shape, patch: usize) -> io::Result<Self> {
        let width = shape.width;
        Ok(Self {
            shape,
            patch,
            patch_weights: floats::read(source, 3 * patch * patch * width)?,
            positions: floats::read(source, shape.positions * width)?,
            layers: (0..shape.layers)
                .map(|_| Layer::read(source, shape))
                .collect::<io::Result<_>>()?,
            query: floats::read(source, width)?,
            keys_and_values: Normed::read(source, width, 2 * width)?,
            output: Linear::read(source, width, width)?,
            perceptron: Perceptron::read(source, shape)?,
        })
    }

    /// A picture of any shape is stretched to a square of this side.
    pub fn side(&self) -> usize {
        self.shape.positions.isqrt() * self.patch
    }

    /// `rgb` has three bytes for each pixel of that square.
    pub fn encode(&self, rgb: &[u8]) -> Vector {
        let (mut work, width) = (Workspace::new(Kernels::best()), self.shape.width);
        let (patches, depth) = (self.patches(rgb), 3 * self.patch * self.patch);
        let mut states = vec![0.0; self.positions.len()];
        for (number, panel) in self.patch_weights.chunks(depth * PANEL).enumerate() {
            let states = &mut states[number * PANEL..];
            work.kernels
                .product(Rows::new(&patches, depth), panel, states, width);
        }
        for (state, position) in states.iter_mut().zip(&self.positions) {
            *state += position;
        }
        for layer in &self.layers {
            work.run(layer, &mut states);
        }
        let mut pooled = vec![0.0; width];
        work.project(&self.keys_and_values, &states);
        work.attend(Some(&self.query), width, &self.output, &mut pooled);
        work.perceive(&self.perceptron, &mut pooled);
        Vector::new(pooled)
    }

    /// From -1 to 1: by patch, by colour, by row and by column.
    fn patches(&self, rgb: &[u8]) -> Vec<f32> {
        let (side, patch, across) = (self.side(), self.patch, self.shape.positions.isqrt());
        let mut values = Vec::with_capacity(rgb.len());
        for number in 0..self.shape.positions {
            let corner = (number / across * side + number % across) * patch;
            for colour in 0..3 {
                for row in 0..patch {
                    let pixels = rgb[3 * (corner + row * side)..][..3 * patch].chunks(3);
                    values.extend(pixels.map(|pixel| f32::from(pixel[colour]) / 127.5 - 1.0));
                }
            }
        }
        values
    }
}
