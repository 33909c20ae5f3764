-- From format 1 to format 2. A statement has no blank line in it. A column that is added here comes
-- last in its table in schema.sql.

ALTER TABLE user_token ADD COLUMN is_sign_in INTEGER NOT NULL DEFAULT 0;

ALTER TABLE user_token ADD COLUMN last_request INTEGER;

-- A sign-in had this note, and ended 365 days after it was made.
UPDATE user_token SET is_sign_in = 1
WHERE note = 'Web client' AND expires - created BETWEEN 31535000000000 AND 31536000000000;

CREATE TABLE file_name (
    id         INTEGER PRIMARY KEY,
    post_id    INTEGER NOT NULL REFERENCES post,
    folder     TEXT NOT NULL,
    name       TEXT NOT NULL,
    -- The file that came under this name, which the post may no longer hold.
    content_id INTEGER NOT NULL,
    UNIQUE (post_id, folder, name)
) STRICT;

CREATE VIRTUAL TABLE word_index
USING fts5 (words, tokenize = ascii, content = '', contentless_delete = 1);
CREATE VIRTUAL TABLE indexed_word USING fts5vocab (word_index, instance);

CREATE TABLE outdated_words (
    source INTEGER NOT NULL,
    id     INTEGER NOT NULL
) STRICT;

CREATE TRIGGER words_tag_name_insert AFTER INSERT ON tag_name BEGIN
    INSERT INTO outdated_words VALUES (0, new.tag_id);
END;
CREATE TRIGGER words_tag_name_update AFTER UPDATE OF tag_id, name ON tag_name BEGIN
    INSERT INTO outdated_words VALUES (0, old.tag_id), (0, new.tag_id);
END;
CREATE TRIGGER words_tag_name_delete AFTER DELETE ON tag_name BEGIN
    INSERT INTO outdated_words VALUES (0, old.tag_id);
END;

CREATE TRIGGER words_note_insert AFTER INSERT ON note BEGIN
    INSERT INTO outdated_words VALUES (1, new.post_id);
END;
CREATE TRIGGER words_note_update AFTER UPDATE OF post_id, text ON note BEGIN
    INSERT INTO outdated_words VALUES (1, old.post_id), (1, new.post_id);
END;
CREATE TRIGGER words_note_delete AFTER DELETE ON note BEGIN
    INSERT INTO outdated_words VALUES (1, old.post_id);
END;

CREATE TRIGGER words_post_insert AFTER INSERT ON post WHEN new.description <> '' BEGIN
    INSERT INTO outdated_words VALUES (2, new.id);
END;
CREATE TRIGGER words_post_update AFTER UPDATE OF description ON post
WHEN new.description <> old.description BEGIN
    INSERT INTO outdated_words VALUES (2, new.id);
END;
CREATE TRIGGER words_post_delete AFTER DELETE ON post BEGIN
    INSERT INTO outdated_words VALUES (2, old.id), (5, old.id);
END;

CREATE TRIGGER words_comment_insert AFTER INSERT ON comment BEGIN
    INSERT INTO outdated_words VALUES (3, new.post_id);
END;
CREATE TRIGGER words_comment_update AFTER UPDATE OF post_id, text ON comment BEGIN
    INSERT INTO outdated_words VALUES (3, old.post_id), (3, new.post_id);
END;
CREATE TRIGGER words_comment_delete AFTER DELETE ON comment BEGIN
    INSERT INTO outdated_words VALUES (3, old.post_id);
END;

CREATE TRIGGER words_file_name_insert AFTER INSERT ON file_name BEGIN
    INSERT INTO outdated_words VALUES (4, new.post_id);
END;
CREATE TRIGGER words_file_name_update AFTER UPDATE OF post_id, folder, name ON file_name BEGIN
    INSERT INTO outdated_words VALUES (4, old.post_id), (4, new.post_id);
END;
CREATE TRIGGER words_file_name_delete AFTER DELETE ON file_name BEGIN
    INSERT INTO outdated_words VALUES (4, old.post_id);
END;

ALTER TABLE content ADD COLUMN reader_version INTEGER NOT NULL DEFAULT 0;

ALTER TABLE content ADD COLUMN taken_offset INTEGER;

