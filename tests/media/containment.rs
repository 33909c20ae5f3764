//! A hostile or broken file costs at most its own thumbnail.

use std::{fs, thread};

#[cfg(target_os = "linux")]
use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;

use crate::pictures::{Shown, bmp, card, png};
use crate::support::{Client, Response, Site, eventually, fixture};

const PLACEHOLDER_SIZE: (u32, u32) = (400, 300);

fn offer(admin: &Client, content: &[u8]) -> Response {
    admin.send_form(
        "POST",
        "/posts",
        json!({"tags": [], "safety": "safe"}),
        &[("content", content)],
    )
}

fn patched(mut bytes: Vec<u8>, at: usize, with: &[[u8; 4]]) -> Vec<u8> {
    bytes[at..][..with.len() * 4].copy_from_slice(with.as_flattened());
    bytes
}

#[test]
fn a_file_past_a_limit_is_refused_with_that_limit() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let claiming = |size: [u32; 2]| patched(png(&card(8, 8)), 16, &size.map(u32::to_be_bytes));
    let frame = b",\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0";
    let endless = [
        b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\0\0\0".as_slice(),
        &frame.repeat(100_001),
        b";",
    ]
    .concat();
    for (bytes, limit) in [
        (claiming([50_000, 50_000]), "500 megapixels"),
        (claiming([2_000_000, 2]), "1000000 a side"),
        (endless, "100000 frames"),
    ] {
        let message = offer(&admin, &bytes).refused(413, "ValidationError");
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn a_picture_that_would_not_fit_in_memory_gets_a_placeholder() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let post = admin.upload(
        &patched(bmp(&card(8, 8)), 18, &[20_000u32.to_le_bytes(); 2]),
        &[],
    );
    assert_eq!(post["canvasWidth"], 20_000);
    assert_eq!(Shown::thumbnail(&admin, &post).size, PLACEHOLDER_SIZE);
}

#[test]
fn a_refusal_says_what_is_wrong_with_the_file() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for (bytes, reason) in [
        (b"BMW parts, a list of".to_vec(), "not a picture"),
        (b"<?xml version='1.0'?><feed/>".to_vec(), "not a picture"),
        (fixture("sound.mp4")[..600].to_vec(), "unfinished download"),
        (fixture("cmyk.jpg")[..30].to_vec(), "lacks a frame header"),
    ] {
        let message = offer(&admin, &bytes).refused(400, "InvalidPostContentError");
        assert!(message.contains(reason), "{message}");
    }
}

/// A process of the server's own that is decoding.
#[cfg(target_os = "linux")]
fn decoder_of(server: u32) -> Option<Pid> {
    fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .find_map(|process| {
            let read = |name| fs::read_to_string(process.path().join(name)).ok();
            let is_decoder = read("status")?.contains(&format!("\nPPid:\t{server}\n"))
                && read("cmdline")?.contains("decode-child");
            Pid::from_raw(
                process
                    .file_name()
                    .to_str()?
                    .parse()
                    .ok()
                    .filter(|_| is_decoder)?,
            )
        })
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_decoder_costs_one_thumbnail() {
    let site = Site::new();
    let (server, admin) = site.serve_with_admin();
    let post = thread::scope(|scope| {
        let upload = scope.spawn(|| admin.upload(&fixture("slow.avif"), &[]));
        kill_process(
            eventually("a decoder", || decoder_of(server.id())),
            Signal::KILL,
        )
        .unwrap();
        upload.join().unwrap()
    });
    assert_eq!(post["canvasWidth"], 4096);
    assert_eq!(Shown::thumbnail(&admin, &post).size, PLACEHOLDER_SIZE);
    Shown::thumbnail(&admin, &admin.upload(&fixture("turned.avif"), &[]))
        .assert_is_card("the next");
}

#[test]
fn another_codec_gets_a_placeholder_without_ffmpeg() {
    let video = fixture("other-codec.mp4");
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let post = admin.upload(&video, &[]);
    assert_eq!(
        json!([post["type"], post["canvasWidth"]]),
        json!(["video", 64])
    );
    assert_eq!(Shown::thumbnail(&admin, &post).size, PLACEHOLDER_SIZE);
}

#[cfg(unix)]
#[test]
fn ffmpeg_gives_the_frame_of_another_codec() {
    let video = fixture("other-codec.mp4");
    let site = Site::new();
    let frame = site.write("frame.rgb", card(64, 48).as_raw());
    let script = format!(
        "case \"$*\" in *scale=64:48*rgb24*) /bin/cat '{}';; esac\n",
        frame.display()
    );
    site.install_script("ffmpeg", &script);
    let (_server, admin) = site.serve_with_admin();
    Shown::thumbnail(&admin, &admin.upload(&video, &[])).assert_is_card("ffmpeg's frame");
}
