#include "config.h"

#include "investigate/externals.h"

#include <errno.h>
#include <fnmatch.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <string.h>

#include "base/error.h"
#include "base/path.h"
#include "base/text.h"
#include "investigate/external-answer.h"
#include "investigate/external-run.h"
#include "investigate/investigator.h"
#include "investigate/json-fields.h"
#include "learn/common/names.h"

#define SUFFIX ".json"
#define PROTOCOL_VERSION 1
#define DESCRIPTION_MOST_BYTES 65536
#define USUAL_SECONDS 5
#define LEAST_SECONDS 0.1
#define MOST_SECONDS 60
#define FAILURES_MOST 3

static void external_free(gpointer data)
{
    External *external = data;
    g_free(external->name);
    g_free(external->path);
    g_free(external->description);
    g_strfreev(external->command);
    g_strfreev(external->patterns);
    g_free(external->problem);
    g_free(external);
}

static void set_problem(External *external, const char *cause)
{
    g_autofree char *shown = path_display(cause);
    g_free(external->problem);
    external->problem =
        g_strdup_printf(_("The investigator “%s” failed. %s."), external->name, shown);
}

void external_dismiss(External *external, const char *cause)
{
    g_clear_pointer(&external->command, g_strfreev);
    set_problem(external, cause);
}

static char *read_description(const char *path, GError **error)
{
    GStatBuf status;
    g_autofree char *bytes = NULL;
    gsize length = 0;
    if (g_stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size > DESCRIPTION_MOST_BYTES) {
        fail(error, HOARDER_ERROR_INVALID, _("It must be a file of at most 64 KiB"));
        return NULL;
    }
    if (!g_file_get_contents(path, &bytes, &length, error))
        return NULL;
    char *text = text_decode(bytes, length);
    if (text == NULL)
        fail(error, HOARDER_ERROR_INVALID, _("It is not text"));
    return text;
}

static gboolean parse_description(External *external, const char *folder, GError **error)
{
    g_autoptr(JsonNode) root = json_parse_text(external->description, error);
    if (root == NULL)
        return FALSE;
    g_auto(GStrv) command = json_field_strings(root, "command");
    external->patterns = json_field_strings(root, "match");
    if (command == NULL || command[0] == NULL)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("“command” must be a list: the program, and then its arguments"));
    if (external->patterns == NULL)
        return fail(error, HOARDER_ERROR_INVALID,
                    _("“match” must be a list of patterns, such as [\"*.ipynb\"]"));
    if (!json_field_number(root, "seconds", LEAST_SECONDS, MOST_SECONDS, &external->seconds))
        return fail(error, HOARDER_ERROR_INVALID, _("“seconds” must be a number from 0.1 to 60"));
    /* The program runs in a scratch folder, so ./script.py must be spelled out. */
    for (char **word = command; *word != NULL; word++) {
        g_autofree char *given = g_str_has_prefix(*word, "./") ? *word : NULL;
        if (given != NULL)
            *word = g_canonicalize_filename(given, folder);
    }
    external->command = g_steal_pointer(&command);
    return TRUE;
}

static External *external_load(const char *folder, const char *file_name)
{
    g_autofree char *path = path_join(folder, file_name);
    g_autofree char *name = g_strndup(file_name, strlen(file_name) - strlen(SUFFIX));
    g_autoptr(GError) error = NULL;
    External *external = g_new0(External, 1);
    external->name = path_display(name);
    external->path = g_strdup(path);
    external->seconds = USUAL_SECONDS;
    external->description = read_description(path, &error);
    if (external->description == NULL || !parse_description(external, folder, &error)) {
        g_autofree char *cause = g_strdup_printf(_("Mend %s: %s"), path, error->message);
        set_problem(external, cause);
    }
    return external;
}

static int compare_names(gconstpointer first, gconstpointer second)
{
    return strcmp((*(External *const *)first)->name, (*(External *const *)second)->name);
}

GPtrArray *externals_load(const char *folder)
{
    GPtrArray *externals = g_ptr_array_new_with_free_func(external_free);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing != NULL && (name = g_dir_read_name(listing)) != NULL;)
        if (name[0] != '.' && g_str_has_suffix(name, SUFFIX))
            g_ptr_array_add(externals, external_load(folder, name));
    g_ptr_array_sort(externals, compare_names);
    return externals;
}

gboolean external_wants(const External *external, const char *path)
{
    if (external->command == NULL || external->failures >= FAILURES_MOST)
        return FALSE;
    for (char **pattern = external->patterns; *pattern != NULL; pattern++)
        if (fnmatch(*pattern, strchr(*pattern, '/') ? path : names_last(path), FNM_CASEFOLD) == 0)
            return TRUE;
    return FALSE;
}

static void set_path(JsonObject *object, const char *name, const char *path)
{
    g_autofree char *text = path != NULL ? g_utf8_make_valid(path, -1) : NULL;
    if (text != NULL)
        json_object_set_string_member(object, name, text);
    else
        json_object_set_null_member(object, name);
}

static char *spell_question(Inquiry *inquiry, const char *copy)
{
    g_autoptr(JsonObject) object = json_object_new();
    g_autofree char *uri = g_filename_to_uri(inquiry->path, NULL, NULL);
    json_object_set_int_member(object, "version", PROTOCOL_VERSION);
    set_path(object, "path", inquiry->path);
    set_path(object, "uri", uri);
    set_path(object, "root", inquiry->site->root_of(inquiry->site, inquiry->path));
    set_path(object, "copy", copy);
    g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
    g_autofree char *text = json_to_string(node, FALSE);
    return g_strconcat(text, "\n", NULL);
}

/* The copy keeps only its extension: a program may load modules by name from where it runs. */
static char *name_copy(const char *scratch_folder, const char *path)
{
    const char *extension = strrchr(names_last(path), '.');
    gboolean is_plain = extension != NULL && g_str_is_ascii(extension) && strlen(extension) < 16;
    return g_strconcat(scratch_folder, "/file-to-examine", is_plain ? extension : "", NULL);
}

static gboolean ask(External *external, Inquiry *inquiry, GBytes *content,
                    const char *scratch_folder, GCancellable *cancellable, GError **error)
{
    g_autofree char *copy = content != NULL ? name_copy(scratch_folder, inquiry->path) : NULL;
    if (g_mkdir_with_parents(scratch_folder, S_IRWXU) != 0)
        return fail_errno(error, errno, _("Cannot make a scratch folder"));
    if (copy != NULL &&
        !g_file_set_contents_full(copy, g_bytes_get_data(content, NULL),
                                  (gssize)g_bytes_get_size(content), G_FILE_SET_CONTENTS_NONE,
                                  S_IRUSR | S_IWUSR, error))
        return FALSE;
    g_autofree char *question = spell_question(inquiry, copy);
    g_autofree char *answer = external_run((const char *const *)external->command, scratch_folder,
                                           question, external->seconds, cancellable, error);
    if (copy != NULL)
        g_unlink(copy);
    return answer != NULL && external_answer_read(inquiry, answer, error);
}

gboolean external_investigate(External *external, Inquiry *inquiry, const char *scratch_folder,
                              GCancellable *cancellable)
{
    g_autoptr(GBytes) content = inquiry->site->read(inquiry->site, inquiry->path, LIST_MOST_BYTES);
    g_autoptr(GError) error = NULL;
    if (inquiry->site->is_interrupted)
        return FALSE;
    if (ask(external, inquiry, content, scratch_folder, cancellable, &error)) {
        external->failures = 0;
        return TRUE;
    }
    external->failures++;
    set_problem(external, error->message);
    return FALSE;
}
