#include "config.h"

#include "investigate/external-answer.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "investigate/json-fields.h"

#define WEIGHT_MOST 1000

/* NULL for a path outside every location and watched folder, which cannot be hoarded. */
static char *resolve(Inquiry *inquiry, const char *name)
{
    g_autofree char *spelled =
        g_str_has_prefix(name, "file://") ? g_filename_from_uri(name, NULL, NULL) : g_strdup(name);
    if (spelled == NULL || *spelled == '\0')
        return NULL;
    g_autofree char *path = inquiry_resolve(inquiry, inquiry->folder, spelled);
    return inquiry->site->root_of(inquiry->site, path) != NULL ? g_steal_pointer(&path) : NULL;
}

static gboolean check_relation(JsonNode *relation, guint number, GError **error)
{
    g_auto(GStrv) files = json_field_strings(relation, "files");
    double weight = 0;
    if (files == NULL)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("In relation %u of its answer, “files” must be a list of paths"), number);
    if (!json_field_number(relation, "weight", -WEIGHT_MOST, WEIGHT_MOST, &weight))
        return fail(error, HOARDER_ERROR_INVALID,
                    _("In relation %u of its answer, “weight” must be a number from −1000 to 1000"),
                    number);
    if (json_field(relation, "from") != NULL && json_field_string(relation, "from") == NULL)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("In relation %u of its answer, “from” must be a path"), number);
    return TRUE;
}

static void record_relation(Inquiry *inquiry, JsonNode *relation)
{
    const char *from_name = json_field_string(relation, "from");
    g_autofree char *from = from_name != NULL ? resolve(inquiry, from_name) : NULL;
    if (from_name != NULL && from == NULL)
        return;
    g_auto(GStrv) files = json_field_strings(relation, "files");
    for (char **name = files; *name != NULL; name++) {
        char *path = resolve(inquiry, *name);
        if (path != NULL)
            inquiry_gather(inquiry, path);
    }
    double weight = WEIGHT_NEEDED;
    json_field_number(relation, "weight", -WEIGHT_MOST, WEIGHT_MOST, &weight);
    inquiry_relate(inquiry, from != NULL ? RELATION_NEEDS : RELATION_GROUP, (int)lround(weight),
                   from);
}

gboolean external_answer_read(Inquiry *inquiry, const char *answer, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(JsonNode) root = json_parse_text(answer, &cause);
    if (root == NULL)
        return fail(error, HOARDER_ERROR_INVALID, _("Its answer is not JSON: %s"), cause->message);
    JsonNode *field = json_field(root, "relations");
    if (field == NULL || !JSON_NODE_HOLDS_ARRAY(field))
        return fail(error, HOARDER_ERROR_INVALID,
                    _("Its answer must be an object with a list called “relations”"));
    JsonArray *relations = json_node_get_array(field);
    for (guint i = 0; i < json_array_get_length(relations); i++)
        if (!check_relation(json_array_get_element(relations, i), i + 1, error))
            return FALSE;
    for (guint i = 0; i < json_array_get_length(relations); i++)
        record_relation(inquiry, json_array_get_element(relations, i));
    return TRUE;
}
