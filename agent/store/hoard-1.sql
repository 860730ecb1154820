CREATE TABLE settings (key TEXT PRIMARY KEY, value) WITHOUT ROWID;

CREATE TABLE watched (path BLOB PRIMARY KEY) WITHOUT ROWID;

CREATE TABLE locations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    source BLOB NOT NULL,
    view BLOB NOT NULL,
    identity BLOB NOT NULL, -- of the file system that holds the source
    mount_point BLOB NOT NULL,
    -- Totals, kept by the triggers below.
    files INTEGER NOT NULL DEFAULT 0,
    bytes INTEGER NOT NULL DEFAULT 0,
    hoard_bytes INTEGER NOT NULL DEFAULT 0
);

-- Where other file systems have been seen mounted, below a source.
CREATE TABLE inner_mounts (
    location INTEGER NOT NULL,
    path BLOB NOT NULL,
    PRIMARY KEY (location, path)
) WITHOUT ROWID;

-- The index and the change journal in one: what the view shows, beside what the source was last
-- seen to hold. A change is the difference between the two. hoard/node.h explains the columns.
CREATE TABLE nodes (
    id INTEGER PRIMARY KEY AUTOINCREMENT, -- the inode number, never used again
    location INTEGER NOT NULL,
    parent INTEGER, -- NULL once deleted; minus the location for a root
    name BLOB NOT NULL,
    mode INTEGER NOT NULL,
    size INTEGER NOT NULL,
    mtime INTEGER NOT NULL,
    is_on_source INTEGER NOT NULL,
    moved_from_parent INTEGER, -- NULL while the source has it at (parent, name)
    moved_from_name BLOB,
    base_mode INTEGER NOT NULL,
    base_size INTEGER NOT NULL,
    base_mtime INTEGER NOT NULL,
    digest TEXT NOT NULL,
    copy INTEGER NOT NULL,
    newer_size INTEGER NOT NULL,
    flags INTEGER NOT NULL,
    change INTEGER NOT NULL,
    problem INTEGER NOT NULL,
    target BLOB
);
CREATE UNIQUE INDEX nodes_by_place ON nodes (parent, name);
CREATE INDEX moved_nodes ON nodes (moved_from_parent, moved_from_name)
    WHERE moved_from_parent IS NOT NULL;
CREATE INDEX changed_nodes ON nodes (location, change) WHERE change > 0;
CREATE INDEX copied_nodes ON nodes (location, parent) WHERE copy > 0;
CREATE INDEX outdated_nodes ON nodes (location, parent) WHERE newer_size >= 0 OR flags & 2;

-- mode >> 12 = 8 is a regular file.
CREATE TRIGGER count_added AFTER INSERT ON nodes WHEN new.mode >> 12 = 8 BEGIN
    UPDATE locations SET files = files + (new.parent NOTNULL),
                         bytes = bytes + (new.parent NOTNULL) * new.size,
                         hoard_bytes = hoard_bytes + (new.copy > 0) * new.size
    WHERE id = new.location;
END;
CREATE TRIGGER count_changed AFTER UPDATE ON nodes WHEN new.mode >> 12 = 8 BEGIN
    UPDATE locations SET
        files = files + (new.parent NOTNULL) - (old.parent NOTNULL),
        bytes = bytes + (new.parent NOTNULL) * new.size - (old.parent NOTNULL) * old.size,
        hoard_bytes = hoard_bytes + (new.copy > 0) * new.size - (old.copy > 0) * old.size
    WHERE id = new.location;
END;
CREATE TRIGGER count_removed AFTER DELETE ON nodes WHEN old.mode >> 12 = 8 BEGIN
    UPDATE locations SET files = files - (old.parent NOTNULL),
                         bytes = bytes - (old.parent NOTNULL) * old.size,
                         hoard_bytes = hoard_bytes - (old.copy > 0) * old.size
    WHERE id = old.location;
END;

CREATE TABLE pins (path BLOB PRIMARY KEY, location INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE misses (
    id INTEGER PRIMARY KEY,
    location INTEGER NOT NULL,
    path BLOB NOT NULL,
    time INTEGER NOT NULL,
    severity INTEGER NOT NULL, -- -1 for an automatic miss
    served INTEGER -- when it was first hoarded afterwards
);
CREATE INDEX unserved_misses ON misses (path) WHERE served IS NULL;
