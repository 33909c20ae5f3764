//! What becomes of a post when its file in place holds new bytes.

use crate::{
    library::{
        Edit, NewFile,
        posts::{self, content::follow_content},
    },
    model::{ContentId, FolderPath, HashKind, PostId, PostState, Result, Sha256, Time},
    store::{self, folder::FileInFolder},
};

/// What happens to a post when the file that it stands for holds new bytes.
pub enum EditedFile {
    /// The post has taken them.
    Kept,
    /// They are a post of their own, which starts with the tags of this one, if any.
    Separate(Box<NewFile>, Option<PostId>),
}

impl Edit<'_> {
    /// Decides what the new bytes at `location` are to the post of the `old` ones.
    ///
    /// The post takes them, unless its old bytes are still somewhere, an editor's backup aside.
    /// Then they are a new post. It inherits the tags if the file was edited, but not if the old
    /// file was moved away, which keeps its time, and another was put in its place.
    pub fn follow_edited_file(
        &mut self,
        location: &FolderPath,
        old: ContentId,
        new_file: NewFile,
        scan_began: Time,
    ) -> Result<EditedFile> {
        let post_of =
            |sha256: &Sha256| store::content::post_with_hash(self.db, HashKind::Sha256, sha256);
        let Some(content) = store::content::get(self.db, old)? else {
            return Ok(EditedFile::Separate(Box::new(new_file), None));
        };
        let post = post_of(&content.hashes.sha256)?
            .map(|id| posts::existing(self.db, id))
            .transpose()?;
        let Some(post) = post.filter(|post| post.state.has_bytes()) else {
            return Ok(EditedFile::Separate(Box::new(new_file), None));
        };
        let (here, others): (Vec<FileInFolder>, _) = store::folder::files_with(self.db, old)?
            .into_iter()
            .partition(|it| it.location == *location);
        let mut copies = Vec::new();
        for other in others {
            let is_there =
                self.library.look_at(self.db, &other.location)?.1 == Some(other.file.state.stamp);
            if is_there && !is_backup(&other.location, location) {
                copies.push(other);
            }
        }
        let is_taken = post_of(&new_file.hashes.sha256)?.is_some();
        if content.stored || is_taken || !copies.is_empty() {
            let was_moved = here.iter().any(|FileInFolder { file, .. }| {
                let is_it = |copy: &FileInFolder| {
                    copy.since >= scan_began && copy.file.state.stamp == file.state.stamp
                };
                file.missing || copies.iter().any(is_it)
            });
            let tags_from = Some(post.id).filter(|_| post.state == PostState::Active && !was_moved);
            return Ok(EditedFile::Separate(Box::new(new_file), tags_from));
        }
        let id = post.id;
        self.change_post(post, |edit, post| {
            let new = edit.keep(new_file)?;
            follow_content(edit.db, post, new)?;
            store::post::set_content(edit.db, id, new)
        })?;
        store::folder::forget_files_with(self.db, old)?;
        store::content::release(self.db, &content)?;
        Ok(EditedFile::Kept)
    }
}

/// Whether a file is named as editors name the old version of another: `a.jpg~`, `a.jpg_original`.
fn is_backup(copy: &FolderPath, of: &FolderPath) -> bool {
    copy.name.len() > of.name.len()
        && copy
            .name
            .as_encoded_bytes()
            .starts_with(of.name.as_encoded_bytes())
}
