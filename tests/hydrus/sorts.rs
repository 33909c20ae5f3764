//! Every sort of a search.

use serde_json::json;

use crate::{app::App, predicates::furnished, support::fixture};

fn plain_png(colour: [u8; 3]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 8, 8);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&colour.repeat(64)).unwrap();
    writer.finish().unwrap();
    bytes
}

#[track_caller]
fn sorted(app: &App, among: &str, sort: u8, ascending: bool) -> Vec<u64> {
    app.search_with(json!({"tags": [among], "file_sort_type": sort, "file_sort_asc": ascending}))
}

#[test]
fn each_sort_gives_its_order() {
    let (app, hashes) = furnished();
    let stills = "system:no duration";
    for (sort, among, ascending) in [
        (2, "system:everything", &[2, 1, 3, 4, 5, 6][..]),
        (5, stills, &[1, 6, 2, 3]),
        (6, stills, &[1, 6, 2, 3]),
        (7, "*", &[2, 1, 3]),
        (8, stills, &[1, 6, 2, 3]),
        (9, "*", &[3, 1, 2]),
        (10, "*", &[3, 2, 1]),
        (11, "*", &[1, 2, 3]),
        (12, "system:width > 300", &[3, 2]),
        (14, "*", &[1, 3, 2]),
        (18, "*", &[1, 3, 2]),
        (19, "system:archive", &[3, 2]),
    ] {
        assert_eq!(sorted(&app, among, sort, true), ascending, "sort {sort}");
        let descending = Vec::from_iter(ascending.iter().rev().copied());
        assert_eq!(sorted(&app, among, sort, false), descending, "sort {sort}");
    }
    assert_eq!(
        sorted(&app, "system:everything", 3, true),
        [2, 3, 6, 1, 4, 5]
    );
    assert_eq!(
        sorted(&app, "system:everything", 13, true),
        [5, 1, 2, 3, 4, 6]
    );

    let metadata = app
        .get(
            "/get_files/file_metadata",
            json!({"hashes": hashes, "include_blurhash": true}),
        )
        .ok();
    let field = |id: &u64, name: &str| &metadata["metadata"][*id as usize - 1][name];
    let number = |id: &u64, name| field(id, name).as_u64().unwrap_or(0);
    for (sort, name) in [(0, "size"), (1, "duration"), (16, "num_frames")] {
        assert!(
            sorted(&app, "system:everything", sort, true).is_sorted_by_key(|id| number(id, name)),
            "{name}"
        );
    }
    let rate =
        |id: &u64| (number(id, "num_frames") * 1_000_000).checked_div(number(id, "duration"));
    assert!(sorted(&app, "system:everything", 15, true).is_sorted_by_key(rate));
    for (sort, name) in [(20, "hash"), (21, "pixel_hash"), (22, "blurhash")] {
        let found = sorted(&app, stills, sort, true);
        assert!(
            found.len() == 4 && found.is_sorted_by_key(|id| field(id, name).as_str().unwrap()),
            "{name}"
        );
    }
    let shuffles = Vec::from_iter((0..8).map(|_| sorted(&app, "system:everything", 4, true)));
    assert!(
        shuffles.iter().all(|it| it.len() == 6) && shuffles.iter().any(|it| *it != shuffles[0])
    );
}

#[test]
fn colour_sorts_put_files_without_a_picture_last() {
    let app = App::start();
    app.upload(&fixture("movie.swf"), &[]);
    for colour in [[0, 0, 255], [255, 0, 0], [0, 160, 0], [250, 250, 200]] {
        app.upload(&plain_png(colour), &[]);
    }
    for (sort, ascending) in [
        (23, [2, 3, 4, 5]),
        (24, [5, 4, 3, 2]),
        (25, [4, 5, 2, 3]),
        (26, [2, 5, 4, 3]),
        (27, [3, 5, 4, 2]),
    ] {
        let [a, b, c, d] = ascending;
        assert_eq!(
            sorted(&app, "system:everything", sort, true),
            [a, b, c, d, 1],
            "sort {sort}"
        );
        assert_eq!(
            sorted(&app, "system:everything", sort, false),
            [d, c, b, a, 1],
            "sort {sort}"
        );
    }
}
