//! Three libraries get random edits and are synced in random order, and some syncs break off. They
//! must come to be equal, no edit may be lost without a report, and no hidden post may be shown.
//!
//! `POCKETBOORU_SYNC_SEEDS=100..200` tries other seeds.

mod contents;
mod edits;
mod secrets;

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use tempfile::TempDir;

use self::{edits::Ledger, secrets::Secrets};
use super::{
    side::{Original, Taken},
    *,
};
use crate::{
    library::{CheckOptions, TagEdit, UserEdit},
    model::{
        Actor,
        sync::{Key, Reply, Request},
    },
};

/// A side at which something happens before each request, which may fail it.
struct Disturbed<'a>(Local<'a>, &'a (dyn Fn(&Request) -> Result<()> + Sync));

impl Side for Disturbed<'_> {
    fn ask(&self, request: Request) -> Result<Reply> {
        self.1(&request)?;
        self.0.ask(request)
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

fn add_user(library: &Library, name: &str, limit: Option<&str>) -> Actor {
    let values = UserEdit {
        password: Some("secret-pass".parse().unwrap()),
        limit: limit.map(str::to_owned),
        ..UserEdit::default()
    };
    let made = library.create_user(&Actor::OWNER, &name.parse().unwrap(), values);
    Actor::signed_in(&made.unwrap().user, true)
}

impl Copy {
    fn new() -> Self {
        let (library, _folder) = Library::scratch(|_| Ok(())).unwrap();
        Self {
            user: add_user(&library, "ann", None),
            library,
            _folder,
        }
    }

    fn sync_with(&self, other: &Self, options: &Options) -> Summary {
        self.sync_disturbed(other, options, &|_| Ok(()))
    }

    fn sync_disturbed(
        &self,
        other: &Self,
        options: &Options,
        disturb: &(dyn Fn(&Request) -> Result<()> + Sync),
    ) -> Summary {
        let watch = Watch {
            progress: &|_, _| {},
            is_stopped: &AtomicBool::new(false),
        };
        let mut summary = Summary::default();
        let there = Disturbed(Local(&other.library), disturb);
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
    let mut secrets = Secrets::new(&copies);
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
    for step in 0..270 {
        let at = rng.random_range(0..3);
        if step == 150 {
            secrets.add_late_user(&copies);
        }
        if rng.random_ratio(1, 14) {
            secrets.edit(&copies, at, &mut rng);
            continue;
        }
        if rng.random_ratio(9, 10) {
            ledger.edit(&copies[at], &mut rng);
            continue;
        }
        let other = (at + rng.random_range(1..3)) % 3;
        let (options, requests) = match rng.random_range(0..6) {
            0 => (&partial, i32::MAX),
            1 => (&whole, rng.random_range(0..30)),
            _ => (&whole, i32::MAX),
        };
        let left = AtomicI32::new(requests);
        let unplug = |_: &Request| match left.fetch_sub(1, Ordering::Relaxed) {
            ..=0 => Err(Problem::Storage.of(Subject::Library, "unplugged")),
            _ => Ok(()),
        };
        let summary = copies[at].sync_disturbed(&copies[other], options, &unplug);
        reported.extend(summary.conflicts);
        secrets.assert_hidden(seed, &copies);
        if requests == i32::MAX {
            secrets.note_sync([at, other]);
        }
    }
    for (here, there) in [(0, 1), (1, 2), (2, 0), (0, 1), (1, 2)] {
        let summary = copies[here].sync_with(&copies[there], &whole);
        reported.extend(summary.conflicts);
    }

    let shown = copies.each_ref().map(|it| contents::shown(&it.library));
    for (at, copy) in copies.iter().enumerate() {
        let next = (at + 1) % 3;
        let differing = Vec::from_iter(shown[at].symmetric_difference(&shown[next]));
        assert!(differing.is_empty(), "seed {seed}: {differing:#?}");
        let again = copy.sync_with(&copies[next], &whole);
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
    secrets.verify(seed, &copies);
    let texts = copies.each_ref().map(|it| contents::texts(&it.library));
    ledger.verify(seed, &texts.concat(), &reported.concat());
}

#[test]
fn three_libraries_converge_and_lose_no_edit_without_a_report() {
    let seeds = std::env::var("POCKETBOORU_SYNC_SEEDS").unwrap_or_else(|_| "0..4".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    (first.parse().unwrap()..end.parse().unwrap()).for_each(trial);
}

#[test]
fn a_sync_ends_while_the_other_side_is_edited_without_a_pause() {
    let ([here, there], edits) = ([Copy::new(), Copy::new()], AtomicI32::new(0));
    let add_tag = |request: &Request| {
        if !matches!(request, Request::Capture) {
            return Ok(());
        }
        let number = edits.fetch_add(1, Ordering::Relaxed);
        assert!(number < 1000, "it would never end");
        let tag = TagEdit {
            names: Some(vec![format!("t{number}").parse()?]),
            ..TagEdit::default()
        };
        there.library.create_tag(&there.user, tag).map(drop)
    };
    let summary = here.sync_disturbed(&there, &Options::default(), &add_tag);
    assert!(summary.here.others > 0);
    here.sync_with(&there, &Options::default());
    assert_eq!(
        contents::shown(&here.library),
        contents::shown(&there.library)
    );
}
