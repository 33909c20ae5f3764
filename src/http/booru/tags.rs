//! The routes of tags.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    input::{Clearable, MergeRequest, Versioned, Words, all_parsed, required},
    reply::{Reply, Shown, Unpaged, resource},
};
use crate::{
    library::TagEdit,
    model::{Result, Tag, TagSummary, Version},
};

resource!(|it: Tag, wire| {
    "version" => wire.dialect.version(&it.revision),
    "names" => it.summary.names,
    "category" => it.summary.category,
    "description" => wire.dialect.text(&it.description),
    "creationTime" => it.revision.created,
    "lastEditTime" => wire.dialect.edited(&it.revision),
    "usages" => it.summary.usages,
    "implications" => wire.all(&it.implications),
    "suggestions" => wire.all(&it.suggestions),
});

resource!(|it: Arc<TagSummary>, _| {
    "names" => it.names,
    "category" => it.category,
    "usages" => it.usages,
});

#[derive(Deserialize)]
struct TagRequest {
    version: Option<Version>,
    names: Option<Words>,
    category: Option<String>,
    #[serde(default)]
    description: Clearable,
    implications: Option<Words>,
    suggestions: Option<Words>,
}

impl TagRequest {
    fn into_edit(self) -> Result<TagEdit> {
        Ok(TagEdit {
            names: all_parsed(self.names)?,
            category: self.category,
            description: self.description.0,
            implications: all_parsed(self.implications)?,
            suggestions: all_parsed(self.suggestions)?,
        })
    }
}

#[derive(Serialize)]
struct Sibling<'a> {
    tag: Shown<'a, Tag>,
    occurrences: u32,
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_page(|window, _| call.library().tags(&call.actor, call.search(), window))
}

pub fn get(call: &mut Call) -> Result<Reply> {
    call.reply(|_| call.library().tag(&call.actor, call.segment(0)))
}

pub fn siblings(call: &mut Call) -> Result<Reply> {
    let fields = call.fields::<Tag>()?;
    let siblings = call.library().tag_siblings(&call.actor, call.segment(0))?;
    let results = siblings.iter().map(|(tag, occurrences)| Sibling {
        tag: call.wire().show(tag, fields),
        occurrences: *occurrences,
    });
    Reply::json(&Unpaged {
        results: results.collect(),
    })
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let values = call.input::<TagRequest>()?.into_edit()?;
    required(values.names.as_ref(), "names")?;
    required(values.category.as_ref(), "category")?;
    call.reply(|_| call.library().create_tag(&call.actor, values))
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let request: TagRequest = call.input()?;
    let (version, change) = (required(request.version, "version")?, request.into_edit()?);
    call.reply(|_| {
        call.library()
            .update_tag(&call.actor, call.segment(0), Some(version), change)
    })
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let Versioned { version } = call.input()?;
    call.library()
        .delete_tag(&call.actor, call.segment(0), Some(version))?;
    Reply::empty()
}

pub fn merge(call: &mut Call) -> Result<Reply> {
    let merge = call.input::<MergeRequest<String>>()?.by(|name| name);
    call.reply(|_| {
        call.library()
            .merge_tags(&call.actor, merge, call.dialect.merged_names())
    })
}
