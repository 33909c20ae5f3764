//! Making a library of posts that have no files, for benchmarks.

use std::{collections::HashMap, io, path::Path};

use rand::RngExt;

use crate::{
    library::{Access, Config, Edit, Library},
    model::{
        Actor, Appearance, Fingerprint, Format, Hashes, Media, PostId, PostType, Problem, Rank,
        Result, Score, Subject, TagId, Time, UserId,
    },
    store::{self, Store, bulk},
};

/// Plain black, and as long as any other, so that the database is as large as a real one.
const BLURHASH: &str = "U00000fQfQfQfQfQfQfQfQfQfQfQfQfQfQfQ";

/// A made-up picture. It gets random hashes and a random fingerprint.
pub struct SeedPost {
    pub id: u32,
    /// In seconds since 1970.
    pub created: i64,
    /// `safe`, `sketchy` or `unsafe`.
    pub safety: String,
    pub width: u32,
    pub height: u32,
    /// In bytes.
    pub size: u64,
    /// The vote of the user `admin`: -1, 0 or 1.
    pub score: i64,
    pub tags: Vec<String>,
}

/// Makes a new library in `data` with the posts and an administrator, `admin`, who has no
/// password yet. It is for benchmarks: the posts have no files.
pub fn seed(data: &Path, posts: impl Iterator<Item = io::Result<SeedPost>>) -> io::Result<()> {
    let unreadable = |error: io::Error| Problem::Invalid.of(Subject::Post, error.to_string());
    fill(data, posts.map(|post| post.map_err(unreadable))).map_err(io::Error::other)
}

fn fill(data: &Path, mut posts: impl Iterator<Item = Result<SeedPost>>) -> Result<()> {
    if data.join(Store::DATABASE).exists() {
        let message = format!(
            "{} has a library already. Name a new folder.",
            data.display()
        );
        return Err(Problem::Exists.of(Subject::Library, message));
    }
    // As on a network, with a rollback journal: a WAL would hold a second copy of every page.
    let store = Store::open(data, Access::ReadWrite, true, &|_, _, _| {})?;
    let library = Library::of(store, Config::load(data)?, false)?;
    bulk::prepare(&library.store)?;
    library.write(&Actor::OWNER, |edit| {
        let admin = store::user::insert(edit.db, &"admin".parse()?, Rank::Administrator, edit.now)?;
        let mut seeder = Seeder {
            edit,
            admin: admin.id,
            tags: HashMap::new(),
        };
        bulk::load(edit.db, || posts.try_for_each(|post| seeder.add(post?)))
    })?;
    library.warm_up()?;
    library.search.save(&library.store)
}

struct Seeder<'a> {
    edit: &'a Edit<'a>,
    admin: UserId,
    tags: HashMap<String, TagId>,
}

impl Seeder<'_> {
    fn add(&mut self, post: SeedPost) -> Result<()> {
        let (db, mut rng) = (self.edit.db, rand::rng());
        let hashes = Hashes {
            blake3: rng.random(),
            sha256: rng.random(),
            sha512: rng.random(),
            sha1: rng.random(),
            md5: rng.random(),
        };
        let media = Media {
            format: Format::Jpeg,
            kind: PostType::Image,
            size: post.size,
            width: post.width,
            height: post.height,
            duration_ms: None,
            frames: None,
            pages: None,
            has_audio: false,
            has_exif: false,
            has_xmp: false,
            has_iptc: false,
            has_software: false,
            has_icc_profile: false,
            has_text: false,
            has_transparency: false,
            taken: None,
        };
        let appearance = Appearance {
            colour: rng.random(),
            blurhash: BLURHASH.to_owned(),
            fingerprint: Fingerprint::random(&mut rng),
        };
        let tags = post.tags.into_iter().map(|name| self.tag(name));
        let mut tags = tags.collect::<Result<Vec<_>>>()?;
        tags.sort_unstable();
        let new = bulk::NewPost {
            id: PostId(post.id),
            content: store::content::describe(db, &hashes, &media, Some(&appearance), true)?,
            safety: post.safety.parse()?,
            uploader: self.admin,
            created: Time::from_seconds(post.created),
            tags: &tags,
        };
        bulk::add_post(db, &new)?;
        store::reaction::set_score(db, new.id, self.admin, Score::parse(post.score)?)
    }

    fn tag(&mut self, name: String) -> Result<TagId> {
        if let Some(&id) = self.tags.get(&name) {
            return Ok(id);
        }
        let id = self.edit.ensure_tag(&name.parse()?)?;
        self.tags.insert(name, id);
        Ok(id)
    }
}
