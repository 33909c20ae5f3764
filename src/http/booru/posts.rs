//! The routes of posts.

use serde::{Deserialize, Serialize};

use super::{
    Dialect,
    call::Call,
    input::{
        Clearable, LenientBool, MergeRequest, Number, PostIds, Scored, Versioned, Words,
        all_parsed, parsed, required,
    },
    reply::{Fields, Reply, Shown, Wire, resource},
};
use crate::{
    http::files,
    library::{Library, PostEdit},
    model::{
        Content, Note, PostDetails, PostId, PostParts, PostSummary, Result, Score, Subject,
        Version, without_credentials,
    },
};

resource!(|it: PostDetails, wire| {
    "version" => wire.dialect.version(&it.post.revision),
    "id" => it.post.id,
    "creationTime" => it.post.revision.created,
    "lastEditTime" => wire.dialect.edited(&it.post.revision),
    "safety" => it.post.safety,
    "source" => wire.dialect.text(it.sources.join("\n")),
    "description" => wire.dialect.text(&it.post.description),
    "type" => content(it).map(|it| it.media.kind.for_booru()),
    "mimeType" => content(it).map(|it| it.media.format.mime()),
    "checksum" => content(it).map(|it| hex::encode(it.hashes.get(wire.dialect.checksum()))),
    "checksumMD5" => content(it).map(|it| hex::encode(it.hashes.md5)),
    "fileSize" => content(it).map(|it| it.media.size),
    "canvasWidth" => content(it).map(|it| it.media.width),
    "canvasHeight" => content(it).map(|it| it.media.height),
    "contentUrl" => content(it).map(|content| {
        files::content_url(wire.library, &it.post.summary(), content.media.format)
    }),
    "thumbnailUrl" => files::thumbnail_url(wire.library, &it.post.summary()),
    "hasCustomThumbnail" => it.post.custom_thumbnail.is_some(),
    "flags" => it.post.flags,
    "user" => wire.one(it.post.uploader.as_ref()),
    "tags" => wire.all(&it.tags),
    "tagCount" => it.tags.len(),
    "relations" => wire.all(&it.relations),
    "relationCount" => it.relations.len(),
    "notes" => it.notes,
    "noteCount" => it.notes.len(),
    "score" => it.score,
    "ownScore" => it.own_score as i8,
    "favoritedBy" => wire.all(&it.favorited_by),
    "favoriteCount" => it.favorited_by.len(),
    "ownFavorite" => it.own_favorite,
    "featureCount" => it.features.len(),
    "lastFeatureTime" => it.features.last(),
    "comments" => wire.all(&it.comments),
    "commentCount" => it.comments.len(),
    "pools" => wire.all(&it.pools),
});

resource!(|it: PostSummary, wire| {
    "id" => it.id,
    "thumbnailUrl" => files::thumbnail_url(wire.library, it),
});

fn content(details: &PostDetails) -> Option<&Content> {
    details.post.content.as_ref()
}

/// What must be read for the chosen fields.
fn parts(fields: Fields) -> PostParts {
    let any = |names| fields.has_any::<PostDetails>(names);
    PostParts {
        tags: any(&["tags", "tagCount"]),
        sources: any(&["source"]),
        notes: any(&["notes", "noteCount"]),
        relations: any(&["relations", "relationCount"]),
        scores: any(&["ownScore"]),
        favorites: any(&["favoritedBy", "favoriteCount", "ownFavorite"]),
        features: any(&["featureCount", "lastFeatureTime"]),
        comments: any(&["comments", "commentCount"]),
        pools: any(&["pools"]),
    }
}

/// A whole post in szurubooru's form, for the command line.
pub fn post_json(library: &Library, post: &PostDetails) -> Result<Vec<u8>> {
    let wire = Wire {
        library,
        dialect: Dialect::Szurubooru,
    };
    Reply::json(&wire.show(post, Fields::ALL)).map(Reply::into_bytes)
}

#[derive(Deserialize)]
struct PostRequest {
    version: Option<Version>,
    tags: Option<Words>,
    safety: Option<String>,
    #[serde(default)]
    source: Clearable,
    #[serde(default)]
    description: Clearable,
    relations: Option<PostIds>,
    notes: Option<Vec<Note>>,
    flags: Option<Words>,
    #[serde(default)]
    anonymous: LenientBool,
}

