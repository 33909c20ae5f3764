//! Saving pulled users, who arrive with no password.

use super::{Saved, Times};
use crate::{
    library::{Edit, Library, auth::users::valid_email},
    model::{Actor, AvatarStyle, Rank, Result, UserId, UserName},
    store,
};

pub struct RemoteUser {
    pub name: UserName,
    pub rank: Rank,
    pub email: Option<String>,
    /// A small JPEG.
    pub avatar: Option<Vec<u8>>,
    pub times: Times,
}

impl Library {
    pub fn has_user(&self, name: &UserName) -> Result<bool> {
        self.store
            .read(|db| Ok(store::user::find(db, name.as_ref())?.is_some()))
    }

    /// A user of the same name is taken to be the same person, and is left as they are.
    pub fn save_pulled_user(&self, actor: &Actor, user: &RemoteUser) -> Result<Saved> {
        self.save_pulled(actor, |edit| edit.save_pulled_user(user))
    }
}

impl Edit<'_> {
    fn save_pulled_user(&self, remote: &RemoteUser) -> Result<Saved> {
        if self.user_named(Some(&remote.name))?.is_some() {
            return Ok(Saved::default());
        }
        let mut user = store::user::insert(self.db, &remote.name, remote.rank, self.now)?;
        let mut left_out = Vec::new();
        match valid_email(self.db, &user, remote.email.as_deref().unwrap_or_default()) {
            Ok(email) => user.email = email,
            Err(error) => left_out.push(error),
        }
        if let Some(jpeg) = &remote.avatar {
            store::user::set_avatar(self.db, user.id, jpeg)?;
            user.avatar_style = AvatarStyle::Uploaded;
        }
        store::user::update(self.db, &user)?;
        self.backdate(user.id, remote.times)?;
        Ok(Saved {
            is_new: true,
            left_out,
        })
    }

    pub fn user_named(&self, name: Option<&UserName>) -> Result<Option<UserId>> {
        let user = name
            .map(|name| store::user::find(self.db, name.as_ref()))
            .transpose()?;
        Ok(user.flatten().map(|user| user.id))
    }
}
