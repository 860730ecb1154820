/*
 * Tait's Spy Utility: the files of a process and of its descendants form a tree, and a program is
 * hoarded as the union of its trees. Programs are chosen by LRU, in place of the prompt.
 */
#include "lab/simulate/ranker.h"
#include "learn/common/names.h"

/* What these start is a program in its own right. */
static const char *const launchers[] = {
    "",      "sh",   "bash",   "dash", "zsh",     "fish", "csh",         "tcsh",        "ksh",
    "xterm", "tmux", "screen", "sshd", "systemd", "init", "gnome-shell", "plasmashell", NULL,
};

typedef struct {
    GHashTable *files; /* a set of TreeFiles */
    guint64 order;     /* of its last reference */
    gboolean is_launcher;
} Program;

typedef struct {
    GHashTable *programs; /* by name */
    GHashTable *owners;   /* pid → the Program at the top of its tree, if that is an ancestor */
} Spy;

static void program_free(gpointer program)
{
    g_hash_table_unref(((Program *)program)->files);
    g_free(program);
}

static gpointer start(void)
{
    Spy *spy = g_new(Spy, 1);
    spy->programs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, program_free);
    spy->owners = g_hash_table_new(NULL, NULL);
    return spy;
}

static void stop(gpointer state)
{
    Spy *spy = state;
    g_hash_table_unref(spy->programs);
    g_hash_table_unref(spy->owners);
    g_free(spy);
}

static Program *owner_of(Spy *spy, const Access *access)
{
    Program *program = g_hash_table_lookup(spy->owners, GINT_TO_POINTER(access->pid));
    const char *name = access->program != NULL ? names_last(access->program) : "";
    if (program == NULL)
        program = g_hash_table_lookup(spy->programs, name);
    if (program == NULL) {
        program = g_new(Program, 1);
        *program = (Program){g_hash_table_new(NULL, NULL), 0, g_strv_contains(launchers, name)};
        g_hash_table_insert(spy->programs, g_strdup(name), program);
    }
    return program;
}

static void note(gpointer state, const Situation *situation, const Access *access, TreeFile *file)
{
    Spy *spy = state;
    if (access->op == ACCESS_EXIT) {
        g_hash_table_remove(spy->owners, GINT_TO_POINTER(access->pid));
    } else if (access->op == ACCESS_FORK && access->child_pid != 0) {
        Program *program = owner_of(spy, access);
        g_hash_table_insert(spy->owners, GINT_TO_POINTER(access->child_pid),
                            program->is_launcher ? NULL : program);
    } else if (file != NULL) {
        Program *program = owner_of(spy, access);
        g_hash_table_add(program->files, file);
        program->order = file->order;
    }
}

static int compare_turns(gconstpointer first, gconstpointer second, gpointer turns)
{
    guint64 a = ((guint64 *)turns)[(*(TreeFile *const *)first)->place];
    guint64 b = ((guint64 *)turns)[(*(TreeFile *const *)second)->place];
    return (a < b) - (a > b);
}

static void rank(gpointer state, const Situation *situation, GPtrArray *ranking)
{
    const Spy *spy = state;
    rank_by_recency(situation, ranking);
    /* A file comes with the latest of its programs. */
    g_autofree guint64 *turns = g_new0(guint64, tree_list(situation->tree)->len + 1);
    g_autoptr(GList) programs = g_hash_table_get_values(spy->programs);
    for (const GList *link = programs; link != NULL; link = link->next) {
        const Program *program = link->data;
        GHashTableIter iter;
        g_hash_table_iter_init(&iter, program->files);
        for (gpointer key = NULL; g_hash_table_iter_next(&iter, &key, NULL);) {
            const TreeFile *file = key;
            if (file->path != NULL)
                turns[file->place] = MAX(turns[file->place], program->order);
        }
    }
    g_ptr_array_sort_with_data(ranking, compare_turns, turns);
}

const Ranker ranker_spy = {.start = start, .stop = stop, .note = note, .rank = rank};
