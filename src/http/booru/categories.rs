//! The routes of tag categories and of pool categories.

use serde::Deserialize;

use super::{
    call::Call,
    input::{Number, Versioned, required},
    reply::{Reply, resource},
};
use crate::{
    library::{CategoryEdit, CountedCategory},
    model::{CategoryKind, CategoryName, Color, Result, Version},
};

resource!(|it: CountedCategory, wire| {
    "version" => wire.dialect.version(&it.category.revision),
    "name" => it.category.name,
    "color" => it.category.color,
    "usages" => it.usages,
    "order" => it.category.order,
    "default" => it.category.is_default,
});

#[derive(Deserialize)]
struct CategoryRequest {
    version: Option<Version>,
    name: Option<String>,
    color: Option<String>,
    order: Option<Number<i32>>,
}

impl CategoryRequest {
    fn into_edit(self, kind: CategoryKind) -> Result<CategoryEdit> {
        Ok(CategoryEdit {
            name: self
                .name
                .map(|name| CategoryName::parse(&name, kind))
                .transpose()?,
            color: self
                .color
                .map(|color| Color::parse(&color, kind))
                .transpose()?,
            order: self.order.map(|order| order.0),
        })
    }
}

pub fn list(call: &mut Call, kind: CategoryKind) -> Result<Reply> {
    call.reply_list(|| call.library().categories(&call.actor, kind))
}

pub fn get(call: &mut Call, kind: CategoryKind) -> Result<Reply> {
    call.reply(|_| call.library().category(&call.actor, kind, call.segment(0)))
}

pub fn create(call: &mut Call, kind: CategoryKind) -> Result<Reply> {
    let values = call.input::<CategoryRequest>()?.into_edit(kind)?;
    let (name, color) = (
        required(values.name, "name")?,
        required(values.color, "color")?,
    );
    call.reply(|_| {
        call.library()
            .create_category(&call.actor, kind, &name, &color, values.order)
    })
}

pub fn update(call: &mut Call, kind: CategoryKind) -> Result<Reply> {
    let request: CategoryRequest = call.input()?;
    let (version, change) = (
        required(request.version, "version")?,
        request.into_edit(kind)?,
    );
    call.reply(|_| {
        call.library()
            .update_category(&call.actor, kind, call.segment(0), Some(version), change)
    })
}

pub fn set_default(call: &mut Call, kind: CategoryKind) -> Result<Reply> {
    call.reply(|_| {
        call.library()
            .set_default_category(&call.actor, kind, call.segment(0))
    })
}

pub fn delete(call: &mut Call, kind: CategoryKind) -> Result<Reply> {
    let Versioned { version } = call.input()?;
    let when_in_use = call.dialect.category_in_use();
    call.library().delete_category(
        &call.actor,
        kind,
        call.segment(0),
        Some(version),
        when_in_use,
    )?;
    Reply::empty()
}
