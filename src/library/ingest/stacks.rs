//! Finding the files of one shot: a photograph, and its raw file or its live photo's video.
//!
//! They have one name but for its ending. Cameras use a name again and again, so their times must
//! agree too, or where one has none, their folders.

use crate::{
    library::{Edit, posts},
    model::{Format, Media, Post, PostId, PostState, PostType, Privilege, Result},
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
        let post = posts::existing(self.db, id)?;
        let Some((role, media)) =
            Role::of(&post).filter(|_| self.allows(Privilege::PostsEditRelations))
        else {
            return Ok(false);
        };
        let mut is_news = false;
        for name in store::file_name::of_present_file(self.db, id)? {
            let Some(stem) = role.stem(&name.name) else {
                continue;
            };
            for &wanted in role.partners() {
                let names = Vec::from_iter(wanted.endings().iter().map(|it| format!("{stem}{it}")));
                // Raw files are often kept in a folder of their own.
                let may_lie_apart = media.taken.is_some() && [role, wanted].contains(&Role::Raw);
                let within = Some(&*name.folder).filter(|_| !may_lie_apart);
                for (other, folder) in store::file_name::posts_named(self.db, &names, within)? {
                    let belongs = |(role, other): (Role, &Media)| {
                        let times = media.taken.zip(other.taken);
                        role == wanted
                            && times.map_or(folder == name.folder, |(a, b)| a.is_about(b))
                    };
                    let seen = store::post::find(self.db, other)?;
                    if seen.as_ref().and_then(Role::of).is_some_and(belongs)
                        && self.may_change(id)?
                        && self.may_change(other)?
                    {
                        let (behind, photo) = if role == Role::Photo {
                            (other, id)
                        } else {
                            (id, other)
                        };
                        if store::stack::add(self.db, behind, photo)? {
                            is_news = true;
                            // It shows the same as its photograph.
                            if posts::existing(self.db, photo)?.is_private {
                                self.set_privacy(&[behind], true)?;
                            }
                        }
                    }
                }
            }
        }
        Ok(is_news)
    }
}
