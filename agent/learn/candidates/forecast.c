#include "learn/candidates/forecast.h"

#include <math.h>
#include <string.h>

#define DAY_S 86400.0F
#define HEAT_FLOOR 0.05F
#define MODIFIED_HALF_LIFE_DAYS 21

typedef struct {
    float files;
    float used;
    float opened; /* other than to create them */
    float reused; /* on a second day */
    float heat[SPAN_COUNT];
} Tally;

/* The files of one kind in one folder. */
typedef struct {
    const char *path; /* of one of them */
    gsize folder_length;
    const char *kind;
    Tally tally;
    Tally *of_kind;
    Tally *of_area;
    Tally *of_kind_in_area;
    float used_features[FEATURE_COUNT];
    float unopened_features[FEATURE_COUNT];
} Peers;

typedef struct {
    Tally tally;
    GHashTable *kinds; /* extension → Tally */
} Area;

typedef struct {
    Candidates *candidates;
    gint64 now_s;
    Area whole;
    GHashTable *areas; /* Folder → Area */
    GHashTable *peers; /* a set */
} Census;

static guint peers_hash(gconstpointer key)
{
    const Peers *peers = key;
    guint hash = g_str_hash(peers->kind);
    for (gsize i = 0; i < peers->folder_length; i++)
        hash = hash * 33 + (guchar)peers->path[i];
    return hash;
}

static gboolean peers_equal(gconstpointer first, gconstpointer second)
{
    const Peers *a = first, *b = second;
    return a->folder_length == b->folder_length && strcmp(a->kind, b->kind) == 0 &&
           memcmp(a->path, b->path, a->folder_length) == 0;
}

static GHashTable *kinds_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
}

static void area_free(gpointer area)
{
    g_hash_table_unref(((Area *)area)->kinds);
    g_free(area);
}

static Tally *kind_in(Area *area, const char *kind)
{
    Tally *tally = g_hash_table_lookup(area->kinds, kind);
    if (tally == NULL) {
        tally = g_new0(Tally, 1);
        g_hash_table_insert(area->kinds, (gpointer)kind, tally);
    }
    return tally;
}

static Area *area_of(Census *census, const Candidate *candidate)
{
    Folder *folder =
        candidate->near != NULL ? candidates_area(census->candidates, candidate->near) : NULL;
    Area *area = g_hash_table_lookup(census->areas, folder);
    if (area == NULL) {
        area = g_new(Area, 1);
        *area = (Area){.kinds = kinds_new()};
        g_hash_table_insert(census->areas, folder, area);
    }
    return area;
}

static Peers *peers_of(Census *census, const Candidate *candidate, Peers *likely)
{
    const char *path = candidate->file.path;
    const char *name = names_last(path);
    const char *dot = strrchr(name, '.');
    Peers key;
    key.path = path;
    key.folder_length = name - path;
    key.kind = dot != NULL && dot != name ? dot : "";
    if (likely != NULL && peers_equal(likely, &key))
        return likely;
    Peers *peers = g_hash_table_lookup(census->peers, &key);
    if (peers != NULL)
        return peers;
    Area *area = area_of(census, candidate);
    peers = g_new(Peers, 1);
    *peers = (Peers){
        .path = path,
        .folder_length = key.folder_length,
        .kind = key.kind,
        .of_kind = kind_in(&census->whole, key.kind),
        .of_area = &area->tally,
        .of_kind_in_area = kind_in(area, key.kind),
    };
    g_hash_table_add(census->peers, peers);
    return peers;
}

static void add_tally(Tally *sum, const Tally *part)
{
    sum->files += part->files;
    sum->used += part->used;
    sum->opened += part->opened;
    sum->reused += part->reused;
    for (Span span = 0; span < SPAN_COUNT; span++)
        sum->heat[span] += part->heat[span];
}

/* Returns the file's own heat over months. */
static float count_file(Tally *tally, const Usage *usage, gint64 now_s)
{
    Tally own = {.files = 1};
    if (usage != NULL) {
        own.used = 1;
        own.opened = usage->days > usage->was_created ? 1 : 0;
        own.reused = usage->days > 1 ? 1 : 0;
        usage_heat(usage, now_s, own.heat);
    }
    add_tally(tally, &own);
    return own.heat[SPAN_MONTHS];
}

/* A small group is taken to be like most, with a share of 15%. */
static float log_share(float part, float whole)
{
    return logf((part + 0.3F) / (whole + 2));
}

static float log_mean_heat(const Tally *tally, Span span)
{
    static const float floors[SPAN_COUNT] = {[SPAN_DAYS] = 0.003F, [SPAN_MONTHS] = 0.01F};
    return logf(tally->heat[span] / tally->files + floors[span]);
}

