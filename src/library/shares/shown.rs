//! What a share link shows. Its token is checked anew for each list and each file.

use crate::{
    library::{Conversion, Library, Outgoing, PostFile, Served, ZipPlan, posts},
    media::{self, Encoding, Source},
    model::{
        Actor, Content, Error, Format, Media, Page, Post, PostId, PostType, Privilege, Problem,
        Result, Share, Subject, Turn, VideoFormat, Viewer, Window,
    },
    store::{self, Staged},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SharedFile {
    Thumbnail,
    ScreenCopy,
    /// What a browser shows or plays.
    Shown,
    Download,
    /// Of a document or a comic, or a frame of an ugoira, counted from 1.
    Page(u32),
    /// A video's copy for a browser that cannot play it. It has no metadata.
    Converted(VideoFormat),
}

/// How a link gives a post's file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Original,
    /// A still picture, encoded again with no metadata.
    Copy,
    /// A video with its metadata blanked.
    Blanked,
    /// Only the pictures that are made of it.
    Withheld,
}

pub struct SharedPost {
    pub post: Post,
    pub form: Form,
}

impl Library {
    /// A raw file or a live video behind its photograph is in the ZIP alone.
    pub fn shared_posts(&self, token: &str, window: Window) -> Result<(Share, Page<SharedPost>)> {
        let (share, guest) = self.open_share(token)?;
        let maker = share.maker.as_ref().map(|maker| maker.id);
        let page = self.view(&guest, |view| {
            let tiles = view.stacked(view.in_order_of(&share.limit, maker))?;
            view.run(&tiles, window)?.load(|ids| {
                let posts = store::post::many(view.db, ids)?.into_iter();
                posts.map(|post| shared(view.db, &share, post)).collect()
            })
        })?;
        Ok((share, page))
    }

    /// With the name under which to save it.
    pub fn shared_file(
        &self,
        token: &str,
        id: PostId,
        file: SharedFile,
    ) -> Result<(Outgoing, String)> {
        let (share, guest) = self.open_share(token)?;
        let post = self.read(&guest, |db| shared(db, &share, posts::active(db, id)?))?;
        Ok((
            self.serve_shared(&post, file)?,
            self.shared_name(&share, &post)?,
        ))
    }

    /// As [`Self::conversion`], for a guest.
    pub fn shared_conversion(
        &self,
        token: &str,
        id: PostId,
        format: VideoFormat,
        starts: bool,
    ) -> Result<Conversion> {
        let (_, guest) = self.open_share(token)?;
        let post = self.read(&guest, |db| posts::active(db, id))?;
        self.conversion_of(&post, format, starts)
    }

    /// A file's own name goes only with its original.
    fn shared_name(&self, share: &Share, SharedPost { post, form }: &SharedPost) -> Result<String> {
        let content = post
            .content
            .as_ref()
            .ok_or_else(|| posts::absent(post.id))?;
        match form {
            Form::Copy => Ok(format!("{}.{}", post.id, content.media.preview_format())),
            _ => self.saved_name(post.id, content, share.offers_originals),
        }
    }

    /// All that a link shows, as a ZIP, with the link's title.
    pub fn plan_shared_zip(&self, token: &str) -> Result<(ZipPlan, String)> {
        let (share, guest) = self.open_share(token)?;
        let maker = share.maker.as_ref().map(|maker| maker.id);
        let posts = self.view(&guest, |view| {
            view.run(&view.in_order_of(&share.limit, maker), Window::ALL)
        })?;
        Ok((
            ZipPlan::of_link(guest, share.token, posts.items),
            share.title,
        ))
    }

