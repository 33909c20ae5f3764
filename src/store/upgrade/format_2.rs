//! From format 1 to format 2.

use super::{UpgradeProgress, run_script};
use crate::{
    model::{FileName, PostId, Result},
    sidecar::decode_name,
    store::{Db, db::sql::Sql},
};

pub fn run(db: &Db, progress: UpgradeProgress) -> Result<()> {
    run_script(db, include_str!("format_2.sql"), progress)?;
    recover_file_names(db, progress)
}

/// Format 1 kept names only for files in place, and as bytes in any encoding.
fn recover_file_names(db: &Db, progress: UpgradeProgress) -> Result<()> {
    const FILES: &str = "FROM folder_file f CROSS JOIN post p ON p.content_id = f.content_id";
    let (mut done, total) = (0, db.scalar(&format!("SELECT count(*) {FILES}"), [])?);
    let sql = format!(
        "SELECT p.id, directory, name {FILES} ORDER BY p.id, missing, since, directory, name"
    );
    db.each(&sql, [], |columns| {
        progress("Recovering file names", done, total);
        done += 1;
        let (post, directory, name): (PostId, Vec<u8>, Vec<u8>) =
            (columns.take()?, columns.take()?, columns.take()?);
        let parts = directory.split(|&byte| byte == b'/').chain([&name[..]]);
        let Some(FileName { folder, name }) = FileName::from_parts(parts.map(decode_name)) else {
            return Ok(());
        };
        let insert = "INSERT OR IGNORE INTO file_name (post_id, folder, name) VALUES (?, ?, ?)";
        db.run(insert, (post, folder, name)).map(drop)
    })
}
