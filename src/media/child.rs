//! Decoding in another process, where a crash, a hang or a runaway allocation costs one picture.
//!
//! The child is this executable, run as `decode-child WIDTH HEIGHT PATH`, or `ffmpeg`. Either
//! writes the rows of an RGB or RGBA picture of that size to its standard output. In place of the
//! size, `header 0`, `text 0` and `page NUMBER` ask for those.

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
    fault::{Fault, Outcome, Required, contain},
    format::{self, Header, Text},
    limits,
    raster::{Layout, Raster, Size},
    source::Region,
};
use crate::{
    model::Problem,
    platform::{paths::own_executable, process},
};

const COMMAND: &str = "decode-child";
/// The parent stops a slow child much sooner. This ends one whose parent was killed.
const CPU_SECONDS: u64 = 600;
/// The allocator's own bookkeeping, and its freed pieces, count against the limit too.
const MEMORY: u64 = limits::MEMORY_BUDGET + (64 << 20);

/// The exit statuses of the faults that the parent passes on as they are.
const STATUSES: [(Problem, u8); 4] = [
    (Problem::Invalid, 10),
    (Problem::Unsupported, 11),
    (Problem::TooLarge, 12),
    (Problem::Storage, 13),
];
/// For all but pictures, whose time depends on their size.
const TIME: Duration = Duration::from_secs(30);

/// The child's side: decodes the file that the process's arguments name.
pub fn run_child() -> ExitCode {
    match answer() {
        Ok(()) => ExitCode::SUCCESS,
        Err(fault) => {
            eprintln!("{}", fault.reason);
            let known = STATUSES
                .iter()
                .find(|(problem, _)| *problem == fault.problem);
            ExitCode::from(known.map_or(1, |(_, status)| *status))
        }
    }
}

fn answer() -> Outcome<()> {
    let mut arguments = env::args_os().skip_while(|word| word != COMMAND).skip(1);
    let mut next = || arguments.next().required("the arguments WIDTH HEIGHT PATH");
    let first = next()?;
    let second = next()?.to_string_lossy().parse()?;
    let path = PathBuf::from(next()?);
    process::confine(MEMORY, CPU_SECONDS);
    Source::file(&path).open(|file| write_answer(file, &first.to_string_lossy(), second))?
}

fn write_answer(file: Region, first: &str, second: u32) -> Outcome<()> {
    let (format, mut output) = (format_of(file)?, io::stdout().lock());
    let reader = format::reader(format);
    match first {
        "header" => serde_json::to_writer(&mut output, &(reader.header)(file)?)?,
        "text" => {
            let mut text = Text::default();
            // What was read before a fault is still worth having.
            contain(|| reader.extras.text.required("text")?(file, &mut text)).ok();
            output.write_all(text.0.as_bytes())?;
        }
        "page" => {
            let read_page = reader.extras.page.required("pages")?;
            output.write_all(&read_page(file, second as usize)?)?;
        }
        width => {
            let size = Size {
                width: width.parse()?,
                height: second,
            };
            output.write_all(format::picture(format, file, size)?.bytes())?;
        }
    }
    Ok(output.flush()?)
}

fn own(first: &str, second: u32, path: &Path) -> Command {
    let mut command = Command::new(own_executable());
    command
        .args([COMMAND, first, &second.to_string()])
        .arg(path);
    command
}

pub fn header(path: &Path) -> Outcome<Header> {
    let json = run(own("header", 0, path), limits::MAX_BLOCK, TIME)?;
    Ok(serde_json::from_slice(&json)?)
}

pub fn text(path: &Path) -> Outcome<String> {
    let bytes = run(own("text", 0, path), Text::LONGEST as u64, TIME)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub fn page(path: &Path, index: u32) -> Outcome<Vec<u8>> {
    run(own("page", index, path), limits::MAX_ENTRY, TIME)
}

/// The picture of a file at a size, not yet turned upright, from this program's own decoders.
pub fn decode(path: &Path, size: Size, time: Duration) -> Outcome<Raster> {
    picture(own(&size.width.to_string(), size.height, path), size, time)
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
        .args([
            "-protocol_whitelist",
            "file",
            "-format_whitelist",
            container,
            "-i",
        ])
        .arg(input)
        .args(["-map", "0:V:0", "-frames:v", "1", "-vf"])
        .arg(format!("scale={}:{}", size.width, size.height))
        .args(["-f", "rawvideo", "-pix_fmt", "rgb24", "-"]);
    picture(command, size, time)
}

fn picture(command: Command, size: Size, time: Duration) -> Outcome<Raster> {
    let bytes = run(command, size.pixels() * 4, time)?;
    let has_alpha = bytes.len() as u64 == size.pixels() * 4;
    Raster::new(
        size,
        if has_alpha { Layout::Rgba } else { Layout::Rgb },
        bytes,
    )
}

/// The first `most` bytes that a command writes.
fn run(mut command: Command, most: u64, time: Duration) -> Outcome<Vec<u8>> {
    // Outside the terminal's group, Ctrl-C lets it finish, and the file keeps its thumbnail.
    process::detach_from_terminal(&mut command);
    // Pipes throughout, because there may be no /dev/null.
    let room = limits::buffer(most)?;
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
        let reason = complaint.lines().next().unwrap_or_default().to_owned();
        return Err(
            match STATUSES
                .iter()
                .find(|(_, it)| status.code() == Some((*it).into()))
            {
                Some(&(problem, _)) => Fault { problem, reason },
                None => Fault::broken(format!("its decoder failed ({status}) {reason}")),
            },
        );
    }
    Ok(bytes)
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
