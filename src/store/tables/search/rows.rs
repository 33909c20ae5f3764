//! The rows from which the search index is built: all of them, or those that have changed.

use std::sync::Arc;

use crate::{
    model::{Fingerprint, Format, PostId, PostState, PostType, Result, Safety, TagId, TagSummary},
    store::{
        Db,
        db::sql::{Columns, Sql, array},
        tables::folder::is_offline,
    },
};

macro_rules! selected {
    (
        $(#[$meta:meta])*
        pub enum $name:ident { $($(#[$about:meta])* $variant:ident = $sql:expr,)* }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name { $($(#[$about])* $variant,)* }

        impl $name {
            pub const ALL: [Self; [$($sql),*].len()] = [$(Self::$variant),*];
            const COLUMNS: &str = concat!($(", ", $sql),*);
        }
    };
}

/// The width of the post `p` with the content `c` as it is shown, after a person's turn.
macro_rules! shown_width {
    () => {
        "iif(p.turn IN ('left', 'right', 'transpose', 'transverse'), c.height, c.width)"
    };
}

macro_rules! shown_height {
    () => {
        "iif(p.turn IN ('left', 'right', 'transpose', 'transverse'), c.width, c.height)"
    };
}

pub(super) use {shown_height, shown_width};

selected! {
    /// A number that most requests need. The index always has a column of each.
    pub enum Field {
        Size = "c.size",
        Width = shown_width!(),
        Height = shown_height!(),
        Score = "(SELECT coalesce(sum(score), 0) FROM post_score WHERE post_id = p.id)",
        Uploader = "p.uploader_id",
        Created = "p.created",
    }
}

selected! {
    /// Something that is so of a post or is not. The index keeps a bitmap of each.
    pub enum Trait {
        Loop = "p.looped",
        Sound = "p.sound",
        Inbox = "p.inbox",
        Private = "p.private",
        HasAudio = "c.has_audio",
        HasExif = "c.has_exif",
        HasXmp = "c.has_xmp",
        HasIptc = "c.has_iptc",
        HasSoftware = "c.has_software",
        HasIccProfile = "c.has_icc_profile",
        HasText = "c.has_text",
        HasTransparency = "c.has_transparency",
        Offline = is_offline!(),
    }
}

pub struct PostRow {
    pub id: PostId,
    pub state: PostState,
    pub safety: Safety,
    pub kind: Option<PostType>,
    pub format: Option<Format>,
    /// In the order of [`Field::ALL`].
    pub fields: [Option<i64>; Field::ALL.len()],
    /// In the order of [`Trait::ALL`].
    pub traits: [bool; Trait::ALL.len()],
}

impl PostRow {
    fn read(columns: &mut Columns) -> Result<Self> {
        let mut row = Self {
            id: columns.take()?,
            state: columns.take()?,
            safety: columns.take()?,
            kind: columns.take()?,
            format: columns.take()?,
            fields: Default::default(),
            traits: Default::default(),
        };
        for field in &mut row.fields {
            *field = columns.take()?;
        }
        for held in &mut row.traits {
            *held = columns.take::<Option<bool>>()? == Some(true);
        }
        Ok(row)
    }
}

/// Runs a query for all rows, or with `column` among the given ids.
fn each_of<Id: Copy + Into<i64>>(
    db: &Db,
    (select, column, order): (&str, &str, &str),
    only: Option<&[Id]>,
    visit: impl FnMut(&mut Columns) -> Result<()>,
) -> Result<()> {
    match only {
        None => db.each(&format!("{select} ORDER BY {order}"), [], visit),
        Some(ids) => {
            let sql = format!("{select} WHERE {column} IN rarray(?) ORDER BY {order}");
            db.each(&sql, [array(ids)], visit)
        }
    }
}

pub fn posts(db: &Db, only: Option<&[PostId]>, mut visit: impl FnMut(PostRow)) -> Result<()> {
    let select = format!(
        "SELECT p.id, p.state, p.safety, c.type, c.format {} {}
         FROM post p CROSS JOIN content c ON c.id = p.content_id",
        Field::COLUMNS,
        Trait::COLUMNS,
    );
    each_of(db, (&select, "p.id", "p.id"), only, |columns| {
        PostRow::read(columns).map(&mut visit)
    })
}

/// Each post that has tags, with those. Both come in rising order.
pub fn taggings(db: &Db, mut visit: impl FnMut(PostId, &[TagId])) -> Result<()> {
    let (mut post, mut tags) = (PostId(0), Vec::new());
    let sql = "SELECT post_id, tag_id FROM tagging ORDER BY post_id, tag_id";
    db.each(sql, [], |columns| {
        let next = columns.take()?;
        if next != post && !tags.is_empty() {
            visit(post, &tags);
            tags.clear();
        }
        post = next;
        tags.push(columns.take()?);
        Ok(())
    })?;
    if !tags.is_empty() {
        visit(post, &tags);
    }
    Ok(())
}

/// Tags, with no usages counted.
pub fn tags(db: &Db, only: Option<&[TagId]>, mut visit: impl FnMut(TagSummary)) -> Result<()> {
    let select = "SELECT t.id, n.name, t.spelling, c.name, c.position
                  FROM tag t CROSS JOIN tag_name n ON n.tag_id = t.id
                  CROSS JOIN category c ON c.id = t.category_id";
    let mut current: Option<TagSummary> = None;
    let mut categories: Vec<Arc<str>> = Vec::new();
    each_of(db, (select, "t.id", "t.id, n.position"), only, |columns| {
        let (id, name): (_, Box<str>) = (columns.take()?, columns.take()?);
        if let Some(tag) = current.as_mut().filter(|tag| tag.id == id) {
            let earlier = std::mem::take(&mut tag.names);
            tag.names = earlier.into_iter().chain([name]).collect();
            return Ok(());
        }
        let (spelling, mut category): (_, Arc<str>) = (columns.take()?, columns.take()?);
        match categories.iter().find(|&known| *known == category) {
            Some(known) => category = Arc::clone(known),
            None => categories.push(Arc::clone(&category)),
        }
        let finished = current.replace(TagSummary {
            id,
            names: Box::new([name]),
            spelling,
            category,
            category_order: columns.take()?,
            usages: 0,
        });
        finished.into_iter().for_each(&mut visit);
        Ok(())
    })?;
    current.into_iter().for_each(visit);
    Ok(())
}

/// Pairs of a tag and one that it implies.
pub fn implications(db: &Db, only: Option<&[TagId]>) -> Result<Vec<(TagId, TagId)>> {
    let select = "SELECT * FROM (SELECT tag_id, other_id FROM tag_link WHERE kind = 'implication')";
    let mut pairs = Vec::new();
    each_of(db, (select, "tag_id", "tag_id"), only, |columns| {
        pairs.push((columns.take()?, columns.take()?));
        Ok(())
    })?;
    Ok(pairs)
}

/// The fingerprints of those of the posts that have one.
pub fn fingerprints(db: &Db, posts: &[PostId]) -> Result<Vec<(PostId, Fingerprint)>> {
    let sql = "SELECT p.id, c.fingerprint FROM rarray(?) wanted
               CROSS JOIN post p ON p.id = wanted.value
               CROSS JOIN content c ON c.id = p.content_id WHERE is_seen(p.id)";
    let rows = db.rows(sql, [array(posts)], |columns| {
        let (post, bytes): (_, Option<Vec<u8>>) = (columns.take()?, columns.take()?);
        Ok(bytes.and_then(|it| Some((post, Fingerprint::from_bytes(&it)?))))
    })?;
    Ok(rows.into_iter().flatten().collect())
}
