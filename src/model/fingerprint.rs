//! What a picture looks like, in 160 bytes, and the search for pictures that look like it.
//!
//! A fingerprint describes the core of a picture: the middle of what is left once plain borders
//! are trimmed. A cropped copy still contains that core, so a [`Probe`] looks for it in many
//! windows and orientations of the query, and only the query pays for the variants.

mod buckets;
mod pattern;
mod plane;
mod probe;
mod spectrum;

pub use buckets::Buckets;
pub use plane::Pixels;
pub use probe::{Probe, Purpose};

use plane::{Luma, Plane, TONES};
use spectrum::{PACKED_LEN, Spectrum, Window};

const HASH_LEN: usize = 8;

/// The stored description of one picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fingerprint([u8; Self::LEN]);

/// The signs of a fingerprint's spectrum: small enough to hold in memory for every post.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sketch([u64; 4]);

impl Fingerprint {
    /// The DCT hash, then the tones, then the spectrum of the core.
    pub const LEN: usize = HASH_LEN + TONES + PACKED_LEN;

    /// Describes an upright picture. A thumbnail has all the detail that is needed.
    pub fn of(pixels: Pixels) -> Self {
        let luma = Luma::of(pixels);
        let whole = luma.plane(luma.bounds());
        let content = luma.plane(luma.content());
        Self::assemble(pixels, &whole, &content)
    }

    fn assemble(pixels: Pixels, whole: &Plane, content: &Plane) -> Self {
        let mut bytes = [0; Self::LEN];
        let (hash, rest) = bytes.split_at_mut(HASH_LEN);
        let (tones, spectrum) = rest.split_at_mut(TONES);
        hash.copy_from_slice(&spectrum::dct_hash(whole).to_be_bytes());
        tones.copy_from_slice(&plane::tones(pixels, whole));
        // A plain shape on a plain ground is known only by its border.
        let core = Some(Spectrum::of(content, Window::CORE)).filter(|core| !core.is_plain());
        let core = core.unwrap_or_else(|| Spectrum::of(whole, Window::CORE));
        spectrum.copy_from_slice(&core.pack());
        Self(bytes)
    }

    /// A fingerprint of no real picture, for loading benchmarks.
    pub fn random(rng: &mut impl rand::Rng) -> Self {
        let mut bytes = [0; Self::LEN];
        rng.fill_bytes(&mut bytes);
        Self(bytes)
    }

    /// Reads what [`Self::as_bytes`] gave. `None` if the length is wrong.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        bytes.try_into().ok().map(Self)
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The classic 64-bit perceptual hash of the whole picture, compared by counting bits.
    pub fn dct_hash(&self) -> u64 {
        u64::from_be_bytes(std::array::from_fn(|at| self.0[at]))
    }

    /// In how many bytes two differ. It is a quick way to rank pictures that are nearly the same.
    pub fn difference(&self, other: &Self) -> usize {
        self.0.iter().zip(&other.0).filter(|(a, b)| a != b).count()
    }

    pub fn sketch(&self) -> Sketch {
        self.spectrum().signs()
    }

    fn tones(&self) -> &[u8] {
        &self.0[HASH_LEN..HASH_LEN + TONES]
    }

    fn spectrum(&self) -> Spectrum {
        Spectrum::unpack(&self.0[HASH_LEN + TONES..])
    }
}

impl Sketch {
    pub const LEN: usize = 32;

    pub fn from_bytes(bytes: [u8; Self::LEN]) -> Self {
        let (words, _) = bytes.as_chunks();
        Self(std::array::from_fn(|at| u64::from_le_bytes(words[at])))
    }

    pub fn to_bytes(self) -> [u8; Self::LEN] {
        std::array::from_fn(|at| self.0[at / 8].to_le_bytes()[at % 8])
    }
}
