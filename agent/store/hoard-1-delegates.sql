-- Locations that another tool fills. In pins and misses, their location is minus their id.
CREATE TABLE delegates (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    folder BLOB NOT NULL,
    tool TEXT NOT NULL,
    command BLOB NOT NULL
);

-- The files that their tools can fetch, and the folders that hold those.
CREATE TABLE delegated_files (
    id INTEGER PRIMARY KEY,
    delegate INTEGER NOT NULL,
    path BLOB NOT NULL UNIQUE, -- absolute
    folder BLOB NOT NULL,
    is_folder INTEGER NOT NULL,
    size INTEGER NOT NULL,
    is_present INTEGER NOT NULL,
    key BLOB, -- the tool's name for the content, if files can share it
    listing INTEGER NOT NULL -- the latest that had it
);
CREATE INDEX delegated_by_folder ON delegated_files (folder);
CREATE INDEX delegated_by_key ON delegated_files (key) WHERE key IS NOT NULL;
