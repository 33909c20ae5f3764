//! Random edits of every kind that a search can see, made through the store.

use std::path::Path;

use rand::{RngExt, rngs::StdRng, seq::IndexedRandom};

use crate::{
    model::{TagOrigin, *},
    store::{
        Db, category, comment, content, folder, names, pool, post, rating, reaction, revision, tag,
        tagging, user,
    },
};

pub const TAG_NAMES: &[&str] = &[
    "cat",
    "catalogue",
    "bobcat",
    "dog",
    "Sea",
    "seaside",
    "re:zero",
    "a*b",
    "[x]?",
    "КОТ",
    "or",
    "-_-",
    "\"cat\"",
    "straße",
];
pub const TEXTS: &[&str] = &[
    "",
    "A cat",
    "the \"CAT\" sat",
    "Кот [x]?",
    "so",
    "sea AND dog",
];
pub const FILE_NAMES: &[&str] = &["p2.jpg", "P10.jpg", "p02.jpg", "cat.png", "Кот"];
pub const CATEGORIES: &[&str] = &["default", "meta", "Series", "artist"];
pub const USERS: &[&str] = &["viewer", "Ann", "anna"];
/// The one user who is never deleted.
pub const VIEWER: UserId = UserId(1);
const POOLS: &[&str] = &["trip", "pets"];
/// 2020-01-01.
const EPOCH: i64 = 1_577_836_800;

pub fn furnish(db: &Db) -> Result<()> {
    user::insert(db, &USERS[0].parse()?, Rank::Regular, Time(0))?;
    category::insert(
        db,
        None,
        CategoryKind::Tag,
        (CATEGORIES[1], "red", 2),
        Time(0),
    )?;
    for name in POOLS {
        let id = pool::insert(
            db,
            None,
            category::default(db, CategoryKind::Pool)?.id,
            Time(0),
        )?;
        names::set(db, id, &[name])?;
    }
    Ok(())
}

/// Midnight at the start of one of the first days of 2020, or the instant before it.
fn time(rng: &mut StdRng) -> Time {
    Time(Time::from_seconds(EPOCH + rng.random_range(1..5) * 86_400).0 - rng.random_range(0..2))
}

fn pick<T: Copy>(rng: &mut StdRng, items: &[T]) -> T {
    *items.choose(rng).unwrap()
}

fn any_id(db: &Db, rng: &mut StdRng, table: &str) -> Result<Option<u32>> {
    let mut statement = db.prepare_cached(&format!("SELECT id FROM {table} ORDER BY id"))?;
    let ids: Result<Vec<u32>, _> = statement.query_map([], |row| row.get(0))?.collect();
    Ok(ids?.choose(rng).copied())
}

fn describe(db: &Db, rng: &mut StdRng, sha256: Sha256) -> Result<ContentId> {
    let hashes = Hashes {
        sha256,
        blake3: sha256,
        sha512: [0; 64],
        sha1: [0; 20],
        md5: [0; 16],
    };
    let media = Media {
        pages: None,
        format: pick(rng, &[Format::Png, Format::Jpeg, Format::Mp4]),
        kind: pick(rng, PostType::ALL),
        size: pick(rng, &[1, 2, 3, 300, 70_000, 1 << 33]),
        width: rng.random_range(1..5),
        height: rng.random_range(1..5),
        duration_ms: pick(rng, &[None, Some(1000), Some(2000)]),
        frames: None,
        has_audio: rng.random(),
        has_exif: rng.random(),
        has_xmp: false,
        has_iptc: false,
        has_software: false,
        has_icc_profile: false,
        has_text: false,
        has_transparency: false,
        taken: None,
    };
    let appearance = rng.random_bool(0.1).then(|| Appearance {
        colour: rng.random(),
        blurhash: pick(rng, TEXTS).to_owned(),
        fingerprint: Fingerprint::random(rng),
    });
    content::describe(db, &hashes, &media, appearance.as_ref(), false)
}

pub fn add_post(db: &Db, rng: &mut StdRng, id: u32) -> Result<()> {
    if post::find(db, PostId(id))?.is_none() {
        let sha256 = rng.random();
        let content = describe(db, rng, sha256)?;
        post::insert(db, Some(PostId(id)), content, PostState::Active, time(rng))?;
        for _ in 0..rng.random_range(0..4) {
            if let Some(tag) = any_id(db, rng, "tag")? {
                tagging::add(db, PostId(id), TagId(tag), TagOrigin::Person)?;
            }
        }
    }
    Ok(())
}

/// The tag of this name, made if there is none.
pub fn add_tag(db: &Db, rng: &mut StdRng, name: &str) -> Result<TagId> {
    if let Some(id) = names::owner(db, name)? {
        return Ok(id);
    }
    let category = category::all(db, CategoryKind::Tag)?
        .choose(rng)
        .unwrap()
        .id;
    let id = tag::insert(db, category, &rng.random::<u64>().to_string(), time(rng))?;
    names::set(db, id, &[name]).map(|()| id)
}

