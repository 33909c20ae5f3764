//! Edited copies find their original, and nothing else.

use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage};
use serde_json::json;

use crate::pictures::{jpeg_encoder, png};
use crate::support::{Client, Site, scene};

/// The ids and distances of the posts that look like a file.
fn lookalikes(admin: &Client, content: &[u8]) -> Vec<(u64, f64)> {
    let reply = admin
        .send_form(
            "POST",
            "/posts/reverse-search",
            json!({}),
            &[("content", content)],
        )
        .ok();
    let found = reply["similarPosts"].as_array().unwrap().iter();
    found
        .map(|it| {
            (
                it["post"]["id"].as_u64().unwrap(),
                it["distance"].as_f64().unwrap(),
            )
        })
        .collect()
}

fn pasted(mut ground: RgbImage, top: &RgbImage, x: i64, y: i64) -> RgbImage {
    imageops::replace(&mut ground, top, x, y);
    ground
}

#[test]
fn plain_copies_are_near_edited_ones_are_farther_and_strangers_are_absent() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    for seed in 1..=8 {
        admin.upload(&png(&scene(seed, 160, 120)), &[]);
    }
    let original = scene(3, 160, 120);
    let white = |width, height| RgbImage::from_pixel(width, height, Rgb([255; 3]));
    let grey = image::DynamicImage::from(imageops::grayscale(&original)).into_rgb8();
    for (edit, copy, is_plain) in [
        (
            "shrunk",
            png(&imageops::resize(&original, 80, 60, FilterType::Triangle)),
            true,
        ),
        (
            "compressed",
            jpeg_encoder(&original).quality(40).encode().unwrap(),
            true,
        ),
        ("grey", png(&grey), false),
        ("brightened", png(&imageops::brighten(&original, 25)), false),
        (
            "stamped",
            png(&pasted(original.clone(), &white(48, 12), 90, 103)),
            false,
        ),
        (
            "letterboxed",
            png(&pasted(white(160, 180), &original, 0, 30)),
            false,
        ),
        (
            "cropped",
            png(&imageops::crop_imm(&original, 14, 3, 140, 106).to_image()),
            false,
        ),
        (
            "mirrored",
            png(&imageops::flip_horizontal(&original)),
            false,
        ),
        ("turned", png(&imageops::rotate270(&original)), false),
    ] {
        let found = lookalikes(&admin, &copy);
        assert!(
            matches!(found[..], [(3, distance)] if (distance < 0.05) == is_plain),
            "{edit}: {found:?}"
        );
    }
    assert_eq!(lookalikes(&admin, &png(&scene(99, 160, 120))), []);
}

#[test]
fn a_post_finds_its_turned_and_cropped_copies() {
    let site = Site::new();
    let original = scene(3, 160, 120);
    site.write("in/1.png", png(&original));
    site.write("in/2.png", png(&scene(4, 160, 120)));
    site.write("in/3.png", png(&imageops::rotate90(&original)));
    site.write(
        "in/4.png",
        png(&imageops::crop_imm(&original, 6, 2, 150, 114).to_image()),
    );
    site.run(&["import", "in"]).ok();
    let found: Vec<_> = site
        .search("similar:1 sort:id,asc")
        .iter()
        .map(|post| post["id"].clone())
        .collect();
    assert_eq!(found, [1, 3, 4]);
}

#[test]
fn a_flat_picture_is_like_its_own_colour_only() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let flat = |side, colour| png(&RgbImage::from_pixel(side, side, Rgb(colour)));
    admin.upload(&flat(40, [200, 0, 0]), &[]);
    admin.upload(&flat(40, [0, 0, 200]), &[]);
    assert_eq!(lookalikes(&admin, &flat(1, [0, 0, 200])), [(2, 0.0)]);
}
