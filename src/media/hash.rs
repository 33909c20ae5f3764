//! All five hashes of a content, in one pass over its bytes.

use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256, Sha512};

use crate::model::Hashes;

/// Small enough to stay in the processor's cache while each hash reads it.
const PIECE_LEN: usize = 128 << 10;

#[derive(Default)]
pub struct Hasher {
    blake3: blake3::Hasher,
    sha256: Sha256,
    sha512: Sha512,
    sha1: Sha1,
    md5: Md5,
}

impl std::io::Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Hasher {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn update(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(PIECE_LEN) {
            self.md5.update(piece);
            self.sha1.update(piece);
            self.sha256.update(piece);
            self.sha512.update(piece);
            self.blake3.update(piece);
        }
    }

    pub fn finish(self) -> Hashes {
        Hashes {
            blake3: self.blake3.finalize().into(),
            sha256: self.sha256.finalize().into(),
            sha512: self.sha512.finalize().into(),
            sha1: self.sha1.finalize().into(),
            md5: self.md5.finalize().into(),
        }
    }
}
