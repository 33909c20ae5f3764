//! The index is held equal to a naive evaluator, over random edits and random queries.

mod edits;
mod naive;
mod parts;
mod queries;
mod shortcuts;

use std::{fs, path::PathBuf};

use rand::{RngExt, SeedableRng, rngs::StdRng};
use tempfile::TempDir;

use self::naive::Naive;
use super::*;
use crate::{
    model::{PostId, TagId, TagOrigin, Window},
    store::{Access, search::indexed, tagging},
};

struct Trial {
    rng: StdRng,
    store: Store,
    search: Search,
    folder: TempDir,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(folder.path(), Access::ReadWrite, false, &|_, _, _| {}).unwrap();
        store.write(edits::furnish).unwrap();
        Self {
            rng: StdRng::seed_from_u64(seed),
            search: Search::new(&store),
            store,
            folder,
        }
    }

    fn snapshot(&self) -> PathBuf {
        snapshot::file(&self.store.files).path()
    }

    fn edit(&mut self, count: usize) {
        let edits = |db: &Db| (0..count).try_for_each(|_| edits::random(db, &mut self.rng));
        self.store.write(edits).unwrap();
    }

    /// Lengthens the log by more than so many rows.
    fn churn(&self, rows: i64) {
        let sql = "WITH RECURSIVE n (i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n WHERE i < ?)
                   INSERT INTO change (post_id) SELECT 1 FROM n";
        self.store.write(|db| Ok(db.execute(sql, [rows])?)).unwrap();
    }

    fn restart(&mut self) {
        self.search = Search::new(&self.store);
    }

    /// As another process would, whether or not it is worth it.
    fn write_snapshot(&self) {
        let write = |view: &View| snapshot::write(&self.store.files, view.index);
        Search::new(&self.store).view(&self.store, write).unwrap();
    }

    /// Whether the index of a new process comes from the database, rather than from the snapshot.
    fn rebuilds(&mut self) -> bool {
        self.restart();
        self.compare(3);
        self.search.unsaved.load(Ordering::Relaxed)
    }

    fn log_length(&self) -> i64 {
        let length = |db: &Db| Ok(changes::head(db)?.row - changes::first_row(db)? + 1);
        self.store.read(length).unwrap()
    }

    fn compare(&mut self, queries: usize) {
        let compare = |view: &View| compare_all(view, &mut self.rng, queries);
        self.search.view(&self.store, compare).unwrap();
    }

    /// Puts every part in memory, so that it has to follow the edits to come.
    fn load_parts(&self) {
        let load = |view: &View| {
            indexed::ALL
                .iter()
                .try_for_each(|it| view.part(it.of(1)).map(drop))
        };
        self.search.view(&self.store, load).unwrap();
    }

    fn faults(&self) -> Vec<&'static str> {
        self.search
            .view(&self.store, |view| view.index_faults())
            .unwrap()
    }
}

fn first<T>(mut items: Vec<T>, count: usize) -> Vec<T> {
    items.truncate(count);
    items
}

fn compare_all(view: &View, rng: &mut StdRng, queries: usize) -> Result<()> {
    let naive = Naive::read(view.db)?;
    assert_eq!(view.post_count(), naive.posts.len() as u64);
    assert_eq!(view.disk_usage(), naive.disk_usage());
    for (&tag, (names, category)) in &naive.tags {
        let summary = view.tag(tag).unwrap();
        assert!(summary.names.iter().map(|it| &**it).eq(names));
        assert_eq!(*summary.category, *category);
        assert_eq!(summary.usages as usize, naive.having(tag).len());
        let mut siblings = naive.commonest(&naive.having(tag));
        siblings.retain(|&(other, _)| other != tag);
        assert_eq!(view.siblings(tag, 3)?, first(siblings, 3));
    }
    for _ in 0..queries {
        compare_one(view, &naive, rng)?;
    }
    Ok(())
}

