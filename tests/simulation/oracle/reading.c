#include "oracle/reading.h"

#include <fcntl.h>
#include <string.h>

#include "machine/coverage.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/world.h"

#define READ_BYTES ((gint64)128 << 10)

static Version *read_link(const Entry *entry)
{
    g_autofree char *target = NULL;
    if (agent_read_link(entry->id, &target) != 0)
        return NULL;
    g_autoptr(GBytes) content = g_bytes_new(target, strlen(target));
    Version *version = versions_identify(content);
    if (version == NULL)
        violation("%s points at %s", entry->path, target);
    return version;
}

Version *reading_peek(const Entry *entry)
{
    g_auto(Atomic) atomic = atomic_begin();
    if (entry == NULL || entry->is_folder)
        return NULL;
    g_autoptr(GBytes) content =
        entry->content_path != NULL ? files_read(AT_FDCWD, entry->content_path) : NULL;
    Version *version = entry->is_symlink ? read_link(entry)
                       : content != NULL ? versions_identify(content)
                                         : NULL;
    if (content == NULL && entry->is_unsent)
        version = versions_find_lost(entry->id);
    if (version == NULL && !entry->is_unsent)
        version = versions_find_stamp(entry->source_mtime_ns, entry->source_size);
    while (version != NULL && version->is_damaged)
        version = version->parent;
    if (version != NULL)
        version->is_shown = TRUE;
    return version;
}

static Version *refuse(const char *path, int error)
{
    coverage_note(EVENT_REFUSED_READ);
    trace(TRACE_STEPS, "  cannot read %s: %s", path, strerrorname_np(error));
    return NULL;
}

Version *reading_check_open(AgentFile *file, const char *path)
{
    gint64 size = 0;
    int error = agent_get_size(agent_file_id(file), &size);
    gboolean is_local = agent_file_is_local(file);
    g_autofree char *bytes = g_malloc(size + 1);
    gint64 done = 0;
    for (gsize count = 1; error == 0 && count > 0 && done < size; done += (gint64)count) {
        count = MIN(READ_BYTES, size - done);
        error = agent_read(file, bytes + done, &count, done);
    }
    if (error != 0 && is_local)
        violation("%s is open and local, but reading it fails with %s", path,
                  strerrorname_np(error));
    if (error != 0)
        return refuse(path, error);
    g_autoptr(GBytes) content = g_bytes_new_static(bytes, done);
    Version *version = versions_identify(content);
    if (version == NULL)
        violation("reading %s gives %s", path, versions_describe_unknown(content));
    coverage_note(is_local ? EVENT_LOCAL_READ : EVENT_STREAMED_READ);
    trace(TRACE_STEPS, "  %s holds v%d", path, version->number);
    return version;
}

Version *reading_check(const Entry *entry)
{
    if (entry->is_symlink)
        return read_link(entry);
    AgentFile *file = NULL;
    int error = agent_open(entry->id, O_RDONLY, &file);
    if (error != 0)
        return refuse(entry->path, error);
    Version *version = reading_check_open(file, entry->path);
    agent_release(file);
    return version;
}
