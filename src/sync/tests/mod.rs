//! Three libraries get random edits and are synced in random order, and some syncs break off. They
//! must come to be equal, and no edit may be lost without a report.
//!
//! `POCKETBOORU_SYNC_SEEDS=100..200` tries other seeds.

mod contents;
mod edits;

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use tempfile::TempDir;

use self::edits::Ledger;
use super::{
    side::{Original, Taken},
    *,
};
use crate::{
    library::{CheckOptions, UserEdit},
    model::{
        Actor,
        sync::{Key, Reply, Request},
    },
};

/// A side that is unplugged after some requests.
struct Unplugged<'a>(Local<'a>, AtomicI32);

impl Side for Unplugged<'_> {
    fn ask(&self, request: Request) -> Result<Reply> {
        match self.1.fetch_sub(1, Ordering::Relaxed) {
            ..=0 => Err(Problem::Storage.of(Subject::Library, "unplugged")),
            _ => self.0.ask(request),
        }
    }

    fn open(&self, key: &Key) -> Result<Original> {
        self.0.open(key)
    }

    fn take_files(&self, keys: &[Key], from: &dyn Side) -> Result<Taken> {
        self.0.take_files(keys, from)
    }
}

struct Copy {
    library: Library,
    user: Actor,
    _folder: TempDir,
}

impl Copy {
    fn new() -> Self {
        let (library, _folder) = Library::scratch(|_| Ok(())).unwrap();
        let values = UserEdit {
            password: Some("secret-pass".parse().unwrap()),
            ..UserEdit::default()
        };
        let made = library.create_user(&Actor::OWNER, &"ann".parse().unwrap(), values);
        Self {
            user: Actor::signed_in(&made.unwrap().user, true),
            library,
            _folder,
        }
    }

    fn sync_with(&self, other: &Self, options: &Options, requests: i32) -> Summary {
        let watch = Watch {
            progress: &|_, _| {},
            is_stopped: &AtomicBool::new(false),
        };
        let mut summary = Summary::default();
        let there = Unplugged(Local(&other.library), AtomicI32::new(requests));
        let sides: [&dyn Side; 2] = [&Local(&self.library), &there];
        if let Err(error) = Exchange::new(sides, options, &watch, &mut summary).run() {
            assert_eq!(error.message, "unplugged");
        }
        assert_eq!(summary.failures, [""; 0]);
        summary
    }
}

fn trial(seed: u64) {
    let mut rng = StdRng::seed_from_u64(seed);
    let copies = [(); 3].map(|()| Copy::new());
    let mut ledger = Ledger::new(seed % 2 == 1);
    let whole = Options {
        may_trash_many: true,
        ..Options::default()
    };
    let partial = Options {
        query: Some("t0 or t1".to_owned()),
        ..whole.clone()
    };
    let mut reported = Vec::new();
    for _ in 0..250 {
        let at = rng.random_range(0..3);
        if rng.random_ratio(9, 10) {
            ledger.edit(&copies[at], &mut rng);
            continue;
        }
        let other = &copies[(at + rng.random_range(1..3)) % 3];
        let (options, requests) = match rng.random_range(0..6) {
            0 => (&partial, i32::MAX),
            1 => (&whole, rng.random_range(0..25)),
            _ => (&whole, i32::MAX),
        };
        reported.extend(copies[at].sync_with(other, options, requests).conflicts);
    }
    for (here, there) in [(0, 1), (1, 2), (2, 0), (0, 1), (1, 2)] {
        let summary = copies[here].sync_with(&copies[there], &whole, i32::MAX);
        reported.extend(summary.conflicts);
    }

    let shown = copies.each_ref().map(|it| contents::shown(&it.library));
    for (at, copy) in copies.iter().enumerate() {
        let next = (at + 1) % 3;
        let differing = Vec::from_iter(shown[at].symmetric_difference(&shown[next]));
        assert!(differing.is_empty(), "seed {seed}: {differing:#?}");
        let again = copy.sync_with(&copies[next], &whole, i32::MAX);
        let idle = (again.here, again.there, again.conflicts);
        assert_eq!(idle, Default::default(), "seed {seed}");
        let options = CheckOptions {
            deep: true,
            repair: false,
        };
        let found = copy.library.check(&Actor::OWNER, options, &|_| {}).unwrap();
        assert_eq!([found.database, found.indexes].concat(), [""; 0]);
        assert!(found.damage.is_empty(), "seed {seed}");
    }
    let texts = copies.each_ref().map(|it| contents::texts(&it.library));
    ledger.verify(seed, &texts.concat(), &reported.concat());
}

#[test]
fn three_libraries_converge_and_lose_no_edit_without_a_report() {
    let seeds = std::env::var("POCKETBOORU_SYNC_SEEDS").unwrap_or_else(|_| "0..3".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    (first.parse().unwrap()..end.parse().unwrap()).for_each(trial);
}
