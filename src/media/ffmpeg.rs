//! What `ffmpeg` does if it is on `PATH`: frames and sound of other codecs, and converting video.

use std::{
    env,
    ffi::OsString,
    io::{self, BufRead, BufReader},
    path::Path,
    process::{Command, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use super::{
    child,
    fault::{Fault, Outcome, Required},
    format::{self, Place},
    raster::{Raster, Size},
};
use crate::{
    model::{Format, Problem, Result, Subject, VideoFormat},
    platform::process,
};

/// Progressive, with square pixels, within 1920 a side, and in even numbers as the encoders need.
const FILTERS: &str = "yadif=deint=interlaced,scale=iw*sar:ih,\
    scale='min(iw,1920)':'min(ih,1920)':force_original_aspect_ratio=decrease:force_divisible_by=2,\
    setsar=1,format=yuv420p";
/// A conversion that gets no further for so long is ended.
const PATIENCE: Duration = Duration::from_secs(5 * 60);

pub fn has_ffmpeg() -> bool {
    let program = format!("ffmpeg{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|it| it.join(&program).is_file())
}

/// Naming the demuxers and the protocol keeps a crafted file from making it open others.
fn reading(path: &Path, demuxers: &str, options: &str) -> Command {
    let mut command = Command::new("ffmpeg");
    command
        .args(["-nostdin", "-loglevel", "error"])
        .args(options.split_whitespace())
        .args(["-protocol_whitelist", "file", "-format_whitelist", demuxers]);
    if !demuxers.contains(',') {
        command.args(["-f", demuxers]);
    }
    command.arg("-i").arg(file_url(path));
    command
}

fn file_url(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), path.as_os_str()])
}

/// A video's first frame at a size, not yet turned upright.
pub(super) fn frame(path: &Path, demuxers: &str, size: Size, time: Duration) -> Outcome<Raster> {
    let mut command = reading(path, demuxers, "-threads 1 -noautorotate");
    command
        .args(["-map", "0:V:0", "-frames:v", "1", "-vf"])
        .arg(format!("scale={}:{}", size.width, size.height))
        .args(["-f", "rawvideo", "-pix_fmt", "rgb24", "-"]);
    child::picture(command, size, time)
}

/// The waveform of the first 20 minutes of a sound whose codec has no decoder here.
pub(super) fn waveform(path: &Path, format: Format, size: Size) -> Outcome<Raster> {
    let demuxer = match format {
        Format::Opus => "ogg",
        Format::M4a => "mov",
        _ => return Err(Fault::unsupported("it is no such sound")),
    };
    let mut command = reading(path, demuxer, "-threads 1");
    command.args("-map 0:a:0 -t 1200 -ac 1 -ar 4000 -f s16le -".split(' '));
    let bytes = child::run(command, 1200 * 4000 * 2, child::TIME)?;
    let samples = bytes.as_chunks().0.iter();
    format::waveform_of(samples.map(|&it| i16::from_le_bytes(it).into()))?.resized(size)
}

/// Writes a video in codecs that browsers play, upright and without its metadata. `go_on` often
/// hears how much of it is done, and may stop the work.
pub fn convert_video(
    (input, from): (&Path, Format),
    (output, to): (&Path, VideoFormat),
    go_on: impl Fn(Duration) -> bool,
) -> Result<()> {
    let encoders = match to {
        // The codec's name picks whichever encoder this ffmpeg has.
        VideoFormat::Mp4 => "-c:v h264 -preset veryfast -crf 22 -c:a aac -movflags +faststart",
        VideoFormat::Webm => {
            "-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf 32 -b:v 0 -c:a libopus"
        }
    };
    let convert = || {
        let Place::ChildOrFfmpeg(demuxers) = format::reader(from).place else {
            return Err(Fault::unsupported("it is not a video"));
        };
        let mut command = reading(input, demuxers, "-progress pipe:1 -y");
        command
            .args("-map 0:V:0 -map 0:a:0? -map_metadata -1 -map_chapters -1 -ac 2".split(' '))
            .args(["-vf", FILTERS])
            .args(encoders.split(' '))
            .args(["-f", to.as_str()])
            .arg(file_url(output));
        follow(command, go_on)
    };
    convert().map_err(|Fault { reason, .. }| {
        let reason = reason.trim_end_matches('.');
        let message = format!("ffmpeg could not convert this video: {reason}. Download it, and open it in a video player.");
        Problem::Invalid.of(Subject::Content, message)
    })
}

/// Runs a command that prints its progress.
fn follow(mut command: Command, go_on: impl Fn(Duration) -> bool) -> Outcome<()> {
    process::detach_from_terminal(&mut command);
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut running = piped.spawn()?;
    let complaint = child::collect(running.stderr.take(), Vec::with_capacity(300));
    let times = times_done(running.stdout.take().required("an output")?);
    let (mut done, mut since) = (Duration::ZERO, Instant::now());
    loop {
        match times.recv_timeout(Duration::from_millis(250)) {
            Ok(time) if time > done => (done, since) = (time, Instant::now()),
            Err(RecvTimeoutError::Disconnected) => break,
            _ => {}
        }
        if !go_on(done) || since.elapsed() > PATIENCE {
            running.kill().and_then(|()| running.wait())?;
            return Err(Fault::broken("it was stopped before the end"));
        }
    }
    let status = running.wait()?;
    if status.success() {
        return Ok(());
    }
    let complaint = complaint.recv_timeout(child::TIME).unwrap_or_default();
    let complaint = String::from_utf8_lossy(&complaint);
    // Its lines begin with the part that speaks and its address, as in `[mov @ 0x55d0] `.
    let said = complaint
        .lines()
        .next()
        .and_then(|it| it.rsplit("] ").next());
    // Visitors see the reason, and must not learn the server's paths.
    let said = said.filter(|it| !it.contains(['/', '\\']));
    Err(Fault::broken(
        said.map_or_else(|| status.to_string(), str::to_owned),
    ))
}

fn times_done(output: impl io::Read + Send + 'static) -> mpsc::Receiver<Duration> {
    let (sender, receiver) = mpsc::channel();
    let time = |line: String| line.strip_prefix("out_time_us=")?.parse().ok();
    thread::spawn(move || {
        let lines = BufReader::new(output).lines().map_while(io::Result::ok);
        lines
            .filter_map(time)
            .try_for_each(|it| sender.send(Duration::from_micros(it)))
    });
    receiver
}
