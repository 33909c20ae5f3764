//! Posts that some users must never see, in any copy, wherever a sync breaks off.
//!
//! Bob's posts are private, and the last library lacks him at first. Kid's limit leaves out a tag
//! that is renamed now and then, and that the first library merges into others.

use rand::{RngExt, rngs::StdRng};

use super::{Copy, add_user, edits::picture};
use crate::{
    library::{Library, PostEdit, TagEdit},
    model::{Actor, PostId, PostParts, Result, TagChange, TagName},
};

/// The widths of the pictures tell the two kinds apart.
const PRIVATE: u32 = 3;
const LIMITED: u32 = 4;

pub struct Secrets {
    kids: Vec<Actor>,
    bobs: Vec<Actor>,
    /// Until a library has synced, its renamed tag would be another tag to the others.
    has_synced: [bool; 3],
    /// The width of each picture so far.
    posts: Vec<u32>,
    renames: u32,
}

fn seen(library: &Library, actor: &Actor, width: u32) -> Vec<PostId> {
    library.post_ids(actor, &format!("width:{width}")).unwrap()
}

fn named(name: &str) -> TagEdit {
    TagEdit {
        names: Some(vec![name.parse().unwrap()]),
        ..TagEdit::default()
    }
}

/// What the tag is called in a library now, which the limit has followed.
fn secret_tag(library: &Library) -> TagName {
    let kid = library.user(&Actor::OWNER, "kid").unwrap().user;
    kid.limit.unwrap().query[1..].parse().unwrap()
}

impl Secrets {
    pub fn new(copies: &[Copy; 3]) -> Self {
        let kids = copies.iter().map(|Copy { library, user, .. }| {
            library.create_tag(user, named("secret")).unwrap();
            add_user(library, "kid", Some("-secret"))
        });
        let kids = kids.collect();
        let bobs = copies[..2]
            .iter()
            .map(|it| add_user(&it.library, "bob", None));
        Self {
            kids,
            bobs: bobs.collect(),
            has_synced: [false; 3],
            posts: Vec::new(),
            renames: 0,
        }
    }

    pub fn add_late_user(&mut self, copies: &[Copy; 3]) {
        self.bobs.push(add_user(&copies[2].library, "bob", None));
    }

    pub fn note_sync(&mut self, sides: [usize; 2]) {
        sides.into_iter().for_each(|at| self.has_synced[at] = true);
    }

    pub fn edit(&mut self, copies: &[Copy; 3], at: usize, rng: &mut StdRng) {
        let Copy { library, user, .. } = &copies[at];
        match (rng.random_range(0..3), self.bobs.get(at).cloned()) {
            (0, _) if self.has_synced[at] => {
                self.renames += 1;
                let (old, new) = (secret_tag(library), format!("secret{}", self.renames));
                if at > 0 {
                    library
                        .update_tag(user, old.as_ref(), None, named(&new))
                        .unwrap();
                    return;
                }
                library.create_tag(user, named(&new)).unwrap();
                let merge = TagChange::Merge {
                    tag: old,
                    into: new.parse().unwrap(),
                    keeps_names: false,
                };
                library.change_tags(user, &[merge]).unwrap();
            }
            (1, Some(bob)) => {
                let id = self.upload(library, &bob, PRIVATE, "t0".parse().unwrap());
                library.set_privacy(&bob, &[id.unwrap()], true).unwrap();
            }
            _ => {
                (self.upload(library, user, LIMITED, secret_tag(library))).unwrap();
            }
        }
    }

    fn upload(
        &mut self,
        library: &Library,
        user: &Actor,
        width: u32,
        tag: TagName,
    ) -> Result<PostId> {
        self.posts.push(width);
        let post = PostEdit {
            content: Some(picture(library, width, self.posts.len() as u8)?),
            tags: Some(vec![tag]),
            ..PostEdit::default()
        };
        let made = library.create_post(user, post, false, PostParts::default())?;
        Ok(made.post.id)
    }

    pub fn assert_hidden(&self, seed: u64, copies: &[Copy; 3]) {
        for (at, (Copy { library, user, .. }, kid)) in copies.iter().zip(&self.kids).enumerate() {
            let mut shown = [seen(library, kid, PRIVATE), seen(library, kid, LIMITED)].concat();
            // Where Bob has no account, or has only just got it, his posts are the administrators'.
            shown.extend(seen(library, user, PRIVATE).into_iter().filter(|_| at < 2));
            assert_eq!(shown, [], "seed {seed}");
        }
    }

    /// To be called when the libraries are equal.
    pub fn verify(&self, seed: u64, copies: &[Copy; 3]) {
        self.assert_hidden(seed, copies);
        let made =
            [PRIVATE, LIMITED].map(|width| self.posts.iter().filter(|&&it| it == width).count());
        for (at, Copy { library, user, .. }) in copies.iter().enumerate() {
            let (bob, kid) = (&self.bobs[at], &self.kids[at]);
            let open = library.post_ids(&Actor::OWNER, "width:2 -special:private");
            assert_eq!(seen(library, kid, 2), open.unwrap(), "seed {seed}");
            let his = [PRIVATE, LIMITED].map(|width| seen(library, bob, width).len());
            assert_eq!(his, made, "seed {seed}");
            assert_eq!(seen(library, user, PRIVATE), [], "seed {seed}");
            let tagged = library.post_ids(user, secret_tag(library).as_ref());
            assert_eq!(tagged.unwrap(), seen(library, user, LIMITED), "seed {seed}");
        }
    }
}