pub fn random(db: &Db, rng: &mut StdRng) -> Result<()> {
    match rng.random_range(0..20) {
        // Ids lie on either side of the edges of the index's blocks and containers.
        0..3 => {
            let id = pick(rng, &[1, 240, 65_520]) + rng.random_range(0..30);
            add_post(db, rng, id)
        }
        3..8 => edit_tags(db, rng),
        8 => {
            let name = pick(rng, &USERS[1..]);
            match user::find(db, name)? {
                Some(_) if rng.random_bool(0.7) => Ok(()),
                Some(user) => user::delete(db, user.id),
                None => user::insert(db, &name.parse()?, Rank::Regular, Time(0)).map(drop),
            }
        }
        _ => match (any_id(db, rng, "post")?, any_id(db, rng, "post")?) {
            (Some(id), Some(other)) => edit_post(db, rng, PostId(id), PostId(other)),
            _ => Ok(()),
        },
    }
}

fn edit_post(db: &Db, rng: &mut StdRng, id: PostId, other: PostId) -> Result<()> {
    let mut row = post::find(db, id)?.unwrap();
    let user = UserId(any_id(db, rng, "user")?.unwrap());
    let tag = any_id(db, rng, "tag")?.map(TagId);
    let text = pick(rng, TEXTS).to_owned();
    match (rng.random_range(0..40), tag) {
        (26.., _) => edit_rows(db, rng, id, other),
        (23.., _) => edit_rating(db, rng, id),
        (0..2, _) => {
            row.safety = pick(rng, Safety::ALL);
            row.flags = Flag::ALL.iter().copied().filter(|_| rng.random()).collect();
            row.inbox = rng.random();
            row.turn = pick(rng, Turn::ALL);
            row.uploader = user::get(db, user)?.map(|it| it.summary());
            row.description = text;
            row.taken = Some(crate::model::Taken {
                instant: time(rng),
                offset: Some(-8 * 3600).filter(|_| rng.random()),
                source: crate::model::DateSource::Camera,
                precision: Precision::Time,
            })
            .filter(|_| rng.random());
            post::update(db, &row)
        }
        (2..4, _) => {
            row.state = if rng.random() {
                PostState::Active
            } else {
                pick(rng, PostState::ALL)
            };
            post::update(db, &row)
        }
        (4, _) => revision::bump(db, id, time(rng)),
        (5, _) => describe(db, rng, row.sha256).map(drop),
        (6, _) if id != other => post::swap_contents(db, id, other),
        (7, _) if id != other => post::merge(db, other, id),
        (8, _) if id != other => post::relate(db, id, other),
        (9..11, _) => reaction::set_score(
            db,
            id,
            user,
            pick(rng, &[Score::Up, Score::Down, Score::Neutral]),
        ),
        (11, _) => reaction::add_favorite(db, id, user, time(rng)),
        (12, _) => comment::insert(db, id, Some(user), "Nice", time(rng)).map(drop),
        (13, _) => pool::add(db, PoolId(rng.random_range(1..3)), id, None).map(drop),
        (14, _) => {
            let polygon = Vec::new();
            post::set_notes(db, id, &[Note { polygon, text }])
        }
        (15, _) => {
            let name = "remark".to_owned();
            post::set_named_note(db, id, &NamedNote { name, text })
        }
        (16, _) => post::set_sources(db, id, &[text, pick(rng, TEXTS).to_owned()]),
        (20..23, _) => edit_folder(db, rng, row.content.map(|it| it.id)),
        (17, Some(tag)) => tagging::set(db, id, &[tag]),
        (_, Some(tag)) => tagging::add(db, id, tag, TagOrigin::Person).map(drop),
        _ => Ok(()),
    }
}

/// Changes to the tables that only parts of the index follow, as another program might make them.
/// The parameters are a post, another, a text, a file name, a time, and a number from 1 to 3.
const STATEMENTS: &[&str] = &[
    "INSERT OR IGNORE INTO file_name VALUES (NULL, ?1, ?3, ?4, 0)",
    "INSERT OR IGNORE INTO file_name VALUES (NULL, ?1, '', ?4, 0)",
    "INSERT OR IGNORE INTO source VALUES (?1, 9, 'https://Site' || ?6 || '.example/' || ?4)",
    "INSERT OR REPLACE INTO content_shot
     SELECT content_id, nullif(?3, ''), ?4, NULL, ?6 * 0.01, -0.5, ?4, '', 'Peru', NULL FROM post WHERE id = ?1",
    "UPDATE content_shot SET camera = ?4, latitude = -latitude WHERE lens = ?4",
    "DELETE FROM content_shot WHERE content_id = (SELECT content_id FROM post WHERE id = ?1)",
    "INSERT OR REPLACE INTO viewing VALUES (?1, ?6 / 2, ?6, ?2, ?5)",
    "INSERT OR REPLACE INTO site_time VALUES (?1, ?4, ?5)",
    "INSERT OR IGNORE INTO stack SELECT post_id, other_id FROM relation WHERE post_id >= ?1 LIMIT 1",
    "UPDATE post SET version = version + 1, modified = ?5 WHERE id = ?1",
    "UPDATE post SET version = version + 1, archived = ?5 WHERE id = ?1",
];
/// Their rows are also deleted, and moved to another post.
const TABLES: &[&str] = &[
    "source",
    "file_name",
    "note",
    "comment",
    "favorite",
    "pool_post",
    "viewing",
    "site_time",
];

