//! The routes of the copies that the server keeps up, and of the verification of its originals.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{folders::typed_path, jobs::Job, replies::Done};
use crate::{
    http::call::Call,
    model::{
        CopyChoices, CopyId, CopyKind, CopyPlace, CopySite, Hours, Problem, Result, Runs, Subject,
        Time,
    },
    remote, sync,
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ScheduledCopies {
    results: Vec<ScheduledCopy>,
    verification: Verification,
    /// Whether the caller may name a path on the server.
    can_name_folders: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct ScheduledCopy {
    id: CopyId,
    kind: CopyKind,
    place: String,
    /// Null for whenever its drive appears.
    hours: Option<Hours>,
    query: Option<String>,
    /// Null while it waits for its drive.
    due_time: Option<Time>,
    overdue: bool,
    #[serde(flatten)]
    runs: Runs,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct Verification {
    /// Null for only when someone asks.
    hours: Option<Hours>,
    due_time: Option<Time>,
    /// How many originals are known to be damaged, and are not yet repaired.
    damaged: usize,
    #[serde(flatten)]
    runs: Runs,
}

pub fn list(call: &Call) -> Result<ScheduledCopies> {
    let (library, actor) = (call.library(), &call.actor);
    let results = library
        .copies(actor)?
        .into_iter()
        .map(|copy| ScheduledCopy {
            id: copy.id,
            kind: copy.kind,
            place: copy.place.to_string(),
            hours: copy.every,
            due_time: copy.due,
            overdue: copy.is_overdue(Time::now()),
            query: copy.choices.query,
            runs: copy.runs,
        });
    let (state, damaged) = library.verification(actor)?;
    Ok(ScheduledCopies {
        results: results.collect(),
        verification: Verification {
            hours: state.every,
            due_time: state.due,
            damaged,
            runs: state.runs,
        },
        can_name_folders: library.may_name_folders(actor),
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewCopy {
    kind: CopyKind,
    /// A folder on the server, whose drive must be there now, or for a sync another
    /// pocketbooru's address.
    place: String,
    /// With none, it runs whenever its drive appears.
    hours: Option<Hours>,
    /// Whether a backup also has the files of the folders in place.
    #[serde(default)]
    include_in_place: bool,
    /// A sync copies only the posts that match it.
    query: Option<String>,
    /// With an address: an administrator there, and a token of theirs, which is never shown again.
    #[serde(default)]
    user: String,
    #[serde(default)]
    token: String,
}

#[derive(Serialize, ToSchema)]
pub struct AddedCopy {
    id: CopyId,
}

pub fn add(call: &Call, request: NewCopy) -> Result<AddedCopy> {
    let (library, actor) = (call.library(), &call.actor);
    let every = request.hours.map(Hours::checked).transpose()?;
    let query = request.query.clone().filter(|it| !it.trim().is_empty());
    // A search that cannot be read is refused now, and not at every run.
    if let Some(query) = &query {
        library.post_ids(actor, query)?;
    }
    let place = match request.kind {
        CopyKind::Sync if request.place.contains("://") => site(call, &request)?,
        kind => library.mark_copy_folder(
            actor,
            kind,
            &typed_path(&request.place),
            sync::is_place_for_copy,
        )?,
    };
    let choices = CopyChoices {
        include_in_place: request.include_in_place,
        query,
    };
    let id = library.add_copy(actor, request.kind, place, choices, every)?;
    Ok(AddedCopy { id })
}

/// It signs in once, so that a wrong address or token is refused at once.
fn site(call: &Call, request: &NewCopy) -> Result<CopyPlace> {
    let refuse = |remedy: &str| {
        Problem::Invalid.of(
            Subject::Request,
            format!("To sync with a server, {remedy}."),
        )
    };
    let url = remote::parse_address(request.place.trim()).map_err(refuse)?;
    call.library()
        .require_syncable(&call.actor, &url, request.hours)?;
    let site = CopySite {
        url: url.into(),
        user: request.user.trim().to_owned(),
        token: request.token.trim().to_owned(),
    };
    remote::sign_in_to_copy(&site)?;
    Ok(CopyPlace::Site(site))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Schedule {
    hours: Option<Hours>,
}

pub fn reschedule(call: &Call, Schedule { hours }: Schedule) -> Result<Done> {
    call.library()
        .reschedule_copy(&call.actor, id(call)?, hours)?;
    Ok(Done {})
}

pub fn run(call: &Call) -> Result<Job> {
    Ok(call.library().run_copy(&call.actor, id(call)?)?.into())
}

pub fn forget(call: &Call) -> Result<Done> {
    call.library().forget_copy(&call.actor, id(call)?)?;
    Ok(Done {})
}

pub fn schedule_verification(call: &Call, Schedule { hours }: Schedule) -> Result<Done> {
    call.library().schedule_verification(&call.actor, hours)?;
    Ok(Done {})
}

pub fn verify(call: &Call) -> Result<Job> {
    Ok(call.library().verify_now(&call.actor)?.into())
}

fn id(call: &Call) -> Result<CopyId> {
    call.id(Subject::Parameter).map(CopyId)
}
