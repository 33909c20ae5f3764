//! Copying in the folders that `serve --import` names.

use std::path::PathBuf;

use super::{Attempt, Outcome, reporter};
use crate::{
    import::{self, Destination},
    model::Labels,
    platform::paths,
};

pub fn run(attempt: &Attempt, paths: &[Vec<u8>], base: &[u8]) -> Outcome {
    let library = attempt.library;
    let path = |bytes: &[u8]| PathBuf::from(paths::from_stored(bytes.to_vec()));
    let paths = Vec::from_iter(paths.iter().map(|it| path(base).join(path(it))));
    reporter::follow(attempt, &paths, |reporter, summary| {
        import::copy(
            Destination::Library(library),
            library.root(),
            &paths,
            &Labels::default(),
            reporter,
            summary,
        )
    })
}
