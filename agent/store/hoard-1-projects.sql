-- The roster: learn/roster.h.
CREATE TABLE projects (
    id TEXT PRIMARY KEY,
    top BLOB,
    landmarks BLOB NOT NULL, -- paths, each ending in NUL
    seen INTEGER NOT NULL,   -- Unix microseconds
    name TEXT,
    is_pinned INTEGER NOT NULL,
    is_excluded INTEGER NOT NULL
);

-- What each investigator found in each file, and in which version of it.
CREATE TABLE findings (
    subject BLOB NOT NULL,
    investigator TEXT NOT NULL, -- empty for the built-in one
    size INTEGER NOT NULL,
    modified INTEGER NOT NULL,
    time INTEGER NOT NULL,
    is_repository INTEGER NOT NULL,
    relations BLOB, -- a GVariant: investigate/inquiry.h
    UNIQUE (subject, investigator)
);
CREATE INDEX repository_findings ON findings (subject) WHERE is_repository;

-- Times are Unix seconds. "awake" is a clock, in milliseconds, that runs only while the agent does
-- and the machine is not suspended.
CREATE TABLE disconnections (
    id INTEGER PRIMARY KEY,
    start INTEGER NOT NULL,
    end INTEGER NOT NULL, -- while it is open, when it was last seen to last
    awake_start INTEGER NOT NULL,
    awake_end INTEGER NOT NULL,
    is_open INTEGER NOT NULL,
    is_used INTEGER NOT NULL
);

-- Names no file, so that the statistics outlast a location.
CREATE TABLE miss_moments (
    miss INTEGER,
    time INTEGER NOT NULL,
    severity INTEGER NOT NULL,
    awake INTEGER, -- NULL until the agent has dealt with it
    is_rating INTEGER NOT NULL -- of an automatic miss, and so no further one
);
CREATE INDEX new_miss_moments ON miss_moments (miss) WHERE awake IS NULL;

-- Rating a miss that was noticed within the last day does not move it to another moment.
CREATE TRIGGER note_miss_moment AFTER INSERT ON misses BEGIN
    INSERT INTO miss_moments
    SELECT new.id, time, new.severity, awake, rank > 0 FROM (
        SELECT t.time, t.awake, m.id AS rank FROM miss_moments t JOIN misses m ON m.id = t.miss
        WHERE new.severity >= 0 AND m.severity < 0 AND m.path = new.path
            AND m.time > new.time - 86400
        UNION ALL SELECT new.time, NULL, 0)
    ORDER BY rank DESC LIMIT 1;
END;
CREATE TRIGGER detach_miss_moment AFTER DELETE ON misses BEGIN
    UPDATE miss_moments SET miss = NULL WHERE miss = old.id;
END;
CREATE INDEX miss_moments_by_miss ON miss_moments (miss);
