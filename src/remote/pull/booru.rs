//! Pulling from a szurubooru or an oxibooru: the order of the work, and all but the posts.
//!
//! A whole pull reads the lists of users, tags and pools. Where there is a query, or a list is not
//! for this user to see, each of them is read when a post first refers to it.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde::de::DeserializeOwned;

use super::{Selection, files::small_picture, lacks, save_all};
use crate::{
    import::Destination,
    library::{Origin, RemoteCategory, RemotePool, RemoteTag, RemoteUser, Saved},
    model::{
        Actor, CategoryKind, CategoryName, Color, Error, Problem, Rank, Resource, Result, Subject,
        TagName, excerpt, fold,
    },
    remote::{
        Kind, Report,
        booru::Booru,
        connection::persist,
        in_parallel,
        report::{limit, whole},
        wire,
    },
};

const OWNER: &Actor = &Actor::OWNER;

pub(super) struct Pull<'a> {
    pub booru: &'a Booru,
    pub into: Destination<'a>,
    pub report: &'a Report<'a>,
    pub origin: Origin,
    is_whole: bool,
    /// The folded names that have been dealt with.
    users: HashSet<String>,
    tags: HashSet<String>,
    /// The numbers of the posts that are here, and of the pools that they are in.
    pub posts: HashSet<u64>,
    pub pools: BTreeSet<u64>,
}

pub fn pull(
    booru: &Booru,
    selection: &Selection,
    into: Destination,
    report: &Report,
) -> Result<()> {
    if !selection.tag_services.is_empty() {
        let message = "Only Hydrus has tag services. Leave out --tag-service.";
        return Err(Problem::Invalid.of(Subject::Request, message));
    }
    // A wrong query is found before anything is written.
    report.expect_posts(booru.count("posts", &selection.query)?);
    let address = booru.api.root().as_str();
    let origin = match into.writable() {
        Some(library) => library.numbered_origin(OWNER, address)?,
        None => Origin {
            address: address.to_owned(),
            keeps_numbers: false,
        },
    };
    let mut pull = Pull {
        booru,
        into,
        report,
        origin,
        is_whole: selection.query.trim().is_empty(),
        users: HashSet::new(),
        tags: HashSet::new(),
        posts: HashSet::new(),
        pools: BTreeSet::new(),
    };
    pull.categories()?;
    let users = pull.list("users")?.unwrap_or_default();
    pull.save_users(users)?;
    // The signed-in user's scores need that user, even if no post names them.
    let viewer = booru.user.clone().map(|name| wire::User {
        name,
        ..wire::User::default()
    });
    pull.meet_users(viewer.iter())?;
    let tags = pull.list("tags")?.unwrap_or_default();
    pull.save_pulled_tags(tags)?;
    pull.posts(&selection.query)?;
    pull.pools()?;
    if !pull.users.is_empty() {
        report.note(
            "passwords",
            "No API gives them. Set each with `pocketbooru user password NAME`.",
        );
    }
    report.note("the history of changes", "It starts anew here.");
    Ok(())
}

