//! The text of the systemd unit.

use std::{net::SocketAddr, path::Path};

use super::MARK;
use crate::model::{Problem, Result, Subject};

/// The service may write to its data folder alone. It may read elsewhere, for folders in place.
const HARDENING: &str = "\
UMask=0077
NoNewPrivileges=yes
ProtectSystem=strict
ProtectHome=read-only
PrivateDevices=yes
ProtectClock=yes
ProtectControlGroups=yes
ProtectHostname=yes
ProtectKernelLogs=yes
ProtectKernelModules=yes
ProtectKernelTunables=yes
ProtectProc=invisible
RestrictAddressFamilies=AF_INET AF_INET6 AF_UNIX
RestrictNamespaces=yes
RestrictRealtime=yes
RestrictSUIDSGID=yes
LockPersonality=yes
SystemCallArchitectures=native
SystemCallFilter=@system-service
SystemCallErrorNumber=EPERM";

pub struct Unit<'a> {
    pub executable: &'a Path,
    pub data: &'a Path,
    pub user: &'a str,
    pub listen: &'a [SocketAddr],
    /// The arguments of `serve`, but for `--data`.
    pub flags: &'a [String],
}

impl Unit<'_> {
    pub fn text(&self) -> Result<String> {
        let (executable, data) = (quoted(self.executable)?, quoted(self.data)?);
        // In arguments, and only there, systemd also expands variables.
        let mut command = format!("{executable} serve --data {}", data.replace('$', "$$"));
        for flag in self.flags {
            command.extend([" ", &flag.replace('%', "%%")]);
        }
        let has_low_port = self.listen.iter().any(|it| (1..1024).contains(&it.port()));
        let capability = if has_low_port {
            "CAP_NET_BIND_SERVICE"
        } else {
            ""
        };
        // A temporary folder of its own would hide whatever lies in the common one.
        let is_temporary = |path: &Path| path.starts_with("/tmp") || path.starts_with("/var/tmp");
        let private_tmp = match is_temporary(self.data) || is_temporary(self.executable) {
            true => "no",
            false => "yes",
        };
        Ok(format!(
            "# {MARK}
# Make changes with `systemctl edit pocketbooru`, which keeps them apart from this file.

[Unit]
Description=pocketbooru picture library
Wants=network-online.target
After=network-online.target
RequiresMountsFor={data}

[Service]
Type=exec
User={user}
ExecStart={command}
Restart=on-failure
RestartSec=5
ReadWritePaths={data}
AmbientCapabilities={capability}
CapabilityBoundingSet={capability}
PrivateTmp={private_tmp}
{HARDENING}

[Install]
WantedBy=multi-user.target",
            user = self.user
        ))
    }
}

/// A path as one word of a unit file.
fn quoted(path: &Path) -> Result<String> {
    // systemd's settings disagree on how these are escaped.
    let is_awkward = |it: char| it.is_control() || matches!(it, '"' | '\'' | '\\');
    let text = path.to_str().filter(|text| !text.contains(is_awkward));
    let text = text.ok_or_else(|| {
        let message = format!(
            "A unit cannot name {path:?}. Use a path in UTF-8 without quotes, backslashes or \
             control characters."
        );
        Problem::Invalid.of(Subject::Request, message)
    })?;
    let text = text.replace('%', "%%");
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "/._-".contains(it);
    Ok(if text.chars().all(is_plain) {
        text
    } else {
        format!("\"{text}\"")
    })
}
