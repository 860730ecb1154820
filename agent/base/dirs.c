#include "base/dirs.h"

#include <glib.h>

char *dirs_data_path(const char *name)
{
    return g_build_filename(g_get_user_data_dir(), "hoarder", name, NULL);
}
