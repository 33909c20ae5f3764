//! The optional settings in `config.toml`.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use ipnet::IpNet;
use serde::Deserialize;
use url::Url;

use crate::model::{Error, Privilege, Problem, Rank, Result, Subject};

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    /// The site's name, as clients show it.
    pub name: String,
    /// The address at which users reach the site, for links in mail.
    pub url: Option<Url>,
    pub contact_email: Option<String>,
    /// The rank of a new user.
    pub default_rank: Rank,
    /// How long the trash keeps things. 0 is for ever.
    pub trash_days: u32,
    pub webhooks: Vec<Url>,
    /// The lowest rank that has each privilege, where that is not the default.
    pub privileges: BTreeMap<Privilege, Rank>,
    pub limits: Limits,
    pub downloader: Downloader,
    pub hydrus: Hydrus,
    pub smtp: Option<Smtp>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            name: "pocketbooru".to_owned(),
            url: None,
            contact_email: None,
            default_rank: Rank::Regular,
            trash_days: 30,
            webhooks: Vec::new(),
            privileges: BTreeMap::new(),
            limits: Limits::default(),
            downloader: Downloader::default(),
            hydrus: Hydrus::default(),
            smtp: None,
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    /// The largest upload or download.
    pub upload_mb: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            upload_mb: 32 << 10,
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Downloader {
    /// Networks that may be fetched from although they are not public.
    pub allow: Vec<IpNet>,
    /// The longest that one download may take.
    pub timeout_seconds: u32,
}

impl Default for Downloader {
    fn default() -> Self {
        Self {
            allow: Vec::new(),
            timeout_seconds: 1800,
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hydrus {
    /// Folders whose files any key that may import can name by their paths.
    pub import_folders: Vec<PathBuf>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Smtp {
    pub host: String,
    /// By default, the usual one for `security`.
    pub port: Option<u16>,
    #[serde(default)]
    pub security: SmtpSecurity,
    pub user: Option<String>,
    pub password: Option<String>,
    pub from: String,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SmtpSecurity {
    #[default]
    Starttls,
    Tls,
    None,
}

impl Config {
    pub(super) fn load(root: &Path) -> Result<Self> {
        let path = root.join("config.toml");
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            // If the folder itself is at fault, opening the store says so better.
            Err(error) if error.kind() == io::ErrorKind::NotFound || !path.exists() => {
                return Ok(Self::default());
            }
            Err(error) => return Err(Error::io("read", &path, &error)),
        };
        Self::parse(&bytes).map_err(|reason| {
            let message = format!("{} needs mending: {reason}", path.display());
            Problem::Invalid.of(Subject::Library, message)
        })
    }

    fn parse(bytes: &[u8]) -> Result<Self, String> {
        // Windows editors write a byte-order mark, and some of them UTF-16.
        let (text, _, malformed) = encoding_rs::UTF_8.decode(bytes);
        if malformed {
            return Err("it is not UTF-8. Save it in that encoding.".to_owned());
        }
        let config: Self = toml::from_str(&text).map_err(|error| {
            // The error's own text would quote the line, which may hold a password.
            let start = error.span().map_or(0, |span| span.start);
            let line = text
                .bytes()
                .take(start)
                .filter(|&byte| byte == b'\n')
                .count()
                + 1;
            format!("line {line}: {}", error.message())
        })?;
        if config
            .hydrus
            .import_folders
            .iter()
            .any(|it| it.is_relative())
        {
            return Err("`hydrus.import_folders` must be full paths.".to_owned());
        }
        if !config.default_rank.is_for_users() {
            return Err("`default_rank` must be from restricted to administrator.".to_owned());
        }
        Ok(config)
    }
}
