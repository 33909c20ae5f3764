//! Rows that remember which post each post of another server became.

use crate::{
    model::{PostId, Result},
    store::{Db, db::sql::Sql},
};

pub struct Pulled {
    pub post: PostId,
    /// A digest of what the other server said of it.
    pub stamp: [u8; 32],
    /// The post's version afterwards, if a pull made it and no one has edited it between pulls.
    pub version: Option<u32>,
}

pub fn find(db: &Db, origin: &str, remote_id: u64) -> Result<Option<Pulled>> {
    db.row(
        "SELECT post_id, stamp, version FROM pulled WHERE origin = ? AND remote_id = ?",
        (origin, remote_id),
        |columns| {
            Ok(Pulled {
                post: columns.take()?,
                stamp: columns.take()?,
                version: columns.take()?,
            })
        },
    )
}

pub fn save(db: &Db, origin: &str, remote_id: u64, pulled: &Pulled) -> Result<()> {
    db.run(
        "INSERT OR REPLACE INTO pulled VALUES (?, ?, ?, ?, ?)",
        (origin, remote_id, pulled.post, pulled.stamp, pulled.version),
    )
    .map(drop)
}