ALTER TABLE content ADD COLUMN taken_source INTEGER;

ALTER TABLE content ADD COLUMN has_xmp INTEGER NOT NULL DEFAULT 0;

ALTER TABLE content ADD COLUMN has_iptc INTEGER NOT NULL DEFAULT 0;

ALTER TABLE content ADD COLUMN has_software INTEGER NOT NULL DEFAULT 0;

ALTER TABLE post ADD COLUMN taken_offset INTEGER;

ALTER TABLE post ADD COLUMN taken_source INTEGER;
ALTER TABLE post ADD COLUMN private INTEGER NOT NULL DEFAULT 0;
CREATE INDEX post_private ON post (id) WHERE private;
ALTER TABLE user ADD COLUMN role TEXT;
ALTER TABLE user ADD COLUMN preferences TEXT;

CREATE TABLE share (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    token     TEXT NOT NULL UNIQUE,
    user_id   INTEGER REFERENCES user ON DELETE CASCADE,
    title     TEXT NOT NULL,
    originals INTEGER NOT NULL,
    created   INTEGER NOT NULL,
    expires   INTEGER
) STRICT;

CREATE TABLE post_limit (
    id       INTEGER PRIMARY KEY,
    user_id  INTEGER UNIQUE REFERENCES user ON DELETE CASCADE,
    share_id INTEGER UNIQUE REFERENCES share ON DELETE CASCADE,
    query    TEXT NOT NULL,
    named    TEXT NOT NULL,
    fault    TEXT
) STRICT;


ALTER TABLE post ADD COLUMN taken_precision INTEGER NOT NULL DEFAULT 0;

ALTER TABLE post ADD COLUMN turn TEXT NOT NULL DEFAULT 'none';

CREATE TRIGGER log_rating_insert AFTER INSERT ON rating BEGIN
    INSERT INTO change (post_id) VALUES (new.post_id);
END;
CREATE TRIGGER log_rating_update AFTER UPDATE ON rating BEGIN
    INSERT INTO change (post_id) VALUES (old.post_id), (new.post_id);
END;
CREATE TRIGGER log_rating_delete AFTER DELETE ON rating BEGIN
    INSERT INTO change (post_id) VALUES (old.post_id);
END;
-- Another service may become the one that holds the stars.
CREATE TRIGGER log_rating_service_insert AFTER INSERT ON rating_service WHEN new.max_stars = 5 BEGIN
    INSERT INTO change (post_id) SELECT post_id FROM rating;
END;
CREATE TRIGGER log_rating_service_delete AFTER DELETE ON rating_service WHEN old.max_stars = 5 BEGIN
    INSERT INTO change (post_id) SELECT post_id FROM rating;
END;

CREATE TABLE given_extra (
    post_id INTEGER NOT NULL REFERENCES post,
    extra   TEXT NOT NULL,
    PRIMARY KEY (post_id, extra)
) STRICT, WITHOUT ROWID;

ALTER TABLE content ADD COLUMN pages INTEGER;

ALTER TABLE content ADD COLUMN frame_times TEXT;

CREATE TABLE content_shot (
    content_id INTEGER PRIMARY KEY REFERENCES content,
    camera     TEXT,
    lens       TEXT,
    exposure   TEXT,
    latitude   REAL,
    longitude  REAL,
    town       TEXT,
    region     TEXT,
    country    TEXT,
    video_start INTEGER
) STRICT;

CREATE INDEX file_name_by_name ON file_name (name COLLATE NOCASE, folder);

CREATE TABLE stack (
    post_id  INTEGER PRIMARY KEY REFERENCES post,
    cover_id INTEGER NOT NULL REFERENCES post
) STRICT;

ALTER TABLE change ADD COLUMN topic TEXT;
DROP TRIGGER IF EXISTS log_post_update;
CREATE TRIGGER log_post_update AFTER UPDATE ON post BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.id, iif(new.version <> old.version AND
            (new.content_id, new.state, new.safety, new.looped, new.sound, new.inbox, new.uploader_id,
             new.created, new.taken, new.taken_offset, new.modified, new.archived, new.description,
             new.private, new.turn) IS
            (old.content_id, old.state, old.safety, old.looped, old.sound, old.inbox, old.uploader_id,
             old.created, old.taken, old.taken_offset, old.modified, old.archived, old.description,
             old.private, old.turn),
        'revision', NULL));
