//! The lines of posts' sources, as the URLs that Hydrus clients add, remove and look up.

use std::collections::BTreeSet;

use percent_encoding::percent_decode_str;
use url::{Position, Url};

use crate::{
    library::Library,
    model::{
        Actor, FileRef, Post, PostState, Privilege, Problem, Result, Subject, excerpt,
        without_passwords,
    },
    store,
};

impl Library {
    /// The posts that have a URL, in any state. With `check_files`, an active one whose file is
    /// missing or offline counts as merely known, so that a client fetches it again.
    pub fn posts_at_url(&self, actor: &Actor, url: &Url, check_files: bool) -> Result<Vec<Post>> {
        self.require(actor, Privilege::PostsList)?;
        self.read(actor, |db| {
            let mut ids = BTreeSet::new();
            for line in spellings(url) {
                ids.extend(store::post::with_source(db, &line)?);
            }
            let mut posts = store::post::many(db, &Vec::from_iter(ids))?;
            for post in posts.iter_mut().filter(|_| check_files) {
                let is_there = |content| self.locate(db, content).is_ok();
                if post.state == PostState::Active && !post.content.as_ref().is_some_and(is_there) {
                    post.state = PostState::Known;
                }
            }
            Ok(posts)
        })
    }

    /// A URL that is in both lists is removed.
    pub fn edit_urls(
        &self,
        actor: &Actor,
        files: &[FileRef],
        add: &[String],
        remove: &[String],
    ) -> Result<()> {
        self.require(actor, Privilege::PostsEditSource)?;
        let is_line = |url: &&String| !url.trim().is_empty() && !url.contains(char::is_control);
        if let Some(url) = add.iter().find(|url| !is_line(url)) {
            let message = format!("`{}` cannot be a URL. Give one line of text.", excerpt(url));
            return Err(Problem::Invalid.of(Subject::Parameter, message));
        }
        self.write(actor, |edit| {
            for post in edit.find_or_insert_all(files)? {
                edit.change_post(post, |edit, post| {
                    edit.add_sources(post, add)?;
                    let mut lines = store::post::sources(edit.db, post.id)?;
                    lines.retain(|line| remove.iter().all(|it| without_passwords(it) != *line));
                    store::post::set_sources(edit.db, post.id, &lines)
                })?;
            }
            Ok(())
        })
    }
}

/// The ways in which a source may have been written that mean the same page: either scheme, with
/// or without `www.` and a final slash, encoded or not. One with its fragment counts too.
fn spellings(url: &Url) -> BTreeSet<String> {
    let host = &url[Position::BeforeHost..Position::BeforePath];
    let host = host.strip_prefix("www.").unwrap_or(host);
    let rest = url[Position::BeforePath..Position::AfterQuery].trim_end_matches('/');
    let schemes = match url.scheme() {
        "http" | "https" => vec!["http", "https"],
        other => vec![other],
    };
    let mut lines = BTreeSet::from([without_passwords(url.as_str()).into_owned()]);
    for scheme in schemes {
        for (www, slash) in [("", ""), ("", "/"), ("www.", ""), ("www.", "/")] {
            let line = format!("{scheme}://{www}{host}{rest}{slash}");
            lines.insert(percent_decode_str(&line).decode_utf8_lossy().into_owned());
            lines.insert(line);
        }
    }
    lines
}
