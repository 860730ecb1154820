/* The first byte picks the investigator, and the rest is the content of every file. */
#include "fuzz.h"

#include "investigate/external-answer.h"
#include "investigate/git-index.h"
#include "investigate/investigator.h"

typedef struct {
    Site site;
    GBytes *content;
    guint reads_left; /* every name exists here, so a file could include others for ever */
} Mirror;

static EntryKind look(Site *site, const char *path)
{
    return ENTRY_FILE;
}

static GBytes *read_file(Site *site, const char *path, gsize most_bytes)
{
    Mirror *mirror = (Mirror *)site;
    if (mirror->reads_left == 0)
        return NULL;
    mirror->reads_left--;
    return g_bytes_ref(mirror->content);
}

static const char *root_of(Site *site, const char *path)
{
    return g_str_has_prefix(path, "/nas/") ? "/nas" : NULL;
}

static void read_index(Inquiry *inquiry)
{
    g_auto(GitIndex) index = {0};
    git_index_parse(((Mirror *)inquiry->site)->content, &index);
}

static void read_answer(Inquiry *inquiry)
{
    g_autofree char *answer = inquiry_read_text(inquiry, inquiry->path, TEXT_MOST_BYTES);
    if (answer != NULL)
        external_answer_read(inquiry, answer, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    InvestigateFunc *const readers[] = {
        investigate_c_includes, investigate_compile_commands, investigate_git, investigate_latex,
        investigate_makefile,   investigate_markdown,         read_index,      read_answer};
    if (size == 0)
        return 0;
    g_autoptr(GBytes) content = g_bytes_new(data + 1, size - 1);
    Mirror mirror = {{look, read_file, root_of}, content, 3};
    Inquiry inquiry;
    inquiry_init(&inquiry, &mirror.site, "/nas/work/file");
    readers[data[0] % G_N_ELEMENTS(readers)](&inquiry);
    g_autoptr(GVariant) finding = g_variant_take_ref(inquiry_finish(&inquiry));
    g_autoptr(Relations) relations = relations_new();
    finding_add_to(finding, relations);
    return 0;
}
