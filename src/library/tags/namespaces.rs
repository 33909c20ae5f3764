//! One tag in several of Hydrus's namespaces. `creator:ada` and `artist:ada` are the same tag, and
//! on each post a client reads back the one that was written there.

use super::foreign::category_of;
use crate::{
    library::Edit,
    model::{PostId, Result, Spelling, TagId},
    store::{self, Db},
};

/// The tag with this spelling, or with the same behind another prefix of its category.
pub fn find_in_any_namespace(db: &Db, spelling: &Spelling) -> Result<Option<TagId>> {
    let spelling = spelling.as_ref();
    if let Some(id) = store::tag::with_spelling(db, spelling)? {
        return Ok(Some(id));
    }
    let Some((namespace, _)) = spelling.split_once(':') else {
        return Ok(None);
    };
    for category in store::category::for_prefix(db, namespace)? {
        for prefix in store::category::prefixes(db, &category)? {
            if let Some(id) =
                store::tag::with_spelling(db, &Spelling::in_namespace(spelling, &prefix))?
                && store::tag::get(db, id)?.category == category.id
            {
                return Ok(Some(id));
            }
        }
    }
    Ok(None)
}

/// The namespaces that a tag can be written in.
pub struct Namespaces {
    tag: TagId,
    spelling: String,
    /// Those besides that of its spelling.
    others: Vec<String>,
}

impl Namespaces {
    pub fn of(db: &Db, tag: TagId) -> Result<Self> {
        let spelling = store::tag::get(db, tag)?.spelling;
        let mut others = store::category::prefixes(db, &category_of(db, tag)?)?;
        let own = Spelling::split(&spelling).0;
        let has_prefix = others.iter().any(|it| it == own);
        others.retain(|it| has_prefix && it != own);
        Ok(Self {
            tag,
            spelling,
            others,
        })
    }

    fn own(&self) -> &str {
        Spelling::split(&self.spelling).0
    }

    fn has(&self, namespace: &str) -> bool {
        namespace == self.own() || self.others.iter().any(|it| it == namespace)
    }

    /// The tag's spelling in each, its own first.
    pub fn spellings(&self) -> Vec<String> {
        let others = self
            .others
            .iter()
            .map(|it| Spelling::in_namespace(&self.spelling, it));
        [self.spelling.clone()].into_iter().chain(others).collect()
    }

    /// The one that a spelling of the tag is in. For an alias it may be none of them.
    fn used_by<'a>(&'a self, spelling: &'a Spelling) -> &'a str {
        let namespace = Spelling::split(spelling.as_ref()).0;
        if self.has(namespace) {
            namespace
        } else {
            self.own()
        }
    }

    /// How a post that has the tag shows what was written as `spelling`.
    pub fn read_back(&self, spelling: &Spelling) -> String {
        match self.used_by(spelling) {
            own if own == self.own() => self.spelling.clone(),
            other => Spelling::in_namespace(&self.spelling, other),
        }
    }

    /// Those in which a post that has the tag shows it. There is at least one.
    pub fn on(&self, db: &Db, post: PostId) -> Result<Vec<String>> {
        let mut written = store::tagging_namespace::of(db, post, self.tag)?;
        written.retain(|it| self.has(it));
        if written.is_empty() {
            written.push(self.own().to_owned());
        }
        Ok(written)
    }

    fn add(&self, db: &Db, post: PostId, mut written: Vec<String>) -> Result<()> {
        if self.others.is_empty() {
            return Ok(());
        }
        if store::tagging::has(db, post, self.tag)? {
            written.extend(self.on(db, post)?);
        }
        if written.iter().all(|it| it == self.own()) {
            written.clear();
        }
        store::tagging_namespace::set(db, post, self.tag, &written)
    }

    /// Records that a client deleted a spelling from a post, and says whether that leaves none.
    pub fn erase(&self, db: &Db, post: PostId, spelling: &Spelling) -> Result<bool> {
        if self.others.is_empty() {
            return Ok(true);
        }
        let mut written = self.on(db, post)?;
        written.retain(|it| it != self.used_by(spelling));
        if !written.is_empty() {
            store::tagging_namespace::set(db, post, self.tag, &written)?;
        }
        Ok(written.is_empty())
    }
}

impl Edit<'_> {
    /// Records how a client spelled the tags that a post is about to get.
    pub fn write_namespaces(&self, post: PostId, tags: &[(TagId, &Spelling)]) -> Result<()> {
        for &(tag, _) in tags.iter().filter(|(_, it)| it.as_ref().contains(':')) {
            let namespaces = Namespaces::of(self.db, tag)?;
            let spellings = tags.iter().filter(|it| it.0 == tag);
            let written = spellings.map(|it| namespaces.used_by(it.1).to_owned());
            namespaces.add(self.db, post, written.collect())?;
        }
        Ok(())
    }

    /// Lets the posts of `from` go on showing their namespaces, before it is merged into another.
    pub(super) fn hand_over_namespaces(&self, from: TagId, into: TagId) -> Result<()> {
        let (removed, kept) = (
            Namespaces::of(self.db, from)?,
            Namespaces::of(self.db, into)?,
        );
        if kept.others.is_empty() || !kept.has(removed.own()) {
            return Ok(());
        }
        for post in store::tag::posts_with(self.db, from)? {
            kept.add(self.db, post, removed.on(self.db, post)?)?;
        }
        Ok(())
    }

    /// Takes that back, for a post that has both tags again.
    pub(super) fn take_back_namespace(&self, post: PostId, from: &str, into: TagId) -> Result<()> {
        let mut written = store::tagging_namespace::of(self.db, post, into)?;
        written.retain(|it| it != Spelling::split(from).0);
        store::tagging_namespace::set(self.db, post, into, &written)
    }
}