fn compare_one(view: &View, naive: &Naive, rng: &mut StdRng) -> Result<()> {
    let query = queries::random(rng);
    let text = &query.text;
    let viewer = Searcher {
        zone: &jiff::tz::TimeZone::UTC,
        user: Some(edits::VIEWER),
        sees_file_names: true,
        sees_positions: true,
        left_out: None,
        sees_comments: true,
    };
    let expected = naive.search(&query, None);
    let window = Window {
        offset: rng.random_range(0..6) * rng.random_range(0..3),
        limit: [0, 1, 4, usize::MAX][rng.random_range(0..4)],
    };
    let page = view.posts(text, viewer, window)?;
    assert_eq!(page.total, expected.len() as u64, "{text}");
    let wanted = expected.iter().skip(window.offset).take(window.limit);
    assert_eq!(
        page.items,
        Vec::from_iter(wanted.copied()),
        "{text} {window:?}"
    );

    let commonest: Vec<(TagId, u32)> = first(naive.commonest(&expected), 4);
    let counted = view.commonest_tags(text, viewer, 4)?.into_iter();
    let stored = Vec::from_iter(counted.map(|(tag, stored, _)| (tag, stored)));
    assert_eq!(stored, commonest, "{text}");

    if !naive.posts.is_empty() {
        let post: PostId = naive.posts[rng.random_range(0..naive.posts.len())].post.id;
        let order = naive.search(&query, Some(post));
        let at = order.iter().position(|&it| it == post).unwrap();
        let neighbours = (order[..at].last().copied(), order.get(at + 1).copied());
        assert_eq!(
            view.around(text, viewer, post)?,
            neighbours,
            "{text} around {post}"
        );
    }
    Ok(())
}

#[test]
fn the_index_answers_as_a_naive_evaluator_does() {
    for seed in 0..4 {
        let mut trial = Trial::new(seed);
        trial.edit(150);
        trial.load_parts();
        for round in 0..30 {
            let count = trial.rng.random_range(1..25);
            trial.edit(count);
            match trial.rng.random_range(0..8) {
                0 => trial.restart(),
                1 => trial.write_snapshot(),
                2 => trial
                    .store
                    .write(|db| changes::prune(db, i64::MAX))
                    .unwrap(),
                3 => trial.search.save(&trial.store).unwrap(),
                _ => {}
            }
            trial.compare(12);
            if round % 10 == 9 {
                assert_eq!(trial.faults(), [""; 0], "seed {seed}");
                trial.load_parts();
            }
        }
    }
}

#[test]
fn many_matches_are_answered_as_a_naive_evaluator_does() {
    let mut trial = Trial::new(5);
    trial.edit(100);
    trial.compare(1);
    // Enough for one tag's list of posts to become a bitmap, in two containers.
    let add = |db: &Db| {
        let common = edits::add_tag(db, &mut trial.rng, "cat")?;
        (65_000..65_900).try_for_each(|id| {
            edits::add_post(db, &mut trial.rng, id)?;
            tagging::add(db, PostId(id), common, TagOrigin::Person).map(drop)
        })
    };
    trial.store.write(add).unwrap();
    trial.compare(20);
    trial.restart();
    trial.compare(20);
    trial.edit(100);
    trial.compare(20);
    assert_eq!(trial.faults(), [""; 0]);
}

#[test]
fn a_snapshot_is_used_and_then_brought_up_to_date() {
    let mut trial = Trial::new(6);
    trial.edit(100);
    assert!(trial.rebuilds());
    trial.search.save(&trial.store).unwrap();
    trial.edit(50);
    assert!(!trial.rebuilds());
    assert_eq!(trial.faults(), [""; 0]);
}

