//! Fetching the files that the library lacks, verifying them, and committing their posts.

use std::io::Read;

use serde::{Deserialize, Serialize};
use url::Url;

use crate::{
    import::Destination,
    library::{Library, NewFile, Origin, Outcome, RemoteFile, RemotePost, unwanted},
    media::{self, Source},
    model::{Actor, Error, FileName, HashKind, Problem, Result, Subject},
    remote::{
        Kind, Report,
        connection::{Connection, persist, unreadable},
        in_parallel,
        report::whole,
    },
};

/// Posts to a commit. An interruption costs at most this many downloads.
const BATCH: usize = 16;
const LARGEST_SMALL_PICTURE: u64 = 32 << 20;

/// A post of the other server, and where its files are.
pub struct Offered {
    pub post: RemotePost,
    /// A digest of all that the server says of it.
    pub stamp: [u8; 32],
    /// Never empty. A file that has any one of them is the right one.
    pub hashes: Vec<(HashKind, Vec<u8>)>,
    pub content: Url,
    pub thumbnail: Option<Url>,
    /// Where another pocketbooru tells the names of the file.
    pub details: Option<Url>,
    /// What could not be understood of it.
    pub left_out: Vec<Error>,
}

pub struct Fetcher<'a> {
    pub server: &'a Connection,
    pub origin: &'a Origin,
    pub into: Destination<'a>,
    pub report: &'a Report<'a>,
}

/// What there is to do for a post.
enum Fetched {
    Nothing {
        is_new: bool,
    },
    Save {
        file: RemoteFile,
        thumbnail: Option<Result<Vec<u8>>>,
        names: Vec<FileName>,
    },
}

pub fn stamp(said: &impl Serialize) -> Result<[u8; 32]> {
    Ok(blake3::hash(&serde_json::to_vec(said).map_err(unreadable)?).into())
}

impl Fetcher<'_> {
    /// Takes posts in their order, and says of each whether the library has it now.
    pub fn take(&self, offers: &mut [Offered]) -> Result<Vec<bool>> {
        let mut arrived = Vec::new();
        for batch in offers.chunks_mut(BATCH) {
            self.report.go_on()?;
            let fetched = in_parallel(batch, |offer| self.fetch(offer))?;
            let (mut outcomes, mut files) = (Vec::new(), Vec::new());
            for (offer, fetched) in batch.iter_mut().zip(fetched) {
                outcomes.push(match fetched {
                    Ok(Fetched::Nothing { is_new }) => Some(Ok(whole(is_new))),
                    Ok(Fetched::Save {
                        file,
                        thumbnail,
                        names,
                    }) => {
                        offer.post.annotations.file_names.extend(names);
                        match thumbnail.transpose() {
                            Ok(jpeg) => offer.post.thumbnail = jpeg,
                            Err(error) => offer.lacks_thumbnail(error),
                        }
                        files.push((&offer.post, offer.stamp, file));
                        None
                    }
                    Err(error) => Some(Err(error)),
                });
            }
            let mut saved = match self.into.writable().filter(|_| !files.is_empty()) {
                Some(library) => library
                    .save_pulled_posts(&Actor::OWNER, self.origin, files)?
                    .into_iter(),
                None => Vec::new().into_iter(),
            };
            let outcomes = outcomes
                .into_iter()
                .filter_map(|outcome| outcome.or_else(|| saved.next()));
            for (offer, mut outcome) in batch.iter_mut().zip(outcomes) {
                if let Ok(saved) = &mut outcome {
                    saved.left_out.append(&mut offer.left_out);
                }
                arrived.push(outcome.is_ok());
                self.report.count(Kind::Post, offer.post.id, outcome)?;
            }
        }
        Ok(arrived)
    }

    fn fetch(&self, offer: &Offered) -> Result<Fetched> {
        let (kind, hash) = &offer.hashes[0];
        let existing = match self.into.readable() {
            Some(library) => {
                library.look_up_pulled(self.origin, offer.post.id, offer.stamp, (*kind, hash))?
            }
            None => None,
        };
        let (library, file) = match (existing, self.into.writable()) {
            (Some((it, _)), _) if it.outcome == Outcome::Unwanted => return Err(unwanted(it.post)),
            (None, None) => return Ok(Fetched::Nothing { is_new: true }),
            (Some((_, true)), _) | (_, None) => return Ok(Fetched::Nothing { is_new: false }),
            (Some((it, false)), Some(library)) => (library, RemoteFile::InPost(it.post)),
            (None, Some(library)) => (
                library,
                RemoteFile::Fetched(Box::new(self.download(library, offer)?)),
            ),
        };
        let thumbnail = offer
            .thumbnail
            .as_ref()
            .map(|url| small_picture(self.server, library, url));
        Ok(Fetched::Save {
            file,
            thumbnail,
            names: self.names(offer)?,
        })
    }

    fn names(&self, offer: &Offered) -> Result<Vec<FileName>> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Details {
            file_names: Vec<String>,
        }
        let Some(url) = &offer.details else {
            return Ok(Vec::new());
        };
        let Details { file_names } = persist(|| self.server.get_at(url.clone()))?;
        Ok(file_names
            .iter()
            .filter_map(|it| FileName::from_path(it))
            .collect())
    }

    fn download(&self, library: &Library, offer: &Offered) -> Result<NewFile> {
        // A wrong file may be damage on the way, which is worth one more try but not a long wait.
        for _ in 0..2 {
            let staged = persist(|| {
                self.report.go_on().map_err(|error| Error {
                    problem: Problem::Invalid,
                    ..error
                })?;
                library.stage_stream(&mut self.server.stream(offer.content.clone())?)
            })?;
            if offer
                .hashes
                .iter()
                .any(|(kind, hash)| staged.hashes.get(*kind) == hash)
            {
                let mut new_file = library.examine(staged)?;
                library.cache_thumbnail(&mut new_file);
                return Ok(new_file);
            }
        }
        let message = "Its file does not match its checksum. Check the file on that server.";
        Err(Problem::Invalid.of(Subject::Content, message))
    }
}

impl Offered {
    /// Notes the loss, and leaves the post to be looked at again by the next pull.
    fn lacks_thumbnail(&mut self, error: Error) {
        self.stamp = [0; 32];
        self.left_out.push(Error {
            message: format!("Its custom thumbnail: {error}"),
            ..error
        });
    }
}

/// A custom thumbnail or an avatar, as a small JPEG.
pub fn small_picture(server: &Connection, library: &Library, url: &Url) -> Result<Vec<u8>> {
    let file = persist(|| {
        library.stage_stream(&mut server.stream(url.clone())?.take(LARGEST_SMALL_PICTURE))
    })?;
    media::small_picture(Source::file(file.path()))
}
