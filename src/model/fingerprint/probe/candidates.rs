//! A probe's way through the buckets, which spares it a look at every sketch of a large library.

use std::collections::HashSet;

use super::{GLANCE_SPANS, Probe, SPANS, with_modern_instructions};
use crate::model::fingerprint::{
    Sketch,
    buckets::{Buckets, Reach, flips},
};

/// How far a probe looks among buckets from its core, and from each other window. A pair of
/// duplicates has two chances, since each post looks for the other, and a search only one.
const PAIRING_REACH: [Reach; 2] = [
    Reach {
        levels: 18,
        buckets: 800,
    },
    Reach {
        levels: 0,
        buckets: 1,
    },
];
const SEARCH_REACH: [Reach; 2] = [
    Reach {
        levels: 24,
        buckets: 2500,
    },
    Reach {
        levels: 3,
        buckets: 2,
    },
];
/// Of all 128 strong bits, how many may differ between a window and a sketch in its bucket.
const BUCKET_ERRORS: u32 = 47;
const MOST_CANDIDATES: usize = 1000;
/// A bucket with more sketches than this is not gone through again for each window.
const CROWDED: usize = 250;

#[derive(Clone, Copy)]
pub enum Purpose {
    Pairing,
    Search,
}

impl Probe {
    /// The ids in the buckets that deserve a place in the [`Self::shortlist`]. `sketches` is by id.
    pub fn candidates(
        &self,
        buckets: &Buckets,
        sketches: &[Sketch],
        is_wanted: impl Fn(u32) -> bool,
        purpose: Purpose,
    ) -> Vec<u32> {
        let [from_core, from_others] = match purpose {
            Purpose::Pairing => PAIRING_REACH,
            Purpose::Search => SEARCH_REACH,
        };
        let (mut found, mut most_errors) = (Vec::new(), BUCKET_ERRORS + 1);
        let (mut near, mut met, mut seen_crowds) = (Vec::new(), Vec::new(), HashSet::new());
        with_modern_instructions(
            #[inline(always)]
            || {
                for view in &self.views {
                    let core = view.patterns[GLANCE_SPANS[0] * (SPANS + 1)]
                        .iter()
                        .map(|it| (it, from_core));
                    let others = view
                        .patterns
                        .as_flattened()
                        .iter()
                        .map(|it| (it, from_others));
                    for (pattern, reach) in core.chain(others) {
                        buckets.near(pattern.signs.0[0], &pattern.lowest, reach, &mut near);
                        for (ids, own_flips) in near.drain(..) {
                            if ids.len() <= CROWDED || seen_crowds.insert((ids.as_ptr(), own_flips))
                            {
                                met.extend(ids.iter().map(|&id| (id, own_flips, 0)));
                            }
                        }
                        // With no branch in this loop, the processor waits for many sketches at once.
                        for (id, own_flips, errors) in &mut met {
                            let sketch = &sketches[*id as usize];
                            *errors = pattern.errors(sketch, *own_flips ^ flips(sketch.0[0]));
                        }
                        for (id, _, errors) in met.drain(..) {
                            if errors < most_errors && is_wanted(id) {
                                found.push((errors, id));
                                if found.len() == 4 * MOST_CANDIDATES {
                                    most_errors = keep_likeliest(&mut found).unwrap_or(most_errors);
                                }
                            }
                        }
                    }
                }
            },
        );
        keep_likeliest(&mut found);
        found.into_iter().map(|(_, id)| id).collect()
    }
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
