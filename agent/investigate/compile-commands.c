/* Clang's compilation database: the sources of a build, and the folders with their headers. */
#include <string.h>

#include "investigate/investigator.h"
#include "investigate/json-fields.h"

/* Each is read from the source, so a very large build has only its first ones read. */
#define SOURCES_READ_MOST 500

static GStrv arguments_of(JsonNode *entry)
{
    GStrv arguments = json_field_strings(entry, "arguments");
    const char *command = json_field_string(entry, "command");
    if (arguments == NULL && command != NULL)
        g_shell_parse_argv(command, NULL, &arguments, NULL);
    return arguments;
}

/* The value of `option`, whether it is joined to it or is the next word. */
static const char *value_of(char *const *word, const char *option)
{
    if (!g_str_has_prefix(*word, option))
        return NULL;
    return (*word)[strlen(option)] != '\0' ? *word + strlen(option) : word[1];
}

/* Gathers the files of -include, and returns the folders to search that lie in a location. */
static GPtrArray *read_options(Inquiry *inquiry, JsonNode *entry, const char *directory)
{
    static const char *const searches[] = {"-I", "-iquote", "-isystem", "-idirafter"};
    GPtrArray *folders = g_ptr_array_new_with_free_func(g_free);
    g_auto(GStrv) arguments = arguments_of(entry);
    for (char **word = arguments; word != NULL && *word != NULL; word++) {
        const char *value = value_of(word, "-include");
        if (value != NULL)
            inquiry_gather_file(inquiry, directory, value);
        for (gsize i = 0; i < G_N_ELEMENTS(searches); i++) {
            value = value_of(word, searches[i]);
            g_autofree char *folder =
                value != NULL ? inquiry_resolve(inquiry, directory, value) : NULL;
            if (folder != NULL && inquiry->site->root_of(inquiry->site, folder) != NULL)
                g_ptr_array_add(folders, g_steal_pointer(&folder));
        }
    }
    return folders;
}

static void read_entry(Inquiry *inquiry, JsonNode *entry, gboolean reads_source)
{
    const char *given = json_field_string(entry, "directory");
    const char *file = json_field_string(entry, "file");
    g_autofree char *directory =
        inquiry_resolve(inquiry, inquiry->folder, given != NULL ? given : ".");
    if (file == NULL || !inquiry_gather_file(inquiry, directory, file))
        return;
    g_autoptr(GPtrArray) folders = read_options(inquiry, entry, directory);
    g_autofree char *source = inquiry_resolve(inquiry, directory, file);
    if (reads_source && folders->len > 0)
        gather_c_includes(inquiry, source, folders);
}

void investigate_compile_commands(Inquiry *inquiry)
{
    g_autofree char *text = inquiry_read_text(inquiry, inquiry->path, LIST_MOST_BYTES);
    /* One name that is not UTF-8 must not cost all the others. */
    g_autofree char *valid = text != NULL ? g_utf8_make_valid(text, -1) : NULL;
    g_autoptr(JsonNode) root = valid != NULL ? json_parse_text(valid, NULL) : NULL;
    if (root == NULL || !JSON_NODE_HOLDS_ARRAY(root))
        return;
    JsonArray *entries = json_node_get_array(root);
    for (guint i = 0; i < json_array_get_length(entries); i++)
        read_entry(inquiry, json_array_get_element(entries, i), i < SOURCES_READ_MOST);
    inquiry_relate(inquiry, RELATION_NEEDS, WEIGHT_NEEDED, inquiry->path);
}
