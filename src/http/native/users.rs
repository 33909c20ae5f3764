//! The routes of a household: users with their roles and limits.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::Done;
use crate::{
    http::call::Call,
    library::UserEdit,
    model::{self, Privilege, Problem, Rank, Result, Role, Subject, Window},
};

#[derive(Serialize, ToSchema)]
pub struct Limit {
    query: String,
    /// Why it shows nothing until it is set again.
    fault: Option<String>,
}

impl From<model::Limit> for Limit {
    fn from(model::Limit { query, fault }: model::Limit) -> Self {
        Self { query, fault }
    }
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Household {
    /// Those who have a role or a limit.
    users: Vec<Member>,
    roles: Vec<RoleChoice>,
    visitors_can_look: bool,
    visitors_limit: Option<Limit>,
}

#[derive(Serialize, ToSchema)]
struct Member {
    name: String,
    role: Option<Role>,
    limit: Option<Limit>,
}

#[derive(Serialize, ToSchema)]
struct RoleChoice {
    name: Role,
    rank: Rank,
    description: &'static str,
}

pub fn household(call: &Call) -> Result<Household> {
    let library = call.library();
    let visitors_limit = library.visitors_limit(&call.actor)?.map(Limit::from);
    let users = library
        .users(&call.actor, "", Window::ALL)?
        .items
        .into_iter();
    let users = users
        .map(|it| it.user)
        .filter(|user| user.role.is_some() || user.limit.is_some());
    let roles = Role::ALL.iter().map(|&name| RoleChoice {
        name,
        rank: name.rank(),
        description: name.description(),
    });
    Ok(Household {
        users: users
            .map(|user| Member {
                name: user.name,
                role: user.role,
                limit: user.limit.map(Limit::from),
            })
            .collect(),
        roles: roles.collect(),
        visitors_can_look: library.lowest_rank(Privilege::PostsList) == Rank::Anonymous,
        visitors_limit,
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewUser {
    name: String,
    password: String,
    role: Role,
    /// The search outside which they see no post.
    limit: Option<String>,
}

pub fn create(call: &Call, request: NewUser) -> Result<Done> {
    let library = call.library();
    library.require(&call.actor, Privilege::UsersCreateAny)?;
    let values = UserEdit {
        password: Some(request.password.parse()?),
        role: Some(request.role),
        limit: request.limit,
        ..UserEdit::default()
    };
    library.create_user(&call.actor, &request.name.parse()?, values)?;
    Ok(Done {})
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRole {
    role: Option<Role>,
    /// In place of a role: a rank of the booru APIs, with its privileges.
    #[schema(value_type = Option<String>)]
    rank: Option<Rank>,
}

pub fn set_role(call: &Call, request: NewRole) -> Result<Done> {
    if request.role.is_some() == request.rank.is_some() {
        let message = "Give either a `role` or a `rank`.";
        return Err(Problem::Invalid.of(Subject::Request, message));
    }
    let change = UserEdit {
        role: request.role,
        rank: request.rank,
        ends_role: true,
        ..UserEdit::default()
    };
    call.library()
        .update_user(&call.actor, call.segment(0), None, change)?;
    Ok(Done {})
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewLimit {
    /// Without a name, it is the visitors' limit.
    user: Option<String>,
    /// An empty one lifts the limit.
    query: String,
}

pub fn set_limit(call: &Call, request: NewLimit) -> Result<Done> {
    call.library()
        .set_limit(&call.actor, request.user.as_deref(), &request.query)?;
    Ok(Done {})
}
