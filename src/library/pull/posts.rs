//! Saving pulled posts, with all that hangs on them.

use super::{Origin, Saved, Times};
use crate::{
    library::{Edit, Existing, Library, NewFile, Outcome, ingest::changed_meanwhile, posts},
    model::{
        Actor, Annotations, Canvas, Error, Flag, HashKind, Post, PostId, PostState, Problem,
        RatingServiceId, Result, Score, Spelling, Subject, TagId, TagOrigin, Time, UserName,
        Viewing,
    },
    store::{self, pulled::Pulled},
};

pub enum RemoteFile {
    Fetched(Box<NewFile>),
    /// This post has the bytes already.
    InPost(PostId),
}

/// All that another server says of a post, but for its file.
#[derive(Debug, Default)]
pub struct RemotePost {
    pub id: u64,
    pub times: Times,
    pub uploader: Option<UserName>,
    pub annotations: Annotations,
    pub spellings: Vec<Spelling>,
    /// `None` leaves those that follow from the file.
    pub flags: Option<Vec<Flag>>,
    /// A small JPEG.
    pub thumbnail: Option<Vec<u8>>,
    /// By their numbers there.
    pub relations: Vec<u64>,
    pub comments: Vec<RemoteComment>,
    pub favorites: Vec<UserName>,
    pub vote: Option<(UserName, Score)>,
    pub featured: Option<Time>,
    pub inbox: bool,
    pub archived: Option<Time>,
    pub modified: Option<Time>,
    pub site_times: Vec<(String, Time)>,
    pub ratings: Vec<(RatingServiceId, u32)>,
    pub viewings: Vec<(Canvas, Viewing)>,
}

#[derive(Debug)]
pub struct RemoteComment {
    pub author: Option<UserName>,
    pub text: String,
    pub times: Times,
    pub vote: Option<(UserName, Score)>,
}

impl Library {
    /// What the library has of a server's post, unless it needs the file, and whether that is all
    /// that the server says of it. `stamp` is a digest of that.
    pub fn look_up_pulled(
        &self,
        origin: &Origin,
        remote_id: u64,
        stamp: [u8; 32],
        hash: (HashKind, &[u8]),
    ) -> Result<Option<(Existing, bool)>> {
        let (post, is_unchanged) = self.store.read(|db| {
            let pulled =
                store::pulled::find(db, &origin.address, remote_id)?.filter(|it| it.stamp == stamp);
            let id = match &pulled {
                Some(pulled) => Some(pulled.post),
                None => store::content::post_with_hash(db, hash.0, hash.1)?,
            };
            Ok((
                id.map(|id| posts::existing(db, id)).transpose()?,
                pulled.is_some(),
            ))
        })?;
        let Some(post) = post else {
            return Ok(None);
        };
        let lies_in_place = post
            .content
            .as_ref()
            .is_some_and(|content| !content.stored && self.original(content).is_ok());
        let existing = self.look_up(&post.sha256)?;
        let existing = existing
            .filter(|it| it.outcome == Outcome::Unwanted || it.has_original || lies_in_place);
        Ok(existing.map(|it| (it, is_unchanged)))
    }

    /// Saves posts in order and in one transaction. Bytes that were thrown out here stay out.
    pub fn save_pulled_posts(
        &self,
        actor: &Actor,
        origin: &Origin,
        posts: Vec<(&RemotePost, [u8; 32], RemoteFile)>,
    ) -> Result<Vec<Result<Saved>>> {
        self.save_pulled(actor, |edit| {
            let save_pulled =
                |(post, stamp, file)| edit.save_pulled_post(origin, post, stamp, file);
            posts.into_iter().map(save_pulled).collect()
        })
    }
}

/// Why a post that was thrown out here is not taken again.
pub fn unwanted(id: PostId) -> Error {
    let message =
        format!("It was deleted here, as post {id}. Restore or upload it to have it back.");
    Problem::Unsupported.of(Subject::Post, message)
}

