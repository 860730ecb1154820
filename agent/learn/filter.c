#include "learn/filter.h"

#include "learn/names.h"

struct Filter {
    AccessFunc sink;
    gpointer user_data;
};

static gboolean pass_rename(Access *access)
{
    if (access->target == NULL)
        return FALSE;
    if (access->flags & ACCESS_FLAG_FOLDER)
        return TRUE;
    gboolean from_temporary = names_is_temporary(access->path);
    if (names_is_temporary(access->target)) {
        access->op = ACCESS_DELETE;
        access->target = NULL;
        return !from_temporary;
    }
    if (from_temporary) {
        access->op = ACCESS_USE;
        access->flags |= ACCESS_FLAG_WRITTEN;
        access->path = g_steal_pointer(&access->target);
    }
    return TRUE;
}

static gboolean pass(Access *access)
{
    if (access->op == ACCESS_FORK || access->op == ACCESS_EXIT)
        return TRUE;
    if (access->path == NULL || access->path[0] != '/')
        return FALSE;
    if (access->flags & (ACCESS_FLAG_STREAMED | ACCESS_FLAG_MISSED))
        return TRUE;
    switch (access->op) {
    case ACCESS_STAT: /* one look at a folder in a file manager examines all its files */
    case ACCESS_READDIR:
    case ACCESS_EXISTS:
        return FALSE;
    case ACCESS_RENAME:
        return pass_rename(access);
    default:
        return !names_is_temporary(access->path);
    }
}

Filter *filter_new(AccessFunc sink, gpointer user_data)
{
    return g_memdup2(&(Filter){sink, user_data}, sizeof(Filter));
}

void filter_free(Filter *filter)
{
    g_free(filter);
}

void filter_submit(Filter *filter, const Access *access)
{
    Access copy = *access;
    if (pass(&copy))
        filter->sink(&copy, filter->user_data);
}

void filter_flush(Filter *filter)
{
}
