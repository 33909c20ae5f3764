//! The library, backup and export of format 1 in tests/fixtures/format-1.

use std::{
    fs,
    path::{MAIN_SEPARATOR, Path},
    time::{Duration, SystemTime},
};

use super::Site;

impl Site {
    /// The library is the data folder, and `photos`, `backup` and `export` lie beside it.
    pub fn copy_format_1(&self) {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
        for entry in walkdir::WalkDir::new(&root)
            .into_iter()
            .flatten()
            .filter(|it| it.file_type().is_file())
        {
            let name = entry.path().strip_prefix(&root).unwrap().to_str().unwrap();
            let copy = self.write(
                &name
                    .replace(MAIN_SEPARATOR, "/")
                    .replacen("library/", "data/", 1),
                fs::read(entry.path()).unwrap(),
            );
            // The time that the files in place had, which git does not keep.
            let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_600_000_000);
            fs::File::options()
                .write(true)
                .open(copy)
                .unwrap()
                .set_modified(time)
                .unwrap();
        }
    }
}
