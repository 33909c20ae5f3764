//! The routes of rating services, and of a post's rating in one.

use serde::Deserialize;
use utoipa::ToSchema;

use super::replies::{Done, List, RatingKind, RatingService};
use crate::{
    http::call::Call,
    model::{FileRef, PostId, Problem, RatingServiceId, Result, Scale, Subject},
};

const USUAL_STARS: u8 = 5;

pub fn list(call: &Call) -> Result<List<RatingService>> {
    let services = call.library().rating_services(&call.actor)?;
    Ok(services.into_iter().map(RatingService::from).collect())
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewRatingService {
    name: String,
    kind: RatingKind,
    /// From 1 to 20, and 5 if it is absent.
    max_stars: Option<u8>,
}

pub fn create(call: &Call, request: NewRatingService) -> Result<RatingService> {
    let scale = match (request.kind, request.max_stars) {
        (RatingKind::Numerical, most) => Scale::Stars(most.unwrap_or(USUAL_STARS)),
        (RatingKind::Counter, None) => Scale::Counter,
        (RatingKind::Counter, Some(_)) => {
            let message = "A counter has no stars. Leave `maxStars` out.";
            return Err(Problem::Invalid.of(Subject::Request, message));
        }
    };
    let service = call
        .library()
        .create_rating_service(&call.actor, &request.name, scale)?;
    Ok(service.into())
}

pub fn delete(call: &Call) -> Result<Done> {
    let id = RatingServiceId(call.id(Subject::Route)?);
    call.library().delete_rating_service(&call.actor, id)?;
    Ok(Done {})
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRating {
    /// Null takes the rating away.
    value: Option<i64>,
}

pub fn rate(call: &Call, request: NewRating) -> Result<Done> {
    let post = FileRef::Id(PostId(call.id(Subject::Post)?));
    let service = RatingServiceId(call.id_at(1, Subject::Route)?);
    call.library()
        .rate(&call.actor, &[post], service, request.value)?;
    Ok(Done {})
}
