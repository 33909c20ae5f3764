//! What the web client shows around a post, beyond what the booru APIs say of it.

use std::{collections::BTreeSet, path::PathBuf, sync::Arc};

use super::replaced_files::{self, ReplacedFile};
use crate::{
    library::{CARD, Library, posts},
    model::{
        Actor, FileName, Format, LinkKind, PoolSummary, PostDetails, PostId, PostParts, PostState,
        Privilege, RatingService, RatingServiceId, Relationship, Result, Shot, TagId, TagSummary,
    },
    search::View,
    sidecar,
    store::{self, Db},
};

const MOST_ALTERNATES: usize = 100;

pub struct PostPage {
    /// With the parts of a card, and its notes.
    pub details: PostDetails,
    /// The name under which to save it.
    pub file_name: String,
    /// Empty unless the actor may see them.
    pub file_names: Vec<FileName>,
    /// Where its file lies in place, if the actor may know the server's folders.
    pub path: Option<PathBuf>,
    /// Without its position and town, unless the actor may see them.
    pub shot: Shot,
    /// How many posts a search for each stored tag finds.
    pub tag_counts: Vec<u64>,
    /// Without the stored tags.
    pub implied: Vec<Arc<TagSummary>>,
    /// Without the stored and the implied tags.
    pub suggested: Vec<Arc<TagSummary>>,
    pub places: Vec<Place>,
    /// The cards of the posts that were marked as other versions of it.
    pub alternates: Vec<PostDetails>,
    /// The cards of the posts that share its tile.
    pub companions: Vec<PostDetails>,
    /// Those that can be put back, if the actor may do that.
    pub replaced_files: Vec<ReplacedFile>,
    /// Every rating service, with the post's rating there.
    pub ratings: Vec<(RatingService, Option<u32>)>,
    pub stars_service: Option<RatingServiceId>,
}

/// Where a post is in a pool.
pub struct Place {
    pub pool: PoolSummary,
    /// From 1.
    pub position: usize,
    pub previous: Option<PostId>,
    pub next: Option<PostId>,
}

impl Library {
    pub fn post_page(&self, actor: &Actor, id: PostId) -> Result<PostPage> {
        self.require(actor, Privilege::PostsView)?;
        let parts = PostParts {
            notes: true,
            pools: self.allows(actor, Privilege::PoolsView),
            ..CARD
        };
        let details = self.post(actor, id, parts)?;
        let companions = self.view(actor, |view| {
            let pairs = view.companions(&[id], self.searcher(actor))?;
            posts::load(
                view,
                actor,
                &Vec::from_iter(pairs.iter().map(|it| it.1)),
                CARD,
            )
        })?;
        let stored: Vec<_> = details.tags.iter().map(|tag| tag.id).collect();
        let ((implied, suggested), alternates, replaced_files) = self.view(actor, |view| {
            let former = match self.allows(actor, Privilege::PostsEditContent) {
                true => store::content::former_of(view.db, id)?,
                false => Vec::new(),
            };
            Ok((
                related_tags(view, &stored)?,
                posts::load(view, actor, &alternates(view.db, id)?, CARD)?,
                replaced_files::load(view, actor, former)?,
            ))
        })?;
        let tag_counts = self.view(actor, |view| {
            Ok(stored.iter().map(|&tag| view.total_usages(tag)).collect())
        })?;
        self.read(actor, |db| {
            let content = posts::active(db, id)?.content;
            let path = match &content {
                Some(content) => self.locate_in_place(db, content)?,
                None => None,
            };
            let may_see_names = self.allows(actor, Privilege::PostsViewFileNames);
            let mut file_names = store::file_name::of_post(db, id)?;
            file_names.retain(|_| may_see_names);
            let present = path
                .as_ref()
                .and_then(|path| sidecar::file_name(path.file_name()?.as_ref()));
            let mut names = Vec::from_iter(present);
            names.extend(store::file_name::of_present_file(db, id)?);
            names.retain(|_| may_see_names);
            let shot = content
                .as_ref()
                .map(|it| store::content_detail::shot(db, it.id));
            let mut shot = shot.transpose()?.unwrap_or_default();
            if !self.allows(actor, Privilege::PostsViewPosition) {
                (shot.position, shot.town) = (None, None);
            }
            Ok(PostPage {
                shot,
                file_name: download_name(id, content.map(|it| it.media.format), &names),
                file_names,
                path: path.filter(|_| self.allows(actor, Privilege::LibraryManage)),
                tag_counts,
                implied,
                suggested,
                alternates,
                companions,
                replaced_files,
                places: places(db, id, &details.pools)?,
                ratings: ratings(db, id)?,
                stars_service: store::rating::five_stars(db)?,
                details,
            })
        })
    }
}

type Tags = Vec<Arc<TagSummary>>;

/// The implied tags, and the suggested ones.
fn related_tags(view: &View, stored: &[TagId]) -> Result<(Tags, Tags)> {
    let implied = BTreeSet::from_iter(view.implied(stored));
    let links = store::tag::links(view.db, stored)?.into_iter();
    let suggested = links
        .filter_map(|(_, kind, other)| (kind == LinkKind::Suggestion).then_some(other))
        .filter(|tag| !stored.contains(tag) && !implied.contains(tag))
        .collect();
    let summaries = |ids: BTreeSet<TagId>| {
        let mut tags: Tags = ids.iter().filter_map(|&id| view.tag(id).cloned()).collect();
        TagSummary::sort(&mut tags);
        tags
    };
    Ok((summaries(implied), summaries(suggested)))
}

fn alternates(db: &Db, post: PostId) -> Result<Vec<PostId>> {
    let king = store::duplicates::king(db, post)?;
    let found = store::duplicates::relatives(db, king, Relationship::Alternate)?;
    let ids = Vec::from_iter(found.into_iter().map(|(_, id)| id));
    let mut active = store::post_lists::in_state(db, &ids, PostState::Active)?;
    active.truncate(MOST_ALTERNATES);
    Ok(active)
}

fn places(db: &Db, post: PostId, pools: &[PoolSummary]) -> Result<Vec<Place>> {
    let mut places = Vec::new();
    for pool in pools {
        let members = store::pool::post_ids(db, pool.id)?;
        if let Some(at) = members.iter().position(|&member| member == post) {
            places.push(Place {
                pool: pool.clone(),
                position: at + 1,
                previous: members[..at].last().copied(),
                next: members.get(at + 1).copied(),
            });
        }
    }
    Ok(places)
}

fn ratings(db: &Db, post: PostId) -> Result<Vec<(RatingService, Option<u32>)>> {
    let given = store::rating::of_posts(db, &[post])?;
    let rated = store::rating::services(db)?.into_iter().map(|service| {
        let rating = given.iter().find(|&&(_, id, _)| id == service.id);
        (service, rating.map(|&(.., value)| value))
    });
    Ok(rated.collect())
}

/// It always has an ending, by which other programs know what it is.
pub(super) fn download_name(id: PostId, format: Option<Format>, names: &[FileName]) -> String {
    let Some(format) = format else {
        return id.to_string();
    };
    match FileName::best(names, format) {
        Some(best) => best.name_with_ending(format),
        None => format!("{id}.{format}"),
    }
}
