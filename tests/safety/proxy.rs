//! The reverse proxy of packaging/nginx.conf, with TLS and a sub-path, in a real nginx.

use std::{
    fs,
    os::unix::net::UnixStream,
    process::{Child, Command},
};

use serde_json::{Value, json};

use crate::{
    machine,
    stock::{self, says},
    support::{PASSWORD, Run, Site, eventually, jpeg},
};

const SITE: &str = "https://nas.example/booru";

struct Nginx(Child);

impl Drop for Nginx {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// It listens on a socket file, since it cannot be asked to choose a free port.
fn start_nginx(site: &Site, upstream: &str) -> Option<Nginx> {
    let folder = site.path("nginx");
    let folder = folder.to_str().unwrap();
    let server = include_str!("../../packaging/nginx.conf")
        .replace("listen 443", &format!("listen unix:{folder}/socket"))
        .replace("/etc/ssl", folder)
        .replace("http://127.0.0.1:8642", upstream);
    let scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|kind| format!("{kind}_temp_path {folder};"))
        .concat();
    let whole = format!(
        "daemon off; master_process off; pid {folder}/pid; events {{}}
         http {{ access_log off; {scratch}\n{server} }}"
    );
    let config = site.write("nginx/nginx.conf", whole);
    let request = format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=nas.example \
         -keyout {folder}/nas.example.key -out {folder}/nas.example.crt"
    );
    machine::attempt("openssl", &Vec::from_iter(request.split(' ')))?;
    let mut command = Command::new(machine::program("nginx")?);
    let nginx = Nginx(
        command
            .args(["-e", "stderr", "-c"])
            .arg(config)
            .spawn()
            .unwrap(),
    );
    eventually("nginx to listen", || {
        UnixStream::connect(site.path("nginx/socket")).ok()
    });
    Some(nginx)
}

#[test]
fn the_documented_proxy_serves_the_site_over_tls_under_a_sub_path() {
    let site = Site::with_config(&format!("url = '{SITE}'\ntrusted_proxies = ['127.0.0.1']"));
    let server = site.serve(&["--public", "--base-path", "/booru"]);
    let upstream = server.url.trim_end_matches("/booru");
    let Some((_nginx, curl)) = start_nginx(&site, upstream).zip(machine::program("curl")) else {
        return;
    };
    let fetch = |path: &str, options: &[&str]| {
        let mut command = Command::new(&curl);
        command
            .current_dir(site.path(""))
            .args(["--silent", "--show-error", "--fail-with-body"]);
        command.args(["--noproxy", "*", "--unix-socket", "nginx/socket"]);
        command.args(["--cacert", "nginx/nas.example.crt"]);
        Run::of(command.args(options).arg(format!("{SITE}{path}")), "").ok()
    };
    let api =
        |path, options: &[&str]| serde_json::from_str::<Value>(&fetch(path, options)).unwrap();
    says(&fetch("/post/1", &[]), "<base href=\"/booru/\"");
    assert_eq!(fetch("/health", &[]), "ok\n");

    // The proxy connects from loopback, but whoever comes through it is not local.
    let first = json!({"name": "first", "password": PASSWORD}).to_string();
    assert_eq!(
        api("/api/users", &["--json", &first, "-H", "Host: localhost"])["rank"],
        "regular"
    );

    // It is larger than what nginx lets through by default.
    let picture = [jpeg(1, 800, 600), vec![0; 2 << 20]].concat();
    site.write("a.jpg", &picture);
    let user = format!("first:{PASSWORD}");
    let metadata = r#"metadata={"tags": ["fate/zero"], "safety": "safe"}"#;
    let post = api(
        "/api/posts",
        &["-u", &user, "-F", metadata, "-F", "content=@a.jpg"],
    );
    assert_eq!(api("/api/tag/fate%2Fzero", &[])["usages"], 1);
    let path = format!("/{}", post["contentUrl"].as_str().unwrap());
    fetch(&path, &["--range", "100-", "--output", "rest"]);
    assert!(fs::read(site.path("rest")).unwrap() == picture[100..]);
}

#[test]
fn a_forwarded_address_is_believed_only_from_a_named_proxy() {
    for (config, logged) in [
        ("", "127.0.0.1 GET /api/info"),
        (
            "trusted_proxies = ['192.0.2.0/24']",
            "127.0.0.1 GET /api/info",
        ),
        ("trusted_proxies = ['127.0.0.1']", "192.0.2.9 GET /api/info"),
    ] {
        let site = Site::with_config(config);
        let server = stock::serve_logging_all(&site);
        let client = server
            .api()
            .with_header("X-Forwarded-For", "192.0.2.8, 192.0.2.9");
        client.get("/info").ok();
        says(&server.log(), logged);
    }
}
