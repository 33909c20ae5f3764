//! Looking after a library as a whole: backups, checks, repairs and chores.

pub mod backup;
pub mod check;
pub mod housekeeping;
pub mod locking;
pub mod repair;
pub mod seed;
