//! Bytes in; type, size, hashes, thumbnail and fingerprint out. It knows no library.

mod hash;

pub use hash::Hasher;
