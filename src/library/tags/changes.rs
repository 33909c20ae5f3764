//! Putting many tags in order in one transaction: a selection, a command, or an imported list.

use serde::{Deserialize, Serialize};

use super::{
    MergedNames, TagEdit, existing,
    foreign::{self, Meaning},
    merge::TagMerge,
    moves::TagMove,
    removed::RemovedTag,
    typed::{self, shown_name},
};
use crate::{
    library::{Edit, Library, categories, renaming::Rewritten},
    model::{
        Actor, CategoryKind, Error, LinkKind, Privilege, Problem, Result, Subject, TagChange,
        TagId, TagName, Undoable, Undone, fold,
    },
    store::{self, Db},
};

/// What one change really did.
#[derive(Serialize, Deserialize)]
enum Step {
    Moved(TagMove),
    Merged(Box<TagMerge>),
    Implied(TagId, TagId),
    Deleted(RemovedTag),
    /// Only the command line renames and gives aliases this way, and it undoes nothing.
    Named,
}

#[derive(Serialize, Deserialize)]
pub struct TagChanges {
    steps: Vec<Step>,
    /// With the limits that a move or a deletion put out of order.
    searches: Rewritten,
}

/// What became of a list of changes. Nothing was written unless there are no faults.
pub struct Applied {
    /// How many of them changed something.
    pub changed: u64,
    /// Those that cannot be made, by their place in the list.
    pub faults: Vec<(usize, Error)>,
}

fn privileges(change: &TagChange) -> &'static [Privilege] {
    use Privilege::{TagsDelete, TagsEditCategory, TagsEditImplications, TagsEditNames, TagsMerge};
    match change {
        TagChange::Move { .. } => &[TagsEditCategory],
        TagChange::Merge {
            keeps_names: false, ..
        } => &[TagsMerge],
        TagChange::Merge { .. } | TagChange::Alias { .. } => &[TagsMerge, TagsEditNames],
        TagChange::Rename { .. } => &[TagsEditNames, TagsEditCategory],
        TagChange::Imply { .. } => &[TagsEditImplications],
        TagChange::Delete { .. } => &[TagsDelete],
    }
}

impl Library {
    /// Makes all of the changes or none, so that they can be undone together.
    pub fn change_tags(&self, actor: &Actor, changes: &[TagChange]) -> Result<Undoable> {
        let privileges = self.require_for_tags(actor, changes)?;
        self.write(actor, |edit| {
            let mut steps = Vec::new();
            let apply = |change| edit.apply_tag_change(change, &mut steps);
            let searches = edit.searches_changed_by(|| changes.iter().try_for_each(apply))?;
            edit.keep_for_undo(
                &privileges,
                steps.len() as u64,
                TagChanges { steps, searches },
            )
        })
    }

    /// The same with no way back, and it goes on after a fault to find the others.
    pub fn apply_tag_list(
        &self,
        actor: &Actor,
        changes: &[TagChange],
        is_dry_run: bool,
    ) -> Result<Applied> {
        self.require_for_tags(actor, changes)?;
        // Aliases come first, so that implications are between the tags that are left.
        let mut ordered = Vec::from_iter(changes.iter().enumerate());
        ordered.sort_by_key(|(_, change)| matches!(change, TagChange::Imply { .. }));
        let mut applied = Applied {
            changed: 0,
            faults: Vec::new(),
        };
        let mut is_rolled_back = false;
        let outcome = self.write(actor, |edit| {
            for (place, change) in ordered {
                let mut steps = Vec::new();
                match edit.apply_tag_change(change, &mut steps) {
                    Ok(()) => applied.changed += u64::from(!steps.is_empty()),
                    Err(error) if error.problem == Problem::Storage => return Err(error),
                    Err(error) => applied.faults.push((place, error)),
                }
            }
            is_rolled_back = is_dry_run || !applied.faults.is_empty();
            match is_rolled_back {
                true => Err(Problem::Invalid.of(Subject::Request, "Nothing was changed.")),
                false => Ok(()),
            }
        });
        outcome.or_else(|error| if is_rolled_back { Ok(()) } else { Err(error) })?;
        Ok(applied)
    }