static void read_shared_features(const Census *census, Peers *peers)
{
    float *used = peers->used_features, *unopened = peers->unopened_features;
    used[FEATURE_CONSTANT] = unopened[FEATURE_CONSTANT] = 1;
    used[FEATURE_ALL_HEAT] = unopened[FEATURE_ALL_HEAT] =
        log_mean_heat(&census->whole.tally, SPAN_MONTHS);
    used[FEATURE_KIND_OPENED] = log_share(peers->of_kind->opened, peers->of_kind->files);
    used[FEATURE_PEERS_REUSED] = log_share(peers->tally.reused, peers->tally.used);
    used[FEATURE_AREA_HEAT] = log_mean_heat(peers->of_area, SPAN_DAYS);
    used[FEATURE_KIND_IN_AREA] = logf(peers->of_kind_in_area->files);
    unopened[FEATURE_KIND_REUSED] = log_share(peers->of_kind->reused, peers->of_kind->used);
    unopened[FEATURE_PEERS_HEAT] = log_mean_heat(&peers->tally, SPAN_DAYS);
}

static void sum_up(Census *census)
{
    g_autoptr(GList) all = g_hash_table_get_keys(census->peers);
    for (const GList *link = all; link != NULL; link = link->next) {
        const Peers *peers = link->data;
        add_tally(&census->whole.tally, &peers->tally);
        add_tally(peers->of_kind, &peers->tally);
        add_tally(peers->of_area, &peers->tally);
        add_tally(peers->of_kind_in_area, &peers->tally);
    }
    for (const GList *link = all; link != NULL; link = link->next)
        read_shared_features(census, link->data);
}

static float days_since(const Census *census, gint64 time_s)
{
    return (float)MAX(census->now_s - time_s, 0) / DAY_S;
}

static void read_features(const Census *census, const Candidate *candidate, const Peers *peers,
                          float heat, float features[FEATURE_COUNT])
{
    const Usage *usage = candidate->usage;
    memcpy(features, usage != NULL ? peers->used_features : peers->unopened_features,
           sizeof peers->used_features);
    if (usage == NULL) {
        float days = days_since(census, candidate->modified_us / G_TIME_SPAN_SECOND);
        features[FEATURE_MODIFIED] = exp2f(-days / MODIFIED_HALF_LIFE_DAYS);
    } else {
        features[FEATURE_IDLE] = logf(1 + days_since(census, usage->last_s));
        features[FEATURE_KNOWN] = logf(1 + days_since(census, usage->first_s));
        features[FEATURE_HEAT] = logf(heat + HEAT_FLOOR);
    }
}

void forecast_read_features(Candidates *candidates, FeaturesFunc func, gpointer user_data)
{
    const GPtrArray *all = candidates->all;
    g_autoptr(GHashTable) kinds = kinds_new();
    g_autoptr(GHashTable) areas = g_hash_table_new_full(NULL, NULL, NULL, area_free);
    g_autoptr(GHashTable) set = g_hash_table_new_full(peers_hash, peers_equal, g_free, NULL);
    Census census = {
        candidates, candidates->request->now_us / G_TIME_SPAN_SECOND, {.kinds = kinds}, areas, set};
    g_autofree Peers **peers = g_new0(Peers *, all->len + 1);
    g_autofree float *heats = g_new0(float, all->len + 1);
    for (guint i = 0; i < all->len; i++) {
        const Candidate *candidate = all->pdata[i];
        if (candidate->file.is_local)
            continue;
        peers[i] = peers_of(&census, candidate, i > 0 ? peers[i - 1] : NULL);
        heats[i] = count_file(&peers[i]->tally, candidate->usage, census.now_s);
    }
    sum_up(&census);
    for (guint i = 0; i < all->len; i++) {
        if (peers[i] == NULL)
            continue;
        float features[FEATURE_COUNT];
        read_features(&census, all->pdata[i], peers[i], heats[i], features);
        func(all->pdata[i], features, user_data);
    }
}

static void weigh(Candidate *candidate, const float features[FEATURE_COUNT], gpointer user_data)
{
    const ForecastWeights *forecast = user_data;
    const float *weights = candidate->usage != NULL ? forecast->used : forecast->unopened;
    float sum = 0;
    for (ForecastFeature feature = 0; feature < FEATURE_COUNT; feature++)
        sum += weights[feature] * features[feature];
    candidate->log_odds = sum;
}

void forecast(Candidates *candidates)
{
    forecast_read_features(candidates, weigh, (gpointer)candidates->model->params.weights);
}
