/* A location's FUSE mount. Any thread but the view's own. */
#pragma once

#include "hoard/index/location.h"
#include "learn/common/access.h"

typedef struct View View;

/* Mounts at the location's view path. `sink` hears of each use, on the view's threads. */
View *view_mount(Location *location, AccessFunc sink, gpointer user_data, GError **error);

/* Programs that still have files open in it get errors from then on. */
void view_unmount(View *view);
