//! SQLite itself: connections, statements, column types and copies. It knows no table.

pub mod connection;
pub mod convert;
pub mod copy;
pub mod pages;
pub mod private_copy;
pub mod read_only;
pub mod seen;
pub mod sql;
