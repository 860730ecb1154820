/* Makes a plain folder behave like a bad server at the end of a bad connection. */
#pragma once

#include "machine/call.h"

void fake_source_create(void);

/* Starts one kind of trouble. All but a lock on a file end by themselves. */
void fake_source_start_trouble(const char *file_name);
void fake_source_end_trouble(void);

/* If not, an empty folder shows in its place. */
gboolean fake_source_is_mounted(void);

/* The name that an open really opens. */
const char *fake_source_redirect(Call *call);

guint64 fake_source_mount_id(const Call *call);

/* Each waits for the call's way there or back, and returns 0 or the errno to answer with. */
int fake_source_receive(const Call *call);
int fake_source_answer(const Call *call);
