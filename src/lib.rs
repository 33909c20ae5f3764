//! A personal tagged picture and video library in one executable and one folder.

mod import;
mod media;
mod model;
mod search;
mod store;
