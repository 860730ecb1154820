
-- A step on a source that was begun, and whose outcome is not recorded yet. See send/intent.h.
CREATE TABLE intents (
    node INTEGER PRIMARY KEY,
    location INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    parent INTEGER NOT NULL,
    name BLOB NOT NULL,
    temporary TEXT NOT NULL,
    digest TEXT NOT NULL
);

-- Temporary names that large uploads may have left on a source. See send/freight.h.
CREATE TABLE temporaries (
    location INTEGER NOT NULL,
    folder INTEGER NOT NULL,
    name TEXT PRIMARY KEY,
    first_path BLOB NOT NULL -- where it stays if the folder is set apart
) WITHOUT ROWID;
CREATE INDEX temporaries_by_folder ON temporaries (folder);

-- By name and not by node, so that a conflict outlasts an editor's saving of either version.
CREATE TABLE conflicts (
    location INTEGER NOT NULL,
    parent INTEGER NOT NULL,
    copy BLOB NOT NULL,
    name BLOB NOT NULL,
    time INTEGER NOT NULL,
    UNIQUE (parent, copy)
);

CREATE INDEX changed_repositories ON nodes (location) WHERE flags & 16;
