//! Albums, notes, stars and favourites from files. Each reaches a post once, so that no later
//! reading brings back what a person took away.

use crate::{
    library::{Edit, posts},
    model::{Extra, PoolPlace, Post, PostId, PostParts, Privilege, Result},
    store::{self, given_extra},
};

impl Edit<'_> {
    pub(super) fn give(&self, post: &Post, extra: &Extra) -> Result<()> {
        let privileges: &[Privilege] = match extra {
            Extra::Album(_) => &[Privilege::PoolsCreate, Privilege::PoolsEditPosts],
            Extra::Note(_) => &[],
            Extra::Stars(_) => &[Privilege::PostsScore],
            Extra::Favorite => &[Privilege::PostsFavorite],
        };
        let is_allowed = privileges.iter().all(|&it| self.allows(it));
        if !is_allowed || !given_extra::add(self.db, post.id, extra)? {
            return Ok(());
        }
        match extra {
            Extra::Album(name) => {
                let place = PoolPlace {
                    name: name.clone(),
                    category: None,
                    position: None,
                };
                self.place_in_pool(post, &place)
            }
            Extra::Note(note) => {
                let parts = PostParts {
                    notes: true,
                    ..PostParts::default()
                };
                let present = posts::stored_details(self.db, post.id, parts)?.named_notes;
                if present.iter().any(|it| it.name == note.name) {
                    return Ok(());
                }
                store::post::set_named_note(self.db, post.id, note)
            }
            Extra::Stars(stars) => self.give_stars(post.id, (*stars).into()),
            Extra::Favorite => self.give_favorite(post.id),
        }
    }

    /// They replace the stars that a file gave before, but not a person's, nor their removal.
    fn give_stars(&self, post: PostId, stars: u32) -> Result<()> {
        let service = store::rating::ensure_five_stars(self.db)?;
        let given = given_extra::stars(self.db, post)?;
        let ratings = store::rating::of_posts(self.db, &[post])?;
        let is_untouched = match ratings.iter().find(|&&(_, of, _)| of == service) {
            Some((.., present)) => given.contains(present),
            None => given == [stars],
        };
        if is_untouched {
            store::rating::set(self.db, post, service, Some(stars))?;
        }
        Ok(())
    }

    fn give_favorite(&self, post: PostId) -> Result<()> {
        let user = match self.actor.user_id() {
            Some(user) => Some(user),
            None if self.allows(Privilege::LibraryManage) => {
                given_extra::first_administrator(self.db)?
            }
            None => return Ok(()),
        };
        match user {
            Some(user) => store::reaction::add_favorite(self.db, post, user, self.now),
            None => given_extra::keep_favorite_waiting(self.db, post),
        }
    }
}
