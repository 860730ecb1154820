#include "config.h"

#include "app/widgets/describe.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/widgets/readiness.h"

void describe_pin_button(RowContent *row, gboolean is_pinned, RowAction action)
{
    row->button.icon = is_pinned ? "pinned-symbolic" : "unpinned-symbolic";
    row->button.style = is_pinned ? "accent" : "dim-label";
    row->button.label = is_pinned ? _("Unpin") : _("Pin");
    row->button.action = action;
}

void describe_project(gpointer owner, GVariant *project, RowContent *row)
{
    const char *id = record_text(project, "id");
    gboolean is_pinned = record_flag(project, "pinned");
    row->title = g_strdup(record_text(project, "name"));
    if (record_flag(project, "excluded"))
        wording_append(&row->subtitle, _("Excluded"));
    readiness_describe(project, row);
    wording_take(&row->subtitle, wording_files(record_number(project, "file_count")));
    row->action = (RowAction){"win.open-project", project};
    GVariant *toggle = command_edit_project(id, "pinned", g_variant_new_boolean(!is_pinned));
    describe_pin_button(row, is_pinned, (RowAction){COMMAND_ACTION, toggle});
}

void describe_location(gpointer owner, GVariant *location, RowContent *row)
{
    gboolean is_connected = g_str_equal(record_text(location, "state"), "connected");
    const char *problem = record_text(location, "problem");
    g_autofree char *share =
        wording_share(record_number(location, "hoard_bytes"), record_number(location, "bytes"));
    row->icon = is_connected ? "folder-remote-symbolic" : "network-offline-symbolic";
    if (*problem == '\0')
        problem = record_text(location, "advice");
    row->style = *problem != '\0' ? "warning" : NULL;
    row->title = g_strdup(record_text(location, "name"));
    wording_append(&row->subtitle, is_connected ? _("Connected") : _("Offline"));
    /* Translators: %s is like "1.2 GiB of 20.0 GiB". */
    wording_take(&row->subtitle, g_strdup_printf(_("%s hoarded"), share));
    wording_append(&row->subtitle, problem);
    row->button.icon = "folder-open-symbolic";
    row->button.label = _("Open Folder");
    row->button.action =
        (RowAction){"app.open", g_variant_new_bytestring(place_of_location(location))};
}
