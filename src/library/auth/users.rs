//! Operations on users.

use crate::{
    library::{Edit, Library, Password, privileges::any_present},
    media::{self, Source},
    model::{
        Activity, Actor, AvatarStyle, Page, Privilege, Problem, Profile, Rank, Result, Role,
        Subject, User, UserId, UserName, Version, Viewer, Window, excerpt,
    },
    search::{self, Nameable, View},
    store::{self, Db, Staged},
};

/// The parts of a user to set. Those that are `None` stay as they are.
#[derive(Default)]
pub struct UserEdit {
    pub name: Option<UserName>,
    pub password: Option<Password>,
    /// Empty text removes the address.
    pub email: Option<String>,
    pub rank: Option<Rank>,
    /// It brings its rank with it.
    pub role: Option<Role>,
    /// With a rank, the user loses their role even if that is its rank.
    pub ends_role: bool,
    /// For a new user.
    pub limit: Option<String>,
    pub avatar_style: Option<AvatarStyle>,
    pub avatar: Option<Staged>,
}

/// The slow parts of an edit, which are done before its transaction.
struct Prepared {
    password_hash: Option<String>,
    avatar: Option<Vec<u8>>,
}

impl Library {
    pub fn users(&self, actor: &Actor, query: &str, window: Window) -> Result<Page<Profile>> {
        self.require(actor, Privilege::UsersList)?;
        self.view(actor, |view| {
            search::users(view.db, query, actor.zone(), window)?.load(|ids| {
                let users = store::user::many(view.db, ids)?.into_iter();
                users.map(|user| self.profile(view, actor, user)).collect()
            })
        })
    }

    pub fn user(&self, actor: &Actor, name: &str) -> Result<Profile> {
        if !actor.is_named(name) {
            self.require(actor, Privilege::UsersView)?;
        }
        self.view(actor, |view| {
            self.profile(view, actor, existing(view.db, name)?)
        })
    }

    /// Registers a visitor, or adds a user on behalf of someone who is signed in.
    pub fn create_user(&self, actor: &Actor, name: &UserName, values: UserEdit) -> Result<Profile> {
        let privilege = if actor.user.is_some() {
            Privilege::UsersCreateAny
        } else {
            Privilege::UsersCreateSelf
        };
        self.require(actor, privilege)?;
        self.add_user(actor, name, values, |db| {
            // The owner's first user is an administrator, as is the first to register, if local.
            Ok(match actor.rank {
                Rank::Nobody => !store::user::has_administrator(db)?,
                _ => actor.local && !store::user::any_exists(db)?,
            })
        })
    }

    /// Adds a user. If they are the library's founder, they are its administrator by default.
    pub(in crate::library) fn add_user(
        &self,
        actor: &Actor,
        name: &UserName,
        mut values: UserEdit,
        is_founder: impl FnOnce(&Db) -> Result<bool>,
    ) -> Result<Profile> {
        let prepared = self.prepare(&mut values)?;
        let query = values.limit.take().unwrap_or_default();
        self.require_each(
            actor,
            &[(!query.trim().is_empty(), Privilege::LibraryManage)],
        )?;
        // Nobody's number stands in for theirs, which `special:fav` needs.
        let limit = self.read_limit(actor, Some(UserId(0)), &query)?;
        self.write(actor, |edit| {
            let is_founder = is_founder(edit.db)?;
            let usual = if is_founder {
                Rank::Administrator
            } else {
                self.config.default_rank
            };
            require_free_name(edit.db, name)?;
            let mut user = store::user::insert(edit.db, name, usual, edit.now)?;
            let highest = if is_founder {
                Rank::Administrator
            } else {
                actor.rank.max(usual)
            };
            edit.apply_to_user(&mut user, values, prepared, highest)?;
            edit.touches_names.set(true);
            if actor.viewer == Viewer::Visitor && !is_founder {
                // Or a visitor would only have to register.
                store::limit::copy_from_visitors(edit.db, user.id)?;
            } else if let Some(limit) = &limit {
                edit.set_limit(Viewer::User(user.id), limit)?;
            }
            user.limit = store::limit::of(edit.db, Viewer::User(user.id))?;
            if user.rank == Rank::Administrator {
                store::key::give_unowned(edit.db, user.id)?;
                store::given_extra::claim_favorites(edit.db, user.id, edit.now)?;
            }
            Ok(Profile {
                user,
                activity: Activity::default(),
                // Whoever has just typed the address may see it.
                shows_email: true,
                shows_votes: false,
            })
        })
    }

