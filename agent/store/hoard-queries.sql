-- name: setting
SELECT value FROM settings WHERE key = ?;
-- name: set-setting
REPLACE INTO settings VALUES (?, ?);

-- name: watched
SELECT path FROM watched ORDER BY path;
-- name: watch
INSERT OR IGNORE INTO watched VALUES (?);
-- name: unwatch
DELETE FROM watched WHERE path = ?;

-- name: locations
SELECT l.id, l.name, l.source, l.view, n.id FROM locations l JOIN nodes n ON n.parent = -l.id
ORDER BY l.name;
-- name: add-location
INSERT INTO locations (name, source, view, identity, mount_point) VALUES (?, ?, ?, ?, ?);
-- name: location-identity
SELECT identity, mount_point FROM locations WHERE id = ?;
-- name: set-location-identity
UPDATE locations SET identity = ?2, mount_point = ?3 WHERE id = ?1;
-- name: inner-mounts
SELECT path FROM inner_mounts WHERE location = ?;
-- name: add-inner-mount
INSERT OR IGNORE INTO inner_mounts VALUES (?, ?);
-- name: remove-inner-mounts
DELETE FROM inner_mounts WHERE location = ?;
-- name: location-totals
SELECT files, bytes, hoard_bytes FROM locations WHERE id = ?;
-- name: hoard-bytes
SELECT sum(hoard_bytes) FROM locations;
-- name: remove-location
DELETE FROM locations WHERE id = ?;
-- name: remove-location-nodes
DELETE FROM nodes WHERE location = ?;
-- name: remove-location-pins
DELETE FROM pins WHERE location = ?;
-- name: remove-location-misses
DELETE FROM misses WHERE location = ?;

-- name: node
SELECT * FROM nodes WHERE id = ?;
-- name: node-at
SELECT * FROM nodes WHERE parent = ? AND name = ?;
-- name: children
SELECT * FROM nodes WHERE parent = ? ORDER BY name;
-- name: entries
SELECT name, id, mode FROM nodes WHERE parent = ? ORDER BY +id;
-- name: count-children
SELECT count(*) FROM nodes WHERE parent = ?;
-- name: subfolders
SELECT id FROM nodes WHERE parent = ? AND mode >> 12 = 4;
-- name: has-children
SELECT 1 FROM nodes WHERE parent = ? LIMIT 1;
-- name: entries-from
SELECT name, id, mode >> 12 = 4, iif(newer_size >= 0, max(newer_size, (copy > 0) * size), size),
    copy > 0 OR NOT is_on_source, mtime / 1000
FROM nodes WHERE parent = ? AND name >= ? AND mode >> 12 IN (4, 8) ORDER BY name LIMIT ?;
-- name: file-times-after
SELECT id, mtime FROM nodes WHERE id > ? AND mode >> 12 = 8 AND +parent IS NOT NULL
ORDER BY id LIMIT ?;
-- name: source-children
SELECT * FROM nodes WHERE parent = ?1 AND is_on_source AND moved_from_parent IS NULL
UNION ALL SELECT * FROM nodes WHERE moved_from_parent = ?1;
-- name: source-facts
SELECT name, base_mode, base_size, base_mtime, base_ctime FROM nodes
WHERE parent = ?1 AND is_on_source AND moved_from_parent IS NULL
UNION ALL SELECT moved_from_name, base_mode, base_size, base_mtime, base_ctime FROM nodes
WHERE moved_from_parent = ?1;
-- name: insert-node
INSERT INTO nodes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL, ?, ?);
-- name: update-node
UPDATE nodes SET location = ?2, parent = ?3, name = ?4, mode = ?5, size = ?6, mtime = ?7,
    is_on_source = ?8, moved_from_parent = ?9, moved_from_name = ?10, base_mode = ?11,
    base_size = ?12, base_mtime = ?13, digest = ?14, copy = ?15, newer_size = ?16, flags = ?17,
    change = ?18, problem = ?19, base_ctime = ?20, listed_mtime = ?21
WHERE id = ?1;
-- name: delete-node
DELETE FROM nodes WHERE id = ?;
-- name: delete-orphans
DELETE FROM nodes WHERE parent IS NULL AND NOT is_on_source AND id NOT IN (SELECT node FROM intents);
-- name: target
SELECT target FROM nodes WHERE id = ?;
-- name: set-target
UPDATE nodes SET target = ?2 WHERE id = ?1;

-- name: copies
SELECT id FROM nodes WHERE location = ? AND copy > 0 AND copy = ?;
-- name: folders-with-copies
SELECT DISTINCT parent FROM nodes WHERE location = ? AND copy > 0 AND parent > ?
ORDER BY parent LIMIT ?;
-- name: outdated
SELECT id FROM nodes WHERE location = ?1 AND (newer_size >= 0 OR flags & 2)
    AND (?2 = 0 OR parent = ?2) AND copy = ?3 AND change = 0;
-- name: bytes-below
WITH RECURSIVE below (id, mode, size, copy) AS (
    SELECT id, mode, size, copy FROM nodes WHERE id = ?
    UNION ALL
    SELECT n.id, n.mode, n.size, n.copy FROM below b JOIN nodes n ON n.parent = b.id
    WHERE b.mode >> 12 = 4)
SELECT sum(size), sum(size * (copy > 0)), sum(copy = 0) FROM below WHERE mode >> 12 = 8;

