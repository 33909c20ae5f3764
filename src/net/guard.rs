//! Keeping downloads away from addresses that are not public, so that no one can use the server
//! to reach into its own network.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    sync::LazyLock,
};

use ipnet::IpNet;

use crate::{
    model::{Problem, Subject, excerpt},
    net,
};

/// The special-purpose networks of IANA's registries. In IPv6, only those within 2000::/3.
const NOT_PUBLIC: &[&str] = &[
    "0.0.0.0/8",
    "10.0.0.0/8",
    "100.64.0.0/10",
    "127.0.0.0/8",
    "169.254.0.0/16",
    "172.16.0.0/12",
    "192.0.0.0/24",
    "192.0.2.0/24",
    "192.88.99.0/24",
    "192.168.0.0/16",
    "198.18.0.0/15",
    "198.51.100.0/24",
    "203.0.113.0/24",
    "224.0.0.0/3",
    "2001::/23",
    "2001:db8::/32",
    "2002::/16",
    "3fff::/20",
];

#[derive(Clone, Debug)]
pub struct Guard {
    allowed: Vec<IpNet>,
}

impl Guard {
    /// `allowed` are networks that may be reached although they are not public.
    pub fn new(allowed: &[IpNet]) -> Self {
        Self {
            allowed: allowed.to_vec(),
        }
    }

    /// The addresses of a host that may be connected to. It is an error if there are none.
    pub fn resolve(&self, host: &str, port: u16) -> io::Result<Vec<SocketAddr>> {
        let mut addresses = net::resolve(host, port)?;
        addresses.retain(|address| self.allows(address.ip()));
        if addresses.is_empty() {
            let message = format!(
                "`{}` is not a public address, so it was not fetched. To allow it, add its \
                 network to `downloader.allow` in config.toml.",
                excerpt(host)
            );
            return Err(io::Error::other(
                Problem::Denied.of(Subject::Download, message),
            ));
        }
        Ok(addresses)
    }

    fn allows(&self, address: IpAddr) -> bool {
        static RESERVED: LazyLock<Vec<IpNet>> = LazyLock::new(|| {
            NOT_PUBLIC
                .iter()
                .filter_map(|net| net.parse().ok())
                .collect()
        });
        let address = match address {
            IpAddr::V6(six) => embedded_v4(six).map_or(address, IpAddr::V4),
            IpAddr::V4(_) => address,
        };
        let is_routed = match address {
            IpAddr::V4(_) => true,
            IpAddr::V6(six) => six.segments()[0] >> 13 == 1,
        };
        let is_in = |networks: &[IpNet]| networks.iter().any(|net| net.contains(&address));
        is_in(&self.allowed) || (is_routed && !is_in(&RESERVED))
    }
}

/// The IPv4 address that an IPv4-mapped or NAT64 address stands for.
fn embedded_v4(address: Ipv6Addr) -> Option<Ipv4Addr> {
    match address.segments() {
        [0x64, 0xff9b, 0, 0, 0, 0, ..] => Some(Ipv4Addr::from_bits(address.to_bits() as u32)),
        _ => address.to_ipv4_mapped(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(guard: &Guard, address: &str) -> bool {
        guard.allows(address.parse().unwrap())
    }

    #[test]
    fn only_public_addresses_pass() {
        let guard = Guard::new(&[]);
        let reserved = NOT_PUBLIC.iter().map(|net| net.parse::<IpNet>().unwrap());
        for address in reserved.flat_map(|net| [net.network(), net.broadcast()]) {
            assert!(!guard.allows(address), "{address}");
        }
        for address in [
            "::",
            "::1",
            "fe80::1",
            "fd00::1",
            "ff02::1",
            "::ffff:10.0.0.1",
            "64:ff9b::7f00:1",
        ] {
            assert!(!allows(&guard, address), "{address}");
        }
        for address in [
            "11.0.0.1",
            "172.32.0.1",
            "2600::1",
            "::ffff:11.0.0.1",
            "64:ff9b::b00:1",
        ] {
            assert!(allows(&guard, address), "{address}");
        }
    }

    #[test]
    fn the_settings_allow_one_network_and_no_other() {
        let guard = Guard::new(&["192.168.1.0/24".parse().unwrap()]);
        assert!(allows(&guard, "192.168.1.20"));
        assert!(!allows(&guard, "192.168.2.20"));
    }
}
