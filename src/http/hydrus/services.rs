//! The routes that describe services, and those for pending uploads, of which there are none.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    common::{no_such_kind, no_such_service},
    parameters::{Hex, missing},
    reply::Reply,
};
use crate::model::{RatingService, Result, Scale, Service, fold};

const NUMERICAL: u8 = 6;
const COUNTER: u8 = 22;
/// The shape that Hydrus gives a new service. Apps do not know all others.
const STAR: &str = "fat star";

/// The older part of the list of services: a group for each type, by Hydrus's number for it.
const GROUPS: &[(&str, u8)] = &[
    ("tag_repositories", 0),
    ("file_repositories", 1),
    ("local_files", 2),
    ("local_tags", 5),
    ("all_known_tags", 10),
    ("all_known_files", 11),
    ("trash", 14),
    ("all_local_files", 15),
    ("local_updates", 20),
    ("all_local_media", 21),
];

/// What is said of a service wherever it is mentioned.
#[derive(Clone, Serialize)]
pub struct Heading<'a> {
    name: &'a str,
    #[serde(rename = "type")]
    type_number: u8,
    type_pretty: &'static str,
}

impl From<Service> for Heading<'_> {
    fn from(service: Service) -> Self {
        Self {
            name: service.name(),
            type_number: service.type_number(),
            type_pretty: match service {
                Service::MyTags => "local tag service",
                Service::AllKnownTags => "virtual combined tag service",
                Service::MyFiles => "local file domain",
                Service::AllMyFiles => "virtual combined local media service",
                Service::AllLocalFiles => "virtual combined local file service",
                Service::Trash => "local trash file domain",
                Service::Updates => "local update file domain",
                Service::AllKnownFiles => "virtual combined file service",
                Service::Favourites => "local like/dislike rating service",
            },
        }
    }
}

#[derive(Clone, Serialize)]
pub struct Described<'a> {
    #[serde(flatten)]
    heading: Heading<'a>,
    service_key: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    star_shape: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_stars: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_stars: Option<u8>,
}

impl From<Service> for Described<'_> {
    fn from(service: Service) -> Self {
        Self {
            heading: service.into(),
            service_key: hex::encode(service.key()),
            star_shape: (service == Service::Favourites).then_some(STAR),
            min_stars: None,
            max_stars: None,
        }
    }
}

impl<'a> From<&'a RatingService> for Described<'a> {
    fn from(service: &'a RatingService) -> Self {
        let (type_number, type_pretty) = match service.scale {
            Scale::Stars(_) => (NUMERICAL, "local numerical rating service"),
            Scale::Counter => (COUNTER, "local inc/dec rating service"),
        };
        let max_stars = service.scale.max_stars();
        Self {
            heading: Heading {
                name: &service.name,
                type_number,
                type_pretty,
            },
            service_key: hex::encode(service.key),
            star_shape: max_stars.and(Some(STAR)),
            min_stars: max_stars.and(Some(0)),
            max_stars,
        }
    }
}

/// The specification's "Services Object": every service, by its key.
pub type Services<'a> = BTreeMap<String, Described<'a>>;

pub fn describe(ratings: &[RatingService]) -> Services<'_> {
    let standard = Service::ALL.iter().map(|&it| Described::from(it));
    standard
        .chain(ratings.iter().map(Described::from))
        .map(|service| (service.service_key.clone(), service))
        .collect()
}

impl Call {
    pub fn rating_services(&self) -> Result<Vec<RatingService>> {
        self.library().rating_services(&self.actor)
    }
}

#[derive(Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    groups: BTreeMap<&'a str, Vec<&'a Described<'a>>>,
    services: &'a Services<'a>,
}

pub fn list(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    let ratings = call.rating_services()?;
    let services = &describe(&ratings);
    let groups = GROUPS.iter().map(|&(group, number)| {
        let members = services.values();
        let members = members.filter(|it| it.heading.type_number == number);
        (group, members.collect())
    });
    let groups = groups.collect();
    call.reply(&Listed { groups, services })
}

#[derive(Deserialize)]
struct Wanted {
    service_key: Option<Hex>,
    service_name: Option<String>,
}

#[derive(Serialize)]
struct Found<'a> {
    service: Described<'a>,
}

pub fn get(call: &mut Call) -> Result<Reply> {
    let wanted: Wanted = call.input()?;
    let ratings = call.rating_services()?;
    let service = match (wanted.service_key, wanted.service_name) {
        (Some(key), _) => {
            let key = hex::encode(Service::with_key(&key.0).map_or(&key.0[..], |it| it.key()));
            let found = describe(&ratings).remove(&key);
            found.ok_or_else(|| no_such_service(&key))?
        }
        (None, Some(name)) => {
            let rating = ratings.iter().find(|it| fold(&it.name) == fold(&name));
            Service::named(&name)
                .map(Described::from)
                .or(rating.map(Described::from))
                .ok_or_else(|| no_such_service(&name))?
        }
        (None, None) => return Err(missing("service_key")),
    };
    call.reply(&Found { service })
}

#[derive(Serialize)]
struct Pending<'a> {
    /// By repository.
    pending_counts: BTreeMap<String, ()>,
    services: Services<'a>,
}

pub fn pending_counts(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    call.reply(&Pending {
        pending_counts: BTreeMap::new(),
        services: describe(&call.rating_services()?),
    })
}

#[derive(Deserialize)]
struct Repository {
    service_key: Hex,
}

/// Committing and forgetting both need a repository, and every service here is local.
pub fn settle_pending(call: &mut Call) -> Result<Reply> {
    let Repository { service_key } = call.input()?;
    let kind = "a repository: every service here is local, so nothing is ever pending";
    Err(no_such_kind(&service_key, kind))
}