END;
CREATE TRIGGER log_stack_insert AFTER INSERT ON stack BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'relation');
END;
CREATE TRIGGER log_relation_insert AFTER INSERT ON relation BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'relation');
END;
CREATE TRIGGER log_relation_update AFTER UPDATE ON relation BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'relation'), (new.post_id, 'relation');
END;
CREATE TRIGGER log_relation_delete AFTER DELETE ON relation BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'relation');
END;
CREATE TRIGGER log_source_insert AFTER INSERT ON source BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'source');
END;
CREATE TRIGGER log_source_update AFTER UPDATE ON source BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'source'), (new.post_id, 'source');
END;
CREATE TRIGGER log_source_delete AFTER DELETE ON source BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'source');
END;
CREATE TRIGGER log_file_name_insert AFTER INSERT ON file_name BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'file_name');
END;
CREATE TRIGGER log_file_name_update AFTER UPDATE ON file_name BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'file_name'), (new.post_id, 'file_name');
END;
CREATE TRIGGER log_file_name_delete AFTER DELETE ON file_name BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'file_name');
END;
CREATE TRIGGER log_note_insert AFTER INSERT ON note BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'note');
END;
CREATE TRIGGER log_note_update AFTER UPDATE ON note BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'note'), (new.post_id, 'note');
END;
CREATE TRIGGER log_note_delete AFTER DELETE ON note BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'note');
END;
CREATE TRIGGER log_comment_insert AFTER INSERT ON comment BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'comment');
END;
CREATE TRIGGER log_comment_update AFTER UPDATE ON comment BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'comment'), (new.post_id, 'comment');
END;
CREATE TRIGGER log_comment_delete AFTER DELETE ON comment BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'comment');
END;
CREATE TRIGGER log_favorite_insert AFTER INSERT ON favorite BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'favorite');
END;
CREATE TRIGGER log_favorite_update AFTER UPDATE ON favorite BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'favorite'), (new.post_id, 'favorite');
END;
CREATE TRIGGER log_favorite_delete AFTER DELETE ON favorite BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'favorite');
END;
CREATE TRIGGER log_pool_post_insert AFTER INSERT ON pool_post BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'pool_post');
END;
CREATE TRIGGER log_pool_post_update AFTER UPDATE ON pool_post BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'pool_post'), (new.post_id, 'pool_post');
END;
CREATE TRIGGER log_pool_post_delete AFTER DELETE ON pool_post BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'pool_post');
END;
CREATE TRIGGER log_viewing_insert AFTER INSERT ON viewing BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'viewing');
END;
CREATE TRIGGER log_viewing_update AFTER UPDATE ON viewing BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'viewing'), (new.post_id, 'viewing');
END;
CREATE TRIGGER log_viewing_delete AFTER DELETE ON viewing BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'viewing');
END;
CREATE TRIGGER log_site_time_insert AFTER INSERT ON site_time BEGIN
    INSERT INTO change (post_id, topic) VALUES (new.post_id, 'site_time');
END;
CREATE TRIGGER log_site_time_update AFTER UPDATE ON site_time BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'site_time'), (new.post_id, 'site_time');
END;
CREATE TRIGGER log_site_time_delete AFTER DELETE ON site_time BEGIN
    INSERT INTO change (post_id, topic) VALUES (old.post_id, 'site_time');
END;
CREATE TRIGGER log_content_shot_insert AFTER INSERT ON content_shot BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = new.content_id;
END;
CREATE TRIGGER log_content_shot_update AFTER UPDATE ON content_shot BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id IN (old.content_id, new.content_id);
END;
CREATE TRIGGER log_content_shot_delete AFTER DELETE ON content_shot BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = old.content_id;
END;

CREATE TABLE content_text (
    content_id INTEGER PRIMARY KEY REFERENCES content,
    text       TEXT NOT NULL
) STRICT;

CREATE TRIGGER words_content_insert AFTER INSERT ON content_text BEGIN
    INSERT INTO outdated_words SELECT 5, id FROM post WHERE content_id = new.content_id;
