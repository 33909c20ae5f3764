//! Filling a library, and looking at what lies in its folder.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use rusqlite::types::Value;
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::support::{BINARY, Client, PASSWORD, Run, Server, Site, png};

/// A library with the administrator `admin`, in which post N is `png(N)`, tagged `cat`.
pub fn library(posts: u64) -> Site {
    let site = Site::new();
    fill(&site, posts);
    site
}

pub fn fill(site: &Site, posts: u64) {
    site.add_user("admin", "administrator");
    for seed in 1..=posts {
        site.write(&format!("stock/{seed}.png"), png(seed));
    }
    site.run(&["import", "stock", "--tag", "cat"]).ok();
}

/// Runs a command on another data folder of the site.
pub fn run_in(site: &Site, data: &str, arguments: &[&str]) -> Run {
    let mut command = std::process::Command::new(BINARY);
    command.current_dir(site.path("")).args(["--data", data]);
    Run::of(command.args(arguments), "")
}

/// Signs in as the web client does, for a client of the szurubooru API.
pub fn sign_in(server: &Server) -> Client {
    let request = json!({"name": "admin", "password": PASSWORD});
    let session = server.root().post("/native/session", request).ok();
    let token = session["token"].as_str().unwrap();
    server.api().with_credentials("Token", "admin", token)
}

pub fn delete_for_good(admin: &Client, id: u64) {
    admin.remove(&format!("/post/{id}")).ok();
    admin.at("/native").post("/trash/empty", json!({})).ok();
}

/// Where a data folder keeps a PNG.
pub fn original(data: &Path, bytes: &[u8]) -> PathBuf {
    let hash = hex::encode(Sha256::digest(bytes));
    data.join(format!("files/f{}/{hash}.png", &hash[..2]))
}

/// Changes one bit in the middle, and neither the size nor the time, as a failing drive would.
pub fn rot(path: &Path) {
    let time = path.metadata().unwrap().modified().unwrap();
    let mut bytes = fs::read(path).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(path, bytes).unwrap();
    fs::File::options()
        .write(true)
        .open(path)
        .unwrap()
        .set_modified(time)
        .unwrap();
}

/// Every file and folder with its time and its hash, so that even a passing file shows.
pub fn tree(root: &Path) -> BTreeMap<PathBuf, (SystemTime, String)> {
    let entries = walkdir::WalkDir::new(root).into_iter().map(Result::unwrap);
    let described = entries.map(|entry| {
        let hash = blake3::hash(&fs::read(entry.path()).unwrap_or_default());
        let time = entry.metadata().unwrap().modified().unwrap();
        (entry.into_path(), (time, hash.to_hex()[..12].to_owned()))
    });
    described.collect()
}

/// The names of the database and of its journal files.
pub fn database_files(data: &Path) -> Vec<String> {
    let names = fs::read_dir(data)
        .unwrap()
        .map(|it| it.unwrap().file_name());
    let mut names = Vec::from_iter(names.map(|name| name.into_string().unwrap()));
    names.retain(|name| name.starts_with("library"));
    names.sort();
    names
}

pub fn sql(data: &Path, statements: &str) {
    let db = rusqlite::Connection::open(data.join("library.db")).unwrap();
    db.execute_batch(statements).unwrap();
}

/// Overwrites the first page of a table.
pub fn wreck_table(data: &Path, table: &str) {
    let path = data.join("library.db");
    let db = rusqlite::Connection::open(&path).unwrap();
    let find = "SELECT rootpage FROM sqlite_schema WHERE name = ?";
    let page: usize = db.query_row(find, [table], |row| row.get(0)).unwrap();
    drop(db);
    let mut bytes = fs::read(&path).unwrap();
    bytes[(page - 1) * 4096..][..4096].fill(0x55);
    fs::write(path, bytes).unwrap();
}

#[track_caller]
pub fn says(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in {text:?}");
}

pub fn serve_logging_all(site: &Site) -> Server {
    let mut command = site.command(&["--listen", "127.0.0.1:0"]);
    command.env("POCKETBOORU_LOG", "trace");
    site.start(command)
}

/// A client of the Hydrus API with a new key of the administrator's, and that key.
pub fn hydrus_client(site: &Site, server: &Server) -> (Client, String) {
    let key = site.run(&["key", "add", "tests"]).ok().trim().to_owned();
    (
        server
            .root()
            .with_header("Hydrus-Client-API-Access-Key", &key),
        key,
    )
}

/// Every row of every table, as text.
pub fn all_rows(db: &rusqlite::Connection) -> Vec<String> {
    let rows = |sql: &str| {
        let mut statement = db.prepare(sql).unwrap();
        let width = statement.column_count();
        let cells = |row: &rusqlite::Row| (0..width).map(|at| row.get(at)).collect();
        let rows = statement.query_map([], cells).unwrap();
        Vec::<Vec<Value>>::from_iter(rows.map(Result::unwrap))
    };
    let mut all = Vec::new();
    for table in rows("SELECT name FROM pragma_table_list WHERE type = 'table'") {
        let Value::Text(name) = &table[0] else {
            continue;
        };
        let found = rows(&format!("SELECT * FROM {name}"));
        all.extend(found.iter().map(|row| format!("{name} {row:?}")));
    }
    all
}
