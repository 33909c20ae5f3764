//! The limits on what a file may ask for, and the memory budget that all decodes share.

use std::sync::LazyLock;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use super::{
    fault::{Fault, Outcome},
    raster::{Encoding, Size},
};
use crate::platform::process;

const MAX_PIXELS: u64 = 500_000_000;
const MAX_SIDE: u32 = 1_000_000;
/// Of an animation. A video may have any number.
const MAX_FRAMES: u32 = 100_000;
/// Of a copy whose size the caller chooses.
const MAX_COPY_PIXELS: u64 = 40_000_000;

/// The bytes of one block of metadata, one table or one coded video frame.
pub const MAX_BLOCK: u64 = 16 << 20;
/// The bytes of one file in an archive, once it is unpacked.
pub const MAX_ENTRY: u64 = 96 << 20;
/// The bytes of a file that a decoder needs in memory all at once. Only trailing data is longer.
pub const MAX_LOADED: u64 = 256 << 20;
/// The bytes that all decodes together may use.
pub const MEMORY_BUDGET: u64 = 384 << 20;
/// The budget in force. Under `ulimit -v` or `-d`, a failed allocation would end the process, and
/// the executable, the threads' stacks and the index count against the limit too.
pub static AFFORDABLE: LazyLock<u64> = LazyLock::new(|| {
    process::memory_limit().map_or(MEMORY_BUDGET, |limit| MEMORY_BUDGET.min(limit / 8 * 3))
});

pub fn check_size(size: Size) -> Outcome<Size> {
    let Size { width, height } = size;
    if size.pixels() == 0 {
        return Err(Fault::broken("its width or height is zero"));
    }
    if size.pixels() > MAX_PIXELS || size.longer_side() > MAX_SIDE {
        return Err(Fault::too_large(format!(
            "it is {width} x {height} pixels, and the limit is {} megapixels and {MAX_SIDE} a side",
            MAX_PIXELS / 1_000_000
        )));
    }
    Ok(size)
}

pub fn check_frames(frames: u32) -> Outcome<()> {
    if frames > MAX_FRAMES {
        return Err(Fault::too_large(format!(
            "it has more than {MAX_FRAMES} frames, the limit"
        )));
    }
    Ok(())
}

pub fn check_copy(size: Size, encoding: Encoding) -> Outcome<Size> {
    let longest = encoding.longest_side().min(MAX_SIDE);
    if !(1..=MAX_COPY_PIXELS).contains(&size.pixels()) || size.longer_side() > longest {
        return Err(Fault::too_large(format!(
            "a copy must have 1 to {longest} pixels a side and at most {} megapixels, not {} x {}",
            MAX_COPY_PIXELS / 1_000_000,
            size.width,
            size.height
        )));
    }
    Ok(size)
}

/// How long a child process may take over a picture, with room for a slow and busy processor.
pub fn time_allowed(size: Size) -> Duration {
    Duration::from_secs(30 + size.pixels() / 1_000_000)
}

/// An empty buffer for many bytes. Under a strict limit on memory this is an error, not an abort.
pub fn buffer(len: u64) -> Outcome<Vec<u8>> {
    let mut buffer = Vec::new();
    let reserved = buffer.try_reserve_exact(usize::try_from(len)?);
    reserved.map_err(|_| Fault::too_large("there is not enough free memory for it"))?;
    Ok(buffer)
}

static RESERVED: Mutex<u64> = Mutex::new(0);
static RELEASED: Condvar = Condvar::new();
/// Held while waiting, so that a stream of small decodes cannot starve a large one.
static QUEUE: Mutex<()> = Mutex::new(());

/// A share of the memory budget, given back when dropped. A thread must never hold two.
pub struct Reservation(u64);

impl Reservation {
    /// Waits until the bytes are free.
    pub fn new(bytes: u64) -> Outcome<Self> {
        if bytes > *AFFORDABLE {
            return Err(Fault::too_large(format!(
                "decoding it takes {} MB of memory, and the limit is {} MB",
                bytes >> 20,
                *AFFORDABLE >> 20
            )));
        }
        let _turn = QUEUE.lock();
        let mut reserved = RESERVED.lock();
        RELEASED.wait_while(&mut reserved, |reserved| *reserved + bytes > *AFFORDABLE);
        *reserved += bytes;
        Ok(Self(bytes))
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        *RESERVED.lock() -= self.0;
        RELEASED.notify_all();
    }
}
