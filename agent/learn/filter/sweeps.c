#include "learn/filter/sweeps.h"

#include <string.h>

#include "learn/common/names.h"
#include "learn/common/path-hash.h"

#define LISTINGS_MAX 8192
#define TOPS_MAX 4096
#define PROGRAMS_MAX 1024
#define WALKERS_MAX 1024

/* How far above a walk's root its project's top may be. */
#define TOP_LEVELS 2

typedef struct {
    int pid;
    const char *path;
} Place;

/* A folder as one process, or the unknown one, last listed it. */
typedef struct {
    Place place;
    GList link;
    Walk *walk;
    guint64 turn;     /* by Sweeps.turns */
    gint64 unseen;    /* entries that were neither read nor listed since */
    GHashTable *read; /* hashes of the paths; NULL while there are none */
} Listing;

struct Sweeps {
    GHashTable *listings; /* by Place */
    GQueue by_age;
    GHashTable *walks;    /* pid → its latest Walk */
    GHashTable *tops;     /* folders with a repository, a manifest or a Makefile */
    GHashTable *programs; /* program → ProgramStats */
    guint64 turns;
    GString *scratch;
};

static guint hash_place(gconstpointer data)
{
    const Place *place = data;
    return path_hash(place->path) + (guint)place->pid;
}

static gboolean is_same_place(gconstpointer first, gconstpointer second)
{
    const Place *one = first, *other = second;
    return one->pid == other->pid && strcmp(one->path, other->path) == 0;
}

static void listing_free(gpointer data)
{
    Listing *listing = data;
    walk_unref(listing->walk);
    g_clear_pointer(&listing->read, g_hash_table_unref);
    g_free((char *)listing->place.path);
    g_free(listing);
}

Sweeps *sweeps_new(void)
{
    Sweeps *sweeps = g_new0(Sweeps, 1);
    sweeps->listings = g_hash_table_new_full(hash_place, is_same_place, listing_free, NULL);
    sweeps->walks = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)walk_unref);
    sweeps->tops = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    sweeps->programs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    sweeps->scratch = g_string_new(NULL);
    return sweeps;
}

void sweeps_free(Sweeps *sweeps)
{
    g_hash_table_unref(sweeps->listings);
    g_hash_table_unref(sweeps->walks);
    g_hash_table_unref(sweeps->tops);
    g_hash_table_unref(sweeps->programs);
    g_string_free(sweeps->scratch, TRUE);
    g_free(sweeps);
}

/* Valid until the next call. */
static char *prefix_of(Sweeps *sweeps, const char *path, const char *end)
{
    g_string_truncate(sweeps->scratch, 0);
    return g_string_append_len(sweeps->scratch, path, end - path)->str;
}

static Listing *find_listing(Sweeps *sweeps, const Access *access, const char *folder)
{
    Listing *listing = g_hash_table_lookup(sweeps->listings, &(Place){access->pid, folder});
    return listing != NULL && walk_goes_on(listing->walk, access->time_us) ? listing : NULL;
}

static Listing *find_parent(Sweeps *sweeps, const Access *access)
{
    if (sweeps->by_age.length == 0)
        return NULL;
    return find_listing(sweeps, access,
                        prefix_of(sweeps, access->path, strrchr(access->path, '/')));
}

/* Spares the folders that a walk has yet to come back to. */
static void drop_old_listings(Sweeps *sweeps, gint64 now_us)
{
    for (guint tries = sweeps->by_age.length; tries > 0; tries--) {
        Listing *oldest = sweeps->by_age.head->data;
        gboolean is_live = walk_goes_on(oldest->walk, now_us);
        if (is_live && sweeps->by_age.length < LISTINGS_MAX)
            return;
        g_queue_unlink(&sweeps->by_age, &oldest->link);
        if (is_live && tries > LISTINGS_MAX / 2 && walk_is_inside(oldest->walk, oldest->place.path))
            g_queue_push_tail_link(&sweeps->by_age, &oldest->link);
        else
            g_hash_table_remove(sweeps->listings, oldest);
    }
}

static ProgramStats *stats_of(Sweeps *sweeps, const char *program)
{
    ProgramStats *stats = program != NULL ? g_hash_table_lookup(sweeps->programs, program) : NULL;
    if (stats == NULL && program != NULL && g_hash_table_size(sweeps->programs) < PROGRAMS_MAX) {
        stats = g_new0(ProgramStats, 1);
        g_hash_table_insert(sweeps->programs, g_strdup(program), stats);
    }
    return stats;
}

