/* File descriptors. Any thread. */
#pragma once

#include <glib.h>

/* Closes `*fd` unless it is negative, and sets it to -1. Keeps errno. */
void fd_clear(int *fd);

/* GLib 2.74 has no g_autofd. */
#define auto_fd __attribute__((cleanup(fd_clear))) int

/* Writes all of `data` at `offset`. Returns 0 or an errno. */
int fd_write_at(int fd, const void *data, gsize length, gint64 offset);

/* Reads until `length` bytes or the end of the file. Returns the count, or a negated errno. */
gssize fd_read_at(int fd, void *data, gsize length, gint64 offset);

/* Forces the names in a folder to the disk. Returns 0 or an errno. */
int fd_sync_folder(const char *path);

/*
 * Gives the calling thread a descriptor table of its own, with only stdio and `keep` in it.
 *
 * A thread that is stuck on a dead mount cannot be killed, and would hold every descriptor of a
 * dead agent open: its views would hang, and its bus name and lock would keep a new agent out.
 * So each thread that touches a source calls this first. From then on it shares no descriptor, and
 * must not wake a GMainContext, cancel a GCancellable, use a database or start a thread.
 */
void fd_isolate_thread(const int *keep, gsize keep_count);