impl PostRequest {
    /// Its files come last, since fetching one may take long.
    fn into_edit(self, call: &mut Call) -> Result<PostEdit> {
        Ok(PostEdit {
            tags: all_parsed(self.tags)?,
            safety: parsed(self.safety)?,
            sources: self
                .source
                .0
                .map(|text| text.lines().map(str::to_owned).collect()),
            description: self.description.0,
            relations: self.relations.map(|posts| posts.0),
            notes: self.notes,
            flags: all_parsed(self.flags)?,
            content: call.file("content")?,
            thumbnail: call.file("thumbnail")?,
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ContentChoice {
    replace_content: LenientBool,
}

#[derive(Deserialize)]
struct Featuring {
    id: Number<u32>,
}

#[derive(Serialize)]
struct Around<'a> {
    prev: Option<Shown<'a, PostDetails>>,
    next: Option<Shown<'a, PostDetails>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Lookalikes<'a> {
    exact_post: Option<Shown<'a, PostDetails>>,
    similar_posts: Vec<Lookalike<'a>>,
    /// Why the file has no picture to compare. It is sent only if `explain` asks for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<&'a str>,
}

#[derive(Serialize)]
struct Lookalike<'a> {
    distance: f32,
    post: Shown<'a, PostDetails>,
}

fn id(call: &Call) -> Result<PostId> {
    call.id(Subject::Post).map(PostId)
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_page(|window, fields| {
        call.library()
            .posts(&call.actor, call.search(), window, parts(fields))
    })
}

pub fn get(call: &mut Call) -> Result<Reply> {
    call.reply(|fields| call.library().post(&call.actor, id(call)?, parts(fields)))
}

pub fn around(call: &mut Call) -> Result<Reply> {
    let fields = call.fields::<PostDetails>()?;
    let posts =
        call.library()
            .posts_around(&call.actor, id(call)?, call.search(), parts(fields))?;
    let [prev, next] = posts
        .each_ref()
        .map(|post| Some(call.wire().show(post.as_ref()?, fields)));
    Reply::json(&Around { prev, next })
}

pub fn reverse_search(call: &mut Call) -> Result<Reply> {
    let (fields, file) = (call.fields::<PostDetails>()?, call.content()?);
    let found = call
        .library()
        .reverse_search(&call.actor, &file, parts(fields))?;
    let show = |post| call.wire().show(post, fields);
    let similar = found.similar.iter().map(|(post, distance)| Lookalike {
        distance: *distance,
        post: show(post),
    });
    Reply::json(&Lookalikes {
        similar_posts: similar.collect(),
        warning: found
            .warning
            .as_deref()
            .filter(|_| call.parameter("explain").is_some()),
        exact_post: found.exact.as_ref().map(show),
    })
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let mut request: PostRequest = call.input()?;
    required(request.safety.as_ref(), "safety")?;
    if request.source.0.as_ref().is_none_or(String::is_empty) {
        request.source.0 = call
            .text("contentUrl")
            .map(|url| without_credentials(url).into_owned());
    }
    let (LenientBool(anonymous), values) = (request.anonymous, request.into_edit(call)?);
    call.reply(|fields| {
        call.library()
            .create_post(&call.actor, values, anonymous, parts(fields))
    })
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let request: PostRequest = call.input()?;
    let (version, change) = (
        required(request.version, "version")?,
        request.into_edit(call)?,
    );
    call.reply(|fields| {
        call.library()
            .update_post(&call.actor, id(call)?, Some(version), change, parts(fields))
    })
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let Versioned { version } = call.input()?;
    call.library()
        .delete_post(&call.actor, id(call)?, Some(version))?;
    Reply::empty()
}

pub fn merge(call: &mut Call) -> Result<Reply> {
    let merge = call
        .input::<MergeRequest<Number<u32>>>()?
        .by(|id| PostId(id.0));
    let ContentChoice { replace_content } = call.input()?;
    call.reply(|fields| {
        call.library()
            .merge_posts(&call.actor, merge, replace_content.0, parts(fields))
    })
}

pub fn score(call: &mut Call) -> Result<Reply> {
    let score = Score::parse(call.input::<Scored>()?.score.0)?;
    call.reply(|fields| {
        call.library()
            .score_post(&call.actor, id(call)?, score, parts(fields))
    })
}

pub fn unscore(call: &mut Call) -> Result<Reply> {
    call.reply(|fields| {
        call.library()
            .score_post(&call.actor, id(call)?, Score::Neutral, parts(fields))
    })
}

pub fn favorite(call: &mut Call, favorite: bool) -> Result<Reply> {
    call.reply(|fields| {
        call.library()
            .favorite_post(&call.actor, id(call)?, favorite, parts(fields))
    })
}

pub fn featured(call: &mut Call) -> Result<Reply> {
    let fields = call.fields::<PostDetails>()?;
    let post = call.library().featured_post(&call.actor, parts(fields))?;
    Reply::json(&post.as_ref().map(|post| call.wire().show(post, fields)))
}

pub fn feature(call: &mut Call) -> Result<Reply> {
    let Featuring { id } = call.input()?;
    call.reply(|fields| {
        call.library()
            .feature_post(&call.actor, PostId(id.0), parts(fields))
    })
}
