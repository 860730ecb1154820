/* The format is that of gitformat-index(5). */
#include "investigate/git-index.h"

#include <limits.h>
#include <string.h>

#define HEADER_BYTES 12
#define STAT_BYTES 40
#define MODE_OFFSET 24
#define EXTENSION_HEADER_BYTES 8
#define SHA1_BYTES 20
#define SHA256_BYTES 32
#define MODE_TYPE 0170000
#define MODE_SUBMODULE 0160000
#define FLAG_EXTENDED 0x4000
#define FLAG_NAME_LENGTH 0x0fff
#define EXTENDED_SKIP_WORKTREE 0x4000

typedef struct {
    const guint8 *data;
    gsize end; /* where the checksum starts */
    gsize offset;
    gsize hash_bytes;
    guint32 version;
    GString *path;
} Reader;

static guint32 number_at(const guint8 *data, int bytes)
{
    guint32 number = 0;
    for (int i = 0; i < bytes; i++)
        number = number << 8 | data[i];
    return number;
}

/* Version 4 starts each name with how much of the one before to drop. */
static gboolean drop_suffix(Reader *reader)
{
    gsize count = 0;
    while (reader->offset < reader->end && count <= PATH_MAX) {
        guint8 byte = reader->data[reader->offset++];
        count |= byte & 0x7f;
        if (byte & 0x80) {
            count = (count + 1) << 7;
        } else if (count <= reader->path->len) {
            g_string_truncate(reader->path, reader->path->len - count);
            return TRUE;
        } else {
            break;
        }
    }
    return FALSE;
}

static gboolean read_name(Reader *reader, gsize entry_start)
{
    if (reader->version < 4)
        g_string_truncate(reader->path, 0);
    else if (!drop_suffix(reader))
        return FALSE;
    const char *name = (const char *)reader->data + reader->offset;
    gsize length = strnlen(name, reader->end - reader->offset);
    g_string_append_len(reader->path, name, (gssize)length);
    reader->offset += length + 1;
    if (reader->version < 4)
        reader->offset += (8 - (reader->offset - entry_start) % 8) % 8;
    return reader->offset <= reader->end && reader->path->len < PATH_MAX;
}

/* A path that leaves the work tree is none that git wrote. */
static gboolean stays_inside(const char *path)
{
    g_autofree char *framed = g_strconcat("/", path, "/", NULL);
    return strstr(framed, "/../") == NULL && strstr(framed, "//") == NULL;
}

static gboolean read_entry(Reader *reader, GitIndex *index)
{
    gsize start = reader->offset;
    reader->offset += STAT_BYTES + reader->hash_bytes + 2;
    if (reader->offset + 2 > reader->end)
        return FALSE;
    guint32 mode = number_at(reader->data + start + MODE_OFFSET, 4);
    guint32 flags = number_at(reader->data + reader->offset - 2, 2);
    guint32 extended = flags & FLAG_EXTENDED ? number_at(reader->data + reader->offset, 2) : 0;
    reader->offset += flags & FLAG_EXTENDED ? 2 : 0;
    if (!read_name(reader, start) ||
        (flags & FLAG_NAME_LENGTH) != MIN(reader->path->len, FLAG_NAME_LENGTH))
        return FALSE;
    if (!(extended & EXTENDED_SKIP_WORKTREE) && stays_inside(reader->path->str))
        g_ptr_array_add((mode & MODE_TYPE) == MODE_SUBMODULE ? index->submodules : index->files,
                        g_strdup(reader->path->str));
    return TRUE;
}

static gboolean read_extensions(Reader *reader, GitIndex *index)
{
    while (reader->end - reader->offset >= EXTENSION_HEADER_BYTES) {
        const guint8 *header = reader->data + reader->offset;
        gsize length = number_at(header + 4, 4);
        reader->offset += EXTENSION_HEADER_BYTES;
        if (length > reader->end - reader->offset)
            return FALSE;
        if (memcmp(header, "link", 4) == 0 && length >= reader->hash_bytes && !index->shared) {
            GString *name = g_string_new("sharedindex.");
            for (gsize i = 0; i < reader->hash_bytes; i++)
                g_string_append_printf(name, "%02x", reader->data[reader->offset + i]);
            index->shared = g_string_free(name, FALSE);
        }
        reader->offset += length;
    }
    return reader->offset == reader->end;
}

static gboolean parse_with(GBytes *bytes, gsize hash_bytes, GitIndex *index)
{
    git_index_clear(index);
    index->files = g_ptr_array_new_with_free_func(g_free);
    index->submodules = g_ptr_array_new_with_free_func(g_free);
    gsize size = 0;
    const guint8 *data = g_bytes_get_data(bytes, &size);
    if (size < HEADER_BYTES + hash_bytes || memcmp(data, "DIRC", 4) != 0)
        return FALSE;
    g_autoptr(GString) path = g_string_new(NULL);
    Reader reader = {data,       size - hash_bytes,      HEADER_BYTES,
                     hash_bytes, number_at(data + 4, 4), path};
    if (reader.version < 2 || reader.version > 4)
        return FALSE;
    for (guint32 left = number_at(data + 8, 4); left > 0; left--)
        if (!read_entry(&reader, index))
            return FALSE;
    return read_extensions(&reader, index);
}

/* Only the repository's config names the hash. With the wrong one, the lengths do not add up. */
gboolean git_index_parse(GBytes *bytes, GitIndex *index)
{
    *index = (GitIndex){0};
    return parse_with(bytes, SHA1_BYTES, index) || parse_with(bytes, SHA256_BYTES, index);
}

void git_index_clear(GitIndex *index)
{
    g_clear_pointer(&index->files, g_ptr_array_unref);
    g_clear_pointer(&index->submodules, g_ptr_array_unref);
    g_clear_pointer(&index->shared, g_free);
}
