-- name: add
INSERT INTO notes (text) VALUES (?);

-- name: add-large
INSERT INTO notes (text) VALUES (randomblob(?));

-- name: rewrite-all
UPDATE notes SET text = randomblob(length(text));

-- name: remove-all
DELETE FROM notes WHERE id > 0;

-- name: count
SELECT count(*) FROM notes;

-- name: text
SELECT text FROM notes WHERE id = ?;

-- name: length
SELECT length FROM notes WHERE id = ?;

-- name: format
SELECT user_version FROM pragma_user_version;

-- name: integrity
SELECT integrity_check FROM pragma_integrity_check;
