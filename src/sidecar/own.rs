//! The JSON sidecar that `export` writes, which keeps every name exactly.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Parsed;
use crate::model::{
    Annotations, CategoryKind, CategoryName, DateSource, Extra, FileName, ForeignTag, NamedNote,
    Note, PoolPlace, Result, Safety, Taken, Time, Turn,
};

/// Later versions may add fields, which this one passes over.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct OwnSidecar {
    /// Marks the format, and gives its version.
    pocketbooru: u32,
    tags: Vec<OwnTag>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    implications: Vec<OwnImplication>,
    safety: Option<Safety>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    private: bool,
    sources: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    taken: Option<String>,
    /// The same as a person gave it, which may be just a year.
    #[serde(skip_serializing_if = "Option::is_none")]
    corrected_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    turn: Option<Turn>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orientation: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stars: Option<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    named_notes: Vec<NamedNote>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pools: Vec<OwnPool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    file_names: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    frame_times: Vec<u32>,
    /// The BLAKE3 hash of each other sidecar that an export wrote, by its ending. The first release
    /// wrote none.
    pub sidecars: Option<BTreeMap<String, String>>,
    /// The BLAKE3 hash of the file, by which a later export knows it without reading it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blake3: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
struct OwnTag {
    name: String,
    /// None for the default category.
    #[serde(skip_serializing_if = "Option::is_none")]
    category: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
struct OwnImplication {
    tag: OwnTag,
    implies: OwnTag,
}

#[derive(Debug, Serialize, Deserialize)]
struct OwnPool {
    name: String,
    category: Option<String>,
    position: Option<u32>,
}

impl From<Annotations> for OwnSidecar {
    fn from(annotations: Annotations) -> Self {
        let implication = |(tag, implied): (ForeignTag, ForeignTag)| OwnImplication {
            tag: tag.into(),
            implies: implied.into(),
        };
        let pool = |place: PoolPlace| OwnPool {
            name: place.name.to_string(),
            category: place.category.map(|category| category.to_string()),
            position: place.position,
        };
        Self {
            pocketbooru: 1,
            stars: annotations.stars(),
            tags: annotations.tags.into_iter().map(OwnTag::from).collect(),
            implications: annotations
                .implications
                .into_iter()
                .map(implication)
                .collect(),
            safety: annotations.safety,
            private: annotations.is_private,
            sources: annotations.sources,
            description: annotations.description,
            taken: annotations.taken.first().map(|it| format!("{it:.6}")),
            corrected_date: annotations.taken.first().and_then(|it| it.as_correction()),
            turn: annotations.turn,
            orientation: annotations.orientation,
            notes: annotations.notes,
            named_notes: annotations.named_notes,
            frame_times: annotations.frame_times,
            pools: annotations.pools.into_iter().map(pool).collect(),
            file_names: annotations
                .file_names
                .iter()
                .map(ToString::to_string)
                .collect(),
            sidecars: None,
            blake3: None,
        }
    }
}

impl From<ForeignTag> for OwnTag {
    fn from(tag: ForeignTag) -> Self {
        match tag {
            ForeignTag::Text(name) => Self {
                name,
                category: None,
            },
            ForeignTag::Exact { name, category } => Self {
                name: name.to_string(),
                category: category.map(|category| category.to_string()),
            },
        }
    }
}

pub fn is_own(json: &Value) -> bool {
    json.get("pocketbooru").is_some()
}

pub fn read(json: Value) -> Parsed {
    let damaged = |why: String| format!("is a damaged export: {}", why.trim_end_matches('.'));
    let own = OwnSidecar::deserialize(json).map_err(|why| damaged(why.to_string()))?;
    own.annotations().map_err(|why| damaged(why.to_string()))
}

impl OwnSidecar {
    /// `None` unless an export wrote these bytes.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        serde_json::from_slice(bytes)
            .ok()
            .filter(|it: &Self| it.pocketbooru > 0)
    }

    pub fn annotations(self) -> Result<Annotations> {
        self.notes.iter().try_for_each(Note::validate)?;
        let taken = |text: String| -> Result<Taken> {
            let instant = Taken::without_zone(text.parse::<Time>()?, DateSource::Sidecar);
            let taken = Taken::parse(&text, DateSource::Sidecar).unwrap_or(instant);
            let corrected = self.corrected_date.as_deref().and_then(Taken::corrected);
            // If `taken` has been edited, that counts.
            Ok(corrected
                .filter(|it| it.instant == taken.instant)
                .unwrap_or(taken))
        };
        let implication = |link: &OwnImplication| Ok((link.tag.exact()?, link.implies.exact()?));
        let pool = |pool: &OwnPool| {
            Ok(PoolPlace {
                name: pool.name.parse()?,
                category: category(pool.category.as_deref(), CategoryKind::Pool)?,
                position: pool.position,
            })
        };
        Ok(Annotations {
            tags: self.tags.iter().map(OwnTag::exact).collect::<Result<_>>()?,
            implications: self
                .implications
                .iter()
                .map(implication)
                .collect::<Result<_>>()?,
            safety: self.safety,
            is_private: self.private,
            sources: self.sources,
            description: self.description,
            notes: self.notes,
            named_notes: self.named_notes,
            taken: self.taken.into_iter().map(taken).collect::<Result<_>>()?,
            pools: self.pools.iter().map(pool).collect::<Result<_>>()?,
            turn: self.turn,
            orientation: self.orientation,
            extras: Vec::from_iter(
                self.stars
                    .filter(|it| (1..=5).contains(it))
                    .map(Extra::Stars),
            ),
            frame_times: self.frame_times,
            file_names: self
                .file_names
                .iter()
                .filter_map(|it| FileName::from_path(it))
                .collect(),
            ..Annotations::default()
        })
    }
}

impl OwnTag {
    fn exact(&self) -> Result<ForeignTag> {
        Ok(ForeignTag::Exact {
            name: self.name.parse()?,
            category: category(self.category.as_deref(), CategoryKind::Tag)?,
        })
    }
}

fn category(name: Option<&str>, kind: CategoryKind) -> Result<Option<CategoryName>> {
    name.map(|name| CategoryName::parse(name, kind)).transpose()
}
