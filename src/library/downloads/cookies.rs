//! The cookies and headers that the downloader sends. They are logins to other sites, so each
//! user has their own, which go only with their own downloads.

use crate::{
    library::{Library, privileges::signed_in},
    model::{
        Actor, Approval, Cookie, Domain, Error, Header, Privilege, Problem, Result, Subject, Time,
        UserId, excerpt,
    },
    store::{self, Db},
};

/// Of cookies, and of headers, for one user.
const MOST: usize = 10_000;
/// Of either, in bytes.
const LONGEST: usize = 8 * 1024;

/// Headers that frame a request or its answer, which the downloader must set itself.
const RESERVED: &[&str] = &[
    "accept-encoding",
    "connection",
    "content-length",
    "host",
    "range",
    "transfer-encoding",
    "upgrade",
];

/// The parts of a header to set. Those that are `None` stay as they are.
pub struct HeaderEdit {
    pub name: String,
    /// `Some(None)` deletes the header.
    pub value: Option<Option<String>>,
    pub approval: Option<Approval>,
    pub reason: Option<String>,
}

impl Library {
    /// A visitor has none.
    pub fn cookies(&self, actor: &Actor) -> Result<Vec<Cookie>> {
        self.of_actor(actor, |db, user| {
            store::download::cookies(db, user, Time::now())
        })
    }

    /// A visitor has none. Of two with one name, the later is for the narrower domain.
    pub fn headers(&self, actor: &Actor) -> Result<Vec<Header>> {
        self.of_actor(actor, store::download::headers)
    }

    fn of_actor<T>(
        &self,
        actor: &Actor,
        read: impl Fn(&Db, UserId) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        actor
            .user_id()
            .map_or(Ok(Vec::new()), |user| self.store.read(|db| read(db, user)))
    }

    /// As in a browser, a cookie that has expired deletes the one that it would replace.
    pub fn set_cookies(&self, actor: &Actor, cookies: &[Cookie]) -> Result<()> {
        self.require(actor, Privilege::UploadsCreate)?;
        let user = signed_in(actor)?;
        self.write(actor, |edit| {
            for cookie in cookies {
                check_cookie(cookie)?;
                store::download::set_cookie(edit.db, user, cookie)?;
            }
            store::download::drop_expired_cookies(edit.db, edit.now)?;
            within_limit(
                store::download::cookies(edit.db, user, edit.now)?.len(),
                "cookies",
            )
        })
    }

    /// With no domain, the headers go to every site.
    pub fn edit_headers(
        &self,
        actor: &Actor,
        domain: Option<&Domain>,
        edits: Vec<HeaderEdit>,
    ) -> Result<()> {
        self.require(actor, Privilege::UploadsCreate)?;
        let user = signed_in(actor)?;
        within_limit(edits.len(), "headers")?;
        self.write(actor, |edit| {
            let mut present = store::download::headers(edit.db, user)?;
            present.retain(|header| header.domain.as_ref() == domain);
            for change in edits {
                if change.value == Some(None) {
                    store::download::delete_header(edit.db, user, domain, &change.name)?;
                    continue;
                }
                let old = present
                    .iter()
                    .find(|it| it.name.eq_ignore_ascii_case(&change.name));
                store::download::set_header(edit.db, user, &edited(domain, old, change)?)?;
            }
            within_limit(store::download::headers(edit.db, user)?.len(), "headers")
        })
    }
}

fn edited(domain: Option<&Domain>, old: Option<&Header>, change: HeaderEdit) -> Result<Header> {
    let refuse = |fault: &str| refusal("header", &change.name, fault);
    if (&change.value, change.approval, &change.reason) == (&None, None, &None) {
        return Err(refuse("needs a value, an approval or a reason"));
    }
    let value = change.value.flatten().or(old.map(|it| it.value.clone()));
    let value = value.ok_or_else(|| refuse("is new, so it needs a value"))?;
    let reason = change.reason.or(old.map(|it| it.reason.clone()));
    let reason = reason.unwrap_or_else(|| "Set by Client API".to_owned());
    let is_token = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
    if change.name.is_empty() || !change.name.bytes().all(is_token) {
        return Err(refuse("needs a name of letters, digits and hyphens"));
    }
    if RESERVED.contains(&change.name.to_ascii_lowercase().as_str()) {
        return Err(refuse("is the downloader's own. Leave it out"));
    }
    check_text("header", &change.name, &[&value, &reason])?;
    Ok(Header {
        domain: domain.cloned(),
        approval: change
            .approval
            .or(old.map(|it| it.approval))
            .unwrap_or(Approval::Approved),
        name: change.name,
        value,
        reason,
    })
}

fn check_cookie(
    Cookie {
        name, value, path, ..
    }: &Cookie,
) -> Result<()> {
    if name.contains([';', '=']) || value.contains(';') {
        return Err(refusal(
            "cookie",
            name,
            "cannot have a `;`, nor a `=` in its name",
        ));
    }
    if !path.starts_with('/') {
        return Err(refusal("cookie", name, "needs a path that starts with `/`"));
    }
    check_text("cookie", name, &[value, path])
}

fn check_text(kind: &str, name: &str, others: &[&str]) -> Result<()> {
    let text = [name, &others.concat()].concat();
    if text.len() > LONGEST || text.contains(char::is_control) {
        let fault =
            format!("must be one line of at most {LONGEST} bytes, with no control characters");
        return Err(refusal(kind, name, &fault));
    }
    Ok(())
}

/// It never quotes the value, which may be a secret.
fn refusal(kind: &str, name: &str, fault: &str) -> Error {
    Problem::Invalid.of(
        Subject::Parameter,
        format!("The {kind} `{}` {fault}.", excerpt(name)),
    )
}

fn within_limit(count: usize, things: &str) -> Result<()> {
    if count > MOST {
        let message = format!("A user may keep at most {MOST} {things}. Delete some.");
        return Err(Problem::TooLarge.of(Subject::Request, message));
    }
    Ok(())
}
