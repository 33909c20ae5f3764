//! Bringing files in: walking folders, copying from them, and indexing them in place.

mod copy;
mod examine;
mod in_place;
mod labels;
mod litter;
mod parallel;
mod part;
mod pipeline;
mod prepare;
mod report;
pub mod upload;
mod walk;

pub use self::{
    copy::{copy, while_counting},
    in_place::{ScanKind, Scanned, Schedule, scan, scan_in_turn},
    part::Part,
    pipeline::Destination,
    report::{Notice, NoticeKind, Observer, Summary, printable},
};
