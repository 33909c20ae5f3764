-- The current schema of library.db. `PRAGMA user_version` holds its format number.
--
-- Conventions
--   * A time is microseconds since 1970, in UTC.
--   * `folded` is the name beside it after Unicode case folding, which SQLite cannot compute.
--   * `version` counts edits from 1, and `edited` is NULL until the first one. Both grow with every
--     edit, so either can serve as an optimistic lock.
--   * Counts (a tag's usages, a post's score) are never stored, so they cannot drift.

-- Small facts about the library as a whole, such as the secret behind file URLs.
CREATE TABLE setting (
    key   TEXT PRIMARY KEY,
    value ANY NOT NULL
) STRICT, WITHOUT ROWID;

------------------------------------------------------------------------------------------------
-- Users

CREATE TABLE user (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    name          TEXT NOT NULL UNIQUE COLLATE NOCASE, -- ASCII only
    password_hash TEXT,                                -- Argon2id; NULL: no password signs in
    email         TEXT COLLATE NOCASE,
    rank          TEXT NOT NULL,
    avatar_style  TEXT NOT NULL DEFAULT 'gravatar',
    last_login    INTEGER,
    version       INTEGER NOT NULL DEFAULT 1,
    created       INTEGER NOT NULL,
    edited        INTEGER,
    role          TEXT,                                -- NULL: the rank alone counts
    preferences   TEXT                                 -- JSON, for the web client
) STRICT;

-- An uploaded avatar, as a small JPEG. It cannot be made again, so it is not cache.
CREATE TABLE avatar (
    user_id INTEGER PRIMARY KEY REFERENCES user ON DELETE CASCADE,
    jpeg    BLOB NOT NULL
) STRICT;

CREATE TABLE user_token (
    id        INTEGER PRIMARY KEY,
    user_id   INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    token     TEXT NOT NULL UNIQUE, -- in the clear, because the booru APIs list it
    note      TEXT NOT NULL,
    enabled   INTEGER NOT NULL,
    expires   INTEGER,
    last_used INTEGER,              -- for a login, as the booru APIs count it
    version   INTEGER NOT NULL DEFAULT 1,
    created   INTEGER NOT NULL,
    edited    INTEGER,
    is_sign_in   INTEGER NOT NULL DEFAULT 0, -- a browser's, which a new password ends
    last_request INTEGER                     -- of any kind, saved now and then
) STRICT;
CREATE INDEX user_token_by_user ON user_token (user_id);

-- The one password reset that a user may have under way.
CREATE TABLE password_reset (
    user_id    INTEGER PRIMARY KEY REFERENCES user ON DELETE CASCADE,
    token_hash BLOB NOT NULL,
    expires    INTEGER NOT NULL
) STRICT;

-- A link that shows the posts of one search to someone with no account.
CREATE TABLE share (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    token     TEXT NOT NULL UNIQUE,                     -- in the clear, so that it can be listed
    user_id   INTEGER REFERENCES user ON DELETE CASCADE, -- NULL: made on the command line
    title     TEXT NOT NULL,
    originals INTEGER NOT NULL,
    created   INTEGER NOT NULL,
    expires   INTEGER
) STRICT;

-- The search outside which a user or a share link sees no post. With neither, it is the visitors'.
CREATE TABLE post_limit (
    id       INTEGER PRIMARY KEY,
    user_id  INTEGER UNIQUE REFERENCES user ON DELETE CASCADE,
    share_id INTEGER UNIQUE REFERENCES share ON DELETE CASCADE,
    query    TEXT NOT NULL,
    named    TEXT NOT NULL, -- JSON: the ids of the tags, pools, users and categories that it names
    fault    TEXT           -- why it shows nothing until it is set again
) STRICT;

------------------------------------------------------------------------------------------------
-- Contents and posts

-- What is known of one sequence of bytes. Only `sha256` is set until the bytes have been seen.
CREATE TABLE content (
    id               INTEGER PRIMARY KEY,
    stored           INTEGER NOT NULL DEFAULT 0, -- the bytes are in files/
    sha256           BLOB NOT NULL UNIQUE,
    format           TEXT,
    type             TEXT,
    size             INTEGER,
    width            INTEGER,                    -- upright, as displayed
    height           INTEGER,
    duration_ms      INTEGER,
    frames           INTEGER,
    has_audio        INTEGER,
    has_exif         INTEGER,
    has_icc_profile  INTEGER,
    has_text         INTEGER,                    -- embedded metadata that a person can read
    has_transparency INTEGER,
    taken            INTEGER,                    -- as the file itself says
    blake3           BLOB,
    sha1             BLOB,
    md5              BLOB,
    sha512           BLOB,
    -- The next three are NULL while no picture could be decoded.
    colour           INTEGER,                    -- the average, as 0xRRGGBB
    blurhash         TEXT,
    fingerprint      BLOB,
    pixel_hash       BLOB,                       -- computed when first asked for; empty: it has none
    reader_version   INTEGER NOT NULL DEFAULT 0, -- of the release that last read the bytes
    taken_offset     INTEGER,                    -- these two as in `post`
    taken_source     INTEGER,
    has_xmp          INTEGER NOT NULL DEFAULT 0,
    has_iptc         INTEGER NOT NULL DEFAULT 0,
    has_software     INTEGER NOT NULL DEFAULT 0, -- a text that names the program or the source
    pages            INTEGER,
    frame_times      TEXT                        -- of an ugoira, from a sidecar: milliseconds in JSON
) STRICT;
-- Six bytes of a hash find its row, in a fraction of the space.
CREATE INDEX content_by_blake3 ON content (substr(blake3, 1, 6));
CREATE INDEX content_by_sha1 ON content (substr(sha1, 1, 6));
CREATE INDEX content_by_md5 ON content (substr(md5, 1, 6));
CREATE INDEX content_by_sha512 ON content (substr(sha512, 1, 6));
-- An import hashes a large file before copying it only if its size is here already.
CREATE INDEX content_large ON content (size) WHERE size > 33554432;

