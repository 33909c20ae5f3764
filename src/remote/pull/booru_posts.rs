//! Pulling a booru's posts.

use std::collections::BTreeSet;

use super::{
    booru::{Pull, usable_name},
    files::{Fetcher, Offered, stamp},
};
use crate::{
    library::{RemoteComment, RemotePost},
    model::{Annotations, ForeignTag, Problem, Result, Score, Subject, UserName},
    remote::{Kind, connection::unreadable, report::limit, wire},
};

impl Pull<'_> {
    pub(super) fn posts(&mut self, query: &str) -> Result<()> {
        let (mut relations, mut has_foreign_votes) = (BTreeSet::new(), false);
        // To keep numbers the highest comes first, so that a post added here meanwhile gets a
        // higher one still. Otherwise the oldest does, so that the new numbers keep the order.
        self.booru
            .each_post_page(query, self.origin.keeps_numbers, |page| {
                let mut posts: Vec<wire::Post> = Vec::new();
                for (id, post) in page {
                    match serde_json::from_value(post) {
                        Ok(post) => posts.push(post),
                        Err(error) => self.report.count(Kind::Post, id, Err(unreadable(error)))?,
                    }
                }
                self.meet_users(posts.iter().flat_map(people))?;
                self.meet_tags(posts.iter().flat_map(|post| &post.tags))?;
                let (mut offers, mut offered) = (Vec::new(), Vec::new());
                for post in &posts {
                    match self.offer(post) {
                        Ok(offer) => {
                            offers.push(offer);
                            offered.push(post);
                        }
                        Err(error) => self.report.count(Kind::Post, post.id, Err(error))?,
                    }
                }
                let fetcher = Fetcher {
                    server: &self.booru.api,
                    origin: &self.origin,
                    into: self.into,
                    report: self.report,
                };
                for (post, _) in offered
                    .into_iter()
                    .zip(fetcher.take(&mut offers)?)
                    .filter(|(_, arrived)| *arrived)
                {
                    self.posts.insert(post.id);
                    self.pools.extend(post.pools.iter().map(|pool| pool.id));
                    relations.extend(post.relations.iter().map(|other| (post.id, other.id)));
                    has_foreign_votes |= post.score != post.own_score;
                }
                Ok(())
            })?;
        for (post, other) in relations
            .into_iter()
            .filter(|(_, other)| !self.posts.contains(other))
        {
            self.report.note(
                format!("the relation of post {post} to post {other}"),
                "That post was not pulled.",
            );
        }
        if has_foreign_votes {
            self.report.note(
                "other users' scores",
                "The API gives only those of the user who is signed in.",
            );
        }
        Ok(())
    }

    fn offer(&self, post: &wire::Post) -> Result<Offered> {
        if post.kind == "youtube" {
            return Err(limit("It is a link to YouTube, with no file."));
        }
        let hashes: Vec<_> = post.hashes().collect();
        if hashes.is_empty() {
            return Err(
                Problem::Invalid.of(Subject::Content, "The server gives no checksum for it.")
            );
        }
        let mut left_out = Vec::new();
        let mut flags = Vec::new();
        for flag in &post.flags {
            flag.parse()
                .map(|flag| flags.push(flag))
                .unwrap_or_else(|error| left_out.push(error));
        }
        // Users and tags whose names are not valid here were reported when they were met.
        let name = |user: &wire::User| user.name.parse::<UserName>().ok();
        let vote = |score| {
            let score = Score::parse(score)
                .ok()
                .filter(|&score| score != Score::Neutral)?;
            Some((self.booru.user.as_ref()?.parse().ok()?, score))
        };
        let comments = post.comments.iter().map(|comment| RemoteComment {
            author: comment.user.as_ref().and_then(name),
            text: comment.text.clone(),
            times: comment.dates.into(),
            vote: vote(comment.own_score),
        });
        let tags = post
            .tags
            .iter()
            .filter_map(usable_name)
            .map(|name| ForeignTag::Exact {
                name,
                category: None,
            });
        let is_featured = self
            .booru
            .info
            .featured_post
            .is_some_and(|featured| featured.id == post.id);
        let remote = RemotePost {
            id: post.id,
            times: post.dates.into(),
            uploader: post.user.as_ref().and_then(name),
            annotations: Annotations {
                tags: tags.collect(),
                safety: post
                    .safety
                    .parse()
                    .map_err(|error| left_out.push(error))
                    .ok(),
                sources: post.source.lines().map(str::to_owned).collect(),
                description: post.description.clone(),
                notes: post.notes.clone(),
                ..Annotations::default()
            },
            flags: Some(flags),
            relations: post.relations.iter().map(|other| other.id).collect(),
            comments: comments.collect(),
            favorites: post.favorited_by.iter().filter_map(name).collect(),
            vote: vote(post.own_score),
            featured: self.booru.info.featuring_time.filter(|_| is_featured),
            ..RemotePost::default()
        };
        Ok(Offered {
            stamp: stamp(&(post, &self.booru.user))?,
            post: remote,
            hashes,
            content: self.booru.file_url(&post.content_url)?,
            thumbnail: post
                .has_custom_thumbnail
                .then(|| self.booru.file_url(&post.thumbnail_url))
                .transpose()?,
            details: self.booru.details_url(post.id)?,
            left_out,
        })
    }
}

/// Everyone that a post names.
fn people(post: &wire::Post) -> impl Iterator<Item = &wire::User> {
    let authors = post
        .comments
        .iter()
        .filter_map(|comment| comment.user.as_ref());
    post.user.iter().chain(authors).chain(&post.favorited_by)
}
