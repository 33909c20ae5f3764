//! Queued downloads, and the cookies and headers that go with a user's requests to other sites.

use std::{borrow::Cow, fmt, str::FromStr, sync::LazyLock};

use regex::Regex;
use serde::{Deserialize, Serialize};
use url::{Host, Url};

use super::{
    Error, Problem, Result, Safety, SavedSearchId, Spelling, Subject, Time, excerpt, keywords,
};

/// A URL that waits to be fetched.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Download {
    pub url: String,
    pub tags: Vec<Spelling>,
    /// The saved search on which its post is put.
    pub destination: Option<SavedSearchId>,
    #[serde(default, skip_serializing_if = "LinkLabels::is_empty")]
    pub labels: LinkLabels,
}

/// What a person in the web client says of every file behind a link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LinkLabels {
    /// As they were typed.
    pub tags: Vec<String>,
    pub safety: Option<Safety>,
    pub anonymous: bool,
}

impl LinkLabels {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// A site that gallery-dl does not know, with the software that it runs, in gallery-dl's notation.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct GallerySite {
    pub software: String,
    pub root: Url,
}

impl TryFrom<String> for GallerySite {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let site = text.split_once(':').and_then(|(software, root)| {
            let root = Url::parse(root).ok().filter(Url::has_host)?;
            let software = software.to_owned();
            Some(Self { software, root })
        });
        site.ok_or_else(|| format!("`{text}` is not like `Danbooru:https://booru.example.org`"))
    }
}

/// A host's name or address, as a URL has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain(String);

impl FromStr for Domain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let domain = Some(Self::of_host(text)?).filter(|it| !it.may_be_top_level());
        domain.ok_or_else(|| no_domain(text))
    }
}

fn no_domain(text: &str) -> Error {
    let message = format!(
        "`{}` is not a domain. Write it like example.com, with no scheme, port or path.",
        excerpt(text)
    );
    Problem::Invalid.of(Subject::Parameter, message)
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl Domain {
    /// It also takes a name without a dot, as machines at home have.
    pub fn of_host(text: &str) -> Result<Self> {
        let host = Host::parse(text.trim().trim_matches('.')).map_err(|_| no_domain(text))?;
        Ok(Self(host.to_string()))
    }

    /// Such as `com`, whose subdomains are strangers to each other.
    fn may_be_top_level(&self) -> bool {
        !self.0.contains(['.', ':']) && self.0 != "localhost"
    }

    /// Whether `host` is this domain or one below it.
    pub fn covers(&self, host: &str) -> bool {
        let front = host.strip_suffix(&self.0);
        front.is_some_and(|front| front.is_empty() || front.ends_with('.'))
    }

    /// The domain that its owner is likely to have registered: `example.co.uk` for
    /// `img.example.co.uk`. It is a guess, so it never decides what is sent.
    pub fn site(&self) -> Self {
        let labels: Vec<_> = self.0.split('.').collect();
        let kept = match labels[..] {
            _ if !matches!(Host::parse(&self.0), Ok(Host::Domain(_))) => labels.len(),
            [
                ..,
                _,
                "ac" | "co" | "com" | "ne" | "net" | "or" | "org",
                top,
            ] if top.len() == 2 => 3,
            _ => labels.len().min(2),
        };
        Self(labels[labels.len() - kept..].join("."))
    }
}

/// Where a cookie is sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CookieDomain {
    pub domain: Domain,
    /// Written as a dot in front.
    pub with_subdomains: bool,
}

impl FromStr for CookieDomain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let domain = Domain::of_host(text)?;
        Ok(Self {
            with_subdomains: text.starts_with('.') && !domain.may_be_top_level(),
            domain,
        })
    }
}

impl fmt::Display for CookieDomain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.with_subdomains { "." } else { "" };
        write!(f, "{dot}{}", self.domain)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cookie {
    pub domain: CookieDomain,
    pub path: String,
    pub name: String,
    pub value: String,
    pub expires: Option<Time>,
}

