//! Finding the files of one shot: a photograph, and its raw file or its live photo's video.
//!
//! They have one name but for its ending. Cameras use a name again and again, so their times must
//! agree too, or where one has none, their folders.

use crate::{
    library::{Edit, posts},
    model::{FileName, Format, Media, Post, PostId, PostState, PostType, Privilege, Result},
    store,
};

/// A live photo's video is about three seconds long.
const LONGEST_LIVE_MS: u32 = 6000;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Photo,
    Raw,
    LiveVideo,
}

impl Role {
    fn of(post: &Post) -> Option<(Self, &Media)> {
        let media = &post
            .content
            .as_ref()
            .filter(|_| post.state == PostState::Active)?
            .media;
        let role = match (media.kind, media.format) {
            (PostType::Image, Format::Jpeg | Format::Heic | Format::Heif) => Self::Photo,
            (PostType::Video, _) if media.duration_ms? <= LONGEST_LIVE_MS => Self::LiveVideo,
            // Format 1 took raw files for TIFF, so only the ending tells.
            (PostType::Image, _) => Self::Raw,
            _ => return None,
        };
        Some((role, media))
    }

    /// What follows the part that the names share, longest first. The long ones are a Pixel's, and
    /// those of downloads from iCloud.
    fn endings(self) -> Vec<String> {
        let listed = |list: &'static str| list.split(' ').map(str::to_owned);
        match self {
            Self::Photo => {
                listed(".raw-01.mp.cover.jpg .raw-01.cover.jpg .jpg .jpeg .heic .heif .hif")
                    .collect()
            }
            Self::Raw => listed(".raw-02.original.dng")
                .chain(Format::raw_endings().map(|it| format!(".{it}")))
                .collect(),
            Self::LiveVideo => listed("_hevc.mov .mov .mp4").collect(),
        }
    }

    fn stem(self, name: &str) -> Option<String> {
        let name = name.to_ascii_lowercase();
        self.endings()
            .iter()
            .find_map(|it| name.strip_suffix(it))
            .map(str::to_owned)
    }

    fn partners(self) -> &'static [Self] {
        match self {
            Self::Photo => &[Self::Raw, Self::LiveVideo],
            Self::Raw | Self::LiveVideo => &[Self::Photo],
        }
    }
}

impl Edit<'_> {
    /// Relates a post to the other files of its shot, and says whether any was new to it.
    pub(super) fn stack(&self, id: PostId) -> Result<bool> {
        self.stack_by_names(id, &store::file_name::of_present_file(self.db, id)?)
    }

    /// The same, by only some of its file's names.
    pub(super) fn stack_by_names(&self, id: PostId, names: &[FileName]) -> Result<bool> {
        let post = posts::existing(self.db, id)?;
        let is_allowed = self.allows(Privilege::PostsEditRelations) && self.may_change(id)?;
        let Some((role, media)) = Role::of(&post).filter(|_| is_allowed) else {
            return Ok(false);
        };
        let mut is_news = false;
        for name in names {
            for other in self.partners(role, media, name)? {
                is_news |= match role {
                    Role::Photo => self.put_behind(other, id)?,
                    Role::Raw | Role::LiveVideo => self.put_behind(id, other)?,
                };
            }
        }
        Ok(is_news)
    }

    /// The other files of the shot that a file of this name is from, where the actor may change them.
    fn partners(&self, role: Role, media: &Media, name: &FileName) -> Result<Vec<PostId>> {
        let mut partners = Vec::new();
        let Some(stem) = role.stem(&name.name) else {
            return Ok(partners);
        };
        for &wanted in role.partners() {
            let names = Vec::from_iter(wanted.endings().iter().map(|it| format!("{stem}{it}")));
            // Raw files are often kept in a folder of their own.
            let may_lie_apart = media.taken.is_some() && [role, wanted].contains(&Role::Raw);
            let within = Some(&*name.folder).filter(|_| !may_lie_apart);
            for (other, folder) in store::file_name::posts_named(self.db, &names, within)? {
                let belongs = |(role, other): (Role, &Media)| {
                    let times = media.taken.zip(other.taken);
                    role == wanted && times.map_or(folder == name.folder, |(a, b)| a.is_about(b))
                };
                let seen = store::post::find(self.db, other)?;
                if seen.as_ref().and_then(Role::of).is_some_and(belongs)
                    && self.may_change(other)?
                {
                    partners.push(other);
                }
            }
        }
        Ok(partners)
    }

    /// Says whether that is new.
    fn put_behind(&self, behind: PostId, photo: PostId) -> Result<bool> {
        let is_new = store::stack::add(self.db, behind, photo)?;
        // It shows the same as its photograph.
        if is_new && posts::existing(self.db, photo)?.is_private {
            self.set_privacy(&[behind], true)?;
        }
        Ok(is_new)
    }
}
