//! Bringing files in: walking folders, copying from them, and indexing them in place.

mod background;
mod copy;
mod examine;
mod in_place;
mod labels;
mod litter;
mod parallel;
mod pipeline;
mod prepare;
mod report;
pub mod upload;
mod walk;

pub use self::{
    background::{import_while_serving, watch_folders},
    copy::{copy, while_counting},
    in_place::{ScanKind, scan_in_turn},
    pipeline::Destination,
    report::{Notice, NoticeKind, Observer, Summary, printable},
};
