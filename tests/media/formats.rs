//! What each kind of file is taken for, and what its thumbnail shows.

use libjpeg_turbo_rs::Subsampling;
use serde_json::json;

use crate::pictures::{CARD, Shown, bmp, card, jpeg_encoder, png, tiff_of_16_bits};
use crate::support::{Site, fixture};

#[test]
fn every_format_gets_its_type_its_upright_size_and_a_true_thumbnail() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let small = card(64, 48);
    let made = [
        (
            "JPEG",
            jpeg_encoder(&small).encode().unwrap(),
            "image",
            "image/jpeg",
        ),
        ("PNG", png(&small), "image", "image/png"),
        ("BMP", bmp(&small), "image", "image/bmp"),
        (
            "16-bit TIFF",
            tiff_of_16_bits(&small),
            "image",
            "image/tiff",
        ),
    ];
    let fixtures = [
        ("cmyk.jpg", "image", "image/jpeg"),
        ("palette.tiff", "image", "image/tiff"),
        ("alpha.heic", "image", "image/heic"),
        ("alpha.avif", "image", "image/avif"),
        ("turned.avif", "image", "image/avif"),
        ("cropped.avif", "image", "image/avif"),
        ("keywords.jxl", "image", "image/jxl"),
        ("animated.gif", "animation", "image/gif"),
        ("animated.png", "animation", "image/png"),
        ("animated.webp", "animation", "image/webp"),
        ("animated.avif", "animation", "image/avif"),
        ("animated.jxl", "animation", "image/jxl"),
        ("sound.mp4", "video", "video/mp4"),
        ("fragmented.mp4", "video", "video/mp4"),
        ("fade-in.mp4", "video", "video/mp4"),
        ("wide-pixels.mp4", "video", "video/mp4"),
        ("turned.mov", "video", "video/quicktime"),
        ("silent.webm", "video", "video/webm"),
        ("live.webm", "video", "video/webm"),
        ("ten-bit-interlaced.mkv", "video", "video/x-matroska"),
    ];
    let fixtures = fixtures.map(|(name, kind, mime)| (name, fixture(name), kind, mime));
    for (name, bytes, kind, mime) in made.into_iter().chain(fixtures) {
        let post = admin.upload(&bytes, &[]);
        let found = json!([
            post["type"],
            post["mimeType"],
            post["canvasWidth"],
            post["canvasHeight"]
        ]);
        assert_eq!(found, json!([kind, mime, 64, 48]), "{name}");
        let has_sound = post["flags"].as_array().unwrap().contains(&json!("sound"));
        assert_eq!(has_sound, name == "sound.mp4", "{name}");
        Shown::thumbnail(&admin, &post).assert_is_card(name);
    }
}

#[test]
fn animations_and_videos_know_their_length() {
    let site = Site::new();
    let lengths = [
        (
            "600ms",
            &[
                "animated.avif",
                "animated.gif",
                "animated.jxl",
                "animated.png",
                "animated.webp",
            ][..],
        ),
        (
            "1s",
            &[
                "fragmented.mp4",
                "live.webm",
                "silent.webm",
                "sound.mp4",
                "turned.mov",
            ],
        ),
        ("2s", &["lzma.swf", "movie.swf"]),
    ];
    for name in lengths.iter().flat_map(|(_, names)| *names) {
        site.write(&format!("in/{name}"), fixture(name));
    }
    site.run(&["import", "in"]).ok();
    for (length, names) in lengths {
        assert_eq!(
            site.search(&format!("duration:{length}")).len(),
            names.len(),
            "{length}"
        );
    }
}

#[test]
fn a_grid_of_tiles_is_put_together() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let thumbnail = Shown::thumbnail(&admin, &admin.upload(&fixture("grid.avif"), &[]));
    assert_eq!(thumbnail.size, (128, 128));
    thumbnail.assert_is_card("the grid");
}

