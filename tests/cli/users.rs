use crate::support::{PASSWORD, Site};

#[test]
fn the_first_user_is_the_administrator_and_the_next_is_regular() {
    let site = Site::new();
    for name in ["zoe", "abe"] {
        site.run_with_input(
            &["user", "add", name, "--password-stdin"],
            "long enough\r\n",
        )
        .ok();
    }
    let list = site.run(&["user", "list"]).ok();
    assert_eq!(
        list.split_whitespace().collect::<Vec<_>>(),
        ["abe", "regular", "zoe", "administrator"]
    );
    let server = site.serve(&[]);
    server
        .api()
        .with_credentials("Basic", "abe", "long enough")
        .get("/posts")
        .ok();
    assert!(!server.log().contains("/setup#"));
}

#[test]
fn a_running_server_sees_each_change_at_once() {
    let site = Site::new();
    let server = site.serve(&[]);
    let status = |password| {
        server
            .api()
            .with_credentials("Basic", "ada", password)
            .get("/posts")
            .status
    };
    assert_eq!(status(PASSWORD), 403);
    site.add_user("ada", "regular");
    assert_eq!(status(PASSWORD), 200);
    site.run_with_input(
        &["user", "password", "ada", "--password-stdin"],
        "another\n",
    )
    .ok();
    assert_eq!((status(PASSWORD), status("another")), (403, 200));
    site.run(&["user", "remove", "ada"]).ok();
    assert_eq!(status("another"), 403);
}

#[test]
fn each_mistake_is_named() {
    let site = Site::new();
    site.add_user("ada", "regular");
    let add =
        |name, password| site.run_with_input(&["user", "add", name, "--password-stdin"], password);
    add("ADA", PASSWORD).fails(1, "is taken");
    add("two words", PASSWORD).fails(1, "has a space");
    add("bea", "abc").fails(1, "from 5 to");
    site.run(&["user", "add", "bea"])
        .fails(1, "--password-stdin");
    site.run(&["user", "add", "bea", "--rank", "emperor"])
        .fails(2, "not a rank");
    site.run(&["user", "remove", "bea"])
        .fails(1, "There is no user `bea`");
}
