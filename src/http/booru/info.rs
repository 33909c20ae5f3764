//! The route of global information.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{
    Dialect,
    call::Call,
    reply::{Reply, Shown},
};
use crate::{
    library::Password,
    model::{
        CategoryName, PostDetails, Privilege, Rank, Result, TagName, Time, UserName, UserSummary,
    },
};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct InfoReply<'a> {
    post_count: u64,
    disk_usage: u64,
    featured_post: Option<Shown<'a, PostDetails>>,
    featuring_time: Option<Time>,
    featuring_user: Option<Shown<'a, UserSummary>>,
    server_time: Time,
    config: Settings<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Settings<'a> {
    name: &'a str,
    user_name_regex: &'a str,
    password_regex: &'a str,
    tag_name_regex: &'a str,
    tag_category_name_regex: &'a str,
    default_user_rank: Rank,
    enable_safety: bool,
    contact_email: Option<&'a str>,
    can_send_mails: bool,
    privileges: BTreeMap<String, Rank>,
}

pub fn get(call: &mut Call) -> Result<Reply> {
    let (library, wire) = (call.library(), call.wire());
    let (info, config) = (library.info(&call.actor)?, library.config());
    let (feature, post) = info
        .featured
        .as_ref()
        .map(|(feature, post)| (feature, post))
        .unzip();
    let mut privileges = BTreeMap::new();
    for &privilege in Privilege::ALL {
        privileges.insert(camel_case(privilege), library.lowest_rank(privilege));
        if call.dialect == Dialect::Oxibooru {
            privileges.insert(
                singular_snake_case(privilege),
                library.lowest_rank(privilege),
            );
        }
    }
    Reply::json(&InfoReply {
        post_count: info.post_count,
        disk_usage: info.disk_usage,
        featured_post: wire.one(post),
        featuring_time: feature.map(|it| it.time),
        featuring_user: wire.one(feature.and_then(|it| it.user.as_ref())),
        server_time: Time::now(),
        config: Settings {
            name: &config.name,
            user_name_regex: UserName::PATTERN,
            password_regex: Password::PATTERN,
            tag_name_regex: TagName::PATTERN,
            tag_category_name_regex: CategoryName::PATTERN,
            default_user_rank: config.default_rank,
            enable_safety: true,
            contact_email: config.contact_email.as_deref(),
            can_send_mails: config.smtp.is_some(),
            privileges,
        },
    })
}

/// `tagCategories:edit:name`, as both specifications say.
fn camel_case(privilege: Privilege) -> String {
    let mut words = privilege.as_str().split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| {
        name + &word[..1].to_uppercase() + &word[1..]
    })
}

/// `tag_category_edit_name`, as oxibooru really writes it and its web client reads it.
fn singular_snake_case(privilege: Privilege) -> String {
    let words = privilege
        .as_str()
        .split([':', '_', '-'])
        .map(|word| match word {
            "categories" => "category",
            "pass" | "anonymous" => word,
            _ => word.strip_suffix('s').unwrap_or(word),
        });
    words.collect::<Vec<_>>().join("_")
}
