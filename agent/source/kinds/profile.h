/* Choosing and reading the profile of a mount. Any thread. */
#pragma once

#include "base/mounts.h"
#include "source/common/facts.h"
#include "source/common/profile-data.h"

/* `mount` may be NULL. This may read the command line of the mount's own process. */
Profile profile_of(const Mount *mount);

/* How to mount it better, as translated sentences; "" if all is well. */
const char *profile_advise(const Profile *profile);

/* Whether the file could change again, right now, without a coarse timestamp showing it. */
gboolean profile_is_too_fresh(const Profile *profile, const Facts *facts);
