#[path = "../../tests/support/mock.rs"]
#[expect(dead_code)]
mod mock;

use self::mock::{Mock, respond};
use super::*;
use crate::library::Access;

#[test]
fn a_download_that_is_redirected_and_cut_again_and_again_ends_as_a_whole_model() {
    let tiny = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/meaning/tiny");
    let digests = [TOKENIZER, WEIGHTS].map(|name| sha256(&tiny.join(name), &|_, _| true).unwrap());
    let pin = |name, sha256| Pinned {
        name,
        size: fs::metadata(tiny.join(name)).unwrap().len(),
        sha256,
    };
    let published = Published {
        name: "tests/tiny",
        files: [pin(TOKENIZER, &digests[0]), pin(WEIGHTS, &digests[1])],
        kept_size: 0,
    };
    let source = tiny.clone();
    let hub = Mock::start(move |request| {
        if let Some(name) = request.target.strip_prefix("/tests/tiny/resolve/main/") {
            return respond(302, &[("Location", &format!("/{name}"))], b"");
        }
        let file = fs::read(source.join(&request.target[1..])).unwrap();
        let mut answer = match request.headers.get("range") {
            Some(range) => respond(
                206,
                &[],
                &file[range[6..range.len() - 1].parse().unwrap()..],
            ),
            None => respond(200, &[], &file),
        };
        answer.truncate(100_000);
        answer
    });
    let data = tempfile::tempdir().unwrap();
    let library = Library::open(data.path(), Access::ReadWrite, false, &|_, _, _| {}).unwrap();
    // The download has no config.json, since the published model has the usual heads.
    let (mut config, _) = library.model_download("config.json").unwrap();
    config
        .write_all(&fs::read(tiny.join("config.json")).unwrap())
        .unwrap();

    let stopped = published.download_from(&hub.url, &library, &|_, bytes| bytes < 150_000);
    assert!(stopped.unwrap_err().error.message.starts_with("Stopped."));
    assert!(!library.has_model());
    published
        .download_from(&hub.url, &library, &|_, _| true)
        .unwrap();

    assert_eq!(library.model().unwrap().unwrap().contents.id, digests[1]);
    assert_eq!(fs::read_dir(data.path().join("model")).unwrap().count(), 1);
    let from_the_start = hub
        .received()
        .into_iter()
        .filter(|it| !it.headers.contains_key("range"));
    assert_eq!(
        from_the_start
            .filter(|it| it.target == "/model.safetensors")
            .count(),
        1
    );
}
