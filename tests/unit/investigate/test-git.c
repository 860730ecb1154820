#include <string.h>

#include "base/path.h"
#include "disk-site.h"
#include "investigate/git-index.h"

#define START(options)                                                                             \
    "git init -q --template= " options " app; cd app; mkdir -p src/deep;"                          \
    "touch README src/a.c 'src/deep/b c.h'; git add .; git commit -qm Start; touch untracked;"
#define TRACKED "app/README|app/src/a.c|app/src/deep/b c.h"

static void test_kind_of_index(gconstpointer script)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_run(site, script);
    g_assert_cmpstr(disk_site_investigate(site, "app/.git"), ==,
                    "100 app > app/.git/HEAD|" TRACKED "\n20 app > app/.git");
}

static void test_sparse_checkout(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_run(site, START("") "git sparse-checkout set --sparse-index docs");
    g_assert_cmpstr(disk_site_investigate(site, "app/.git"), ==,
                    "100 app > app/.git/HEAD|app/README\n20 app > app/.git");
}

static void test_stores_elsewhere(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_run(site, START("") "git worktree add -q ../fix; git clone -qs . ../thin");
    g_assert_cmpstr(disk_site_investigate(site, "fix/.git"), ==,
                    "100 fix > fix/.git|fix/README|fix/src/a.c|fix/src/deep/b c.h\n"
                    "20 fix > app/.git|app/.git/worktrees/fix");
    g_assert_true(g_str_has_suffix(disk_site_investigate(site, "thin/.git"),
                                   "\n20 thin > app/.git/objects|thin/.git"));
}

static void test_submodule(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_run(site, START("") "git init -q ../top; cd ../top;"
                                  "git -c protocol.file.allow=always submodule -q add ../app lib");
    g_assert_cmpstr(disk_site_investigate(site, "top/.git"), ==,
                    "100 top > top/.git/HEAD|top/.gitmodules\n"
                    "20 top > top/.git|top/.git/modules/lib|top/lib/.git|top/lib/README|"
                    "top/lib/src/a.c|top/lib/src/deep/b c.h");
}

static void test_config_runs_nothing(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_run(site, START("") "git config core.fsmonitor 'touch ran; false'");
    g_assert_nonnull(strstr(disk_site_investigate(site, "app/.git"), TRACKED));
    disk_site_run(site, "cd app; test ! -e ran; git status; test -e ran");
}

static void test_stray_pointer(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_write(site, "app/.git", "gitdir: ..\n", -1);
    g_assert_cmpstr(disk_site_investigate(site, "app/.git"), ==, "100 app > app/.git");
}

static void test_damaged_index(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_run(site, START("") "git update-index --index-version 4");
    g_autofree char *path = path_join(site->root, "app/.git/index");
    g_autofree char *data = NULL;
    gsize length = 0;
    g_assert_true(g_file_get_contents(path, &data, &length, NULL));
    for (gsize place = 0; place < length; place++) {
        g_autoptr(GBytes) cut = g_bytes_new(data, place);
        data[place] = (char)~data[place];
        g_autoptr(GBytes) flipped = g_bytes_new(data, length);
        data[place] = (char)~data[place];
        g_auto(GitIndex) first = {0};
        g_auto(GitIndex) second = {0};
        g_assert_true(!git_index_parse(cut, &first) || first.files->len == 3);
        g_assert_true(!git_index_parse(flipped, &second) || second.files->len <= 3);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/git/version-2", START(""), test_kind_of_index);
    g_test_add_data_func("/git/version-4", START("") "git update-index --index-version 4",
                         test_kind_of_index);
    g_test_add_data_func("/git/sha-256", START("--object-format=sha256"), test_kind_of_index);
    g_test_add_data_func("/git/split-index", START("") "git update-index --split-index",
                         test_kind_of_index);
    g_test_add_func("/git/sparse-checkout", test_sparse_checkout);
    g_test_add_func("/git/stores-elsewhere", test_stores_elsewhere);
    g_test_add_func("/git/submodule", test_submodule);
    g_test_add_func("/git/config-runs-nothing", test_config_runs_nothing);
    g_test_add_func("/git/stray-pointer", test_stray_pointer);
    g_test_add_func("/git/damaged-index", test_damaged_index);
    return g_test_run();
}
