//! Random edits, and the ledger of the texts that they wrote and took away.

use std::collections::BTreeSet;

use rand::{RngExt, rngs::StdRng, seq::*};

use super::{Copy, contents};
use crate::{
    library::{
        BulkChange, CategoryEdit, Library, Merge, PoolEdit, PostEdit, Selection, Staged, TagEdit,
        WhenInUse,
    },
    model::*,
};

/// Each written text is unique, so it can be followed through the copies.
pub struct Ledger {
    written: Vec<String>,
    /// Those that someone saw and took off a post.
    removed: BTreeSet<String>,
    /// Merges and replaced files copy texts to other posts, where they outlive a removal.
    moves_files: bool,
}

/// Random edits keep to pictures of this width. The others are those of `secrets`.
const WIDTH: u32 = 2;
const EDITED: &str = "width:2";

pub fn picture(library: &Library, width: u32, number: u8) -> Result<Staged> {
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, width, 1)
        .write_header()
        .unwrap();
    writer
        .write_image_data(&vec![number; width as usize])
        .unwrap();
    writer.finish().unwrap();
    library.stage_stream(&mut &bytes[..])
}

fn name<T: std::str::FromStr<Err = Error>>(prefix: &str, count: u8, rng: &mut StdRng) -> T {
    let text = format!("{prefix}{}", rng.random_range(0..count));
    text.parse().unwrap()
}

impl Ledger {
    pub fn new(moves_files: bool) -> Self {
        Self {
            written: Vec::new(),
            removed: BTreeSet::new(),
            moves_files,
        }
    }

    /// An edit that the library refuses, such as one of a tag that it lacks, is no edit.
    pub fn edit(&mut self, copy: &Copy, rng: &mut StdRng) {
        let before = contents::texts(&copy.library);
        let text = format!("<{}>", self.written.len());
        let outcome = match rng.random_range(0..10) {
            0..=5 => self.edit_post(copy, &text, rng),
            6 | 7 => edit_tag(copy, rng),
            8 => edit_pool(copy, rng),
            _ => edit_category(copy, rng),
        };
        if let Err(error) = outcome {
            assert_ne!(error.problem, Problem::Storage, "{error}");
        }
        let after = contents::texts(&copy.library);
        let is_rarer = |it: &&String| after.matches(*it).count() < before.matches(*it).count();
        let gone = self.written.iter().filter(is_rarer);
        self.removed.extend(gone.cloned());
        self.written.extend(after.contains(&text).then_some(text));
    }

    pub fn verify(&self, seed: u64, texts: &str, reported: &str) {
        assert!(self.written.len() > 20 && !self.removed.is_empty());
        for text in &self.written {
            let is_kept = texts.contains(text);
            match self.removed.contains(text) {
                true => assert!(
                    !is_kept || self.moves_files || reported.contains(text),
                    "seed {seed}: {text} came back"
                ),
                false => assert!(
                    is_kept || reported.contains(text),
                    "seed {seed}: {text} was lost"
                ),
            }
        }
    }

    fn edit_post(
        &self,
        Copy { library, user, .. }: &Copy,
        text: &str,
        rng: &mut StdRng,
    ) -> Result<()> {
        let (ids, parts) = (library.post_ids(user, EDITED)?, PostParts::ALL);
        let mut change = PostEdit::default();
        let (Some(&id), Some(&other), true) = (
            ids.choose(rng),
            ids.choose(rng),
            ids.len() > 2 && rng.random_ratio(24, 25),
        ) else {
            change.content = Some(picture(library, WIDTH, rng.random_range(0..8))?);
            change.tags = Some(vec![name("t", 6, rng)]);
            return library.create_post(user, change, false, parts).map(drop);
        };
        let post = library.post(user, id, parts)?;
        let mut tags = Vec::from_iter(post.tags.iter().map(|it| it.name().parse().unwrap()));
        let (mut sources, mut notes) = (post.sources, post.notes);
        let bulk = BulkChange {
            add_tags: Vec::new(),
            remove_tags: Vec::new(),
            safety: Safety::ALL.choose(rng).copied(),
            add_to_pool: None,
            remove_from_pool: None,
            turn: Turn::ALL.choose(rng).copied(),
            taken: None,
            stars: Some(rng.random_range(0..=5)),
            favorite: Some(rng.random()),
            inbox: Some(rng.random()),
            trash: false,
        };
        let decisions = [Decision::Alternates, Decision::Unrelated, Decision::Better];
        match rng.random_range(0..22) {
            0..=2 => change.description = Some(text.to_owned()),
            3 => tags.push(text.parse()?),
            4 | 5 => tags.push(name("t", 6, rng)),
            6 => drop(tags.pop()),
            7 => sources.insert(0, text.to_owned()),
            8 => drop(sources.pop()),
            9 => notes.push(Note {
                polygon: vec![[0.0, 0.0], [1.0, rng.random_range(0.0..1.0)], [0.5, 1.0]],
                text: text.to_owned(),
            }),
            10 => drop(notes.pop()),
            11 => change.relations = Some(Vec::from_iter(rng.random::<bool>().then_some(other))),
            12 => drop(library.create_comment(user, id, text)?),
            13 => (post.comments.first())
                .map_or(Ok(()), |it| library.delete_comment(user, it.id, None))?,
            14 => _ = library.bulk_edit(user, Selection::Ids(vec![id]), &[], &bulk)?,
            15 => _ = library.set_privacy(user, &[id], rng.random())?,
            16 => {
                drop(library.score_post(user, id, Score::parse(rng.random_range(-1..2))?, parts)?)
            }
            17 => library.delete_post(user, id, None)?,
            18 => _ = library.restore_from_trash(user, None)?,
            19 => {
                let decided = PairEdit {
                    files: [id, other].map(FileRef::Id),
                    decision: decisions[rng.random_range(0..3)],
                    merge: false,
                    trash: [false; 2],
                };
                library.decide_pairs(user, &[decided])?;
            }
            20 if self.moves_files => {
                _ = library.merge_posts_fully(user, [id, other], rng.random())?
            }
            21 if self.moves_files => {
                change.content = Some(picture(library, WIDTH, rng.random_range(0..12))?)
            }
            _ => {}
        }
        (change.tags, change.sources, change.notes) = (Some(tags), Some(sources), Some(notes));
        library.update_post(user, id, None, change, parts).map(drop)
    }
}

