//! Testing and sorting by a property that only SQLite knows. Users' text is always a parameter.

use std::ops::Range;

use roaring::RoaringBitmap;
use rusqlite::{params_from_iter, types::Value};

use super::{Condition, Pattern, Ranges};
use crate::{
    model::{Result, fold, ids_in},
    store::{
        Db,
        db::sql::{Columns, Sql},
        pool,
    },
};

/// Up to this many candidates are looked up one by one, which spares reading the whole table.
const FEW: u64 = 2000;

/// A property of posts or of other records, as a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// Gives the columns `id` and `value`, in any number of rows for one id. Text is folded.
    sql: &'static str,
    /// The query's one parameter, if it has one.
    scope: Option<i64>,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Number,
    /// A number that is 0 for an id with no row.
    Count,
    Text,
    /// Text that this FTS5 table holds as it was written, under the query's column `entry`.
    Prose(&'static str),
}

impl Attribute {
    const fn new(sql: &'static str, shape: Shape) -> Self {
        Self {
            sql,
            scope: None,
            shape,
        }
    }

    pub(in crate::store) const fn number(sql: &'static str) -> Self {
        Self::new(sql, Shape::Number)
    }

    pub(in crate::store) const fn count(sql: &'static str) -> Self {
        Self::new(sql, Shape::Count)
    }

    pub(in crate::store) const fn text(sql: &'static str) -> Self {
        Self::new(sql, Shape::Text)
    }

    pub(super) const fn prose(sql: &'static str, table: &'static str) -> Self {
        Self::new(sql, Shape::Prose(table))
    }

    /// The attribute with its parameter filled in.
    pub(in crate::store) const fn of(mut self, scope: i64) -> Self {
        self.scope = Some(scope);
        self
    }

    /// The ids, of those `within` if that is given, that have a value that meets the condition.
    pub fn select(
        &self,
        db: &Db,
        condition: &Condition,
        within: Option<&RoaringBitmap>,
    ) -> Result<RoaringBitmap> {
        let mut found = Vec::new();
        match (condition, within) {
            (Condition::Numbers(ranges), Some(within))
                if self.shape == Shape::Count && ranges.contains(0) =>
            {
                let all = self.statement(Some(within));
                return Ok(within - bitmap(all.ids_with(db, |it| !ranges.contains(it))?));
            }
            (Condition::Numbers(ranges), _) => found = self.in_ranges(db, ranges, within)?,
            (Condition::Text(patterns), _) => {
                for pattern in patterns {
                    self.matching(pattern, within).each(db, "id", "", |row| {
                        found.push(row.take()?);
                        Ok(())
                    })?;
                }
            }
        }
        Ok(match within {
            Some(within) => bitmap(found) & within,
            None => bitmap(found),
        })
    }

    /// Whether an id that [`Self::rank`] passes over has 0, rather than no value.
    pub fn is_count(&self) -> bool {
        self.shape == Shape::Count
    }

    /// Gives ids their place in an order as a number. A later call for an id replaces an earlier.
    pub fn rank(
        &self,
        db: &Db,
        within: &RoaringBitmap,
        mut place: impl FnMut(u32, i64),
    ) -> Result<()> {
        let rows = self.statement(Some(within));
        if matches!(self.shape, Shape::Number | Shape::Count) {
            return rows.each(db, "id, max(value)", "GROUP BY id", |row| {
                if let (id, Some(value)) = (row.take()?, row.take()?) {
                    place(id, value);
                }
                Ok(())
            });
        }
        // Sorting here, and not in SQLite, leaves out the rows of other ids first.
        let (mut bytes, mut texts) = (Vec::new(), Vec::new());
        rows.each(db, "id, CAST(value AS BLOB)", "", |row| {
            let id = row.take()?;
            if within.contains(id)
                && let Some(text) = row.take::<Option<Vec<u8>>>()?
            {
                texts.push((bytes.len()..bytes.len() + text.len(), id));
                bytes.extend(text);
            }
            Ok(())
        })?;
        let text = |(extent, _): &(Range<usize>, u32)| &bytes[extent.clone()];
        texts.sort_unstable_by(|a, b| text(b).cmp(text(a)));
        for (alike, rank) in texts.chunk_by(|a, b| text(a) == text(b)).zip(1..) {
            alike.iter().for_each(|&(_, id)| place(id, -rank));
        }
        Ok(())
    }

    fn statement(&self, within: Option<&RoaringBitmap>) -> Statement {
        let mut statement = Statement {
            source: format!("FROM ({}) WHERE true", self.sql),
            parameters: Vec::new(),
        };
        if let Some(scope) = self.scope {
            statement.parameters.push(scope.into());
        }
        if let Some(few) = within.filter(|it| it.len() <= FEW) {
            let list = format!("{:?}", Vec::from_iter(few));
            statement.and("id IN (SELECT atom FROM json_each(?))", list);
        }
        statement
    }