impl Edit<'_> {
    /// The inner error costs this post alone.
    fn save_pulled_post(
        &mut self,
        origin: &Origin,
        remote: &RemotePost,
        stamp: [u8; 32],
        file: RemoteFile,
    ) -> Result<Result<Saved>> {
        let earlier = store::pulled::find(self.db, &origin.address, remote.id)?;
        // A post that is as the last pull left it goes on following its origin. The time of creation
        // tells it from another library's post of that number, served at the same address.
        let is_same = |post: &Post| Some(post.revision.created) == remote.times.created;
        let follower = match earlier {
            Some(Pulled { post, version, .. }) => Some(posts::existing(self.db, post)?)
                .filter(|it| it.state == PostState::Active && Some(it.revision.number) == version)
                .filter(is_same),
            None => None,
        };
        let ((post, outcome), replacement) = match (file, &follower) {
            (RemoteFile::InPost(id), _) => {
                ((posts::existing(self.db, id)?, Outcome::Duplicate), None)
            }
            (RemoteFile::Fetched(new_file), Some(post)) if self.is_unknown(&new_file)? => {
                ((post.clone(), Outcome::Duplicate), Some(*new_file))
            }
            (RemoteFile::Fetched(new_file), _) => (
                self.admit_as(*new_file, origin.kept_number(remote.id).map(PostId))?,
                None,
            ),
        };
        let mut saved = Saved::default();
        let id = post.id;
        let follows = match outcome {
            Outcome::Unwanted => return Ok(Err(unwanted(id))),
            Outcome::Added | Outcome::Restored => {
                saved = self.fill_new_post(origin, post, remote)?;
                true
            }
            _ if post.state != PostState::Active => return Ok(Err(changed_meanwhile())),
            Outcome::Duplicate | Outcome::Edited => {
                let follows = follower.is_some_and(|it| it.id == id);
                self.change_post(post, |edit, post| {
                    if let Some(new_file) = replacement {
                        edit.replace_content(post, new_file)?;
                    }
                    saved.left_out = edit.describe_post(origin, post, remote, follows)?;
                    Ok(())
                })?;
                follows
            }
        };
        self.save_pulled_reactions(id, remote)?;
        let version = follows.then_some(posts::existing(self.db, id)?.revision.number);
        store::pulled::save(
            self.db,
            &origin.address,
            remote.id,
            &Pulled {
                post: id,
                stamp,
                version,
            },
        )?;
        Ok(Ok(saved))
    }

    fn is_unknown(&self, new_file: &NewFile) -> Result<bool> {
        let sha256 = &new_file.hashes.sha256;
        Ok(
            store::content::post_with_hash(self.db, HashKind::Sha256, sha256)?.is_none()
                && store::content::former_owner(self.db, sha256)?.is_none(),
        )
    }

    /// Admits bytes under a number, if they need a new post and no post has that number.
    fn admit_as(&mut self, new_file: NewFile, number: Option<PostId>) -> Result<(Post, Outcome)> {
        if let Some(number) = number
            && self.is_unknown(&new_file)?
            && store::post::find(self.db, number)?.is_none()
        {
            let content = store::content::find_or_insert(self.db, &new_file.hashes.sha256)?;
            store::post::insert(self.db, Some(number), content, PostState::Known, self.now)?;
        }
        self.admit(new_file, false)
    }

    fn fill_new_post(&self, origin: &Origin, mut post: Post, remote: &RemotePost) -> Result<Saved> {
        let mut left_out = self.describe_post(origin, &mut post, remote, true)?;
        if origin.keeps_numbers && u64::from(post.id.0) != remote.id {
            let message = format!(
                "It could not keep its number, and is post {} here.",
                post.id
            );
            left_out.push(Problem::Unsupported.of(Subject::Post, message));
        }
        if let Some(name) = &remote.uploader {
            post.uploader = store::user::find(self.db, name.as_ref())?.map(|user| user.summary());
        }
        self.finish_post(&post)?;
        self.backdate(post.id, remote.times)?;
        Ok(Saved {
            is_new: true,
            left_out,
        })
    }

    /// Adds to the post's lists. Its single values are replaced only if it `follows` its origin.
    fn describe_post(
        &self,
        origin: &Origin,
        post: &mut Post,
        remote: &RemotePost,
        follows: bool,
    ) -> Result<Vec<Error>> {
        let safety = post.safety;
        let left_out = self.annotate(post, &remote.annotations, TagOrigin::Import, follows)?;
        for spelling in &remote.spellings {
            // One that cannot be a tag was reported when the tags were saved.
            match self.tag_with_exact_spelling(spelling) {
                Err(error) if error.problem == Problem::Invalid => {}
                tag => {
                    let tag = tag?;
                    self.write_namespaces(post.id, &[(tag, spelling)])?;
                    self.add_pulled_tag(post, tag)?;
                }
            }
        }
        // A relation is made when the second of its posts arrives.
        for &other in &remote.relations {
            if let Some(other) = self
                .pulled_post(origin, other)?
                .filter(|&other| other != post.id)
            {
                store::post::relate(self.db, post.id, other)?;
            }
        }
        if remote.thumbnail.is_some() && (follows || post.custom_thumbnail.is_none()) {
            store::post::set_custom_thumbnail(self.db, post.id, remote.thumbnail.as_deref())?;
        }
        post.modified = post.modified.or(remote.modified);
        if !follows {
            post.safety = safety;
            return Ok(left_out);
        }
        if let Some(description) = &remote.annotations.description {
            post.description.clone_from(description);
        }
        if let Some(flags) = &remote.flags {
            post.flags.clone_from(flags);
        }
        // What was archived here does not return to the inbox.
        if post.inbox && !remote.inbox {
            (post.inbox, post.archived) = (false, remote.archived);
        }
        Ok(left_out)
    }

    fn add_pulled_tag(&self, post: &Post, tag: TagId) -> Result<()> {
        let name = store::names::of(self.db, tag)?.swap_remove(0);
        if !store::tagging::was_removed(self.db, post.id, post.revision.created, &name)? {
            store::tagging::add(self.db, post.id, tag, TagOrigin::Import)?;
        }
        Ok(())
    }

    fn save_pulled_reactions(&self, id: PostId, remote: &RemotePost) -> Result<()> {
        let voter = |vote: &Option<(UserName, Score)>| -> Result<_> {
            let (name, score) = vote.as_ref().map(|(name, score)| (name, *score)).unzip();
            Ok(self.user_named(name)?.zip(score))
        };
        let present = store::comment::of_posts(self.db, &[id], None)?;
        for comment in &remote.comments {
            let author = self.user_named(comment.author.as_ref())?;
            let same = present.iter().find(|it| match comment.times.created {
                Some(time) => {
                    it.revision.created == time && it.author.as_ref().map(|user| user.id) == author
                }
                None => it.text == comment.text,
            });
            let comment_id = match same {
                Some(same) => same.id,
                None => {
                    let new = store::comment::insert(self.db, id, author, &comment.text, self.now)?;
                    self.backdate(new, comment.times)?;
                    new
                }
            };
            if let Some((user, score)) = voter(&comment.vote)? {
                store::comment::set_score(self.db, comment_id, user, score)?;
            }
        }
        for name in &remote.favorites {
            if let Some(user) = self.user_named(Some(name))? {
                store::reaction::add_favorite(
                    self.db,
                    id,
                    user,
                    remote.times.created.unwrap_or(self.now),
                )?;
            }
        }
        if let Some((user, score)) = voter(&remote.vote)? {
            store::reaction::set_score(self.db, id, user, score)?;
        }
        if let Some(time) = remote.featured
            && store::reaction::current_feature(self.db)?.is_none()
        {
            store::reaction::add_feature(self.db, id, None, time)?;
        }
        self.save_pulled_statistics(id, remote)
    }

    /// Ratings, views and the times that sites give, where the post has none of its own.
    fn save_pulled_statistics(&self, id: PostId, remote: &RemotePost) -> Result<()> {
        let rated = store::rating::of_posts(self.db, &[id])?;
        for &(service, value) in &remote.ratings {
            if rated.iter().all(|&(_, own, _)| own != service) {
                store::rating::set(self.db, id, service, Some(value))?;
            }
        }
        for &(canvas, viewing) in &remote.viewings {
            if store::file_record::viewing(self.db, id, canvas)?
                .is_none_or(|own| own.views < viewing.views)
            {
                store::file_record::set_viewing(self.db, id, canvas, viewing)?;
            }
        }
        let dated = store::file_record::site_times(self.db, &[id])?;
        for (domain, time) in &remote.site_times {
            if dated.iter().all(|(_, own, _)| own != domain) {
                store::file_record::set_site_time(self.db, id, domain, Some(*time))?;
            }
        }
        Ok(())
    }

    /// The active post that one of the origin's became.
    pub fn pulled_post(&self, origin: &Origin, remote_id: u64) -> Result<Option<PostId>> {
        let post = store::pulled::find(self.db, &origin.address, remote_id)?.map(|it| it.post);
        let inactive = store::post::first_inactive(self.db, post.as_slice())?;
        Ok(post.filter(|_| inactive.is_none()))
    }
}
