CREATE UNIQUE INDEX notes_by_length ON notes (length);