impl Pull<'_> {
    /// A whole list, if it is wanted and may be seen.
    fn list<T: DeserializeOwned>(&self, list: &str) -> Result<Option<Vec<T>>> {
        match self
            .is_whole
            .then(|| self.booru.all(list, || self.report.go_on()))
            .transpose()
        {
            Err(error) if error.problem == Problem::Denied => {
                self.report
                    .note(format!("{list} that no post refers to"), error.message);
                Ok(None)
            }
            other => other,
        }
    }

    fn categories(&self) -> Result<()> {
        let mut categories = Vec::new();
        for &kind in CategoryKind::ALL {
            let route = format!("{kind}-categories");
            let listed = match persist(|| {
                self.booru
                    .api
                    .get::<wire::List<wire::Category>>(&[&route], &[])
            }) {
                Ok(list) => list.results,
                // Old versions have no pools.
                Err(error) if error.problem == Problem::NotFound => continue,
                Err(error) => {
                    self.report
                        .omit(format!("the colours of {kind} categories"), error)?;
                    continue;
                }
            };
            for category in listed {
                let what = format!("{kind} category {}", excerpt(&category.name));
                let color = match Color::parse(&category.color, kind) {
                    Ok(color) => Some(color),
                    Err(error) => self
                        .report
                        .omit(format!("the colour of {what}"), error)
                        .map(|()| None)?,
                };
                match CategoryName::parse(&category.name, kind) {
                    Ok(name) => categories.push(RemoteCategory {
                        kind,
                        name,
                        color,
                        order: category.order,
                        is_default: category.default,
                    }),
                    Err(error) => self.report.omit(what, error)?,
                }
            }
        }
        self.into.writable().map_or(Ok(()), |library| {
            library.save_pulled_categories(OWNER, &categories)
        })
    }

    /// Reads and saves those of these micro users that are new to this pull.
    pub(super) fn meet_users<'u>(
        &mut self,
        users: impl Iterator<Item = &'u wire::User>,
    ) -> Result<()> {
        let unmet = users.filter(|user| !self.users.contains(&fold(&user.name)));
        let unmet: Vec<_> = unmet
            .map(|user| (&user.name, user))
            .collect::<BTreeMap<_, _>>()
            .into_values()
            .collect();
        let users = self.in_full(&unmet, "user", |user| &user.name)?;
        self.save_users(users)
    }

    /// Likewise for micro tags, and for all that they imply or suggest.
    pub(super) fn meet_tags<'t>(
        &mut self,
        tags: impl Iterator<Item = &'t wire::Tag>,
    ) -> Result<()> {
        let mut seen = HashSet::new();
        let mut is_unmet = |tag: &&wire::Tag| {
            !self.tags.contains(&fold(tag.name())) && seen.insert(fold(tag.name()))
        };
        let (mut unmet, mut whole): (Vec<_>, _) =
            (tags.filter(&mut is_unmet).cloned().collect(), Vec::new());
        while !unmet.is_empty() {
            let read = self.in_full(&unmet.iter().collect::<Vec<_>>(), "tag", wire::Tag::name)?;
            unmet = read
                .iter()
                .flat_map(|tag| tag.links().map(|(_, other)| other))
                .filter(&mut is_unmet)
                .cloned()
                .collect();
            whole.extend(read);
        }
        self.save_pulled_tags(whole)
    }

    /// The whole resources for micro ones. One that cannot be read stays micro.
    fn in_full<T>(&self, micro: &[&T], route: &str, name: fn(&T) -> &str) -> Result<Vec<T>>
    where
        T: Clone + DeserializeOwned + Send + Sync,
    {
        self.report.go_on()?;
        let read = in_parallel(micro, |it| {
            persist(|| self.booru.api.get(&[route, name(it)], &[]))
        })?;
        let or_micro = |(read, &micro): (Result<T>, &&T)| {
            read.or_else(|error| {
                let error = if error.problem == Problem::Denied {
                    limit(error.message)
                } else {
                    error
                };
                self.report.omit(
                    format!("the details of {route} {}", excerpt(name(micro))),
                    error,
                )?;
                Ok(micro.clone())
            })
        };
        read.into_iter().zip(micro).map(or_micro).collect()
    }

    fn save_users(&mut self, mut users: Vec<wire::User>) -> Result<()> {
        users.retain(|user| self.users.insert(fold(&user.name)));
        for user in users {
            let outcome = user.name.parse().and_then(|name| {
                let is_new = lacks(self.into, |library| library.has_user(&name))?;
                let Some(library) = self.into.writable().filter(|_| is_new) else {
                    return Ok(whole(is_new));
                };
                let avatar = (user.avatar_style == "manual").then(|| {
                    small_picture(
                        &self.booru.api,
                        library,
                        &self.booru.file_url(&user.avatar_url)?,
                    )
                });
                let (avatar, lost) = avatar
                    .transpose()
                    .map_or_else(|error| (None, Some(error)), |jpeg| (jpeg, None));
                // One whose rank may not be seen gets the lowest.
                let rank = user
                    .rank
                    .as_ref()
                    .and_then(|rank| rank.parse().ok())
                    .filter(|rank: &Rank| rank.is_for_users());
                let remote = RemoteUser {
                    name,
                    rank: rank.unwrap_or(Rank::Restricted),
                    email: user.email.as_str().map(str::to_owned),
                    avatar,
                    times: user.dates.into(),
                };
                let mut saved = library.save_pulled_user(OWNER, &remote)?;
                saved.left_out.extend(lost.map(|error| Error {
                    message: format!("The avatar: {error}"),
                    ..error
                }));
                Ok(saved)
            });
            self.report
                .count(Kind::User, excerpt(&user.name), outcome)?;
        }
        Ok(())
    }

    fn save_pulled_tags(&mut self, mut tags: Vec<wire::Tag>) -> Result<()> {
        tags.retain(|tag| self.tags.insert(fold(tag.name())));
        let mut remote = Vec::new();
        for tag in tags {
            match self.names(Kind::Tag, &tag.names) {
                Ok(names) => remote.push(RemoteTag {
                    names,
                    category: CategoryName::parse(&tag.category, CategoryKind::Tag).ok(),
                    // A linked tag with no usable name is reported in its own right.
                    links: tag
                        .links()
                        .filter_map(|(kind, other)| Some((kind, usable_name(other)?)))
                        .collect(),
                    times: tag.dates.into(),
                    description: tag.description,
                }),
                Err(error) => self
                    .report
                    .count(Kind::Tag, excerpt(tag.name()), Err(error))?,
            }
        }
        let outcomes = save_all(
            self.into,
            &remote,
            |library| library.save_pulled_tags(OWNER, &remote),
            |library, tag| library.has_name(Resource::Tag, tag.names[0].as_ref()),
        )?;
        remote
            .iter()
            .zip(outcomes)
            .try_for_each(|(tag, outcome)| self.report.count(Kind::Tag, &tag.names[0], Ok(outcome)))
    }

    /// The names that are valid here, which must be at least one. The others are reported.
    fn names<T: std::str::FromStr<Err = Error>>(
        &self,
        kind: Kind,
        names: &[String],
    ) -> Result<Vec<T>> {
        let (mut valid, mut errors) = (Vec::new(), Vec::new());
        for name in names {
            name.parse()
                .map(|name| valid.push(name))
                .unwrap_or_else(|error| errors.push(error));
        }
        if valid.is_empty() {
            return Err(errors
                .pop()
                .unwrap_or_else(|| Problem::Invalid.of(Subject::Request, "It has no name.")));
        }
        errors
            .into_iter()
            .try_for_each(|error| self.report.omit(format!("a name of a {kind}"), error))?;
        Ok(valid)
    }

    fn pools(&self) -> Result<()> {
        let listed = match self.list::<wire::Pool>("pools") {
            Err(error) if error.problem == Problem::NotFound => None,
            other => other?,
        };
        let mut pools: BTreeMap<_, _> = listed
            .into_iter()
            .flatten()
            .map(|pool| (pool.id, Ok(pool)))
            .collect();
        for &id in &self.pools {
            self.report.go_on()?;
            pools
                .entry(id)
                .or_insert_with(|| persist(|| self.booru.api.get(&["pool", &id.to_string()], &[])));
        }
        for (id, pool) in pools {
            self.report.go_on()?;
            self.report.count(
                Kind::Pool,
                id,
                pool.and_then(|pool| self.save_pulled_pool(pool)),
            )?;
        }
        Ok(())
    }

    fn save_pulled_pool(&self, pool: wire::Pool) -> Result<Saved> {
        let remote = RemotePool {
            id: pool.id,
            names: self.names(Kind::Pool, &pool.names)?,
            category: CategoryName::parse(&pool.category, CategoryKind::Pool).ok(),
            description: pool.description,
            posts: pool.posts.iter().map(|post| post.id).collect(),
            times: pool.dates.into(),
        };
        let mut saved = match self.into.writable() {
            Some(library) => library.save_pulled_pool(OWNER, &self.origin, &remote)?,
            None => whole(lacks(self.into, |library| {
                library.has_name(Resource::Pool, remote.names[0].as_ref())
            })?),
        };
        let absent = remote
            .posts
            .iter()
            .filter(|post| !self.posts.contains(post))
            .count();
        if absent > 0 {
            saved
                .left_out
                .push(limit(format!("{absent} of its posts were not pulled.")));
        }
        Ok(saved)
    }
}

/// The first of a tag's names that is valid here.
pub(super) fn usable_name(tag: &wire::Tag) -> Option<TagName> {
    tag.names.iter().find_map(|name| name.parse().ok())
}
