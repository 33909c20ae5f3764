//! Which posts of boorus the library's posts are, and their parents there.

use crate::{
    model::{PostId, Result, SitePost},
    store::{Db, db::sql::Sql},
};

/// Records it, and returns the parents and children that were not known to be the post's before.
pub fn add(db: &Db, post: PostId, site_post: &SitePost) -> Result<Vec<PostId>> {
    let (address, parent) = (&site_post.address, &site_post.parent);
    let sql = "SELECT EXISTS (SELECT 1 FROM site_post WHERE address = ? AND post_id = ?)";
    let was_known: bool = db.scalar(sql, (address, post))?;
    let sql = "INSERT OR IGNORE INTO site_post VALUES (?, coalesce(?, ''), ?)";
    if db.run(sql, (address, parent, post))? == 0 {
        return Ok(Vec::new());
    }
    // Format 1 kept a post's address only among its sources.
    let sql = "SELECT post_id FROM site_post WHERE address = ?1
               UNION SELECT post_id FROM source WHERE line = ?1
                   AND NOT EXISTS (SELECT 1 FROM site_post WHERE address = ?1)";
    let mut family = db.values(sql, [parent])?;
    if !was_known {
        let sql = "SELECT post_id FROM site_post WHERE parent = ? AND parent <> ''";
        family.extend(db.values::<PostId>(sql, [address])?);
    }
    family.retain(|&other| other != post);
    Ok(family)
}
