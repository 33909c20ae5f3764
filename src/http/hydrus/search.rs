//! The route that searches for files, and the parameters of a search.

use serde::{Deserialize, Serialize, Serializer};

use super::{call::Call, common::FileDomain, reply::Reply};
use crate::{
    library::{FileQuery, FileSort, Term},
    model::{PostId, Problem, Result, Service, Sha256, Subject},
};

/// A hash in a reply.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Digits(pub Sha256);

impl Serialize for Digits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&hex::encode(self.0))
    }
}

impl Call {
    /// Takes `tags` and `tag_service_key`, each with a suffix.
    pub fn file_query(&mut self, domain: &FileDomain, suffix: &str) -> Result<FileQuery> {
        let tag_domain = self.tag_domain(&format!("tag_service_key{suffix}"))?;
        // A search for pairs has its suffixes, and Hydrus does not refuse that one.
        if suffix.is_empty()
            && tag_domain == Service::AllKnownTags
            && domain.current.contains(&Service::AllKnownFiles)
        {
            let message = "\"all known files\" cannot be searched in \"all known tags\". \
                Give the key of \"my tags\" as `tag_service_key`.";
            return Err(Problem::Invalid.of(Subject::Parameter, message));
        }
        let terms = self
            .parameters
            .take_one::<Vec<Term>>(&format!("tags{suffix}"))?;
        let terms = terms.into_iter().flatten().filter_map(Term::without_blanks);
        Ok(FileQuery {
            terms: terms.collect(),
            states: domain.states(),
            sees_tags: true,
        })
    }

    pub fn digits(&self, posts: &[PostId]) -> Result<Vec<Digits>> {
        Ok(self
            .library()
            .hashes_of(posts)?
            .into_iter()
            .map(Digits)
            .collect())
    }
}

#[derive(Deserialize)]
struct Options {
    include_current_tags: Option<bool>,
    /// No tag is ever pending, so both answers find the same.
    #[serde(rename = "include_pending_tags")]
    _include_pending_tags: Option<bool>,
    file_sort_type: Option<FileSort>,
    file_sort_asc: Option<bool>,
    return_file_ids: Option<bool>,
    return_hashes: Option<bool>,
}

#[derive(Serialize)]
struct Found {
    #[serde(skip_serializing_if = "Option::is_none")]
    hashes: Option<Vec<Digits>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file_ids: Option<Vec<PostId>>,
}

pub fn files(call: &mut Call) -> Result<Reply> {
    let domain = call.file_domain()?;
    let mut query = call.file_query(&domain, "")?;
    let options: Options = call.input()?;
    query.sees_tags = options.include_current_tags != Some(false);
    let sort = options.file_sort_type.unwrap_or(FileSort::Imported);
    let ascending = options.file_sort_asc != Some(false);
    let posts = call
        .library()
        .search_files(&call.actor, call.key()?, &query, sort, ascending)?;
    let hashes = (options.return_hashes == Some(true)).then(|| call.digits(&posts));
    call.reply(&Found {
        hashes: hashes.transpose()?,
        file_ids: (options.return_file_ids != Some(false)).then_some(posts),
    })
}