    pub fn update_user(
        &self,
        actor: &Actor,
        name: &str,
        version: Option<Version>,
        mut change: UserEdit,
    ) -> Result<Profile> {
        use Privilege::*;
        let pick = |own, any| if actor.is_named(name) { own } else { any };
        let parts = [
            (
                change.name.is_some(),
                pick(UsersEditSelfName, UsersEditAnyName),
            ),
            (
                change.password.is_some(),
                pick(UsersEditSelfPass, UsersEditAnyPass),
            ),
            (
                change.email.is_some(),
                pick(UsersEditSelfEmail, UsersEditAnyEmail),
            ),
            (
                change.rank.is_some() || change.role.is_some(),
                pick(UsersEditSelfRank, UsersEditAnyRank),
            ),
            (
                change.avatar_style.is_some() || change.avatar.is_some(),
                pick(UsersEditSelfAvatar, UsersEditAnyAvatar),
            ),
        ];
        if !any_present(&parts) {
            return self.user(actor, name);
        }
        self.require_each(actor, &parts)?;
        let prepared = self.prepare(&mut change)?;
        let user = self.write(actor, |edit| {
            let mut user = within_rank(edit.db, actor, name)?;
            user.revision.expect(version)?;
            edit.keeping_an_administrator(|| {
                edit.apply_to_user(&mut user, change, prepared, actor.rank)
            })?;
            store::revision::bump(edit.db, user.id, edit.now)?;
            existing(edit.db, &user.name)
        })?;
        self.view(actor, |view| self.profile(view, actor, user))
    }

    /// Deletes a user with their votes and favourites. Their posts and comments stay.
    pub fn delete_user(&self, actor: &Actor, name: &str, version: Option<Version>) -> Result<()> {
        self.require_for(
            actor,
            name,
            [Privilege::UsersDeleteSelf, Privilege::UsersDeleteAny],
        )?;
        self.write(actor, |edit| {
            let user = within_rank(edit.db, actor, name)?;
            user.revision.expect(version)?;
            edit.touches_names.set(true);
            edit.keeping_an_administrator(|| store::user::delete(edit.db, user.id))
        })
    }

    fn prepare(&self, change: &mut UserEdit) -> Result<Prepared> {
        let avatar = change
            .avatar
            .take()
            .map(|file| media::small_picture(Source::file(file.path())));
        Ok(Prepared {
            password_hash: change
                .password
                .take()
                .map(|it| self.passwords.hash(&it))
                .transpose()?,
            avatar: avatar.transpose()?,
        })
    }

    fn profile(&self, view: &View, actor: &Actor, user: User) -> Result<Profile> {
        let is_self = actor.user_id() == Some(user.id);
        Ok(Profile {
            activity: view.activity(user.id)?,
            shows_email: is_self || self.allows(actor, Privilege::UsersEditAnyEmail),
            shows_votes: is_self,
            user,
        })
    }
}

