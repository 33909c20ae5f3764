//! Tags as a person types them in the web client. They are read as a sidecar's are.

use super::{
    foreign::{self, Meaning},
    moves::TagMove,
};
use crate::{
    library::{Edit, Library},
    model::{Actor, CategoryKind, ForeignTag, Privilege, Problem, Result, Subject, TagId, TagName},
    search::View,
    store::{self, Db},
};

const MOST_NAMES: usize = 1000;

/// The tag that a typed name stands for.
pub struct TypedTag {
    pub name: String,
    pub category: String,
    pub color: String,
    pub is_new: bool,
}

impl Library {
    /// What each name would be on a post, or why it cannot be a tag. Nothing is made.
    pub fn read_tags(&self, actor: &Actor, names: &[String]) -> Result<Vec<Result<TypedTag>>> {
        self.require(actor, Privilege::TagsView)?;
        require_few(names.len())?;
        let may_move = self.allows(actor, Privilege::TagsEditCategory);
        self.view(actor, |view| {
            let read = |text: &String| match text.parse() {
                Ok(name) => describe(view.db, seen_meaning(view, name)?, may_move).map(Ok),
                Err(error) => Ok(Err(error)),
            };
            names.iter().map(read).collect()
        })
    }

    /// Finds or makes a tag for each name, and gives the names under which they are shown.
    pub fn make_tags(&self, actor: &Actor, names: &[TagName]) -> Result<Vec<String>> {
        self.require(actor, Privilege::TagsCreate)?;
        require_few(names.len())?;
        self.write(actor, |edit| {
            let ids = edit.typed_tags(names)?.0.into_iter();
            ids.map(|id| shown_name(edit.db, id)).collect()
        })
    }
}

impl Edit<'_> {
    /// Those that the library lacks are made. Beside them, the moves that their prefixes made.
    pub fn typed_tags(&self, names: &[TagName]) -> Result<(Vec<TagId>, Vec<TagMove>)> {
        let (mut tags, mut moves) = (Vec::new(), Vec::new());
        for name in names {
            let before = match meaning(self.db, name)? {
                Meaning::Uncategorized(id, _) => Some(store::tag::get(self.db, id)?),
                _ => None,
            };
            tags.push(self.foreign_tag(&ForeignTag::Text(name.to_string()))?);
            if let Some(row) = before {
                moves.extend(TagMove::new(
                    &row,
                    store::tag::get(self.db, row.id)?.category,
                ));
            }
        }
        Ok((tags, moves))
    }
}

/// The existing tag that a typed name stands for.
pub fn find(db: &Db, name: &TagName) -> Result<Option<TagId>> {
    Ok(match meaning(db, name)? {
        Meaning::Existing(id) | Meaning::Uncategorized(id, _) => Some(id),
        Meaning::New(..) => None,
    })
}

pub fn shown_name(db: &Db, id: TagId) -> Result<String> {
    Ok(store::names::of(db, id)?.swap_remove(0))
}

pub fn meaning(db: &Db, name: &TagName) -> Result<Meaning> {
    foreign::meaning(db, &ForeignTag::Text(name.to_string()))
}

/// A tag that only hidden posts have counts as new.
fn seen_meaning(view: &View, name: TagName) -> Result<Meaning> {
    Ok(match meaning(view.db, &name)? {
        Meaning::Existing(id) | Meaning::Uncategorized(id, _) if view.tag(id).is_none() => {
            Meaning::New(name, None)
        }
        other => other,
    })
}

fn describe(db: &Db, meaning: Meaning, may_move: bool) -> Result<TypedTag> {
    let is_new = matches!(meaning, Meaning::New(..));
    let (name, category) = match meaning {
        Meaning::New(name, Some(category)) => (name.to_string(), category.to_string()),
        Meaning::New(name, None) => {
            let category = store::category::default(db, CategoryKind::Tag)?;
            (name.to_string(), category.name)
        }
        Meaning::Uncategorized(id, category) if may_move => {
            (shown_name(db, id)?, category.to_string())
        }
        Meaning::Existing(id) | Meaning::Uncategorized(id, _) => {
            let category = foreign::category_of(db, id)?;
            (shown_name(db, id)?, category.name)
        }
    };
    let (category, color) = match store::category::find(db, CategoryKind::Tag, &category)? {
        Some(found) => (found.name, found.color),
        None => {
            let color = foreign::usual_color(&category).unwrap_or_default();
            (category, color.to_owned())
        }
    };
    Ok(TypedTag {
        name,
        category,
        color,
        is_new,
    })
}

fn require_few(count: usize) -> Result<()> {
    if count <= MOST_NAMES {
        return Ok(());
    }
    let message = format!("There are too many names. Send at most {MOST_NAMES} at a time.");
    Err(Problem::TooLarge.of(Subject::Request, message))
}
