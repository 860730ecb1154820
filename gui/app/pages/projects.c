#include "config.h"

#include "app/pages/projects.h"

#include <glib/gi18n.h>
#include <string.h>

#include "app/link/feed.h"
#include "app/link/record.h"
#include "app/widgets/describe.h"
#include "app/widgets/long-list.h"
#include "app/widgets/split.h"
#include "app/widgets/states.h"
#include "app/widgets/treemap.h"

struct _HoarderProjects {
    AdwBin parent;
    GtkStack *states;
    GtkWidget *search;
    GtkStack *results;
    HoarderTreemap *treemap;
    HoarderLongList *list;
    HoarderFeed *projects;
    gboolean wants_search; /* before the entry could take the focus */
};

G_DEFINE_FINAL_TYPE(HoarderProjects, hoarder_projects, ADW_TYPE_BIN)

/* Decomposed, so that "cafe" finds "Café" however that is encoded. */
static char *fold(const char *text)
{
    if (g_str_is_ascii(text))
        return g_ascii_strdown(text, -1);
    g_autofree char *folded = g_utf8_casefold(text, -1);
    return g_utf8_normalize(folded, -1, G_NORMALIZE_ALL);
}

static gboolean has_all_words(GVariant *project, char **words)
{
    g_autofree char *name = fold(record_text(project, "name"));
    for (char **word = words; *word != NULL; word++) {
        if (strstr(name, *word) == NULL)
            return FALSE;
    }
    return TRUE;
}

static GVariant *search(GVariant *projects, const char *query)
{
    if (*query == '\0')
        return g_variant_ref(projects);
    g_autofree char *folded = fold(query);
    g_auto(GStrv) words = g_strsplit(folded, " ", -1);
    g_auto(GVariantBuilder) found = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (gsize i = 0; i < g_variant_n_children(projects); i++) {
        g_autoptr(GVariant) project = g_variant_get_child_value(projects, i);
        if (has_all_words(project, words))
            g_variant_builder_add_value(&found, project);
    }
    return g_variant_ref_sink(g_variant_builder_end(&found));
}

static void show_matches(HoarderProjects *self)
{
    GVariant *projects = hoarder_feed_get_answer(self->projects);
    if (projects == NULL)
        return;
    g_autoptr(GVariant) found = search(projects, gtk_editable_get_text(GTK_EDITABLE(self->search)));
    hoarder_treemap_show(self->treemap, found);
    hoarder_long_list_show(self->list, found);
    gtk_stack_set_visible_child_name(self->results,
                                     g_variant_n_children(found) > 0 ? "found" : "none");
}

static void on_projects(gpointer owner, GVariant *projects, const char *problem)
{
    HoarderProjects *self = owner;
    show_matches(self);
    gboolean has_any = projects != NULL && g_variant_n_children(projects) > 0;
    states_show(self->states, has_any ? "projects" : "empty", problem);
    if (self->wants_search && has_any)
        gtk_widget_grab_focus(self->search);
    self->wants_search = FALSE;
}

static void on_search_changed(HoarderProjects *self)
{
    hoarder_long_list_scroll_to_top(self->list);
    show_matches(self);
}

static void on_stop_search(HoarderProjects *self)
{
    gtk_editable_set_text(GTK_EDITABLE(self->search), "");
}

void hoarder_projects_start_search(HoarderProjects *self)
{
    self->wants_search = !gtk_widget_get_mapped(self->search);
    if (!self->wants_search)
        gtk_widget_grab_focus(self->search);
}

static void hoarder_projects_class_init(HoarderProjectsClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(HOARDER_TYPE_LONG_LIST);
    g_type_ensure(HOARDER_TYPE_SPLIT);
    g_type_ensure(HOARDER_TYPE_TREEMAP);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/pages/projects.ui");
    gtk_widget_class_bind_template_child(widget, HoarderProjects, states);
    gtk_widget_class_bind_template_child(widget, HoarderProjects, search);
    gtk_widget_class_bind_template_child(widget, HoarderProjects, results);
    gtk_widget_class_bind_template_child(widget, HoarderProjects, treemap);
    gtk_widget_class_bind_template_child(widget, HoarderProjects, list);
    gtk_widget_class_bind_template_callback(widget, on_search_changed);
    gtk_widget_class_bind_template_callback(widget, on_stop_search);
}

static void hoarder_projects_init(HoarderProjects *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    states_set_up(self->states);
    hoarder_long_list_set_up(self->list, _("Projects"), describe_project, NULL);
}

GtkWidget *hoarder_projects_new(HoarderClient *client)
{
    HoarderProjects *self = g_object_new(HOARDER_TYPE_PROJECTS, NULL);
    self->projects =
        hoarder_feed_attach(self, client, "ListProjects", g_variant_new("(b)", FALSE), on_projects);
    return GTK_WIDGET(self);
}
