//! What a library holds, read from its tables without any of the sync's code, and without its ids.

use std::collections::BTreeSet;

use rusqlite::{Connection, types::Value};

use crate::{library::Library, store::Store};

const VIEWS: &str = "
    CREATE TEMP VIEW p AS SELECT post.*, hex(substr(sha256, 1, 4)) AS hash
        FROM post JOIN content c ON c.id = content_id WHERE state = 'active';
    CREATE TEMP VIEW t AS SELECT tag.*, name FROM tag JOIN tag_name ON tag_id = tag.id AND position = 0;
    CREATE TEMP VIEW l AS SELECT pool.*, name FROM pool JOIN pool_name ON pool_id = pool.id AND position = 0;";

const SHOWN: &[&str] = &[
    "SELECT 'post', hash, safety, description, inbox, private, turn, taken, created, uploader_id FROM p",
    "SELECT 'tagging', hash, name FROM p JOIN tagging ON post_id = p.id JOIN t ON t.id = tag_id",
    "SELECT 'sources', hash, group_concat(line ORDER BY position)
     FROM p JOIN source ON post_id = p.id GROUP BY hash",
    "SELECT 'notes', hash, group_concat(polygon || text ORDER BY note.id)
     FROM p JOIN note ON post_id = p.id GROUP BY hash",
    "SELECT 'file name', hash, folder, name FROM p JOIN file_name ON post_id = p.id",
    "SELECT 'stars', hash, value FROM p JOIN rating ON post_id = p.id",
    "SELECT 'favourite', hash FROM p JOIN favorite ON post_id = p.id",
    "SELECT 'vote', hash, score FROM p JOIN post_score ON post_id = p.id",
    "SELECT 'comment', hash, text, user_id, m.created FROM p JOIN comment m ON post_id = p.id",
    "SELECT 'relation', p.hash, o.hash FROM p JOIN relation ON post_id = p.id JOIN p o ON o.id = other_id",
    "SELECT 'kin', p.hash, o.hash, a.king_id = b.king_id, a.king_id = o.id
     FROM p JOIN kin a ON a.post_id = p.id JOIN kin b USING (family)
     JOIN p o ON o.id = b.post_id AND o.id <> p.id",
    "SELECT 'unrelated', p.hash, o.hash FROM p JOIN kin a ON a.post_id = p.id JOIN unrelated u USING (family)
     JOIN kin b ON b.family = u.other JOIN p o ON o.id = b.post_id",
    "SELECT 'tag', group_concat(n.name ORDER BY n.position), description, k.name
     FROM tag JOIN tag_name n ON tag_id = tag.id JOIN category k ON k.id = category_id GROUP BY tag.id",
    "SELECT 'link', t.name, kind, o.name FROM t JOIN tag_link ON tag_id = t.id JOIN t o ON o.id = other_id",
    "SELECT 'pool', name, description,
         (SELECT group_concat(hash ORDER BY position, p.id) FROM pool_post JOIN p ON p.id = post_id
          WHERE pool_id = l.id) FROM l",
    "SELECT 'category', kind, name, color, position, is_default FROM category",
];

fn lines(library: &Library, statements: &[&str]) -> Vec<String> {
    let db = Connection::open(library.root().join(Store::DATABASE)).unwrap();
    db.execute_batch(VIEWS).unwrap();
    let mut lines = Vec::new();
    for sql in statements {
        let mut statement = db.prepare(sql).unwrap();
        let columns = 0..statement.column_count();
        let mut rows = statement.query([]).unwrap();
        while let Some(row) = rows.next().unwrap() {
            let cells = columns.clone().map(|at| row.get::<_, Value>(at).unwrap());
            lines.push(format!("{:?}", Vec::from_iter(cells)));
        }
    }
    lines
}

pub fn shown(library: &Library) -> BTreeSet<String> {
    BTreeSet::from_iter(lines(library, SHOWN))
}

/// Whatever people have written about posts, in the trash too.
pub fn texts(library: &Library) -> String {
    let sql = "SELECT description FROM post UNION ALL SELECT line FROM source
               UNION ALL SELECT text FROM comment UNION ALL SELECT text FROM note
               UNION ALL SELECT name FROM tagging JOIN tag_name USING (tag_id)";
    lines(library, &[sql]).concat()
}
