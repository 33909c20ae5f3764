//! The whole library read as a client would see it, and searched by looking at every post.

use std::{cmp::Reverse, collections::BTreeMap};

use super::{edits::VIEWER, queries::Query};
use crate::{
    model::*,
    store::{Db, category, content_detail, names, post_details, tag},
};

pub struct Naive {
    /// The active ones.
    pub posts: Vec<PostDetails>,
    /// Names and category.
    pub tags: BTreeMap<TagId, (Vec<String>, String)>,
    stored: BTreeMap<PostId, Vec<TagId>>,
    /// Earliest first.
    file_names: BTreeMap<PostId, Vec<FileName>>,
    shots: BTreeMap<PostId, Shot>,
    implications: Vec<(TagId, TagId)>,
}

impl Naive {
    pub fn read(db: &Db) -> Result<Self> {
        let ids = |sql| -> rusqlite::Result<Vec<u32>> {
            db.prepare(sql)?.query_map([], |row| row.get(0))?.collect()
        };
        let posts = ids("SELECT id FROM post WHERE state = 'active'")?;
        let posts: Vec<_> = posts.into_iter().map(PostId).collect();
        let mut stored: BTreeMap<_, _> = posts.iter().map(|&post| (post, Vec::new())).collect();
        for (post, tags) in &mut stored {
            let sql = "SELECT tag_id FROM tagging WHERE post_id = ?";
            *tags = db
                .prepare_cached(sql)?
                .query_map([post], |row| row.get(0))?
                .collect::<Result<_, _>>()?;
        }
        let tag_ids: Vec<_> = ids("SELECT id FROM tag")?.into_iter().map(TagId).collect();
        let mut tags = BTreeMap::new();
        for row in tag::many(db, &tag_ids)? {
            tags.insert(
                row.id,
                (
                    names::of(db, row.id)?,
                    category::get(db, row.category)?.name,
                ),
            );
        }
        let links = tag::links(db, &tag_ids)?.into_iter();
        let posts = post_details::load(db, &posts, PostParts::ALL, Some(VIEWER))?;
        let (mut file_names, mut shots) = (BTreeMap::new(), BTreeMap::new());
        for PostDetails { post, .. } in &posts {
            let mut names = db.prepare_cached(
                "SELECT folder, name FROM file_name WHERE post_id = ? ORDER BY id",
            )?;
            let names = names.query_map([post.id], |row| {
                Ok(FileName {
                    folder: row.get(0)?,
                    name: row.get(1)?,
                })
            })?;
            file_names.insert(post.id, names.collect::<Result<_, _>>()?);
            shots.insert(
                post.id,
                content_detail::shot(db, post.content.as_ref().unwrap().id)?,
            );
        }
        Ok(Self {
            posts,
            file_names,
            shots,
            tags,
            stored,
            implications: links
                .filter(|link| link.1 == LinkKind::Implication)
                .map(|(tag, _, other)| (tag, other))
                .collect(),
        })
    }

    pub fn disk_usage(&self) -> u64 {
        self.posts.iter().map(|it| media(it).size).sum()
    }

    pub fn file_names(&self, post: &PostDetails) -> &[FileName] {
        &self.file_names[&post.post.id]
    }

    pub fn shot(&self, post: &PostDetails) -> &Shot {
        &self.shots[&post.post.id]
    }

    pub fn stored(&self, post: &PostDetails) -> &[TagId] {
        &self.stored[&post.post.id]
    }

    /// The names and category of each tag that the post has, stored or implied.
    pub fn shown(&self, post: &PostDetails) -> impl Iterator<Item = &(Vec<String>, String)> {
        let mut tags = self.stored(post).to_vec();
        while let Some(&(_, more)) = (self.implications.iter())
            .find(|(tag, other)| tags.contains(tag) && !tags.contains(other))
        {
            tags.push(more);
        }
        tags.into_iter().map(|tag| &self.tags[&tag])
    }

    pub fn having(&self, tag: TagId) -> Vec<PostId> {
        let posts = self.stored.iter().filter(|(_, tags)| tags.contains(&tag));
        posts.map(|(&post, _)| post).collect()
    }

    pub fn commonest(&self, posts: &[PostId]) -> Vec<(TagId, u32)> {
        let mut counts = BTreeMap::new();
        for &tag in posts.iter().flat_map(|post| &self.stored[post]) {
            *counts.entry(tag).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        counts
    }

    /// The matches in order, and `also` among them whether or not it is one.
    pub fn search(&self, query: &Query, also: Option<PostId>) -> Vec<PostId> {
        let matches = |it: &&PostDetails| Some(it.post.id) == also || (query.test)(self, it);
        let mut found: Vec<_> = self.posts.iter().filter(matches).collect();
        found.sort_by_key(|it| Reverse(it.post.id));
        for &(key, sign) in query.sorts.iter().rev() {
            let mut keyed = Vec::from_iter(found.into_iter().map(|it| (key.of(self, it), it)));
            keyed.sort_by(|(a, _), (b, _)| match (a, b) {
                (Some(a), Some(b)) if sign < 0 => b.cmp(a),
                (Some(a), Some(b)) => a.cmp(b),
                _ => a.is_none().cmp(&b.is_none()),
            });
            found = keyed.into_iter().map(|it| it.1).collect();
        }
        found.iter().map(|it| it.post.id).collect()
    }
}

pub fn media(post: &PostDetails) -> &Media {
    &post.post.content.as_ref().unwrap().media
}

/// Whether the text is the parts in order, with anything between each two.
pub fn fits(parts: &[String], text: &str) -> bool {
    let text = fold(text);
    match (text.strip_prefix(&fold(&parts[0])), &parts[1..]) {
        (None, _) => false,
        (Some(rest), []) => rest.is_empty(),
        (Some(rest), later) => (0..=rest.len())
            .filter_map(|at| rest.get(at..))
            .any(|it| fits(later, it)),
    }
}