impl Edit<'_> {
    /// Refuses a change that would leave no one to manage the library, except on the command line.
    fn keeping_an_administrator(&self, change: impl FnOnce() -> Result<()>) -> Result<()> {
        let is_guarded = self.actor.user.is_some() && store::user::has_administrator(self.db)?;
        change()?;
        if is_guarded && !store::user::has_administrator(self.db)? {
            let message = "This is the only administrator. Make another user one first.";
            return Err(Problem::InUse.of(Subject::User, message));
        }
        Ok(())
    }

    fn apply_to_user(
        &self,
        user: &mut User,
        change: UserEdit,
        prepared: Prepared,
        highest: Rank,
    ) -> Result<()> {
        if let Some(name) = change.name {
            if !user.name.eq_ignore_ascii_case(name.as_ref()) {
                require_free_name(self.db, &name)?;
                self.rename_in_searches(Nameable::User, &user.name, name.as_ref())?;
            }
            user.name = name.to_string();
        }
        if let Some(email) = change.email {
            user.email = valid_email(self.db, user, email.trim())?;
        }
        if let Some(rank) = change.role.map(Role::rank).or(change.rank) {
            // Apps send the rank back unchanged with every edit, which must not end the role.
            user.role = change
                .role
                .or(user.role.filter(|_| rank == user.rank && !change.ends_role));
            user.rank = valid_rank(rank, highest)?;
        }
        if let Some(hash) = prepared.password_hash {
            self.set_password(user.id, &hash, None)?;
        }
        if let Some(jpeg) = prepared.avatar {
            store::user::set_avatar(self.db, user.id, &jpeg)?;
            user.avatar_style = AvatarStyle::Uploaded;
        }
        user.avatar_style = change.avatar_style.unwrap_or(user.avatar_style);
        if user.avatar_style == AvatarStyle::Uploaded
            && store::user::avatar(self.db, user.id)?.is_none()
        {
            let message = "The style `manual` needs a picture. Send one as `avatar`.";
            return Err(Problem::Missing.of(Subject::Avatar, message));
        }
        store::user::update(self.db, user)
    }
}

pub fn existing(db: &Db, name: &str) -> Result<User> {
    store::user::find(db, name)?.ok_or_else(|| {
        Problem::NotFound.of(
            Subject::User,
            format!("There is no user `{}`.", excerpt(name)),
        )
    })
}

/// A user whose rank is not above the actor's. Otherwise a moderator could take over the library
/// by setting an administrator's password.
pub fn within_rank(db: &Db, actor: &Actor, name: &str) -> Result<User> {
    let user = existing(db, name)?;
    if user.rank > actor.rank {
        let message = format!(
            "`{}` has a higher rank than yours. Ask an administrator.",
            user.name
        );
        return Err(Problem::Denied.of(Subject::User, message));
    }
    Ok(user)
}

fn require_free_name(db: &Db, name: &UserName) -> Result<()> {
    if store::user::find(db, name.as_ref())?.is_some() {
        let message = format!("The name `{name}` is taken. Choose another.");
        return Err(Problem::Exists.of(Subject::User, message));
    }
    Ok(())
}

pub fn valid_email(db: &Db, user: &User, email: &str) -> Result<Option<String>> {
    if email.is_empty() {
        return Ok(None);
    }
    if email.parse::<lettre::Address>().is_err() {
        let message = format!(
            "`{}` is not an email address. Write it like name@example.com.",
            excerpt(email)
        );
        return Err(Problem::Invalid.of(Subject::Email, message));
    }
    // A password reset finds its user by the address.
    if store::user::with_email(db, email)?.is_some_and(|other| other.id != user.id) {
        let message = "Another user has that email address. Give a different one.";
        return Err(Problem::Exists.of(Subject::Email, message));
    }
    Ok(Some(email.to_owned()))
}

fn valid_rank(rank: Rank, highest: Rank) -> Result<Rank> {
    if !rank.is_for_users() {
        let message = format!("No user can be `{rank}`. Choose from restricted to administrator.");
        return Err(Problem::Invalid.of(Subject::Rank, message));
    }
    if rank > highest {
        let message = format!("You cannot give a rank above {highest}. Ask an administrator.");
        return Err(Problem::Denied.of(Subject::Rank, message));
    }
    Ok(rank)
}
