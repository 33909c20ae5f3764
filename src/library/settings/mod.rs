//! The optional settings in `config.toml`, and in the environment, which wins.

pub mod environment;

use std::{
    collections::BTreeMap,
    env, fs, io,
    net::IpAddr,
    path::{Path, PathBuf},
};

use ipnet::IpNet;
use serde::{Deserialize, Deserializer, de};
use url::Url;

use crate::{
    model::{Error, GallerySite, Privilege, Problem, Rank, Result, Subject, excerpt},
    store::Store,
};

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
    /// How many daily copies of the database a server keeps.
    pub database_copies: u16,
    /// Whether the data folder is on a network file system that cannot be told from a local one.
    pub network_file_system: bool,
    /// The reverse proxies that are believed when they say whom they speak for.
    #[serde(deserialize_with = "networks")]
    pub trusted_proxies: Vec<IpNet>,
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
            database_copies: 3,
            network_file_system: false,
            trusted_proxies: Vec::new(),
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
    /// The room for converted videos, display copies and screen copies.
    pub cache_mb: u32,
}

impl Limits {
    pub fn upload_bytes(&self) -> u64 {
        u64::from(self.upload_mb) << 20
    }

    pub fn cache_bytes(&self) -> u64 {
        u64::from(self.cache_mb) << 20
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            upload_mb: 32 << 10,
            cache_mb: 10 << 10,
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Downloader {
    /// Networks that may be fetched from although they are not public.
    #[serde(deserialize_with = "networks")]
    pub allow: Vec<IpNet>,
    /// The longest that one download may take.
    pub timeout_seconds: u32,
    /// Sites that gallery-dl can read once it is told their software.
    pub galleries: Vec<GallerySite>,
}

impl Default for Downloader {
    fn default() -> Self {
        Self {
            allow: Vec::new(),
            timeout_seconds: 1800,
            galleries: Vec::new(),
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
    #[serde(default, deserialize_with = "secret")]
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

/// Text that an error must not quote.
fn secret<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let unquoted = |_| de::Error::custom("a password must be text in quotes");
    String::deserialize(deserializer)
        .map(Some)
        .map_err(unquoted)
}

/// Networks such as `10.0.0.0/8`, or single addresses.
fn networks<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<IpNet>, D::Error> {
    let parse = |text: &String| {
        let network = text
            .parse()
            .or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
        network.map_err(|_| {
            let text = excerpt(text);
            de::Error::custom(format!(
                "`{text}` is no address, nor a network like 10.0.0.0/8"
            ))
        })
    };
    Vec::deserialize(deserializer)?.iter().map(parse).collect()
}

impl Config {
    pub(in crate::library) fn load(root: &Path) -> Result<Self> {
        let path = root.join(Store::SETTINGS);
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            // If the folder itself is at fault, opening the store says so better.
            Err(error) if error.kind() == io::ErrorKind::NotFound || !path.exists() => Vec::new(),
            Err(error) => return Err(Error::io("read", &path, &error)),
        };
        let faulty = |source: &dyn std::fmt::Display, reason: String| {
            let message = format!("{source} needs mending: {reason}");
            Problem::Invalid.of(Subject::Library, message)
        };
        let in_file = |reason| faulty(&path.display(), reason);
        let mut settings: toml::Table = parse(&bytes).map_err(in_file)?;
        let overlaid = environment::overlay(&mut settings, |name| env::var(name).ok())
            .map_err(|reason| faulty(&"The environment", reason))?;
        let config: Self = if overlaid.is_empty() {
            parse(&bytes).map_err(in_file)?
        } else {
            serde_path_to_error::deserialize(settings).map_err(|error| {
                let (place, reason) = (error.path().to_string(), error.inner().message());
                match overlaid.iter().find(|&key| place.starts_with(key)) {
                    Some(key) => faulty(&environment::variable(key), reason.to_owned()),
                    None => in_file(format!("`{place}`: {reason}")),
                }
            })?
        };
        config
            .validated()
            .map_err(|reason| faulty(&"A setting", reason))
    }

    fn validated(self) -> Result<Self, String> {
        if self.hydrus.import_folders.iter().any(|it| it.is_relative()) {
            return Err("`hydrus.import_folders` must be full paths.".to_owned());
        }
        if !self.default_rank.is_for_users() {
            return Err("`default_rank` must be from restricted to administrator.".to_owned());
        }
        Ok(self)
    }
}

fn parse<T: de::DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    // Windows editors write a byte-order mark, and some of them UTF-16.
    let (text, _, malformed) = encoding_rs::UTF_8.decode(bytes);
    if malformed {
        return Err("it is not UTF-8. Save it in that encoding.".to_owned());
    }
    toml::from_str(&text).map_err(|error| {
        // The error's own text would quote the line, which may hold a password.
        let before = text.bytes().take(error.span().map_or(0, |span| span.start));
        let line = before.filter(|&byte| byte == b'\n').count() + 1;
        format!("line {line}: {}", error.message())
    })
}
