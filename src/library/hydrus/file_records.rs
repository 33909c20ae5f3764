//! Reading all that Hydrus clients know of files, in any state.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use crate::{
    library::{
        Library,
        posts::{self, file_refs},
        tags::namespaces::Namespaces,
        tasks::jobs::MOST_POSTS,
    },
    model::{
        Actor, Canvas, FileRef, HashKind, Key, PostDetails, PostId, PostParts, PostType, Privilege,
        RatingServiceId, Result, Sha256, TagSummary, Time, Viewing,
    },
    search::View,
    store::{self, Db},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// The post's own row, and its blurhash.
    Basic,
    Full,
}

/// What was not read is empty.
pub struct FileRecord {
    pub details: PostDetails,
    pub blurhash: Option<String>,
    pub pixel_hash: Option<[u8; 32]>,
    /// What its stored tags imply, apart from themselves.
    pub implied_tags: Vec<Arc<TagSummary>>,
    pub deleted_tags: Vec<String>,
    pub ratings: Vec<(RatingServiceId, u32)>,
    pub viewings: Vec<(Canvas, Viewing)>,
    pub site_times: Vec<(String, Time)>,
}

pub enum Lookup {
    Found(Box<FileRecord>),
    Unknown(Sha256),
}

type Records = HashMap<PostId, FileRecord>;

impl Library {
    /// In the order asked, each file once. With `create`, a hash that no post has gets one.
    pub fn file_records(
        &self,
        actor: &Actor,
        key: &Key,
        files: &[FileRef],
        depth: Depth,
        create: bool,
    ) -> Result<Vec<Lookup>> {
        self.require(actor, Privilege::PostsView)?;
        self.require_visible(key, files)?;
        let mut files = self.read(actor, |db| by_id(db, files))?;
        if create && !actor.is_limited && files.iter().any(|it| matches!(it, FileRef::Hash(_))) {
            self.require(actor, Privilege::PostsEditTags)?;
            let posts = self.write(actor, |edit| edit.find_or_insert_all(&files))?;
            files = posts.iter().map(|post| FileRef::Id(post.id)).collect();
        }
        let ids = Vec::from_iter(files.iter().filter_map(|file| match *file {
            FileRef::Id(id) => Some(id),
            FileRef::Hash(_) => None,
        }));
        let (mut records, unhashed) = self.view(actor, |view| load(view, actor, &ids, depth))?;
        for (id, hash) in unhashed.iter().zip(self.learn_some_pixel_hashes(&unhashed)) {
            records.entry(*id).and_modify(|it| it.pixel_hash = hash);
        }
        let look_up = |file| match file {
            FileRef::Id(id) => {
                let record = records.remove(&id).ok_or_else(|| posts::absent(id))?;
                Ok(Lookup::Found(Box::new(record)))
            }
            FileRef::Hash(hash) => Ok(Lookup::Unknown(hash)),
        };
        files.into_iter().map(look_up).collect()
    }

    /// For each of the hashes, that of another kind, if the library has ever seen the file.
    pub fn convert_hashes(
        &self,
        actor: &Actor,
        hashes: &[Vec<u8>],
        from: HashKind,
        to: HashKind,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        self.require(actor, Privilege::PostsView)?;
        self.read(actor, |db| {
            let convert = |hash: &Vec<u8>| {
                let id = store::content::post_with_hash(db, from, hash)?;
                let post = id.map(|id| posts::existing(db, id)).transpose()?;
                Ok(post.and_then(|post| Some(post.content?.hashes.get(to).to_vec())))
            };
            hashes.iter().map(convert).collect()
        })
    }

    /// The posts of files that are to be shown with a job, which the library need not have yet.
    pub fn posts_for_job(&self, actor: &Actor, files: &[FileRef]) -> Result<Vec<PostId>> {
        self.require(actor, Privilege::JobsManage)?;
        let mut posts = self.read(actor, |db| file_refs::find_all(db, files))?;
        if posts.len() < files.len() && files.len() <= MOST_POSTS {
            posts = self.write(actor, |edit| edit.find_or_insert_all(files))?;
        }
        Ok(posts.iter().map(|post| post.id).collect())
    }
}

