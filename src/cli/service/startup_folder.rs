//! On Windows: a batch file in the user's Startup folder, which starts the server at each sign-in.

use std::{fs, net::TcpListener, path::PathBuf};

use super::{MARK, Options, failure, is_installed, known_folder};
use crate::{
    cli::{installing::put, print},
    model::{IoContext, Result},
};

fn script_path() -> Result<PathBuf> {
    Ok(known_folder("APPDATA")?
        .join(r"Microsoft\Windows\Start Menu\Programs\Startup\pocketbooru.cmd"))
}

pub fn install(data: Option<PathBuf>, options: &Options) -> Result<()> {
    let text = script(&options.command_at_sign_in(data)?);
    if options.print {
        return print(text.trim_end());
    }
    let path = script_path()?;
    is_installed(&path)?;
    put(&path, text.as_bytes(), 0o755)?;
    print("The server will start whenever you sign in, so keep the executable where it is.")?;
    if let Some(address) = options
        .listen
        .iter()
        .find(|it| TcpListener::bind(it).is_err())
    {
        return print(format!(
            "It was not started now, since {address} is in use. If an earlier pocketbooru has \
             that, close its window and run this again."
        ));
    }
    open::that_detached(&path).map_err(|error| {
        failure(format!(
            "It could not be started now: {error}. Open {}.",
            path.display()
        ))
    })?;
    print(
        "Its window is on the taskbar, with its address and the link that makes the first \
         administrator. Closing that window stops it.",
    )
}

pub fn uninstall() -> Result<()> {
    let path = script_path()?;
    if !is_installed(&path)? {
        return print("The service is not installed.");
    }
    fs::remove_file(&path).at("remove", &path)?;
    print("Removed the service. If the server runs, close its window. The library stays.")
}

fn script(command: &[String]) -> String {
    let command = Vec::from_iter(command.iter().map(|word| quoted(word))).join(" ");
    // Code page 65001 has the rest of the file read as UTF-8.
    format!("@rem {MARK}\r\n@chcp 65001 >nul\r\n@start \"pocketbooru\" /min {command}\r\n")
}

/// Text as one word of a batch file. No path there has a quote in it.
fn quoted(text: &str) -> String {
    // A backslash would escape the closing quote.
    let dot = if text.ends_with('\\') { "." } else { "" };
    format!("\"{}{dot}\"", text.replace('%', "%%"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_stay_text_in_the_batch_file() {
        let command = [r"C:\a & b\100%.exe", r"E:\"].map(String::from);
        let line = r#"@start "pocketbooru" /min "C:\a & b\100%%.exe" "E:\.""#;
        assert_eq!(script(&command).lines().last(), Some(line));
    }
}
