//! The routes for the database as a whole: locking it, its totals, and the settings.

use serde::Serialize;

use super::{call::Call, relationships::USUAL_BATCH, reply::Reply, services};
use crate::model::{PostState, Result, Service};

pub fn force_commit(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    call.library().checkpoint(&call.actor)?;
    Ok(Reply::Empty)
}

pub fn lock_on(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    call.library().lock(&call.actor)?;
    Ok(Reply::Empty)
}

pub fn lock_off(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    call.library().unlock(&call.actor)?;
    Ok(Reply::Empty)
}

#[derive(Serialize)]
struct Bones {
    boned_stats: Statistics,
}

#[derive(Serialize)]
struct Statistics {
    num_inbox: u64,
    num_archive: u64,
    num_deleted: u64,
    size_inbox: u64,
    size_archive: u64,
    size_deleted: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    earliest_import_time: Option<i64>,
    /// Views and their seconds in the media viewer, and then in the preview.
    total_viewtime: [i64; 4],
    total_alternate_files: usize,
    total_alternate_groups: usize,
    total_duplicate_files: usize,
    total_potential_pairs: usize,
}

pub fn mr_bones(call: &mut Call) -> Result<Reply> {
    let domain = call.file_domain()?;
    let query = call.file_query(&domain, "")?;
    call.no_input()?;
    let services = if domain.is_given() {
        &domain.current[..]
    } else {
        &[Service::AllMyFiles]
    };
    let mut deleted: Vec<PostState> = services
        .iter()
        .flat_map(|it| it.deleted_states())
        .copied()
        .collect();
    deleted.retain(|state| !query.states.contains(state));
    let census = call
        .library()
        .census(&call.actor, call.key()?, &query, deleted)?;
    let [(views, viewtime_ms), (previews, preview_ms)] = census.viewings;
    let boned_stats = Statistics {
        num_inbox: census.inbox.posts,
        num_archive: census.archive.posts,
        num_deleted: census.deleted.posts,
        size_inbox: census.inbox.bytes,
        size_archive: census.archive.bytes,
        size_deleted: census.deleted.bytes,
        earliest_import_time: census.earliest_import.map(|it| it.timestamp().as_second()),
        total_viewtime: [views, viewtime_ms / 1000, previews, preview_ms / 1000],
        total_alternate_files: census.alternates,
        total_alternate_groups: census.families,
        total_duplicate_files: census.duplicates,
        total_potential_pairs: census.potential_pairs,
    };
    call.reply(&Bones { boned_stats })
}

/// Those of Hydrus's options that mean something here, under its names for them.
#[derive(Serialize)]
struct AllOptions<'a> {
    old_options: OldOptions,
    options: Options<'a>,
    services: services::Services<'a>,
}

#[derive(Serialize)]
struct OldOptions {
    /// In hours. Null is for ever.
    trash_max_age: Option<u64>,
}

#[derive(Serialize)]
struct Options<'a> {
    strings: Strings<'a>,
    integers: Integers,
}

#[derive(Serialize)]
struct Strings<'a> {
    app_display_name: &'a str,
    namespace_connector: &'a str,
}

#[derive(Serialize)]
struct Integers {
    duplicate_filter_max_batch_size: usize,
}

pub fn options(call: &mut Call) -> Result<Reply> {
    call.no_input()?;
    let (config, ratings) = (call.library().config(), call.rating_services()?);
    call.reply(&AllOptions {
        old_options: OldOptions {
            trash_max_age: Some(u64::from(config.trash_days) * 24).filter(|&hours| hours > 0),
        },
        options: Options {
            strings: Strings {
                app_display_name: &config.name,
                namespace_connector: ":",
            },
            integers: Integers {
                duplicate_filter_max_batch_size: USUAL_BATCH,
            },
        },
        services: services::describe(&ratings),
    })
}
