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

CREATE VIEW named_accesses AS
SELECT
    time_us, op, flags, pid, child_pid, size,
    programs.name AS program, paths.name AS path, targets.name AS target, accesses.id AS id
FROM accesses
LEFT JOIN names AS programs ON programs.id = accesses.program
LEFT JOIN names AS paths ON paths.id = accesses.path
LEFT JOIN names AS targets ON targets.id = accesses.target;

-- The model as it was after last_access, so that a start replays only the later ones.
CREATE TABLE snapshot (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    last_access INTEGER NOT NULL,
    model BLOB NOT NULL
);
