//! The HTTP client behind every request that pocketbooru makes.

mod guard;

use std::{
    env, fs, io,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs},
    sync::Arc,
    time::Duration,
};

use jiff::{Timestamp, fmt::rfc2822::DateTimeParser};
use ureq::{
    Agent, Proxy,
    config::{Config, ConfigBuilder},
    http::{HeaderMap, StatusCode, Uri, header},
    tls::{PemItem, RootCerts, TlsConfig, parse_pem},
    typestate::AgentScope,
    unversioned::{
        resolver::{ResolvedSocketAddrs, Resolver},
        transport::{DefaultConnector, NextTimeout},
    },
};

pub use self::guard::Guard;

use crate::model::IoContext;

const CONNECT: Duration = Duration::from_secs(15);
/// How long the other side may fall silent.
const SILENCE: Duration = Duration::from_secs(120);

/// A client that follows no redirect, and takes any status as an answer.
/// With a guard, it connects only to addresses that the guard allows.
pub fn agent(timeout: Option<Duration>, guard: Option<Guard>) -> Agent {
    // A proxy would resolve names itself, out of the guard's sight.
    let config = config(RootCerts::WebPki)
        .max_redirects(0)
        .proxy(None)
        .timeout_global(timeout);
    Agent::with_parts(config.build(), DefaultConnector::new(), Lookup(guard))
}

/// A client for an address that the program or its owner chose. It follows redirects, and heeds the
/// usual proxy variables and `SSL_CERT_FILE`.
pub fn agent_of_environment() -> crate::model::Result<Agent> {
    let roots = match env::var_os("SSL_CERT_FILE").filter(|it| !it.is_empty()) {
        None => RootCerts::WebPki,
        Some(path) => {
            let pem = fs::read(&path).at("read SSL_CERT_FILE,", path.as_ref())?;
            RootCerts::from(parse_pem(&pem).filter_map(|item| match item {
                Ok(PemItem::Certificate(certificate)) => Some(certificate),
                _ => None,
            }))
        }
    };
    let config = config(roots).proxy(Proxy::try_from_env());
    Ok(Agent::with_parts(
        config.build(),
        DefaultConnector::new(),
        Lookup(None),
    ))
}

fn config(roots: RootCerts) -> ConfigBuilder<AgentScope> {
    // The provider that also has post-quantum key exchange needs cmake to build.
    #[expect(deprecated)]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(Arc::new(provider));
    Agent::config_builder()
        .tls_config(tls.root_certs(roots).build())
        .user_agent(concat!("pocketbooru/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .timeout_connect(Some(CONNECT))
        .timeout_per_read(Some(SILENCE))
        .timeout_per_write(Some(SILENCE))
}

/// Whether a request that got this status is worth repeating.
pub fn may_pass(status: StatusCode) -> bool {
    status.is_server_error()
        || [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS].contains(&status)
}

/// How long an answer asks to be left alone, by a number of seconds or by a date.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = headers.get(header::RETRY_AFTER)?.to_str().ok()?.trim();
    text.parse()
        .map(Duration::from_secs)
        .ok()
        .or_else(|| date(text)?.duration_since(Timestamp::now()).try_into().ok())
}

pub fn last_modified(headers: &HeaderMap) -> Option<Timestamp> {
    date(headers.get(header::LAST_MODIFIED)?.to_str().ok()?)
}

fn date(text: &str) -> Option<Timestamp> {
    DateTimeParser::new()
        .relaxed_weekday(true)
        .parse_timestamp(text)
        .ok()
}

/// A host's addresses. It knows `localhost` itself, which a static executable may not resolve.
pub fn resolve(host: &str, port: u16) -> io::Result<Vec<SocketAddr>> {
    if host.eq_ignore_ascii_case("localhost") {
        return Ok(vec![
            (Ipv4Addr::LOCALHOST, port).into(),
            (Ipv6Addr::LOCALHOST, port).into(),
        ]);
    }
    Ok((host.trim_matches(['[', ']']), port)
        .to_socket_addrs()?
        .collect())
}

/// The addresses that the guard sees are the very ones that are connected to.
#[derive(Debug)]
struct Lookup(Option<Guard>);

impl Resolver for Lookup {
    fn resolve(
        &self,
        uri: &Uri,
        _: &Config,
        _: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let host = uri.host().ok_or(ureq::Error::HostNotFound)?;
        let port = uri
            .port_u16()
            .unwrap_or(if uri.scheme_str() == Some("https") {
                443
            } else {
                80
            });
        let addresses = match &self.0 {
            Some(guard) => guard.resolve(host, port)?,
            None => resolve(host, port)?,
        };
        let mut resolved = self.empty();
        addresses
            .into_iter()
            .take(16)
            .for_each(|address| resolved.push(address));
        if resolved.is_empty() {
            return Err(ureq::Error::HostNotFound);
        }
        Ok(resolved)
    }
}
