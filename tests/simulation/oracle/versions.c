#include "oracle/versions.h"

#include <string.h>

#include "machine/shared.h"
#include "machine/world.h"

#define MOST_VERSIONS 4096
#define MOST_STAMPS 16384

typedef struct {
    Version *version;
    gint64 mtime_ns;
} Stamp;

static struct {
    Arena *contents;
    int request;
    int count;
    int stamp_count;
    Version all[MOST_VERSIONS];
    Stamp stamps[MOST_STAMPS];
} * versions;

void versions_create(void)
{
    versions = shared_new(sizeof *versions);
    versions->contents = arena_new();
    versions->request = 1;
}

GBytes *versions_invent(gsize size)
{
    guint64 state = random_next(&world->random);
    gsize count = size / sizeof(guint64) + 1;
    guint64 *words = g_new(guint64, count);
    /* No byte is 0, so that zeros tell of damage. */
    for (gsize i = 0; i < count; i++)
        words[i] = random_next(&state) | 0x0101010101010101U;
    return g_bytes_new_take(words, size);
}

static Version *find(GBytes *content)
{
    gsize size = 0;
    gconstpointer bytes = g_bytes_get_data(content, &size);
    for (Version *version = versions->all; version < versions->all + versions->count; version++) {
        if (version->size == size && (size == 0 || memcmp(version->bytes, bytes, size) == 0))
            return version;
    }
    return NULL;
}

Version *versions_add(GBytes *content, Version *parent)
{
    Version *version = find(content);
    if (version != NULL) {
        /* Its files cannot be told apart any more. */
        version->is_forfeited = TRUE;
        versions_delete(parent);
        return version;
    }
    g_assert_cmpint(versions->count, <, MOST_VERSIONS);
    gsize size = 0;
    gconstpointer bytes = g_bytes_get_data(content, &size);
    version = &versions->all[versions->count];
    *version =
        (Version){versions->count++, arena_copy(versions->contents, bytes, size), size, parent};
    return version;
}

static gboolean may_be_torn(const Version *version)
{
    return version->is_in_place && !version->is_promised;
}

/* Whether a byte is that of `version`, of one that it was written over, or of a hole. */
static gboolean could_be_left(const Version *version, gsize offset, guint8 byte)
{
    if (offset < version->size ? version->bytes[offset] == byte : byte == 0)
        return TRUE;
    return may_be_torn(version) && could_be_left(version->parent, offset, byte);
}

static gboolean is_torn_form(const Version *version, const guint8 *bytes, gsize size)
{
    gsize least = version->size;
    gsize most = version->size;
    for (const Version *later = version; may_be_torn(later); later = later->parent) {
        least = MIN(least, later->parent->size);
        most = MAX(most, later->parent->size);
    }
    for (gsize offset = 0; offset < size; offset++) {
        if (!could_be_left(version, offset, bytes[offset]))
            return FALSE;
    }
    return least <= size && size <= most;
}

Version *versions_identify(GBytes *content)
{
    Version *found = find(content);
    gsize size = 0;
    const guint8 *bytes = g_bytes_get_data(content, &size);
    for (int i = versions->count; found == NULL && i-- > 0;) {
        Version *version = &versions->all[i];
        if (!may_be_torn(version) || !is_torn_form(version, bytes, size))
            continue;
        found = versions_add(content, version);
        found->is_in_place = TRUE;
        found->is_unsyncable = version->is_unsyncable;
        found->deleted_in = version->deleted_in;
        trace(TRACE_STEPS, "  v%d is v%d in part", found->number, version->number);
    }
    return found;
}

int versions_count(void)
{
    return versions->count;
}

Version *versions_get(int number)
{
    return &versions->all[number];
}

Version *versions_find_lost(gint64 node)
{
    for (int i = versions->count; i-- > 0;) {
        if (versions->all[i].lost_from == node)
            return &versions->all[i];
    }
    return NULL;
}

void versions_note_stamp(Version *version, gint64 mtime_ns)
{
    g_assert_cmpint(versions->stamp_count, <, MOST_STAMPS);
    versions->stamps[versions->stamp_count++] = (Stamp){version, mtime_ns};
}

Version *versions_find_stamp(gint64 mtime_ns, gint64 size)
{
    for (int i = versions->stamp_count; i-- > 0;) {
        const Stamp *stamp = &versions->stamps[i];
        if (stamp->mtime_ns == mtime_ns && (gint64)stamp->version->size == size)
            return stamp->version;
    }
    return NULL;
}

static void delete_with_replaced(Version *version, GHashTable *visited)
{
    if (version == NULL || !g_hash_table_add(visited, version))
        return;
    if (version->deleted_in == 0)
        version->deleted_in = versions->request;
    delete_with_replaced(version->parent, visited);
    delete_with_replaced(version->displaced, visited);
}

void versions_delete(Version *version)
{
    g_autoptr(GHashTable) visited = g_hash_table_new(NULL, NULL);
    delete_with_replaced(version, visited);
}

void versions_end_request(gboolean was_refused)
{
    for (int i = 0; was_refused && i < versions->count; i++) {
        if (versions->all[i].deleted_in == versions->request)
            versions->all[i].deleted_in = 0;
    }
    versions->request++;
}

char *versions_describe_unknown(GBytes *content)
{
    gsize size = 0;
    const guint8 *bytes = g_bytes_get_data(content, &size);
    const Version *nearest = NULL;
    gsize longest = 0;
    for (int i = 0; i < versions->count; i++) {
        const Version *version = &versions->all[i];
        gsize same = 0;
        while (same < MIN(size, version->size) && bytes[same] == version->bytes[same])
            same++;
        if (same >= MAX(longest, sizeof(guint64))) {
            longest = same;
            nearest = version;
        }
    }
    if (nearest == NULL)
        return g_strdup_printf("%zu bytes that nobody wrote", size);
    return g_strdup_printf("%zu bytes, the first %zu as in the %zu of v%d", size, longest,
                           nearest->size, nearest->number);
}
