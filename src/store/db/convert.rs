//! How the model's types are written in columns.

use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};

use crate::model::*;

macro_rules! as_inner {
    ($($name:ident),*) => {$(
        impl ToSql for $name {
            fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
                self.0.to_sql(target)
            }
        }

        impl FromSql for $name {
            fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
                FromSql::column_result(value).map(Self)
            }
        }
    )*};
}

macro_rules! as_word {
    ($($name:ident),*) => {$(
        impl ToSql for $name {
            fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
                self.as_str().to_sql(target)
            }
        }

        impl FromSql for $name {
            fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
                value.as_str()?.parse().map_err(FromSqlError::other)
            }
        }
    )*};
}

with_ids!(as_inner);
as_inner!(Hours, Time);
as_word!(
    Approval,
    AvatarStyle,
    CategoryKind,
    CopyKind,
    Format,
    LinkKind,
    Operation,
    PostState,
    PostType,
    Rank,
    Resource,
    Role,
    Safety,
    TaskKind,
    TaskState,
    Turn
);

impl ToSql for Score {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        (*self as i64).to_sql(target)
    }
}

impl FromSql for Score {
    /// No row is no vote.
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        Self::parse(value.as_i64_or_null()?.unwrap_or(0)).map_err(FromSqlError::other)
    }
}

impl ToSql for Canvas {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        (*self as i64).to_sql(target)
    }
}

impl FromSql for Canvas {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let number = value.as_i64()?;
        Self::try_from(number).map_err(|_| FromSqlError::OutOfRange(number))
    }
}

/// A value that is kept as JSON text.
pub struct Json<T>(pub T);

impl<T: serde::Serialize> ToSql for Json<T> {
    fn to_sql(&self, target: Assign) -> rusqlite::Result<()> {
        serde_json::to_string(&self.0)
            .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))?
            .to_sql(target)
    }
}

impl<T: serde::de::DeserializeOwned> FromSql for Json<T> {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        serde_json::from_str(value.as_str()?)
            .map(Self)
            .map_err(FromSqlError::other)
    }
}
