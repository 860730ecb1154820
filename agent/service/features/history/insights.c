#include "service/features/history/insights.h"

#include <malloc.h>

#include "hoard/index/location.h"
#include "lab/study/study.h"
#include "service/core/errors.h"
#include "service/features/history/replay.h"

/* Each day that is scored ranks every file, so a large index gets fewer days. */
#define MOST_RANKED_FILES 5000000
#define FEWEST_DAYS 14
#define MOST_DAYS 182

static GVariant *study_history(Core *core, GCancellable *cancellable, GError **error)
{
    g_autoptr(Replay) replay = replay_new(core, cancellable, error);
    if (replay == NULL)
        return NULL;
    Hoard *hoard = core->hoard;
    guint64 files = 1;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    guint64 budget = hoard->budget;
    for (guint i = 0; i < hoard->locations->len; i++)
        files += location_totals(hoard->locations->pdata[i]).files;
    if (!commit_read(&transaction, error))
        return NULL;
    GTimeSpan scored = CLAMP(MOST_RANKED_FILES / files, FEWEST_DAYS, MOST_DAYS) * G_TIME_SPAN_DAY;
    g_autoptr(Study) study = study_new(simulation_defaults.policies, MAX(budget, 1),
                                       MAX(replay_span(replay) - scored, 0));
    return replay_run(replay, FALSE, study_add, study, error) ? study_finish(study) : NULL;
}

GVariant *insights_describe(Core *core, GCancellable *cancellable, GError **error)
{
    /* A study takes much memory, so the process makes one at a time. */
    static GMutex lock;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
    GVariant *insights = study_history(core, cancellable, error);
    malloc_trim(0);
    return insights;
}
