//! The routes of comments.

use serde::Deserialize;

use super::{
    call::Call,
    input::{Number, Scored, Versioned},
    reply::{Reply, resource},
};
use crate::model::{Comment, CommentId, PostId, Result, Score, Subject, Version};

resource!(|it: Comment, wire| {
    "version" => wire.dialect.version(&it.revision),
    "id" => it.id,
    "postId" => it.post,
    "user" => wire.one(it.author.as_ref()),
    "text" => it.text,
    "creationTime" => it.revision.created,
    "lastEditTime" => wire.dialect.edited(&it.revision),
    "score" => it.score,
    "ownScore" => it.own_score as i8,
});

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NewComment {
    post_id: Number<u32>,
    text: String,
}

#[derive(Deserialize)]
struct CommentChange {
    version: Version,
    text: String,
}

fn id(call: &Call) -> Result<CommentId> {
    call.id(Subject::Route).map(CommentId)
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_page(|window, _| call.library().comments(&call.actor, call.search(), window))
}

pub fn get(call: &mut Call) -> Result<Reply> {
    call.reply(|_| call.library().comment(&call.actor, id(call)?))
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let NewComment { post_id, text } = call.input()?;
    call.reply(|_| {
        call.library()
            .create_comment(&call.actor, PostId(post_id.0), &text)
    })
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let CommentChange { version, text } = call.input()?;
    call.reply(|_| {
        call.library()
            .update_comment(&call.actor, id(call)?, Some(version), &text)
    })
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let Versioned { version } = call.input()?;
    call.library()
        .delete_comment(&call.actor, id(call)?, Some(version))?;
    Reply::empty()
}

pub fn score(call: &mut Call) -> Result<Reply> {
    let score = Score::parse(call.input::<Scored>()?.score.0)?;
    call.reply(|_| call.library().score_comment(&call.actor, id(call)?, score))
}

pub fn unscore(call: &mut Call) -> Result<Reply> {
    call.reply(|_| {
        call.library()
            .score_comment(&call.actor, id(call)?, Score::Neutral)
    })
}
