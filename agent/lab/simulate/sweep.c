#include "config.h"

#include "lab/simulate/sweep.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

typedef enum {
    WHOLE,
    REAL,
    MINUTES,
    DAYS
} Unit;

typedef struct {
    const char *name;
    gsize offset;
    Unit unit;
    double least;
    double most;
} Parameter;

#define AT(field) G_STRUCT_OFFSET(LearnParams, field)

static const Parameter parameters[] = {
    {"neighbours", AT(neighbours), WHOLE, 1, NEIGHBOURS_MAX},
    {"window", AT(window), WHOLE, 1, 1000},
    {"stale-uses", AT(stale_uses), WHOLE, 1, 250},
    {"break-minutes", AT(break_us), MINUTES, 1, 1e6},
    {"near", AT(near), WHOLE, 1, 100},
    {"far", AT(far), WHOLE, 1, 100},
    {"folder-weight", AT(folder_weight), WHOLE, 0, 100},
    {"habit", AT(habit), WHOLE, 1, 250},
    {"link-spread", AT(link_spread), REAL, 1, 100},
    {"successor-weight", AT(successor_weight), WHOLE, 0, 100},
    {"active-days", AT(active_us), DAYS, 0, 1000},
    {"recent-days", AT(recent_us), DAYS, 0, 1000},
    {"awake-days", AT(awake_us), DAYS, 0, 1000},
    {"awake-odds", AT(awake_odds), REAL, 0, 1000},
    {"urgent-odds", AT(urgent_odds), REAL, 0, 1000},
    {"size-power", AT(size_power), REAL, 0, 10},
    {"unopened-odds", AT(unopened_odds), REAL, 0.001, 1000},
};

static gboolean refuse(GError **error, char *message)
{
    g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, message);
    g_free(message);
    return FALSE;
}

static const Parameter *find_parameter(const char *axis, GError **error)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(parameters); i++) {
        const char *name = parameters[i].name;
        if (g_str_has_prefix(axis, name) && axis[strlen(name)] == '=' &&
            axis[strlen(name) + 1] != '\0')
            return &parameters[i];
        g_string_append_printf(names, i > 0 ? ", %s" : "%s", name);
    }
    refuse(error,
           g_strdup_printf(_("Write NAME=VALUE,VALUE,… where NAME is one of %s."), names->str));
    return NULL;
}

static gboolean read_value(const Parameter *parameter, const char *text, double *value,
                           GError **error)
{
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    gboolean is_whole = parameter->unit == WHOLE;
    if (end != text && *end == '\0' && *value >= parameter->least && *value <= parameter->most &&
        (!is_whole || *value == floor(*value)))
        return TRUE;
    return refuse(error, g_strdup_printf(is_whole ? _("%s takes whole numbers from %g to %g.")
                                                  : _("%s takes numbers from %g to %g."),
                                         parameter->name, parameter->least, parameter->most));
}

static SweepPoint vary(const SweepPoint *base, const Parameter *parameter, double value)
{
    SweepPoint point = {base->params, NULL};
    gpointer field = G_STRUCT_MEMBER_P(&point.params, parameter->offset);
    if (parameter->unit == WHOLE)
        *(int *)field = (int)value;
    else if (parameter->unit == REAL)
        *(double *)field = value;
    else
        *(gint64 *)field =
            (gint64)(value * (parameter->unit == DAYS ? G_TIME_SPAN_DAY : G_TIME_SPAN_MINUTE));

    GVariantBuilder values;
    g_variant_builder_init(&values, G_VARIANT_TYPE("a{sd}"));
    for (gsize i = 0; i < g_variant_n_children(base->values); i++) {
        g_autoptr(GVariant) earlier = g_variant_get_child_value(base->values, i);
        g_variant_builder_add_value(&values, earlier);
    }
    g_variant_builder_add(&values, "{sd}", parameter->name, value);
    point.values = g_variant_ref_sink(g_variant_builder_end(&values));
    return point;
}

static void point_clear(gpointer point)
{
    g_variant_unref(((SweepPoint *)point)->values);
}

/* Replaces each point by one for each of the axis's values. */
static gboolean add_axis(GArray *points, const char *axis, GError **error)
{
    const Parameter *parameter = find_parameter(axis, error);
    if (parameter == NULL)
        return FALSE;
    if (g_variant_lookup(g_array_index(points, SweepPoint, 0).values, parameter->name, "d", NULL))
        return refuse(error, g_strdup_printf(_("%s is given twice."), parameter->name));
    g_auto(GStrv) texts = g_strsplit(strchr(axis, '=') + 1, ",", -1);
    guint count = points->len;
    if (count * g_strv_length(texts) > SWEEP_MAX)
        return refuse(error, g_strdup_printf(_("A sweep has at most %d combinations."), SWEEP_MAX));
    for (guint i = 0; i < count; i++) {
        for (char **text = texts; *text != NULL; text++) {
            double value = 0;
            if (!read_value(parameter, *text, &value, error))
                return FALSE;
            SweepPoint point = vary(&g_array_index(points, SweepPoint, i), parameter, value);
            g_array_append_val(points, point);
        }
    }
    g_array_remove_range(points, 0, count);
    return TRUE;
}

GArray *sweep_new(const char *const *axes, GError **error)
{
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(SweepPoint));
    g_array_set_clear_func(points, point_clear);
    SweepPoint defaults = {learn_defaults, g_variant_ref_sink(g_variant_new("a{sd}", NULL))};
    g_array_append_val(points, defaults);
    for (; axes != NULL && *axes != NULL; axes++)
        if (!add_axis(points, *axes, error))
            return NULL;
    return g_steal_pointer(&points);
}
