#include "config.h"

#include "app/prepare-result.h"

#include <glib/gi18n.h>

#include "app/record.h"

#define MOST_ROWS 50

struct _HoarderPrepareResult {
    AdwBin parent;
    AdwStatusPage *page;
    GtkListBox *rows;
    gulong row_count; /* including those beyond MOST_ROWS */
};

G_DEFINE_FINAL_TYPE(HoarderPrepareResult, hoarder_prepare_result, ADW_TYPE_BIN)

static void append_row(HoarderPrepareResult *self, const char *icon, const char *style,
                       const char *title, const char *subtitle)
{
    AdwActionRow *row = g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, NULL);
    /* Apart, since the text would be read as markup if it came with the constructor. */
    g_object_set(row, "title", title, "subtitle", subtitle, NULL);
    GtkWidget *image = g_object_new(GTK_TYPE_IMAGE, "icon-name", icon, "accessible-role",
                                    GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    gtk_widget_add_css_class(image, style);
    adw_action_row_add_prefix(row, image);
    gtk_list_box_append(self->rows, GTK_WIDGET(row));
    gtk_widget_set_visible(GTK_WIDGET(self->rows), TRUE);
}

static void add_obstacle(HoarderPrepareResult *self, const char *title, const char *subtitle)
{
    if (self->row_count++ < MOST_ROWS)
        append_row(self, "dialog-warning-symbolic", "warning", title, subtitle);
}

static void add_unreachable(HoarderPrepareResult *self, GVariant *name)
{
    add_obstacle(self, g_variant_get_string(name, NULL), _("This location is out of reach"));
}

static void add_failure(HoarderPrepareResult *self, GVariant *failure)
{
    const char *path = "";
    g_variant_lookup(failure, "path", "^&ay", &path);
    g_autofree char *shown = g_filename_display_name(path);
    add_obstacle(self, shown, record_text(failure, "error"));
}

static void add_if_not_ready(HoarderPrepareResult *self, GVariant *project)
{
    if (record_flag(project, "hoarded"))
        return;
    g_autofree char *more = record_size(project, "more_budget_bytes");
    g_autofree char *shortfall = g_strdup_printf(_("Does not fit: needs %s more budget"), more);
    add_obstacle(self, record_text(project, "name"),
                 record_flag(project, "fits") ? _("Could not be fetched whole") : shortfall);
}

static void add_if_ready(HoarderPrepareResult *self, GVariant *project)
{
    if (!record_flag(project, "hoarded") || self->row_count++ >= MOST_ROWS)
        return;
    g_autofree char *size = record_size(project, "bytes");
    g_autofree char *subtitle = g_strdup_printf(_("Ready, %s"), size);
    append_row(self, "hoarded-symbolic", "success", record_text(project, "name"), subtitle);
}

static void add_each(HoarderPrepareResult *self, GVariant *result, const char *key,
                     void (*add)(HoarderPrepareResult *, GVariant *))
{
    g_autoptr(GVariant) list = record_list(result, key);
    for (gsize i = 0; i < g_variant_n_children(list); i++) {
        g_autoptr(GVariant) entry = g_variant_get_child_value(list, i);
        add(self, entry);
    }
}

static void add_rows(HoarderPrepareResult *self, GVariant *result)
{
    gulong unsent = record_number(result, "pending_changes");
    if (unsent > 0) {
        g_autofree char *title =
            g_strdup_printf(ngettext("%lu unsent change", "%lu unsent changes", unsent), unsent);
        add_obstacle(self, title, _("Only on this computer so far"));
    }
    add_each(self, result, "unreachable", add_unreachable);
    add_each(self, result, "projects", add_if_not_ready);
    add_each(self, result, "failures", add_failure);
    add_each(self, result, "projects", add_if_ready);
    if (self->row_count > MOST_ROWS) {
        gulong rest = self->row_count - MOST_ROWS;
        g_autofree char *title = g_strdup_printf(ngettext("%lu more", "%lu more", rest), rest);
        append_row(self, "view-more-symbolic", "dim-label", title, "");
    }
}

static char *summarise(GVariant *result)
{
    GString *text = g_string_new(NULL);
    gulong files = record_number(result, "fetched_files");
    g_autofree char *fetched = record_size(result, "fetched_bytes");
    g_autofree char *needed = record_size(result, "needed_budget_bytes");
    if (files > 0)
        g_string_printf(text, ngettext("Fetched %lu file, %s.", "Fetched %lu files, %s.", files),
                        files, fetched);
    else
        g_string_append(text, _("Nothing was fetched."));
    if (record_number(result, "needed_budget_bytes") > record_number(result, "budget_bytes")) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("The pins and active projects need a budget of %s."),
                               needed);
    }
    return g_string_free(text, FALSE);
}

static void show_heading(HoarderPrepareResult *self, const char *icon, const char *title,
                         const char *explanation)
{
    g_autofree char *markup = g_markup_escape_text(explanation, -1);
    g_object_set(self->page, "icon-name", icon, "title", title, "description", markup, NULL);
}

void hoarder_prepare_result_show(HoarderPrepareResult *self, GVariant *result)
{
    g_autofree char *summary = summarise(result);
    if (record_flag(result, "ready"))
        show_heading(self, APP_ID "-symbolic", _("Ready to Go"), summary);
    else
        show_heading(self, "dialog-warning-symbolic", _("Not Everything Is Ready"), summary);
    add_rows(self, result);
}

void hoarder_prepare_result_show_failure(HoarderPrepareResult *self, const char *title,
                                         const char *explanation)
{
    show_heading(self, "dialog-warning-symbolic", title, explanation);
}

static void hoarder_prepare_result_class_init(HoarderPrepareResultClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/prepare-result.ui");
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, page);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, rows);
}

static void hoarder_prepare_result_init(HoarderPrepareResult *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
