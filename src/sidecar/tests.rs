//! Each format's rules, and seeded fuzzing of every parser.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::model::{
    DateSource,
    Safety::{Safe, Sketchy, Unsafe},
    Taken,
};

const XMP: &str = r#"<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<r:Description xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:lr="http://ns.adobe.com/lightroom/1.0/"
  xmlns:k="http://www.digikam.org/ns/1.0/" xmlns:e="http://ns.adobe.com/exif/1.0/"
  e:DateTimeOriginal="2019-06-01T12:00:00+02:00">
 <dc:subject><r:Bag><r:li>Milo</r:li><r:li>Salt &amp; Pepper</r:li><r:li>Places/Oslo</r:li><r:li>:|</r:li></r:Bag></dc:subject>
 <dc:description><r:Alt><r:li xml:lang="x-default">On the sill</r:li></r:Alt></dc:description>
 <lr:hierarchicalSubject><r:Bag><r:li>Animals|Cats|Milo</r:li><r:li>darktable|format|jpg</r:li></r:Bag></lr:hierarchicalSubject>
 <k:TagsList><r:Seq><r:li>Places/Oslo</r:li></r:Seq></k:TagsList>
</r:Description></r:RDF></x:xmpmeta><?xpacket end="w"?>"#;

const DANBOORU: &str = r#"{"category": "danbooru", "id": 11, "rating": "s", "source": "https://example.com/11",
 "tags": ["smile", "ada", "re:zero"], "tags_artist": ["ada"], "tag_string_copyright": "re:zero",
 "image_width": 200, "image_height": 100,
 "notes": [{"x": 50, "y": 50, "width": 500, "height": 25, "body": "Hello"}]}"#;

const TAKEOUT: &str = r#"{"title": "a.jpg", "description": "At home", "people": [{"name": "Sam Reed"}],
 "photoTakenTime": {"timestamp": "1500000000"}}"#;

const OWN: &str = r#"{"pocketbooru": 1, "tags": [{"name": "artist:x", "category": "odd"}], "safety": "unsafe",
 "notes": [{"polygon": [[0, 0], [1, 0], [1, 1]], "text": "Hi"}], "pools": [{"name": "book", "position": 3}]}"#;

fn parsed(format: Format, text: &str) -> Annotations {
    let mut collector = Collector::default();
    assert_eq!(collector.sidecar("a.jpg", format, text.as_bytes()), None);
    collector.finish()
}

fn broken(format: Format, text: &str) -> String {
    let mut collector = Collector::default();
    let remark = collector.sidecar("a.jpg", format, text.as_bytes());
    assert_eq!(collector.finish(), Annotations::default());
    remark.unwrap().to_string()
}

fn read_embedded(xmp: Option<&[u8]>, iptc: Option<&[u8]>) -> Annotations {
    let mut collector = Collector::default();
    collector.embedded(&Embedded {
        xmp: xmp.map(Vec::from),
        iptc: iptc.map(Vec::from),
        ..Embedded::default()
    });
    collector.finish()
}

fn spelled(tag: &ForeignTag) -> &str {
    match tag {
        ForeignTag::Text(text) => text,
        ForeignTag::Exact { name, .. } => name.as_ref(),
    }
}

fn tags(annotations: &Annotations) -> Vec<&str> {
    annotations
        .tags
        .iter()
        .chain(&annotations.embedded_tags)
        .map(spelled)
        .collect()
}

fn taken(annotations: &Annotations) -> String {
    Taken::best(&annotations.taken).unwrap().to_string()
}

fn iptc(fields: &[(u8, &[u8])]) -> Vec<u8> {
    let record =
        |&(field, value): &(u8, &[u8])| [&[0x1c, 2, field, 0, value.len() as u8], value].concat();
    fields.iter().flat_map(record).collect()
}

#[test]
fn text_is_split_by_lines_or_by_the_commas_of_a_single_line() {
    for (text, expected) in [
        (
            "blue sky\r\n\r\n cat \rdog\u{2028}cat",
            &["blue sky", "cat", "dog"][..],
        ),
        (
            "\n1girl, long hair,, ^_^,\n",
            &["1girl", "long hair", "^_^"],
        ),
        ("hello, world\nsecond", &["hello, world", "second"]),
        (
            r"mira \(tide song\), \(^o^)/",
            &["mira (tide song)", r"\(^o^)/"],
        ),
        (" \n", &[]),
    ] {
        assert_eq!(tags(&parsed(Format::Tags, text)), expected);
    }
}

