//! What the real ffmpeg adds: videos that browsers play, and waveforms.

use std::fs;

use serde_json::{Value, json};

use crate::pictures::Shown;
use crate::support::{Client, Site, eventually, fixture, png};

/// Asks for a copy, and waits for what becomes of it.
fn convert(client: &Client, post: &Value, format: &str) -> Value {
    let (native, path) = (
        client.at("/native"),
        format!("/post/{}/video/{format}", post["id"]),
    );
    native.post(&path, json!({})).ok();
    eventually("the conversion", || {
        Some(native.get(&path).ok())
            .filter(|it| it["state"] != "waiting" && it["state"] != "running")
    })
}

#[test]
fn old_video_becomes_one_that_browsers_play_without_its_position() {
    let Some(site) = Site::new().with_ffmpeg() else {
        return;
    };
    let (server, admin) = site.serve_with_admin();
    let motion_photo = [fixture("located.jpg"), fixture("sound.mp4"), b"SEFT".into()].concat();
    let names = [
        "card.avi",
        "card.3gp",
        "card.flv",
        "card.mts",
        "card.mpg",
        "card.wmv",
        "located.mov",
    ];
    let files = names.map(|it| (it, fixture(it))).into_iter();
    for (name, bytes) in files.chain([("motion.jpg", motion_photo)]) {
        let post = admin.upload(&bytes, &[]);
        for format in ["mp4", "webm"] {
            let copy = server
                .root()
                .fetch(&convert(&server.root(), &post, format)["url"]);
            assert_eq!(
                copy.header("Content-Type"),
                format!("video/{format}"),
                "{name}"
            );
            let other = Site::new();
            other.write("copy", copy.body);
            other.run(&["import", "copy"]).ok();
            let wanted = format!("format:{format} width:64 height:48 -place:*");
            assert_eq!(other.search(&wanted).len(), 1, "{name} as {format}");
        }
    }
}

#[test]
fn without_ffmpeg_or_a_video_the_reply_says_why() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let refusal = convert(&admin, &admin.upload(&fixture("card.wmv"), &[]), "mp4");
    assert_eq!(refusal["state"], "impossible");
    assert!(refusal["reason"].as_str().unwrap().contains("ffmpeg"));
    admin.upload(&png(1), &[]);
    for (path, reason) in [
        ("/post/2/video/mp4", "no video"),
        ("/post/1/video/avi", "webm"),
    ] {
        let reply = admin.at("/native").post(path, json!({}));
        assert!(
            reply.status == 400 && reply.text().contains(reason),
            "{reply:?}"
        );
    }
}

#[test]
fn a_file_that_has_become_a_playlist_does_not_make_ffmpeg_read_another() {
    let Some(site) = Site::new().with_ffmpeg() else {
        return;
    };
    site.write("in/a.avi", fixture("card.avi"));

    site.run(&["import", "in"]).ok();
    let stored = site.path("data/files").join(
        site.files("data/files")
            .iter()
            .find(|it| it.ends_with(".avi"))
            .unwrap(),
    );
    fs::write(stored.with_file_name("secret.flv"), fixture("card.flv")).unwrap();
    fs::write(stored, "ffconcat version 1.0\nfile secret.flv\n").unwrap();
    let (_server, admin) = site.serve_with_admin();
    let failure = convert(&admin, &json!({"id": 1}), "mp4");
    let reason = failure["reason"].as_str().unwrap();
    assert!(
        reason.starts_with("ffmpeg could not convert") && !reason.contains('/'),
        "{reason}"
    );
    assert_eq!(site.files("data/cache/videos"), [""; 0]);
}

#[cfg(unix)]
#[test]
fn a_conversion_shows_its_progress_and_can_be_cancelled() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    admin.upload(&fixture("card.avi"), &[]);
    site.install_script("ffmpeg", "echo out_time_us=1000000\nexec sleep 600");
    let (native, path) = (admin.at("/native"), "/post/1/video/mp4");
    for _ in 0..2 {
        native.post(path, json!({})).ok();
    }
    eventually("some progress", || {
        native.get(path).ok()["progress"]
            .as_f64()
            .filter(|&it| it > 0.0)
    });
    let jobs = native.get("/jobs").ok()["results"].take();
    let converting = |it: &&Value| it["title"] == "Converting a video";
    let jobs = Vec::from_iter(jobs.as_array().unwrap().iter().filter(converting));
    assert_eq!((jobs.len(), &jobs[0]["postIds"]), (1, &json!([1])));
    native
        .post(
            &format!("/job/{}/cancel", jobs[0]["id"].as_str().unwrap()),
            json!({}),
        )
        .ok();
    assert_eq!(native.get(path).ok()["state"], "absent");
    eventually("its file to go", || {
        site.files("data/files/incoming").is_empty().then_some(())
    });
}

#[test]
fn a_full_cache_keeps_the_latest_video_and_every_thumbnail() {
    let Some(site) = Site::with_config("limits.cache_mb = 0").with_ffmpeg() else {
        return;
    };
    let (_server, admin) = site.serve_with_admin();
    let [first, second] = ["card.avi", "card.flv"]
        .map(|name| convert(&admin, &admin.upload(&fixture(name), &[]), "mp4")["url"].take());
    eventually("the first copy to go", || {
        (admin.fetch(&first).status == 404).then_some(())
    });
    assert_eq!(admin.fetch(&second).status, 200);
    assert_eq!(site.files("data/cache/thumbnails").len(), 2);
}

#[test]
fn opus_and_m4a_without_a_cover_get_a_waveform_from_ffmpeg() {
    let Some(site) = Site::new().with_ffmpeg() else {
        return;
    };
    let (_server, admin) = site.serve_with_admin();
    for name in ["bare.opus", "bare.m4a"] {
        let shown = Shown::thumbnail(&admin, &admin.upload(&fixture(name), &[]));
        assert_eq!(shown.size, (400, 200), "{name}");
        assert!(
            shown.pixel(201, 80)[2] > 150 && shown.pixel(201, 2)[2] < 90,
            "{name}"
        );
    }
}

#[cfg(unix)]
#[test]
fn the_job_that_converts_a_private_video_names_its_post_to_no_one_else() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    site.add_user("mum", "regular");
    let mum = admin.as_user("mum");
    let post = mum.upload(&fixture("card.avi"), &[]);
    site.install_script("ffmpeg", "exit 1");
    assert_eq!(convert(&mum, &post, "mp4")["state"], "failed");
    let job = || {
        let jobs = admin.at("/native").get("/jobs").ok()["results"].take();
        let mut jobs = jobs.as_array().unwrap().iter();
        jobs.find(|it| it["title"] == "Converting a video")
            .unwrap()
            .clone()
    };
    assert_eq!(job()["postIds"], json!([1]));
    let private = json!({"ids": [1], "private": true});
    mum.at("/native").put("/posts/privacy", private).ok();
    assert_eq!(job()["postIds"], json!([]));
}
