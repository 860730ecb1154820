#include <string.h>

#include "disk-site.h"
#include "investigate/investigator.h"

typedef struct {
    const char *title;
    const char *name;
    const char *text;
    const char *others;
    const char *found;
} Sample;

static const Sample samples[] = {
    {"c", "app/src/main.c",
     "#include \"near.h\"\n  #  include <app/api.h>\n#include <time.h>\n#include \"gone.h\"\n"
     "#include \"../../common/log.h\"\n#include \"/etc/passwd\"\n// include \"not.h\"\n",
     "app/src/near.h|app/include/app/api.h|app/src/time.h|common/log.h|app/src/not.h",
     "20 app/src/main.c > app/include/app/api.h|app/src/near.h|common/log.h"},
    {"make", "app/Makefile",
     "include rules.mk\n-include absent.mk\nOBJECTS = a.o \\\n\tb.o\nOBJECTS += $(MORE)\n"
     "MORE := c.o\napp: $(OBJECTS) ../data/my\\ table.csv | order.txt # not.txt\n"
     "\tcat recipe.txt\n%.o: %.c\n",
     "app/rules.mk|app/a.c|app/b.cpp|app/c.c|data/my table.csv|app/order.txt|app/not.txt|"
     "app/recipe.txt",
     "20 app/Makefile > app/a.c|app/b.cpp|app/c.c|app/order.txt|app/rules.mk|data/my table.csv"},
    {"depfile", "app/build/a.d", "build/a.o: src/a.c /usr/include/stdio.h \\\n include/a.h\n",
     "app/src/a.c|app/include/a.h", "20 app/build/a.d > app/include/a.h|app/src/a.c"},
    {"compile-commands", "app/compile_commands.json",
     "[{\"directory\": \"build\", \"file\": \"../a.c\",\n"
     "  \"command\": \"cc -include ../config.h -c ../a.c\"},\n 7, {\"file\": 7},\n"
     " {\"file\": \"b.c\", \"arguments\": [\"cc\", \"b.c\"]}]\n",
     "app/a.c|app/b.c|app/config.h", "20 app/compile_commands.json > app/a.c|app/b.c|app/config.h"},
    {"latex", "paper/main.tex",
     "\\documentclass[a4paper]{ours}\n\\usepackage{amsmath, macros}\n\\graphicspath{{../art/}}\n"
     "\\input intro \\include{parts/two}\n% \\input{draft}\n50\\% \\includegraphics\n"
     "  [width=3cm]{plot}\\includegraphics{{logo.v2}.png}\n\\import{parts/}{three}\n"
     "\\bibliography{../refs,absent}\n",
     "paper/ours.cls|paper/macros.sty|paper/intro.tex|paper/parts/two.tex|paper/parts/three.tex|"
     "paper/draft.tex|paper/figures/plot.pdf|art/logo.v2.png|refs.bib",
     "20 paper/main.tex > art/logo.v2.png|paper/figures/plot.pdf|paper/intro.tex|paper/macros.sty|"
     "paper/ours.cls|paper/parts/three.tex|paper/parts/two.tex|refs.bib"},
    {"markdown", "notes/trip.md",
     "![map](img/the%20map.png \"A map\") [plan](<the plan.md#day-1>) [[packing|list]]\n"
     "[site](https://example.com/a.png) <img src=\"b (1).jpg\">\n\n[costs]: costs.ods\n"
     "```\n![code](code.png)\n```\n",
     "notes/img/the map.png|notes/the plan.md|notes/packing.md|notes/b (1).jpg|notes/costs.ods|"
     "notes/code.png",
     "20 notes/trip.md > notes/b (1).jpg|notes/img/the map.png\n"
     "5 notes/trip.md > notes/costs.ods|notes/packing.md|notes/the plan.md"},
    {"markdown-standard", "a.md",
     "![plot][p] [escaped](b\\_c.md) [titled](d.md (Title)) [broken](\n  e.md)\n\n[p]: plot.pdf\n\n"
     "- item\n\n      ![indented](f.png)\n\n````\n```\n[code](code.md)\n```\n````\n[after](g.md)\n",
     "plot.pdf|b_c.md|d.md|e.md|f.png|code.md|g.md",
     "20 a.md > f.png|plot.pdf\n5 a.md > b_c.md|d.md|e.md|g.md"},
    {"markdown-dialects", "a.md",
     "![spaced](my plot (2).pdf 'Title') ![[scan.pdf|200]] [[_index_#top]] `[quoted](b.md)`\n"
     "{{< figure src='c.tif' >}}\n\n<div>\n[boxed](d.md)\n</div>\n\n~~~\n[[code]]\n~~~\n",
     "my plot (2).pdf|scan.pdf|_index_.md|b.md|c.tif|d.md|code.md",
     "20 a.md > c.tif|my plot (2).pdf|scan.pdf\n5 a.md > _index_.md|b.md|d.md"},
};

static void test_sample(gconstpointer data)
{
    const Sample *sample = data;
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_touch(site, sample->others);
    disk_site_write(site, sample->name, sample->text, -1);
    g_assert_cmpstr(disk_site_investigate(site, sample->name), ==, sample->found);

    g_autoptr(GString) windows = g_string_new(sample->text);
    g_string_replace(g_string_prepend(windows, "\xef\xbb\xbf"), "\n", "\r\n", 0);
    disk_site_write(site, sample->name, windows->str, -1);
    g_assert_cmpstr(disk_site_investigate(site, sample->name), ==, sample->found);

    gsize length = 0;
    g_autofree char *wide = g_convert(windows->str, -1, "UTF-16LE", "UTF-8", NULL, &length, NULL);
    disk_site_write(site, sample->name, wide, (gssize)length);
    g_assert_cmpstr(disk_site_investigate(site, sample->name), ==, sample->found);
}

