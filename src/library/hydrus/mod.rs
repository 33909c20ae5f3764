//! The operations that only the Hydrus Client API offers.

pub mod fetching;
pub mod file_records;
pub mod file_search;
pub mod file_states;
pub mod known_urls;
pub mod named_notes;
pub mod ratings;
pub mod tags;
pub mod times;
