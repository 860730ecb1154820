/* Relations matched with the used files, so that each path is looked up once. For one plan. */
#pragma once

#include "learn/candidates/candidates.h"
#include "learn/common/relations.h"

typedef struct {
    Relations *relations;
    Candidate **used;         /* by Mention.index; NULL where the path was not used */
    const Mention **mentions; /* by Candidate.place; NULL where the file is in no relation */
} Bindings;

/* `relations` may be NULL. */
Bindings bindings_make(const Relations *relations, const Candidates *candidates);
void bindings_clear(Bindings *bindings);

/* The groups that a file is in, and what it needs. */
const GSList *bindings_relations_of(const Bindings *bindings, const Candidate *file);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Bindings, bindings_clear)