/* Whatever becomes of a file, nothing outside the site is named. */
static void test_damaged_samples(void)
{
    static const char marks[] = "\\{}[]()<>\"'$%#:=/\n. ";
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (const Sample *sample = samples; sample < samples + G_N_ELEMENTS(samples); sample++) {
        g_autoptr(DiskSite) site = disk_site_new();
        disk_site_touch(site, sample->others);
        for (int round = 0; round < 100; round++) {
            g_autofree char *text = g_strdup(sample->text);
            int length = g_rand_int_range(random, 1, (int)strlen(text));
            for (int i = 0; i < 4; i++)
                text[g_rand_int_range(random, 0, length)] =
                    marks[g_rand_int_range(random, 0, sizeof marks)];
            disk_site_write(site, sample->name, text, length);
            const char *found = disk_site_investigate(site, sample->name);
            g_assert_true(strstr(found, "|/") == NULL && strstr(found, "> /") == NULL);
        }
    }
}

static void test_accents(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_touch(site, "1\u00e9.png|2e\u0301.png|3\xe9.png|a.c");
    disk_site_write(site, "a.md", "![](1\xe9.png) ![](2\u00e9.png) ![](3\xe9.png)", -1);
    g_assert_cmpstr(disk_site_investigate(site, "a.md"), ==,
                    "20 a.md > 1\u00e9.png|2e\u0301.png|3\xe9.png");
    disk_site_write(site, "compile_commands.json",
                    "[{\"file\": \"\xe9\\udce9\\udce9\\ud800\\u0041\\u\"}, {\"file\": \"a.c\"}]",
                    -1);
    g_assert_cmpstr(disk_site_investigate(site, "compile_commands.json"), ==,
                    "20 compile_commands.json > a.c");
}

/* md4c would take many minutes over each of these. */
static void test_long_markdown(void)
{
    static const char *const halves[][2] = {{"- ", "\n\n"}, {"[a]\n", "[a]\n"}};
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_touch(site, "end.png");
    for (gsize i = 0; i < G_N_ELEMENTS(halves); i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        while (text->len < TEXT_MOST_BYTES - 100)
            g_string_append(text, halves[i][text->len > TEXT_MOST_BYTES / 2]);
        disk_site_write(site, "a.md", g_string_append(text, "![](end.png)")->str, -1);
        g_assert_cmpstr(disk_site_investigate(site, "a.md"), ==, "20 a.md > end.png");
    }
}

static void test_include_folders(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_touch(site, "vendor/z/zip.h");
    disk_site_write(site, "app/a.c", "#include <zip.h>\n", -1);
    disk_site_write(site, "app/compile_commands.json",
                    "[{\"file\": \"a.c\", \"command\": \"cc -I /usr/include -I../vendor/z a.c\"}]",
                    -1);
    g_assert_cmpstr(disk_site_investigate(site, "app/compile_commands.json"), ==,
                    "20 app/compile_commands.json > app/a.c|vendor/z/zip.h");
}

static void test_makefile_runs_nothing(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    g_autofree char *text = g_strdup_printf(
        "A := $(shell touch %1$s/ran)\nB != touch %1$s/ran\nall: $(A) $(B) a.c\n\ttouch %1$s/ran\n",
        site->root);
    disk_site_touch(site, "a.c");
    disk_site_write(site, "Makefile", text, -1);
    g_assert_cmpstr(disk_site_investigate(site, "Makefile"), ==, "20 Makefile > a.c");
    disk_site_run(site, "test ! -e ran; make -s; test -e ran");
}

static void test_limits(void)
{
    g_autoptr(DiskSite) site = disk_site_new();
    disk_site_touch(site, "a.h");
    disk_site_write(site, "Makefile", "all: a.h\nA = $(A)$(A)$(A)$(A)$(A)$(A)\nmore: $(A)\n", -1);
    g_assert_cmpstr(disk_site_investigate(site, "Makefile"), ==, "20 Makefile > a.h");

    g_autofree char *deep = g_strnfill(1 << 20, '[');
    disk_site_write(site, "compile_commands.json", deep, -1);
    g_assert_cmpstr(disk_site_investigate(site, "compile_commands.json"), ==, "");

    memcpy(deep, "/*\"*/", sizeof "/*\"*/" - 1);
    disk_site_write(site, "compile_commands.json", deep, -1);
    g_assert_cmpstr(disk_site_investigate(site, "compile_commands.json"), ==, "");

    g_autofree char *blank = g_strnfill(TEXT_MOST_BYTES, '\n');
    g_autofree char *huge = g_strconcat("#include \"a.h\"", blank, NULL);
    disk_site_write(site, "a.c", huge, -1);
    g_assert_cmpstr(disk_site_investigate(site, "a.c"), ==, "");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_autofree char *path = g_strconcat("/readers/", samples[i].title, NULL);
        g_test_add_data_func(path, &samples[i], test_sample);
    }
    g_test_add_func("/readers/damaged-samples", test_damaged_samples);
    g_test_add_func("/readers/accents", test_accents);
    g_test_add_func("/readers/include-folders", test_include_folders);
    g_test_add_func("/readers/makefile-runs-nothing", test_makefile_runs_nothing);
    g_test_add_func("/readers/limits", test_limits);
    g_test_add_func("/readers/long-markdown", test_long_markdown);
    return g_test_run();
}
