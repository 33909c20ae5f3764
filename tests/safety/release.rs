//! The release's archives, and the script that installs them from a server on loopback.

use std::{
    fs,
    os::unix::fs::{PermissionsExt, symlink},
    path::{Path, PathBuf},
    process::Command,
    sync::{Arc, Mutex},
};

use sha2::{Digest, Sha256};

use crate::{
    stock::says,
    support::{Mock, Run, Site, program, respond},
};

const PACKAGING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/packaging");
const VERSION: &str = env!("CARGO_PKG_VERSION");
const INSTALLED: &str = "my apps/bin/pocketbooru";
/// All that the script may count on, besides a shell and a program that downloads.
const BASICS: &str = "cat cut grep gzip id mkdir mktemp mv rm sha256sum tail tar";

/// What happens to the raw response with an archive.
type Mishap = fn(&mut Vec<u8>);

/// A server of release files, and a machine that has only the named programs.
struct Release {
    site: Site,
    server: Mock,
    mishap: Arc<Mutex<Mishap>>,
}

impl Release {
    /// With `busybox` every program is BusyBox's. With `curl` or `wget` they are this system's.
    fn start(downloader: &str) -> Option<Self> {
        let site = Site::new();
        let found = program(downloader)?;
        let is_busybox = downloader == "busybox";
        let fetches = if is_busybox { "wget" } else { downloader };
        fs::create_dir(site.path("programs")).unwrap();
        for name in BASICS.split(' ').chain(["sh", fetches]) {
            let real = if is_busybox { &found } else { &program(name)? };
            symlink(real, site.path("programs").join(name)).unwrap();
        }
        // The real one would wait for all that the other tests have written.
        script(&site, "programs/sync", "");

        let mishap = Arc::new(Mutex::new((|_| ()) as Mishap));
        let (folder, damage) = (site.path("dist"), mishap.clone());
        let server = Mock::start(move |request| {
            // GitHub answers for the latest release with a redirect.
            if let Some(name) = request.target.strip_prefix("/latest") {
                return respond(302, &[("Location", name)], b"");
            }
            let Ok(bytes) = fs::read(folder.join(&request.target[1..])) else {
                return respond(404, &[], b"Not found");
            };
            let mut response = respond(200, &[], &bytes);
            if request.target.ends_with(".tar.gz") {
                damage.lock().unwrap()(&mut response);
            }
            response
        });
        let release = Self {
            site,
            server,
            mishap,
        };
        release.pretend_to_be("Linux", "x86_64");
        Some(release)
    }