END;
CREATE TRIGGER words_content_delete AFTER DELETE ON content_text BEGIN
    INSERT INTO outdated_words SELECT 5, id FROM post WHERE content_id = old.content_id;
END;
CREATE TRIGGER words_post_content_insert AFTER INSERT ON post BEGIN
    INSERT INTO outdated_words SELECT 5, new.id FROM content_text WHERE content_id = new.content_id;
END;
CREATE TRIGGER words_post_content_update AFTER UPDATE OF content_id ON post
WHEN new.content_id <> old.content_id BEGIN
    INSERT INTO outdated_words VALUES (5, new.id);
END;


ALTER TABLE folder ADD COLUMN folder_pools INTEGER NOT NULL DEFAULT 0;

ALTER TABLE folder ADD COLUMN kinds TEXT NOT NULL DEFAULT '[]';

ALTER TABLE folder_file ADD COLUMN reader_version INTEGER NOT NULL DEFAULT 0;
DROP INDEX folder_file_by_content;
CREATE INDEX folder_file_by_content ON folder_file (content_id, missing, reader_version, sidecars)
WHERE content_id IS NOT NULL;

ALTER TABLE tagging ADD COLUMN origin INTEGER NOT NULL DEFAULT 0;
DROP TRIGGER IF EXISTS log_tagging_update;
CREATE TRIGGER log_tagging_update AFTER UPDATE OF post_id, tag_id ON tagging BEGIN
    INSERT INTO change (post_id, tag_id, added)
    VALUES (old.post_id, old.tag_id, 0), (new.post_id, new.tag_id, 1);
END;

CREATE TABLE removed_tag (
    post_id INTEGER NOT NULL REFERENCES post,
    folded  TEXT NOT NULL,
    PRIMARY KEY (post_id, folded)
) STRICT, WITHOUT ROWID;

