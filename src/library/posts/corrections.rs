//! Setting one value of a post: its safety, its turn, its time taken or its stars. Like
//! [`Edit::retag`], these read nothing else of the post for the history.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::json;

use crate::{
    library::Edit,
    model::{Change, Difference, Post, PostId, Resource, Result, Safety, Taken, Turn},
    sidecar,
    store::{self, Db},
};

impl Edit<'_> {
    pub fn set_safety(&self, post: &mut Post, safety: Safety) -> Result<()> {
        self.record_value(post.id, "safety", [post.safety, safety])?;
        post.safety = safety;
        self.save_edited(post)
    }

    pub fn set_turn(&self, post: &mut Post, turn: Turn) -> Result<()> {
        self.record_value(post.id, "turn", [post.turn, turn].map(Turn::unless_none))?;
        post.turn = turn;
        self.save_edited(post)
    }

    /// The history has only corrections, and null for a time that was read from a file.
    pub fn set_taken(&self, post: &mut Post, taken: Option<Taken>) -> Result<()> {
        let texts = [post.taken, taken].map(|it| it.and_then(Taken::as_correction));
        self.record_value(post.id, "taken", texts)?;
        post.taken = taken;
        self.save_edited(post)
    }

    /// With 0, the post has no rating.
    pub fn set_stars(&self, post: &Post, stars: u8) -> Result<()> {
        let service = store::rating::ensure_five_stars(self.db)?;
        store::rating::set(
            self.db,
            post.id,
            service,
            (stars > 0).then_some(stars.into()),
        )?;
        self.record_stars(post, stars)
    }

    /// A rating is no edit, so the post keeps its version.
    pub fn record_stars(&self, post: &Post, stars: u8) -> Result<()> {
        let values = [post.stars, stars].map(|it| (it > 0).then_some(it));
        self.record_value(post.id, "stars", values)
    }

    pub(super) fn record_value(
        &self,
        id: PostId,
        property: &str,
        values: [impl Serialize; 2],
    ) -> Result<()> {
        let [old_value, new_value] = values.map(|it| json!(it));
        if old_value == new_value {
            return Ok(());
        }
        let difference = Difference::Primitive {
            old_value,
            new_value,
        };
        let differences = BTreeMap::from([(property.to_owned(), difference)]);
        self.record(Resource::Post, id, Change::Modified(differences))
    }

    pub(super) fn save_edited(&self, post: &Post) -> Result<()> {
        store::post::update(self.db, post)?;
        store::revision::bump(self.db, post.id, self.now)
    }
}

/// The time taken as a post's file and its names give it.
pub fn taken_by_file(db: &Db, post: &Post) -> Result<Option<Taken>> {
    let names = store::file_name::of_post(db, post.id)?;
    let in_header = post.content.as_ref().and_then(|it| it.media.taken);
    let in_names = names.iter().filter_map(sidecar::date_in_name);
    Ok(Taken::best(&Vec::from_iter(
        in_header.into_iter().chain(in_names),
    )))
}
