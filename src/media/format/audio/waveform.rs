//! A picture of how loud a sound is over time.

use std::time::{Duration, Instant};

use lofty::file::FileType;

use crate::media::{
    fault::{Fault, Outcome, Required},
    format::avi::chunks,
    raster::{Layout, Raster, Size},
    source::Region,
};

pub const SIZE: Size = Size {
    width: 800,
    height: 400,
};
const BAR: u32 = 8;
const PAPER: [u8; 3] = [38, 42, 54];
const INK: [u8; 3] = [120, 170, 240];
/// Of a recording that takes longer to decode, the start is drawn.
const TIME: Duration = Duration::from_secs(5);
/// How many samples share a peak.
const BLOCK: usize = 256;

struct Peaks {
    peaks: Vec<f32>,
    count: usize,
    start: Instant,
}

impl Peaks {
    fn new() -> Self {
        Self {
            peaks: Vec::new(),
            count: 0,
            start: Instant::now(),
        }
    }

    /// Says whether to go on.
    fn add(&mut self, samples: impl IntoIterator<Item = f32>) -> bool {
        for sample in samples {
            match self.peaks.get_mut(self.count / BLOCK) {
                Some(peak) => *peak = peak.max(sample.abs()),
                None => self.peaks.push(sample.abs()),
            }
            self.count += 1;
        }
        self.start.elapsed() < TIME
    }
}

pub fn draw(file: Region, kind: FileType) -> Outcome<Raster> {
    let mut peaks = Peaks::new();
    match listen(file, kind, &mut peaks) {
        Err(fault) if peaks.count == 0 => Err(fault),
        _ => draw_peaks(&peaks.peaks),
    }
}

pub fn waveform_of(samples: impl Iterator<Item = f32>) -> Outcome<Raster> {
    let mut peaks = Peaks::new();
    peaks.add(samples);
    draw_peaks(&peaks.peaks)
}

fn draw_peaks(peaks: &[f32]) -> Outcome<Raster> {
    if peaks.is_empty() {
        return Err(Fault::broken("it has no sound"));
    }
    let bars = (SIZE.width / BAR) as usize;
    let level = |bar: usize| {
        let from = bar * peaks.len() / bars;
        let part = &peaks[from..((bar + 1) * peaks.len() / bars).max(from + 1)];
        part.iter().sum::<f32>() / part.len() as f32
    };
    let levels = Vec::from_iter((0..bars).map(level));
    let (loudest, middle) = (
        levels.iter().copied().fold(f32::MIN_POSITIVE, f32::max),
        SIZE.height as f32 / 2.0,
    );
    let pixel = |x: u32, y: u32| {
        let reach = 2.0 + 0.85 * middle * levels[(x / BAR) as usize] / loudest;
        if x % BAR < BAR - 2 && (y as f32 - middle).abs() < reach {
            INK
        } else {
            PAPER
        }
    };
    let rows = (0..SIZE.height).flat_map(|y| (0..SIZE.width).flat_map(move |x| pixel(x, y)));
    Raster::new(SIZE, Layout::Rgb, rows.collect())
}

fn listen(file: Region, kind: FileType, peaks: &mut Peaks) -> Outcome<()> {
    match kind {
        FileType::Mpeg => {
            let mut mp3 = nanomp3::Reader::<_, f32>::new(file.reader())?;
            while let Some(frame) = mp3.read_frame()?
                && peaks.add(frame.iter().copied())
            {}
        }
        FileType::Flac => {
            let mut flac = claxon::FlacReader::new(file.reader())?;
            let mut blocks = flac.blocks();
            while let Some(block) = blocks.read_next_or_eof(Vec::new())?
                && peaks.add(block.channel(0).iter().map(|&it| it as f32))
            {}
        }
        FileType::Vorbis => {
            let mut vorbis = lewton::inside_ogg::OggStreamReader::new(file.reader())?;
            while let Some(packet) = vorbis.read_dec_packet_itl()?
                && peaks.add(packet.into_iter().map(f32::from))
            {}
        }
        FileType::Wav => listen_to_wav(file, peaks)?,
        _ => return Err(Fault::unsupported("its codec has no decoder here")),
    }
    Ok(())
}

fn listen_to_wav(file: Region, peaks: &mut Peaks) -> Outcome<()> {
    const EXTENSIBLE: u16 = 0xfffe;
    let chunk = |name| {
        chunks(file.skip(12))
            .find(|it| it.0 == name)
            .map(|it| it.1)
            .required("its samples")
    };
    let (format, mut data) = (chunk(*b"fmt ")?, chunk(*b"data")?);
    let word = |at| format.u16(at).map(u16::swap_bytes);
    let codec = match word(0)? {
        EXTENSIBLE => word(24)?,
        other => other,
    };
    let width = usize::from(word(14)? / 8);
    let sample = match (codec, width) {
        (1, 1) => |it: &[u8]| f32::from(it[0]) - 128.0,
        (1, 2..=4) => |it: &[u8]| i16::from_le_bytes([it[it.len() - 2], it[it.len() - 1]]).into(),
        (3, 4) => |it: &[u8]| f32::from_le_bytes([it[0], it[1], it[2], it[3]]),
        _ => return Err(Fault::unsupported("its codec has no decoder here")),
    };
    let step = width as u64 * (1 << 16);
    while !data.is_empty() && peaks.add(data.take(step).load()?.chunks_exact(width).map(sample)) {
        data = data.skip(step);
    }
    Ok(())
}
