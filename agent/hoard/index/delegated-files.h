/* The files that other tools can fetch, by their absolute paths. Any thread; all Locked. */
#pragma once

#include "hoard/index/hoard.h"

typedef struct {
    const char *path;
    const char *key; /* the same for files that come and go together; may be NULL */
    guint64 size;
    gboolean is_folder;
    gboolean is_present;
} DelegatedFile;

typedef struct {
    guint64 files;
    guint64 bytes;
    guint64 present_bytes;
} DelegatedTotals;

/* The file is valid during the call, which must not ask for files again. */
typedef void (*DelegatedFileFunc)(const DelegatedFile *file, gpointer user_data);

/* Each listing of a tool has a number. Once it is whole, drop what only earlier ones had. */
gint64 delegated_files_next_listing(Hoard *hoard, gint64 delegate);
void delegated_files_put(Hoard *hoard, gint64 delegate, gint64 listing, const DelegatedFile *file);
void delegated_files_drop_before(Hoard *hoard, gint64 delegate, gint64 listing);

/* Also for the other files with its key. */
void delegated_files_set_present(Hoard *hoard, gint64 delegate, const char *path, const char *key,
                                 gboolean is_present);

/* Calls `func` if the file is listed. */
void delegated_files_find(Hoard *hoard, const char *path, DelegatedFileFunc func,
                          gpointer user_data);

/* Those of all delegates, largest first. */
void delegated_files_each_present(Hoard *hoard, DelegatedFileFunc func, gpointer user_data);

/* Key → the path of one file that has it. */
GHashTable *delegated_files_paths_by_key(Hoard *hoard, gint64 delegate);

DelegatedTotals delegated_files_totals(Hoard *hoard, gint64 delegate);
