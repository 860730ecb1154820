
-- name: node-from
SELECT * FROM nodes WHERE parent = ?1 AND name = ?2 AND is_on_source AND moved_from_parent IS NULL
UNION ALL SELECT * FROM nodes WHERE moved_from_parent = ?1 AND moved_from_name = ?2;
-- name: changes
SELECT * FROM nodes WHERE change > 0 AND location = ? ORDER BY change;
-- name: count-changes
-- A deletion that another file takes the place of is part of that file's change.
SELECT count(*) FROM nodes n WHERE change > 0 AND location = ? AND NOT (parent IS NULL AND EXISTS (
    SELECT 1 FROM nodes v WHERE v.parent = n.moved_from_parent AND v.name = n.moved_from_name));
-- name: changed-repositories
SELECT id FROM nodes WHERE flags & 16 AND location = ?;
-- name: files-below
WITH RECURSIVE below (id, mode) AS (
    SELECT id, mode FROM nodes WHERE id = ?
    UNION ALL
    SELECT n.id, n.mode FROM below b JOIN nodes n ON n.parent = b.id WHERE b.mode >> 12 = 4)
SELECT id FROM below WHERE mode >> 12 = 8;
-- name: some-nodes-below
WITH RECURSIVE below (id) AS (
    SELECT ? UNION ALL SELECT n.id FROM below b JOIN nodes n ON n.parent = b.id LIMIT ?)
SELECT id FROM below;
-- name: absent-files-below
WITH RECURSIVE below (id, mode, copy) AS (
    SELECT id, mode, copy FROM nodes WHERE id = ?
    UNION ALL
    SELECT n.id, n.mode, n.copy FROM below b JOIN nodes n ON n.parent = b.id
    WHERE b.mode >> 12 = 4)
SELECT id FROM below WHERE mode >> 12 = 8 AND copy = 0;
-- name: want-file
UPDATE nodes SET newer_size = base_size WHERE id = ? AND is_on_source;
-- name: set-folder-time
UPDATE nodes SET mtime = ?2, flags = flags & ~8 WHERE id = ?1;

-- name: intents
SELECT * FROM intents WHERE location = ?;
-- name: has-intent
SELECT 1 FROM intents WHERE node = ?;
-- name: has-intent-at
SELECT 1 FROM intents WHERE parent = ? AND name = ?;
-- name: has-intent-of-kind
SELECT 1 FROM intents WHERE location = ? AND kind = ?;
-- name: add-intent
INSERT INTO intents VALUES (?, ?, ?, ?, ?, ?, ?);
-- name: remove-intent
DELETE FROM intents WHERE node = ?;
-- name: remove-location-intents
DELETE FROM intents WHERE location = ?;

-- name: temporaries
SELECT folder, name, first_path FROM temporaries WHERE location = ?;
-- name: has-temporary
SELECT 1 FROM temporaries WHERE folder = ?;
-- name: add-temporary
INSERT OR IGNORE INTO temporaries VALUES (?, ?, ?, ?);
-- name: remove-temporary
DELETE FROM temporaries WHERE name = ?;
-- name: remove-location-temporaries
DELETE FROM temporaries WHERE location = ?;

-- name: conflicts
SELECT c.parent, c.copy, c.name, c.time FROM conflicts c
JOIN nodes n ON n.parent = c.parent AND n.name = c.copy WHERE c.location = ? ORDER BY c.rowid;
-- name: count-conflicts
SELECT count(*) FROM conflicts c JOIN nodes n ON n.parent = c.parent AND n.name = c.copy;
-- name: add-conflict
REPLACE INTO conflicts VALUES (?, ?, ?, ?, ?);
-- name: remove-conflict
DELETE FROM conflicts WHERE parent = ? AND copy = ?;
-- name: remove-settled-conflicts
DELETE FROM conflicts
WHERE NOT EXISTS (SELECT 1 FROM nodes n WHERE n.parent = conflicts.parent AND n.name = conflicts.copy);
-- name: remove-location-conflicts
DELETE FROM conflicts WHERE location = ?;
