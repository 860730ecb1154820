/* One target for each trace format, and one for detection: HOARDER_FUZZ_FORMAT picks it. */
#include "fuzz.h"

#include "lab/traces/reader.h"
#include "lab/traces/sink.h"

static void check(const Access *access, gpointer data)
{
    gint64 *last_us = data;
    g_assert(access->time_us >= *last_us);
    *last_us = access->time_us;
    if (access->op != ACCESS_FORK && access->op != ACCESS_EXIT)
        g_assert(access->path[0] == '/' && strlen(access->path) <= TRACE_MAX_PATH);
    if (access->op == ACCESS_RENAME)
        g_assert(access->target[0] == '/');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Lines) lines = lines_of(data, size);
    g_autoptr(GError) error = NULL;
    TraceOptions options = {g_getenv("HOARDER_FUZZ_FORMAT"), "/work", G_TIME_SPAN_DAY};
    gint64 last_us = 0;
    if (!trace_read_lines(lines, &options, check, &last_us, NULL, &error))
        g_assert(g_utf8_validate(error->message, -1, NULL));
    return 0;
}