    fn in_ranges(
        &self,
        db: &Db,
        ranges: &Ranges,
        within: Option<&RoaringBitmap>,
    ) -> Result<Vec<u32>> {
        let Some((lowest, highest)) = ranges.bounds() else {
            return Ok(Vec::new());
        };
        let mut statement = self.statement(within);
        statement.and("value >= ?", lowest);
        statement.and("value <= ?", highest);
        statement.ids_with(db, |value| ranges.contains(value))
    }

    fn matching(&self, pattern: &Pattern, within: Option<&RoaringBitmap>) -> Statement {
        let folded: Vec<_> = pattern.parts().iter().map(|part| fold(part)).collect();
        let words = match self.shape {
            Shape::Prose(table) => trigram_query(pattern.parts()).map(|it| (table, it)),
            _ => None,
        };
        let mut statement = self.statement(within.filter(|_| words.is_none()));
        // An index only narrows the rows down. The comparison after it decides.
        if let Some((table, words)) = words {
            let clause = format!("entry IN (SELECT rowid FROM {table} WHERE {table} MATCH ?)");
            statement.and(&clause, words);
        }
        if let [exact] = folded.as_slice() {
            statement.and("value = ?", exact.clone());
            return statement;
        }
        // As an expression, the pattern does not make SQLite plan the statement anew each time.
        statement.and("value GLOB ? || ''", glob(&folded));
        statement
    }
}

/// A statement from `FROM` to the end of its conditions.
struct Statement {
    source: String,
    parameters: Vec<Value>,
}

impl Statement {
    fn and(&mut self, clause: &str, parameter: impl Into<Value>) {
        self.source.push_str(" AND ");
        self.source.push_str(clause);
        self.parameters.push(parameter.into());
    }

    fn each(
        &self,
        db: &Db,
        columns: &str,
        ending: &str,
        visit: impl FnMut(&mut Columns) -> Result<()>,
    ) -> Result<()> {
        let sql = format!("SELECT {columns} {} {ending}", self.source);
        db.each(&sql, params_from_iter(&self.parameters), visit)
    }

    fn ids_with(&self, db: &Db, wanted: impl Fn(i64) -> bool) -> Result<Vec<u32>> {
        let mut ids = Vec::new();
        self.each(db, "id, value", "", |row| {
            let (id, value): (_, Option<i64>) = (row.take()?, row.take()?);
            if value.is_some_and(&wanted) {
                ids.push(id);
            }
            Ok(())
        })?;
        Ok(ids)
    }
}

fn bitmap(mut ids: Vec<u32>) -> RoaringBitmap {
    ids.sort_unstable();
    RoaringBitmap::from_iter(ids)
}

fn glob(parts: &[String]) -> String {
    let literal = |part: &String| {
        let part = part.replace('[', "[[]");
        part.replace('*', "[*]").replace('?', "[?]")
    };
    parts.iter().map(literal).collect::<Vec<_>>().join("*")
}

/// Asks FTS5 for the texts that hold each part, if any part is long enough to have a trigram.
fn trigram_query(parts: &[String]) -> Option<String> {
    let long = parts.iter().filter(|part| part.chars().nth(2).is_some());
    let phrases: Vec<_> = long
        .map(|part| format!("\"{}\"", part.replace('"', "\"\"")))
        .collect();
    (!phrases.is_empty()).then(|| phrases.join(" "))
}

/// The records that are searched without the index.
#[derive(Clone, Copy, Debug)]
pub enum Listing {
    Pools,
    /// Those under active posts.
    Comments,
    Users,
    Snapshots,
}

impl Listing {
    pub fn ids(self, db: &Db) -> Result<RoaringBitmap> {
        let sql = match self {
            Self::Pools => &format!("SELECT id FROM pool l WHERE {}", pool::IS_SEEN),
            Self::Users => "SELECT id FROM user",
            Self::Comments => {
                "SELECT c.id FROM comment c CROSS JOIN post p ON p.id = c.post_id
                 WHERE p.state = 'active' AND is_seen(p.id)"
            }
            Self::Snapshots => {
                // The history is long and, unless someone has cut rows out, has no gaps.
                let extent = "SELECT (SELECT count(*) FROM snapshot),
                                  (SELECT coalesce(max(id), 0) FROM snapshot)";
                let (count, last): (u32, u32) =
                    db.one(extent, [], |row| Ok((row.take()?, row.take()?)))?;
                if count == last {
                    return Ok(ids_in(1..=last));
                }
                "SELECT id FROM snapshot"
            }
        };
        db.values(sql, []).map(bitmap)
    }
}
