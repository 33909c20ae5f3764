//! The three ways in which a request brings a file, and temporary uploads.

use serde::Serialize;

use super::{call::Call, reply::Reply};
use crate::{
    download,
    library::Staged,
    model::{Problem, Result, Subject},
};

impl Call {
    /// The file `name`: a part of the form, or the upload `{name}Token`, or `{name}Url`.
    pub fn file(&mut self, name: &str) -> Result<Option<Staged>> {
        if let Some(part) = self.take_part(name) {
            return Ok(Some(part));
        }
        let given = |suffix| {
            self.text(&format!("{name}{suffix}"))
                .filter(|text| !text.is_empty())
        };
        match (given("Token"), given("Url")) {
            (Some(token), _) => self.library().upload(&self.actor, token).map(Some),
            (None, Some(url)) => download::download(self.library(), &self.actor, url).map(Some),
            (None, None) => Ok(None),
        }
    }

    pub fn content(&mut self) -> Result<Staged> {
        self.file("content")?.ok_or_else(|| {
            let message =
                "The request lacks its file. Send `content`, `contentToken` or `contentUrl`.";
            Problem::Missing.of(Subject::Content, message)
        })
    }
}

#[derive(Serialize)]
struct Created {
    token: String,
}

pub fn create(call: &mut Call) -> Result<Reply> {
    let file = call.content()?;
    let token = call.library().keep_upload(&call.actor, file)?;
    Reply::json(&Created { token })
}