    fn require_for_tags(&self, actor: &Actor, changes: &[TagChange]) -> Result<Vec<Privilege>> {
        let mut needed = vec![Privilege::TagsView];
        for &privilege in changes.iter().flat_map(privileges) {
            if !needed.contains(&privilege) {
                needed.push(privilege);
            }
        }
        needed.iter().try_for_each(|&it| self.require(actor, it))?;
        Ok(needed)
    }
}

impl Edit<'_> {
    fn apply_tag_change(&self, change: &TagChange, steps: &mut Vec<Step>) -> Result<()> {
        let step = match change {
            TagChange::Move { tag, category } => {
                let category = categories::existing(self.db, CategoryKind::Tag, category)?;
                self.move_tag(found(self.db, tag)?, category.id)?
                    .map(Step::Moved)
            }
            TagChange::Merge {
                tag,
                into,
                keeps_names,
            } => {
                let names = match keeps_names {
                    true => MergedNames::KeepAsAliases,
                    false => MergedNames::Drop,
                };
                self.merge_unless_one(found(self.db, tag)?, found(self.db, into)?, names)?
            }
            TagChange::Rename { tag, to } => self.rename_tag(tag, to)?,
            TagChange::Alias { name, tag } => self.alias(name, tag)?,
            TagChange::Imply { tag, implied } => {
                if fold(tag.as_ref()) == fold(implied.as_ref()) {
                    let message = format!("`{tag}` cannot imply itself. Name two different tags.");
                    return Err(Problem::Cycle.of(Subject::TagLink, message));
                }
                let (tags, moves) = self.typed_tags(&[tag.clone(), implied.clone()])?;
                steps.extend(moves.into_iter().map(Step::Moved));
                let is_new = tags[0] != tags[1] && self.imply_directly(tags[0], tags[1])?;
                is_new.then_some(Step::Implied(tags[0], tags[1]))
            }
            TagChange::Delete { tag } => {
                let removed = RemovedTag::read(self.db, found(self.db, tag)?)?;
                self.delete_tag(removed.id)?;
                Some(Step::Deleted(removed))
            }
        };
        steps.extend(step);
        Ok(())
    }

    fn merge_unless_one(
        &self,
        from: TagId,
        into: TagId,
        names: MergedNames,
    ) -> Result<Option<Step>> {
        if from == into {
            return Ok(None);
        }
        Ok(Some(Step::Merged(Box::new(
            self.merge_tag_fully(from, into, names)?,
        ))))
    }

    /// The new name takes the place of the old, which may be an alias.
    fn rename_tag(&self, old: &TagName, new: &TagName) -> Result<Option<Step>> {
        let id = found(self.db, old)?;
        let (category, new) = match typed::meaning(self.db, new)? {
            Meaning::New(name, category) => (category, name),
            Meaning::Uncategorized(_, category) => (Some(category), bare_name(self.db, new)?),
            Meaning::Existing(_) => (None, bare_name(self.db, new)?),
        };
        let before = store::names::of(self.db, id)?;
        let old = fold(bare_name(self.db, old)?.as_ref());
        let place = before.iter().position(|it| fold(it) == old).unwrap_or(0);
        let mut names = before
            .iter()
            .map(|it| it.parse())
            .collect::<Result<Vec<TagName>>>()?;
        names[place] = new;
        let is_same = names
            .iter()
            .map(AsRef::as_ref)
            .eq(before.iter().map(String::as_str));
        if is_same && category.is_none() {
            return Ok(None);
        }
        let category = category.map(|it| self.foreign_category(&it)).transpose()?;
        let change = TagEdit {
            names: Some(names),
            category: category.map(|it| it.name),
            ..TagEdit::default()
        };
        self.change_tag(id, |edit| edit.apply_to_tag(id, change))?;
        Ok(Some(Step::Named))
    }

    /// A tag that has the name is merged into the other.
    fn alias(&self, name: &TagName, tag: &TagName) -> Result<Option<Step>> {
        let holder = typed::find(self.db, name)?;
        let is_new = typed::find(self.db, tag)?.is_none();
        let target = self.typed_tags(std::slice::from_ref(tag))?.0[0];
        let is_shown = |id, name| -> Result<bool> {
            Ok(fold(&shown_name(self.db, id)?) == fold(bare_name(self.db, name)?.as_ref()))
        };
        match holder {
            Some(holder) if holder == target => {
                if is_shown(holder, name)? && !is_shown(holder, tag)? {
                    let message = format!(
                        "`{tag}` is an alias of `{name}`, so this would close a cycle. \
                         To show the other name, rename the tag."
                    );
                    return Err(Problem::Cycle.of(Subject::Tag, message));
                }
                Ok(None)
            }
            Some(holder) if is_shown(holder, name)? => {
                // Under a new name, the tag stays in its category.
                if is_new && foreign::category_of(self.db, target)?.is_default {
                    self.move_tag(target, store::tag::get(self.db, holder)?.category)?;
                }
                self.merge_unless_one(holder, target, MergedNames::KeepAsAliases)
            }
            Some(holder) => {
                let other = shown_name(self.db, holder)?;
                let message = format!(
                    "`{name}` is an alias of `{other}` already. \
                     If that is the same as `{tag}`, merge the two."
                );
                Err(Problem::Exists.of(Subject::Tag, message))
            }
            None => self.add_alias(target, name).map(|()| Some(Step::Named)),
        }
    }

    /// The name loses its prefix if that stands for the tag's category.
    fn add_alias(&self, id: TagId, name: &TagName) -> Result<()> {
        if typed::find(self.db, name)? == Some(id) {
            return Ok(());
        }
        let own = foreign::category_of(self.db, id)?;
        let alias = match typed::meaning(self.db, name)? {
            Meaning::New(bare, Some(category)) if category.as_ref() == own.name => bare,
            _ => name.clone(),
        };
        let names = [store::names::of(self.db, id)?, vec![alias.to_string()]].concat();
        store::tagging::revive_name(self.db, alias.as_ref())?;
        self.change_tag(id, |edit| edit.rename(id, &names, Subject::Tag))
    }
}

