#include "investigate/investigator.h"

#include <string.h>

#include "learn/common/names.h"

typedef struct {
    const char *name;
    InvestigateFunc *investigate;
} NameRule;

static const NameRule by_name[] = {
    {".git", investigate_git},
    {"compile_commands.json", investigate_compile_commands},
    {"GNUmakefile", investigate_makefile},
    {"makefile", investigate_makefile},
};

static const NameRule by_extension[] = {
    {".c", investigate_c_includes},   {".h", investigate_c_includes},
    {".cc", investigate_c_includes},  {".hh", investigate_c_includes},
    {".cpp", investigate_c_includes}, {".hpp", investigate_c_includes},
    {".cxx", investigate_c_includes}, {".hxx", investigate_c_includes},
    {".mk", investigate_makefile},    {".d", investigate_makefile},
    {".tex", investigate_latex},      {".ltx", investigate_latex},
    {".sty", investigate_latex},      {".cls", investigate_latex},
    {".md", investigate_markdown},    {".markdown", investigate_markdown},
    {".qmd", investigate_markdown},   {".rmd", investigate_markdown},
};

const char *const folder_subjects[] = {
    ".git",     "GNUmakefile",           "Makefile",
    "makefile", "compile_commands.json", "build/compile_commands.json",
    NULL,
};

static InvestigateFunc *find(const NameRule *rules, gsize count, const char *name)
{
    for (gsize i = 0; i < count; i++)
        if (g_ascii_strcasecmp(rules[i].name, name) == 0)
            return rules[i].investigate;
    return NULL;
}

InvestigateFunc *investigator_for(const char *path)
{
    const char *name = names_last(path);
    const char *extension = strrchr(name, '.');
    InvestigateFunc *investigate = find(by_name, G_N_ELEMENTS(by_name), name);
    if (investigate == NULL && extension != NULL)
        investigate = find(by_extension, G_N_ELEMENTS(by_extension), extension);
    return investigate;
}
