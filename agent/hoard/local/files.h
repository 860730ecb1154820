/* A location's folders and files on the local disk. Any thread. */
#pragma once

#include "hoard/index/location.h"
#include "rescue/salvage.h"

#define COPIES_FOLDER "copies"
#define PARTIAL_FOLDER "partial"
#define RELEASED_FOLDER "released"

char *local_folder(const Location *location, const char *name);

/* A copy is named after its node and digest, so no crash leaves the index with another version. */
char *local_copy_path(const Location *location, const Node *node);

/* In the format of rescue/salvage.h. */
char *local_unsent_path(const Location *location, gint64 id, const char *suffix);

/* Of the node's copy or its unsent content, whichever it has. */
char *local_content_path(const Location *location, const Node *node);

/* Where a copy or an unsent file goes when it is given up. */
char *local_released_path(const Location *location, const char *path);

/* A fresh name for a download. */
char *local_partial_path(const Location *location);

/* Makes the folders, durably, and clears out interrupted downloads. */
CHECKED Result local_prepare_folders(const Location *location);

/* Forces the names in one of them to the disk. */
CHECKED Result local_sync_folder(const Location *location, const char *name);

/* All the names in one of them. */
CHECKED Result local_list_folder(const Location *location, const char *name, GStrv *names);

/* Of a local file. `stop` may be NULL. */
CHECKED Result local_digest(int fd, GCancellable *stop, Digest *digest);

/* Unsent files stay, if there are any. */
void local_delete_folders(const Location *location);
