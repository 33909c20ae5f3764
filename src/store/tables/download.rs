//! Rows of the downloader: each user's cookies and headers.

use crate::{
    model::{Cookie, Domain, Header, Result, Time, UserId},
    store::{Db, db::sql::Sql},
};

/// Those that have not expired, with longer paths first, which is the order to send them in.
pub fn cookies(db: &Db, user: UserId, now: Time) -> Result<Vec<Cookie>> {
    let sql = "SELECT domain, path, name, value, expires FROM cookie
               WHERE user_id = ? AND (expires IS NULL OR expires > ?)
               ORDER BY length(path) DESC, domain, path, name";
    db.rows(sql, (user, now), |columns| {
        Ok(Cookie {
            domain: columns.take::<String>()?.parse()?,
            path: columns.take()?,
            name: columns.take()?,
            value: columns.take()?,
            expires: columns.take()?,
        })
    })
}

pub fn set_cookie(db: &Db, user: UserId, cookie: &Cookie) -> Result<()> {
    let Cookie {
        domain,
        path,
        name,
        value,
        expires,
    } = cookie;
    db.run(
        "INSERT OR REPLACE INTO cookie VALUES (?, ?, ?, ?, ?, ?)",
        (user, domain.to_string(), path, name, value, expires),
    )
    .map(drop)
}

pub fn drop_expired_cookies(db: &Db, now: Time) -> Result<()> {
    db.run("DELETE FROM cookie WHERE expires <= ?", [now])
        .map(drop)
}

/// Those for every domain first, and those for a subdomain after those for its domain.
pub fn headers(db: &Db, user: UserId) -> Result<Vec<Header>> {
    let sql = "SELECT nullif(domain, ''), name, value, approval, reason FROM header
               WHERE user_id = ? ORDER BY length(domain), name";
    db.rows(sql, [user], |columns| {
        let domain: Option<String> = columns.take()?;
        Ok(Header {
            domain: domain.as_deref().map(str::parse).transpose()?,
            name: columns.take()?,
            value: columns.take()?,
            approval: columns.take()?,
            reason: columns.take()?,
        })
    })
}

pub fn set_header(db: &Db, user: UserId, header: &Header) -> Result<()> {
    let Header {
        domain,
        name,
        value,
        approval,
        reason,
    } = header;
    db.run(
        "INSERT OR REPLACE INTO header VALUES (?, coalesce(?, ''), ?, ?, ?, ?)",
        (
            user,
            domain.as_ref().map(Domain::to_string),
            name,
            value,
            approval,
            reason,
        ),
    )
    .map(drop)
}

pub fn delete_header(db: &Db, user: UserId, domain: Option<&Domain>, name: &str) -> Result<()> {
    db.run(
        "DELETE FROM header WHERE user_id = ? AND domain = coalesce(?, '') AND name = ?",
        (user, domain.map(Domain::to_string), name),
    )
    .map(drop)
}
