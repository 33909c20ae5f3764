//! Creating a post as the booru APIs do, from a file and the values that come with it.

use super::annotate::time_taken;
use crate::{
    library::{Library, Outcome, PostEdit, posts::content::duplicate},
    model::{Actor, PostDetails, PostParts, Problem, Result, Subject},
    sidecar, store,
};

impl Library {
    /// Adds a post, or revives the one that had these bytes, with the given values.
    pub fn create_post(
        &self,
        actor: &Actor,
        mut values: PostEdit,
        anonymous: bool,
        parts: PostParts,
    ) -> Result<PostDetails> {
        self.require_upload(actor, anonymous)?;
        let content = values.content.take().ok_or_else(|| {
            let message = "A post needs a file. Send `content`, `contentToken` or `contentUrl`.";
            Problem::Missing.of(Subject::Content, message)
        })?;
        let (new_file, thumbnail) = (self.examine(content)?, values.take_thumbnail()?);
        // A duplicate is refused only after the commit, which mends its file.
        let uploader = Actor {
            user: actor.user.clone().filter(|_| !anonymous),
            ..actor.clone()
        };
        let created = self.write(&uploader, |edit| {
            let (name, modified) = (new_file.name(), new_file.modified());
            let (mut post, outcome) = edit.admit(new_file, true)?;
            if let Some(named) = name.as_ref().and_then(sidecar::date_in_name) {
                post.taken = time_taken(&post, &[named], false);
            }
            edit.add_file_name(post.id, outcome, name)?;
            post.modified = post.modified.or(modified);
            match outcome {
                Outcome::Added => {
                    // A Hydrus client may have tagged these bytes before they arrived.
                    let earlier = store::tag::names_on(edit.db, post.id)?;
                    values
                        .tags
                        .get_or_insert_default()
                        .extend(earlier.iter().filter_map(|it| it.parse().ok()));
                    // Likewise with URLs.
                    let urls = store::post::sources(edit.db, post.id)?;
                    if let Some(sources) = &mut values.sources {
                        let lacking: Vec<_> = urls
                            .into_iter()
                            .filter(|url| !sources.contains(url))
                            .collect();
                        sources.extend(lacking);
                    }
                }
                Outcome::Restored => {
                    values.tags.get_or_insert_default();
                    values.sources.get_or_insert_default();
                    values.description.get_or_insert_default();
                    values.relations.get_or_insert_default();
                    values.notes.get_or_insert_default();
                }
                _ => return Ok(Err(duplicate(post.id))),
            }
            edit.apply_to_post(&mut post, values, Some(thumbnail.flatten()))?;
            edit.finish_post(&post)?;
            edit.stack(post.id)?;
            Ok(Ok(post.id))
        })?;
        self.edited_post(actor, created?, parts)
    }
}
