//! Bringing files in: walking folders, reading sidecars, watching and downloading. And the way out.

mod background;
mod copy;
mod download;
mod examine;
mod export;
mod in_place;
mod labels;
mod litter;
mod order;
mod ordered;
mod pipeline;
mod prepare;
mod queue;
pub mod remote;
mod report;
mod sidecar;
pub mod upload;
mod walk;
pub mod web;
mod whole;

pub use self::{
    background::{import_while_serving, watch_folders},
    copy::{copy, while_counting},
    download::{download, parse_url},
    export::{ExtraSidecar, export},
    in_place::{Occasion, scan_in_turn},
    order::{name_key, path_key},
    pipeline::Destination,
    queue::run_downloads,
    report::{Notice, NoticeKind, Observer, Summary, printable},
};
