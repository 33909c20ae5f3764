//! A small HTTP proxy on loopback, through which other programs' requests pass the address guard too.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::{Ipv4Addr, Shutdown, SocketAddr, TcpListener, TcpStream},
    thread,
    time::Duration,
};

use url::{Position, Url};

use crate::net::Guard;

const LONGEST_HEAD: u64 = 64 << 10;
const SILENCE: Duration = Duration::from_secs(120);

/// It listens until it is dropped, and accepts connections only when it is polled.
pub struct Proxy {
    listener: TcpListener,
    guard: Guard,
}

impl Proxy {
    pub fn start(guard: Guard) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        Ok(Self { listener, guard })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    /// Takes up the connections that are waiting.
    pub fn poll(&self) {
        while let Ok((client, _)) = self.listener.accept() {
            let guard = self.guard.clone();
            // A failure closes the connection, which the program reports.
            thread::spawn(move || relay(&client, &guard).ok());
        }
    }
}

fn relay(mut client: &TcpStream, guard: &Guard) -> io::Result<()> {
    client.set_nonblocking(false)?;
    let mut from_client = BufReader::new(client);
    let mut head = Vec::new();
    for line in from_client.by_ref().take(LONGEST_HEAD).lines() {
        match line? {
            line if line.is_empty() => break,
            line => head.push(line),
        }
    }
    let malformed = || io::Error::from(io::ErrorKind::InvalidData);
    let mut words = head.first().ok_or_else(malformed)?.split(' ');
    let (method, target) = words.next().zip(words.next()).ok_or_else(malformed)?;
    let is_tunnel = method == "CONNECT";
    let url = if is_tunnel {
        Url::parse(&format!("https://{target}"))
    } else {
        Url::parse(target)
    };
    let url = url.map_err(|_| malformed())?;
    let (host, port) = url
        .host_str()
        .zip(url.port_or_known_default())
        .ok_or_else(malformed)?;
    let Ok(addresses) = guard.resolve(host, port) else {
        return client.write_all(b"HTTP/1.1 403 Not a public address\r\nContent-Length: 0\r\n\r\n");
    };
    let mut server = &TcpStream::connect(&addresses[..])?;
    server.set_read_timeout(Some(SILENCE))?;
    if is_tunnel {
        client.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
    } else {
        // The next request may be for another host, so this connection serves only one.
        let kept = head[1..]
            .iter()
            .filter(|line| !line.to_ascii_lowercase().starts_with("connection:"));
        let headers: String = kept.map(|line| format!("{line}\r\n")).collect();
        let path = &url[Position::BeforePath..Position::AfterQuery];
        write!(
            server,
            "{method} {path} HTTP/1.1\r\n{headers}Connection: close\r\n\r\n"
        )?;
    }
    thread::scope(|scope| {
        scope.spawn(move || {
            io::copy(&mut from_client, &mut server).ok();
            server.shutdown(Shutdown::Both).ok();
        });
        io::copy(&mut server, &mut client).ok();
        client.shutdown(Shutdown::Both)
    })
}
