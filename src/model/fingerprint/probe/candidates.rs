//! A probe's way through the buckets, which spares it a look at every sketch of a large library.

use std::{collections::HashSet, hint::black_box};

use super::{GLANCE_SPANS, Probe, SPANS, with_modern_instructions};
use crate::model::fingerprint::{
    Sketch,
    buckets::{Buckets, Look, Reach, flips},
};

#[derive(Clone, Copy)]
pub enum Purpose {
    Pairing,
    Search,
}

/// How hard a probe looks among the buckets. Each reach is for a pattern as it is, and transposed.
struct Effort {
    core: [Reach; 2],
    windows: [Reach; 2],
    /// Of the 32 strong bits of the first word, how many may differ for a sketch to be fetched.
    first_errors: u32,
}

/// A pair of duplicates has two chances, since each post looks for the other. To halve the work,
/// it gives up on most copies that were both cropped and laid on their side.
const PAIRING: Effort = Effort {
    core: [Reach::new(18, 800), Reach::new(10, 60)],
    windows: [Reach::new(0, 1), Reach::new(0, 0)],
    first_errors: 6,
};
const SEARCH: Effort = Effort {
    core: [Reach::new(24, 2500); 2],
    windows: [Reach::new(3, 2); 2],
    first_errors: 7,
};
/// Of all 128 strong bits, how many may differ between a window and a sketch in its bucket.
const BUCKET_ERRORS: u32 = 47;
const MOST_CANDIDATES: usize = 400;
/// A bucket with more sketches than this is not gone through again for each window.
const CROWDED: usize = 64;

impl Probe {
    /// The ids in the buckets that deserve a place in the [`Self::shortlist`]. `sketches` is by id.
    pub fn candidates(
        &self,
        buckets: &Buckets,
        sketches: &[Sketch],
        is_wanted: impl Fn(u32) -> bool,
        purpose: Purpose,
    ) -> Vec<u32> {
        let effort = match purpose {
            Purpose::Pairing => PAIRING,
            Purpose::Search => SEARCH,
        };
        with_modern_instructions(
            #[inline(always)]
            || {
                let looks = self.looks(&effort);
                let mut met = meet(&looks, buckets, effort.first_errors);
                // With no branch in this loop, the processor waits for many sketches at once.
                for (id, look, errors) in &mut met {
                    let sketch = &sketches[*id as usize];
                    *errors = look.pattern.errors(sketch, look.flips ^ flips(sketch.0[0]));
                }
                let (mut found, mut too_many) = (Vec::new(), BUCKET_ERRORS + 1);
                for (id, _, errors) in met {
                    if errors < too_many && is_wanted(id) {
                        found.push((errors, id));
                        if found.len() == 4 * MOST_CANDIDATES {
                            too_many = keep_likeliest(&mut found).unwrap_or(too_many);
                        }
                    }
                }
                keep_likeliest(&mut found);
                found.into_iter().map(|(_, id)| id).collect()
            },
        )
    }

    #[inline(always)]
    fn looks(&self, effort: &Effort) -> Vec<Look<'_>> {
        let mut looks = Vec::new();
        for view in &self.views {
            let core = (&view.patterns[GLANCE_SPANS[0] * (SPANS + 1)], effort.core);
            let windows = view.patterns.iter().map(|it| (it, effort.windows));
            for (patterns, reaches) in [core].into_iter().chain(windows) {
                reaches[0].add_looks(&patterns[0], &mut looks);
                reaches[1].add_looks(&patterns[1], &mut looks);
            }
        }
        looks
    }
}

/// The ids whose first words fit, each with the look that met it, and room for its errors.
#[inline(always)]
fn meet<'a>(
    looks: &'a [Look],
    buckets: &Buckets,
    most_errors: u32,
) -> Vec<(u32, &'a Look<'a>, u32)> {
    let (mut met, mut seen_crowds) = (Vec::new(), HashSet::new());
    for looks in looks.chunks(64) {
        // Asking for all these buckets at once is quicker than waiting for each in its turn.
        for look in looks {
            if let [first, .., last] | [first @ last] = buckets.entries(look.bucket) {
                black_box(first.id ^ last.id);
            }
        }
        for look in looks {
            let entries = buckets.entries(look.bucket);
            if entries.len() > CROWDED && !seen_crowds.insert((look.bucket, look.flips)) {
                continue;
            }
            let (signs, strong) = (look.pattern.signs[0] ^ look.flips, look.pattern.strong[0]);
            for entry in entries {
                if ((signs ^ entry.word) & strong).count_ones() <= most_errors {
                    met.push((entry.id, look, 0));
                }
            }
        }
    }
    met
}

/// Keeps each id once. If some then have to go, it gives the errors that are too many from now on.
fn keep_likeliest(found: &mut Vec<(u32, u32)>) -> Option<u32> {
    found.sort_unstable_by_key(|&(errors, id)| (id, errors));
    found.dedup_by_key(|&mut (_, id)| id);
    found.sort_unstable();
    let too_many = found.get(MOST_CANDIDATES).map(|&(errors, _)| errors);
    found.truncate(MOST_CANDIDATES);
    too_many
}
