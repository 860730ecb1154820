/*
 * The built-in investigators (SEER 3.2). They only read: nothing that they find is ever run. Any
 * thread.
 */
#pragma once

#include "investigate/inquiry.h"

/* No person writes a longer source file or chapter. */
#define TEXT_MOST_BYTES (2 << 20)

/* What tools write may be longer. */
#define LIST_MOST_BYTES (32 << 20)

typedef void InvestigateFunc(Inquiry *inquiry);

/* The one for a file of this name, or NULL. */
InvestigateFunc *investigator_for(const char *path);

InvestigateFunc investigate_c_includes;
InvestigateFunc investigate_compile_commands;
InvestigateFunc investigate_git; /* of the .git in a work tree, be it a folder or a file */
InvestigateFunc investigate_latex;
InvestigateFunc investigate_makefile;
InvestigateFunc investigate_markdown;

/* Files in a folder that tell of the files below it, whether or not anybody opens them. */
extern const char *const folder_subjects[];

/* Gathers what a C file includes. `folders`, which may be NULL, are those given with -I. */
void gather_c_includes(Inquiry *inquiry, const char *path, const GPtrArray *folders);
