//! Users, and the passwords, tokens and keys with which they sign in.

pub mod key_access;
pub mod keys;
mod limit_upkeep;
pub mod limits;
pub mod mail;
pub mod passwords;
mod preferences;
pub mod rate_limit;
pub mod recovery;
pub mod sessions;
pub mod sign_in;
pub mod tokens;
pub mod users;
