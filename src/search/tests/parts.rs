//! The parts of the index: their files, their room in memory, and texts that are too long for it.

use super::*;
use crate::store::search::indexed::{DESCRIPTION, SOURCE};

impl Trial {
    /// With ids that are high enough for parts to get files.
    fn large(seed: u64) -> Self {
        let mut trial = Self::new(seed);
        trial.edit(300);
        trial.execute("DELETE FROM source");
        let add = |db: &Db| edits::add_post(db, &mut trial.rng, 70_000);
        trial.store.write(add).unwrap();
        trial.execute("INSERT INTO source VALUES (70000, 0, 'old')");
        trial
    }

    fn execute(&self, sql: &str) {
        self.store.write(|db| Ok(db.execute_batch(sql)?)).unwrap();
    }

    fn source(&self) -> String {
        let read = |view: &View| Ok(view.part(SOURCE)?.texts.least(70_000).unwrap().to_vec());
        String::from_utf8(self.search.view(&self.store, read).unwrap()).unwrap()
    }

    fn source_file(&self) -> PathBuf {
        self.store.files.path("cache/index-parts/source-0")
    }
}

/// After it, `old` can only come from memory or from a file.
const UNLOGGED: &str = "DROP TRIGGER log_source_update; UPDATE source SET line = 'new'";

#[test]
fn a_part_comes_from_its_file_unless_that_is_damaged() {
    let mut trial = Trial::large(1);
    assert_eq!(trial.source(), "old");
    trial.execute(UNLOGGED);
    trial.restart();
    assert_eq!(trial.source(), "old");
    trial.restart();
    assert_eq!(trial.faults(), ["SOURCE"]);

    let mut bytes = fs::read(trial.source_file()).unwrap();
    let at = bytes.windows(3).position(|it| it == b"old").unwrap();
    bytes[at] = b'a';
    fs::write(trial.source_file(), bytes).unwrap();
    trial.restart();
    assert_eq!(trial.source(), "new");
}

#[test]
fn saving_keeps_the_files_of_parts_within_reach_of_the_log_and_removes_others() {
    let mut trial = Trial::large(2);
    assert_eq!(trial.source(), "old");
    let stray = trial.source_file().with_extension("unfinished");
    fs::write(&stray, "").unwrap();
    trial.execute(UNLOGGED);
    trial.churn(2 * SLACK);
    trial.restart();
    trial.search.save(&trial.store).unwrap();
    trial.restart();
    assert_eq!(trial.source(), "old");
    assert!(!stray.exists());
}

#[test]
fn the_part_that_was_used_longest_ago_makes_room() {
    let trial = Trial::large(3);
    assert_eq!(trial.source(), "old");
    trial.execute(UNLOGGED);
    fs::remove_file(trial.source_file()).unwrap();
    assert_eq!(trial.source(), "old");
    trial.execute("INSERT INTO file_name VALUES (NULL, 70000, '', hex(zeroblob(3200000)), 0)");
    let load = |view: &View| view.part(indexed::FILE_NAME).map(drop);
    trial.search.view(&trial.store, load).unwrap();
    assert_eq!(trial.source(), "new");
}

#[test]
fn descriptions_that_are_too_long_for_memory_are_searched_and_sorted_alike() {
    let mut trial = Trial::large(4);
    trial.load_parts();
    trial.execute(
        "UPDATE post SET description = hex(zeroblob(6000)), state = 'trashed' WHERE id = 70000",
    );
    let is_too_large = |view: &View| Ok(view.part(DESCRIPTION)?.is_too_large);
    assert!(trial.search.view(&trial.store, is_too_large).unwrap());
    trial.compare(150);
}
