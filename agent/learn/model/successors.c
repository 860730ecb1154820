#include "learn/model/successors.h"

typedef struct {
    Prediction prediction;
    guint64 seen; /* successors so far */
    FileId last;
    guint repeats;  /* of `last`, in a row */
    FileId *recent; /* Recent Popularity's ring of up to k */
} Row;

struct Successors {
    Predictor predictor;
    GArray *rows;
    GArray *votes; /* by FileId, and all 0 between calls */
};

const Predictor prefetch_predictor = {PREDICTOR_NOAH, .stability = 1};

static void row_clear(gpointer data)
{
    Row *row = data;
    g_free(row->recent);
}

Successors *successors_new(Predictor predictor)
{
    g_assert(predictor.kind != PREDICTOR_POPULARITY || predictor.k > 0);
    Successors *successors = g_new0(Successors, 1);
    successors->predictor = predictor;
    successors->rows = g_array_new(FALSE, TRUE, sizeof(Row));
    g_array_set_clear_func(successors->rows, row_clear);
    successors->votes = g_array_new(FALSE, TRUE, sizeof(guint));
    return successors;
}

void successors_free(Successors *successors)
{
    g_array_unref(successors->rows);
    g_array_unref(successors->votes);
    g_free(successors);
}

/* Of equally popular successors, the latest wins. */
static Prediction elect(Successors *successors, Row *row, FileId next)
{
    guint k = successors->predictor.k;
    guint count = (guint)MIN(row->seen + 1, k);
    if (row->seen < k)
        row->recent = g_renew(FileId, row->recent, count);
    row->recent[row->seen % k] = next;
    if (next >= successors->votes->len)
        g_array_set_size(successors->votes, next + 1);

    guint *votes = &g_array_index(successors->votes, guint, 0);
    FileId winner = next;
    for (guint i = 0; i < count; i++)
        votes[row->recent[i]]++;
    for (guint age = 1; age < count; age++) {
        FileId candidate = row->recent[(row->seen - age) % k];
        if (votes[candidate] > votes[winner])
            winner = candidate;
    }
    Prediction prediction = {winner, votes[winner] >= successors->predictor.j};
    for (guint i = 0; i < count; i++)
        votes[row->recent[i]] = 0;
    return prediction;
}

void successors_learn(Successors *successors, FileId file, FileId next)
{
    if (file >= successors->rows->len)
        g_array_set_size(successors->rows, file + 1);
    Row *row = &g_array_index(successors->rows, Row, file);
    row->repeats = row->seen > 0 && row->last == next ? row->repeats + 1 : 0;
    row->last = next;
    if (row->seen == 0)
        row->prediction = (Prediction){next, TRUE};

    switch (successors->predictor.kind) {
    case PREDICTOR_FIRST:
        break;
    case PREDICTOR_LAST:
        row->prediction.file = next;
        break;
    case PREDICTOR_NOAH:
        row->prediction.is_confident = row->repeats >= successors->predictor.stability;
        if (row->prediction.is_confident)
            row->prediction.file = next;
        break;
    case PREDICTOR_POPULARITY:
        row->prediction = elect(successors, row, next);
        break;
    }
    row->seen++;
}

Prediction successors_predict(const Successors *successors, FileId file)
{
    const Row *row =
        file < successors->rows->len ? &g_array_index(successors->rows, Row, file) : NULL;
    return row != NULL && row->seen > 0 ? row->prediction : (Prediction){FILE_NONE, FALSE};
}

guint successors_follow(const Successors *successors, FileId file, FileId *chain)
{
    for (guint length = 0; length < SUCCESSORS_CHAIN; length++) {
        Prediction next = successors_predict(successors, length > 0 ? chain[length - 1] : file);
        gboolean is_new = next.file != file;
        for (guint i = 0; i < length; i++)
            is_new &= chain[i] != next.file;
        if (!next.is_confident || !is_new)
            return length;
        chain[length] = next.file;
    }
    return SUCCESSORS_CHAIN;
}

gboolean successors_count_access(const Access *access)
{
    return !(access->flags & ACCESS_FLAG_FOLDER) &&
           (access->op == ACCESS_OPEN || access->op == ACCESS_USE || access->op == ACCESS_CREATE ||
            access->op == ACCESS_STAT || access->op == ACCESS_EXEC);
}
