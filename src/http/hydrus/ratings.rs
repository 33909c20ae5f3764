//! The route that rates files.

use serde::{Deserialize, Serialize};

use super::{
    call::Call,
    common::no_such_kind,
    parameters::{Hex, missing, present, wrong},
    reply::Reply,
};
use crate::model::{Result, Service};

/// A rating in a service of either kind.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected true, false, a whole number or null")]
pub enum Rating {
    Liked(bool),
    Number(i64),
}

#[derive(Deserialize)]
struct ToSet {
    rating_service_key: Hex,
    #[serde(default, deserialize_with = "present")]
    rating: Option<Option<Rating>>,
}

pub fn set(call: &mut Call) -> Result<Reply> {
    let files = call.files()?;
    let request: ToSet = call.input()?;
    let (key, library) = (request.rating_service_key, call.library());
    let rating = request.rating.ok_or_else(|| missing("rating"))?;
    if key.0 == Service::Favourites.key() {
        let liked = rating.map(|rating| match rating {
            Rating::Liked(liked) => Ok(liked),
            Rating::Number(_) => Err(wrong("rating", "this service takes true, false or null")),
        });
        library.like(&call.actor, &files, liked.transpose()?)?;
    } else {
        let service = call
            .rating_services()?
            .into_iter()
            .find(|it| key.0 == it.key);
        let service = service.ok_or_else(|| no_such_kind(&key, "a rating service"))?;
        let value = rating.map(|rating| match rating {
            Rating::Number(number) => Ok(number),
            Rating::Liked(_) => Err(wrong("rating", "this service takes a whole number or null")),
        });
        library.rate(&call.actor, &files, service.id, value.transpose()?)?;
    }
    Ok(Reply::Empty)
}