/// Each file once, and by its id if it has one.
fn by_id(db: &Db, files: &[FileRef]) -> Result<Vec<FileRef>> {
    let identify = |&file: &FileRef| match file {
        FileRef::Id(_) => Ok(file),
        FileRef::Hash(hash) => Ok(file_refs::with_hash(db, &hash)?.map_or(file, FileRef::Id)),
    };
    let (mut files, mut seen) = (
        files.iter().map(identify).collect::<Result<Vec<_>>>()?,
        HashSet::new(),
    );
    files.retain(|&file| seen.insert(file));
    Ok(files)
}

/// Beside the records, the posts that should have a pixel hash and have none yet.
fn load(
    view: &View,
    actor: &Actor,
    ids: &[PostId],
    depth: Depth,
) -> Result<(Records, Vec<PostId>)> {
    let is_full = depth == Depth::Full;
    let parts = PostParts {
        tags: is_full,
        sources: is_full,
        notes: is_full,
        scores: is_full,
        favorites: is_full,
        ..PostParts::default()
    };
    let (mut records, mut unhashed) = (Records::new(), Vec::new());
    let looks = store::file_record::looks(view.db, ids)?;
    for (details, (id, looks)) in posts::load(view, actor, ids, parts)?.into_iter().zip(looks) {
        let post = &details.post;
        let is_still = post
            .content
            .as_ref()
            .is_some_and(|it| it.media.kind == PostType::Image);
        if is_full && is_still && post.state.has_bytes() && looks.pixel_hash.is_none() {
            unhashed.push(id);
        }
        let implied = view.implied(&Vec::from_iter(details.tags.iter().map(|tag| tag.id)));
        let record = FileRecord {
            details,
            blurhash: looks.blurhash,
            pixel_hash: looks.pixel_hash.and_then(|hash| hash.try_into().ok()),
            implied_tags: implied
                .iter()
                .filter_map(|&id| view.tag(id).cloned())
                .collect(),
            deleted_tags: Vec::new(),
            ratings: Vec::new(),
            viewings: Vec::new(),
            site_times: Vec::new(),
        };
        records.insert(id, record);
    }
    if is_full {
        add_lists(view.db, ids, &mut records)?;
    }
    Ok((records, unhashed))
}

fn add_lists(db: &Db, ids: &[PostId], records: &mut Records) -> Result<()> {
    for (id, tag) in store::tagging_namespace::taggings(db, ids)? {
        if let Some(tags) = records.get_mut(&id).map(|it| &mut it.details.tags)
            && let Some(place) = tags.iter().position(|it| it.id == tag)
        {
            let own = tags.remove(place);
            let written = Namespaces::of(db, tag)?.on(db, id)?;
            tags.extend(written.iter().map(|it| own.in_namespace(it)));
        }
    }
    for (id, tag) in store::tag_spelling::deleted(db, ids)? {
        records.entry(id).and_modify(|it| {
            if it
                .details
                .tags
                .iter()
                .all(|current| *current.spelling != tag)
            {
                it.deleted_tags.push(tag);
            }
        });
    }
    for (id, service, value) in store::rating::of_posts(db, ids)? {
        records
            .entry(id)
            .and_modify(|it| it.ratings.push((service, value)));
    }
    for (id, canvas, viewing) in store::file_record::viewings(db, ids)? {
        records
            .entry(id)
            .and_modify(|it| it.viewings.push((canvas, viewing)));
    }
    for (id, site, time) in store::file_record::site_times(db, ids)? {
        records
            .entry(id)
            .and_modify(|it| it.site_times.push((site, time)));
    }
    Ok(())
}