#[test]
fn a_slow_search_keeps_its_state_while_writes_and_later_searches_go_on() {
    let mut trial = Trial::new(12);
    trial.edit(200);
    trial.load_parts();
    let Trial {
        rng, store, search, ..
    } = &mut trial;
    let slow = |old: &View| {
        for _ in 0..5 {
            store.write(|db| (0..30).try_for_each(|_| edits::random(db, rng)))?;
            search.view(store, |new| compare_all(new, rng, 10))?;
            compare_all(old, rng, 10)?;
        }
        old.index_faults()
    };
    assert_eq!(search.view(store, slow).unwrap(), [""; 0]);
    assert_eq!(trial.faults(), [""; 0]);
}

#[test]
fn the_index_that_a_large_write_prepares_counts_only_once_that_commits() {
    let mut trial = Trial::new(13);
    trial.edit(100);
    trial.compare(1);
    for commits in [true, true, false, true, false, false] {
        let Trial {
            rng, store, search, ..
        } = &mut trial;
        let large = |db: &Db| {
            (0..40).try_for_each(|_| edits::random(db, rng))?;
            search.prepare(db, LARGE_WRITE + 1);
            search.view(store, |view| compare_all(view, rng, 3))?;
            assert_eq!(
                search.prepared.lock().as_ref().map(|it| it.position),
                Some(changes::head(db)?)
            );
            Ok(db.execute_batch(if commits { "" } else { "no statement" })?)
        };
        assert_eq!(store.write(large).is_ok(), commits);
        if trial.rng.random() {
            trial.edit(60);
            trial.compare(5);
            assert!(trial.search.prepared.lock().is_none() || !commits);
        }
    }
    assert_eq!(trial.faults(), [""; 0]);
}

#[test]
fn a_damaged_snapshot_is_made_again() {
    let mut trial = Trial::new(7);
    trial.edit(100);
    trial.write_snapshot();
    let good = fs::read(trial.snapshot()).unwrap();
    for round in 0..20 {
        let mut bad = good.clone();
        let at = trial.rng.random_range(0..good.len() >> (round % 10));
        if round % 4 == 0 {
            bad.truncate(at);
        } else {
            bad[at] ^= 1 << (round % 8);
        }
        fs::write(trial.snapshot(), bad).unwrap();
        trial.restart();
        trial.search.view(&trial.store, |_| Ok(())).unwrap();
        assert!(
            trial.search.unsaved.load(Ordering::Relaxed),
            "damage at {at}"
        );
    }
    trial.search.save(&trial.store).unwrap();
    assert!(!trial.rebuilds());
}

#[test]
fn the_snapshot_of_a_copy_that_went_its_own_way_is_not_used() {
    let mut trial = Trial::new(8);
    trial.edit(100);
    let mut copy = Trial::new(9);
    let database = copy.folder.path().join(Store::DATABASE);
    let back_up = |db: &Db| Ok(db.backup(rusqlite::MAIN_DB, database, None::<fn(_)>)?);
    trial.store.read(back_up).unwrap();
    trial.edit(5);
    trial.write_snapshot();
    copy.edit(50);
    fs::create_dir_all(copy.snapshot().parent().unwrap()).unwrap();
    fs::copy(trial.snapshot(), copy.snapshot()).unwrap();
    assert!(copy.rebuilds());
}

#[test]
fn saving_prunes_a_long_log() {
    let mut trial = Trial::new(10);
    trial.edit(50);
    trial.churn(2 * SLACK);
    trial.search.save(&trial.store).unwrap();
    assert_eq!(trial.log_length(), SLACK + 1);
    assert!(!trial.rebuilds());
}

#[test]
fn a_write_that_escapes_the_log_is_found() {
    let mut trial = Trial::new(11);
    trial.edit(100);
    assert_eq!(trial.faults(), [""; 0]);
    let unlogged = "DROP TRIGGER log_post_update; UPDATE post SET inbox = NOT inbox";
    trial
        .store
        .write(|db| Ok(db.execute_batch(unlogged)?))
        .unwrap();
    assert_eq!(trial.faults(), ["posts"]);
}
