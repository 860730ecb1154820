/* The files that have been used, each under a small id. One thread at a time. */
#pragma once

#include "learn/common/params.h"
#include "learn/model/usage.h"

/* Ids count from 0, in order of first use. */
typedef guint32 FileId;

#define FILE_NONE G_MAXUINT32

typedef struct {
    char *path;             /* NULL once another file has taken the name */
    gint64 last_used_us;    /* or when it was deleted */
    float visits;           /* each faded by its age at last_used_us */
    guint32 last_reference; /* by Files.references */
    guint32 deletion;       /* by Files.deletions; 0 while the file exists */
    float share;            /* of recent references, as it was at last_reference */
    Usage usage;
} FileRecord;

typedef struct {
    GArray *records;
    GHashTable *ids;    /* path → id + 1 */
    guint32 references; /* wraps round */
    guint32 deletions;
    guint32 deleted; /* records that are marked so */
} Files;

void files_init(Files *files);
void files_clear(Files *files);

/* Valid until a file is added. */
static inline FileRecord *files_get(const Files *files, FileId id)
{
    return &g_array_index(files->records, FileRecord, id);
}

/* FILE_NONE if unknown. Deleted files are found until they are purged. */
FileId files_find(const Files *files, const char *path);

/* Appends a record and takes its path, which must be new or NULL. */
FileId files_append(Files *files, const FileRecord *record);

/* Finds or adds the file. One that was marked deleted comes back with its history. */
FileId files_intern(Files *files, const char *path);

void files_count_use(Files *files, FileId id, gint64 time_us, const LearnParams *params);

/* Its share of the recent references. */
float files_share(const Files *files, FileId id);

/* The file's visits, faded to `now_us`. */
double files_expected_use(const FileRecord *record, gint64 now_us, const LearnParams *params);

void files_delete(Files *files, FileId id, gint64 time_us);

/* If both names are known, the longer history survives: so an atomic save keeps the file's. */
void files_rename(Files *files, FileId id, const char *target, gint64 time_us);

typedef gboolean (*FileTest)(const Files *files, const FileRecord *record, gconstpointer data);

/* Drops the files for which `goes` holds. Returns each old id's new one, or FILE_NONE. */
FileId *files_purge(Files *files, FileTest goes, gconstpointer data);