-- A row is never removed, so an id is never reused. The states are:
--   active    in the library
--   trashed   restorable: the bytes and all else are kept
--   deleted   no bytes, and a record that they are unwanted
--   known     no bytes, and no opinion on them
CREATE TABLE post (
    id             INTEGER PRIMARY KEY,
    content_id     INTEGER NOT NULL UNIQUE REFERENCES content,
    state          TEXT NOT NULL,
    safety         TEXT NOT NULL DEFAULT 'safe',
    looped         INTEGER NOT NULL DEFAULT 0,
    sound          INTEGER NOT NULL DEFAULT 0,
    inbox          INTEGER NOT NULL DEFAULT 1,
    uploader_id    INTEGER REFERENCES user ON DELETE SET NULL,
    version        INTEGER NOT NULL DEFAULT 1,
    created        INTEGER NOT NULL,
    edited         INTEGER,
    taken          INTEGER, -- from the file or a sidecar
    modified       INTEGER, -- the file's time where it was imported from
    archived       INTEGER, -- when it left the inbox
    removed        INTEGER, -- when it was trashed or deleted
    removal_reason TEXT,
    description    TEXT NOT NULL DEFAULT '',
    taken_offset   INTEGER, -- seconds ahead of UTC at the place; NULL: `taken` is the clock time
    taken_source   INTEGER, -- see `DateSource`; NULL: format 1 did not say
    private        INTEGER NOT NULL DEFAULT 0,   -- only its uploader sees it
    taken_precision INTEGER NOT NULL DEFAULT 0,  -- 0 a time, 1 a day, 2 a month, 3 a year
    turn           TEXT NOT NULL DEFAULT 'none'  -- how a person has turned the picture; see `Turn`
) STRICT;
CREATE INDEX post_private ON post (id) WHERE private;
CREATE INDEX post_by_uploader ON post (uploader_id) WHERE uploader_id IS NOT NULL;
CREATE INDEX post_in_trash ON post (removed) WHERE state = 'trashed';

-- Every name that a post's file arrived under, earliest first.
CREATE TABLE file_name (
    id         INTEGER PRIMARY KEY,
    post_id    INTEGER NOT NULL REFERENCES post,
    folder     TEXT NOT NULL,
    name       TEXT NOT NULL,
    -- The file that came under this name, which the post may no longer hold.
    content_id INTEGER NOT NULL,
    UNIQUE (post_id, folder, name)
) STRICT;
CREATE INDEX file_name_by_name ON file_name (name COLLATE NOCASE, folder);

-- What files have given to a post, so that none gives it again after a person took it away:
-- 'album:NAME', 'note:NAME', 'stars:3', 'favorite', or 'favorite:waiting' while there is no user.
CREATE TABLE given_extra (
    post_id INTEGER NOT NULL REFERENCES post,
    extra   TEXT NOT NULL,
    PRIMARY KEY (post_id, extra)
) STRICT, WITHOUT ROWID;

-- Bytes that a post had before they were replaced. They stay as long as the trash keeps things.
CREATE TABLE former_content (
    content_id INTEGER PRIMARY KEY REFERENCES content,
    post_id    INTEGER NOT NULL REFERENCES post,
    replaced   INTEGER NOT NULL
) STRICT;
CREATE INDEX former_content_by_post ON former_content (post_id);

