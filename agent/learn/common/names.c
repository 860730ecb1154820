#include "learn/common/names.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_PART 16
#define HASH_MULTIPLIER G_GUINT64_CONSTANT(0x9e3779b97f4a7c15)

static const char *const repositories[] = {".git", ".hg", ".svn", ".bzr", ".jj", NULL};
static const char *const makefiles[] = {"Makefile", "makefile", "GNUmakefile", NULL};
static const char *const manifests[] = {
    "meson.build",  "CMakeLists.txt", "configure.ac",  "StagedUpload.toml", "go.mod",
    "package.json", "pyproject.toml", "setup.py",      "pom.xml",           "build.gradle",
    "Gemfile",      "composer.json",  "Package.swift", "mix.exs",           NULL,
};

/* These four are sorted, and in lower case. */
static const char *const parts[] = {
    "appendix", "assets",   "attachments", "bib",       "bin",     "build",   "ch",      "chap",
    "chapter",  "chapters", "css",         "data",      "dist",    "doc",     "docs",    "fig",
    "figs",     "figures",  "fonts",       "graphics",  "images",  "img",     "inc",     "include",
    "input",    "js",       "lib",         "logs",      "obj",     "out",     "output",  "part",
    "plots",    "raw",      "res",         "resources", "results", "scripts", "section", "sections",
    "src",      "static",   "tables",      "test",      "tests",
};
static const char *const catch_alls[] = {
    "bilder",    "bureau",    "descargas",  "desktop",      "documentos",      "documents",
    "dokumente", "downloads", "escritorio", "inbox",        "music",           "musik",
    "musique",   "pictures",  "projects",   "schreibtisch", "téléchargements", "videos",
};
static const char *const writings[] = {
    ".blend", ".doc",  ".docx", ".ipynb", ".kdenlive", ".kra", ".lyx", ".odp", ".ods", ".odt",
    ".ppt",   ".pptx", ".psd",  ".qmd",   ".rmd",      ".tex", ".typ", ".xcf", ".xls", ".xlsx",
};
static const char *const readings[] = {
    ".c", ".cpp", ".html", ".md", ".org", ".pdf", ".py", ".r", ".rst", ".txt",
};

static const char *const temporary_prefixes[] = {
    ".#", "~$", ".~lock.", ".goutputstream-", ".fuse_hidden", ".nfs0", NULL,
};
static const char *const temporary_extensions[] = {"swp",        "swo",      "swx", "tmp",
                                                   "crdownload", "kate-swp", NULL};

const char *names_last(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

guint names_hash(gconstpointer path)
{
    gsize length = strlen(path);
    guint64 hash = length;
    guint64 word = 0;
    if (length < sizeof word)
        return g_str_hash(path);
    /* The last word may overlap the one before it. */
    for (gsize offset = 0; offset < length; offset += sizeof word) {
        memcpy(&word, (const char *)path + MIN(offset, length - sizeof word), sizeof word);
        hash = (hash ^ word) * HASH_MULTIPLIER;
        hash ^= hash >> 32;
    }
    return (guint)((hash * HASH_MULTIPLIER) >> 32);
}

gboolean names_is_within(const char *path, const char *folder)
{
    gsize length = strlen(folder);
    return strncmp(path, folder, length) == 0 &&
           (path[length] == '/' || path[length] == '\0' || strcmp(folder, "/") == 0);
}

/* Every name in every used folder comes here, and nearly all fail on the first two letters. */
static gboolean is_listed(const char *const *list, const char *name)
{
    for (; *list != NULL; list++)
        if ((*list)[0] == name[0] && (*list)[1] == name[1] && strcmp(*list, name) == 0)
            return TRUE;
    return FALSE;
}

Marker names_marker(const char *name)
{
    if (name[0] == '.')
        return is_listed(repositories, name) ? MARKER_REPOSITORY : MARKER_NONE;
    if (is_listed(manifests, name))
        return MARKER_MANIFEST;
    return is_listed(makefiles, name) ? MARKER_MAKEFILE : MARKER_NONE;
}

static int compare_words(const void *word, const void *listed)
{
    return g_ascii_strcasecmp(word, *(const char *const *)listed);
}

#define IS_AMONG(word, list)                                                                       \
    (bsearch(word, list, G_N_ELEMENTS(list), sizeof *(list), compare_words) != NULL)

gboolean names_is_part(const char *name)
{
    /* chapter-2 is as much a part as chapter. */
    gsize length = strlen(name);
    while (length > 0 && strchr("0123456789-_ ", name[length - 1]) != NULL)
        length--;
    char word[LONGEST_PART];
    g_strlcpy(word, name, MIN(length + 1, sizeof word));
    return name[0] == '.' || IS_AMONG(word, parts);
}

gboolean names_is_catch_all(const char *name)
{
    return IS_AMONG(name, catch_alls);
}

gboolean names_is_repository_data(const char *below)
{
    if (below[0] != '/' || below[1] != '.')
        return FALSE;
    for (const char *const *name = repositories; *name != NULL; name++)
        if (names_is_within(below + 1, *name))
            return !names_is_large_object(below);
    return FALSE;
}

gboolean names_is_large_object(const char *path)
{
    return strstr(path, "/lfs/objects/") != NULL || strstr(path, "/annex/objects/") != NULL;
}

int names_prominence(const char *name)
{
    const char *extension = strrchr(name, '.');
    if (name[0] == '.')
        return 0;
    if (extension != NULL && IS_AMONG(extension, writings))
        return 3;
    return extension != NULL && IS_AMONG(extension, readings) ? 2 : 1;
}

gboolean names_is_temporary(const char *path)
{
    const char *name = names_last(path);
    if (*name == '\0')
        return FALSE;
    char last = name[strlen(name) - 1];
    if (last == '~' || (name[0] == '#' && last == '#'))
        return TRUE;
    for (const char *const *prefix = temporary_prefixes; *prefix != NULL; prefix++)
        if (name[0] == **prefix && g_str_has_prefix(name, *prefix))
            return TRUE;
    const char *extension = strrchr(name, '.');
    if (extension != NULL && is_listed(temporary_extensions, extension + 1))
        return TRUE;
    /* Elsewhere, StagedUpload.lock and its like are real files. */
    return ((last == 'k' && g_strcmp0(extension, ".lock") == 0) || strncmp(name, "tmp_", 4) == 0) &&
           strstr(path, "/.git/") != NULL;
}
