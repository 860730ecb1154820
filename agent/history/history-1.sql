-- Paths and program names, each once.
CREATE TABLE names (
    id INTEGER PRIMARY KEY,
    name BLOB NOT NULL UNIQUE
);

-- The accesses that passed the filter. learn/access.h gives the numbers of op and flags.
CREATE TABLE accesses (
    id INTEGER PRIMARY KEY,
    time_us INTEGER NOT NULL,
    op INTEGER NOT NULL,
    flags INTEGER NOT NULL,
    pid INTEGER NOT NULL,
    child_pid INTEGER NOT NULL,
    size INTEGER NOT NULL,
    program INTEGER REFERENCES names,
    path INTEGER REFERENCES names,
    target INTEGER REFERENCES names
);

-- The model as it was after last_access, so that a start replays only the later ones.
CREATE TABLE snapshot (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    last_access INTEGER NOT NULL,
    model BLOB NOT NULL
);