    fn serve_shared(
        &self,
        SharedPost { post, form }: &SharedPost,
        file: SharedFile,
    ) -> Result<Outgoing> {
        let content = post
            .content
            .as_ref()
            .ok_or_else(|| posts::absent(post.id))?;
        let is_copied = *form == Form::Copy
            || file == SharedFile::Shown
                && (content.media.format.needs_display_copy() || post.turn != Turn::None);
        let served = match file {
            SharedFile::Thumbnail => self.serve(post, PostFile::Thumbnail)?,
            SharedFile::ScreenCopy => self.serve(post, PostFile::ScreenCopy)?,
            SharedFile::Page(number) => self.shared_page(content, number, *form)?,
            SharedFile::Converted(format) => self.serve_converted(post, format)?,
            _ if is_copied => self.serve(post, PostFile::DisplayCopy)?,
            _ if *form == Form::Withheld => {
                let message = "This file may hold a position, so only a link that offers the originals gives it.";
                return Err(Problem::Denied.of(Subject::Content, message));
            }
            _ => self.serve(post, PostFile::Original)?,
        };
        let blanks = match (&served, file, form) {
            (Served::File(path, _), SharedFile::Shown | SharedFile::Download, Form::Blanked) => {
                media::metadata_of_movie(Source::file(path))?
            }
            _ => Vec::new(),
        };
        Ok(Outgoing { served, blanks })
    }

    fn shared_page(&self, content: &Content, number: u32, form: Form) -> Result<Served> {
        if !(1..=content.media.page_count()).contains(&number) {
            return Err(
                Problem::NotFound.of(Subject::Content, format!("There is no page {number}."))
            );
        }
        let path = self.original(content)?;
        let (bytes, format) = media::page(Source::file(&path), number - 1)?;
        if form != Form::Withheld {
            return Ok(Served::Bytes(bytes, format));
        }
        let file = match self.is_read_only() {
            true => Staged::outside_library(&mut &bytes[..], u64::MAX)?,
            false => self.stage_stream(&mut &bytes[..])?,
        };
        let page = Source::loaded(file.path(), &bytes);
        let found = media::describe(page)?;
        if !may_hold_position(&found) {
            return Ok(Served::Bytes(bytes, format));
        }
        let size = media::screen_size(found.width, found.height);
        let copy =
            media::display_copy(page, Some(size), Turn::None, Encoding::Jpeg { quality: 90 })?;
        Ok(Served::Bytes(copy, Format::Jpeg))
    }

    /// A link works for as long as its maker could make it again.
    fn open_share(&self, token: &str) -> Result<(Share, Actor)> {
        self.store.read(|db| {
            let share = store::share::with_token(db, token)?.filter(|share| !share.has_expired());
            let mut share = share.ok_or_else(ended)?;
            if let Some(maker) = &share.maker {
                let maker =
                    Actor::signed_in(&store::user::get(db, maker.id)?.ok_or_else(ended)?, false);
                if !self.allows(&maker, Privilege::SharesManage) {
                    return Err(ended());
                }
                share.offers_originals &= self.allows(&maker, Privilege::PostsViewPosition);
            }
            let guest = Actor {
                viewer: Viewer::Link(share.id),
                is_limited: true,
                ..Actor::visitor(false)
            };
            Ok((share, guest))
        })
    }
}

fn shared(db: &store::Db, share: &Share, post: Post) -> Result<SharedPost> {
    let Some(Content { id, media, .. }) = post.content.as_ref().filter(|_| !share.offers_originals)
    else {
        return Ok(SharedPost {
            post,
            form: Form::Original,
        });
    };
    let form = match media.kind {
        PostType::Image => Form::Copy,
        PostType::Comic => Form::Withheld,
        PostType::Animation if media.format == Format::Ugoira => Form::Withheld,
        PostType::Animation if may_hold_position(media) => Form::Copy,
        PostType::Video if media::is_movie(media.format) => Form::Blanked,
        _ if store::content_detail::shot(db, *id)?.position.is_some() => Form::Withheld,
        _ => Form::Original,
    };
    Ok(SharedPost { post, form })
}

fn may_hold_position(media: &Media) -> bool {
    media.has_exif || media.has_xmp
}

fn ended() -> Error {
    let message = "This link has expired or has been removed. Ask whoever sent it for a new one.";
    Problem::NotFound.of(Subject::Request, message)
}
