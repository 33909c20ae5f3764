//! The routes that import what a browser sends, by the rules of a folder import.

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::replies::Card;
use crate::{
    http::{call::Call, json},
    import::upload,
    library::{self, CARD, Known, Part},
    model::{Labels, Privilege, Problem, Result, Safety, Sha256, Subject, excerpt},
    sidecar::is_named_as_sidecar,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Dropped {
    /// Such as `holiday/a.jpg`. They are only names: no file is read.
    paths: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct PlannedUpload {
    path: String,
    sidecars: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Plan {
    results: Vec<PlannedUpload>,
    /// Those of the results that are named like sidecars, but describe none of the other files.
    unpaired: Vec<String>,
}

pub fn plan(call: &Call, dropped: Dropped) -> Result<Plan> {
    call.library().require_upload(&call.actor, false)?;
    let files = upload::plan(&dropped.paths).into_iter();
    let planned = files.map(|(path, sidecars)| PlannedUpload {
        path: path.to_owned(),
        sidecars: sidecars.into_iter().map(str::to_owned).collect(),
    });
    let results = Vec::from_iter(planned);
    let paths = results.iter().map(|it| it.path.clone());
    let unpaired = paths.filter(|path| is_named_as_sidecar(path)).collect();
    Ok(Plan { results, unpaired })
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Upload {
    /// From `POST /api/uploads`.
    content_token: String,
    path: String,
    #[serde(default)]
    sidecars: Vec<Sidecar>,
    #[serde(default)]
    tags: Vec<String>,
    /// Whether the folders in `path` become tags.
    #[serde(default)]
    folder_tags: bool,
    /// It wins over a sidecar's.
    safety: Option<Safety>,
    source: Option<String>,
    #[serde(default)]
    anonymous: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Sidecar {
    path: String,
    base64: String,
}

impl Sidecar {
    fn bytes(&self) -> Result<Vec<u8>> {
        BASE64_STANDARD.decode(&self.base64).map_err(|_| {
            let path = excerpt(&self.path);
            let message = format!("The sidecar `{path}` is not in Base64. Encode it as that.");
            Problem::Invalid.of(Subject::Request, message)
        })
    }
}

#[derive(Serialize, ToSchema)]
pub struct Uploaded {
    post: Card,
    /// False if the library had the file, whose post then gained the tags.
    created: bool,
    /// What could not be used, and why.
    warnings: Vec<String>,
}

pub fn add(call: &Call, request: Upload) -> Result<Uploaded> {
    let (library, actor) = (call.library(), &call.actor);
    library.require_upload(actor, request.anonymous)?;
    let contents = request.sidecars.iter().map(Sidecar::bytes);
    let contents = contents.collect::<Result<Vec<_>>>()?;
    let paths = request.sidecars.iter().map(|it| it.path.as_str());
    let sidecars: Vec<_> = paths.zip(contents.iter().map(Vec::as_slice)).collect();
    let labels = Labels {
        tags: request.tags,
        from_folders: request.folder_tags,
        ..Labels::default()
    };
    let file = library.upload(actor, &request.content_token)?;
    let (mut incoming, mut warnings) =
        upload::prepare(library, file, &request.path, &sidecars, &labels)?;
    let lines = request.source.iter().flat_map(|source| source.lines());
    incoming.labels.sources = lines.filter(|it| !it.is_empty()).map(Into::into).collect();
    incoming.labels.safety = request.safety;
    incoming
        .annotations
        .safety
        .take_if(|_| request.safety.is_some());
    let imported = library.import_upload(actor, incoming, request.anonymous)?;
    warnings.extend(imported.left_out.iter().map(ToString::to_string));
    Ok(Uploaded {
        post: Card::new(library, &library.post(actor, imported.post, CARD)?),
        created: imported.outcome.is_new_post(),
        warnings,
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Offer {
    /// In hexadecimal.
    sha256: String,
}

#[derive(Serialize, ToSchema)]
pub struct Offered {
    /// The post that has these bytes.
    post: Option<Card>,
    /// Whether they were deleted from the library.
    deleted: bool,
    #[serde(flatten)]
    arrival: Arrival,
}

#[derive(Serialize, ToSchema)]
pub struct Arrival {
    /// How many bytes have arrived. The next part begins there.
    received: u64,
    /// Once all have: the `contentToken`.
    token: Option<String>,
}

impl From<library::Arrival> for Arrival {
    fn from(library::Arrival { received, token }: library::Arrival) -> Self {
        Self { received, token }
    }
}

pub fn offer(call: &Call, offer: Offer) -> Result<Offered> {
    let (library, sha256) = (call.library(), parse_hash(&offer.sha256)?);
    let known = library.known_upload(&call.actor, &sha256)?;
    Ok(Offered {
        deleted: matches!(known, Known::Deleted),
        post: match known {
            Known::Post(details) => Some(Card::new(library, &details)),
            _ => None,
        },
        arrival: library.arrival(&call.actor, &sha256)?.into(),
    })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PartOfFile {
    /// Of the whole file, as is `size`.
    sha256: String,
    size: u64,
    offset: u64,
}

pub fn part(
    call: &Call,
    PartOfFile {
        sha256,
        size,
        offset,
    }: PartOfFile,
) -> Result<Arrival> {
    let (library, sha256) = (call.library(), parse_hash(&sha256)?);
    library.require(&call.actor, Privilege::UploadsCreate)?;
    let bytes = json::required(call.part("content"), "content")?;
    let part = Part {
        sha256,
        size,
        offset,
        bytes,
    };
    library.receive_part(&call.actor, &part).map(Arrival::from)
}

fn parse_hash(text: &str) -> Result<Sha256> {
    hex::FromHex::from_hex(text).map_err(|_| {
        let message = format!(
            "`{}` is not a SHA-256. Give 64 hexadecimal digits.",
            excerpt(text)
        );
        Problem::Invalid.of(Subject::Request, message)
    })
}
