//! The routes of pools.

use serde::Deserialize;

use super::{
    call::Call,
    input::{Clearable, MergeRequest, Number, PostIds, Versioned, Words, all_parsed, required},
    reply::{Fields, Reply, resource},
};
use crate::{
    library::PoolEdit,
    model::{Pool, PoolId, PoolSummary, Result, Subject, Version},
};

resource!(|it: Pool, wire| {
    "version" => wire.dialect.version(&it.summary.revision),
    "id" => it.summary.id,
    "names" => it.summary.names,
    "category" => it.summary.category,
    "description" => wire.dialect.text(&it.summary.description),
    "creationTime" => it.summary.revision.created,
    "lastEditTime" => wire.dialect.edited(&it.summary.revision),
    "postCount" => it.summary.post_count,
    "posts" => wire.all(&it.posts),
});

resource!(|it: PoolSummary, wire| {
    "id" => it.id,
    "names" => it.names,
    "category" => it.category,
    "description" => wire.dialect.text(&it.description),
    "postCount" => it.post_count,
});

#[derive(Deserialize)]
struct PoolRequest {
    version: Option<Version>,
    names: Option<Words>,
    category: Option<String>,
    #[serde(default)]
    description: Clearable,
    posts: Option<PostIds>,
}

impl PoolRequest {
    fn into_edit(self) -> Result<PoolEdit> {
        Ok(PoolEdit {
            names: all_parsed(self.names)?,
            category: self.category,
            description: self.description.0,
            posts: self.posts.map(|posts| posts.0),
        })
    }
}

fn with_posts(fields: Fields) -> bool {
    fields.has_any::<Pool>(&["posts"])
}

fn id(call: &Call) -> Result<PoolId> {
    call.id(Subject::Route).map(PoolId)
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_page(|window, fields| {
        call.library()
            .pools(&call.actor, call.search(), window, with_posts(fields))
    })
}

pub fn get(call: &mut Call) -> Result<Reply> {
    call.reply(|fields| {
        call.library()
            .pool(&call.actor, id(call)?, with_posts(fields))
    })
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let values = call.input::<PoolRequest>()?.into_edit()?;
    required(values.names.as_ref(), "names")?;
    required(values.category.as_ref(), "category")?;
    call.reply(|fields| {
        call.library()
            .create_pool(&call.actor, values, with_posts(fields))
    })
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let request: PoolRequest = call.input()?;
    let (version, change) = (required(request.version, "version")?, request.into_edit()?);
    call.reply(|fields| {
        call.library().update_pool(
            &call.actor,
            id(call)?,
            Some(version),
            change,
            with_posts(fields),
        )
    })
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let Versioned { version } = call.input()?;
    call.library()
        .delete_pool(&call.actor, id(call)?, Some(version))?;
    Reply::empty()
}

pub fn merge(call: &mut Call) -> Result<Reply> {
    let merge = call
        .input::<MergeRequest<Number<u32>>>()?
        .by(|id| PoolId(id.0));
    call.reply(|fields| {
        call.library()
            .merge_pools(&call.actor, merge, with_posts(fields))
    })
}