#[test]
fn hdr_is_brought_down_to_the_colours_that_it_was_made_from() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let thumbnail = Shown::thumbnail(&admin, &admin.upload(&fixture("hdr.mp4"), &[]));
    // The brightest quarter gives up a little, to leave room for highlights.
    let toned = [CARD[0], CARD[1], CARD[2], [213; 3]];
    assert!(thumbnail.shows(toned, 8), "{:?}", thumbnail.quarters());
}

#[test]
fn a_colour_profile_is_applied() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let profile = moxcms::ColorProfile::new_display_p3().encode().unwrap();
    let picture = card(64, 48);
    let post = admin.upload(
        &jpeg_encoder(&picture)
            .icc_profile(&profile)
            .encode()
            .unwrap(),
        &[],
    );
    let thumbnail = Shown::thumbnail(&admin, &post);
    let in_srgb = [[218, 24, 40], [0, 204, 0], [50, 50, 208], [230, 230, 230]];
    assert!(thumbnail.shows(in_srgb, 8), "{:?}", thumbnail.quarters());
}

#[test]
fn transparency_is_kept_in_the_thumbnail() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for name in ["alpha.avif", "alpha.heic"] {
        let thumbnail = Shown::thumbnail(&admin, &admin.upload(&fixture(name), &[]));
        let alpha = |x, y| thumbnail.pixel(x, y)[3];
        assert!(alpha(2, 2) < 10 && alpha(40, 30) > 245, "{name}");
    }
}

#[test]
fn large_pictures_are_shrunk_and_strips_stay_legible() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let (photograph, strip) = (card(1608, 808), card(220, 2200));
    let progressive = jpeg_encoder(&photograph)
        .subsampling(Subsampling::S422)
        .progressive(true);
    for (name, bytes, size) in [
        (
            "baseline",
            jpeg_encoder(&photograph).encode().unwrap(),
            (400, 201),
        ),
        ("progressive", progressive.encode().unwrap(), (400, 201)),
        ("PNG", png(&photograph), (400, 201)),
        ("strip", png(&strip), (200, 2000)),
    ] {
        let thumbnail = Shown::thumbnail(&admin, &admin.upload(&bytes, &[]));
        assert_eq!(thumbnail.size, size, "{name}");
        thumbnail.assert_is_card(name);
    }
}

#[test]
fn a_picture_that_breaks_off_shows_what_there_is() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let picture = card(640, 480);
    for whole in [jpeg_encoder(&picture).encode().unwrap(), png(&picture)] {
        let post = admin.upload(&whole[..whole.len() * 2 / 3], &[]);
        let thumbnail = Shown::thumbnail(&admin, &post);
        assert!(
            thumbnail.shows([CARD[0], CARD[1], [128; 3], [128; 3]], 10),
            "{:?}",
            thumbnail.quarters()
        );
    }
}

#[test]
fn flash_gets_its_stage_size_and_a_placeholder() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let plain = fixture("movie.swf");
    let mut packed =
        flate2::write::ZlibEncoder::new([b"CWS", &plain[3..8]].concat(), Default::default());
    std::io::Write::write_all(&mut packed, &plain[8..]).unwrap();
    for bytes in [packed.finish().unwrap(), plain, fixture("lzma.swf")] {
        let post = admin.upload(&bytes, &[]);
        assert_eq!(
            json!([post["type"], post["canvasWidth"], post["canvasHeight"]]),
            json!(["flash", 320, 240])
        );
        assert_eq!(Shown::thumbnail(&admin, &post).size, (400, 300));
    }
}

#[test]
fn what_browsers_cannot_show_gets_a_display_copy() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for bytes in [
        tiff_of_16_bits(&card(500, 300)),
        fixture("alpha.heic"),
        fixture("keywords.jxl"),
    ] {
        let post = admin.upload(&bytes, &[]);
        let listed = admin
            .at("/native")
            .get(&format!("/posts?query=id:{}", post["id"]))
            .ok();
        let copy = Shown::at(&admin, &listed["results"][0]["displayUrl"]);
        assert_eq!(
            json!(copy.size),
            json!([post["canvasWidth"], post["canvasHeight"]])
        );
        copy.assert_is_card("the copy");
        assert_eq!(admin.fetch(&post["contentUrl"]).body, bytes);
    }
}
