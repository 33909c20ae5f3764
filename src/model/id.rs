//! Row ids, each with a type of its own so that they cannot be mixed up.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
            utoipa::ToSchema,
        )]
        pub struct $name(pub u32);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        impl From<$name> for i64 {
            fn from(id: $name) -> i64 {
                id.0.into()
            }
        }
    )*};
}

/// Calls a macro with the name of every id type.
macro_rules! with_ids {
    ($each:ident) => {
        $each!(
            CategoryId,
            CommentId,
            ContentId,
            CopyId,
            FolderId,
            KeyId,
            PoolId,
            PostId,
            RatingServiceId,
            SavedSearchId,
            ShareId,
            SnapshotId,
            SubscriptionId,
            TagId,
            TaskId,
            TokenId,
            UserId
        );
    };
}

pub(crate) use with_ids;

with_ids!(ids);

/// All the ids in a range. Use this in place of `insert_range`, whose whole blocks of 65,536 ids
/// roaring 0.12.0 skips in `next_many`.
pub fn ids_in(range: impl std::ops::RangeBounds<u32>) -> roaring::RoaringBitmap {
    let mut ids = roaring::RoaringBitmap::new();
    ids.insert_range(range);
    ids.remove_run_compression();
    ids
}