    fn pretend_to_be(&self, system: &str, processor: &str) {
        let answer = format!(r#"[ "$1" = -s ] && echo {system} || echo {processor}"#);
        script(&self.site, "programs/uname", &answer);
    }

    /// Lists an archive for each platform, whose executable says which it is and notes its calls.
    fn publish(&self, version: &str, platforms: &[&str]) {
        let mut sums = String::new();
        for platform in platforms {
            let name = format!("pocketbooru-{version}-{platform}");
            let body = format!(
                r#"[ "$1" = --version ] || echo "$@" >>"$HOME/calls"; echo pocketbooru {version} {platform}; [ {version} != broken ]"#
            );
            script(&self.site, &format!("dist/{name}/pocketbooru"), &body);
            self.site.write(&format!("dist/{name}/{version}.md"), "");
            let archive = format!("{name}.tar.gz");
            let mut tar = Command::new("tar");
            tar.current_dir(self.site.path("dist"));
            Run::of(tar.args(["-czf", &archive, &name]), "").ok();
            let bytes = fs::read(self.site.path("dist").join(&archive)).unwrap();
            sums += &format!("{}  {archive}\n", hex::encode(Sha256::digest(bytes)));
        }
        self.site.write("dist/SHA256SUMS", sums);
    }

    /// Pipes a script to the shell, as the manual does.
    fn pipe(&self, script: &str, options: &[&str]) -> Run {
        let mut shell = Command::new(self.site.path("programs/sh"));
        shell
            .env_clear()
            .env("PATH", self.site.path("programs"))
            .env("HOME", self.site.path(""))
            .current_dir(self.site.path(""))
            .args(["-s", "--", "--prefix", "my apps"]);
        Run::of(shell.args(options), script)
    }

    fn install(&self, options: &[&str]) -> Run {
        let address = format!("{}/latest/", self.server.url);
        self.pipe(&installer(), &[&["--from", &address], options].concat())
    }

    fn installed(&self) -> String {
        let mut command = Command::new(self.site.path(INSTALLED));
        Run::of(command.arg("--version"), "").ok().trim().to_owned()
    }

    fn calls(&self) -> String {
        fs::read_to_string(self.site.path("calls")).unwrap_or_default()
    }
}

fn installer() -> String {
    fs::read_to_string(Path::new(PACKAGING).join("install.sh")).unwrap()
}

/// `install` writes it, since a file that this process had open for writing may refuse to run.
fn script(site: &Site, path: &str, body: &str) -> PathBuf {
    let source = site.write("script", format!("#!/bin/sh\n{body}\n"));
    let mut install = Command::new("install");
    Run::of(install.arg("-D").arg(source).arg(site.path(path)), "").ok();
    site.path(path)
}

#[test]
fn a_packed_release_has_its_notices_and_installs_from_its_own_address() {
    let Some(release) = Release::start("busybox") else {
        return;
    };
    let site = &release.site;
    let pack = |executable: &Path| {
        let mut command = Command::new(Path::new(PACKAGING).join("release.sh"));
        command
            .arg(site.path("dist"))
            .env("EXECUTABLE", executable)
            .env("POCKETBOORU_RELEASES", &release.server.url);
        Run::of(&mut command, "")
    };
    pack(Path::new("/bin/sh")).fails(1, "is not static");
    // Compressing the real executable would take longer than all other tests here.
    let archive = pack(&script(site, "executable", "echo packed")).ok();
    let processor = std::env::consts::ARCH;
    let name = format!("pocketbooru-{VERSION}-{processor}-linux.tar.gz");
    says(&archive, &name);
    let mut verify = Command::new("sha256sum");
    verify.current_dir(site.path("dist")).arg("--check");
    Run::of(verify.args([&format!("{name}.sha256"), "SHA256SUMS"]), "").ok();

    release.pretend_to_be("Linux", processor);
    let published = fs::read_to_string(site.path("dist/install.sh")).unwrap();
    release.pipe(&published, &[]).ok();
    assert_eq!(release.installed(), "packed");
    let manual = site.path("my apps/share/doc/pocketbooru");
    assert!(manual.join("LICENSE").exists() && manual.join("docs/running.md").exists());
    let notices = fs::read_to_string(manual.join("THIRD-PARTY-NOTICES.txt")).unwrap();
    for part in [
        "\nrusqlite ",
        "vendor/COPYING",
        "LICENSE-BoringSSL",
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "SIL OPEN FONT LICENSE",
        "Bitstream Vera",
        "LICENSE_FOXIT",
        "GeoNames",
    ] {
        assert!(notices.contains(part), "the notices lack {part}");
    }
    assert!(!notices.contains("\nproptest "));
}

#[test]
fn a_damaged_release_changes_nothing_and_a_whole_one_upgrades() {
    for downloader in ["busybox", "curl", "wget"] {
        let Some(release) = Release::start(downloader) else {
            return;
        };
        release.install(&[]).fails(1, "could not be downloaded");
        release.publish("1.0.0", &["x86_64-linux"]);
        says(&release.install(&[]).ok(), "Installed pocketbooru 1.0.0");
        says(&release.install(&[]).ok(), "already installed");
        let before = release.site.files("my apps");

        release.publish("broken", &["x86_64-linux"]);
        release.install(&[]).fails(1, "does not run");
        release.publish("1.1.0", &["x86_64-linux"]);
        *release.mishap.lock().unwrap() = |response| *response.last_mut().unwrap() ^= 1;
        release.install(&[]).fails(1, "does not match its checksum");
        *release.mishap.lock().unwrap() = |response| response.truncate(response.len() - 100);
        release.install(&[]).fails(1, "could not be downloaded");
        assert_eq!(release.installed(), "pocketbooru 1.0.0 x86_64-linux");
        assert_eq!(release.site.files("my apps"), before);

        *release.mishap.lock().unwrap() = |_| ();
        says(&release.install(&[]).ok(), "until you restart it");
        assert_eq!(release.installed(), "pocketbooru 1.1.0 x86_64-linux");
        let after = before.iter().map(|path| path.replace("1.0.0", "1.1.0"));
        assert_eq!(release.site.files("my apps"), Vec::from_iter(after));
        let mode = release.site.path(INSTALLED).metadata().unwrap();
        assert_eq!(mode.permissions().mode() & 0o777, 0o755);
    }
}

#[test]
fn the_installer_picks_the_archive_for_the_machine() {
    let Some(release) = Release::start("busybox") else {
        return;
    };
    let machines = [
        ("Linux", "x86_64", "x86_64-linux"),
        ("Linux", "aarch64", "aarch64-linux"),
        ("Linux", "armv7l", "armv7-linux"),
        ("Darwin", "arm64", "aarch64-macos"),
    ];
    release.publish("1.0.0", &machines.map(|(.., platform)| platform));
    for (system, processor, platform) in machines {
        release.pretend_to_be(system, processor);
        release.install(&[]).ok();
        assert_eq!(release.installed(), format!("pocketbooru 1.0.0 {platform}"));
    }
    release.pretend_to_be("Darwin", "x86_64");
    release.install(&[]).fails(1, "no archive for x86_64-macos");
    release.pretend_to_be("Linux", "mips");
    release.install(&[]).fails(1, "no release for Linux mips");
}

#[test]
fn the_installer_sets_up_the_service_and_an_upgrade_restarts_it() {
    let Some(release) = Release::start("busybox") else {
        return;
    };
    release.publish("1.0.0", &["x86_64-linux"]);
    let options = ["--service", "--listen", "0.0.0.0:8642"];
    release.install(&options).ok();
    assert_eq!(release.calls(), "service install --listen 0.0.0.0:8642\n");

    let systemctl = format!(
        r#"[ "$1" = cat ] && echo 'ExecStart="{}" serve' || echo "$@" >"$HOME/calls""#,
        release.site.path(INSTALLED).display()
    );
    script(&release.site, "programs/systemctl", &systemctl);
    release.publish("1.1.0", &["x86_64-linux"]);
    release.install(&[]).ok();
    assert_eq!(release.calls(), "try-restart pocketbooru\n");
}

#[test]
fn an_installer_that_is_cut_off_or_misused_downloads_nothing() {
    let Some(release) = Release::start("busybox") else {
        return;
    };
    let whole = installer();
    release.pipe(&whole, &[]).fails(1, "--from URL");
    release.install(&["--listen"]).fails(1, "after --service");
    release.install(&["--from"]).fails(1, "needs a value");
    for missing in 2..20 {
        let start = &whole[..whole.len() - missing];
        release.pipe(start, &["--from", &release.server.url]);
    }
    assert!(release.server.received().is_empty() && !release.site.path("my apps").exists());
}
