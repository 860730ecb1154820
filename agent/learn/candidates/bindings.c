#include "learn/candidates/bindings.h"

Bindings bindings_make(const Relations *relations, const Candidates *candidates)
{
    Relations *own = relations != NULL ? relations_ref((Relations *)relations) : relations_new();
    const GPtrArray *mentions = relations_mentions(own);
    Bindings bindings = {own, g_new0(Candidate *, mentions->len),
                         g_new0(const Mention *, candidates->used->len)};
    for (guint i = 0; i < mentions->len; i++) {
        const Mention *mention = mentions->pdata[i];
        Candidate *candidate = g_hash_table_lookup(candidates->by_path, mention->path);
        if (candidate != NULL && candidate->folder != NULL) {
            bindings.used[i] = candidate;
            bindings.mentions[candidate->place] = mention;
        }
    }
    return bindings;
}

void bindings_clear(Bindings *bindings)
{
    relations_unref(bindings->relations);
    g_free(bindings->used);
    g_free(bindings->mentions);
}

const GSList *bindings_relations_of(const Bindings *bindings, const Candidate *file)
{
    if (file->folder == NULL)
        return relations_of(bindings->relations, file->file.path);
    const Mention *mention = bindings->mentions[file->place];
    return mention != NULL ? mention->relations : NULL;
}
