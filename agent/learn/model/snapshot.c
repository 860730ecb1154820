#include "learn/model/snapshot.h"

#include <math.h>
#include <string.h>

/* Change it with the structs below or Neighbours. It also tells byte orders apart. */
#define LAYOUT 0x484d0002

typedef struct {
    guint32 layout;
    guint32 files;
    guint32 references;
    guint32 deletions;
} Header;

/* Its path follows. */
typedef struct {
    gint64 last_used_us;
    float visits;
    guint32 last_reference;
    guint32 deletion;
    guint32 path_length;
    float share;
    Usage usage;
    Neighbours row;
} Entry;

GBytes *snapshot_save(const Model *model)
{
    const Files *files = &model->files;
    GString *bytes = g_string_new(NULL);
    Header header = {LAYOUT, files->records->len, files->references, files->deletions};
    g_string_append_len(bytes, (const char *)&header, sizeof header);
    for (FileId id = 0; id < header.files; id++) {
        const FileRecord *record = files_get(files, id);
        const char *path = record->path != NULL ? record->path : "";
        Entry entry = {record->last_used_us, record->visits,       record->last_reference,
                       record->deletion,     strlen(path),         record->share,
                       record->usage,        *model_row(model, id)};
        g_string_append_len(bytes, (const char *)&entry, sizeof entry);
        g_string_append(bytes, path);
    }
    return g_string_free_to_bytes(bytes);
}

static gboolean is_sound(const Entry *entry, guint32 files)
{
    if (entry->row.count > NEIGHBOURS_MAX || !isfinite(entry->visits) || entry->last_used_us < 0 ||
        (entry->path_length == 0 && entry->deletion == 0))
        return FALSE;
    for (guint slot = 0; slot < entry->row.count; slot++)
        if (entry->row.files[slot] >= files)
            return FALSE;
    return TRUE;
}

/* Returns the bytes read, or 0. */
static gsize load_entry(Model *model, const char *data, gsize length, guint32 files)
{
    Entry entry;
    if (length < sizeof entry)
        return 0;
    memcpy(&entry, data, sizeof entry);
    if (entry.path_length > length - sizeof entry || !is_sound(&entry, files))
        return 0;
    g_autofree char *path =
        entry.path_length > 0 ? g_strndup(data + sizeof entry, entry.path_length) : NULL;
    if (path != NULL && files_find(&model->files, path) != FILE_NONE)
        return 0;
    files_append(&model->files,
                 &(FileRecord){g_steal_pointer(&path), entry.last_used_us, entry.visits,
                               entry.last_reference, entry.deletion, entry.share, entry.usage});
    g_array_append_val(model->rows, entry.row);
    return sizeof entry + entry.path_length;
}

Model *snapshot_load(const void *data, gsize length, const LearnParams *params)
{
    Header header;
    if (length < sizeof header)
        return NULL;
    memcpy(&header, data, sizeof header);
    if (header.layout != LAYOUT)
        return NULL;

    g_autoptr(Model) model = model_new(params);
    model->files.references = header.references;
    model->files.deletions = header.deletions;
    gsize offset = sizeof header;
    for (FileId id = 0; id < header.files; id++) {
        gsize size = load_entry(model, (const char *)data + offset, length - offset, header.files);
        if (size == 0)
            return NULL;
        offset += size;
    }
    return offset == length ? g_steal_pointer(&model) : NULL;
}
