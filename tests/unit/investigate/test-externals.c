#include <string.h>

#include "base/path.h"
#include "disk-site.h"
#include "investigate/externals.h"

#define DESCRIPTION(seconds)                                                                       \
    "{\"command\": [\"sh\", \"./script\"], \"match\": [\"*.song\"], \"seconds\": " seconds "}"

typedef struct {
    DiskSite *site;
    GPtrArray *externals;
    External *external;
} Office;

static void office_clear(Office *office)
{
    g_ptr_array_unref(office->externals);
    disk_site_free(office->site);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Office, office_clear)

static Office office_with(const char *description, const char *script)
{
    DiskSite *site = disk_site_new();
    disk_site_write(site, "config/songs.json", description, -1);
    disk_site_write(site, "config/script", script, -1);
    disk_site_write(site, "music/a.song", "drums.wav", -1);
    g_autofree char *folder = path_join(site->root, "config");
    GPtrArray *externals = externals_load(folder);
    g_assert_cmpuint(externals->len, ==, 1);
    return (Office){site, externals, externals->pdata[0]};
}

/* What it found, or else its problem. */
static const char *ask(Office *office)
{
    g_autofree char *path = path_join(office->site->root, "music/a.song");
    g_autofree char *scratch = path_join(office->site->root, "scratch");
    Inquiry inquiry;
    inquiry_init(&inquiry, &office->site->site, path);
    gboolean has_answered = external_investigate(office->external, &inquiry, scratch, NULL);
    const char *found = disk_site_spell(office->site, inquiry_finish(&inquiry));
    g_assert_true(has_answered || *found == '\0');
    return has_answered ? found : office->external->problem;
}

static void assert_contains(const char *text, const char *part)
{
    if (text == NULL || strstr(text, part) == NULL)
        g_error("“%s” is not in “%s”", part, text);
}

static void test_answer(void)
{
    g_auto(Office) office = office_with(
        DESCRIPTION("60"),
        "grep -q '\"version\":1,\"path\":\"/.*/music/a.song\"' || exit 1\n"
        "printf '{\"relations\": [{\"from\": \"a.song\", \"files\": [\"%s\", \"/etc/passwd\"]},"
        "{\"files\": [\"../b\", \"c\"], \"weight\": 100}]}' $(cat file-to-examine.song)");
    g_assert_true(external_wants(office.external, "/nas/A.SONG"));
    g_assert_false(external_wants(office.external, "/nas/a.song/b"));
    g_assert_cmpstr(ask(&office), ==, "20 music/a.song > music/drums.wav\n100 b|music/c");
    disk_site_run(office.site, "rmdir scratch");
}

static void test_faulty_answers(void)
{
    static const char *const cases[][2] = {
        {"exit 3", "code 3"},
        {"true", "It is empty"},
        {"echo hello", "not JSON"},
        {"echo '[]'", "“relations”"},
        {"echo '{\"relations\": [{\"files\": [\"a\", \"b\"]}, {\"files\": [1]}]}'", "relation 2"},
        {"echo '{\"relations\": [{\"files\": [], \"weight\": \"high\"}]}'", "“weight”"},
        {"yes", "longer than 4 MiB"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Office) office = office_with(DESCRIPTION("60"), cases[i][0]);
        assert_contains(ask(&office), cases[i][1]);
    }
}

static void test_time_limit(void)
{
    /* The lock comes free only if the script's child has ended too. */
    g_auto(Office) office = office_with(DESCRIPTION("0.1"), "flock ../lock sleep 600 & wait");
    for (int i = 0; i < 3; i++) {
        g_assert_true(external_wants(office.external, "/nas/a.song"));
        assert_contains(ask(&office), "limit of 0.1 s");
    }
    g_assert_false(external_wants(office.external, "/nas/a.song"));
    disk_site_run(office.site, "flock -w 25 lock true");
}

static void test_faulty_descriptions(void)
{
    static const char *const cases[][2] = {
        {"", "empty"},
        {"{\"command\": \"ls -l\", \"match\": [\"*\"]}", "“command” must be a list"},
        {"{\"command\": [\"ls\"]}", "“match” must be a list"},
        {DESCRIPTION("0"), "“seconds”"},
        {"{\n\n\"command\" [", "line 3:"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Office) office = office_with(cases[i][0], "");
        assert_contains(office.external->problem, cases[i][1]);
        assert_contains(office.external->problem, "config/songs.json");
        g_assert_false(external_wants(office.external, "/nas/a.song"));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/externals/answer", test_answer);
    g_test_add_func("/externals/faulty-answers", test_faulty_answers);
    g_test_add_func("/externals/time-limit", test_time_limit);
    g_test_add_func("/externals/faulty-descriptions", test_faulty_descriptions);
    return g_test_run();
}
