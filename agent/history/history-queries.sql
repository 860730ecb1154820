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
