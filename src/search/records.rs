//! Searches for tags, pools, comments, users and snapshots, which SQLite answers term by term.

use std::sync::Arc;

use jiff::tz::TimeZone;
use roaring::RoaringBitmap;

use super::{
    View,
    index::{Column, Tags},
    keys::records::{COMMENTS, POOLS, Property, SNAPSHOTS, TAGS, USERS},
    measure::Measure,
    order::{Criterion, Order},
    syntax::{self, Direction, Kind, Reader, Sort, Term, Vocabulary},
    tree::{Cost, Costed},
};
use crate::{
    model::{CommentId, Page, PoolId, PostId, Resource, Result, SnapshotId, TagId, UserId, Window},
    store::{
        self, Db, names,
        search::{
            Attribute, Condition, Listing,
            attributes::{pool, snapshot, user},
        },
        seen,
    },
};

impl View<'_> {
    pub fn tags(&self, query: &str, zone: &TimeZone, window: Window) -> Result<Page<TagId>> {
        let records = Records {
            db: self.db,
            vocabulary: &TAGS,
            exists: &|name| self.is_tag(name),
            is_category: &|name| self.is_category(name),
            usual_order: Some(Property::ShownName),
            tags: &self.index.tags,
            usages: self.usages(),
            total_usages: &|tag| self.total_usages(tag),
        };
        let tags = self.tag_ids();
        seen::within_tags((!self.is_whole()).then(|| Arc::new(tags.clone())), || {
            records.search(tags, query, zone, window, TagId)
        })
    }
}

pub fn pools(db: &Db, query: &str, zone: &TimeZone, window: Window) -> Result<Page<PoolId>> {
    let no_tags = Tags::default();
    let records = Records {
        exists: &|name| Ok(names::owner::<PoolId>(db, name)?.is_some()),
        usual_order: Some(Property::Stored(pool::FIRST_NAME)),
        ..Records::new(db, &POOLS, &no_tags)
    };
    records.search(&Listing::Pools.ids(db)?, query, zone, window, PoolId)
}

pub fn users(db: &Db, query: &str, zone: &TimeZone, window: Window) -> Result<Page<UserId>> {
    let no_tags = Tags::default();
    let records = Records {
        exists: &|name| Ok(crate::store::user::find(db, name)?.is_some()),
        usual_order: Some(Property::Stored(user::NAME)),
        ..Records::new(db, &USERS, &no_tags)
    };
    records.search(&Listing::Users.ids(db)?, query, zone, window, UserId)
}

pub fn comments(db: &Db, query: &str, zone: &TimeZone, window: Window) -> Result<Page<CommentId>> {
    let all = Listing::Comments.ids(db)?;
    Records::new(db, &COMMENTS, &Tags::default()).search(&all, query, zone, window, CommentId)
}

/// Among those of the posts, pools and tags that the view has.
pub fn snapshots(
    view: &View,
    query: &str,
    zone: &TimeZone,
    window: Window,
) -> Result<Page<SnapshotId>> {
    let all = match view.is_whole() {
        true => Listing::Snapshots.ids(view.db)?,
        false => seen_snapshots(view)?,
    };
    Records::new(view.db, &SNAPSHOTS, &Tags::default())
        .search(&all, query, zone, window, SnapshotId)
}

/// What a deleted pool or tag was on is not known, so a limit hides its history.
fn seen_snapshots(view: &View) -> Result<RoaringBitmap> {
    let pools = Listing::Pools.ids(view.db)?;
    let all_pools = seen::within(None, || Listing::Pools.ids(view.db))?;
    store::snapshot::ids_where(view.db, |resource, key| {
        let id = key.parse().unwrap_or(0);
        Ok(match resource {
            Resource::Post => seen::has(PostId(id)),
            Resource::Pool => pools.contains(id) || !(view.has_limit() || all_pools.contains(id)),
            Resource::Tag => match names::owner(view.db, key)? {
                Some(tag) => view.tag(tag).is_some(),
                None => !view.has_limit(),
            },
            Resource::TagCategory | Resource::PoolCategory => true,
        })
    })
}

