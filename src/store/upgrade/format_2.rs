//! From format 1 to format 2.

use super::{UpgradeProgress, run_script};
use crate::{
    model::{FileName, PostId, Result, without_passwords},
    sidecar::decode_name,
    store::{Db, db::sql::Sql, rating, search::words},
};

pub fn run(db: &Db, progress: UpgradeProgress) -> Result<()> {
    run_script(db, include_str!("format_2.sql"), progress)?;
    rating::add_first_service(db)?;
    remove_credentials(db)?;
    recover_file_names(db, progress)?;
    words::rebuild(db, progress)
}

/// Format 1 kept a download's whole URL as the source, and so in the history.
fn remove_credentials(db: &Db) -> Result<()> {
    let sql = "SELECT DISTINCT line FROM source WHERE line LIKE '%://%@%'";
    for line in db.values::<String>(sql, [])? {
        db.run(
            "UPDATE source SET line = ? WHERE line = ?",
            (without_passwords(&line), &line),
        )?;
    }
    let sql = "SELECT id FROM snapshot WHERE resource = 'post' AND data LIKE '%://%@%'";
    for id in db.values::<i64>(sql, [])? {
        let data: String = db.scalar("SELECT data FROM snapshot WHERE id = ?", [id])?;
        db.run(
            "UPDATE snapshot SET data = ? WHERE id = ?",
            (without_passwords(&data), id),
        )?;
    }
    Ok(())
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
        let insert = "INSERT OR IGNORE INTO file_name (post_id, folder, name, content_id)
                      SELECT id, ?2, ?3, content_id FROM post WHERE id = ?1";
        db.run(insert, (post, folder, name)).map(drop)
    })
}