fn edit_rows(db: &Db, rng: &mut StdRng, post: PostId, other: PostId) -> Result<()> {
    let table = pick(rng, TABLES);
    let some = format!("post_id = (SELECT min(post_id) FROM {table} WHERE post_id >= ?1)");
    let sql = match rng.random_range(0..12) {
        0 => format!("DELETE FROM {table} WHERE {some}"),
        1 | 2 => format!("UPDATE OR IGNORE {table} SET post_id = ?2 WHERE {some}"),
        3 => "DELETE FROM relation WHERE ?1 IN (post_id, other_id)".to_owned(),
        _ => pick(rng, STATEMENTS).to_owned(),
    };
    let (text, name) = (pick(rng, TEXTS), pick(rng, FILE_NAMES));
    let (time, number) = (time(rng), rng.random_range(1..4));
    let parameters: [&dyn rusqlite::ToSql; 6] = [&post, &other, &text, &name, &time, &number];
    let mut statement = db.prepare_cached(&sql)?;
    let count = statement.parameter_count();
    statement.execute(&parameters[..count])?;
    Ok(())
}

fn edit_rating(db: &Db, rng: &mut StdRng, post: PostId) -> Result<()> {
    let name = pick(rng, &["stars", "quality"]);
    match rating::service_named(db, name)? {
        None => rating::insert_service(db, rng.random(), name, Scale::Stars(5)).map(drop),
        Some(service) if rng.random_bool(0.1) => rating::delete_service(db, service.id),
        Some(service) => rating::set(db, post, service.id, pick(rng, &[None, Some(1), Some(3)])),
    }
}

fn edit_folder(db: &Db, rng: &mut StdRng, content: Option<ContentId>) -> Result<()> {
    let (id, root) = (FolderId(1), Path::new(""));
    folder::save(db, Some(id), root, root, &Labels::default())?;
    let location = FolderPath {
        folder: id,
        directory: root.to_owned(),
        name: pick(rng, &["a", "b", "c", "d", "e"]).into(),
    };
    let file = FolderFile {
        is_outdated: false,
        state: FileState {
            stamp: Stamp {
                size: 1,
                modified: Time(0),
            },
            sidecars: 0,
        },
        content,
        failed: false,
        missing: false,
    };
    match rng.random_range(0..12) {
        0 => folder::delete(db, id),
        1..4 => folder::mark_missing(db, id, root, Some(&location.name)),
        _ => folder::save_file(db, &location, &file, Time(0)),
    }
}

fn edit_tags(db: &Db, rng: &mut StdRng) -> Result<()> {
    let categories = category::all(db, CategoryKind::Tag)?;
    let mut category = categories.choose(rng).unwrap().clone();
    let name = pick(rng, TAG_NAMES);
    let other = any_id(db, rng, "tag")?.map(TagId);
    let (id, other) = match (names::owner::<TagId>(db, name)?, other) {
        (Some(id), Some(other)) => (id, other),
        (None, Some(other)) if rng.random_bool(0.2) => {
            let kept = names::of(db, other)?.swap_remove(0);
            return names::set(db, other, &[name, &kept]);
        }
        _ => {
            // Now and then ids leap further than one step of the index can say.
            if rng.random_bool(0.02) {
                let leap = "UPDATE sqlite_sequence SET seq = seq + 65534 WHERE name = 'tag'";
                db.execute(&format!("{leap} AND seq < 65534"), [])?;
            }
            return add_tag(db, rng, name).map(drop);
        }
    };
    match rng.random_range(0..14) {
        0 => tag::delete(db, id),
        1 if id != other => tag::merge(db, id, other).and_then(|()| tag::delete(db, id)),
        2..5 if id != other => tag::link(db, id, LinkKind::Implication, other).map(drop),
        5 if id != other => tag::link(db, id, LinkKind::Suggestion, other).map(drop),
        6..9 => tag::clear_links(db, id, LinkKind::Implication),
        9..11 => {
            let mut row = tag::get(db, id)?;
            row.category = category.id;
            tag::update(db, &row)
        }
        _ => {
            category.name = pick(rng, CATEGORIES).to_owned();
            match category::find(db, CategoryKind::Tag, &category.name)? {
                Some(_) => Ok(()),
                None => category::update(db, &category),
            }
        }
    }
}
