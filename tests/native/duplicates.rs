//! Groups of duplicates, and keeping the best of each.

use image::{
    Rgb, RgbImage,
    imageops::{self, FilterType},
};
use libjpeg_turbo_rs::{PixelFormat, Subsampling};
use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};

use crate::{
    Fixture,
    bulk_edits::undo,
    each,
    support::{eventually, scene},
};

fn as_png(picture: &RgbImage, compression: png::Compression) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(compression);
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(picture).unwrap();
    writer.finish().unwrap();
    bytes
}

fn as_jpeg(picture: &RgbImage) -> Vec<u8> {
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    libjpeg_turbo_rs::compress(
        picture,
        width,
        height,
        PixelFormat::Rgb,
        85,
        Subsampling::S420,
    )
    .unwrap()
}

fn scaled(picture: &RgbImage, width: u32) -> RgbImage {
    imageops::resize(picture, width, width * 3 / 4, FilterType::Lanczos3)
}

/// Rows of black marks under a picture. Only the marks depend on the seed.
fn page(seed: u64) -> RgbImage {
    let mut random = StdRng::seed_from_u64(seed);
    let marks: Vec<bool> = (0..60).map(|_| random.random()).collect();
    let mut picture = scene(7, 240, 180);
    for (x, y, pixel) in picture.enumerate_pixels_mut().filter(|it| it.1 >= 168) {
        let is_ink = (171..177).contains(&y) && x % 4 < 2 && marks[x as usize / 4];
        *pixel = Rgb([if is_ink { 0 } else { 255 }; 3]);
    }
    picture
}

impl Fixture {
    fn add_png(&self, picture: &RgbImage, tags: &[&str]) {
        self.api
            .upload(&as_png(picture, png::Compression::High), tags);
    }

    fn groups(&self) -> Value {
        let groups = self.native.get("/duplicates/groups").ok()["results"].take();
        (groups.as_array().unwrap().iter())
            .map(|it| each(&it["posts"], "/id"))
            .collect()
    }

    fn pair_count(&self) -> Value {
        self.native.get("/duplicates?limit=1").ok()["total"].take()
    }

    fn copies(&self) -> Value {
        let found = eventually("the comparison", || {
            Some(self.native.get("/duplicates/copies").ok()).filter(|it| it["searching"] == false)
        });
        (found["results"].as_array().unwrap().iter())
            .map(|set| each(set, "/id"))
            .collect()
    }

    fn say(&self, verdict: &str, posts: &[u32]) -> Value {
        let review = json!({"first": posts[0], "second": posts[1], "others": posts[2..], "verdict": verdict});
        self.native.post("/duplicates/verdict", review).ok()
    }
}

#[test]
fn lookalikes_come_as_groups_that_one_verdict_settles() {
    let it = Fixture::with_posts(&[]);
    for (width, tag) in [(120, "a"), (160, "b"), (200, "c"), (240, "d")] {
        it.add_png(&scene(1, width, width * 3 / 4), &[tag]);
    }
    it.add_png(&scene(2, 120, 90), &[]);
    assert_eq!(
        (it.groups(), it.pair_count()),
        (json!([[1, 2, 3, 4]]), json!(6))
    );
    let before = it.unversioned("/posts");
    for verdict in ["better", "alternates", "unrelated"] {
        let edit = it.say(verdict, &[4, 1, 2, 3]);
        assert_eq!((it.groups(), it.pair_count()), (json!([]), json!(0)));
        assert_eq!(
            it.api.find("a b c d").len(),
            usize::from(verdict == "better")
        );
        assert_eq!(
            undo(&it.native, &edit).ok(),
            json!({"count": 4, "complete": true})
        );
        assert_eq!(
            (it.unversioned("/posts"), it.pair_count()),
            (before.clone(), json!(6))
        );
    }

    let edit = it.bulk(2, json!({"ids": [1, 2], "trash": true}));
    assert_eq!((it.groups(), it.pair_count()), (json!([[3, 4]]), json!(1)));
    undo(&it.native, &edit).ok();
    it.say("better", &[3, 1, 2]);
    assert_eq!((it.groups(), it.pair_count()), (json!([[3, 4]]), json!(1)));
    let twice = json!({"first": 3, "second": 4, "others": [3], "verdict": "better"});
    assert_eq!(it.native.post("/duplicates/verdict", twice).status, 400);
}

