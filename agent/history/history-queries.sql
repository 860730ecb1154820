-- name: find-name
SELECT id FROM names WHERE name = ?;

-- name: add-name
INSERT INTO names (name) VALUES (?);

-- name: add-access
INSERT INTO accesses (time_us, op, flags, pid, child_pid, size, program, path, target)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?);

-- name: accesses-after
SELECT * FROM named_accesses WHERE id > ? ORDER BY id;

-- name: accesses-by-time
SELECT * FROM named_accesses ORDER BY time_us, id;

-- name: get-snapshot
SELECT last_access, model FROM snapshot;

-- name: set-snapshot
INSERT OR REPLACE INTO snapshot (id, last_access, model)
VALUES (1, (SELECT coalesce(max(id), 0) FROM accesses), ?);

-- name: drop-snapshot
DELETE FROM snapshot;

-- name: used-bytes
SELECT (page_count - freelist_count) * page_size
FROM pragma_page_count, pragma_freelist_count, pragma_page_size;

-- name: drop-oldest-accesses
DELETE FROM accesses
WHERE id <= (SELECT min(id) FROM accesses)
    + ((SELECT max(id) FROM accesses) - (SELECT min(id) FROM accesses)) / 4;

-- name: drop-unused-names
DELETE FROM names WHERE id NOT IN (
    SELECT program FROM accesses WHERE program NOTNULL
    UNION SELECT path FROM accesses WHERE path NOTNULL
    UNION SELECT target FROM accesses WHERE target NOTNULL);

-- name: renames-newest-first
SELECT path, target FROM named_accesses WHERE target NOTNULL AND path NOTNULL ORDER BY id DESC;

-- name: drop-names
DELETE FROM names WHERE name = ? OR (name >= ? AND name < ?);

-- name: drop-nameless-accesses
DELETE FROM accesses
WHERE (path NOTNULL AND path NOT IN (SELECT id FROM names))
    OR (target NOTNULL AND target NOT IN (SELECT id FROM names));

-- name: drop-all-accesses
DELETE FROM accesses;
