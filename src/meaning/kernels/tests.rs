//! Each set of instructions that this processor has, against plain arithmetic in 64 bits.

use super::{Kernels, Linear, PANEL, Rows};

/// From -1 to 1, and the same on every run.
fn numbers(count: usize, seed: usize) -> Vec<f32> {
    Vec::from_iter((0..count).map(|at| ((at * at + seed * 977) as f64 * 12.9898).sin() as f32))
}

fn dot(a: &[f32], b: impl Iterator<Item = f32>) -> f64 {
    a.iter()
        .zip(b)
        .map(|(&a, b)| f64::from(a) * f64::from(b))
        .sum()
}

#[track_caller]
fn assert_near(kernels: Kernels, found: &[f32], expected: &[f64], margin: f64) {
    assert_eq!(found.len(), expected.len());
    for (&found, expected) in found.iter().zip(expected) {
        let name = kernels.name;
        assert!(
            (f64::from(found) - expected).abs() <= margin,
            "{name}: {found} for {expected}"
        );
    }
}

#[test]
fn a_linear_layer_is_the_same_with_all_instructions_and_bears_a_large_input() {
    for (depth, width, rows) in [(256, 128, 7), (64, 64, 1)] {
        let (weights, biases) = (numbers(depth * width, 1), numbers(width, 2));
        let mut inputs = numbers(rows * depth, 3);
        inputs[5] = 20.0;
        let mut file = Vec::new();
        Linear::write(&mut file, &mut weights.clone(), &biases).unwrap();
        let layer = Linear::read(&mut &file[..], depth, width).unwrap();
        let expected = Vec::from_iter(inputs.chunks(depth).flat_map(|row| {
            let outputs = weights.chunks(depth).zip(&biases);
            outputs
                .map(|(weights, &bias)| 1.0 + f64::from(bias) + dot(row, weights.iter().copied()))
        }));
        let mut first = None;
        for kernels in Kernels::available() {
            let mut outputs = vec![1.0; rows * width];
            kernels.add_linear(&layer, &mut inputs.clone(), &mut outputs);
            assert_near(kernels, &outputs, &expected, 0.6);
            assert_eq!(
                first.get_or_insert(outputs.clone()),
                &outputs,
                "{}",
                kernels.name
            );
        }
    }
}

#[test]
fn the_arithmetic_in_floats_is_right_with_all_instructions() {
    let (left, panel) = (numbers(7 * 30, 4), numbers(30 * PANEL, 5));
    let products = Vec::from_iter(left.chunks(30).flat_map(|row| {
        (0..PANEL).map(|column| dot(row, panel[column..].iter().step_by(PANEL).copied()))
    }));
    let values = Vec::from_iter(numbers(PANEL, 6).into_iter().map(|it| it * 9.0));
    let wide = || values.iter().copied().map(f64::from);
    let total: f64 = wide().take(50).map(f64::exp).sum();
    let shares = Vec::from_iter(wide().take(50).map(|it| it.exp() / total));
    let gelu = |x: f64| x / 2.0 * (1.0 + (0.797_884_560_8 * (x + 0.044_715 * x.powi(3))).tanh());
    let mean = wide().sum::<f64>() / 64.0;
    let spread = (wide().map(|it| (it - mean).powi(2)).sum::<f64>() / 64.0).sqrt();
    let normal = Vec::from_iter(wide().map(|it| (it - mean) / spread * 2.0 + 3.0));
    for kernels in Kernels::available() {
        let mut found = vec![0.0; 7 * PANEL];
        kernels.product(Rows::new(&left, 30), &panel, &mut found, PANEL);
        assert_near(kernels, &found, &products, 1e-4);
        found.clone_from(&values);
        kernels.softmax(&mut found, 50);
        assert_near(kernels, &found[..50], &shares, 1e-5);
        found.clone_from(&values);
        kernels.gelu(&mut found);
        assert_near(kernels, &found, &Vec::from_iter(wide().map(gelu)), 1e-4);
        kernels.normalize(
            &values,
            [[2.0; PANEL], [3.0; PANEL]].as_flattened(),
            &mut found,
        );
        assert_near(kernels, &found, &normal, 1e-4);
    }
}
