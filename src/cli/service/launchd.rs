//! On macOS: a launchd agent, which runs while its user is signed in.

use std::{fs, path::PathBuf, thread, time::Duration};

use super::{MARK, NAME, Options, failure, is_installed, known_folder};
use crate::{
    cli::{installing::put, print},
    model::{IoContext, Result},
    platform::ownership,
};

const AGENT: &str = "Library/LaunchAgents/pocketbooru.plist";
const LOG: &str = "Library/Logs/pocketbooru.log";
/// An agent's own `PATH` lacks Homebrew's folders, where ffmpeg usually is.
const PATH: &str = "/opt/homebrew/bin:/usr/local/bin:/usr/bin:/bin";

pub fn install(data: Option<PathBuf>, options: &Options) -> Result<()> {
    let home = known_folder("HOME")?;
    let (agent, log) = (home.join(AGENT), home.join(LOG));
    let text = property_list(&options.command_at_sign_in(data)?, &log.to_string_lossy());
    if options.print {
        return print(text.trim_end());
    }
    let domain = domain()?;
    is_installed(&agent)?;
    put(&agent, text.as_bytes(), 0o644)?;
    stop(&domain);
    call(
        "launchctl",
        &["bootstrap", &domain, &agent.to_string_lossy()],
    )?;
    print(format!(
        "The server starts now, and whenever you sign in, so keep the executable where it is.\n\
         {} shows its address, and the link that makes the first administrator.",
        log.display()
    ))
}

pub fn uninstall() -> Result<()> {
    let agent = known_folder("HOME")?.join(AGENT);
    if !is_installed(&agent)? {
        return print("The service is not installed.");
    }
    stop(&domain()?);
    fs::remove_file(&agent).at("remove", &agent)?;
    print("Removed the service. The library and the executable stay.")
}

/// launchd's name for this user's desktop.
fn domain() -> Result<String> {
    if ownership::is_root() {
        return Err(failure(
            "On macOS the server runs as you. Run this without sudo.",
        ));
    }
    Ok(format!("gui/{}", call("id", &["-u"])?.trim()))
}

/// `bootout` returns before the server has gone, and launchd gives that 20 seconds.
fn stop(domain: &str) {
    let service = format!("{domain}/{NAME}");
    call("launchctl", &["bootout", &service]).ok();
    for _ in 0..100 {
        if call("launchctl", &["print", &service]).is_err() {
            return;
        }
        thread::sleep(Duration::from_millis(250));
    }
}

fn call(program: &str, arguments: &[&str]) -> Result<String> {
    super::call(
        program,
        arguments,
        "Run this while you are signed in at the Mac itself.",
    )
}

fn property_list(command: &[String], log: &str) -> String {
    let string = |text: &str| {
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        format!("<string>{text}</string>")
    };
    let (command, log) = (
        String::from_iter(command.iter().map(|it| string(it))),
        string(log),
    );
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!-- {MARK} -->
<plist version="1.0">
<dict>
  <key>Label</key><string>{NAME}</string>
  <key>ProgramArguments</key><array>{command}</array>
  <key>EnvironmentVariables</key><dict><key>PATH</key><string>{PATH}</string></dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ProcessType</key><string>Interactive</string>
  <key>Umask</key><integer>63</integer>
  <key>StandardOutPath</key>{log}
  <key>StandardErrorPath</key>{log}
</dict>
</plist>
"#
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_stay_text_in_the_property_list() {
        let command = ["/a & b/<pocketbooru>", "]]>"].map(String::from);
        let text = property_list(&command, "/log");
        let list = roxmltree::Document::parse(&text).unwrap();
        let array = list
            .descendants()
            .find(|it| it.has_tag_name("array"))
            .unwrap();
        assert_eq!(
            Vec::from_iter(array.children().filter_map(|it| it.text())),
            command
        );
    }
}
