/* The files of one project: its cluster's, its folders', and those that they need. For one plan. */
#pragma once

#include "learn/candidates/bindings.h"

typedef struct Members Members;

Members *members_new(Candidates *candidates, const Bindings *findings, const Bindings *namesakes);
void members_free(Members *members);

/* A file of the cluster. What a guest is related to stays out. */
void members_add_used(Members *members, Candidate *candidate, gboolean is_guest);

/* The unopened files in a folder. */
void members_adopt(Members *members, const Folder *folder, gboolean recursive);

/* Takes in what the files so far are related to. Returns their work tree, or NULL. */
const char *members_follow_relations(Members *members);

/* How many there are so far, or a few more. */
guint members_count(const Members *members);

/*
 * Appends the Candidates to `files`, and the bulky ones, smallest first, to `extras`. Unopened ones
 * get `expected_use` at least. The next project then starts empty.
 */
void members_finish(Members *members, double expected_use, GPtrArray *files, GPtrArray *extras);

/* Starts empty, without a project. */
void members_drop(Members *members);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Members, members_free)
