//! Copies at a screen's size.

use serde_json::json;

use crate::pictures::{Shown, bmp, card, jpeg_encoder};
use crate::support::{Site, fixture};

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(bytes, part).is_some()
}

#[test]
fn a_large_picture_has_a_copy_of_a_screens_size_without_its_metadata() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let padding = vec![0; 600_000];
    let large = jpeg_encoder(&card(4096, 3072)).encode().unwrap();
    for (id, bytes, size) in [
        (1, [&large[..], &padding].concat(), (2048, 1536)),
        (2, [fixture("located.jpg"), padding].concat(), (64, 48)),
        (3, bmp(&card(600, 400)), (600, 400)),
    ] {
        admin.upload(&bytes, &[]);
        let url = admin.at("/native").get(&format!("/post/{id}")).ok()["screenUrl"].take();
        let shown = Shown::at(&admin, &url);
        assert_eq!(shown.size, size);
        shown.assert_is_card("a screen copy");
        assert_eq!(holds(&bytes, b"Exif"), id == 2);
        assert!(!holds(&admin.fetch(&url).body, b"Exif"));
    }
    admin.upload(&fixture("located.jpg"), &[]);
    let small = admin.at("/native").get("/post/4").ok();
    assert_eq!(small["screenUrl"], json!(null));

    assert_eq!(site.files("data/cache/screen").len(), 3);
    admin.remove("/post/1").ok();
    let emptying = json!({"ids": [1], "replacedFiles": []});
    admin.at("/native").post("/trash/empty", emptying).ok();
    assert_eq!(site.files("data/cache/screen").len(), 2);
}
