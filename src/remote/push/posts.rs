//! Pushing posts. Files go up a few at a time, and then become posts in their order.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use ureq::http::Method;

use super::{OWNER, Push, if_absent, tolerate, with_missing, with_missing_tags};
use crate::{
    library::{PostFile, Saved, Served},
    model::{
        Actor, Comment, Content, Error, Flag, Note, PostDetails, PostParts, Problem, Result,
        Safety, Score, Subject, Window,
    },
    remote::{
        Kind,
        booru::without_sorts,
        connection::persist,
        in_parallel,
        report::{limit, whole},
        wire,
    },
};

const BATCH: usize = 16;

/// A post that the server has, or the tokens from which it can be made.
enum Start {
    There(Box<wire::Post>),
    Uploaded {
        content: String,
        thumbnail: Option<String>,
    },
    /// A dry run would have uploaded it.
    Withheld,
}

#[derive(Deserialize)]
struct Upload {
    token: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct NewPost<'a> {
    content_token: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    thumbnail_token: Option<&'a str>,
    safety: Safety,
    flags: &'a [Flag],
    #[serde(flatten)]
    parts: Parts<'a>,
}

/// The parts of a post that can be added to.
#[derive(Default, PartialEq, Serialize)]
struct Parts<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<&'a Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tags: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<Vec<Note>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relations: Option<Vec<u64>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct NewComment {
    post_id: u64,
    text: String,
}

#[derive(Serialize)]
struct Vote {
    score: i8,
}

#[derive(Serialize)]
struct Nothing {}

