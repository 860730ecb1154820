/* A Site in a scratch folder, and findings spelled out as text. */
#pragma once

#include "investigate/inquiry.h"

typedef struct {
    Site site;
    char *root;
    char *spelled;
} DiskSite;

DiskSite *disk_site_new(void);
void disk_site_free(DiskSite *site);

/* Names lie below the root. A `length` of -1 stands for that of the string. */
void disk_site_write(DiskSite *site, const char *name, const char *content, gssize length);

/* Makes an empty file for each of `names`, which are separated by "|". */
void disk_site_touch(DiskSite *site, const char *names);

/* Runs a shell script in the root, which must succeed. */
void disk_site_run(DiskSite *site, const char *script);

/*
 * A line for each relation, such as "20 a.c > a.h|b.h": its weight, the file that needs the others
 * if there is one, and those, sorted. Takes `finding`. Valid until the next call.
 */
const char *disk_site_spell(DiskSite *site, GVariant *finding);

/* The same for what the built-in investigator finds in a file. */
const char *disk_site_investigate(DiskSite *site, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DiskSite, disk_site_free)
