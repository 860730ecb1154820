#include "app/project.h"

struct _HoarderProject {
    GObject parent;
    GVariant *record;
};

G_DEFINE_FINAL_TYPE(HoarderProject, hoarder_project, G_TYPE_OBJECT)

static void finalize(GObject *object)
{
    g_variant_unref(HOARDER_PROJECT(object)->record);
    G_OBJECT_CLASS(hoarder_project_parent_class)->finalize(object);
}

static void hoarder_project_class_init(HoarderProjectClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_signal_new("changed", HOARDER_TYPE_PROJECT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void hoarder_project_init(HoarderProject *self)
{
}

HoarderProject *hoarder_project_new(GVariant *record)
{
    HoarderProject *self = g_object_new(HOARDER_TYPE_PROJECT, NULL);
    self->record = g_variant_ref(record);
    return self;
}

void hoarder_project_update(HoarderProject *self, GVariant *record)
{
    g_autoptr(GVariant) previous = self->record;
    self->record = g_variant_ref(record);
    if (!g_variant_equal(previous, record))
        g_signal_emit_by_name(self, "changed");
}

GVariant *hoarder_project_get_record(HoarderProject *self)
{
    return self->record;
}
