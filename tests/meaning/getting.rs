//! Getting and removing the model. `src/download/model_tests.rs` follows a download to its end.

use std::fs;

use crate::{
    FIXTURES, RED, found, get_model, library,
    support::{Mock, Run, Site, respond},
};

/// Of the first file that is downloaded.
const TOKENIZER_SIZE: usize = 4_241_003;

fn download(site: &Site, hub: &Mock) -> Run {
    Run::of(
        site.command(&["model", "get"]).env("HF_ENDPOINT", &hub.url),
        "",
    )
}

#[track_caller]
fn assert_no_model(site: &Site) {
    assert!(
        site.run(&["model", "list"])
            .ok()
            .starts_with("There is no model.")
    );
    let kept = site.files("data/model");
    assert!(kept.iter().all(|it| it.starts_with("download")), "{kept:?}");
    site.run(&["search", "about:red"])
        .fails(1, "`pocketbooru model get`");
}

#[test]
fn tokens_and_vectors_equal_those_of_the_makers_library() {
    let site = Site::new();
    assert!(get_model(&site).starts_with("tiny, 1 MB"));
    let report = site
        .run(&["model", "compare", &format!("{FIXTURES}/tiny.json")])
        .ok();
    assert_eq!(report.lines().count(), 8);
    let other = site.run(&["model", "compare", &format!("{FIXTURES}/siglip2.json")]);
    other.fails(1, "Case 1 differs");
}

#[test]
fn a_cut_download_goes_on_where_it_stopped_and_an_altered_one_is_discarded() {
    let site = Site::new();
    let cut = Mock::start(|request| match request.headers.get("range") {
        None => respond(200, &[], &vec![0; TOKENIZER_SIZE])[..50_000].to_vec(),
        Some(_) => respond(503, &[], b""),
    });
    download(&site, &cut).fails(1, "503 Service Unavailable. Try again, and it goes on");
    assert_eq!(
        cut.received()[0].target,
        "/google/siglip2-base-patch16-224/resolve/main/tokenizer.model"
    );
    assert_no_model(&site);
    let part = site.path("data/model/download/tokenizer.model");
    let arrived = fs::read(&part).unwrap().len();
    assert!(arrived > 49_000);

    let altered = Mock::start(move |_| respond(206, &[], &vec![0; TOKENIZER_SIZE - arrived]));
    download(&site, &altered).fails(1, "is damaged or altered");
    assert_eq!(
        altered.received()[0].headers["range"],
        format!("bytes={arrived}-")
    );
    assert_eq!(fs::read(&part).unwrap(), b"");
    assert_no_model(&site);
}

#[test]
fn a_download_goes_through_the_proxy_that_the_environment_names() {
    let (site, hub) = (Site::new(), Mock::start(|_| respond(404, &[], b"")));
    let proxy = Mock::start(|_| respond(403, &[], b""));
    let mut command = site.command(&["model", "get"]);
    command
        .env_clear()
        .env("HF_ENDPOINT", &hub.url)
        .env("HTTP_PROXY", &proxy.url);
    Run::of(&mut command, "").fails(1, "403");
    assert_eq!((proxy.received().len(), hub.received().len()), (1, 0));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_no_half_model() {
    let (site, hub) = (
        Site::new(),
        Mock::start(|_| respond(200, &[], &vec![0; TOKENIZER_SIZE])),
    );
    site.add_user("admin", "administrator");
    let tiny = format!("{FIXTURES}/tiny");
    for arguments in [&["model", "get"][..], &["model", "get", "--from", &tiny]] {
        let own = site.command(arguments);
        let mut limited = std::process::Command::new("sh");
        limited
            .args(["-c", r#"ulimit -f 200 && exec "$@""#, "sh"])
            .arg(own.get_program());
        Run::of(
            limited.args(own.get_args()).env("HF_ENDPOINT", &hub.url),
            "",
        )
        .fails(1, "Cannot write");
        assert_no_model(&site);
    }
}

#[test]
fn a_folder_without_a_whole_model_is_refused_with_the_reason() {
    let site = Site::new();
    let whole = |name| fs::read(format!("{FIXTURES}/tiny/{name}")).unwrap();
    let get = || site.run(&["model", "get", "--from", "copy"]);
    get().fails(
        1,
        &crate::support::with_separators("There is no copy/tokenizer.model"),
    );
    site.write("copy/tokenizer.model", "words");
    site.write(
        "copy/model.safetensors",
        &whole("model.safetensors")[..200_000],
    );
    get().fails(1, "its tokenizer.model is not that of SigLIP 2");
    site.write("copy/tokenizer.model", whole("tokenizer.model"));
    get().fails(1, "is cut short");
    site.write("copy/model.safetensors", "<html>Not found</html>");
    get().fails(1, "is not in that format");
    site.write("copy/model.safetensors", whole("model.safetensors"));
    get().fails(1, "heads of attention");
    assert_no_model(&site);
}

#[test]
fn vectors_outlive_their_model_but_not_the_coming_of_another() {
    let site = library(&[(RED, "")]);
    site.write("data/model/siglip.bin", "damaged");
    site.run(&["search", "about:red"])
        .fails(1, "Run `pocketbooru model remove`");
    site.run(&["model", "remove"]).ok();
    assert_no_model(&site);
    assert_eq!(found(&site, "like:1"), [1]);
    assert!(get_model(&site).contains("1 of 1 post indexed."));

    for name in ["config.json", "tokenizer.model", "model.safetensors"] {
        let mut bytes = fs::read(format!("{FIXTURES}/tiny/{name}")).unwrap();
        bytes.extend(name.ends_with("safetensors").then_some(0));
        site.write(&format!("other/{name}"), bytes);
    }
    assert!(
        site.run(&["model", "get", "--from", "other"])
            .ok()
            .contains("0 of 1 post indexed.")
    );
}
