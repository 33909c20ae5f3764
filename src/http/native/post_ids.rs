//! Long lists of posts' ids, by which a client names exactly the posts that its user was shown.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::{PostId, Problem, Result, Subject, excerpt};

#[derive(Serialize, ToSchema)]
pub struct AllIds {
    pub ids: Vec<PostId>,
}

/// A list, or one text with spaces between the ids, of which a request has room for more.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected a list of posts' ids")]
pub enum PostIds {
    List(Vec<PostId>),
    Text(String),
}

impl PostIds {
    pub fn into_list(self) -> Result<Vec<PostId>> {
        let parse = |word: &str| {
            word.parse().map(PostId).map_err(|_| {
                let message = format!("`{}` is not an id. Give whole numbers.", excerpt(word));
                Problem::Invalid.of(Subject::Request, message)
            })
        };
        match self {
            Self::List(ids) => Ok(ids),
            Self::Text(text) => text.split_whitespace().map(parse).collect(),
        }
    }
}
