-- name: find-name
SELECT id FROM names WHERE name = ?;

-- name: add-name
INSERT INTO names (name) VALUES (?);

-- name: add-access
INSERT INTO accesses (time_us, op, flags, pid, child_pid, size, program, path, target)
VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?);

-- name: accesses-after
SELECT time_us, op, flags, pid, child_pid, size, programs.name, paths.name, targets.name
FROM accesses
LEFT JOIN names AS programs ON programs.id = program
LEFT JOIN names AS paths ON paths.id = path
LEFT JOIN names AS targets ON targets.id = target
WHERE accesses.id > ?
ORDER BY accesses.id;

-- name: get-snapshot
SELECT last_access, model FROM snapshot;

-- name: set-snapshot
INSERT OR REPLACE INTO snapshot (id, last_access, model)
VALUES (1, (SELECT coalesce(max(id), 0) FROM accesses), ?);
