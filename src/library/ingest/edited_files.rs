//! What becomes of a post when its file in place holds new bytes.

use crate::{
    library::{
        Arrival, Edit,
        posts::{self, content::follow_content},
    },
    model::{ContentId, HashKind, PostId, PostState, Result, Sha256, Spot, Time},
    store::{self, folder::Holder},
};

/// What happens to a post when the file that it stands for holds new bytes.
pub enum Succession {
    /// The post has taken them.
    Kept,
    /// They are a post of their own, which starts with the tags of this one, if any.
    Parted(Box<Arrival>, Option<PostId>),
}

impl Edit<'_> {
    /// Decides what the new bytes at `spot` are to the post of the `old` ones.
    ///
    /// The post takes them, unless its old bytes are still somewhere, an editor's backup aside.
    /// Then they are a new post. It inherits the tags if the file was edited, but not if the old
    /// file was moved away, which keeps its time, and another was put in its place.
    pub fn succeed(
        &mut self,
        spot: &Spot,
        old: ContentId,
        arrival: Arrival,
        scan_began: Time,
    ) -> Result<Succession> {
        let post_of =
            |sha256: &Sha256| store::content::post_with_hash(self.db, HashKind::Sha256, sha256);
        let Some(content) = store::content::get(self.db, old)? else {
            return Ok(Succession::Parted(Box::new(arrival), None));
        };
        let post = post_of(&content.hashes.sha256)?
            .map(|id| posts::existing(self.db, id))
            .transpose()?;
        let Some(post) = post.filter(|post| post.state.has_bytes()) else {
            return Ok(Succession::Parted(Box::new(arrival), None));
        };
        let (here, others): (Vec<Holder>, _) = store::folder::holders(self.db, old)?
            .into_iter()
            .partition(|it| it.spot == *spot);
        let mut copies = Vec::new();
        for other in others {
            let is_there =
                self.library.look_at(self.db, &other.spot)?.1 == Some(other.file.sighting.stamp);
            if is_there && !is_backup(&other.spot, spot) {
                copies.push(other);
            }
        }
        let is_taken = post_of(&arrival.hashes.sha256)?.is_some();
        if content.stored || is_taken || !copies.is_empty() {
            let was_moved = here.iter().any(|Holder { file, .. }| {
                let is_it = |copy: &Holder| {
                    copy.since >= scan_began && copy.file.sighting.stamp == file.sighting.stamp
                };
                file.missing || copies.iter().any(is_it)
            });
            let heir_to = Some(post.id).filter(|_| post.state == PostState::Active && !was_moved);
            return Ok(Succession::Parted(Box::new(arrival), heir_to));
        }
        let id = post.id;
        self.change_post(post, |edit, post| {
            follow_content(post, &arrival.media);
            let new = edit.keep(arrival)?;
            store::post::set_content(edit.db, id, new)
        })?;
        store::folder::drop_holders(self.db, old)?;
        store::content::release(self.db, &content)?;
        Ok(Succession::Kept)
    }
}

/// Whether a file is named as editors name the old version of another: `a.jpg~`, `a.jpg_original`.
fn is_backup(copy: &Spot, of: &Spot) -> bool {
    copy.name.len() > of.name.len()
        && copy
            .name
            .as_encoded_bytes()
            .starts_with(of.name.as_encoded_bytes())
}
