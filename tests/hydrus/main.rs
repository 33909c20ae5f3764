//! The Hydrus Client API, through the real binary.

// Some tests are for Linux alone, and leave their helpers unused elsewhere.
#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused))]

mod access;
mod annotating;
mod app;
mod database;
mod deleting;
mod downloads;
mod fetching;
mod importing;
mod namespaces;
mod pages;
mod permissions;
mod predicates;
mod real_apps;
mod relationships;
mod searches;
mod sorts;
#[path = "../support/mod.rs"]
mod support;
mod tagging;
mod three_apis;
mod wire;
