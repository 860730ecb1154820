#include "service/projects/round.h"

#include <string.h>

#include "base/dirs.h"
#include "base/path.h"
#include "investigate/investigator.h"
#include "service/projects/findings.h"

/* What a file names may appear later, or change, without the file changing. */
#define FRESH_SECONDS (G_TIME_SPAN_DAY / G_TIME_SPAN_SECOND)

#define GIT_FOLDER "/.git/"

typedef struct {
    const char *path;
    Nudge nudge;
    Stamp stamp;
} Subject;

void round_init(Round *round, Hoard *hoard, Staff *staff, GCancellable *cancellable)
{
    *round = (Round){
        .site = hoard_site_new(hoard, cancellable),
        .staff = staff,
        .visited = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .further = agenda_new(),
        .postponed = agenda_new(),
    };
}

void round_clear(Round *round)
{
    hoard_site_free(round->site);
    g_hash_table_unref(round->visited);
    agenda_free(round->further);
    agenda_free(round->postponed);
}

static void visit_folders_above(Round *round, const char *path)
{
    Catalog *catalog = round->site->catalog;
    g_autofree char *folder = g_strdup(path);
    for (char *slash; (slash = strrchr(folder, '/')) != NULL && slash > folder;) {
        *slash = '\0';
        if (catalog->root_of(catalog, folder) == NULL ||
            !g_hash_table_add(round->visited, g_strconcat(folder, "/", NULL)))
            return;
        for (const char *const *name = folder_subjects; *name != NULL; name++) {
            g_autofree char *subject = path_join(folder, *name);
            CatalogEntry entry;
            if (catalog->find(catalog, subject, &entry))
                agenda_add(round->further, subject, NUDGE_USED);
        }
    }
}

/* A chapter that nobody has opened still needs its figures. */
static void pursue(Round *round, GVariant *finding)
{
    for (gsize i = 0; i < g_variant_n_children(finding); i++) {
        gint32 weight = 0;
        g_autofree const char **paths = NULL;
        g_variant_get_child(finding, i, "(yi^a&ay)", NULL, &weight, &paths);
        for (const char **path = paths; weight >= WEIGHT_NEEDED && *path != NULL; path++)
            if (!g_hash_table_contains(round->visited, *path))
                agenda_add(round->further, *path, NUDGE_CHECK);
    }
}

static gboolean is_current(const Finding *finding, const Subject *subject, gint64 now)
{
    return finding->relations != NULL && !(subject->nudge & NUDGE_WRITTEN) &&
           finding->stamp.size == subject->stamp.size &&
           finding->stamp.modified_us == subject->stamp.modified_us &&
           !((subject->nudge & NUDGE_USED) && now - finding->time > FRESH_SECONDS);
}

/* NULL if it failed. Without an `external`, the built-in investigator does it. */
static GVariant *investigate(Round *round, const Subject *subject, External *external)
{
    Site *site = &round->site->site;
    Inquiry inquiry;
    gboolean has_answered = TRUE;
    site->is_interrupted = FALSE;
    inquiry_init(&inquiry, site, subject->path);
    if (external == NULL) {
        investigator_for(subject->path)(&inquiry);
    } else {
        g_autofree char *scratch = dirs_data_path("investigating");
        has_answered = external_investigate(external, &inquiry, scratch, round->site->cancellable);
    }
    g_autoptr(GVariant) relations = inquiry_finish(&inquiry);
    if (site->is_interrupted)
        agenda_add(round->postponed, subject->path, subject->nudge);
    return has_answered && !site->is_interrupted ? g_steal_pointer(&relations) : NULL;
}

static void update(Round *round, const Subject *subject, const char *key, External *external)
{
    Hoard *hoard = round->site->hoard;
    gint64 now = g_get_real_time() / G_TIME_SPAN_SECOND;
    g_auto(Finding) stored = findings_get(hoard, subject->path, key);
    g_auto(Finding) fresh = {NULL, subject->stamp, now};
    if (!is_current(&stored, subject, now))
        fresh.relations = investigate(round, subject, external);
    if (fresh.relations != NULL) {
        findings_put(hoard, subject->path, key, &fresh);
        round->has_news |= stored.relations != NULL
                               ? !g_variant_equal(stored.relations, fresh.relations)
                               : g_variant_n_children(fresh.relations) > 0;
    }
    GVariant *latest = fresh.relations != NULL ? fresh.relations : stored.relations;
    if (latest != NULL && investigator_for(subject->path) != investigate_git)
        pursue(round, latest);
}

/* FALSE if the subject is gone. A repository's version is that of its index. */
static gboolean take_stamp(Round *round, Subject *subject)
{
    Catalog *catalog = round->site->catalog;
    CatalogEntry entry = {0};
    gboolean is_indexed = catalog->find(catalog, subject->path, &entry);
    if (is_indexed && entry.is_folder) {
        g_autofree char *index = path_join(subject->path, "index");
        is_indexed = catalog->find(catalog, index, &entry);
    }
    if (is_indexed)
        subject->stamp = (Stamp){(gint64)entry.size, entry.modified_us};
    round->site->distrusts_index =
        (subject->nudge & NUDGE_AT_SOURCE) ||
        ((subject->nudge & NUDGE_USED) && !(is_indexed && entry.is_hoarded));
    return is_indexed || round->site->site.look(&round->site->site, subject->path) != ENTRY_ABSENT;
}

static gboolean is_wanted(const Round *round, const char *path)
{
    for (guint i = 0; i < round->staff->externals->len; i++)
        if (external_wants(round->staff->externals->pdata[i], path))
            return TRUE;
    return investigator_for(path) != NULL;
}

void round_visit(Round *round, const char *path, Nudge nudge)
{
    const char *git_folder = strstr(path, GIT_FOLDER);
    if (git_folder != NULL) {
        g_autofree char *repository = g_strndup(path, git_folder - path + strlen(GIT_FOLDER) - 1);
        gboolean is_index = g_str_equal(git_folder + strlen(GIT_FOLDER), "index");
        if (is_index || !g_hash_table_contains(round->visited, repository))
            agenda_add(round->further, repository, is_index ? nudge : NUDGE_USED);
        return;
    }
    if (nudge & NUDGE_USED)
        visit_folders_above(round, path);
    if (!is_wanted(round, path))
        return;
    g_hash_table_add(round->visited, g_strdup(path));
    Subject subject = {path, nudge};
    if (!take_stamp(round, &subject)) {
        round->has_news |= findings_drop_subject(round->site->hoard, path);
        return;
    }
    if (investigator_for(path) != NULL)
        update(round, &subject, BUILT_IN, NULL);
    for (guint i = 0; i < round->staff->externals->len; i++)
        if (external_wants(round->staff->externals->pdata[i], path))
            update(round, &subject, round->staff->keys[i], round->staff->externals->pdata[i]);
}
