//! Totals of the library and of a user, counted in the index where it has the facts.

use std::cmp::Reverse;

use roaring::RoaringBitmap;

use super::{View, filter::Number, index::Mark, measure::Measure};
use crate::{
    model::{Activity, Format, FormatShare, PostState, Result, Score, Statistics, UserId},
    store::{
        search::{
            Listing,
            rows::{Field, Trait},
        },
        statistics::{self, PostRows},
    },
};

impl View<'_> {
    pub fn statistics(&self) -> Result<Statistics> {
        let marked = |mark| self.index.posts.marked(mark);
        let shares = Format::ALL.iter().map(|&format| {
            let posts = marked(Mark::Format(format)) & self.active();
            FormatShare {
                format,
                posts: posts.len(),
                in_inbox: posts.intersection_len(marked(Mark::Trait(Trait::Inbox))),
                offline: posts.intersection_len(marked(Mark::Trait(Trait::Offline))),
                bytes: self.bytes(&posts),
            }
        });
        let mut formats = Vec::from_iter(shares.filter(|share| share.posts > 0));
        formats.sort_by_key(|share| (Reverse(share.posts), share.format.as_str()));
        Ok(Statistics {
            formats,
            trashed_posts: self.in_states(&[PostState::Trashed]).len(),
            comments: self.on_active_posts(PostRows::Comments)?.into(),
            tags: self.tag_ids().len(),
            pools: Listing::Pools.ids(self.db)?.len(),
            ..statistics::of_records(self.db)?
        })
    }

    pub fn activity(&self, user: UserId) -> Result<Activity> {
        let uploads = self
            .measure(Number::Field(Field::Uploader))?
            .select(&(user.into()..=user.into()).into(), self.active());
        Ok(Activity {
            comments: self.on_active_posts(PostRows::CommentsBy(user))?,
            uploads: uploads.len() as u32,
            favorites: self.on_active_posts(PostRows::FavoritesOf(user))?,
            likes: self.on_active_posts(PostRows::VotesBy(user, Score::Up))?,
            dislikes: self.on_active_posts(PostRows::VotesBy(user, Score::Down))?,
        })
    }

    /// The sum of the posts' file sizes.
    pub(super) fn bytes(&self, posts: &RoaringBitmap) -> u64 {
        let sizes = Measure::Column(self.index.posts.column(Field::Size).clone());
        sizes.sum(posts).unsigned_abs()
    }

    fn on_active_posts(&self, remarks: PostRows) -> Result<u32> {
        let active = self.active();
        remarks.count(self.db, |post| active.contains(post.0))
    }
}
