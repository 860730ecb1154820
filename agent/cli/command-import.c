#include "config.h"

#include <glib/gi18n.h>

#include "cli/agent-link.h"
#include "cli/coda-pins.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/spool.h"
#include "cli/trace-input.h"
#include "lab/traces/coda.h"
#include "lab/traces/writer.h"

typedef struct {
    const PathMap *map;
    TraceWriter *writer;
} Conversion;

static void convert(const Access *access, gpointer data)
{
    const Conversion *conversion = data;
    g_autofree char *path = path_map_apply(conversion->map, access->path);
    g_autofree char *target = path_map_apply(conversion->map, access->target);
    Access moved = *access;
    moved.path = path;
    moved.target = target;
    trace_writer_put(&moved, conversion->writer);
}

static void print_result(GVariant *result, const TraceSummary *summary)
{
    g_autofree char *accesses = describe_count(result, "accesses");
    g_autofree char *learned = describe_count(result, "learned");
    g_print(_("Read as %s. Accesses: %s. Learned from: %s.\n"), summary->format, accesses, learned);
    if (field_count(result, "repeated") > 0) {
        g_autofree char *repeated = describe_count(result, "repeated");
        g_print(_("Left out, since they were imported before: %s.\n"), repeated);
    } else if (field_count(result, "learned") > 0 && field_count(result, "in_locations") == 0) {
        g_print("%s\n", _("None of these files is in a location or a watched folder. If they have "
                          "moved, import them with --map FROM=TO."));
    }
}

/* The agent gets a local copy, since the original could be a pipe or lie on a dead mount. */
static gboolean import_trace(Invocation *invocation, TraceInput *input, Lines *lines,
                             const PathMap *map, GError **error)
{
    g_autoptr(Spool) spool = spool_new(error);
    if (spool == NULL)
        return FALSE;
    g_autoptr(TraceWriter) writer = trace_writer_new(spool->file, FALSE);
    if (!trace_input_read_lines(input, lines, convert, &(Conversion){map, writer}, error) ||
        !spool_flush(spool, error))
        return FALSE;
    g_autoptr(GVariant) result =
        agent_call("Import", g_variant_new("(^aya{sv})", spool->path, NULL), error);
    if (result == NULL)
        return FALSE;
    g_auto(GVariantDict) fields = G_VARIANT_DICT_INIT(result);
    g_variant_dict_insert(&fields, "format", "s", input->summary.format);
    g_variant_dict_insert(&fields, "unresolved", "t", input->summary.unresolved);
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_dict_end(&fields));
    if (!invocation_print_json(invocation, answer))
        print_result(answer, &input->summary);
    return TRUE;
}

static gboolean run(Invocation *invocation, GError **error)
{
    g_auto(TraceInput) input = {0};
    g_auto(PathMap) map = {0};
    const GOptionEntry options[] = {
        {"map", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &map.rules,
         N_("Read paths below FROM as below TO"), N_("FROM=TO")},
        TRACE_INPUT_OPTIONS(&input),
        G_OPTION_ENTRY_NULL,
    };
    if (!invocation_parse(invocation, options, error) || !path_map_parse(&map, error))
        return FALSE;
    g_autoptr(Lines) lines = lines_open(invocation->operands[0], error);
    if (lines == NULL)
        return FALSE;
    GError *cause = NULL;
    const char *first_line = lines_peek(lines, &cause);
    if (cause != NULL) {
        g_propagate_error(error, cause);
        return FALSE;
    }
    gboolean is_coda = input.format != NULL ? g_ascii_strcasecmp(input.format, "coda") == 0
                                            : first_line != NULL && coda_recognises(first_line);
    return is_coda ? coda_pins_import(invocation, lines, input.directory, &map, error)
                   : import_trace(invocation, &input, lines, &map, error);
}

const Command command_import = {"import",
                                run,
                                1,
                                1,
                                N_("FILE"),
                                N_("Learn from a trace, or pin a Coda hoard profile"),
                                "old-laptop.tsv.gz\n"
                                "thesis.hoard --map /coda/work=/mnt/nas"};
