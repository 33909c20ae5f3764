//! The HTTP client behind every request that pocketbooru makes.

mod guard;

use std::{
    io,
    net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs},
    sync::Arc,
    time::Duration,
};

use jiff::{Timestamp, fmt::rfc2822::DateTimeParser};
use ureq::{
    Agent,
    config::Config,
    http::{HeaderMap, StatusCode, Uri, header},
    tls::TlsConfig,
    unversioned::{
        resolver::{ResolvedSocketAddrs, Resolver},
        transport::{DefaultConnector, NextTimeout},
    },
};

pub use self::guard::Guard;

const CONNECT: Duration = Duration::from_secs(15);
/// How long the other side may fall silent.
const SILENCE: Duration = Duration::from_secs(120);

/// A client that follows no redirect, and takes any status as an answer.
/// With a guard, it connects only to addresses that the guard allows.
pub fn agent(timeout: Option<Duration>, guard: Option<Guard>) -> Agent {
    // The provider that also has post-quantum key exchange needs cmake to build.
    #[expect(deprecated)]
    let provider = rustls::crypto::ring::default_provider();
    let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(Arc::new(provider));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("pocketbooru/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        // A proxy would resolve names itself, out of the guard's sight.
        .proxy(None)
        .timeout_global(timeout)
        .timeout_connect(Some(CONNECT))
        .timeout_per_read(Some(SILENCE))
        .timeout_per_write(Some(SILENCE));
    Agent::with_parts(config.build(), DefaultConnector::new(), Lookup(guard))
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
