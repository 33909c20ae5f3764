//! Posts in the form in which another library can take them in.

use std::{
    collections::{HashMap, HashSet, hash_map::Entry},
    path::PathBuf,
    sync::Arc,
};

use crate::{
    library::{Library, PostFile, Served},
    media::{self, Source},
    model::{
        Actor, Annotations, CategoryKind, CategoryName, Content, Extra, FileName, ForeignTag,
        LinkKind, PoolId, PoolPlace, Post, PostDetails, PostId, PostParts, Privilege, Result,
        TagId, TagSummary, Time,
    },
    search::View,
    sidecar,
    store::{self, Db},
};

pub struct ExportedPost {
    pub id: PostId,
    pub content: Content,
    /// Where its bytes are, or why they cannot be had.
    pub original: Result<PathBuf>,
    /// What its file is called, if it has a name.
    pub name: Option<FileName>,
    pub modified: Time,
    pub tags: Vec<Arc<TagSummary>>,
    pub annotations: Annotations,
}

/// For each pool that has been met, the places of its posts.
type Places = HashMap<PoolId, HashMap<PostId, u32>>;

impl Library {
    /// A post's file, to be sent to another server.
    pub fn file_to_push(&self, actor: &Actor, post: &Post, file: PostFile) -> Result<Served> {
        self.require(actor, Privilege::LibraryManage)?;
        self.serve(post, file)
    }

    /// Every post that matches, with all that is said about it.
    pub fn each_to_export(
        &self,
        actor: &Actor,
        query: &str,
        mut visit: impl FnMut(ExportedPost) -> Result<()>,
    ) -> Result<()> {
        self.require(actor, Privilege::LibraryManage)?;
        let parts = PostParts {
            tags: true,
            sources: true,
            notes: true,
            pools: true,
            ..PostParts::default()
        };
        let mut places = Places::new();
        self.each_post(actor, query, parts, |batch| {
            for details in batch {
                let mut annotations =
                    self.view(actor, |view| annotations(view, &details, &mut places))?;
                let PostDetails { post, tags, .. } = details;
                if let Some(content) = post.content {
                    let name = self.store.read(|db| present_name(db, post.id, &content))?;
                    // The library that imports it calls it by the first.
                    (annotations.file_names).sort_by_key(|it| Some(it) != name.as_ref());
                    let original = self.original(&content);
                    if let (Some(turn), Ok(path)) = (annotations.turn, &original) {
                        let own = media::orientation(Source::file(path)).ok();
                        annotations.orientation =
                            own.map(|it| it.then(turn.orientation()).exif_number());
                    }
                    visit(ExportedPost {
                        id: post.id,
                        name,
                        original,
                        content,
                        modified: post.modified.unwrap_or(post.revision.created),
                        tags,
                        annotations,
                    })?;
                }
            }
            Ok(())
        })
    }
}

/// Where the file now lies in place, or else the name that it came under.
pub(super) fn present_name(db: &Db, post: PostId, content: &Content) -> Result<Option<FileName>> {
    let mut holders = store::folder::files_with(db, content.id)?;
    holders.retain(|it| !it.file.missing);
    holders.sort_by_key(|it| it.since);
    let paths = holders
        .iter()
        .map(|it| it.location.directory.join(&it.location.name));
    let mut names = Vec::from_iter(paths.filter_map(|it| sidecar::file_name(&it)));
    if names.is_empty() {
        names = store::file_name::of_present_file(db, post)?;
    }
    Ok(FileName::best(&names, content.media.format).cloned())
}

fn annotations(view: &View, details: &PostDetails, places: &mut Places) -> Result<Annotations> {
    let category = |kind: CategoryKind| {
        let default = store::category::default(view.db, kind)?.name;
        Result::<_>::Ok(move |name: &str| {
            (name != default)
                .then(|| CategoryName::parse(name, kind))
                .transpose()
        })
    };
    let (tag_category, pool_category) =
        (category(CategoryKind::Tag)?, category(CategoryKind::Pool)?);
    let exact = |tag: &Arc<TagSummary>| {
        Ok(ForeignTag::Exact {
            name: tag.name().parse()?,
            category: tag_category(&tag.category)?,
        })
    };

    let mut implications = Vec::new();
    for (tag, implied) in implications_from(view, details.tags.iter().map(|tag| tag.id).collect())?
    {
        if let Some((tag, implied)) = view.tag(tag).zip(view.tag(implied)) {
            implications.push((exact(tag)?, exact(implied)?));
        }
    }
    let mut pools = Vec::new();
    for pool in &details.pools {
        let places = match places.entry(pool.id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(
                store::pool::post_ids(view.db, pool.id)?
                    .into_iter()
                    .zip(0..)
                    .collect(),
            ),
        };
        pools.push(PoolPlace {
            name: pool.names[0].parse()?,
            category: pool_category(&pool.category)?,
            position: places.get(&details.post.id).copied(),
        });
    }
    Ok(Annotations {
        tags: details.tags.iter().map(exact).collect::<Result<_>>()?,
        implications,
        safety: Some(details.post.safety),
        is_private: details.post.is_private,
        sources: details.sources.clone(),
        description: Some(details.post.description.clone()).filter(|text| !text.is_empty()),
        notes: details.notes.clone(),
        named_notes: details.named_notes.clone(),
        taken: Vec::from_iter(details.post.taken),
        turn: details.post.turn.unless_none(),
        extras: Vec::from_iter(
            (details.post.stars > 0).then_some(Extra::Stars(details.post.stars)),
        ),
        pools,
        file_names: store::file_name::of_post(view.db, details.post.id)?,
        frame_times: match &details.post.content {
            Some(content) => store::content_detail::frame_times(view.db, content.id)?,
            None => Vec::new(),
        },
        ..Annotations::default()
    })
}

/// Every implication that can be reached from some tags.
fn implications_from(view: &View, mut tags: Vec<TagId>) -> Result<Vec<(TagId, TagId)>> {
    let mut seen: HashSet<TagId> = tags.iter().copied().collect();
    let mut found = Vec::new();
    while !tags.is_empty() {
        for (tag, kind, other) in store::tag::links(view.db, &std::mem::take(&mut tags))? {
            if kind == LinkKind::Implication {
                found.push((tag, other));
                tags.extend(seen.insert(other).then_some(other));
            }
        }
    }
    Ok(found)
}
