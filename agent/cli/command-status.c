#include "config.h"

#include <glib/gi18n.h>

#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/table.h"
#include "rescue/rescue.h"

static const char *describe_state(GVariant *record)
{
    if (field_flag(record, "offline_by_choice"))
        return _("offline by choice; “hoarder online” resumes");
    return field_equals(record, "state", "connected") ? _("connected") : _("offline");
}

static void add_text(Table *table, const char *label, GVariant *record, const char *key)
{
    g_autofree char *text = describe_text(record, key);
    if (*text != '\0')
        table_add(table, label, text);
}

static void add_count_if_any(Table *table, const char *label, GVariant *record, const char *key)
{
    g_autofree char *count = describe_count(record, key);
    if (field_count(record, key) > 0)
        table_add(table, label, count);
}

static void add_observer(Table *table, GVariant *status)
{
    g_autoptr(GVariant) observer =
        g_variant_lookup_value(status, "observer", G_VARIANT_TYPE_VARDICT);
    if (observer == NULL)
        return;
    g_autofree char *mode = describe_text(observer, "mode");
    gulong events = field_count(observer, "events");
    g_autofree char *summary =
        g_strdup_printf(ngettext("%s, %lu event", "%s, %lu events", events), mode, events);
    table_add(table, _("Observer:"), summary);
    add_count_if_any(table, _("Dropped events:"), observer, "dropped");
    add_count_if_any(table, _("Unobserved folders:"), observer, "unwatched");
    add_text(table, _("Advice:"), observer, "advice");
}

static void add_problems(Table *table, GVariant *status)
{
    g_autoptr(GVariant) lines = field_list(status, "control_problems");
    for (gsize i = 0; i < g_variant_n_children(lines); i++) {
        g_autoptr(GVariant) line = g_variant_get_child_value(lines, i);
        g_autofree char *shown = path_display(g_variant_get_string(line, NULL));
        table_add(table, _("Problem:"), shown);
    }
    g_autoptr(GVariant) investigators = field_list(status, "investigators");
    for (gsize i = 0; i < g_variant_n_children(investigators); i++) {
        g_autoptr(GVariant) investigator = g_variant_get_child_value(investigators, i);
        add_text(table, _("Problem:"), investigator, "problem");
    }
}

static void add_folders(Table *table, const char *label, GVariant *status, const char *key)
{
    g_autoptr(GVariant) folders = field_list(status, key);
    for (gsize i = 0; i < g_variant_n_children(folders); i++) {
        g_autoptr(GVariant) folder = g_variant_get_child_value(folders, i);
        g_autofree char *shown = path_display(g_variant_get_bytestring(folder));
        table_add(table, i == 0 ? label : "", shown);
    }
}

static void print_summary(GVariant *status)
{
    g_autofree char *usage = describe_usage(status);
    g_autofree char *pinned = describe_size(status, "pinned_bytes");
    g_autoptr(Table) table = table_new("ll");
    table_add(table, _("State:"), describe_state(status));
    table_add(table, _("Hoard:"), usage);
    if (field_count(status, "pinned_bytes") > 0)
        table_add(table, _("Pinned:"), pinned);
    add_observer(table, status);
    if (field_flag(status, "paused"))
        table_add(table, _("Learning:"), _("paused; “hoarder resume” resumes"));
    add_folders(table, _("Watching:"), status, "watched");
    add_folders(table, _("Excluded:"), status, "excluded");
    add_problems(table, status);
    table_print(table, "");
    if (!is_all_sent(status) ||
        field_count(status, "conflicts") + field_count(status, "unfinished_files") > 0)
        g_print("\n");
    print_unsettled(status);
}

static void print_location(GVariant *location)
{
    g_autofree char *name = describe_text(location, "name");
    g_autofree char *count = describe_count(location, "files");
    g_autofree char *size = describe_size(location, "bytes");
    g_autofree char *hoarded = describe_size(location, "hoard_bytes");
    g_autofree char *files =
        g_strdup_printf(_("%s (%s, of which %s hoarded)"), count, size, hoarded);
    g_autoptr(Table) table = table_new("ll");
    add_text(table, _("Source:"), location, "source");
    add_text(table, _("View:"), location, "view");
    add_text(table, _("Filled by:"), location,
             field_equals(location, "tool", "command") ? "command" : "tool");
    table_add(table, _("Files:"), files);
    add_count_if_any(table, _("Unsent changes:"), location, "pending_changes");
    add_text(table, _("Problem:"), location, "problem");
    add_text(table, _("Advice:"), location, "advice");
    g_print("\n%s (%s)\n", name, describe_state(location));
    table_print(table, "  ");
}

static void print_status(GVariant *status)
{
    print_summary(status);
    g_autoptr(GVariant) locations = field_list(status, "locations");
    if (g_variant_n_children(locations) == 0)
        g_print("\n%s\n", _("There are no locations yet. Add one with “hoarder add NAME SOURCE”."));
    for (gsize i = 0; i < g_variant_n_children(locations); i++) {
        g_autoptr(GVariant) location = g_variant_get_child_value(locations, i);
        print_location(location);
    }
}

/* A damaged hoard.db keeps the agent from starting, and that is when this matters most. */
static void mention_waiting_work(GError *error)
{
    gulong count = rescue_count(NULL).stranded;
    if (count == 0)
        return;
    g_autofree char *cause = error->message;
    g_autofree char *waiting = g_strdup_printf(
        ngettext("%lu file of your work is waiting; “hoarder rescue DIR” copies it out.",
                 "%lu files of your work are waiting; “hoarder rescue DIR” copies them out.",
                 count),
        count);
    error->message = g_strjoin(" ", cause, waiting, NULL);
}

static gboolean run(Invocation *invocation, GError **error)
{
    if (!invocation_parse(invocation, NULL, error))
        return FALSE;
    g_autoptr(GVariant) status = agent_call("GetStatus", NULL, error);
    if (status == NULL)
        mention_waiting_work(*error);
    else if (!invocation_print_json(invocation, status))
        print_status(status);
    return status != NULL;
}

const Command command_status = {
    "status", run, 0, 0, NULL, N_("Show the connection, hoard and locations"), "\n--json"};
