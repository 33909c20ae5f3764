//! The routes of users, and of password resets.

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    input::{Clearable, Versioned, parsed, required},
    reply::{Reply, resource},
};
use crate::{
    http::files,
    library::UserEdit,
    model::{Profile, Result, UserSummary, Version},
};

resource!(|it: Profile, wire| {
    "version" => wire.dialect.version(&it.user.revision),
    "name" => it.user.name,
    "email" => Private::new(it.shows_email, &it.user.email),
    "rank" => it.user.rank,
    "creationTime" => it.user.revision.created,
    "lastLoginTime" => it.user.last_login,
    "avatarStyle" => it.user.avatar_style,
    "avatarUrl" => files::avatar_url(wire.library, &it.user.summary()),
    "commentCount" => it.activity.comments,
    "uploadedPostCount" => it.activity.uploads,
    "favoritePostCount" => it.activity.favorites,
    "likedPostCount" => Private::new(it.shows_votes, it.activity.likes),
    "dislikedPostCount" => Private::new(it.shows_votes, it.activity.dislikes),
});

resource!(|it: UserSummary, wire| {
    "name" => it.name,
    "avatarUrl" => files::avatar_url(wire.library, it),
});

/// A value that is `false` to those who may not see it.
#[derive(Serialize)]
#[serde(untagged)]
enum Private<T> {
    Shown(T),
    Hidden(bool),
}

impl<T> Private<T> {
    fn new(is_shown: bool, value: T) -> Self {
        if is_shown {
            Self::Shown(value)
        } else {
            Self::Hidden(false)
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct UserRequest {
    version: Option<Version>,
    name: Option<String>,
    password: Option<String>,
    #[serde(default)]
    email: Clearable,
    rank: Option<String>,
    avatar_style: Option<String>,
}

impl UserRequest {
    fn into_edit(self, call: &mut Call) -> Result<UserEdit> {
        Ok(UserEdit {
            name: parsed(self.name)?,
            password: parsed(self.password)?,
            email: self.email.0,
            rank: parsed(self.rank.filter(|rank| !rank.is_empty()))?,
            avatar_style: parsed(self.avatar_style)?,
            avatar: call.file("avatar")?.filter(|file| file.size > 0),
            ..UserEdit::default()
        })
    }
}

#[derive(Deserialize)]
struct ResetRequest {
    token: String,
}

#[derive(Serialize)]
struct NewPassword {
    password: String,
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.reply_page(|window, _| call.library().users(&call.actor, call.search(), window))
}

pub fn get(call: &mut Call) -> Result<Reply> {
    call.reply(|_| call.library().user(&call.actor, call.segment(0)))
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let mut values = call.input::<UserRequest>()?.into_edit(call)?;
    let name = required(values.name.take(), "name")?;
    required(values.password.as_ref(), "password")?;
    call.reply(|_| {
        let mut profile = call.library().create_user(&call.actor, &name, values)?;
        profile.shows_votes = call.dialect.shows_votes_of_new_user();
        Ok(profile)
    })
}

pub fn update(call: &mut Call) -> Result<Reply> {
    let request: UserRequest = call.input()?;
    let (version, change) = (
        required(request.version, "version")?,
        request.into_edit(call)?,
    );
    call.reply(|_| {
        call.library()
            .update_user(&call.actor, call.segment(0), Some(version), change)
    })
}

pub fn delete(call: &mut Call) -> Result<Reply> {
    let Versioned { version } = call.input()?;
    call.library()
        .delete_user(&call.actor, call.segment(0), Some(version))?;
    Reply::empty()
}

pub fn request_reset(call: &mut Call) -> Result<Reply> {
    call.library()
        .request_password_reset(&call.actor, call.segment(0), &call.site.url)?;
    Reply::empty()
}

pub fn finish_reset(call: &mut Call) -> Result<Reply> {
    let ResetRequest { token } = call.input()?;
    let password = call
        .library()
        .finish_password_reset(&call.actor, call.segment(0), &token)?;
    Reply::json(&NewPassword { password })
}
