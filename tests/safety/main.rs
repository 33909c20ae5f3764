//! What is promised of backups, crashes, full disks, removable drives and open networks.
//!
//! A test that needs root or another program says so and passes when it cannot have them, unless
//! `POCKETBOORU_TEST_NO_SKIPS` is set.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod backup;
mod check;
mod crashes;
#[cfg(target_os = "linux")]
mod drive;
#[cfg(target_os = "linux")]
mod drives;
#[cfg(target_os = "linux")]
mod full_disk;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod load;
#[cfg(target_os = "linux")]
mod lost_mount;
mod machine;
#[cfg(target_os = "linux")]
mod proxy;
mod read_only;
#[cfg(target_os = "linux")]
mod release;
#[cfg(target_os = "linux")]
mod service;
mod settings;
mod sign_ins;
mod stock;
#[path = "../support/mod.rs"]
mod support;
#[cfg(target_os = "linux")]
mod sync_order;
mod trash_expiry;
mod upgrades;
mod visitors;