/* A folder that is listed again starts a walk of its own, as when make runs just after find. */
static Walk *choose_walk(Sweeps *sweeps, const Access *access, const Listing *before,
                         const Listing *parent)
{
    if (parent != NULL && (before == NULL || before->turn < parent->turn))
        return walk_ref(parent->walk);
    /* Deep in a tree, fts goes back up by opening "..". */
    if (before != NULL && before->unseen > 0 && walk_is_inside(before->walk, access->path))
        return walk_ref(before->walk);
    Walk *walk = walk_new(access, stats_of(sweeps, access->program));
    if (g_hash_table_size(sweeps->walks) >= WALKERS_MAX)
        g_hash_table_remove_all(sweeps->walks);
    if (access->pid != 0)
        g_hash_table_insert(sweeps->walks, GINT_TO_POINTER(access->pid), walk_ref(walk));
    return walk;
}

static Listing *ensure_listing(Sweeps *sweeps, const Access *access)
{
    Listing *listing = g_hash_table_lookup(sweeps->listings, &(Place){access->pid, access->path});
    if (listing != NULL) {
        g_queue_unlink(&sweeps->by_age, &listing->link);
    } else {
        listing = g_new(Listing, 1);
        *listing = (Listing){{access->pid, g_strdup(access->path)}, {.data = listing}};
        g_hash_table_add(sweeps->listings, listing);
    }
    g_queue_push_tail_link(&sweeps->by_age, &listing->link);
    return listing;
}

void sweeps_note_listing(Sweeps *sweeps, const Access *access, Ruling ruling)
{
    drop_old_listings(sweeps, access->time_us);
    const Listing *before = find_listing(sweeps, access, access->path);
    Listing *parent = find_parent(sweeps, access);
    Walk *walk = choose_walk(sweeps, access, before, parent);
    gboolean is_child = parent != NULL && parent->walk == walk;
    gboolean is_new = before == NULL || before->walk != walk;
    walk_enter(walk, access, ruling, is_new, is_child);

    Listing *listing = ensure_listing(sweeps, access);
    if (is_new || (is_child && listing->turn < parent->turn)) {
        listing->unseen = access->size;
        if (is_child)
            parent->unseen--;
    }
    g_clear_pointer(&listing->read, g_hash_table_unref);
    g_clear_pointer(&listing->walk, walk_unref);
    listing->walk = walk;
    listing->turn = ++sweeps->turns;
}

Walk *sweeps_note_read(Sweeps *sweeps, const Access *access)
{
    Listing *listing = find_parent(sweeps, access);
    if (listing == NULL)
        return NULL;
    Walk *walk = listing->walk;
    gboolean is_first_here = listing->read == NULL;
    if (is_first_here)
        listing->read = g_hash_table_new(NULL, NULL);
    guint hash = path_hash(access->path);
    if (g_hash_table_add(listing->read, GUINT_TO_POINTER(hash))) {
        listing->unseen--;
        walk_read(walk, access, is_first_here);
    } else if (!walk_may_read_again(walk, access->time_us)) {
        return NULL;
    }
    return walk_ref(walk);
}

void sweeps_note_write(Sweeps *sweeps, const Access *access)
{
    Walk *walk = g_hash_table_lookup(sweeps->walks, GINT_TO_POINTER(access->pid));
    if (walk != NULL)
        walk_write(walk, access->path);
}

void sweeps_note_path(Sweeps *sweeps, const char *path)
{
    const char *end = strstr(path, "/.git/");
    if (end == NULL && names_marker(names_last(path)) != MARKER_NONE)
        end = strrchr(path, '/');
    if (end == NULL || g_hash_table_contains(sweeps->tops, prefix_of(sweeps, path, end)))
        return;
    if (g_hash_table_size(sweeps->tops) >= TOPS_MAX)
        g_hash_table_remove_all(sweeps->tops);
    g_hash_table_add(sweeps->tops, g_strdup(sweeps->scratch->str));
}

gboolean sweeps_has_listed(Sweeps *sweeps, const Access *access)
{
    return find_parent(sweeps, access) != NULL;
}

static gboolean is_in_project(Sweeps *sweeps, const char *root)
{
    const char *repository = strstr(root, "/.git/");
    char *folder = prefix_of(sweeps, root, repository != NULL ? repository : root + strlen(root));
    for (int level = 0; level <= TOP_LEVELS && *folder != '\0'; level++) {
        if (g_hash_table_contains(sweeps->tops, folder))
            return TRUE;
        *strrchr(folder, '/') = '\0';
    }
    return FALSE;
}

gboolean sweeps_is_sweep(Sweeps *sweeps, Walk *walk)
{
    if (!walk->is_sweep && walk_reads_too_much(walk))
        walk_judge(walk, is_in_project(sweeps, walk->root));
    return walk->is_sweep;
}
