//! Bytes in; type, size, hashes, thumbnail and fingerprint out. It knows no library.
