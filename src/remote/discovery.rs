//! Working out which API a server has, and signing in to it.

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, de::IgnoredAny};
use url::Url;

use super::{
    booru::Booru,
    connection::{Connection, persist},
    wire,
};
use crate::model::{Error, Problem, Result, Subject};

const KEY_HEADER: &str = "Hydrus-Client-API-Access-Key";

/// Who to be on the other server.
pub enum Login {
    /// The secret is a password or a token.
    User {
        name: String,
        secret: String,
    },
    HydrusKey(String),
}

/// The APIs at an address. Only another pocketbooru has both.
pub struct Offer {
    booru: Option<Booru>,
    hydrus: Option<Connection>,
}

pub enum Server {
    Booru(Box<Booru>),
    Hydrus(Connection),
}

#[derive(Deserialize)]
struct HydrusVersion {
    #[serde(rename = "hydrus_version")]
    _number: u32,
}

/// A site's or an API's address, with a final slash.
pub fn parse_address(text: &str) -> Result<Url, &'static str> {
    let url = Url::parse(&format!("{}/", text.trim_end_matches('/'))).ok();
    let url = url.filter(|url| matches!(url.scheme(), "http" | "https") && url.query().is_none());
    let url = url.ok_or("give the site's address, such as https://booru.example.com")?;
    if !url.username().is_empty() || url.password().is_some() {
        return Err("leave the credentials out of the address: they are asked for");
    }
    Ok(url)
}

impl Offer {
    pub fn at(address: &Url) -> Result<Self> {
        let site = Connection::new(address.clone());
        let api = Connection::new(site.url(&["api", ""], &[]));
        let mut booru = None;
        for connection in [api, site.clone()] {
            if let Some(info) = probe::<wire::Info>(&connection, "info")? {
                booru = Some(Booru::new(connection, info));
                break;
            }
        }
        let hydrus = probe::<HydrusVersion>(&site, "api_version")?.map(|_| site);
        if booru.is_none() && hydrus.is_none() {
            let message = format!(
                "There is no szurubooru, oxibooru or Hydrus API at {address}. \
                 Give the address of the site's front page, or of Hydrus's Client API."
            );
            return Err(Problem::NotFound.of(Subject::Download, message));
        }
        Ok(Self { booru, hydrus })
    }

    pub fn has_booru(&self) -> bool {
        self.booru.is_some()
    }

    /// Whether a visitor may list the posts.
    pub fn is_public(&self) -> Result<bool> {
        let Some(booru) = &self.booru else {
            return Ok(false);
        };
        match booru.total("posts") {
            Err(error) if error.problem == Problem::Denied => Ok(false),
            other => other.map(|_| true),
        }
    }

    /// A Hydrus key chooses that API, and anything else the booru's.
    pub fn enter(self, login: Option<Login>) -> Result<Server> {
        let wrong = |message| Err(Problem::Invalid.of(Subject::Token, message));
        match (login, self.booru, self.hydrus) {
            (Some(Login::HydrusKey(key)), _, Some(hydrus)) => {
                let signed = hydrus.signed(KEY_HEADER, key);
                persist(|| signed.get::<IgnoredAny>(&["verify_access_key"], &[]))
                    .map_err(refused)?;
                Ok(Server::Hydrus(signed))
            }
            (Some(Login::HydrusKey(_)), ..) => {
                wrong("That is a booru, which needs a user's name and a password or token.")
            }
            (_, None, _) => {
                wrong("That is Hydrus, which needs an access key of 64 hexadecimal digits.")
            }
            (None, Some(booru), _) => Ok(Server::Booru(Box::new(booru))),
            (Some(Login::User { name, secret }), Some(mut booru), _) => {
                sign_in(&mut booru, &name, &secret).map_err(refused)?;
                Ok(Server::Booru(Box::new(booru)))
            }
        }
    }
}

/// A user's connection to another pocketbooru's site. `login` is called once that has answered.
pub fn sign_in_to_site(address: &Url, login: impl FnOnce() -> Result<Login>) -> Result<Connection> {
    let offer = Offer::at(address)?;
    if offer.has_booru()
        && let Server::Booru(booru) = offer.enter(Some(login()?))?
    {
        return Ok(booru.api.at_site());
    }
    let message = "That takes another pocketbooru, with a user's name and token. \
        A Hydrus key will not do.";
    Err(Problem::Unsupported.of(Subject::Token, message))
}

/// The answer of a route that needs no credentials, or `None` if the server lacks the route.
fn probe<T: serde::de::DeserializeOwned>(
    connection: &Connection,
    route: &str,
) -> Result<Option<T>> {
    match persist(|| connection.get(&[route], &[])) {
        Err(error) if error.problem == Problem::Unavailable => Err(error),
        other => Ok(other.ok()),
    }
}

/// A secret in the shape of a token is tried as one first.
fn sign_in(booru: &mut Booru, name: &str, secret: &str) -> Result<()> {
    let encoded = BASE64_STANDARD.encode(format!("{name}:{secret}"));
    let attempt = |scheme| {
        let signed = booru
            .api
            .signed("Authorization", format!("{scheme} {encoded}"));
        let user: wire::User = persist(|| signed.get(&["user", name], &[]))?;
        Ok((signed, user.name))
    };
    let is_token = secret.split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    let (api, name) = if is_token {
        attempt("Token").or_else(|_: Error| attempt("Basic"))?
    } else {
        attempt("Basic")?
    };
    (booru.api, booru.user) = (api, Some(name));
    Ok(())
}

fn refused(error: Error) -> Error {
    Error {
        message: format!("Signing in failed. {}", error.message),
        ..error
    }
}