CREATE TABLE retired_tag_name (
    folded TEXT PRIMARY KEY,
    time   INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Only the history knows which tags people have removed so far. A merge hands that on.
INSERT OR IGNORE INTO removed_tag
WITH RECURSIVE removal (post, folded, since) AS (
    SELECT s.key, fold(name.value), s.id
    FROM snapshot s CROSS JOIN json_each(s.data, '$.tags.removed') name
    WHERE s.resource = 'post' AND s.operation = 'modified'
    UNION
    SELECT s.data ->> '$', r.folded, s.id FROM removal r CROSS JOIN snapshot s ON s.key = r.post
    WHERE s.resource = 'post' AND s.operation = 'merged' AND s.id > r.since
)
SELECT p.id, r.folded FROM removal r CROSS JOIN post p ON p.id = CAST(r.post AS INTEGER);

INSERT INTO retired_tag_name
SELECT fold(coalesce(name.value, s.key)) AS retired, max(s.time)
FROM snapshot s
LEFT JOIN json_each(s.data, iif(s.operation = 'deleted', '$.names', '$.names.removed')) name
WHERE s.resource = 'tag' AND (s.operation = 'merged' OR name.value NOT NULL)
GROUP BY retired HAVING retired NOT IN (SELECT folded FROM tag_name);

CREATE TABLE subscription (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id  INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    url      TEXT NOT NULL,
    labels   TEXT NOT NULL,
    hours    INTEGER NOT NULL,
    due      INTEGER NOT NULL,
    runs     TEXT NOT NULL DEFAULT '{}',
    complete INTEGER NOT NULL DEFAULT 0,
    UNIQUE (user_id, url)
) STRICT;

CREATE TABLE subscription_file (
    subscription_id INTEGER NOT NULL REFERENCES subscription ON DELETE CASCADE,
    key             TEXT NOT NULL,
    PRIMARY KEY (subscription_id, key)
) STRICT, WITHOUT ROWID;

CREATE TABLE scheduled_copy (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    kind    TEXT NOT NULL,
    place   TEXT NOT NULL,
    choices TEXT NOT NULL,
    hours   INTEGER,
    due     INTEGER,
    created INTEGER NOT NULL,
    runs    TEXT NOT NULL DEFAULT '{}'
) STRICT;

CREATE TABLE damaged_original (
    sha256 BLOB PRIMARY KEY
) STRICT, WITHOUT ROWID;

CREATE TABLE task (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    kind     TEXT NOT NULL,
    work     TEXT NOT NULL,
    user_id  INTEGER REFERENCES user ON DELETE CASCADE,
    state    TEXT NOT NULL DEFAULT 'waiting',
    created  INTEGER NOT NULL,
    due      INTEGER NOT NULL,
    failures INTEGER NOT NULL DEFAULT 0,
    reason   TEXT
) STRICT;
CREATE INDEX task_by_kind ON task (kind, state, due);
INSERT INTO task (kind, work, user_id, created, due)
SELECT 'download',
    json_object('kind', 'download', 'url', url, 'tags', json(tags), 'destination', search_id),
    user_id, unixepoch() * 1000000, unixepoch() * 1000000
FROM download ORDER BY id;
DROP TABLE download;

CREATE TABLE open_pair (
    distance REAL NOT NULL,
    post_id  INTEGER NOT NULL,
    other_id INTEGER NOT NULL,
    is_copy  INTEGER,
    PRIMARY KEY (distance, post_id, other_id)
) STRICT, WITHOUT ROWID;
CREATE TRIGGER open_pair_potential_insert AFTER INSERT ON potential
WHEN new.post_id < new.other_id
    AND (SELECT count(*) FROM post WHERE id IN (new.post_id, new.other_id) AND state = 'active') = 2
BEGIN
    INSERT INTO open_pair VALUES (new.distance, new.post_id, new.other_id, NULL);
END;
CREATE TRIGGER open_pair_potential_delete AFTER DELETE ON potential BEGIN
    DELETE FROM open_pair
    WHERE distance = old.distance AND post_id = old.post_id AND other_id = old.other_id;
END;
CREATE TRIGGER open_pair_post_leave AFTER UPDATE OF state ON post
WHEN old.state = 'active' AND new.state <> 'active' BEGIN
    DELETE FROM open_pair WHERE (distance, post_id, other_id) IN (
        SELECT distance, min(post_id, other_id), max(post_id, other_id) FROM potential
        WHERE post_id = new.id);
END;
CREATE TRIGGER open_pair_post_return AFTER UPDATE OF state ON post
WHEN old.state <> 'active' AND new.state = 'active' BEGIN
    INSERT INTO open_pair
    SELECT distance, min(post_id, other_id), max(post_id, other_id), NULL
    FROM potential CROSS JOIN post p ON p.id = other_id AND p.state = 'active' WHERE post_id = new.id;
END;

CREATE TABLE open_pair_count (count INTEGER NOT NULL) STRICT;
INSERT INTO open_pair_count VALUES (0);
CREATE TRIGGER open_pair_insert AFTER INSERT ON open_pair BEGIN
    UPDATE open_pair_count SET count = count + 1;
END;
CREATE TRIGGER open_pair_delete AFTER DELETE ON open_pair BEGIN
    UPDATE open_pair_count SET count = count - 1;
END;

INSERT INTO open_pair
SELECT distance, post_id, other_id, NULL FROM potential
CROSS JOIN post a ON a.id = post_id AND a.state = 'active'
CROSS JOIN post b ON b.id = other_id AND b.state = 'active'
WHERE post_id < other_id;

CREATE TABLE category_alias (
    folded      TEXT PRIMARY KEY,
    category_id INTEGER NOT NULL REFERENCES category ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

CREATE TABLE tagging_namespace (
    post_id   INTEGER NOT NULL REFERENCES post,
    tag_id    INTEGER NOT NULL,
    namespace TEXT NOT NULL,
    PRIMARY KEY (post_id, tag_id, namespace)
) STRICT, WITHOUT ROWID;

CREATE TABLE site_post (
    address TEXT NOT NULL,
    parent  TEXT NOT NULL,
    post_id INTEGER NOT NULL REFERENCES post,
    PRIMARY KEY (address, parent, post_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX site_post_by_parent ON site_post (parent) WHERE parent <> '';

CREATE TABLE handover (
    id         INTEGER PRIMARY KEY,
    post_id    INTEGER NOT NULL REFERENCES post,
    survivor_id INTEGER NOT NULL REFERENCES post,
    comment_id INTEGER REFERENCES comment ON DELETE CASCADE,
    pool_id    INTEGER REFERENCES pool ON DELETE CASCADE,
    position   INTEGER,
    CHECK ((comment_id IS NULL) <> (pool_id IS NULL))
) STRICT;
CREATE INDEX handover_by_post ON handover (post_id);
CREATE INDEX handover_by_comment ON handover (comment_id);

CREATE TRIGGER handover_post_update AFTER UPDATE OF state ON post
WHEN old.state = 'trashed' AND new.state <> 'trashed' BEGIN
    DELETE FROM handover WHERE post_id = new.id;
END;

CREATE TABLE undo (
    id      INTEGER PRIMARY KEY,
    key     INTEGER NOT NULL UNIQUE,
    user_id INTEGER REFERENCES user ON DELETE CASCADE,
    record  TEXT NOT NULL
) STRICT;
CREATE INDEX undo_by_user ON undo (user_id);

CREATE TABLE post_vector (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    post_id INTEGER NOT NULL UNIQUE REFERENCES post,
    vector  BLOB
) STRICT;

CREATE TABLE tag_vector (
    tag_id INTEGER PRIMARY KEY REFERENCES tag ON DELETE CASCADE,
    vector BLOB NOT NULL
) STRICT;

CREATE TABLE rejected_tag (
    tag_id  INTEGER NOT NULL REFERENCES tag ON DELETE CASCADE,
    post_id INTEGER NOT NULL REFERENCES post,
    PRIMARY KEY (tag_id, post_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX rejected_tag_by_post ON rejected_tag (post_id);

CREATE TABLE automatic_tag (
    tag_id INTEGER PRIMARY KEY REFERENCES tag ON DELETE CASCADE
) STRICT;
CREATE INDEX tagging_guessed ON tagging (tag_id) WHERE origin = 3;

CREATE TRIGGER indexing_wanted AFTER UPDATE ON setting
WHEN new.key = 'indexing' AND new.value = 'on' BEGIN
    INSERT INTO task (kind, work, created, due)
    SELECT 'meaning', '{"kind":"meaning"}', unixepoch() * 1000000, unixepoch() * 1000000
    WHERE NOT EXISTS (SELECT 1 FROM task WHERE kind = 'meaning' AND state <> 'running');
END;
CREATE TRIGGER indexing_post_insert AFTER INSERT ON post WHEN new.state = 'active' BEGIN
    UPDATE setting SET value = value WHERE key = 'indexing';
END;
CREATE TRIGGER indexing_post_update AFTER UPDATE OF state, content_id, turn ON post
WHEN (new.state, new.content_id, new.turn) <> (old.state, old.content_id, old.turn) BEGIN
    DELETE FROM post_vector WHERE post_id = new.id
        AND (new.state = 'deleted' OR (new.content_id, new.turn) <> (old.content_id, old.turn));
    UPDATE setting SET value = value WHERE key = 'indexing' AND new.state = 'active';
END;
CREATE TRIGGER indexing_thumbnail_insert AFTER INSERT ON custom_thumbnail BEGIN
    DELETE FROM post_vector WHERE post_id = new.post_id;
    UPDATE setting SET value = value WHERE key = 'indexing';
END;
CREATE TRIGGER indexing_thumbnail_delete AFTER DELETE ON custom_thumbnail BEGIN
    DELETE FROM post_vector WHERE post_id = old.post_id;
    UPDATE setting SET value = value WHERE key = 'indexing';
END;

CREATE TRIGGER indexing_content_update AFTER UPDATE OF colour ON content
WHEN new.colour IS NOT old.colour BEGIN
    DELETE FROM post_vector WHERE post_id IN (SELECT id FROM post WHERE content_id = new.id);
    UPDATE setting SET value = value WHERE key = 'indexing';
END;
CREATE TRIGGER indexing_tag_name_insert AFTER INSERT ON tag_name WHEN new.position = 0 BEGIN
    DELETE FROM tag_vector WHERE tag_id = new.tag_id;
    UPDATE setting SET value = value WHERE key = 'indexing';
END;

CREATE TABLE sync_record (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    key      TEXT NOT NULL UNIQUE,
    kind     TEXT NOT NULL,
    row_id   INTEGER,
    heir_id  INTEGER,
    facts    TEXT NOT NULL DEFAULT '[]',
    shown    TEXT NOT NULL DEFAULT 'null'
) STRICT;
CREATE INDEX sync_record_by_row ON sync_record (kind, row_id) WHERE row_id IS NOT NULL;

CREATE TABLE sync_wait (
    need TEXT NOT NULL,
    key  TEXT NOT NULL,
    PRIMARY KEY (need, key)
) STRICT, WITHOUT ROWID;
CREATE INDEX sync_wait_by_key ON sync_wait (key);

CREATE TABLE sync_point (
    number     INTEGER PRIMARY KEY,
    id         INTEGER NOT NULL UNIQUE,
    parent     INTEGER,
    position   INTEGER NOT NULL,
    is_partial INTEGER NOT NULL
) STRICT;

CREATE TABLE sync_mark (
    kind TEXT NOT NULL,
    id   INTEGER NOT NULL,
    PRIMARY KEY (kind, id)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER sync_change AFTER INSERT ON change
WHEN coalesce(new.post_id, new.tag_id) IS NOT NULL AND EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES (iif(new.post_id IS NULL, 'tag', 'post'), coalesce(new.post_id, new.tag_id))
    ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_words AFTER INSERT ON outdated_words
WHEN new.source IN (1, 3, 4) AND EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', new.id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_post_content AFTER UPDATE OF content_id ON post
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark SELECT 'content', old.content_id
    UNION SELECT 'post', other_id FROM relation WHERE post_id = new.id
    UNION SELECT 'post', post_id FROM stack WHERE cover_id = new.id
    UNION SELECT 'pool', pool_id FROM pool_post WHERE post_id = new.id
    UNION SELECT 'family', family FROM kin WHERE post_id = new.id ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER sync_source_insert AFTER INSERT ON source
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', new.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_source_delete AFTER DELETE ON source
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', old.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_relation_insert AFTER INSERT ON relation
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', new.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_relation_delete AFTER DELETE ON relation
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', old.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_favorite_insert AFTER INSERT ON favorite
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', new.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_favorite_delete AFTER DELETE ON favorite
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('post', old.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_comment_score_insert AFTER INSERT ON comment_score
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark SELECT 'post', post_id FROM comment WHERE id = new.comment_id
    ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_comment_score_delete AFTER DELETE ON comment_score
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark SELECT 'post', post_id FROM comment WHERE id = old.comment_id
    ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER sync_category_insert AFTER INSERT ON category
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES (new.kind || '_category', new.id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_category_update AFTER UPDATE ON category
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES (new.kind || '_category', new.id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_category_delete AFTER DELETE ON category
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES (old.kind || '_category', old.id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_pool_update AFTER UPDATE ON pool
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('pool', new.id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_pool_delete AFTER DELETE ON pool
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('pool', old.id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_pool_name_insert AFTER INSERT ON pool_name
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('pool', new.pool_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_pool_post_insert AFTER INSERT ON pool_post
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('pool', new.pool_id), ('post', new.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_pool_post_delete AFTER DELETE ON pool_post
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('pool', old.pool_id), ('post', old.post_id) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_pool_post_update AFTER UPDATE ON pool_post
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('pool', new.pool_id), ('post', old.post_id), ('post', new.post_id)
    ON CONFLICT DO NOTHING;
END;

CREATE TRIGGER sync_kin_insert BEFORE INSERT ON kin
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark SELECT 'family', new.family
    UNION SELECT 'family', family FROM kin WHERE post_id = new.post_id ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_kin_update AFTER UPDATE ON kin
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('family', old.family), ('family', new.family) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_unrelated_insert AFTER INSERT ON unrelated
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('family', new.family) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER sync_unrelated_delete AFTER DELETE ON unrelated
WHEN EXISTS (SELECT 1 FROM sync_record) BEGIN
    INSERT INTO sync_mark VALUES ('family', old.family) ON CONFLICT DO NOTHING;
END;
