//! On Linux: a systemd unit, which runs as a user of its own from the machine's start.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use super::{NAME, Options, absolute, failure, is_installed, unit::Unit};
use crate::{
    cli::{
        installing::{own_executable, put},
        print,
    },
    model::{IoContext, Result},
    platform::{
        file_system::has_entries,
        ownership::{self, Owner},
    },
};

const UNIT: &str = "/etc/systemd/system/pocketbooru.service";
const DATA: &str = "/var/lib/pocketbooru";
/// Where an executable is put that lies where the service could not count on it.
const INSTALLED: &str = "/usr/local/bin/pocketbooru";

pub fn install(data: Option<PathBuf>, options: &Options) -> Result<()> {
    let data = absolute(&data.unwrap_or(DATA.into()))?;
    let user = options.user.as_deref().unwrap_or(NAME);
    let own = own_executable()?;
    let is_settled = own.starts_with("/usr") || own.starts_with("/opt");
    let executable = if is_settled || options.print {
        &own
    } else {
        Path::new(INSTALLED)
    };
    let unit = Unit {
        executable,
        data: &data,
        user,
        listen: &options.listen,
        flags: &options.flags(),
    };
    let text = unit.text()?;
    if options.print {
        return print(text);
    }

    require_root()?;
    is_installed(Path::new(UNIT))?;
    call("systemctl", &["show", "--property=Version"])?;
    hand_over(&data, user)?;
    if executable != own {
        put(executable, File::open(&own).at("read", &own)?, 0o755)?;
        print(format!("Copied the executable to {INSTALLED}."))?;
    }
    put(Path::new(UNIT), format!("{text}\n").as_bytes(), 0o644)?;
    call("systemctl", &["daemon-reload"])?;
    call("systemctl", &["enable", NAME])?;
    call("systemctl", &["restart", NAME])?;
    // A port that is taken or a folder that is closed ends the server within this time.
    thread::sleep(Duration::from_secs(1));
    call("systemctl", &["is-active", NAME]).map_err(|_| {
        failure("The service was installed, but has stopped. `journalctl -u pocketbooru` says why.")
    })?;
    print(format!(
        "The service runs as {}, with its library in {}.\n\
         `journalctl -u pocketbooru` shows its address, and the link that makes the first \
         administrator.",
        user,
        data.display()
    ))
}

pub fn uninstall() -> Result<()> {
    if !is_installed(Path::new(UNIT))? {
        return print("The service is not installed.");
    }
    require_root()?;
    call("systemctl", &["disable", "--now", NAME])?;
    fs::remove_file(UNIT).at("remove", Path::new(UNIT))?;
    call("systemctl", &["daemon-reload"])?;
    print("Removed the service. The library, its user and the executable stay.")
}

fn require_root() -> Result<()> {
    if ownership::is_root() {
        return Ok(());
    }
    Err(failure(
        "Only root can change a service. Run this with sudo, or add --print.",
    ))
}

/// Gives a new or empty data folder to the user. One with things in it must be theirs already.
fn hand_over(data: &Path, user: &str) -> Result<()> {
    // A static executable cannot ask a directory service, and `id` can.
    let id = |flag| call("id", &[flag, user]).ok()?.trim().parse::<u32>().ok();
    let owner = has_entries(data)
        .then(|| {
            data.metadata()
                .map(|found| Owner::of(&found).user)
                .at("read", data)
        })
        .transpose()?;
    if let Some(owner) = owner.filter(|&owner| Some(owner) != id("-u")) {
        return Err(failure(format!(
            "{0} belongs to the user with id {owner}. Name that user with --user, or give the \
             folder to the one that you name: chown -R USER: {0}",
            data.display()
        )));
    }
    if user == NAME && id("-u").is_none() {
        let home = ["--no-create-home", "--home-dir", "/nonexistent"];
        let kind = ["--system", "--user-group", "--shell", "/usr/sbin/nologin"];
        call("useradd", &[&home[..], &kind, &[NAME]].concat())?;
    }
    let (user, group) = id("-u").zip(id("-g")).ok_or_else(|| {
        failure(format!(
            "This system has no user `{user}`. Name another, or leave --user out."
        ))
    })?;
    if owner.is_none() {
        fs::create_dir_all(data)
            .and_then(|()| File::open(data))
            .and_then(|folder| {
                Owner { user, group }.give(&folder)?;
                ownership::set_mode(&folder, 0o700)
            })
            .at("make", data)?;
    }
    Ok(())
}

fn call(program: &str, arguments: &[&str]) -> Result<String> {
    let remedy = "Where systemd does not run, start `pocketbooru serve` from the system's own service manager.";
    super::call(program, arguments, remedy)
}
