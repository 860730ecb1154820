#include "history/batch.h"

#define STRING_CHUNK_BYTES 16384

Batch *batch_new(void)
{
    Batch *batch = g_new(Batch, 1);
    batch->accesses = g_array_new(FALSE, FALSE, sizeof(Access));
    batch->strings = g_string_chunk_new(STRING_CHUNK_BYTES);
    return batch;
}

void batch_free(Batch *batch)
{
    g_array_unref(batch->accesses);
    g_string_chunk_free(batch->strings);
    g_free(batch);
}

static const char *keep(Batch *batch, const char *string)
{
    return string != NULL ? g_string_chunk_insert_const(batch->strings, string) : NULL;
}

void batch_add(Batch *batch, const Access *access)
{
    Access copy = *access;
    copy.program = keep(batch, access->program);
    copy.path = keep(batch, access->path);
    copy.target = keep(batch, access->target);
    g_array_append_val(batch->accesses, copy);
}
