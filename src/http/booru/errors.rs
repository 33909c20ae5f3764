//! The name and status that each dialect gives to an error.

use axum::{
    Json,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::Dialect;
use crate::model::{CategoryKind, Error, PostId, Problem, Subject};

type Naming = (u16, &'static str);

/// szurubooru's naming, then oxibooru's. The first row that fits counts.
#[rustfmt::skip]
fn namings(error: &Error) -> [Naming; 2] {
    use {CategoryKind as Kind, Problem::*, Subject::*};
    const REGEX: Naming = (422, "ExpressionFailsRegex");
    const DATA: Naming = (422, "JsonDataError");
    const ANY_400: Naming = (400, "ValidationError");
    match (error.problem, error.subject) {
        (NotFound, Post)             => [(404, "PostNotFoundError"), (404, "PostNotFound")],
        (NotFound, Tag)              => [(404, "TagNotFoundError"), (404, "TagNotFound")],
        (NotFound, TagCategory)      => [(404, "TagCategoryNotFoundError"), (404, "TagCategoryNotFound")],
        (NotFound, Pool)             => [(404, "PoolNotFoundError"), (404, "PoolNotFound")],
        (NotFound, PoolCategory)     => [(404, "PoolCategoryNotFoundError"), (404, "PoolCategoryNotFound")],
        (NotFound, Comment)          => [(404, "CommentNotFoundError"), (404, "CommentNotFound")],
        (NotFound, User)             => [(404, "UserNotFoundError"), (404, "UserNotFound")],
        (NotFound, Token)            => [(404, "NotFoundError"), (404, "UserTokenNotFound")],
        (NotFound, Relation)         => [(400, "InvalidPostRelationError"), (404, "PostNotFound")],
        (NotFound, PoolPost)         => [(400, "InvalidPoolNonexistentPostError"), (404, "PostNotFound")],
        (NotFound, Upload)           => [(400, "MissingOrExpiredRequiredFileError"), (422, "InvalidUploadToken")],
        (NotFound, Route)            => [(404, "ValidationError"), (404, "RouteNotFound")],
        (NotFound, _)                => [(404, "NotFoundError"), (404, "RowNotFound")],

        (Exists, Tag)                => [(400, "TagAlreadyExistsError"), (409, "TagNameAlreadyExists")],
        (Exists, TagCategory)        => [(400, "TagCategoryAlreadyExistsError"), (409, "TagCategoryNameAlreadyExists")],
        (Exists, Pool)               => [(400, "PoolAlreadyExistsError"), (409, "PoolNameAlreadyExists")],
        (Exists, PoolCategory)       => [(400, "PoolCategoryAlreadyExistsError"), (409, "PoolCategoryNameAlreadyExists")],
        (Exists, PoolPost)           => [(400, "InvalidPoolDuplicateError"), (409, "PoolPostAlreadyExists")],
        (Exists, User)               => [(400, "UserAlreadyExistsError"), (409, "UserNameAlreadyExists")],
        (Exists, Email)              => [(400, "InvalidEmailError"), (409, "UserEmailAlreadyExists")],
        (Exists, Feature)            => [(400, "PostAlreadyFeaturedError"), (409, "PostAlreadyFeatured")],
        (Exists, _)                  => [ANY_400, (409, "UniqueViolation")],
        (Duplicate(_), _)            => [(400, "PostAlreadyUploadedError"), (409, "DuplicatePost")],

        (InUse, Default(Kind::Tag) | TagCategory)   => [(400, "TagCategoryIsInUseError"), (422, "DeleteDefault")],
        (InUse, Default(Kind::Pool) | PoolCategory) => [(400, "PoolCategoryIsInUseError"), (422, "DeleteDefault")],
        (InUse, _)                   => [ANY_400, (409, "ResourceBusy")],

        (Cycle, Tag)                 => [(400, "InvalidTagRelationError"), (422, "SelfMerge")],
        (Cycle, Post)                => [(400, "InvalidPostRelationError"), (422, "SelfMerge")],
        (Cycle, Pool)                => [(400, "InvalidPoolRelationError"), (422, "SelfMerge")],
        (Cycle, Relation)            => [(400, "InvalidPostRelationError"), (422, "CyclicDependency")],
        (Cycle, _)                   => [(400, "InvalidTagRelationError"), (422, "CyclicDependency")],

        (Missing, Tag)               => [(400, "InvalidTagNameError"), (422, "NoNamesGiven")],
        (Missing, Pool)              => [(400, "InvalidPoolNameError"), (422, "NoNamesGiven")],
        (Missing, Content)           => [(400, "MissingRequiredFileError"), (400, "MissingContent")],
        (Missing, Avatar)            => [(400, "InvalidAvatarError"), (400, "MissingContent")],
        (Missing, Email)             => [ANY_400, (422, "NoEmail")],
        (Missing, Mail)              => [ANY_400, (500, "MissingSmtpInfo")],
        (Missing, _)                 => [(400, "MissingRequiredParameterError"), DATA],

        (Invalid, Tag)               => [(400, "InvalidTagNameError"), REGEX],
        (Invalid, TagCategory)       => [(400, "InvalidTagCategoryNameError"), REGEX],
        (Invalid, Color(Kind::Tag))  => [(400, "InvalidTagCategoryColorError"), REGEX],
        (Invalid, Pool)              => [(400, "InvalidPoolNameError"), REGEX],
        (Invalid, PoolCategory)      => [(400, "InvalidPoolCategoryNameError"), REGEX],
        (Invalid, Color(Kind::Pool)) => [(400, "InvalidPoolCategoryColorError"), REGEX],
        (Invalid, User)              => [(400, "InvalidUserNameError"), REGEX],
        (Invalid, Password)          => [(400, "InvalidPasswordError"), REGEX],
        (Invalid, Email)             => [(400, "InvalidEmailError"), (422, "EmailAddressMissingParts")],
        (Invalid, Rank)              => [(400, "InvalidRankError"), DATA],
        (Invalid, Avatar)            => [(400, "InvalidAvatarError"), DATA],
        (Invalid, Safety)            => [(400, "InvalidPostSafetyError"), DATA],
        (Invalid, Flag)              => [(400, "InvalidPostFlagError"), DATA],
        (Invalid, Note)              => [(400, "InvalidPostNoteError"), DATA],
        (Invalid, Score)             => [(400, "InvalidScoreValueError"), DATA],
        (Invalid, Expiry)            => [(400, "InvalidExpirationError"), DATA],
        (Invalid, Comment)           => [(400, "EmptyCommentTextError"), (422, "EmptyValue")],
        (Invalid, Content)           => [(400, "InvalidPostContentError"), (422, "FailedDecoding")],
        (Invalid, Query)             => [(400, "SearchError"), (422, "FromStrError")],
        (Invalid, Date)              => [ANY_400, (422, "InvalidDigit")],
        (Invalid, Fields)            => [ANY_400, (422, "FromStrError")],
        (Invalid, Body)              => [ANY_400, (400, "JsonSyntaxError")],
        (Invalid, Token)             => [ANY_400, (401, "MalformedCredentials")],
        (Invalid, OneTimeToken)      => [ANY_400, (401, "UnauthorizedPasswordReset")],
        (Invalid, Post)              => [(400, "InvalidPostIdError"), (400, "PathParseError")],
        (Invalid, Route)             => [(400, "InvalidParameterError"), (400, "PathParseError")],
        (Invalid, Parameter)         => [(400, "InvalidParameterError"), (400, "FailedToDeserializeQueryString")],

        (TooLarge, Download)         => [(400, "DownloadTooLargeError"), (413, "FileTooLarge")],
        (_, Download)                => [(400, "DownloadError"), (400, "RequestError")],
        (Invalid, _)                 => [(400, "InvalidParameterError"), DATA],
        (TooLarge, Query)            => [(400, "SearchError"), (422, "FromStrError")],
        (TooLarge, _)                => [(413, "ValidationError"), (413, "FileTooLarge")],
        (Unsupported, Content)       => [(400, "InvalidPostContentError"), (400, "MissingContentType")],
        (Unsupported, Route)         => [(405, "ValidationError"), (405, "Unsupported")],
        (Unsupported, _)             => [ANY_400, (422, "Unsupported")],

        (Stale, _)                   => [(409, "IntegrityError"), (409, "ResourceModified")],
        (Denied, _)                  => [(403, "AuthError"), (403, "InsufficientPrivileges")],
        (Unauthenticated, Password)  => [(403, "AuthError"), (401, "UsernamePasswordMismatch")],
        (Unauthenticated, Token)     => [(403, "AuthError"), (401, "UsernameTokenMismatch")],
        (Unauthenticated, Enabled)   => [(403, "AuthError"), (401, "DisabledToken")],
        (Unauthenticated, Expiry)    => [(403, "AuthError"), (401, "ExpiredToken")],
        (Unauthenticated, Query)     => [(400, "SearchError"), (401, "NotLoggedIn")],
        (Unauthenticated, _)         => [(403, "AuthError"), (401, "NotLoggedIn")],

        (Unavailable, Password)      => [(429, "AuthError"), (429, "TooManyRequests")],
        (Unavailable, Body)          => [(429, "ProcessingError"), (429, "TooManyRequests")],
        (Unavailable, Mail)          => [(500, "ThirdPartyError"), (500, "FailedEmailTransport")],
        (Unavailable, _)             => [(503, "ProcessingError"), (503, "ResourceBusy")],
        (Storage, _)                 => [(500, "ProcessingError"), (500, "StorageFailure")],
    }
}

fn title(error: &Error) -> &'static str {
    match (error.problem, error.subject) {
        (_, Subject::Query) => "Search error",
        (Problem::NotFound, _) => "Not found",
        (Problem::Stale, _) => "Integrity violation",
        (Problem::Denied | Problem::Unauthenticated, _) => "Authentication error",
        (Problem::Unavailable | Problem::Storage, _) => "Processing error",
        _ => "Validation error",
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Refusal<'a> {
    name: &'a str,
    title: &'a str,
    description: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    other_post_id: Option<PostId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    other_post_url: Option<String>,
}

impl Dialect {
    /// The reply for an error. A duplicate upload also gives the other post's file.
    pub fn refusal(self, error: &Error, other_post_url: Option<String>) -> Response {
        if error.problem == Problem::Storage {
            tracing::error!("{error}");
        }
        let (status, name) = namings(error)[self as usize];
        let refusal = Refusal {
            name,
            title: title(error),
            description: &error.message,
            other_post_id: match error.problem {
                Problem::Duplicate(id) => Some(id),
                _ => None,
            },
            other_post_url,
        };
        (
            StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_REQUEST),
            Json(refusal),
        )
            .into_response()
    }
}
