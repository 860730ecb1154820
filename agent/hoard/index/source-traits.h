/* What a location's source is recognised by. All Locked. */
#pragma once

#include "hoard/index/location.h"

/* Of the file system that held it. Returns FALSE if the location is no longer stored. */
gboolean source_traits_read_identity(Location *location, char **identity, char **mount_point);

/* Also forgets the inner mounts. */
void source_traits_set_identity(Location *location, const char *identity, const char *mount_point);

/* Where other file systems have been seen mounted, as paths below the source. */
GStrv source_traits_inner_mounts(Location *location);
void source_traits_add_inner_mount(Location *location, const char *path);

/* Names in its top folder, and the paths of some files, that no step of the sender is touching. */
GStrv source_traits_top_names(Location *location);
GStrv source_traits_samples(Location *location);

/* For when none of those is found: all files if they are few, or else one from each top folder. */
GStrv source_traits_further_samples(Location *location);
