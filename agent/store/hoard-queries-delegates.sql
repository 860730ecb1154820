-- name: delegates
SELECT id, name, folder, tool, command FROM delegates ORDER BY name;
-- name: delegate-folders
SELECT folder FROM delegates;
-- name: add-delegate
INSERT INTO delegates (name, folder, tool, command) VALUES (?, ?, ?, ?);
-- name: remove-delegate
DELETE FROM delegates WHERE id = ?;

-- name: next-delegated-listing
SELECT ifnull(max(listing), 0) + 1 FROM delegated_files WHERE delegate = ?;
-- name: put-delegated
INSERT INTO delegated_files (delegate, path, folder, is_folder, size, is_present, key, listing)
SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8 FROM delegates WHERE id = ?1
ON CONFLICT (path) DO UPDATE SET is_folder = ?4, size = ?5, is_present = ?6, key = ?7, listing = ?8;
-- name: remove-delegated-before
DELETE FROM delegated_files WHERE delegate = ? AND listing < ?;
-- name: set-delegated-present
UPDATE delegated_files SET is_present = ?4 WHERE path = ?2 OR (key = ?3 AND delegate = ?1);

-- name: delegated-at
SELECT path, id, is_folder, size, is_present, key FROM delegated_files WHERE path = ?;
-- name: delegated-in
SELECT path, id, is_folder, size, is_present, key FROM delegated_files WHERE folder = ?
ORDER BY path;
-- name: delegated-present
SELECT path, id, is_folder, size, is_present, key FROM delegated_files
WHERE is_present AND NOT is_folder ORDER BY size DESC, path;
-- name: delegated-keys
SELECT key, path FROM delegated_files WHERE delegate = ? AND key IS NOT NULL;
-- name: delegated-totals
SELECT count(*), sum(size), sum(size * is_present) FROM delegated_files
WHERE delegate = ? AND NOT is_folder;
-- name: delegated-bytes-below
SELECT sum(size), sum(size * is_present), sum(NOT is_present AND NOT is_folder) FROM delegated_files
WHERE path = ?1 OR (path > CAST(?1 || '/' AS BLOB) AND path < CAST(?1 || '0' AS BLOB))
HAVING count(*) > 0;