#[test]
fn only_the_same_pixels_and_smaller_copies_are_certain() {
    let it = Fixture::with_posts(&[]);
    let original = page(1);
    it.add_png(&original, &[]);
    it.api
        .upload(&as_png(&original, png::Compression::NoCompression), &[]);
    it.api.upload(&as_jpeg(&scaled(&original, 160)), &[]);
    it.add_png(&scaled(&original, 120), &[]);

    let retouched = |change: fn(u32, u32, u8) -> u8| {
        RgbImage::from_fn(240, 180, |x, y| {
            Rgb(original[(x, y)].0.map(|it| change(x, y, it)))
        })
    };
    let moved = RgbImage::from_fn(240, 180, |x, y| original[(x.saturating_sub(1), y)]);
    let mut tinted = original.clone();
    for (x, y) in (150..156).flat_map(|x| (60..66).map(move |y| (x, y))) {
        // As bright as before.
        let [red, green, blue] = original[(x, y)].0;
        tinted[(x, y)] = match red < 128 {
            true => Rgb([red + 100, green.saturating_sub(50), blue]),
            false => Rgb([red - 100, green.saturating_add(50), blue]),
        };
    }
    let others = [
        as_jpeg(&scaled(&tinted, 184)),
        as_jpeg(&original),
        as_jpeg(&scaled(&page(2), 164)),
        as_jpeg(&scaled(&moved, 168)),
        as_jpeg(&scaled(
            &imageops::crop_imm(&original, 2, 1, 236, 177).to_image(),
            172,
        )),
        as_jpeg(&scaled(
            &retouched(|_, _, level| level.saturating_add(4)),
            176,
        )),
        as_jpeg(&scaled(
            &retouched(|x, y, it| {
                if (x / 4, y / 4) == (9, 9) {
                    it ^ 128
                } else {
                    it
                }
            }),
            180,
        )),
    ];
    others
        .iter()
        .for_each(|bytes| drop(it.api.upload(bytes, &[])));
    assert_eq!(it.groups(), json!([[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]]));
    assert_eq!(it.copies(), json!([[2, 1, 3, 4]]));
}

#[test]
fn keeping_the_best_of_each_hands_all_on_and_is_undone() {
    let it = Fixture::with_posts(&[]);
    for seed in [1, 2, 3] {
        let original = scene(seed, 200, 150);
        it.add_png(&scaled(&original, 100), &["small"]);
        it.add_png(&original, &["large"]);
    }
    it.add_pool(&[3, 5]);
    it.bulk(
        1,
        json!({"ids": [1], "stars": 4, "favorite": true, "turn": "left", "taken": "1974"}),
    );
    assert_eq!(it.copies(), json!([[2, 1], [4, 3], [6, 5]]));
    let all = || [it.unversioned("/posts"), it.native.get("/posts").ok()];
    let before = all();

    // The last set is the wrong way round, and post 5 is no copy of post 2.
    let sets = json!({"sets": [[2, 1, 1, 5], [4, 3], [5, 6]]});
    let edit = it.native.post("/duplicates/copies", sets).ok();
    assert_eq!(edit["count"], 2);
    assert_eq!(
        (it.api.find("large small"), it.api.find("")),
        (vec![4, 2], vec![6, 5, 4, 2])
    );
    assert_eq!(it.api.find("stars:4 special:fav width:150 taken:1974"), [2]);
    assert_eq!(
        (it.pool_posts(), it.copies()),
        (json!([4, 5]), json!([[6, 5]]))
    );

    assert_eq!(undo(&it.native, &edit).ok()["complete"], true);
    assert_eq!(all(), before);
    assert_eq!(it.copies(), json!([[2, 1], [4, 3], [6, 5]]));
}

#[test]
fn a_crowd_of_lookalikes_takes_a_few_pairs_for_each_and_is_reviewed_in_parts() {
    let it = Fixture::with_posts(&[]);
    let mut picture = scene(1, 64, 48);
    for number in 0..90 {
        picture[(0, 0)].0[0] = number;
        it.site.write(
            &format!("in/{number}.png"),
            as_png(&picture, png::Compression::Fast),
        );
    }
    it.site.run(&["import", "in"]).ok();
    it.native.post("/duplicates/scan", json!({})).ok();
    eventually("the scan", || {
        (it.site.sql("SELECT count(*) FROM unexamined") == Some(0)).then_some(())
    });
    assert!((89..=4 * 90).contains(&it.pair_count().as_u64().unwrap()));
    assert_eq!(it.copies(), json!([]));
    while let Some(group) = it.groups().get(0) {
        it.say(
            "better",
            &serde_json::from_value::<Vec<u32>>(group.clone()).unwrap(),
        );
    }
    assert_eq!(it.api.find("").len(), 1);
}
