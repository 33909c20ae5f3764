//! The scripts in `examples`, run as a user would run them.

use std::process::Command;

use crate::support::{PASSWORD, Run, Site, encode_png, png, program, scene};

fn example(name: &str, site: &Site) -> Command {
    let mut command = Command::new(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR")));
    command.current_dir(site.path("")).env("no_proxy", "*");
    command
}

#[cfg(unix)]
#[test]
fn the_example_scripts_upload_and_tag() {
    let (Some(_), Some(_)) = (program("curl"), program("python3")) else {
        return;
    };
    let site = Site::new();
    site.write("a, \"square\".png", png(1));
    site.write("wide.png", encode_png(&scene(2, 300, 100)));
    site.write("words.txt", "no picture");
    let (server, admin) = site.serve_with_admin();
    let key = site.run(&["key", "add", "laptop"]).ok();

    let upload = |files: &[&str]| {
        let mut command = example("upload.sh", &site);
        command.env("BOORU_KEY", key.trim()).arg(&server.url);
        Run::of(command.args(files), "")
    };
    assert_eq!(upload(&["wide.png"]).ok(), "added: wide.png\n");
    assert_eq!(
        upload(&["a, \"square\".png", "wide.png"]).ok(),
        "added: a, \"square\".png\nthere already: wide.png\n"
    );
    upload(&["words.txt"]).fails(1, "refused: words.txt");

    let mut tag_wide = example("tag_wide_pictures.py", &site);
    tag_wide.envs([("BOORU_USER", "admin"), ("BOORU_PASSWORD", PASSWORD)]);
    tag_wide.arg(&server.url);
    assert_eq!(Run::of(&mut tag_wide, "").ok(), "Post 1: added panorama\n");
    assert_eq!(Run::of(&mut tag_wide, "").ok(), "");

    let mut tag_search = example("tag_search.sh", &site);
    let user = format!("admin:{PASSWORD}");
    tag_search.args([&server.url, &user, "-panorama", "6\"x6\""]);
    Run::of(&mut tag_search, "").ok();
    assert_eq!(admin.find("6*"), [2]);
}
