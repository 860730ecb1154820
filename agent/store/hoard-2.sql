-- A deletion is now sent only with the flag NODE_DELETION_ASKED. Format 1 had no such flag: there,
-- a node that had left the view and was still on the source had been deleted by the user.
UPDATE nodes SET flags = flags | 64 WHERE parent IS NULL AND is_on_source;

-- From this format on, a negative `problem` is an errno of the local disk.

ALTER TABLE nodes ADD COLUMN base_ctime INTEGER NOT NULL DEFAULT 0;
ALTER TABLE nodes ADD COLUMN listed_mtime INTEGER NOT NULL DEFAULT 0;
UPDATE nodes SET base_ctime = -1 WHERE copy > 0; -- CTIME_UNKNOWN
UPDATE nodes SET listed_mtime = base_mtime WHERE mode >> 12 = 4;

-- Hoarded copies that are small enough to be compared by content: LOOKALIKE_MOST_BYTES.
-- The plus keeps SQLite from searching by that range instead of by one size.
CREATE INDEX copies_by_facts ON nodes (location, base_mtime, base_size, name)
    WHERE copy = 1 AND +base_size BETWEEN 1 AND 67108864;
CREATE VIEW comparable_copies AS
    SELECT id, location, base_mtime AS mtime, base_size AS size, name, digest
    FROM nodes INDEXED BY copies_by_facts WHERE copy = 1 AND +base_size BETWEEN 1 AND 67108864;

-- Versions that may have been renamed, and have the size and time of another file's copy.
-- See hoard/index/lookalikes.h.
CREATE TABLE lookalikes (
    location INTEGER NOT NULL,
    mtime INTEGER NOT NULL,
    size INTEGER NOT NULL,
    digest TEXT NOT NULL, -- empty if unknown
    is_new INTEGER NOT NULL, -- those copies have yet to be marked
    PRIMARY KEY (location, mtime, size, digest)
) WITHOUT ROWID;
CREATE INDEX new_lookalikes ON lookalikes (location) WHERE is_new;

-- A version that is no longer under its name may be under another.
CREATE TRIGGER version_removed AFTER DELETE ON nodes
WHEN old.is_on_source AND old.base_mode >> 12 = 8 BEGIN
    INSERT INTO lookalikes SELECT location, mtime, size, old.digest, 1 FROM comparable_copies
    WHERE (location, mtime, size) = (old.location, old.base_mtime, old.base_size) LIMIT 1
    ON CONFLICT DO UPDATE SET is_new = 1;
END;
CREATE TRIGGER version_replaced AFTER UPDATE OF is_on_source, base_mtime, base_size, digest ON nodes
WHEN old.is_on_source AND old.base_mode >> 12 = 8 AND (
    NOT new.is_on_source OR new.base_mtime != old.base_mtime OR new.base_size != old.base_size
    OR old.digest NOT IN ('', new.digest)) BEGIN
    INSERT INTO lookalikes SELECT location, mtime, size, old.digest, 1 FROM comparable_copies
    WHERE (location, mtime, size) = (old.location, old.base_mtime, old.base_size) AND id != old.id
    LIMIT 1
    ON CONFLICT DO UPDATE SET is_new = 1;
END;
