//! Seeded damage to valid files, for the tests of the code that reads them.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// Lengths and counts that tend to be mishandled.
const EDGES: [u32; 8] = [0, 1, 7, 8, 0xFFFF, 0x7FFF_FFFF, 0xFFFF_FFF8, u32::MAX];

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/tests/fixtures/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

/// Damaged copies of a file, the same on every run. `MUTATIONS=100` makes a hundred times more.
pub fn mutants(original: &[u8], count: u64) -> impl Iterator<Item = Vec<u8>> {
    let times = std::env::var("MUTATIONS").map_or(1, |times| times.parse().unwrap());
    (0..count * times).map(move |seed| {
        let mut random = StdRng::seed_from_u64(seed);
        let mut bytes = original.to_vec();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..bytes.len());
            let edge = EDGES[random.random_range(0..EDGES.len())];
            match random.random_range(0..8) {
                0 => bytes.truncate(at + 1),
                1 => bytes.insert(at, random.random()),
                2 | 3 => bytes[at] = random.random(),
                4 => bytes[at] ^= 1 << random.random_range(0..8),
                5 => bytes[at..]
                    .iter_mut()
                    .zip(edge.to_le_bytes())
                    .for_each(|(byte, new)| *byte = new),
                _ => bytes[at..]
                    .iter_mut()
                    .zip(edge.to_be_bytes())
                    .for_each(|(byte, new)| *byte = new),
            }
        }
        bytes
    })
}
