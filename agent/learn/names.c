#include "learn/names.h"

#include <string.h>

static const char *const repositories[] = {".git", ".hg", ".svn", ".bzr", ".jj", NULL};
static const char *const makefiles[] = {"Makefile", "makefile", "GNUmakefile", NULL};
static const char *const manifests[] = {
    "meson.build",  "CMakeLists.txt", "configure.ac",  "Cargo.toml", "go.mod",
    "package.json", "pyproject.toml", "setup.py",      "pom.xml",    "build.gradle",
    "Gemfile",      "composer.json",  "Package.swift", "mix.exs",    NULL,
};
static const char *const parts[] = {
    "src",    "include", "inc",      "lib",      "bin",    "obj",    "build", "out",     "test",
    "tests",  "doc",     "docs",     "data",     "assets", "images", "img",   "fig",     "figs",
    "tables", "figures", "chapters", "sections", "css",    "js",     "res",   "scripts", NULL,
};
static const char *const temporary_prefixes[] = {
    ".#", "~$", ".~lock.", ".goutputstream-", ".fuse_hidden", ".nfs0", NULL,
};
static const char *const temporary_extensions[] = {
    ".swp", ".swo", ".swx", ".tmp", ".crdownload", ".kate-swp", NULL,
};

const char *names_last(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

Marker names_marker(const char *name)
{
    if (g_strv_contains(repositories, name))
        return MARKER_REPOSITORY;
    if (g_strv_contains(manifests, name))
        return MARKER_MANIFEST;
    return g_strv_contains(makefiles, name) ? MARKER_MAKEFILE : MARKER_NONE;
}

gboolean names_is_part(const char *name)
{
    for (const char *const *part = parts; *part != NULL; part++)
        if (g_ascii_strcasecmp(name, *part) == 0)
            return TRUE;
    return name[0] == '.';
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
    if (extension != NULL && g_strv_contains(temporary_extensions, extension))
        return TRUE;
    /* Elsewhere, Cargo.lock and its like are real files. */
    return (g_strcmp0(extension, ".lock") == 0 || g_str_has_prefix(name, "tmp_")) &&
           strstr(path, "/.git/") != NULL;
}
