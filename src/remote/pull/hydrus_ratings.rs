//! What Hydrus's rating services, and each file's ratings in them, become here.

use std::collections::{BTreeMap, HashMap};

use super::hydrus_wire::{File, Service};
use crate::{
    import::Destination,
    library::{Library, RemotePost},
    model::{
        Actor, Error, Problem, Rank, RatingServiceId, Result, Scale, Score, Subject, UserName,
        Window, excerpt,
    },
    remote::Report,
};

const OWNER: &Actor = &Actor::OWNER;
const FAVOURITES: &str = "favourites";

/// What a rating service of Hydrus's becomes.
enum Rating {
    Favourites,
    Service(RatingServiceId, Scale),
}

pub(super) struct Ratings {
    /// By their keys in Hydrus.
    services: HashMap<String, Rating>,
    /// Whose favourites Hydrus's become: the library's first administrator's.
    pub user: Option<UserName>,
}

impl Ratings {
    /// A rating service comes as the one of the same name. Likes and dislikes are one star or none.
    pub fn save(
        services: &BTreeMap<String, Service>,
        into: Destination,
        report: &Report,
    ) -> Result<Self> {
        let mut ratings = Self {
            services: HashMap::new(),
            user: into
                .readable()
                .map(first_administrator)
                .transpose()?
                .flatten(),
        };
        let Some(library) = into.writable() else {
            return Ok(ratings);
        };
        let present = library.rating_services(OWNER)?;
        for (key, service) in services {
            let scale = match service.kind {
                Service::LIKES if service.name == FAVOURITES => {
                    ratings.services.insert(key.clone(), Rating::Favourites);
                    continue;
                }
                Service::LIKES => Scale::Stars(1),
                Service::STARS => Scale::Stars(service.max_stars.unwrap_or(Scale::MOST_STARS)),
                Service::COUNTER => Scale::Counter,
                _ => continue,
            };
            let same = present
                .iter()
                .find(|it| it.name == service.name && it.scale == scale);
            match same.map_or_else(
                || library.create_rating_service(OWNER, &service.name, scale),
                |it| Ok(it.clone()),
            ) {
                Ok(here) => drop(
                    ratings
                        .services
                        .insert(key.clone(), Rating::Service(here.id, scale)),
                ),
                Err(error) => {
                    report.omit(format!("the ratings `{}`", excerpt(&service.name)), error)?
                }
            }
        }
        Ok(ratings)
    }

    /// Gives the post the file's ratings, and says why any was left out.
    pub fn apply(&self, file: &File, post: &mut RemotePost) -> Vec<Error> {
        let mut left_out = Vec::new();
        for (key, value) in &file.ratings {
            let number = value
                .as_bool()
                .map(u32::from)
                .or_else(|| value.as_u64()?.try_into().ok());
            match (self.services.get(key), number, &self.user) {
                // Every file has a counter at 0, which is no rating.
                (Some(Rating::Service(_, Scale::Counter)), Some(0), _) => {}
                (Some(&Rating::Service(service, _)), Some(number), _) => {
                    post.ratings.push((service, number))
                }
                (Some(Rating::Favourites), Some(0), Some(user)) => {
                    post.vote = Some((user.clone(), Score::Down))
                }
                (Some(Rating::Favourites), Some(_), Some(user)) => {
                    post.favorites.push(user.clone())
                }
                (Some(Rating::Favourites), Some(_), None) => {
                    let message = "Its like or dislike needs a user. Run `pocketbooru user add NAME`, and pull again.";
                    left_out.push(Problem::Missing.of(Subject::User, message));
                }
                _ => {}
            }
        }
        left_out
    }
}

fn first_administrator(library: &Library) -> Result<Option<UserName>> {
    let users = library
        .users(OWNER, "sort:creation-date,asc", Window::ALL)?
        .items;
    users
        .iter()
        .find(|it| it.user.rank == Rank::Administrator)
        .map(|it| it.user.name.parse())
        .transpose()
}
