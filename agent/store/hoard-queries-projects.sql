-- name: projects
SELECT id, top, landmarks, seen, name, is_pinned, is_excluded FROM projects;
-- name: put-project
REPLACE INTO projects VALUES (?, ?, ifnull(?, x''), ?, ?, ?, ?);
-- name: drop-project
DELETE FROM projects WHERE id = ?;

-- name: finding
SELECT size, modified, time, relations FROM findings WHERE subject = ? AND investigator = ?;
-- name: findings
SELECT relations FROM findings WHERE length(relations) > 0;
-- name: investigated-repositories
SELECT subject FROM findings WHERE is_repository;
-- name: investigators
SELECT DISTINCT investigator FROM findings WHERE investigator != '';
-- name: put-finding
REPLACE INTO findings VALUES (?, ?, ?, ?, ?, ?, ?);
-- name: drop-findings-of
DELETE FROM findings WHERE subject = ?;
-- name: drop-findings-by
DELETE FROM findings WHERE investigator = ?;
-- name: drop-findings-before
DELETE FROM findings WHERE time < ?;
-- name: drop-findings-that-mention
DELETE FROM findings WHERE instr(subject, ?1) = 1 OR instr(relations, ?1) > 0;

-- name: has-miss-of-this-trip
SELECT 1 FROM misses WHERE path = ? AND served IS NULL
    AND time > ifnull((SELECT end FROM disconnections WHERE NOT is_open ORDER BY id DESC), 0)
LIMIT 1;
-- name: drop-misses-in
DELETE FROM misses WHERE path = ?1 OR instr(path, CAST(rtrim(?1, '/') || '/' AS BLOB)) = 1;
-- name: has-new-misses
SELECT 1 FROM miss_moments WHERE awake IS NULL LIMIT 1;
-- name: new-automatic-misses
SELECT m.path FROM miss_moments t JOIN misses m ON m.id = t.miss
WHERE t.awake IS NULL AND t.severity < 0 ORDER BY t.miss LIMIT ?;
-- name: time-new-misses
UPDATE miss_moments SET awake = ? WHERE awake IS NULL;
-- name: miss-moments
SELECT time, awake, severity, is_rating FROM miss_moments WHERE awake IS NOT NULL ORDER BY awake;
-- name: drop-miss-moments
DELETE FROM miss_moments;

-- name: last-awake
SELECT max(ifnull((SELECT max(awake_end) FROM disconnections), 0),
           ifnull((SELECT max(awake) FROM miss_moments), 0));
-- name: disconnections
SELECT start, end, awake_start, awake_end, is_open, is_used FROM disconnections ORDER BY id;
-- name: has-open-disconnection
SELECT is_open FROM disconnections ORDER BY id DESC LIMIT 1;
-- name: open-disconnection
INSERT INTO disconnections VALUES (NULL, ?1, ?1, ?2, ?2, 1, 0);
-- name: extend-disconnection
UPDATE disconnections SET end = max(start, ?), awake_end = ?, is_used = is_used OR ?
WHERE id = (SELECT max(id) FROM disconnections) AND is_open;
-- name: close-disconnection
UPDATE disconnections SET is_open = 0 WHERE id = (SELECT max(id) FROM disconnections);
-- name: keep-last-disconnections
DELETE FROM disconnections WHERE id <= (SELECT max(id) FROM disconnections) - ?;
