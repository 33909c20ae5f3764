//! The layers that the picture half and the text half of the model share.

use std::io::{self, Read};

use serde::{Deserialize, Serialize};

use super::kernels::{Kernels, Linear, PANEL, Rows, floats};

/// The width of each head of attention.
pub const HEAD: usize = PANEL;

/// The size of one half of the model.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Shape {
    pub width: usize,
    /// Of the hidden layer of each perceptron.
    pub inner: usize,
    pub layers: usize,
    /// How many patches or tokens it takes.
    pub positions: usize,
}

impl Shape {
    pub fn is_possible(self) -> bool {
        let fits = |it: usize| it.is_multiple_of(PANEL) && (1..=8192).contains(&it);
        fits(self.width)
            && fits(self.inner)
            && self.layers <= 64
            && (1..=4096).contains(&self.positions)
    }
}

/// A normalisation, and the linear layer that follows it.
pub struct Normed {
    norm: Vec<f32>,
    linear: Linear,
}

impl Normed {
    pub fn read(source: &mut impl Read, inputs: usize, outputs: usize) -> io::Result<Self> {
        Ok(Self {
            norm: floats::read(source, 2 * inputs)?,
            linear: Linear::read(source, inputs, outputs)?,
        })
    }
}

pub struct Perceptron {
    up: Normed,
    down: Linear,
}

impl Perceptron {
    pub fn read(source: &mut impl Read, shape: Shape) -> io::Result<Self> {
        Ok(Self {
            up: Normed::read(source, shape.width, shape.inner)?,
            down: Linear::read(source, shape.inner, shape.width)?,
        })
    }
}

pub struct Layer {
    shape: Shape,
    /// Gives the queries, the keys and the values side by side.
    projections: Normed,
    output: Linear,
    perceptron: Perceptron,
}

impl Layer {
    pub fn read(source: &mut impl Read, shape: Shape) -> io::Result<Self> {
        Ok(Self {
            shape,
            projections: Normed::read(source, shape.width, 3 * shape.width)?,
            output: Linear::read(source, shape.width, shape.width)?,
            perceptron: Perceptron::read(source, shape)?,
        })
    }
}

/// The memory in which one thread runs layers.
pub struct Workspace {
    pub kernels: Kernels,
    /// What the last [`Workspace::project`] gave.
    pub projected: Vec<f32>,
    /// The input of the next linear layer.
    inputs: Vec<f32>,
}

impl Workspace {
    pub fn new(kernels: Kernels) -> Self {
        Self {
            kernels,
            projected: Vec::new(),
            inputs: Vec::new(),
        }
    }

    /// `states` has a row for each position of one picture or phrase.
    pub fn run(&mut self, layer: &Layer, states: &mut [f32]) {
        self.project(&layer.projections, states);
        self.attend(None, layer.shape.width, &layer.output, states);
        self.perceive(&layer.perceptron, states);
    }

    pub fn project(&mut self, layer: &Normed, states: &[f32]) {
        self.kernels
            .normalize(states, &layer.norm, &mut self.inputs);
        self.projected.clear();
        self.projected
            .resize(layer.linear.outputs_for(states.len()), 0.0);
        self.kernels
            .add_linear(&layer.linear, &mut self.inputs, &mut self.projected);
    }

    pub fn perceive(&mut self, perceptron: &Perceptron, states: &mut [f32]) {
        self.project(&perceptron.up, states);
        self.kernels.gelu(&mut self.projected);
        self.kernels
            .add_linear(&perceptron.down, &mut self.projected, states);
    }

    /// Adds to `states` the attention to the projected keys and values. The queries were projected
    /// with those, unless a single one is given.
    pub fn attend(
        &mut self,
        query: Option<&[f32]>,
        width: usize,
        output: &Linear,
        states: &mut [f32],
    ) {
        let (queries, keys) = match query {
            Some(query) => (
                Rows::new(query, width),
                Rows::new(&self.projected, 2 * width),
            ),
            None => {
                let all = Rows::new(&self.projected, 3 * width);
                (all, all.without_columns(width))
            }
        };
        let padded = keys.count.next_multiple_of(PANEL);
        let (mut turned, mut values) = (vec![0.0; padded * HEAD], vec![0.0; keys.count * HEAD]);
        let mut shares = vec![0.0; queries.count * padded];
        self.inputs.resize(queries.count * width, 0.0);
        for head in (0..width).step_by(HEAD) {
            for (position, values) in values.chunks_mut(HEAD).enumerate() {
                values.copy_from_slice(keys.without_columns(width + head).row(position, HEAD));
                let panel = &mut turned[position / PANEL * PANEL * HEAD..][..PANEL * HEAD];
                let key = keys.without_columns(head).row(position, HEAD);
                for (row, key) in panel.as_chunks_mut::<PANEL>().0.iter_mut().zip(key) {
                    row[position % PANEL] = key / (HEAD as f32).sqrt();
                }
            }
            for (number, panel) in turned.chunks(PANEL * HEAD).enumerate() {
                let shares = &mut shares[number * PANEL..];
                self.kernels
                    .product(queries.without_columns(head), panel, shares, padded);
            }
            for row in shares.chunks_mut(padded) {
                self.kernels.softmax(row, keys.count);
            }
            let mixed = &mut self.inputs[head..];
            self.kernels
                .product(Rows::new(&shares, padded), &values, mixed, width);
        }
        self.kernels.add_linear(output, &mut self.inputs, states);
    }
}