#[test]
fn tags_between_spaces_are_told_from_tags_with_spaces() {
    for (text, expected) in [
        ("1girl long_hair smile", "1girl|long_hair|smile"),
        ("1girl solo", "1girl|solo"),
        (
            "artist:ada character:oren\nhat long_coat\nsky sea",
            "artist:ada|character:oren|hat|long_coat|sky|sea",
        ),
        (
            "re:zero long_hair blue_sky mira_(song)",
            "re:zero|long_hair|blue_sky|mira_(song)",
        ),
        (
            "blue sky\nfilename:IMG_1 copy\nada_lune (artist)",
            "blue sky|filename:IMG_1 copy|ada_lune (artist)",
        ),
        ("character:mira vale", "character:mira vale"),
        ("the legend of zelda", "the legend of zelda"),
        (
            "1girl, looking at viewer, hand on own hip",
            "1girl|looking at viewer|hand on own hip",
        ),
        ("sand; low tide", "sand|low tide"),
        (
            "1girl, long hair, looking at viewer, standing in the rain.",
            "1girl|long hair|looking at viewer|standing in the rain.",
        ),
        ("steins;gate", "steins;gate"),
        ("cat\tblue sky", "cat|blue sky"),
        ("cat, dog, hen\nsky, sea, sun", "cat|dog|hen|sky|sea|sun"),
        (
            "title:me, you, and the sea.\ncat",
            "title:me, you, and the sea.|cat",
        ),
        ("cat, dog\nSource: https://example.com/1", "cat|dog"),
    ] {
        let read = parsed(Format::Tags, text);
        assert_eq!(tags(&read).join("|"), expected);
        assert_eq!(read.description, None);
    }
}

#[test]
fn a_caption_in_sentences_is_a_description() {
    for text in [
        "A woman stands on a pier, looking at the sea. The sky is grey.",
        "a photo of a cat, sitting on a mat",
        "two dogs playing in the snow",
        "Two dogs playing.",
        "Zwei Hunde spielen im Schnee, hinter dem Haus.",
        "The ferry leaves at dawn, and the\nharbour is empty until it returns.",
        "猫が窓のそばで、静かに眠っている。",
    ] {
        let read = parsed(Format::Tags, text);
        assert_eq!(
            (tags(&read), read.description.as_deref()),
            (vec![], Some(text))
        );
    }
    let both = parsed(
        Format::Tags,
        "1girl, long hair\nA girl waits at a stop, alone.",
    );
    assert_eq!(tags(&both), ["1girl", "long hair"]);
    assert_eq!(both.description.unwrap(), "A girl waits at a stop, alone.");
}