impl Cookie {
    /// Whether a browser would send it there.
    pub fn goes_to(&self, url: &Url) -> bool {
        let (
            host,
            CookieDomain {
                domain,
                with_subdomains,
            },
        ) = (url.host_str().unwrap_or_default(), &self.domain);
        let below = url.path().strip_prefix(&self.path);
        (host == domain.0 || *with_subdomains && domain.covers(host))
            && below.is_some_and(|rest| {
                rest.is_empty() || rest.starts_with('/') || self.path.ends_with('/')
            })
    }
}

keywords! {
    pub enum Approval("an approval", Subject::Parameter) {
        Approved = "approved",
        Pending = "pending",
        Denied = "denied",
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// It goes to this domain and those below it. `None` is every domain.
    pub domain: Option<Domain>,
    pub name: String,
    pub value: String,
    /// Only an approved one is sent.
    pub approval: Approval,
    pub reason: String,
}

impl Header {
    /// What a queued download calls itself unless it is told otherwise, as Hydrus documents it.
    pub fn usual_agent() -> Self {
        Self {
            domain: None,
            name: "User-Agent".to_owned(),
            value: "Mozilla/5.0 (compatible; Hydrus Client)".to_owned(),
            approval: Approval::Approved,
            reason: "The default".to_owned(),
        }
    }
}

/// A URL or a message without the user and password of any URL in it, which others must not read.
pub fn without_credentials(text: &str) -> Cow<'_, str> {
    static CREDENTIALS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"://[^/?#\s"\\]*@"#).expect("the pattern is fixed"));
    CREDENTIALS.replace_all(text, "://")
}

/// A text to be stored, less the `user:password@` of its web addresses. All else stays as typed.
pub fn without_passwords(text: &str) -> Cow<'_, str> {
    static PASSWORDS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"((?i-u:https?)://)[^/?#\s"\\:,;<>()\[\]|]+:[^/?#\s"\\]+@([\w\[])"#)
            .expect("the pattern is fixed")
    });
    PASSWORDS.replace_all(text, "$1$2")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_text_loses_its_passwords_and_nothing_else() {
        for text in [
            "ssh://git@github.com/a/b",
            "Seen at https://example.com,by:@ann",
            "https://example.com,mail:ann@example.org",
            "https://ann@example.com/a:b@c",
        ] {
            assert_eq!(without_passwords(text), text);
        }
        assert_eq!(
            without_passwords("See HTTPS://ann:p@s:s@example.com/@a http://a:b@[::1]/"),
            "See HTTPS://example.com/@a http://[::1]/"
        );
    }

    #[test]
    fn a_cookie_goes_only_to_its_hosts_and_paths() {
        for (domain, path, url, goes) in [
            (".example.com", "/", "https://example.com/a", true),
            (".example.com", "/", "https://img.example.com:8443/a", true),
            (".example.com", "/", "https://badexample.com/", false),
            (".example.com", "/", "https://example.com.test/", false),
            ("Example.com", "/", "https://example.com/", true),
            ("example.com", "/", "https://img.example.com/", false),
            ("example.com", "/art", "https://example.com/art/1", true),
            ("example.com", "/art", "https://example.com/artist", false),
        ] {
            let cookie = Cookie {
                domain: domain.parse().unwrap(),
                path: path.to_owned(),
                name: String::new(),
                value: String::new(),
                expires: None,
            };
            assert_eq!(
                cookie.goes_to(&url.parse().unwrap()),
                goes,
                "{domain} {path} {url}"
            );
        }
    }

    #[test]
    fn a_site_is_the_registered_domain() {
        for (domain, site) in [
            ("a.img.example.com", "example.com"),
            ("img.example.co.uk", "example.co.uk"),
            ("localhost", "localhost"),
            ("127.0.0.1", "127.0.0.1"),
        ] {
            assert_eq!(domain.parse::<Domain>().unwrap().site().to_string(), site);
        }
    }
}
