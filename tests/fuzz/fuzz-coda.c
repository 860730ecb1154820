#include "fuzz.h"

#include "lab/traces/coda.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Lines) lines = lines_of(data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) entries = coda_read(lines, &error);
    g_assert((entries == NULL) == (error != NULL));
    for (guint i = 0; entries != NULL && i < entries->len; i++)
        g_assert(((CodaEntry *)entries->pdata[i])->path[0] != '\0');
    return 0;
}
