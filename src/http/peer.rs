//! Where a request comes from.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use axum::http::{Extensions, HeaderMap, header, uri::Authority};
use ipnet::IpNet;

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
    /// The client's, as far as it can be trusted.
    pub address: IpAddr,
    /// Whether someone at this machine made the request: not through a proxy, nor by a name that
    /// only resolves here, nor from another site's page in their browser.
    pub local: bool,
}

impl Peer {
    pub fn of(request: &Extensions) -> Self {
        request.get().copied().unwrap_or(Self {
            address: Ipv4Addr::UNSPECIFIED.into(),
            local: false,
        })
    }

    pub fn new(socket: SocketAddr, headers: &HeaderMap, proxies: &[IpNet]) -> Self {
        let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = text(header::HOST.as_str()).unwrap_or_default();
        let is_own_page = |origin: &str| origin.strip_prefix("http://") == Some(host);
        let direct = socket.ip().to_canonical();
        let local = direct.is_loopback()
            && !FORWARDING_HEADERS
                .iter()
                .any(|&name| headers.contains_key(name))
            && is_local_host(host)
            && text(header::ORIGIN.as_str()).is_none_or(is_own_page)
            && text("sec-fetch-site").is_none_or(|site| matches!(site, "same-origin" | "none"));
        Self {
            address: client(direct, headers, proxies),
            local,
        }
    }
}

/// Each proxy appends the address that it saw. So an entry counts only if a trusted one wrote it.
fn client(direct: IpAddr, headers: &HeaderMap, proxies: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
    let mut address = direct;
    while proxies.iter().any(|proxy| proxy.contains(&address))
        && let Some(earlier) = hops.next().and_then(parse_hop)
    {
        address = earlier.to_canonical();
    }
    address
}

fn parse_hop(bytes: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(bytes).ok()?.trim();
    let with_port = || Some(text.parse::<SocketAddr>().ok()?.ip());
    text.parse().ok().or_else(with_port)
}

fn is_local_host(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name.eq_ignore_ascii_case("localhost")
            || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forwarded_address_counts_only_from_a_trusted_proxy() {
        let cases: &[(&str, &[&str], &str)] = &[
            ("192.0.2.1", &["192.0.2.9"], "192.0.2.1"),
            ("10.0.0.1", &[], "10.0.0.1"),
            ("10.0.0.1", &["192.0.2.9"], "192.0.2.9"),
            ("10.0.0.1", &["192.0.2.8, 192.0.2.9"], "192.0.2.9"),
            ("10.0.0.1", &["192.0.2.8", "192.0.2.9"], "192.0.2.9"),
            (
                "10.0.0.1",
                &["192.0.2.8, 192.0.2.9:5000,10.0.0.2"],
                "192.0.2.9",
            ),
            ("10.0.0.1", &["192.0.2.8, unknown"], "10.0.0.1"),
        ];
        for (direct, lines, expected) in cases {
            let mut headers = HeaderMap::new();
            for line in *lines {
                headers.append("x-forwarded-for", line.parse().unwrap());
            }
            let proxies = ["10.0.0.0/8".parse().unwrap()];
            let found = client(direct.parse().unwrap(), &headers, &proxies);
            assert_eq!(found.to_string(), *expected, "{direct} {lines:?}");
        }
    }
}
