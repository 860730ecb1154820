#include "config.h"

#include "app/dialogs/prepare-result.h"

#include <glib/gi18n.h>

#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"
#include "app/pages/verdict.h"
#include "app/widgets/readiness.h"
#include "app/widgets/section.h"

struct _HoarderPrepareResult {
    AdwBin parent;
    GtkImage *icon;
    GtkLabel *title;
    GtkLabel *explanation;
    HoarderSection *obstacles;
    HoarderSection *ready;
};

G_DEFINE_FINAL_TYPE(HoarderPrepareResult, hoarder_prepare_result, ADW_TYPE_BIN)

static void describe_obstacle(gpointer owner, GVariant *obstacle, RowContent *row)
{
    row->icon = "dialog-warning-symbolic";
    row->style = "warning";
    g_variant_get(obstacle, "(ss)", &row->title, &row->subtitle);
}

static void describe_ready(gpointer owner, GVariant *project, RowContent *row)
{
    row->title = g_strdup(record_text(project, "name"));
    readiness_describe(project, row);
}

static void add_stranded(GVariantBuilder *obstacles, GVariant *result)
{
    gulong count = record_number(result, "stranded_files");
    g_autofree char *title = wording_stranded(count);
    if (count > 0)
        g_variant_builder_add(obstacles, "(ss)", title,
                              _("Press “Save Files…” in the main window"));
}

static void add_unreachable(GVariantBuilder *obstacles, GVariant *result)
{
    g_autoptr(GVariant) names = record_list(result, "unreachable");
    for (gsize i = 0; i < g_variant_n_children(names); i++) {
        g_autoptr(GVariant) name = g_variant_get_child_value(names, i);
        g_variant_builder_add(obstacles, "(@ss)", name, _("This location is out of reach"));
    }
}

static void add_projects(GVariantBuilder *obstacles, GVariant *projects)
{
    g_autoptr(GVariant) lacking = records_where(projects, "hoarded", FALSE);
    for (gsize i = 0; i < g_variant_n_children(lacking); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(lacking, i);
        g_autofree char *more = record_size(project, "more_budget_bytes");
        g_autofree char *shortfall = g_strdup_printf(_("Does not fit: needs %s more budget"), more);
        g_variant_builder_add(obstacles, "(ss)", record_text(project, "name"),
                              record_flag(project, "fits") ? _("Could not be fetched whole")
                                                           : shortfall);
    }
}

static void add_failures(GVariantBuilder *obstacles, GVariant *status, GVariant *result)
{
    g_autoptr(GVariant) failures = record_list(result, "failures");
    for (gsize i = 0; i < g_variant_n_children(failures); i++) {
        g_autoptr(GVariant) failure = g_variant_get_child_value(failures, i);
        g_autofree char *name = place_name(record_path(failure, "path"));
        g_autofree char *facts = place_folder(status, record_path(failure, "path"));
        wording_append(&facts, record_text(failure, "error"));
        g_variant_builder_add(obstacles, "(ss)", name, facts);
    }
}

static GVariant *list_obstacles(GVariant *status, GVariant *result, GVariant *projects)
{
    g_auto(GVariantBuilder) obstacles = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(ss)"));
    gulong unsent = record_number(result, "pending_changes");
    g_autofree char *title =
        g_strdup_printf(ngettext("%lu unsent change", "%lu unsent changes", unsent), unsent);
    if (unsent > 0)
        g_variant_builder_add(&obstacles, "(ss)", title, _("Only on this computer so far"));
    add_stranded(&obstacles, result);
    add_unreachable(&obstacles, result);
    add_projects(&obstacles, projects);
    add_failures(&obstacles, status, result);
    return g_variant_builder_end(&obstacles);
}

static char *summarise(GVariant *result)
{
    gulong files = record_number(result, "fetched_files");
    g_autofree char *size = record_size(result, "fetched_bytes");
    g_autofree char *fetched =
        files > 0
            ? g_strdup_printf(ngettext("Fetched %lu file, %s.", "Fetched %lu files, %s.", files),
                              files, size)
            : g_strdup(_("Nothing new was fetched."));
    g_autofree char *shortfall = verdict_explain_shortfall(
        record_number(result, "budget_bytes"), record_number(result, "pinned_bytes"),
        record_number(result, "needed_budget_bytes"));
    return g_strjoin(" ", fetched, shortfall, NULL);
}

static void show_heading(HoarderPrepareResult *self, gboolean is_good, const char *title,
                         const char *explanation)
{
    gtk_image_set_from_icon_name(self->icon,
                                 is_good ? APP_ID "-symbolic" : "dialog-warning-symbolic");
    gtk_widget_set_css_classes(GTK_WIDGET(self->icon),
                               (const char *[]){"emblem", is_good ? "success" : "warning", NULL});
    gtk_label_set_text(self->title, title);
    gtk_label_set_text(self->explanation, explanation);
}

void hoarder_prepare_result_show(HoarderPrepareResult *self, GVariant *status, GVariant *result)
{
    gboolean is_ready = record_flag(result, "ready");
    g_autofree char *summary = summarise(result);
    g_autoptr(GVariant) projects = record_list(result, "projects");
    g_autoptr(GVariant) hoarded = records_where(projects, "hoarded", TRUE);
    show_heading(self, is_ready, is_ready ? _("Ready to Go") : _("Not Everything Is Ready"),
                 summary);
    hoarder_section_show(self->obstacles, list_obstacles(status, result, projects),
                         describe_obstacle, NULL);
    hoarder_section_show(self->ready, hoarded, describe_ready, NULL);
}

void hoarder_prepare_result_show_failure(HoarderPrepareResult *self, const char *title,
                                         const char *explanation)
{
    show_heading(self, FALSE, title, explanation);
    gtk_widget_set_visible(GTK_WIDGET(self->obstacles), FALSE);
    gtk_widget_set_visible(GTK_WIDGET(self->ready), FALSE);
}

static void hoarder_prepare_result_class_init(HoarderPrepareResultClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(HOARDER_TYPE_SECTION);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/dialogs/prepare-result.ui");
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, icon);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, title);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, explanation);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, obstacles);
    gtk_widget_class_bind_template_child(widget, HoarderPrepareResult, ready);
}

static void hoarder_prepare_result_init(HoarderPrepareResult *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
