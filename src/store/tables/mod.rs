//! The rows of each entity, in plain SQL.
//!
//! The functions take a `Db` that is inside a transaction. They check no privilege and record no
//! history: that is the library's job.

pub mod bulk;
pub mod category;
pub mod comment;
pub mod content;
pub mod content_detail;
pub mod download;
pub mod duplicates;
pub mod families;
pub mod file_name;
pub mod file_record;
pub mod folder;
pub mod garbage;
pub mod given_extra;
pub mod guesses;
pub mod handover;
pub mod inventory;
pub mod key;
pub mod limit;
pub mod names;
pub mod open_pair;
pub mod pool;
pub mod post;
pub mod post_details;
pub mod post_lists;
pub mod pulled;
pub mod rating;
pub mod reaction;
pub mod revision;
pub mod saved_search;
pub mod scheduled_copy;
pub mod search;
pub mod setting;
pub mod share;
pub mod site_post;
pub mod snapshot;
pub mod stack;
pub mod statistics;
pub mod subscription;
pub mod sync;
pub mod tag;
pub mod tag_spelling;
pub mod tagging;
pub mod tagging_namespace;
pub mod task;
pub mod token;
pub mod undo;
pub mod user;
pub mod vectors;