impl Push<'_> {
    /// Counts the posts, which also finds a wrong query before anything is sent.
    pub(super) fn expect(&self, query: &str) -> Result<()> {
        let none = Window {
            offset: 0,
            limit: 0,
        };
        self.report.expect_posts(
            self.library
                .posts(&Actor::for_outsider(), query, none, PostParts::default())?
                .total,
        );
        Ok(())
    }

    pub(super) fn posts(&mut self, query: &str) -> Result<()> {
        // Posts are read as the user of the same name here, whose favourites and scores are sent.
        let name = self.booru.user.as_deref().unwrap_or_default();
        let viewer = Actor {
            user: self
                .library
                .user(OWNER, name)
                .ok()
                .map(|it| it.user.summary()),
            ..Actor::for_outsider()
        };
        let (mut relations, mut has_foreign_reactions) = (BTreeSet::new(), false);
        let query = format!("{} sort:id,asc", without_sorts(query));
        self.library
            .each_post(&viewer, &query, PostParts::ALL, |posts| {
                self.meet_tags(posts.iter().flat_map(|post| &post.tags).map(|tag| &**tag))?;
                for batch in posts.chunks(BATCH) {
                    self.report.go_on()?;
                    for (details, start) in batch
                        .iter()
                        .zip(in_parallel(batch, |post| persist(|| self.start(post)))?)
                    {
                        let id = details.post.id;
                        let sent = start.and_then(|start| self.finish(details, start));
                        if let Ok((Some(number), _)) = sent {
                            self.posts.insert(id, number);
                            relations.extend(details.relations.iter().map(|other| (id, other.id)));
                        }
                        self.pools.extend(details.pools.iter().map(|pool| pool.id));
                        has_foreign_reactions |= details.score != details.own_score as i32
                            || details.favorited_by.len() > usize::from(details.own_favorite);
                        // Most often it is the format that a server refuses.
                        let name = match (&sent, &details.post.content) {
                            (Err(_), Some(content)) => {
                                format!("{id} ({})", content.media.format.name())
                            }
                            _ => id.to_string(),
                        };
                        self.report
                            .count(Kind::Post, name, sent.map(|(_, saved)| saved))?;
                    }
                }
                Ok(())
            })?;
        for (post, other) in relations
            .into_iter()
            .filter(|(_, other)| !self.dry_run && !self.posts.contains_key(other))
        {
            self.report.note(
                format!("the relation of post {post} to post {other}"),
                "That post was not pushed.",
            );
        }
        if has_foreign_reactions {
            self.report.note(
                "other users' favourites and scores",
                "The API takes only those of the user who is signed in.",
            );
        }
        Ok(())
    }

    fn start(&self, details: &PostDetails) -> Result<Start> {
        if let Some(there) = self.find(content(details)?)? {
            return Ok(Start::There(Box::new(there)));
        }
        if self.dry_run {
            return Ok(Start::Withheld);
        }
        let upload = |file| {
            let sent: Upload = match self.library.file_to_push(OWNER, &details.post, file)? {
                Served::File(path, format) => {
                    self.booru.api.send_file(&["uploads"], &path, format)?
                }
                Served::Bytes(bytes, format) => self.booru.api.send_content(
                    &["uploads"],
                    &bytes[..],
                    bytes.len() as u64,
                    format,
                )?,
                Served::Placeholder(_) => return Err(limit("It has no such file.")),
            };
            Ok(sent.token)
        };
        Ok(Start::Uploaded {
            content: upload(PostFile::Original)?,
            thumbnail: details
                .post
                .custom_thumbnail
                .map(|_| upload(PostFile::Thumbnail))
                .transpose()?,
        })
    }

    fn find(&self, content: &Content) -> Result<Option<wire::Post>> {
        let query = format!(
            "content-checksum:{}",
            hex::encode(content.hashes.get(self.booru.checksum()))
        );
        let found: wire::List<wire::Post> = self
            .booru
            .api
            .get(&["posts"], &[("query", &query), ("limit", "1")])?;
        Ok(found
            .results
            .into_iter()
            .find(|post| post.has_content(&content.hashes)))
    }

    /// Makes the post if need be and adds what it lacks. Returns its number there, if it has one.
    fn finish(&self, details: &PostDetails, start: Start) -> Result<(Option<u64>, Saved)> {
        let (there, is_new) = match start {
            Start::Withheld => return Ok((None, whole(true))),
            Start::There(there) if self.dry_run => return Ok((Some(there.id), whole(false))),
            Start::There(there) => (*there, false),
            Start::Uploaded { content, thumbnail } => {
                (self.make(details, &content, thumbnail.as_deref())?, true)
            }
        };
        let number = there.id;
        let mut fresh = Some(there);
        let left_out = persist(|| {
            let there = fresh.take().map_or_else(
                || self.booru.api.get(&["post", &number.to_string()], &[]),
                Ok,
            )?;
            self.complete(details, &there)
        })?;
        Ok((Some(number), Saved { is_new, left_out }))
    }

    fn make(
        &self,
        details: &PostDetails,
        content_token: &str,
        thumbnail_token: Option<&str>,
    ) -> Result<wire::Post> {
        let (content, post, blank) = (content(details)?, &details.post, wire::Post::default());
        let mut parts = self.missing(details, &blank);
        // Both servers want a list of tags, even an empty one.
        parts.tags.get_or_insert_default();
        let new = NewPost {
            content_token,
            thumbnail_token,
            safety: post.safety,
            flags: &post.flags,
            parts,
        };
        let mut is_first_try = true;
        let made = persist(|| {
            let earlier = if std::mem::take(&mut is_first_try) {
                None
            } else {
                self.find(content)?
            };
            earlier.map_or_else(|| self.booru.api.send(Method::POST, &["posts"], &new), Ok)
        })?;
        if !made.has_content(&content.hashes) {
            let message = format!(
                "Its copy there, post {}, has another checksum. Delete that, and push again.",
                made.id
            );
            return Err(Problem::Invalid.of(Subject::Content, message));
        }
        Ok(made)
    }

    /// The lists that the server's post should have, where they differ from those that it has.
    fn missing<'a>(&self, details: &'a PostDetails, there: &wire::Post) -> Parts<'a> {
        let sources: Vec<_> = there.source.lines().map(str::to_owned).collect();
        let related: Vec<_> = there.relations.iter().map(|other| other.id).collect();
        // A relation is made when the second of its posts arrives.
        let relations: Vec<_> = details
            .relations
            .iter()
            .filter_map(|other| self.posts.get(&other.id).copied())
            .collect();
        // oxibooru keeps a note's points in single precision.
        let is_near = |a: &f64, b: &f64| (a - b).abs() < 1e-5;
        let is_same = |a: &Note, b: &Note| {
            let mut points = a
                .polygon
                .as_flattened()
                .iter()
                .zip(b.polygon.as_flattened());
            a.text == b.text
                && a.polygon.len() == b.polygon.len()
                && points.all(|(a, b)| is_near(a, b))
        };
        Parts {
            version: None,
            tags: with_missing_tags(&there.tags, &self.tag_names(&details.tags)),
            source: with_missing(&sources, &details.sources, String::eq)
                .map(|lines| lines.join("\n")),
            description: if_absent(
                there.description.as_deref().unwrap_or_default(),
                &details.post.description,
            ),
            notes: with_missing(&there.notes, &details.notes, is_same),
            relations: with_missing(&related, &relations, u64::eq),
        }
    }

    fn complete(&self, details: &PostDetails, there: &wire::Post) -> Result<Vec<Error>> {
        let (number, mut left_out) = (there.id.to_string(), Vec::new());
        let mut parts = self.missing(details, there);
        if !self.booru.has_descriptions() && parts.description.take().is_some() {
            left_out.push(limit("Its description: szurubooru's posts have none."));
        }
        if !details.named_notes.is_empty() {
            left_out.push(limit(
                "Its named notes: a booru has only notes that are drawn on the picture.",
            ));
        }
        if parts != Parts::default() {
            let change = Parts {
                version: Some(&there.version),
                ..parts
            };
            tolerate(
                "Its tags, sources, notes or relations",
                self.put(&["post", &number], &change),
                &mut left_out,
            )?;
        }
        let mut present: Vec<_> = there
            .comments
            .iter()
            .map(|comment| comment.text.trim())
            .collect();
        for comment in &details.comments {
            let text = self.comment_text(comment);
            match present
                .iter()
                .position(|&other| other == text.trim() || other == comment.text.trim())
            {
                Some(place) => drop(present.remove(place)),
                None => tolerate(
                    "A comment",
                    self.post(
                        &["comments"],
                        &NewComment {
                            post_id: there.id,
                            text,
                        },
                    ),
                    &mut left_out,
                )?,
            }
        }
        if details.own_favorite && !there.own_favorite {
            tolerate(
                "The favourite",
                self.post(&["post", &number, "favorite"], &Nothing {}),
                &mut left_out,
            )?;
        }
        // It comes after the favourite, which in szurubooru also sets the score.
        if details.own_score != Score::Neutral && there.own_score == 0 {
            let vote = Vote {
                score: details.own_score as i8,
            };
            tolerate(
                "The score",
                self.put(&["post", &number, "score"], &vote),
                &mut left_out,
            )?;
        }
        Ok(left_out)
    }

    /// Every comment is made as the user who is signed in, so another's says whose it is.
    fn comment_text(&self, comment: &Comment) -> String {
        let author = comment.author.as_ref().map(|user| user.name.as_str());
        if author
            .zip(self.booru.user.as_deref())
            .is_some_and(|(author, user)| author.eq_ignore_ascii_case(user))
        {
            return comment.text.clone();
        }
        let day = comment.revision.created.timestamp().strftime("%F");
        format!(
            "{} wrote on {day}:\n\n{}",
            author.unwrap_or("A former user"),
            comment.text
        )
    }
}

fn content(details: &PostDetails) -> Result<&Content> {
    details
        .post
        .content
        .as_ref()
        .ok_or_else(|| limit("It has no file."))
}