#[test]
fn a_rating_is_read_through_marks_and_never_becomes_safe_by_being_unreadable() {
    for rating in [
        "explicit.",
        "ＥＸＰＬＩＣＩＴ",
        " Explicit\u{200b}",
        "e",
        "18+",
    ] {
        let json = format!(r#"{{"rating": "{rating}"}}"#);
        assert_eq!(parsed(Format::Json, &json).safety, Some(Unsafe), "{rating}");
        assert_eq!(
            parsed(Format::Tags, &format!("Rating：{rating}")).safety,
            Some(Unsafe)
        );
    }
    assert_eq!(parsed(Format::Tags, "rating:4/5").safety, None);
    for (format, text) in [
        (Format::Tags, "rating:spicy"),
        (Format::Json, r#"{"safety": "safe", "rating": "spicy"}"#),
    ] {
        let mut collector = Collector::default();
        let warning = collector.sidecar("a.jpg", format, text.as_bytes());
        assert_eq!(warning, Some(Warning::UnreadableRating("spicy".to_owned())));
        assert_eq!(collector.finish().safety, Some(Sketchy));
    }
}

#[test]
fn lists_in_one_iptc_field_are_split_and_poorer_copies_are_dropped() {
    for (in_xmp, fields, expected) in [
        ("", &[&b"sand; low tide"[..]][..], "sand|low tide"),
        ("", &[b"oak,elm,ash tree"], "oak|elm|ash tree"),
        ("", &[b"Park, Jo"], "Park, Jo"),
        ("", &[b"10,000", b"salt, coarse"], "10,000|salt, coarse"),
        ("fir\nPark, Jo", &[b"fir, Park, Jo"], "fir|Park, Jo"),
        (
            "Łódź\n猫",
            &[b"?\xf3d?", b"Lodz", b"?", b"cat"],
            "Łódź|猫|cat",
        ),
        ("Москва 1980", &[b"?????? 1980"], "Москва 1980"),
    ] {
        let packet = write_xmp(&parsed(Format::Tags, in_xmp));
        let records = iptc(&Vec::from_iter(fields.iter().map(|&it| (25, it))));
        assert_eq!(
            tags(&read_embedded(Some(packet.as_bytes()), Some(&records))).join("|"),
            expected
        );
    }
}

#[test]
fn darktables_bookkeeping_is_dropped_from_the_flat_keywords_too() {
    let flat = "<r:li>darktable</r:li><r:li>format</r:li><r:li>jpg</r:li><r:li>:|";
    let read = parsed(Format::Xmp, &XMP.replace("<r:li>:|", flat));
    assert_eq!(tags(&read), ["Milo", "Oslo", "Salt & Pepper", ":|"]);
}

#[test]
fn urls_among_tags_are_sources_and_a_rating_sets_the_safety() {
    let read = parsed(Format::Tags, "cat\nhttps://example.com/1\nrating:explicit");
    assert_eq!(tags(&read), ["cat", "rating:explicit"]);
    assert_eq!(read.sources, ["https://example.com/1"]);
    assert_eq!(read.safety, Some(Unsafe));
    assert_eq!(
        parsed(Format::Tags, "https://example.com/a,b").sources,
        ["https://example.com/a,b"]
    );
}

#[test]
fn json_tags_are_found_in_every_usual_shape() {
    for (json, expected) in [
        (
            r#"["blue sky", 2019, null, true]"#,
            &["blue sky", "2019"][..],
        ),
        (r#"{"tags": "cloud rain"}"#, &["cloud", "rain"]),
        (r#"{"tags": "blue sky, rain"}"#, &["blue sky", "rain"]),
        (
            r#"{"tags": [{"names": ["ada"], "category": "artist"}, {"name": "hat"}]}"#,
            &["artist:ada", "hat"],
        ),
        (
            r#"{"tags": {"general": ["grass"], "species": ["fox"]}}"#,
            &["species:fox", "grass"],
        ),
        (
            r#"{"category": "gelbooru", "tags": "a,b &gt;_&lt; scan", "tags_metadata": "scan"}"#,
            &["meta:scan", "a,b", ">_<"],
        ),
        (
            r#"{"category": "sankaku", "tags": ["Blue Sky", "Ada Lune"], "tag_string": "Blue Sky Ada Lune",
                "tags_artist": ["ada_lune"]}"#,
            &["artist:ada_lune", "Blue Sky"],
        ),
        (
            r#"{"category": "zerochan", "tags": ["Mangaka:Ada", "Theme:Sky"]}"#,
            &["artist:Ada", "Sky"],
        ),
        (r##"{"category": "instagram", "tags": ["#sky"]}"##, &["sky"]),
        (
            r#"{"category": "twitter", "hashtags": ["art"], "author": {"name": "ada"}}"#,
            &["artist:ada", "art"],
        ),
        (r#"{"Tags": []}"#, &[]),
        (r#"{"a": {"b": {"tags": ["gull"]}}}"#, &["gull"]),
        (
            r#"{"tags": {"6c6f": {"storage_tags": {"0": ["gull"], "2": ["gone"]}}}}"#,
            &["gull"],
        ),
        (r#"[{"tags": ["gull"]}]"#, &["gull"]),
    ] {
        assert_eq!(tags(&parsed(Format::Json, json)), expected, "{json}");
    }
}

#[test]
fn a_rating_means_what_it_means_on_its_site() {
    for (site, field, expected) in [
        ("danbooru", r#""rating": "g""#, Some(Safe)),
        ("danbooru", r#""rating": "s""#, Some(Sketchy)),
        ("e621", r#""rating": "s""#, Some(Safe)),
        ("yandere", r#""rating": "e""#, Some(Unsafe)),
        ("newgrounds", r#""rating": "e""#, Some(Safe)),
        ("gelbooru", r#""rating": "sensitive""#, Some(Sketchy)),
        ("furaffinity", r#""rating": "Adult""#, Some(Unsafe)),
        ("pixiv", r#""x_restrict": 1"#, Some(Unsafe)),
        (
            "derpibooru",
            r#""tags": ["pony", "suggestive"]"#,
            Some(Sketchy),
        ),
        ("reddit", r#""over_18": true"#, Some(Unsafe)),
        ("elsewhere", r#""rating": 4.5"#, None),
    ] {
        let json = format!(r#"{{"category": "{site}", {field}}}"#);
        assert_eq!(parsed(Format::Json, &json).safety, expected, "{json}");
    }
}

#[test]
fn a_booru_post_brings_its_sources_and_notes() {
    let read = parsed(Format::Json, DANBOORU);
    assert_eq!(tags(&read), ["copyright:re:zero", "artist:ada", "smile"]);
    assert_eq!(
        read.sources,
        [
            "https://example.com/11",
            "https://danbooru.donmai.us/posts/11"
        ]
    );
    assert_eq!(
        read.notes[0].polygon,
        [[0.25, 0.5], [1.0, 0.5], [1.0, 0.75], [0.25, 0.75]]
    );

    let tweet =
        r#"{"category": "twitter", "source": "Web App", "tweet_id": 7, "author": {"name": "ada"}}"#;
    assert_eq!(
        parsed(Format::Json, tweet).sources,
        ["https://x.com/ada/status/7"]
    );
}

#[test]
fn takeout_brings_people_the_description_and_the_date() {
    let read = parsed(Format::Json, TAKEOUT);
    assert_eq!(tags(&read), ["person:Sam Reed"]);
    assert_eq!(read.description.as_deref(), Some("At home"));
    assert_eq!(taken(&read), "2017-07-14T02:40:00Z");
    assert_eq!(parsed(Format::Takeout, TAKEOUT), read);
    assert_eq!(parsed(Format::Takeout, DANBOORU), Annotations::default());
}

#[test]
fn the_title_decides_between_pictures_that_share_a_cut_name() {
    let start = "x".repeat(46);
    let sidecar = |number: &str, end: &str| {
        let json = format!(
            r#"{{"title": "{start}{end}.jpg", "tags": ["{end}"], "photoTakenTime": {{}}}}"#
        );
        (format!("{start}{number}.json"), json)
    };
    let other = (format!("{start}b.jpg"), String::new());
    let files = [sidecar("", "b-long"), sidecar("(1)", "a-long"), other];
    let files = files
        .each_ref()
        .map(|(name, json)| (name.as_str(), json.as_bytes()));
    let mut collector = Collector::default();
    assert_eq!(
        collector.sidecars_among(&format!("{start}a.jpg"), &files),
        []
    );
    assert_eq!(tags(&collector.finish()), ["a-long"]);
}

#[test]
fn xmp_merges_flat_keywords_with_hierarchies_that_become_implications() {
    let read = parsed(Format::Xmp, XMP);
    assert_eq!(tags(&read), ["Milo", "Oslo", "Salt & Pepper", ":|"]);
    assert_eq!(
        read.keyword_paths,
        [&["Animals", "Cats", "Milo"][..], &["Places", "Oslo"]]
    );
    assert_eq!(taken(&read), "2019-06-01T12:00:00+02:00");
    assert_eq!(read.description.as_deref(), Some("On the sill"));
}

#[test]
fn written_xmp_reads_back() {
    let written = Annotations {
        tags: vec![ForeignTag::Text(">_<&".to_owned())],
        description: Some("<b>".to_owned()),
        taken: Vec::from_iter(Taken::parse(
            "2019-06-01T10:00:00-08:00",
            DateSource::Sidecar,
        )),
        ..Annotations::default()
    };
    assert_eq!(parsed(Format::Xmp, &write_xmp(&written)), written);
}

#[test]
fn iptc_is_read_in_its_code_page_and_merged_with_xmp() {
    let records = iptc(&[
        (25, b"cr\xe8me br\xfbl\xe9e"),
        (25, b"Milo"),
        (55, b"20010203"),
    ]);
    let alone = read_embedded(None, Some(&records));
    assert_eq!(tags(&alone), ["crème brûlée", "Milo"]);
    assert_eq!(taken(&alone), "2001-02-03T00:00:00Z");
    let both = read_embedded(Some(XMP.as_bytes()), Some(&records));
    assert_eq!(
        tags(&both),
        ["Milo", "Oslo", "Salt & Pepper", ":|", "crème brûlée"]
    );
}

#[test]
fn a_keyword_that_iptc_cut_is_not_a_second_tag() {
    let whole = "猫".repeat(30);
    let packet = write_xmp(&parsed(Format::Tags, &whole));
    let records = iptc(&[(25, &whole.as_bytes()[..64])]);
    assert_eq!(
        tags(&read_embedded(Some(packet.as_bytes()), Some(&records))),
        [whole]
    );
}

#[test]
fn a_broken_sidecar_gives_nothing_but_its_reason() {
    for (format, text, reason) in [
        (
            Format::Json,
            r#"{"tags": ["cut"#.to_owned(),
            "not valid JSON",
        ),
        (Format::Json, "[".repeat(100_000), "not valid JSON"),
        (Format::Json, "7".to_owned(), "neither a list"),
        (
            Format::Json,
            "[{},".repeat(50_000),
            "limit of 100000 values",
        ),
        (
            Format::Xmp,
            format!("<a{}/>", " b=''".repeat(2_001)),
            "limit of 2000 attributes",
        ),
        (Format::Json, OWN.replace("book", "a book"), "has a space"),
        (Format::Xmp, XMP[..300].to_owned(), "not valid XML"),
        (Format::Xmp, "<a>".repeat(100_000), "not valid XML"),
        (Format::Xmp, "<html/>".to_owned(), "not XMP"),
        (
            Format::Tags,
            "word\n".repeat(MOST_TAGS + 1),
            "limit of 5000 tags",
        ),
        (
            Format::Tags,
            "a".repeat(LARGEST as usize + 1),
            "limit of 8 MiB",
        ),
    ] {
        let message = broken(format, &text);
        assert!(message.contains(reason), "{message}");
    }
}

/// A good sidecar with some stretches replaced, by random bytes or by other parts of itself.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let records = iptc(&[
        (25, b"cat"),
        (55, b"20010203"),
        (60, b"101010+0100"),
        (120, b"Hi"),
    ]);
    let texts = [
        XMP,
        DANBOORU,
        TAKEOUT,
        OWN,
        "cat, dog \\(x\\)\r\nrating:safe",
    ];
    let samples: Vec<Vec<u8>> = texts.map(Vec::from).into_iter().chain([records]).collect();
    let noise = prop::collection::vec(any::<u8>(), 0..3);
    let edit = (
        any::<prop::sample::Index>(),
        0..6usize,
        any::<prop::sample::Index>(),
        0..8usize,
        noise,
    );
    (
        prop::sample::select(samples),
        prop::collection::vec(edit, 1..4),
    )
        .prop_map(|(sample, edits)| {
            let mut bytes = sample.clone();
            for (at, removed, from, copied, noise) in edits {
                let at = at.index(bytes.len() + 1);
                let copy = sample[from.index(sample.len())..]
                    .iter()
                    .take(copied)
                    .copied();
                let inserted = if copied == 0 { noise } else { copy.collect() };
                bytes.splice(at..bytes.len().min(at + removed), inserted);
            }
            bytes
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_sidecars_give_sound_annotations_or_none(bytes in prop_oneof![4 => damaged(), 1 => any::<Vec<u8>>()]) {
        let mut collector = Collector::default();
        collector.embedded(&Embedded { warning: None, xmp: None, iptc: Some(bytes.clone()), texts: vec![(crate::media::TextKind::Comment, bytes.clone())] });
        for format in [Format::Tags, Format::Urls, Format::Notes, Format::TakeoutAlbum, Format::Json, Format::Xmp, Format::TakeoutByTitle] {
            let before = collector.all.clone();
            if let Some(Warning::Broken(_)) = collector.sidecar("a.jpg", format, &bytes) {
                prop_assert_eq!(&collector.all, &before);
            }
        }
        let all = collector.finish();
        prop_assert!(tags(&all).iter().all(|tag| !tag.trim().is_empty()));
        prop_assert!(all.notes.iter().all(|note| note.validate().is_ok()));
    }

    #[test]
    fn any_names_pair_only_subjects_with_sidecars(
        names in prop::collection::vec(r"(x{44})?[aÉİß.]{0,2}(-edited)?(\(1\))?(\.jpg|\.mp4|\.j)?(\.sup|\.tags)?(\(1\))?(\.json|\.TXT)?", 0..12)
    ) {
        let roles = pair(&names);
        for role in &roles {
            if let Role::Subject(links) = role {
                prop_assert!(links.iter().all(|link| roles[link.sidecar] == Role::Sidecar));
            }
        }
    }
}
