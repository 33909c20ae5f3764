//! Rating services, and rating posts: in those, or as liked or disliked.

use crate::{
    library::{Library, names::label, privileges::signed_in},
    model::{
        Actor, FileRef, Privilege, Problem, RatingService, RatingServiceId, Result, Scale, Score,
        Service, Subject,
    },
    store::{self, Db},
};

impl Library {
    pub fn rating_services(&self, actor: &Actor) -> Result<Vec<RatingService>> {
        self.require(actor, Privilege::PostsView)?;
        self.store.read(store::rating::services)
    }

    pub fn create_rating_service(
        &self,
        actor: &Actor,
        name: &str,
        scale: Scale,
    ) -> Result<RatingService> {
        self.require(actor, Privilege::LibraryManage)?;
        let name = label(name, "a rating's name")?;
        if let Scale::Stars(most) = scale
            && !(1..=Scale::MOST_STARS).contains(&most)
        {
            let message = format!("A rating has from 1 to {} stars.", Scale::MOST_STARS);
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
        self.store.write(|db| {
            store::rating::free_name(db, &name)?;
            if Service::named(&name).is_some() || store::rating::service_named(db, &name)?.is_some()
            {
                let message = format!("There is a service `{name}` already. Choose another name.");
                return Err(Problem::Exists.of(Subject::Score, message));
            }
            store::rating::insert_service(db, rand::random(), &name, scale)
        })
    }

    /// Deletes a service with all of its ratings.
    pub fn delete_rating_service(&self, actor: &Actor, id: RatingServiceId) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        self.store
            .write(|db| store::rating::delete_service(db, existing(db, id)?.id))
    }

    /// `None` takes the rating away, which for a counter is the same as 0.
    pub fn rate(
        &self,
        actor: &Actor,
        files: &[FileRef],
        service: RatingServiceId,
        value: Option<i64>,
    ) -> Result<()> {
        self.require(actor, Privilege::PostsScore)?;
        self.write(actor, |edit| {
            let service = existing(edit.db, service)?;
            let value = value.map(|value| on_scale(&service, value)).transpose()?;
            let is_five_stars = store::rating::five_stars(edit.db)? == Some(service.id);
            let value = value.filter(|&value| value > 0 || service.scale != Scale::Counter);
            for post in edit.files_to_change(files)? {
                store::rating::set(edit.db, post.id, service.id, value)?;
                if is_five_stars {
                    edit.record_stars(&post, value.unwrap_or(0) as u8)?;
                }
            }
            Ok(())
        })
    }

    /// A like is the actor's favourite and a dislike their vote against, and each ends the other.
    /// A vote in favour goes only with a dislike, since Hydrus clients cannot see it.
    pub fn like(&self, actor: &Actor, files: &[FileRef], liked: Option<bool>) -> Result<()> {
        self.require(actor, Privilege::PostsFavorite)?;
        self.require(actor, Privilege::PostsScore)?;
        let user = signed_in(actor)?;
        self.write(actor, |edit| {
            for post in edit.find_or_insert_all(files)? {
                match liked {
                    Some(true) => store::reaction::add_favorite(edit.db, post.id, user, edit.now)?,
                    _ => store::reaction::remove_favorite(edit.db, post.id, user)?,
                }
                match liked {
                    Some(false) => store::reaction::set_score(edit.db, post.id, user, Score::Down)?,
                    _ => store::reaction::remove_vote_against(edit.db, post.id, user)?,
                }
            }
            Ok(())
        })
    }
}

fn existing(db: &Db, id: RatingServiceId) -> Result<RatingService> {
    store::rating::service(db, id)?.ok_or_else(|| {
        Problem::NotFound.of(Subject::Score, format!("There is no rating service {id}."))
    })
}

fn on_scale(service: &RatingService, value: i64) -> Result<u32> {
    let most = service.scale.max_stars().map_or(u32::MAX, u32::from);
    let valid = u32::try_from(value).ok().filter(|&value| value <= most);
    valid.ok_or_else(|| {
        let name = &service.name;
        let message = format!("{value} is no rating for `{name}`. Give one from 0 to {most}.");
        Problem::Invalid.of(Subject::Score, message)
    })
}