struct Records<'a> {
    db: &'a Db,
    vocabulary: &'a Vocabulary<Property, Property>,
    exists: &'a dyn Fn(&str) -> Result<bool>,
    is_category: &'a dyn Fn(&str) -> Result<bool>,
    /// What orders records, rising, after the query's own sorts. Without it the newest come first.
    usual_order: Option<Property>,
    /// Empty unless tags are searched.
    tags: &'a Tags,
    usages: &'a [u32],
    total_usages: &'a dyn Fn(TagId) -> u64,
}

impl<'a> Records<'a> {
    fn new(db: &'a Db, vocabulary: &'a Vocabulary<Property, Property>, tags: &'a Tags) -> Self {
        Self {
            db,
            vocabulary,
            exists: &|_| Ok(false),
            is_category: &|_| Ok(false),
            usual_order: None,
            tags,
            usages: &[],
            total_usages: &|_| 0,
        }
    }

    fn search<T>(
        &self,
        all: &RoaringBitmap,
        query: &str,
        zone: &TimeZone,
        window: Window,
        wrap: fn(u32) -> T,
    ) -> Result<Page<T>> {
        let reader = Reader {
            zone,
            vocabulary: self.vocabulary,
            exists: self.exists,
            is_category: self.is_category,
        };
        let mut query = syntax::parse(query, &reader)?;
        let found = query
            .filter
            .evaluate(all, &|term, within| self.select(term, within))?;
        query.sorts.extend(
            self.usual_order
                .map(|it| Sort::new(it, Direction::Ascending)),
        );
        let order = Order::new(&query.sorts, |&property| self.criterion(property, &found))?;
        Ok(order.page(&found, window, wrap))
    }

    fn select(&self, term: &Term<Property>, within: &RoaringBitmap) -> Result<RoaringBitmap> {
        match (term.key.target, &term.condition) {
            (Property::Stored(attribute), condition) => {
                quickest(attribute, condition).select(self.db, condition, Some(within))
            }
            (Property::Name, condition) => {
                let category = term.category.as_deref();
                Ok(self.tags.named_in(self.db, category, condition)? & within)
            }
            (property, Condition::Numbers(ranges)) => {
                Ok(self.measure(property).select(ranges, within))
            }
            (_, Condition::Text(_)) => Ok(RoaringBitmap::new()),
        }
    }

    fn measure(&self, property: Property) -> Measure<'a> {
        match property {
            Property::Usages => Measure::Counts(self.usages.into()),
            _ => Measure::Id,
        }
    }

    fn criterion(&self, property: Property, found: &RoaringBitmap) -> Result<Criterion<'a>> {
        let tags = self.tags;
        match property {
            Property::Stored(attribute) => Criterion::stored(self.db, attribute, found),
            Property::Name | Property::ShownName => Ok(Criterion::Text(Box::new(move |id| {
                tags.get(TagId(id)).map_or("", |tag| tag.name())
            }))),
            Property::TotalUsages => {
                let mut column = Column::default();
                for id in found {
                    column.set(id, Some((self.total_usages)(TagId(id)) as i64));
                }
                Ok(Criterion::Number(Measure::Column(column.into())))
            }
            Property::Id | Property::Usages => Ok(Criterion::Number(self.measure(property))),
        }
    }
}

/// A post's history is asked for often, and a number has no letter case to fold.
fn quickest(attribute: Attribute, condition: &Condition) -> Attribute {
    let is_number = |text: &str| text.bytes().all(|digit| digit.is_ascii_digit());
    match condition {
        Condition::Text(keys)
            if attribute == snapshot::KEY
                && keys.iter().all(|key| key.as_exact().is_some_and(is_number)) =>
        {
            snapshot::PLAIN_KEY
        }
        _ => attribute,
    }
}

impl Costed for Term<Property> {
    fn cost(&self) -> Cost {
        match (self.key.target, self.key.kind) {
            (Property::Stored(_), Kind::Word(_)) => Cost::BroadQuery,
            (Property::Stored(_), _) => Cost::Query,
            _ => Cost::Column,
        }
    }
}
