//! The secrets in the URLs of files, which stand in for credentials, and what each of them fetches.

use super::{files::no_such_file, replaced_files::with_earlier_file};
use crate::{
    library::{Library, PostFile, Served},
    media::{self, Source},
    model::{
        AvatarStyle, Format, Post, PostId, PostState, PostSummary, Result, Turn, UserId,
        UserSummary,
    },
    store,
};

/// 64 bits, in hexadecimal.
pub struct Secret([u8; 16]);

impl Secret {
    pub fn as_str(&self) -> &str {
        // Hexadecimal digits are ASCII.
        str::from_utf8(&self.0).unwrap_or_default()
    }

    fn is(&self, given: &str) -> bool {
        constant_time_eq::constant_time_eq(&self.0, given.as_bytes())
    }
}

impl Library {
    /// The secret in a file's URL. It changes with the file and its turn, so that the URL can be
    /// cached for ever, and with the post's state, so that deleting a post or making it private
    /// withdraws its URLs.
    pub fn post_secret(&self, post: &PostSummary, file: PostFile) -> Secret {
        let custom = post
            .custom_thumbnail
            .filter(|_| file == PostFile::Thumbnail);
        let turn = post
            .turn
            .unless_none()
            .filter(|_| file != PostFile::Original);
        self.sign(&[
            &[
                file as u8,
                u8::from(post.state == PostState::Active) | u8::from(post.is_private) << 1,
            ],
            &post.id.0.to_le_bytes(),
            &custom.unwrap_or(0).to_le_bytes(),
            &post.sha256,
            turn.map_or("", Turn::as_str).as_bytes(),
        ])
    }

    pub fn avatar_secret(&self, user: &UserSummary) -> Secret {
        self.sign(&[b"avatar", &user.id.0.to_le_bytes()])
    }

    fn sign(&self, parts: &[&[u8]]) -> Secret {
        let mut hasher = blake3::Hasher::new_keyed(&self.secret);
        for part in parts {
            hasher.update(part);
        }
        let mut digits = [0; 16];
        digits.copy_from_slice(&hasher.finalize().to_hex().as_bytes()[..16]);
        Secret(digits)
    }

    /// A post's file or one that it had before, for whoever has its secret.
    pub fn post_file(&self, id: PostId, file: PostFile, secret: &str) -> Result<Served> {
        self.serve(&self.post_with_secret(id, file, secret)?, file)
    }

    /// A page or a frame, counted from 1, for whoever has the secret of the display copy.
    pub fn page_of_file(&self, id: PostId, number: u32, secret: &str) -> Result<Served> {
        let post = self.post_with_secret(id, PostFile::DisplayCopy, secret)?;
        let content = post
            .content
            .as_ref()
            .filter(|it| post.state.has_bytes() && (1..=it.media.page_count()).contains(&number));
        let path = self.original(content.ok_or_else(no_such_file)?)?;
        let (bytes, format) = media::page(Source::file(&path), number - 1)?;
        Ok(Served::Bytes(bytes, format))
    }

    pub(super) fn post_with_secret(
        &self,
        id: PostId,
        file: PostFile,
        secret: &str,
    ) -> Result<Post> {
        let fits = |post: &Post| self.post_secret(&post.summary(), file).is(secret);
        let post = self.store.read(|db| match store::post::find(db, id)? {
            Some(post) if !fits(&post) => {
                // A page that is open may still ask for the picture as it was before a turn.
                let turned = Turn::ALL.iter().map(|&turn| Post {
                    turn,
                    ..post.clone()
                });
                let former = store::content::former_of(db, id)?.into_iter();
                let earlier = former.map(|it| with_earlier_file(&post, it.content));
                Ok(turned.chain(earlier).find(fits))
            }
            found => Ok(found),
        })?;
        post.ok_or_else(no_such_file)
    }

    /// A user's avatar, for whoever has its secret.
    pub fn avatar(&self, id: UserId, secret: &str) -> Result<Served> {
        self.store.read(|db| {
            let user = store::user::get(db, id)?
                .filter(|user| self.avatar_secret(&user.summary()).is(secret));
            let user = user.ok_or_else(no_such_file)?;
            Ok(
                match store::user::avatar(db, id)?
                    .filter(|_| user.avatar_style == AvatarStyle::Uploaded)
                {
                    Some(jpeg) => Served::Bytes(jpeg, Format::Jpeg),
                    None => Served::Bytes(media::drawn_avatar(&user.name)?, Format::Png),
                },
            )
        })
    }
}