/// The tag that a typed name stands for.
fn found(db: &Db, name: &TagName) -> Result<TagId> {
    typed::find(db, name)?.map_or_else(|| existing(db, name.as_ref()), Ok)
}

/// A typed name without its category, unless that is a part of a tag's name.
fn bare_name(db: &Db, name: &TagName) -> Result<TagName> {
    match store::names::owner::<TagId>(db, name.as_ref())? {
        Some(_) => Ok(name.clone()),
        None => Ok(foreign::split(db, name.as_ref())?.1),
    }
}

impl TagChanges {
    pub fn undo(&self, edit: &Edit) -> Result<Undone> {
        let mut undone = Undone {
            count: 0,
            is_complete: true,
        };
        for step in self.steps.iter().rev() {
            // `None` if nothing of it came back, and else whether all did.
            let outcome = match step {
                Step::Moved(moved) => moved.undo(edit)?.then_some(true),
                Step::Merged(merge) => {
                    let Undone { count, is_complete } = merge.undo(edit)?;
                    (count > 0).then_some(is_complete)
                }
                &Step::Implied(tag, implied) => {
                    let link = (tag, LinkKind::Implication, implied);
                    let is_there = store::tag::links(edit.db, &[tag])?.contains(&link);
                    if is_there {
                        edit.change_tag(tag, |edit| store::tag::unlink(edit.db, link))?;
                    }
                    is_there.then_some(true)
                }
                Step::Deleted(removed) => removed.undelete(edit)?,
                Step::Named => None,
            };
            undone.count += u64::from(outcome.is_some());
            undone.is_complete &= outcome == Some(true);
        }
        edit.revert_searches(&self.searches)?;
        Ok(undone)
    }
}
