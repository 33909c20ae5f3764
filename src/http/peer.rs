//! Where a request comes from.

use std::net::{IpAddr, SocketAddr};

use axum::http::{HeaderMap, header, uri::Authority};

const FORWARDING_HEADERS: &[&str] = &[
    "forwarded",
    "via",
    "x-forwarded-for",
    "x-forwarded-host",
    "x-forwarded-proto",
    "x-real-ip",
];

/// The other end of a request's connection. The server puts it in the request's extensions.
#[derive(Clone, Copy, Debug)]
pub struct Peer {
    /// Whether someone at this machine made the request: not through a proxy, nor by a name that
    /// only resolves here, nor from another site's page in their browser.
    pub local: bool,
}

impl Peer {
    pub fn new(address: SocketAddr, headers: &HeaderMap) -> Self {
        let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = text(header::HOST).unwrap_or_default();
        let is_own_page = |origin: &str| origin.strip_prefix("http://") == Some(host);
        let local = address.ip().to_canonical().is_loopback()
            && !FORWARDING_HEADERS
                .iter()
                .any(|&name| headers.contains_key(name))
            && is_local_host(host)
            && text(header::ORIGIN).is_none_or(is_own_page);
        Self { local }
    }
}

fn is_local_host(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost")
            || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
    })
}
