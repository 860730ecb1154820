/* Recently read nodes, which spare each open in the view a query. Locked. */
#pragma once

#include "hoard/index/node.h"

/* It follows `db`, and drops a node whenever its row changes. Free it after closing `db`. */
NodeCache *node_cache_new(Db *db);
void node_cache_free(NodeCache *cache);

/* Borrowed, or NULL. */
const Node *node_cache_find(const NodeCache *cache, gint64 id);
void node_cache_keep(NodeCache *cache, const Node *node);

/* A descriptor of the node's content may stay with it, for the next open. Taking gives it, or -1.
 */
void node_cache_offer_fd(NodeCache *cache, gint64 id, int *fd);
int node_cache_take_fd(NodeCache *cache, gint64 id);

/* Call it after a rollback. */
void node_cache_clear(NodeCache *cache);
