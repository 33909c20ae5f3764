//! Decoding in another process, where a crash, a hang or a runaway allocation costs one picture.
//!
//! The child is this executable, run as `decode-child WIDTH HEIGHT PATH`, or `ffmpeg`. Either
//! writes the rows of an RGB or RGBA picture of that size to its standard output.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, thread};

use super::{
    Source,
    examined::format_of,
    fault::{Fault, Outcome, Required},
    format, limits,
    raster::{Layout, Raster, Size},
    source::Region,
};
use crate::platform::{paths::own_executable, process};

const COMMAND: &str = "decode-child";
/// The parent stops a slow child much sooner. This ends one whose parent was killed.
const CPU_SECONDS: u64 = 600;
/// The allocator's own bookkeeping, and its freed pieces, count against the limit too.
const MEMORY: u64 = limits::MEMORY_BUDGET + (64 << 20);

/// The child's side: decodes the file that the process's arguments name.
pub fn run_child() -> ExitCode {
    match answer() {
        Ok(()) => ExitCode::SUCCESS,
        Err(fault) => {
            eprintln!("{}", fault.reason);
            ExitCode::FAILURE
        }
    }
}

fn answer() -> Outcome<()> {
    let mut arguments = env::args_os().skip_while(|word| word != COMMAND).skip(1);
    let mut next = || arguments.next().required("the arguments WIDTH HEIGHT PATH");
    let width = next()?.to_string_lossy().parse()?;
    let height = next()?.to_string_lossy().parse()?;
    let path = PathBuf::from(next()?);
    process::confine(MEMORY, CPU_SECONDS);
    let decode = |file: Region| format::picture(format_of(file)?, file, Size { width, height });
    let picture = Source::file(&path).open(decode)??;
    let mut output = io::stdout().lock();
    output.write_all(picture.bytes())?;
    Ok(output.flush()?)
}

/// The picture of a file at a size, not yet turned upright, from this program's own decoders.
pub fn decode(path: &Path, size: Size, time: Duration) -> Outcome<Raster> {
    let mut command = Command::new(own_executable());
    command
        .arg(COMMAND)
        .args([size.width, size.height].map(|side| side.to_string()))
        .arg(path);
    run(command, size, time)
}

/// The same from `ffmpeg`, if it is on `PATH`.
pub fn ffmpeg(path: &Path, container: &str, size: Size, time: Duration) -> Outcome<Raster> {
    // Naming the container and the protocol keeps a crafted file from making it fetch others.

    let mut input = OsString::from("file:");
    input.push(path);
    let mut command = Command::new("ffmpeg");
    command
        .args([
            "-nostdin",
            "-loglevel",
            "error",
            "-threads",
            "1",
            "-noautorotate",
        ])
        .args(["-protocol_whitelist", "file", "-f", container, "-i"])
        .arg(input)
        .args(["-map", "0:V:0", "-frames:v", "1", "-vf"])
        .arg(format!("scale={}:{}", size.width, size.height))
        .args(["-f", "rawvideo", "-pix_fmt", "rgb24", "-"]);
    run(command, size, time)
}

fn run(mut command: Command, size: Size, time: Duration) -> Outcome<Raster> {
    // Outside the terminal's group, Ctrl-C lets it finish, and the file keeps its thumbnail.
    process::detach_from_terminal(&mut command);
    // Pipes throughout, because there may be no /dev/null.
    let room = limits::buffer(size.pixels() * 4)?;
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let cannot = |error: io::Error| Fault::broken(format!("its decoder cannot be run ({error})"));
    let mut child = piped.spawn().map_err(cannot)?;
    drop(child.stdin.take());
    let output = collect(child.stdout.take(), room);
    let complaint = collect(child.stderr.take(), Vec::with_capacity(300));
    let Ok(bytes) = output.recv_timeout(time) else {
        child.kill().and_then(|()| child.wait()).map_err(cannot)?;
        return Err(Fault::broken(format!(
            "its decoder took over {} seconds",
            time.as_secs()
        )));
    };
    let status = child.wait().map_err(cannot)?;
    if !status.success() {
        let complaint = complaint.recv_timeout(time).unwrap_or_default();
        let complaint = String::from_utf8_lossy(&complaint);
        return Err(Fault::broken(format!(
            "its decoder failed ({status}) {}",
            complaint.lines().next().unwrap_or_default()
        )));
    }
    let has_alpha = bytes.len() as u64 == size.pixels() * 4;
    Raster::new(
        size,
        if has_alpha { Layout::Rgba } else { Layout::Rgb },
        bytes,
    )
}

/// Drains a pipe on a thread of its own, and sends as much as the buffer holds once it is closed.
fn collect(
    pipe: Option<impl Read + Send + 'static>,
    mut bytes: Vec<u8>,
) -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || -> Option<()> {
        let mut pipe = pipe?;
        let most = bytes.capacity() as u64;
        pipe.by_ref().take(most).read_to_end(&mut bytes).ok()?;
        io::copy(&mut pipe, &mut io::sink()).ok()?;
        sender.send(bytes).ok()
    });
    receiver
}
