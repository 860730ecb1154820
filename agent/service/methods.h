/*
 * The D-Bus methods. Each call has a thread of its own, and may take as long as its work does. A
 * handler gets the Agent as its last argument, and returns what reply() does.
 */
#pragma once

#include "service/agent.h"

gboolean methods_export(Agent *agent, GDBusConnection *connection, GError **error);

/* Each methods-*.c connects its own. */
void method_connect(Agent *agent, const char *signal, GCallback handler);
void methods_connect_changes(Agent *agent);
void methods_connect_filling(Agent *agent);
void methods_connect_locations(Agent *agent);
void methods_connect_marks(Agent *agent);
void methods_connect_state(Agent *agent);

/* Answers with `error` if it is set, and otherwise with `value`: the one result, or NULL for none.
 */
gboolean reply(GDBusMethodInvocation *call, GVariant *value, const GError *error);

/* Building a{sv}. */
void put_count(GVariantDict *dict, const char *key, guint64 count);
void put_time(GVariantDict *dict, const char *key, gint64 seconds);
void put_flag(GVariantDict *dict, const char *key, gboolean flag);
void put_text(GVariantDict *dict, const char *key, const char *text);
void put_path(GVariantDict *dict, const char *key, const char *path);
