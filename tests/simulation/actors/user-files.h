/* The user's programs, reading and writing files. Some keep a file open over later steps. */
#pragma once

#include "agent.h"
#include "oracle/versions.h"

void user_read(void);
void user_write(void);
void user_edit(void);
void user_go_on_with_open_file(void);
void user_close_all(void);

/* Makes a new file and closes it. Returns whether all went well. */
gboolean user_write_new(const Entry *folder, const char *name);

gboolean user_has_open(gint64 id);

/* What a program has written to the file that it still has open, or NULL. */
Version *user_open_version(gint64 id);

/* Nothing more is written to a file that has no name. */
void user_note_deleted(gint64 id);
