//! Decoding in another process, where a crash, a hang or a runaway allocation costs one picture.
//!
//! The child is this executable, run as `decode-child REQUEST PATH` with a [`Request`] in JSON. It
//! writes the answer to its standard output.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::sync::mpsc;
use std::time::{Duration, SystemTime};
use std::{env, thread};

use serde::{Deserialize, Serialize};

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
pub const TIME: Duration = Duration::from_secs(30);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Header,
    Text,
    /// Counted from 0.
    Page(u32),
    /// Its rows in RGB or RGBA, not yet turned upright.
    Picture(Size),
}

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
    let mut next = || arguments.next().required("the arguments REQUEST PATH");
    let request = serde_json::from_slice(next()?.as_encoded_bytes())?;
    let path = PathBuf::from(next()?);
    process::confine(MEMORY, CPU_SECONDS);
    Source::file(&path).open(|file| write_answer(file, request))?
}

fn write_answer(file: Region, request: Request) -> Outcome<()> {
    let (format, mut output) = (format_of(file)?, io::stdout().lock());
    let reader = format::reader(format);
    match request {
        Request::Header => serde_json::to_writer(&mut output, &(reader.header)(file)?)?,
        Request::Text => {
            let mut text = Text::default();
            // What was read before a fault is still worth having.
            contain(|| reader.extras.text.required("text")?(file, &mut text)).ok();
            output.write_all(text.0.as_bytes())?;
        }
        Request::Page(index) => {
            let read_page = reader.extras.page.required("pages")?;
            output.write_all(&read_page(file, index as usize)?)?;
        }
        Request::Picture(size) => output.write_all(format::picture(format, file, size)?.bytes())?,
    }
    Ok(output.flush()?)
}

fn own(request: Request, path: &Path) -> Outcome<Command> {
    let mut command = Command::new(own_executable());
    command
        .args([COMMAND, &serde_json::to_string(&request)?])
        .arg(path);
    Ok(command)
}

/// An import asks several things of one file in a row, so each thread keeps its last answer.
pub fn header(path: &Path) -> Outcome<Header> {
    type Version = (PathBuf, u64, SystemTime);
    thread_local!(static LAST: RefCell<Option<(Version, Vec<u8>)>> = const { RefCell::new(None) });
    let found = path.metadata()?;
    let version = (path.to_owned(), found.len(), found.modified()?);
    let json = match LAST.take() {
        Some((known, json)) if known == version => json,
        _ => run(own(Request::Header, path)?, limits::MAX_BLOCK, TIME)?,
    };
    // The buffer has room for the longest answer, and its copy does not.
    LAST.set(Some((version, json.clone())));
    Ok(serde_json::from_slice(&json)?)
}

pub fn text(path: &Path) -> Outcome<String> {
    let bytes = run(own(Request::Text, path)?, Text::LONGEST as u64, TIME)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub fn page(path: &Path, index: u32) -> Outcome<Vec<u8>> {
    run(own(Request::Page(index), path)?, limits::MAX_ENTRY, TIME)
}

/// The picture of a file at a size, not yet turned upright, from this program's own decoders.
pub fn decode(path: &Path, size: Size, time: Duration) -> Outcome<Raster> {
    picture(own(Request::Picture(size), path)?, size, time)
}

pub fn picture(command: Command, size: Size, time: Duration) -> Outcome<Raster> {
    let bytes = run(command, size.pixels() * 4, time)?;
    let has_alpha = bytes.len() as u64 == size.pixels() * 4;
    Raster::new(
        size,
        if has_alpha { Layout::Rgba } else { Layout::Rgb },
        bytes,
    )
}

/// The first `most` bytes that a command writes.
pub fn run(mut command: Command, most: u64, time: Duration) -> Outcome<Vec<u8>> {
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
pub fn collect(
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
