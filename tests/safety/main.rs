//! What is promised of backups, crashes, full disks, removable drives and open networks.
//!
//! A test that needs root or another program says so and passes when it cannot have them, unless
//! `POCKETBOORU_TEST_NO_SKIPS` is set.

mod backup;
mod check;
mod crashes;
mod drives;
mod full_disk;
mod limits;
mod load;
mod lost_mount;
mod machine;
mod proxy;
mod read_only;
#[cfg(target_os = "linux")]
mod release;
mod service;
mod settings;
mod sign_ins;
mod stock;
#[path = "../support/mod.rs"]
mod support;
mod sync_order;
mod trash_expiry;
mod upgrades;
mod visitors;
