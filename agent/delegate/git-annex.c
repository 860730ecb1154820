/* git-annex as a Tool. It is never forced, so it drops only what its own rules allow. */
#include "config.h"

#include <glib/gi18n.h>
#include <json-glib/json-glib.h>

#include "base/error.h"
#include "base/path.h"
#include "delegate/tool-run.h"
#include "delegate/tool.h"

/* Names go on the command line: --batch passes over one that holds a newline. */
#define MOST_ARGUMENT_BYTES 100000

typedef struct {
    const ToolCall *call;
    gboolean wants_present;
    GHashTable *by_key; /* the files that are not answered for; its JSON garbles odd names */
    guint64 done_bytes;
} Transfer;

static gboolean find(const ToolCall *call, gboolean is_present, GString *output, GError **error)
{
    const char *format = "--format=${bytesize}\\000${key}\\000${file}\\000";
    const char *present[] = {"git-annex", "find", format, "--in=here", NULL};
    const char *absent[] = {"git-annex", "find", format, "--not", "--in=here", NULL};
    Child child = {.command = is_present ? present : absent,
                   .folder = call->folder,
                   .cancellable = call->cancellable,
                   .most_silent_seconds = TOOL_LIST_PATIENCE_SECONDS};
    return tool_run(child, output, error);
}

/* Reads the next size, key and path from the output of find(). */
static gboolean next_record(const GString *output, gsize *offset, const char *fields[3])
{
    for (int i = 0; i < 3; i++) {
        if (*offset >= output->len)
            return FALSE;
        fields[i] = output->str + *offset;
        *offset += strlen(fields[i]) + 1;
    }
    return TRUE;
}

static gboolean list(const ToolCall *call, GPtrArray *files, GError **error)
{
    g_autofree char *git_folder = path_join(call->folder, ".git");
    if (!g_file_test(git_folder, G_FILE_TEST_EXISTS))
        return fail(error, HOARDER_ERROR_FAILED,
                    _("The folder is not the top of a git-annex repository."));
    for (int is_present = FALSE; is_present <= TRUE; is_present++) {
        g_autoptr(GString) output = g_string_new(NULL);
        if (!find(call, is_present, output, error))
            return FALSE;
        const char *fields[3];
        /* A key from a URL may have the size "unknown", which reads as 0. */
        for (gsize offset = 0; next_record(output, &offset, fields);)
            tool_files_add(files, fields[2], fields[1], g_ascii_strtoull(fields[0], NULL, 10))
                ->is_present = is_present;
    }
    return TRUE;
}

static char *describe_failure(JsonObject *answer)
{
    g_autoptr(GString) words = g_string_new(NULL);
    JsonNode *messages = json_object_get_member(answer, "error-messages");
    JsonArray *array =
        messages != NULL && JSON_NODE_HOLDS_ARRAY(messages) ? json_node_get_array(messages) : NULL;
    for (guint i = 0; array != NULL && i < json_array_get_length(array); i++)
        g_string_append_printf(words, "%s\n", json_array_get_string_element(array, i));
    g_string_append(words, json_object_get_string_member_with_default(answer, "note", ""));
    g_strstrip(words->str);
    g_string_truncate(words, strlen(words->str));
    g_string_replace(words, "\n", "; ", 0);
    return words->len > 0 ? path_display(words->str) : g_strdup(_("git-annex gave no reason"));
}

static void take_answer(Transfer *transfer, JsonObject *answer)
{
    const char *key = json_object_get_string_member_with_default(answer, "key", "");
    ToolFile *file = g_hash_table_lookup(transfer->by_key, key);
    if (file != NULL) {
        g_hash_table_remove(transfer->by_key, key);
        transfer->done_bytes += file->size;
        if (json_object_get_boolean_member_with_default(answer, "success", FALSE))
            file->is_present = transfer->wants_present;
        else
            file->problem = describe_failure(answer);
    }
    gint64 under_way = json_object_get_int_member_with_default(answer, "byte-progress", 0);
    if (transfer->wants_present)
        transfer->call->on_bytes(transfer->done_bytes + under_way, transfer->call->user_data);
}