fn edit_tag(Copy { library, user, .. }: &Copy, rng: &mut StdRng) -> Result<()> {
    let [tag, other]: [TagName; 2] = [name("t", 6, rng), name("t", 6, rng)];
    let mut edit = TagEdit::default();
    match rng.random_range(0..9) {
        0 => edit.names = Some(vec![other]),
        1 => edit.names = Some(vec![tag.clone(), other]),
        2 => edit.description = Some(format!("{other}")),
        3 => edit.category = Some(format!("c{}", rng.random_range(0..3))),
        4 | 5 => edit.implications = Some(vec![other]),
        6 => edit.suggestions = Some(vec![other]),
        7 => return library.delete_tag(user, tag.as_ref(), None),
        _ => {
            let merge = TagChange::Merge {
                tag,
                into: other,
                keeps_names: rng.random(),
            };
            return library.change_tags(user, &[merge]).map(drop);
        }
    }
    library.update_tag(user, tag.as_ref(), None, edit).map(drop)
}

fn edit_pool(Copy { library, user, .. }: &Copy, rng: &mut StdRng) -> Result<()> {
    let pools = library.pools(user, "", Window::ALL, true)?.items;
    let mut edit = PoolEdit::default();
    let (Some(pool), Some(other), true) =
        (pools.choose(rng), pools.choose(rng), rng.random_ratio(4, 5))
    else {
        edit.names = Some(vec![name("p", 3, rng)]);
        edit.posts = Some(library.post_ids(user, "")?.into_iter().sample(rng, 3));
        return library.create_pool(user, edit, false).map(drop);
    };
    let (id, mut posts) = (
        pool.summary.id,
        Vec::from_iter(pool.posts.iter().map(|it| it.id)),
    );
    match rng.random_range(0..8) {
        0 => edit.names = Some(vec![name("p", 3, rng)]),
        1 | 2 => posts.shuffle(rng),
        3 | 4 => posts.extend(library.post_ids(user, "")?.choose(rng)),
        5 => drop(posts.pop()),
        6 => return library.delete_pool(user, id, None),
        _ => {
            let merge = Merge {
                remove: id,
                remove_version: None,
                into: other.summary.id,
                into_version: None,
            };
            return library.merge_pools(user, merge, false).map(drop);
        }
    }
    edit.posts = Some(posts);
    library.update_pool(user, id, None, edit, false).map(drop)
}

fn edit_category(Copy { library, user, .. }: &Copy, rng: &mut StdRng) -> Result<()> {
    let kind = CategoryKind::Tag;
    let [one, other] = [(); 2].map(|()| format!("c{}", rng.random_range(0..3)));
    let other = CategoryName::parse(&other, kind)?;
    let color = Color::parse(["red", "teal"][rng.random_range(0..2)], kind)?;
    match rng.random_range(0..6) {
        0..=2 => (library.create_category(user, kind, &other, &color, None)).map(drop),
        3 => library.set_default_category(user, kind, &one).map(drop),
        4 => library.delete_category(user, kind, &one, None, WhenInUse::MoveToDefault),
        _ => {
            let edit = CategoryEdit {
                name: Some(other),
                color: Some(color),
                order: None,
            };
            (library.update_category(user, kind, &one, None, edit)).map(drop)
        }
    }
}
