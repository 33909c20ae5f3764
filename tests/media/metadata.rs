//! EXIF's orientation and date, and keywords inside files.

use image::imageops::{flip_horizontal, flip_vertical, rotate90, rotate180, rotate270};
use serde_json::json;

use crate::pictures::{Shown, card, jpeg_encoder, png_with};
use crate::support::{Site, fixture};

const XMP: &[u8] = br#"<x:xmpmeta xmlns:x="adobe:ns:meta/">
  <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:subject><rdf:Bag><rdf:li>harbour</rdf:li></rdf:Bag></dc:subject>
  </rdf:Description></rdf:RDF></x:xmpmeta>"#;
const IPTC: &[u8] = b"\x1C\x02\x19\x00\x07harbour";

/// A block with an orientation, and a date of 19 characters with an offset of 6.
fn exif(orientation: u8, date: &str, offset: &str) -> Vec<u8> {
    [
        b"MM\0*\0\0\0\x08\0\x02".as_slice(),
        &[1, 18, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0],
        &[135, 105, 0, 4, 0, 0, 0, 1, 0, 0, 0, 38],
        &[0, 0, 0, 0, 0, 2],
        &[144, 3, 0, 2, 0, 0, 0, 19, 0, 0, 0, 68],
        &[144, 17, 0, 2, 0, 0, 0, 6, 0, 0, 0, 87],
        &[0, 0, 0, 0],
        date.as_bytes(),
        offset.as_bytes(),
    ]
    .concat()
}

#[test]
fn all_eight_orientations_come_out_upright() {
    let site = Site::new();
    let (_server, admin) = site.serve_with_admin();
    let upright = card(64, 48);
    let stored = [
        upright.clone(),
        flip_horizontal(&upright),
        rotate180(&upright),
        flip_vertical(&upright),
        flip_horizontal(&rotate90(&upright)),
        rotate270(&upright),
        flip_horizontal(&rotate270(&upright)),
        rotate90(&upright),
    ];
    for (orientation, picture) in (1..).zip(&stored) {
        let block = exif(orientation, "", "");
        let post = admin.upload(
            &jpeg_encoder(picture).exif_data(&block).encode().unwrap(),
            &[],
        );
        assert_eq!(
            json!([post["canvasWidth"], post["canvasHeight"]]),
            json!([64, 48])
        );
        Shown::thumbnail(&admin, &post).assert_is_card(&format!("orientation {orientation}"));
    }
}

#[test]
fn the_date_taken_comes_from_exif_or_from_the_container() {
    let site = Site::new();
    let picture = card(64, 48);
    let with_offset = exif(1, "2008:05:31 02:00:00", "+09:00");
    site.write(
        "in/1.jpg",
        jpeg_encoder(&picture)
            .exif_data(&with_offset)
            .encode()
            .unwrap(),
    );
    site.write(
        "in/2.png",
        png_with(
            &picture,
            &[(b"eXIf", &exif(1, "2008:05:31 02:00:00", "   :  "))],
        ),
    );
    site.write("in/3.mov", fixture("turned.mov"));
    site.write("in/4.mp4", fixture("sound.mp4"));
    site.run(&["import", "in"]).ok();
    for (dates, ids) in [
        ("2008-05-30", [].as_slice()),
        ("2008-05-31", &[2, 1]),
        ("2020-01-02", &[3]),
        ("..2007", &[]),
    ] {
        let found: Vec<_> = site
            .search(&format!("taken:{dates}"))
            .iter()
            .map(|post| post["id"].clone())
            .collect();
        assert_eq!(json!(found), json!(ids), "{dates}");
    }
}

#[test]
fn keywords_are_found_inside_every_format_that_holds_them() {
    let site = Site::new();
    let picture = card(64, 48);
    let raw_iptc = format!(
        "Raw profile type iptc\0\niptc\n{}\n{}\n",
        IPTC.len(),
        hex::encode(IPTC)
    );
    let webp_chunk = [b"XMP ", &(XMP.len() as u32).to_le_bytes(), XMP].concat();
    let uuid = hex::decode("be7acfcb97a942e89c71999491e3afac").unwrap();
    let mp4_box = [
        &(XMP.len() as u32 + 24).to_be_bytes(),
        b"uuid".as_slice(),
        &uuid,
        XMP,
    ]
    .concat();
    let files = [
        (
            "xmp.jpg",
            jpeg_encoder(&picture).xmp_data(XMP).encode().unwrap(),
        ),
        (
            "iptc.jpg",
            jpeg_encoder(&picture).iptc_data(IPTC).encode().unwrap(),
        ),
        (
            "xmp.png",
            png_with(
                &picture,
                &[(b"iTXt", &[b"XML:com.adobe.xmp\0\0\0\0\0", XMP].concat())],
            ),
        ),
        (
            "iptc.png",
            png_with(&picture, &[(b"tEXt", raw_iptc.as_bytes())]),
        ),
        ("xmp.webp", [fixture("animated.webp"), webp_chunk].concat()),
        ("xmp.mp4", [fixture("sound.mp4"), mp4_box].concat()),
        ("xmp.avif", fixture("grid.avif")),
        ("xmp.jxl", fixture("keywords.jxl")),
    ];
    for (name, bytes) in &files {
        site.write(&format!("in/{name}"), bytes);
    }
    site.run(&["import", "in"]).ok();
    assert_eq!(site.search("-harbour"), [] as [serde_json::Value; 0]);
    assert_eq!(site.search("harbour").len(), files.len());
}