static void on_output(GString *output, gpointer transfer)
{
    for (char *line = NULL; (line = tool_take_line(output, "\n")) != NULL; g_free(line)) {
        g_autoptr(JsonNode) answer = json_from_string(line, NULL);
        if (answer != NULL && JSON_NODE_HOLDS_OBJECT(answer))
            take_answer(transfer, json_node_get_object(answer));
    }
}

/* git-annex says nothing of a file that is as wanted already, and exits with 1 if any failed. */
static gboolean run_batch(Transfer *transfer, GPtrArray *names, GError **error)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, "git-annex", transfer->wants_present ? "get" : "drop", "--json",
                            "--json-error-messages", NULL);
    if (transfer->wants_present)
        g_strv_builder_add(words, "--json-progress");
    for (guint i = 0; i < names->len; i++)
        g_strv_builder_add(words, names->pdata[i]);
    g_auto(GStrv) command = g_strv_builder_end(words);
    Child child = {.command = (const char *const *)command,
                   .folder = transfer->call->folder,
                   .cancellable = transfer->call->cancellable,
                   .on_output = on_output,
                   .user_data = transfer};
    g_autoptr(GString) output = g_string_new(NULL);
    g_autoptr(GError) cause = NULL;
    gboolean is_done = tool_run(child, output, &cause);

    g_autoptr(GList) silent = g_hash_table_get_values(transfer->by_key);
    for (const GList *link = silent; link != NULL; link = link->next) {
        ToolFile *file = link->data;
        if (is_done)
            file->is_present = transfer->wants_present;
        else
            file->problem = g_strdup(cause->message);
    }
    g_hash_table_remove_all(transfer->by_key);
    return !g_error_matches(cause, HOARDER_ERROR, HOARDER_ERROR_CANCELLED) ||
           fail(error, HOARDER_ERROR_CANCELLED, "%s", cause->message);
}

/* Only the first of the files that share a key was named. */
static void share_outcomes(GPtrArray *files, GHashTable *firsts)
{
    for (guint i = 0; i < files->len; i++) {
        ToolFile *file = files->pdata[i];
        const ToolFile *first = g_hash_table_lookup(firsts, file->key);
        if (first != NULL && first != file) {
            file->is_present = first->is_present;
            file->problem = g_strdup(first->problem);
        }
    }
}

static gboolean transfer_all(const ToolCall *call, GPtrArray *files, gboolean wants_present,
                             GError **error)
{
    g_autoptr(GHashTable) firsts = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) by_key = g_hash_table_new(g_str_hash, g_str_equal);
    Transfer transfer = {call, wants_present, by_key};
    gboolean goes_on = TRUE;
    for (guint next = 0; goes_on && next < files->len;) {
        g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
        for (gsize bytes = 0; next < files->len && bytes < MOST_ARGUMENT_BYTES; next++) {
            ToolFile *file = files->pdata[next];
            if (file->is_present == wants_present || g_hash_table_contains(firsts, file->key))
                continue;
            g_hash_table_insert(firsts, file->key, file);
            g_hash_table_insert(by_key, file->key, file);
            g_ptr_array_add(names, g_strconcat("./", file->path, NULL));
            bytes += strlen(file->path) + sizeof "./" + sizeof(char *);
        }
        /* With no names, it would act on every file. */
        goes_on = names->len == 0 || run_batch(&transfer, names, error);
    }
    share_outcomes(files, firsts);
    return goes_on;
}

static gboolean get(const ToolCall *call, GPtrArray *files, GError **error)
{
    return transfer_all(call, files, TRUE, error);
}

static gboolean drop(const ToolCall *call, GPtrArray *files, GError **error)
{
    return transfer_all(call, files, FALSE, error);
}

const Tool git_annex_tool = {"git-annex", list, get, drop};