-- name: top-names
SELECT name FROM (
    SELECT id, name FROM nodes WHERE parent = ?1 AND is_on_source AND moved_from_parent IS NULL
    UNION ALL SELECT id, moved_from_name FROM nodes WHERE moved_from_parent = ?1)
WHERE id NOT IN (SELECT node FROM intents)
    AND name NOT IN (SELECT name FROM intents WHERE parent = ?1)
LIMIT 1000;
-- name: next-sample
SELECT id FROM nodes WHERE id >= ?2 AND +location = ?1 AND mode >> 12 = 8 AND base_size > 0
    AND is_on_source AND id NOT IN (SELECT node FROM intents)
ORDER BY id LIMIT 1;
-- name: all-samples
SELECT id FROM nodes WHERE location = ? AND mode >> 12 = 8 AND base_size > 0 AND is_on_source
    AND id NOT IN (SELECT node FROM intents)
LIMIT ?;
-- name: top-samples
SELECT (
    WITH RECURSIVE below (id, mode, is_sample) AS (
        SELECT top.id, top.mode, 0
        UNION ALL
        SELECT n.id, n.mode, n.mode >> 12 = 8 AND n.base_size > 0 AND n.is_on_source
        FROM below b JOIN nodes n ON n.parent = b.id WHERE b.mode >> 12 = 4 LIMIT 1000)
    SELECT id FROM below WHERE is_sample AND id NOT IN (SELECT node FROM intents) LIMIT 1)
FROM nodes top WHERE parent = ? AND mode >> 12 = 4 AND is_on_source LIMIT ?;
-- name: last-node-id
SELECT max(id) FROM nodes;

-- name: note-lookalikes
INSERT OR IGNORE INTO lookalikes
SELECT location, base_mtime, base_size, digest, 1 FROM (
    SELECT * FROM nodes WHERE parent = ?1 AND is_on_source AND moved_from_parent IS NULL
    UNION ALL SELECT * FROM nodes WHERE moved_from_parent = ?1) n
WHERE base_mode >> 12 = 8 AND EXISTS (
    SELECT 1 FROM comparable_copies c
    WHERE (c.location, c.mtime, c.size) = (n.location, n.base_mtime, n.base_size) AND c.id != n.id);
-- name: lookalikes-in
SELECT id FROM (
    SELECT * FROM nodes WHERE parent = ?1 AND moved_from_parent IS NULL
    UNION ALL SELECT * FROM nodes WHERE moved_from_parent = ?1) n
WHERE copy = 1 AND EXISTS (
    SELECT 1 FROM lookalikes l
    WHERE (l.location, l.mtime, l.size) = (n.location, n.base_mtime, n.base_size)
        AND l.digest != n.digest)
LIMIT ?2;
-- name: namesakes-below
WITH RECURSIVE below (id, location, name, mode, mtime, size, digest) AS (
    SELECT id, location, name, mode, 0, 0, '' FROM nodes WHERE parent = ?1 AND mode >> 12 = 4
    UNION ALL
    SELECT n.id, n.location, n.name, n.mode, n.base_mtime, n.base_size, n.digest
    FROM below b JOIN nodes n ON n.parent = b.id WHERE b.mode >> 12 = 4 LIMIT ?2)
SELECT DISTINCT c.id FROM below b CROSS JOIN comparable_copies c USING (location, mtime, size, name)
WHERE b.mode >> 12 = 8 AND c.digest != b.digest LIMIT ?3;
-- name: new-lookalikes
SELECT mtime, size, iif(count(*) = 1, digest, '') FROM lookalikes INDEXED BY new_lookalikes
WHERE location = ? AND is_new GROUP BY mtime, size;
-- name: copies-like
SELECT id FROM comparable_copies WHERE (location, mtime, size) = (?, ?, ?) AND digest != ? LIMIT ?;
-- name: settle-lookalikes
UPDATE lookalikes INDEXED BY new_lookalikes SET is_new = 0 WHERE location = ? AND is_new;
-- name: prune-lookalikes
DELETE FROM lookalikes AS l WHERE location = ? AND NOT EXISTS (
    SELECT 1 FROM comparable_copies c
    WHERE (c.location, c.mtime, c.size) = (l.location, l.mtime, l.size));
-- name: is-known-content
SELECT 1 FROM lookalikes WHERE (location, mtime, size, digest) = (?1, ?2, ?3, ?4)
UNION ALL
SELECT 1 FROM comparable_copies WHERE (location, mtime, size, digest) = (?1, ?2, ?3, ?4) LIMIT 1;
-- name: mark-for-recheck
UPDATE nodes SET flags = flags | 2 WHERE id = ? AND NOT flags & 2;
-- name: remove-location-lookalikes
DELETE FROM lookalikes WHERE location = ?;

-- name: pins
SELECT path FROM pins ORDER BY path;
-- name: pin
INSERT OR IGNORE INTO pins VALUES (?, ?);
-- name: unpin
DELETE FROM pins WHERE path = ?;

-- name: misses
SELECT path, time, severity FROM misses ORDER BY id;
-- name: add-miss
INSERT INTO misses (location, path, time, severity) VALUES (?, ?, ?, ?);
-- name: wanted-misses
SELECT path FROM misses WHERE served IS NULL OR served > ? GROUP BY path
ORDER BY min(served NOTNULL), min(iif(severity < 0, 2, severity)), max(id) DESC;
-- name: unserved-misses
SELECT DISTINCT path FROM misses WHERE served IS NULL;
-- name: serve-miss
UPDATE misses SET served = ?2 WHERE path = ?1 AND served IS NULL;