-- Files under the data folder that nothing refers to any more. A file is removed only after the
-- commit that lists it here, so a crash leaves at worst a spare file.
CREATE TABLE garbage (
    path TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

-- An uploaded thumbnail, as a small JPEG. The id is new for each upload, and is part of its URL.
CREATE TABLE custom_thumbnail (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    post_id INTEGER NOT NULL UNIQUE REFERENCES post,
    jpeg    BLOB NOT NULL
) STRICT;

-- The lines of a post's source. Those that are URLs are Hydrus's known URLs.
CREATE TABLE source (
    post_id  INTEGER NOT NULL REFERENCES post,
    position INTEGER NOT NULL,
    line     TEXT NOT NULL,
    PRIMARY KEY (post_id, position)
) STRICT, WITHOUT ROWID;
CREATE INDEX source_by_line ON source (line);

-- A booru note has a polygon and no name. A Hydrus note has a name and no polygon.
CREATE TABLE note (
    id      INTEGER PRIMARY KEY,
    post_id INTEGER NOT NULL REFERENCES post,
    name    TEXT,
    polygon TEXT, -- JSON: [[x, y], ...], each from 0 to 1
    text    TEXT NOT NULL,
    UNIQUE (post_id, name),
    CHECK ((name IS NULL) <> (polygon IS NULL))
) STRICT;

-- Each relation has a row for either direction.
CREATE TABLE relation (
    post_id  INTEGER NOT NULL REFERENCES post,
    other_id INTEGER NOT NULL REFERENCES post,
    PRIMARY KEY (post_id, other_id),
    CHECK (post_id <> other_id)
) STRICT, WITHOUT ROWID;

-- A raw file or a live photo's video, and the photograph whose tile it shares while the two are
-- related. The row stays when a person ends the relation, so that no import makes it again.
CREATE TABLE stack (
    post_id  INTEGER PRIMARY KEY REFERENCES post,
    cover_id INTEGER NOT NULL REFERENCES post
) STRICT;

-- Which post of a booru a file is, and which is its parent there, as sidecars say. The two posts
-- become related when the second arrives.
CREATE TABLE site_post (
    address TEXT NOT NULL,
    parent  TEXT NOT NULL, -- '' for none
    post_id INTEGER NOT NULL REFERENCES post,
    PRIMARY KEY (address, parent, post_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX site_post_by_parent ON site_post (parent) WHERE parent <> '';

CREATE TABLE post_score (
    post_id INTEGER NOT NULL REFERENCES post,
    user_id INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    score   INTEGER NOT NULL CHECK (score IN (-1, 1)),
    PRIMARY KEY (post_id, user_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX post_score_by_user ON post_score (user_id, score);

CREATE TABLE favorite (
    post_id INTEGER NOT NULL REFERENCES post,
    user_id INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    time    INTEGER NOT NULL,
    PRIMARY KEY (post_id, user_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX favorite_by_user ON favorite (user_id);

-- Each time that a post was featured. The latest row of an active post is the current one.
CREATE TABLE feature (
    id      INTEGER PRIMARY KEY,
    post_id INTEGER NOT NULL REFERENCES post,
    user_id INTEGER REFERENCES user ON DELETE SET NULL,
    time    INTEGER NOT NULL
) STRICT;
CREATE INDEX feature_by_post ON feature (post_id);

CREATE TABLE comment (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    post_id INTEGER NOT NULL REFERENCES post,
    user_id INTEGER REFERENCES user ON DELETE SET NULL,
    text    TEXT NOT NULL,
    version INTEGER NOT NULL DEFAULT 1,
    created INTEGER NOT NULL,
    edited  INTEGER
) STRICT;
CREATE INDEX comment_by_post ON comment (post_id);
CREATE INDEX comment_by_user ON comment (user_id);

CREATE TABLE comment_score (
    comment_id INTEGER NOT NULL REFERENCES comment ON DELETE CASCADE,
    user_id    INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    score      INTEGER NOT NULL CHECK (score IN (-1, 1)),
    PRIMARY KEY (comment_id, user_id)
) STRICT, WITHOUT ROWID;

------------------------------------------------------------------------------------------------
-- Folders in place. Paths and names are the system's bytes, which need not be UTF-8.

CREATE TABLE folder (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    path         BLOB NOT NULL, -- absolute, where it was last seen
    from_library BLOB NOT NULL, -- the way to it from the data folder, which moves with a drive
    tags         TEXT NOT NULL, -- JSON: the tags that every file gets
    folder_tags  INTEGER NOT NULL,
    folder_pools INTEGER NOT NULL DEFAULT 0,
    kinds        TEXT NOT NULL DEFAULT '[]' -- JSON: those to take, or none for all
) STRICT;

-- Every file that a scan has read, so that the next need not read it. A post whose content is not
-- stored, and has no row here that is not missing, is offline.
CREATE TABLE folder_file (
    folder_id  INTEGER NOT NULL REFERENCES folder ON DELETE CASCADE,
    directory  BLOB NOT NULL,              -- relative to the folder
    name       BLOB NOT NULL,
    size       INTEGER NOT NULL,
    modified   INTEGER NOT NULL,
    sidecars   INTEGER NOT NULL,           -- a digest of their sizes and times
    content_id INTEGER REFERENCES content, -- NULL: not a picture or video, or failed
    failed     INTEGER NOT NULL,
    missing    INTEGER NOT NULL,
    since      INTEGER NOT NULL,           -- when this content was first seen here
    reader_version INTEGER NOT NULL DEFAULT 0, -- of the release that last read it and its sidecars
    PRIMARY KEY (folder_id, directory, name)
) STRICT, WITHOUT ROWID;
CREATE INDEX folder_file_by_content ON folder_file (content_id, missing, reader_version, sidecars)
WHERE content_id IS NOT NULL;
CREATE INDEX folder_file_missing ON folder_file (folder_id) WHERE missing;

------------------------------------------------------------------------------------------------
-- Tags and pools

-- The categories of tags and of pools. Exactly one of each kind is the default.
CREATE TABLE category (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    kind       TEXT NOT NULL, -- 'tag' or 'pool'
    name       TEXT NOT NULL,
    folded     TEXT NOT NULL,
    color      TEXT NOT NULL,
    position   INTEGER NOT NULL,
    is_default INTEGER NOT NULL DEFAULT 0,
    version    INTEGER NOT NULL DEFAULT 1,
    created    INTEGER NOT NULL,
    edited     INTEGER,
    UNIQUE (kind, folded)
) STRICT;
CREATE UNIQUE INDEX category_default ON category (kind) WHERE is_default;

-- The names of the tag categories that were merged into one. As prefixes they still lead there.
CREATE TABLE category_alias (
    folded      TEXT PRIMARY KEY,
    category_id INTEGER NOT NULL REFERENCES category ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

CREATE TABLE tag (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    category_id INTEGER NOT NULL REFERENCES category,
    spelling    TEXT NOT NULL UNIQUE, -- how the Hydrus API writes it: 'character:mira vale'
    description TEXT NOT NULL DEFAULT '',
    version     INTEGER NOT NULL DEFAULT 1,
    created     INTEGER NOT NULL,
    edited      INTEGER
) STRICT;
CREATE INDEX tag_by_category ON tag (category_id);

-- The name at position 0 is shown. The others are aliases.
CREATE TABLE tag_name (
    id       INTEGER PRIMARY KEY,
    tag_id   INTEGER NOT NULL REFERENCES tag ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    folded   TEXT NOT NULL UNIQUE,
    UNIQUE (tag_id, position)
) STRICT;

-- Implications have no cycles. Searches follow them; they are never copied to posts.
CREATE TABLE tag_link (
    tag_id   INTEGER NOT NULL REFERENCES tag ON DELETE CASCADE,
    kind     TEXT NOT NULL, -- 'implication' or 'suggestion'
    other_id INTEGER NOT NULL REFERENCES tag ON DELETE CASCADE,
    PRIMARY KEY (tag_id, kind, other_id),
    CHECK (tag_id <> other_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX tag_link_by_other ON tag_link (other_id, kind);

CREATE TABLE tagging (
    post_id INTEGER NOT NULL REFERENCES post,
    tag_id  INTEGER NOT NULL REFERENCES tag ON DELETE CASCADE,
    origin  INTEGER NOT NULL DEFAULT 0, -- 0 a person, 1 an import, 2 a keyword inside the file,
                                        -- 3 a guess of an automatic tag
    PRIMARY KEY (post_id, tag_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX tagging_by_tag ON tagging (tag_id);

-- The namespaces in which Hydrus clients wrote a tag on a post, if not just in its own: `creator`
-- for `artist:ada`. A row outlives its tagging and its tag, so that an undo finds it again.
CREATE TABLE tagging_namespace (
    post_id   INTEGER NOT NULL REFERENCES post,
    tag_id    INTEGER NOT NULL,
    namespace TEXT NOT NULL,
    PRIMARY KEY (post_id, tag_id, namespace)
) STRICT, WITHOUT ROWID;

-- The names of the tags that a person took off a post. No file puts them back.
CREATE TABLE removed_tag (
    post_id INTEGER NOT NULL REFERENCES post,
    folded  TEXT NOT NULL,
    PRIMARY KEY (post_id, folded)
) STRICT, WITHOUT ROWID;

-- The names that a person did away with, by deleting, merging or renaming a tag. No file puts them
-- back on a post from before that time.
CREATE TABLE retired_tag_name (
    folded TEXT PRIMARY KEY,
    time   INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE pool (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    category_id INTEGER NOT NULL REFERENCES category,
    description TEXT NOT NULL DEFAULT '',
    version     INTEGER NOT NULL DEFAULT 1,
    created     INTEGER NOT NULL,
    edited      INTEGER
) STRICT;
CREATE INDEX pool_by_category ON pool (category_id);

CREATE TABLE pool_name (
    id       INTEGER PRIMARY KEY,
    pool_id  INTEGER NOT NULL REFERENCES pool ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name     TEXT NOT NULL,
    folded   TEXT NOT NULL UNIQUE,
    UNIQUE (pool_id, position)
) STRICT;

-- Positions order a pool, and may have gaps. A trashed post keeps its row, unseen.
CREATE TABLE pool_post (
    pool_id  INTEGER NOT NULL REFERENCES pool ON DELETE CASCADE,
    post_id  INTEGER NOT NULL REFERENCES post,
    position INTEGER NOT NULL,
    PRIMARY KEY (pool_id, post_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX pool_post_by_post ON pool_post (post_id);

-- A comment or a place in a pool that a merge moved from a post to its survivor. Restoring the post
-- from the trash moves it back.
CREATE TABLE handover (
    id          INTEGER PRIMARY KEY,
    post_id     INTEGER NOT NULL REFERENCES post,
    survivor_id INTEGER NOT NULL REFERENCES post,
    comment_id  INTEGER REFERENCES comment ON DELETE CASCADE,
    pool_id     INTEGER REFERENCES pool ON DELETE CASCADE,
    position    INTEGER,
    CHECK ((comment_id IS NULL) <> (pool_id IS NULL))
) STRICT;
CREATE INDEX handover_by_post ON handover (post_id);
CREATE INDEX handover_by_comment ON handover (comment_id);
CREATE TRIGGER handover_post_update AFTER UPDATE OF state ON post
WHEN old.state = 'trashed' AND new.state <> 'trashed' BEGIN
    DELETE FROM handover WHERE post_id = new.id;
END;

------------------------------------------------------------------------------------------------
-- What Hydrus clients keep

CREATE TABLE access_key (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    name        TEXT NOT NULL,
    folded      TEXT NOT NULL UNIQUE,
    hash        BLOB NOT NULL UNIQUE, -- BLAKE3 of the key, which itself is kept nowhere
    user_id     INTEGER REFERENCES user ON DELETE CASCADE, -- NULL: made before any user
    permissions TEXT NOT NULL,        -- JSON: a list of numbers, or null for everything
    tags        TEXT NOT NULL         -- JSON: the tags that are `allowed` and `blocked` in searches
) STRICT;

-- The five stars that a library starts with have the id 0, and an administrator adds the others.
-- `favourites` is not one: it shows `favorite` and `post_score`.
CREATE TABLE rating_service (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    key       BLOB NOT NULL UNIQUE,
    name      TEXT NOT NULL,
    folded    TEXT NOT NULL UNIQUE,
    max_stars INTEGER -- NULL for a counter, which Hydrus calls inc/dec
) STRICT;

-- A counter at 0 has no row.
CREATE TABLE rating (
    post_id    INTEGER NOT NULL REFERENCES post,
    service_id INTEGER NOT NULL REFERENCES rating_service ON DELETE CASCADE,
    value      INTEGER NOT NULL,
    PRIMARY KEY (post_id, service_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX rating_by_service ON rating (service_id, value);

CREATE TABLE viewing (
    post_id     INTEGER NOT NULL REFERENCES post,
    canvas      INTEGER NOT NULL, -- 0 the media viewer, 1 the preview, 4 a client of the API
    views       INTEGER NOT NULL,
    viewtime_ms INTEGER NOT NULL,
    last_viewed INTEGER NOT NULL,
    PRIMARY KEY (post_id, canvas)
) STRICT, WITHOUT ROWID;

-- When a site says that a file was modified. Hydrus shows the earliest of these and `post.modified`.
CREATE TABLE site_time (
    post_id  INTEGER NOT NULL REFERENCES post,
    domain   TEXT NOT NULL,
    modified INTEGER NOT NULL,
    PRIMARY KEY (post_id, domain)
) STRICT, WITHOUT ROWID;

-- A record that a tag is unwanted on a post. It holds a spelling, since the tag need not exist,
-- and counts only while the post lacks the tag.
CREATE TABLE deleted_tag (
    post_id  INTEGER NOT NULL REFERENCES post,
    spelling TEXT NOT NULL,
    PRIMARY KEY (post_id, spelling)
) STRICT, WITHOUT ROWID;

-- The tags that clients offer first. These need not exist either.
CREATE TABLE favorite_tag (
    spelling TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

------------------------------------------------------------------------------------------------
-- Duplicates

-- Posts with one king, the best of them, are duplicates. The groups of duplicates in one family are
-- alternates. A post without a row is its own king, and has no family.
CREATE TABLE kin (
    post_id INTEGER PRIMARY KEY REFERENCES post,
    king_id INTEGER NOT NULL REFERENCES post,
    family  INTEGER NOT NULL
) STRICT;
CREATE INDEX kin_by_king ON kin (king_id);
CREATE INDEX kin_by_family ON kin (family);

-- Families that only look alike. Each pair has a row for either direction.
CREATE TABLE unrelated (
    family INTEGER NOT NULL,
    other  INTEGER NOT NULL,
    PRIMARY KEY (family, other),
    CHECK (family <> other)
) STRICT, WITHOUT ROWID;

-- Kings that may be duplicates, until someone says. Each pair has a row for either direction.
-- One that a client proposed has both measures 0.
CREATE TABLE potential (
    post_id  INTEGER NOT NULL REFERENCES post,
    other_id INTEGER NOT NULL REFERENCES post,
    bits     INTEGER NOT NULL, -- in which their DCT hashes differ
    distance REAL NOT NULL,    -- as in a reverse search
    PRIMARY KEY (post_id, other_id),
    CHECK (post_id <> other_id)
) STRICT, WITHOUT ROWID;
-- A pair is about two pictures, so it ends when either is replaced.
CREATE TRIGGER potential_post_update AFTER UPDATE OF content_id ON post
WHEN new.content_id <> old.content_id BEGIN
    DELETE FROM potential
    WHERE post_id IN (SELECT other_id FROM potential WHERE post_id = new.id) AND other_id = new.id;
    DELETE FROM potential WHERE post_id = new.id;
END;

-- The potential pairs of two active posts, in the order of the review. Triggers keep it.
CREATE TABLE open_pair (
    distance REAL NOT NULL,
    post_id  INTEGER NOT NULL, -- the lower id
    other_id INTEGER NOT NULL,
    is_copy  INTEGER,          -- whether one is certainly a copy of the other; NULL until compared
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

-- Its one row has their number, so that showing the next pair need not count them all.
CREATE TABLE open_pair_count (count INTEGER NOT NULL) STRICT;
INSERT INTO open_pair_count VALUES (0);
CREATE TRIGGER open_pair_insert AFTER INSERT ON open_pair BEGIN
    UPDATE open_pair_count SET count = count + 1;
END;
CREATE TRIGGER open_pair_delete AFTER DELETE ON open_pair BEGIN
    UPDATE open_pair_count SET count = count - 1;
END;

-- The posts whose lookalikes have yet to be looked for, in the order of their arrival.
CREATE TABLE unexamined (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    post_id INTEGER NOT NULL
) STRICT;
CREATE TRIGGER unexamined_post_insert AFTER INSERT ON post WHEN new.state = 'active' BEGIN
    INSERT INTO unexamined (post_id) VALUES (new.id);
END;
CREATE TRIGGER unexamined_post_update AFTER UPDATE OF state, content_id ON post
WHEN new.state = 'active' AND (old.state <> 'active' OR new.content_id <> old.content_id) BEGIN
    INSERT INTO unexamined (post_id) VALUES (new.id);
END;

------------------------------------------------------------------------------------------------
-- Saved searches and downloads

-- A tab of the web client, and a page to Hydrus clients.
CREATE TABLE saved_search (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    key     BLOB NOT NULL, -- by which Hydrus clients know it
    name    TEXT NOT NULL,
    query   TEXT,          -- NULL: it holds only the posts that were put on it
    focused INTEGER,       -- when a Hydrus client last asked to show it
    UNIQUE (user_id, key)
) STRICT;

-- The posts that were put on a saved search, in the order of `id`.
CREATE TABLE saved_search_post (
    id        INTEGER PRIMARY KEY,
    search_id INTEGER NOT NULL REFERENCES saved_search ON DELETE CASCADE,
    post_id   INTEGER NOT NULL REFERENCES post,
    UNIQUE (search_id, post_id)
) STRICT;

-- What the downloader sends when it fetches for a user.
CREATE TABLE cookie (
    user_id INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    domain  TEXT NOT NULL, -- with a dot in front, its subdomains too
    path    TEXT NOT NULL,
    name    TEXT NOT NULL,
    value   TEXT NOT NULL,
    expires INTEGER,
    PRIMARY KEY (user_id, domain, path, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE header (
    user_id  INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    domain   TEXT NOT NULL, -- and its subdomains; '' is every domain
    name     TEXT NOT NULL COLLATE NOCASE,
    value    TEXT NOT NULL,
    approval TEXT NOT NULL, -- 'approved', 'pending' or 'denied'; only the first is sent
    reason   TEXT NOT NULL,
    PRIMARY KEY (user_id, domain, name)
) STRICT, WITHOUT ROWID;

-- Which post each post of a pulled server became, so that the next pull moves only what is new.
CREATE TABLE pulled (
    origin    TEXT NOT NULL,    -- the address of its API
    remote_id INTEGER NOT NULL,
    post_id   INTEGER NOT NULL REFERENCES post,
    stamp     BLOB NOT NULL,    -- a digest of what the server said of it
    version   INTEGER,          -- the post's afterwards; NULL if it was ever edited between pulls
    PRIMARY KEY (origin, remote_id)
) STRICT, WITHOUT ROWID;

------------------------------------------------------------------------------------------------
-- Tasks

-- Work that outlives a request. A row goes when the work is done, cancelled or dismissed. A lock
-- for each kind keeps processes apart, so a running task whose lock is free was cut short.
CREATE TABLE task (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    kind     TEXT NOT NULL,
    work     TEXT NOT NULL,                   -- JSON: what to do
    user_id  INTEGER REFERENCES user ON DELETE CASCADE, -- NULL: the library's own
    state    TEXT NOT NULL DEFAULT 'waiting', -- or 'running' or 'failed'
    created  INTEGER NOT NULL,
    due      INTEGER NOT NULL,
    failures INTEGER NOT NULL DEFAULT 0,
    reason   TEXT                             -- for the last failure
) STRICT;
CREATE INDEX task_by_kind ON task (kind, state, due);

-- A gallery that gallery-dl fetches again and again.
CREATE TABLE subscription (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id  INTEGER NOT NULL REFERENCES user ON DELETE CASCADE,
    url      TEXT NOT NULL,
    labels   TEXT NOT NULL,              -- JSON: what each of its posts gets
    hours    INTEGER NOT NULL,           -- between runs
    due      INTEGER NOT NULL,
    runs     TEXT NOT NULL DEFAULT '{}', -- JSON: the last success, and any failure since
    complete INTEGER NOT NULL DEFAULT 0, -- whether the last run left nothing out
    UNIQUE (user_id, url)
) STRICT;

-- What a subscription has fetched, by gallery-dl's keys.
CREATE TABLE subscription_file (
    subscription_id INTEGER NOT NULL REFERENCES subscription ON DELETE CASCADE,
    key             TEXT NOT NULL,
    PRIMARY KEY (subscription_id, key)
) STRICT, WITHOUT ROWID;

-- A backup or a sync that a server keeps up.
CREATE TABLE scheduled_copy (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    kind    TEXT NOT NULL,
    place   TEXT NOT NULL,             -- JSON: a folder and its marker, or a server and a token
    choices TEXT NOT NULL,             -- JSON: what it holds
    hours   INTEGER,                   -- between runs; NULL: whenever its drive appears
    due     INTEGER,                   -- NULL: it waits for its drive
    created INTEGER NOT NULL,
    runs    TEXT NOT NULL DEFAULT '{}' -- JSON: the last success, and any failure since
) STRICT;

-- An original that was found damaged, and waits for a copy that has it whole.
CREATE TABLE damaged_original (
    sha256 BLOB PRIMARY KEY
) STRICT, WITHOUT ROWID;

------------------------------------------------------------------------------------------------
-- Meaning

-- What the model makes of a post's thumbnail. A new vector always gets a higher id.
CREATE TABLE post_vector (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    post_id INTEGER NOT NULL UNIQUE REFERENCES post,
    vector  BLOB -- NULL: it has no picture
) STRICT;

-- What it makes of a tag's shown name.
CREATE TABLE tag_vector (
    tag_id INTEGER PRIMARY KEY REFERENCES tag ON DELETE CASCADE,
    vector BLOB NOT NULL
) STRICT;

-- A person said no to a suggestion, or took the tag off. It counts while the post lacks the tag.
CREATE TABLE rejected_tag (
    tag_id  INTEGER NOT NULL REFERENCES tag ON DELETE CASCADE,
    post_id INTEGER NOT NULL REFERENCES post,
    PRIMARY KEY (tag_id, post_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX rejected_tag_by_post ON rejected_tag (post_id);

-- The tags that are added without asking, and the taggings that came of it.
CREATE TABLE automatic_tag (
    tag_id INTEGER PRIMARY KEY REFERENCES tag ON DELETE CASCADE
) STRICT;
CREATE INDEX tagging_guessed ON tagging (tag_id) WHERE origin = 3;

-- Whatever needs a vector touches the setting `indexing`, which queues the task unless it is paused.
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
-- A later release, or ffmpeg, may find a picture where there was none.
CREATE TRIGGER indexing_content_update AFTER UPDATE OF colour ON content
WHEN new.colour IS NOT old.colour BEGIN
    DELETE FROM post_vector WHERE post_id IN (SELECT id FROM post WHERE content_id = new.id);
    UPDATE setting SET value = value WHERE key = 'indexing';
END;
CREATE TRIGGER indexing_tag_name_insert AFTER INSERT ON tag_name WHEN new.position = 0 BEGIN
    DELETE FROM tag_vector WHERE tag_id = new.tag_id;
    UPDATE setting SET value = value WHERE key = 'indexing';
END;

------------------------------------------------------------------------------------------------
-- History

-- The booru APIs' snapshots. `data` is JSON: the resource when created or deleted, the differences
-- when modified, and the key of the target when merged.
CREATE TABLE snapshot (
    id        INTEGER PRIMARY KEY,
    time      INTEGER NOT NULL,
    user_id   INTEGER REFERENCES user ON DELETE SET NULL,
    operation TEXT NOT NULL,
    resource  TEXT NOT NULL,
    key       TEXT NOT NULL, -- a post's or pool's id, or a tag's or category's name at the time
    data      TEXT NOT NULL
) STRICT;
CREATE INDEX snapshot_by_key ON snapshot (key, resource);
CREATE INDEX snapshot_by_user ON snapshot (user_id) WHERE user_id IS NOT NULL;

-- How to take back each user's latest edits. A client names one by its `key`. `record` is JSON: the
-- privileges that the edit took, and what it changed.
CREATE TABLE undo (
    id      INTEGER PRIMARY KEY,
    key     INTEGER NOT NULL UNIQUE,
    user_id INTEGER REFERENCES user ON DELETE CASCADE,
    record  TEXT NOT NULL
) STRICT;
CREATE INDEX undo_by_user ON undo (user_id);

------------------------------------------------------------------------------------------------
-- Search
--
-- All here is derived, and kept by triggers so that no write can forget it, whoever makes it.

-- The log that the search index in memory follows. A row names a post or a tag to be read again,
-- or both and whether the post gained or lost the tag. Old rows are pruned, but never the last.
CREATE TABLE change (
    id      INTEGER PRIMARY KEY,
    post_id INTEGER,
    tag_id  INTEGER,
    added   INTEGER,
    stamp   INTEGER NOT NULL DEFAULT (random()), -- tells this history from a copy's or a backup's
    topic   TEXT -- the table in which a post changed, or 'revision'; NULL: its own row or its content
) STRICT;
INSERT INTO change DEFAULT VALUES;

CREATE TRIGGER log_post_insert AFTER INSERT ON post BEGIN
    INSERT INTO change (post_id) VALUES (new.id);
END;
-- Tagging a post counts as an edit of it, after which the rest of its row need not be read again.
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
CREATE TRIGGER log_post_delete AFTER DELETE ON post BEGIN
    INSERT INTO change (post_id) VALUES (old.id);
END;
CREATE TRIGGER log_content_update AFTER UPDATE ON content BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = new.id;
END;

-- The files of folders in place say whether a post is offline.
CREATE TRIGGER log_folder_file_insert AFTER INSERT ON folder_file BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = new.content_id;
END;
CREATE TRIGGER log_folder_file_update AFTER UPDATE ON folder_file
WHEN new.missing <> old.missing OR new.content_id IS NOT old.content_id BEGIN
    INSERT INTO change (post_id)
    SELECT id FROM post WHERE content_id IN (old.content_id, new.content_id);
END;
CREATE TRIGGER log_folder_file_delete AFTER DELETE ON folder_file BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = old.content_id;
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

CREATE TRIGGER log_post_score_insert AFTER INSERT ON post_score BEGIN
    INSERT INTO change (post_id) VALUES (new.post_id);
END;
CREATE TRIGGER log_post_score_update AFTER UPDATE ON post_score BEGIN
    INSERT INTO change (post_id) VALUES (old.post_id), (new.post_id);
END;
CREATE TRIGGER log_post_score_delete AFTER DELETE ON post_score BEGIN
    INSERT INTO change (post_id) VALUES (old.post_id);
END;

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

CREATE TRIGGER log_tagging_insert AFTER INSERT ON tagging BEGIN
    INSERT INTO change (post_id, tag_id, added) VALUES (new.post_id, new.tag_id, 1);
END;
CREATE TRIGGER log_tagging_update AFTER UPDATE OF post_id, tag_id ON tagging BEGIN
    INSERT INTO change (post_id, tag_id, added)
    VALUES (old.post_id, old.tag_id, 0), (new.post_id, new.tag_id, 1);
END;
CREATE TRIGGER log_tagging_delete AFTER DELETE ON tagging BEGIN
    INSERT INTO change (post_id, tag_id, added) VALUES (old.post_id, old.tag_id, 0);
END;

-- A tag comes and goes with its names, which log it.
CREATE TRIGGER log_tag_update AFTER UPDATE ON tag BEGIN
    INSERT INTO change (tag_id) VALUES (new.id);
END;
CREATE TRIGGER log_category_update AFTER UPDATE ON category
WHEN new.name <> old.name OR new.position <> old.position BEGIN
    INSERT INTO change (tag_id) SELECT id FROM tag WHERE category_id = new.id;
END;

CREATE TRIGGER log_tag_name_insert AFTER INSERT ON tag_name BEGIN
    INSERT INTO change (tag_id) VALUES (new.tag_id);
END;
CREATE TRIGGER log_tag_name_update AFTER UPDATE ON tag_name BEGIN
    INSERT INTO change (tag_id) VALUES (old.tag_id), (new.tag_id);
END;
CREATE TRIGGER log_tag_name_delete AFTER DELETE ON tag_name BEGIN
    INSERT INTO change (tag_id) VALUES (old.tag_id);
END;

CREATE TRIGGER log_tag_link_insert AFTER INSERT ON tag_link BEGIN
    INSERT INTO change (tag_id) VALUES (new.tag_id);
END;
CREATE TRIGGER log_tag_link_update AFTER UPDATE ON tag_link BEGIN
    INSERT INTO change (tag_id) VALUES (old.tag_id), (new.tag_id);
END;
CREATE TRIGGER log_tag_link_delete AFTER DELETE ON tag_link BEGIN
    INSERT INTO change (tag_id) VALUES (old.tag_id);
END;

-- Trigram indexes, which narrow down searches with wildcards such as `*hair*`. They hold no text:
-- a search compares the rows that they point at.
CREATE VIRTUAL TABLE note_text
USING fts5 (text, tokenize = trigram, content = '', columnsize = 0);
CREATE TRIGGER note_text_insert AFTER INSERT ON note BEGIN
    INSERT INTO note_text (rowid, text) VALUES (new.id, new.text);
END;
CREATE TRIGGER note_text_update AFTER UPDATE ON note WHEN new.text <> old.text BEGIN
    INSERT INTO note_text (note_text, rowid, text) VALUES ('delete', old.id, old.text);
    INSERT INTO note_text (rowid, text) VALUES (new.id, new.text);
END;
CREATE TRIGGER note_text_delete AFTER DELETE ON note BEGIN
    INSERT INTO note_text (note_text, rowid, text) VALUES ('delete', old.id, old.text);
END;

CREATE VIRTUAL TABLE description_text
USING fts5 (text, tokenize = trigram, content = '', columnsize = 0);
CREATE TRIGGER description_text_insert AFTER INSERT ON post WHEN new.description <> '' BEGIN
    INSERT INTO description_text (rowid, text) VALUES (new.id, new.description);
END;
CREATE TRIGGER description_text_update AFTER UPDATE ON post
WHEN new.description <> old.description BEGIN
    INSERT INTO description_text (description_text, rowid, text)
    SELECT 'delete', old.id, old.description WHERE old.description <> '';
    INSERT INTO description_text (rowid, text)
    SELECT new.id, new.description WHERE new.description <> '';
END;

-- The index behind `text:`. A row holds the words of one source of one tag or post, as the program
-- divides them, and its number is `source << 32 | id`. `indexed_word` lists them for `check`.
CREATE VIRTUAL TABLE word_index
USING fts5 (words, tokenize = ascii, content = '', contentless_delete = 1);
CREATE VIRTUAL TABLE indexed_word USING fts5vocab (word_index, instance);

-- The rows of `word_index` to make again, which the program does before each of its commits.
CREATE TABLE outdated_words (
    source INTEGER NOT NULL, -- 0 a tag's names; a post's 1 notes, 2 description, 3 comments,
                             -- 4 file names, 5 text inside its file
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

-- How and where a photograph or a video was taken. The town is the nearest one.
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
    video_start INTEGER -- of a motion photo: the byte at which its MP4 begins
) STRICT;
CREATE TRIGGER log_content_shot_insert AFTER INSERT ON content_shot BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = new.content_id;
END;
CREATE TRIGGER log_content_shot_update AFTER UPDATE ON content_shot BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id IN (old.content_id, new.content_id);
END;
CREATE TRIGGER log_content_shot_delete AFTER DELETE ON content_shot BEGIN
    INSERT INTO change (post_id) SELECT id FROM post WHERE content_id = old.content_id;
END;

-- The words inside a document, a comic or a sound file.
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

------------------------------------------------------------------------------------------------
-- Sync

-- What is synced of a post, a tag, a pool or a category. There are no rows before the first sync.
CREATE TABLE sync_record (
    position INTEGER PRIMARY KEY AUTOINCREMENT, -- a changed record moves to the end
    key      TEXT NOT NULL UNIQUE,              -- the same in every copy
    kind     TEXT NOT NULL,
    row_id   INTEGER,                           -- of the tag, pool or category here
    heir_id  INTEGER,                           -- of what that has just been merged into
    facts    TEXT NOT NULL DEFAULT '[]',        -- JSON: values with their lineages
    shown    TEXT NOT NULL DEFAULT 'null'       -- JSON: where the rows differ; null: there are none
) STRICT;
CREATE INDEX sync_record_by_row ON sync_record (kind, row_id) WHERE row_id IS NOT NULL;

-- What a record waits for, before the rows can say all that it does: a file, a user, another record.
CREATE TABLE sync_wait (
    need TEXT NOT NULL,
    key  TEXT NOT NULL,
    PRIMARY KEY (need, key)
) STRICT, WITHOUT ROWID;
CREATE INDEX sync_wait_by_key ON sync_wait (key);

-- The ends of the latest syncs. Two libraries go on from the last that both have.
CREATE TABLE sync_point (
    number     INTEGER PRIMARY KEY,
    id         INTEGER NOT NULL UNIQUE,
    parent     INTEGER,
    position   INTEGER NOT NULL,
    is_partial INTEGER NOT NULL
) STRICT;

-- What may have changed since its record was written: a thing, a family, or a replaced content.
CREATE TABLE sync_mark (
    kind TEXT NOT NULL,
    id   INTEGER NOT NULL,
    PRIMARY KEY (kind, id)
) STRICT, WITHOUT ROWID;

-- The two logs of the search index name most changes already.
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

-- A row that is replaced runs no trigger of its own, so its family is marked beforehand.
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
